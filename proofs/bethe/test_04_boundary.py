"""The boundary condition

It compares the term in which the last wall has moved on by L with the term that counts this wall,
and its z, as the first. Each ϕ then gains f(u, z), and for ϵ = 0 a minus sign, by the first claim
below. The second shows that the equation for z makes the two terms equal. The integers ϵ, k, n and
p are arbitrary: the formulas repeat after four steps, so ϵ = 0 and k = 0 are covered.
"""

from sympy import I, Symbol, floor

from algebra import L, Sizes, claim, define, indices

ε, k, n, p = indices("epsilon k n p")


@claim("The signs in ϕ when the last of 2n walls becomes the first", source="Section 4.2.2")
def test_signs_of_phi():
    """An odd wall p < 2n becomes wall p + 1. For p = 2n the equation for u gives Π f(u, z) = i²ⁿ,
    and the fermion sign cancels that of the cyclic shift of the u.
    """

    def sign(p, ε):
        return (-1) ** floor((p + ε - 1) / 2)

    return [
        (sign(p + 1, 1 - ε), (-1) ** (1 - ε) * sign(p, ε)),
        (sign(1, 1 - ε), (-1) ** (1 - ε) * sign(2 * n, ε) * I ** (2 * n)),
    ]


@claim(
    "With k odd walls, the equation for z solves the boundary condition at ϵ = 0 and ϵ = 1",
    label=["EvenWallsBE", "eq:n=2bc"],
    source="Sections 4.1 and 4.2",
    sizes=Sizes(2, 2),
)
def test_periodicity():
    """F is the product of f(u, z) over the k roots u, c₁ = 1, and ν is any integer."""
    F, η = Symbol("F"), define(r"\eta", (-1) ** Symbol("nu", integer=True))
    c_0 = define("c_0", -η * (-1) ** k * I ** (L / 2 + k))
    z_to_the_L = define("z^L", η * I ** (-L / 2 - k) * F)
    return [(c_0 * z_to_the_L, -((-1) ** k) * F), (I**L * z_to_the_L, -c_0 * F)]
