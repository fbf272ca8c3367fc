"""The formulas that the report shows are those that the claims compute with."""

from itertools import permutations

import pytest
from chainproof_proofs.bethe import ansatz
from chainproof_proofs.bethe.ground_states import ground_state_pairs
from chainproof_proofs.bethe.roots import Roots
from chainproof_proofs.tabulation import k, m
from flint import acb
from sympy import I, Mul, Symbol, pi, sin, tan

from algebra import L

Z = (1.5, 0.5 + 1j, -0.75j, 2 - 0.5j)
U = (0.25 + 1j, -3)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_stated_equations_are_those_of_the_solver(sign):
    roots = Roots(10, sign, tuple(acb(z**2) for z in Z), tuple(map(acb, U)))
    values = {ansatz.z[j]: z for j, z in enumerate(Z, 1)}
    values |= {ansatz.u[l]: u for l, u in enumerate(U, 1)}

    def value(side, index=()):
        written_out = side.subs({L: 10, m: 4, k: 2, ansatz.eta: sign}).subs(index).doit()
        return complex(written_out.subs(values))

    for_z, for_u = (lhs - rhs for lhs, rhs in (ansatz.EQUATION_FOR_Z, ansatz.EQUATION_FOR_U))
    errors = [value(for_z, {ansatz.j: j}) for j in range(1, 5)]
    errors += [value(for_u, {ansatz.l: l}) for l in (1, 2)]
    assert errors == pytest.approx(list(map(complex, roots.errors())))
    assert value(ansatz.EIGENVALUE[1]) == pytest.approx(complex(roots.energy()))


@pytest.mark.parametrize("walls", [2, 4, 6])
@pytest.mark.parametrize("epsilon", [0, 1])
def test_phi_gains_f_when_the_last_wall_becomes_the_first(walls, epsilon):
    u, z = ansatz.U[0], ansatz.Z[:walls]
    equation_for_u = Mul(*(ansatz.f(u, root) / I for root in z))
    for p in range(1, walls + 1):
        moved = ansatz.phi(1 - epsilon, p % walls + 1, u, z[-1:] + z[:-1])
        gained = (-1) ** (1 - epsilon) * ansatz.f(u, z[-1]) * ansatz.phi(epsilon, p, u, z)
        assert moved * (equation_for_u if p == walls else 1) == gained


def test_signed_permutations():
    items = [Symbol(name) for name in "abc"]
    signs, orders = zip(*ansatz.signed_permutations(items), strict=True)
    assert signs == (1, -1, -1, 1, 1, -1)
    assert list(map(tuple, orders)) == list(permutations(items))


@pytest.mark.parametrize("n", [2, 3, 5])
def test_the_closed_form_of_the_pairs(n):
    stated = [complex(2 * I * sin(pi * r / (2 * n)) * tan(pi * r / (2 * n))) for r in range(1, n)]
    assert [complex(u.as_sympy()) for u in ground_state_pairs(n)] == pytest.approx(stated)
