import pytest
from sympy import KroneckerDelta, Mod

from algebra import Chain, L, Sizes, acomm, exact, prove
from algebra.claims.judging import Judgement
from algebra.report.record.results import where_it_holds

ring = Chain("periodic")


def apart(distance, sizes=None):
    return prove(acomm(ring.c(1), ring.cd(1 + distance)), 0, sizes)


@pytest.mark.parametrize(
    ("results", "start"),
    [
        (lambda: [apart(2)], 3),
        (lambda: [apart(2), apart(4), exact(1, 1)], 5),
        (lambda: [apart(4, Sizes(2, 2))], 6),
        (lambda: [apart(4, [2, 4, 8])], 8),
        (lambda: [apart(4, [2, 4])], None),
        (lambda: [apart(2), exact(1, 2)], None),
        (lambda: [apart(2), apart(0)], None),
        (lambda: [prove(Mod(L, 2) * ring.n(1))], None),
        (lambda: [prove((Mod(L, 2) + KroneckerDelta(L, 2)) * ring.n(1), 0, Sizes(2, 2))], 4),
    ],
)
def test_from_where_a_refuted_claim_holds(results, start):
    assert where_it_holds(Judgement(None, tuple(results()), None))[1] == start


def test_a_hint_for_one_part_is_not_given_for_the_whole():
    judgement = Judgement(None, (apart(0), apart(2)), None)
    assert where_it_holds(judgement)[0] == "part 2 holds for every L >= 3"
