"""A free index that counts only Majorana operators runs to 2 L."""

from sympy import KroneckerDelta, Sum

from algebra import Chain, L, comm, indices, prove

(j,) = indices("j")
ring = Chain("periodic")


def test_a_sum_over_its_namesake_does_not_narrow_it():
    N = Sum(ring.n(j), (j, 1, L))
    verdict = prove(KroneckerDelta(j, L + 1) * comm(N, ring.majorana(j)))
    assert (verdict.size, verdict.witness.indices) == (1, {j: 2})


def test_a_free_use_as_a_site_does():
    assert prove(KroneckerDelta(j, L + 1) * ring.n(j) * ring.majorana(j), sizes=[1, 2]).size is None
