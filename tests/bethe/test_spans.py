from dataclasses import replace

import pytest
from chainproof_proofs.bethe.roots import free_solutions
from chainproof_proofs.bethe.singular import singular_solutions
from chainproof_proofs.bethe.small_rings import top_solutions
from chainproof_proofs.bethe.solver import solve
from chainproof_proofs.bethe.spans import eigenstate, image_under_K, states, with_one_pair
from chainproof_proofs.bethe.vectors import relative_residual
from chainproof_proofs.bethe.wavefunction import bethe_vector
from chainproof_proofs.model import H


def test_what_is_no_solution_or_has_another_level_gives_no_state():
    roots = free_solutions(6, 2)[0]
    assert eigenstate(roots, roots.energy())
    assert not eigenstate(roots, roots.energy() + 1)
    assert not eigenstate(replace(roots, sign=-roots.sign))


def test_a_state_counts_once():
    assert states(free_solutions(6, 2) * 2) == 6


def test_the_three_places_of_an_image():
    first, second = free_solutions(8, 4)
    assert image_under_K(first, with_one_pair(first)) == "in the span"
    assert image_under_K(first, with_one_pair(second)) == "elsewhere"
    assert image_under_K(free_solutions(8, 2)[0], []) == "zero"


def test_no_real_u_solves_the_equations_at_six_sites():
    found = solve(6, 2, 1, energy=(6, 6))
    assert all(roots.u[0].real.contains(0) for roots in found)
    upper = sorted(complex(roots.u[0]).imag for roots in found if roots.sign > 0)
    stated = [complex(roots.u[0].enclosure()).imag for roots in top_solutions()]
    assert upper == pytest.approx(stated)


@pytest.mark.parametrize("delta", [1e-5, 1e-10])
def test_the_error_of_a_singular_state_falls_with_the_twist(delta):
    for roots in singular_solutions(10, delta):
        assert delta < relative_residual(H, 10, bethe_vector(roots), 10) < 6 * delta
        assert abs(complex(sum(roots.u))) < 10 * delta
