import io
import sys
from functools import reduce

import pytest
from notation import N, c, cd, every, hop, j, n
from sympy import Add, Mul

from algebra import InputError, L, LimitError, Sizes, budget, comm, indices, limits, prove


def test_limits_nest_and_end():
    with limits(states=10):
        with limits(terms=20):
            assert (budget.current().states, budget.current().terms) == (10, 20)
        assert budget.current().terms == budget.Limits().terms
    assert budget.current() == budget.Limits()


@pytest.mark.parametrize(
    ("changes", "message"), [({"sates": 1}, "no limit called 'sates'"), ({"terms": 0}, "positive")]
)
def test_bad_limits(changes, message):
    with pytest.raises(InputError, match=message), limits(**changes):
        pass


@pytest.mark.parametrize("limit", ["states", "transitions"])
def test_an_outgrown_automaton_falls_back_even_after_a_proof(limit):
    assert prove(comm(hop**2, N)).status == "proved"
    with limits(**{limit: 20}):
        verdict = prove(comm(hop**2, N))
    assert verdict.status == "checked"
    assert f"{limit}=20" in verdict.reason


def test_the_fallback_keeps_the_sizes_that_it_reached():
    with limits(states=20, terms=60):
        assert prove(comm(hop**2, N)).checked_sizes == (1, 2, 3, 4, 5)
        with pytest.raises(LimitError, match="terms=60"):
            prove(comm(hop**2, N), check_sizes=[2, 8])
        with pytest.raises(LimitError, match="terms=60"):
            prove(comm(hop**2, N), 0, Sizes(8))


def test_a_proof_stands_when_its_sizes_are_too_large_to_confirm():
    with limits(terms=100):
        verdict = prove(comm(hop**2, N), 0, Sizes(30))
    assert (verdict.status, verdict.checked_sizes) == ("proved", ())
    assert "too large for the finite engine" in verdict.method


def test_time_limit():
    with limits(seconds=1e-9), pytest.raises(LimitError, match="seconds=1e-09"):
        prove(comm(hop, N), 0, [5])


def test_a_distant_site_falls_back():
    verdict = prove(comm(N, c(j + 10**6)), -c(j + 10**6))
    assert verdict.status == "checked"
    assert "winds round" in verdict.reason


def test_deep_nesting_is_refused():
    nested = reduce(lambda inner, _: comm(hop, inner), range(1000), n(1))
    with pytest.raises(LimitError, match="nesting="):
        prove(nested)


def test_nesting_up_to_the_limit_fits_the_stack():
    depth = budget.current().nesting - 10
    nested = reduce(lambda inner, _: comm(N, inner), range(depth), cd(1))
    assert prove(nested, cd(1)).status == "proved"


def test_many_free_indices():
    many = indices(" ".join(f"x{m}" for m in range(30)))
    verdict = prove(Mul(*map(n, many)), Mul(*map(n, reversed(many))))
    assert (verdict.status, verdict.checked_sizes) == ("checked", (1,))
    assert "30 free indices" in verdict.reason
    assert prove(Add(*map(n, many))).size == 1


@pytest.mark.parametrize("operator", [every(n(j)) ** 10**9, (L + 1) ** 10**9 * n(1)])
def test_an_enormous_power_is_refused(operator):
    with pytest.raises(LimitError, match="passes the limit"):
        prove(operator)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("stream", [Terminal, io.StringIO])
def test_progress_shows_on_a_terminal_only_and_is_wiped(monkeypatch, stream):
    monkeypatch.setattr(budget, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    with budget.working("proving"):
        budget.tick("halfway")
    shown = "\r\x1b[K0 s  proving: halfway\r\x1b[K"
    assert sys.stderr.getvalue() == (shown if stream is Terminal else "")


def test_an_interrupt_passes_through_and_leaves_no_trace(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    claim = comm(hop**2, every(n(j + 3)))
    with monkeypatch.context() as patched:
        calls = iter(range(50))
        patched.setattr(
            budget.time, "monotonic", lambda: 0 if next(calls, None) is not None else interrupt()
        )
        with pytest.raises(KeyboardInterrupt):
            prove(claim)
    assert prove(claim).status == "proved"


def test_the_search_for_a_size_with_something_to_check_ends():
    with limits(assignments=200), pytest.raises(LimitError, match="indices that meet `where`"):
        prove(n(j) * n(L + 1 - j), where=j > 50)
