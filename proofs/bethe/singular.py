"""Singular solutions of sector (4, 2): two bound pairs of walls, and a Cooper pair on the pole.

At Λ = L the z come in twos with opposite s = (z - 1/z)², and the product w of two such z² has
w^(L/2) = (-1)^(L/2). If the two products are w and 1/w, then u = ±s, the equations read 0/0 and
the wave function vanishes. Its direction has a limit as a twist of both w by exp(iδ) goes to zero.
"""

from flint import acb, acb_mat

from .roots import Roots, kinetic, precise


@precise
def singular_solutions(size: int, delta: float = 1e-20) -> list[Roots]:
    """Each solution, twisted by δ. The equations, and HΨ = LΨ, then fail by a multiple of δ.

    >>> len(singular_solutions(10))
    4
    """
    half, twist = size // 2, acb(0, delta).exp()
    products = [-(acb(2 * a) / half).exp_pi_i() for a in range(1, (half + 1) // 2)]
    return [_twisted(size, sign, (w * twist, twist / w)) for w in products for sign in (1, -1)]


def _twisted(size: int, sign: int, products: tuple[acb, acb]) -> Roots:
    first = [(2 + (2 - w - 1 / w).sqrt()) / (1 + 1 / w) for w in products]
    second = [w / y for w, y in zip(products, first, strict=True)]
    # The equations for the first z of each two are linear in u₁ + u₂ and u₁u₂.
    rows, values = [], []
    for y in first:
        s, phase = kinetic(y), (acb(0, 1) * y) ** (size // 2)
        rows.append([(phase + sign) * s, phase - sign])
        values.append([(sign - phase) * s * s])
    total, product = acb_mat(rows).solve(acb_mat(values)).entries()
    spread = (total * total - 4 * product).mid().sqrt()
    return Roots(size, sign, (*first, *second), ((total + spread) / 2, (total - spread) / 2))
