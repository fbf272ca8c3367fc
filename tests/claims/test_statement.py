import pytest
from sympy import Eq, Sum

from algebra import Chain, InputError, L, Sizes, claim, comm, exact, indices, numerical, prove
from chainproof_entry import channel

i, j = indices("i j")
ring = Chain("periodic")
c, n = ring.c, ring.n
TRUE, FALSE = (c(1) ** 2, 0), (n(1), 0)
ONLY_CHECKED = comm(Sum(n(j), (j, 1, L // 2)), n(1)), 0


@pytest.fixture(autouse=True)
def unlisted(monkeypatch):
    """The claims made here are specimens, which the run need not account for."""
    monkeypatch.setattr(channel, "declared", list(channel.declared))


def judged(returned, proof_required=False, **options):
    judgements = []
    try:
        with (
            channel.holding(channel.judgements, judgements),
            channel.holding(channel.proof_required, proof_required),
        ):
            claim("Title", **options)(lambda: returned)()
        assert judgements[0].objection is None
    except pytest.fail.Exception as failure:
        assert str(failure) == f"Title: {judgements[0].objection}"
    return judgements[0]


@pytest.mark.parametrize(
    ("returned", "status"),
    [
        (TRUE, "proved"),
        (Eq(c(1) ** 2, 0, evaluate=False), "proved"),
        ((TRUE, TRUE), "proved"),
        (iter([TRUE, prove(*TRUE)]), "proved"),
        ([TRUE, ONLY_CHECKED], "checked"),
        ([TRUE, exact(1, 1), numerical(1, 1, tolerance=0.1)], "numerical"),
        ([TRUE, FALSE, exact(1, 1)], "refuted"),
    ],
)
def test_a_claim_is_as_strong_as_its_weakest_part(returned, status):
    judgement = judged(returned)
    assert judgement.status == status
    assert (judgement.objection is None) == (status != "refuted")


def test_a_refutation_names_the_witness_and_the_part():
    objection = judged([TRUE, FALSE]).objection
    assert "refuted at L = 1: lhs - rhs = n(1)" in objection
    assert "in part 2 of 2: n(1) = 0" in objection


def test_sizes_and_where_reach_every_identity():
    pairs = [(comm(n(i), c(j)), 0)] * 2
    judgement = judged(pairs, sizes=iter([2, 3]), where=i < j)
    assert [verdict.checked_sizes for verdict in judgement.results] == [(2, 3), (2, 3)]


def test_an_erratum_passes_only_while_refuted():
    assert judged([TRUE, FALSE], erratum=True).objection is None
    assert (
        "an erratum must be refuted, but this one is proved" in judged(TRUE, erratum=True).objection
    )
    assert "but this one is checked" in judged(exact(1, 1), erratum=True).objection


def test_an_error_does_not_confirm_an_erratum():
    judgement = judged((Chain("open").c(L + 1), 0), erratum=True)
    assert judgement.status is None
    assert "InputError: c(L + 1) is off the open chain" in judgement.objection


@pytest.mark.parametrize("returned", [ONLY_CHECKED, exact(1, 1)])
def test_a_claim_can_demand_a_proof(returned):
    assert (
        "a proof is required, but it is checked" in judged(returned, require_proof=True).objection
    )


def test_a_run_can_demand_proofs_of_all_but_chosen_finite_evidence():
    assert "give it finite=True" in judged(ONLY_CHECKED, True).objection
    assert judged(ONLY_CHECKED, True, finite=True).objection is None
    assert judged(ONLY_CHECKED, True, conjecture=True).objection is None
    assert judged(TRUE, True, sizes=[2, 3]).objection is None
    assert judged(exact(1, 1), True).objection is None


@pytest.mark.parametrize("returned", [None, True, c(1), [c(1), c(1)], (1, 1, 1), "c = c"])
def test_anything_but_an_identity_or_evidence_fails(returned):
    assert "a claim must return `lhs, rhs`" in judged(returned).objection


def test_an_empty_claim_fails():
    assert "nothing to check" in judged([]).objection


def test_sizes_that_would_be_ignored_are_refused():
    assert "pass them to prove, exact or" in judged(exact(1, 1), sizes=Sizes(2)).objection


def test_an_input_error_points_to_the_users_line():
    def stated():
        return c(1.5), 0

    with pytest.raises(pytest.fail.Exception, match=r"test_statement.py:\d+: return c\(1.5\), 0"):
        claim("Title")(stated)()


@pytest.mark.parametrize(
    ("title", "options", "message"),
    [
        (lambda: TRUE, {}, "needs a title first"),
        (" ", {}, "needs a title first"),
        ("T", {"label": 3}, "the label of a claim must be some text"),
        ("T", {"source": 3}, "the source of a claim must be some text"),
        ("T", {"erratum": "typo"}, 'erratum is True, False or "misprint"'),
        ("T", {"exhibits": ["table"]}, "an exhibit is a Formula, a Table"),
        ("T", {"require_proof": True, "finite": True}, "cannot have both"),
        ("T", {"erratum": True, "conjecture": True}, "an erratum is false"),
    ],
)
def test_bad_options(title, options, message):
    with pytest.raises(InputError, match=message):
        claim(title, **options)


def test_bad_targets():
    with pytest.raises(InputError, match="a claim with erratum=True"):
        claim("T", corrects=claim("U")(lambda: TRUE))
    with pytest.raises(InputError, match="goes on a plain function"):
        claim("T")(TRUE)
    with pytest.raises(InputError, match="has two @claim lines"):
        claim("T")(claim("U")(lambda: TRUE))
