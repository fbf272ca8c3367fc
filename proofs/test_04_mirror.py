"""Section 2: the operator M, which mirrors the spectrum."""

from sympy import Product

from algebra import L, Sizes, claim, dagger, ket

from .model import H, H_ap, M, c, cd, delta, i

SOURCE = "Section 2"
L_4N = Sizes(4, 4)
L_4N_MINUS_2 = Sizes(2, 4)


@claim("The two forms of M", source=SOURCE, sizes=L_4N)
def test_two_forms():
    factor = (c(4 * i + 1) - cd(4 * i + 1)) * (c(4 * i + 2) - cd(4 * i + 2))
    return [
        (dagger(delta(i)), delta(i)),
        (M, (-1) ** (L / 4) * Product(factor, (i, 0, L / 4 - 1))),
    ]


@claim("The adjoint and the square of M", source=SOURCE, sizes=L_4N)
def test_adjoint_and_square():
    sign = (-1) ** (L / 4)
    return [(dagger(M), sign * M), (M**2, sign)]


@claim("M mirrors the spectrum", source=SOURCE, sizes=L_4N, headline=True)
def test_mirror():
    return M * (L - H), H * M


@claim("M mirrors the antiperiodic spectrum", source=SOURCE, sizes=L_4N)
def test_antiperiodic_mirror():
    return M * (L - H_ap), H_ap * M


@claim(
    "M mirrors the antiperiodic spectrum into the periodic one", source=SOURCE, sizes=L_4N_MINUS_2
)
def test_mixed_mirror():
    return M * (L - H_ap), H * M


@claim("The empty and the full state have the energy L", source=SOURCE, sizes=Sizes(2))
def test_pseudo_vacuum():
    return [(H * ket(state), L * ket(state)) for state in ("0", "1")]


@claim("M takes the empty state to a half-filled one", source=SOURCE, sizes=Sizes(2, 2))
def test_image_of_the_pseudo_vacuum():
    return M * ket("0"), (-1) ** ((L + 2) // 4) * ket("1100")


@claim("Half-filled ground states", source=SOURCE, sizes=L_4N)
def test_ground_states():
    return [(H * ket(state), 0) for state in ("0011", "1100")]


@claim("An antiperiodic ground state", source=SOURCE, sizes=L_4N_MINUS_2)
def test_antiperiodic_ground_state():
    return H_ap * ket("1100"), 0
