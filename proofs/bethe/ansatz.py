"""The paper's Bethe equations and wave function, in its letters. η = ±1 is its sign ±."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations

from sympy import Add, Expr, I, IndexedBase, Mul, Product, Sum, Symbol, symbols
from sympy.combinatorics import Permutation

from algebra import Formula, L, define

from ..tabulation import k, m

Orders = Callable[[Sequence[Expr]], Iterable[tuple[int, Sequence[Expr]]]]

eta = Symbol("eta")
j, l = symbols("j l", integer=True)
z, u = IndexedBase("z"), IndexedBase("u")
# The first few roots, for identities that hold at all their values.
Z = symbols("z_1:7")
U = symbols("u_1:5")


def phase_shift(u: Expr, z: Expr) -> Expr:
    """The factor of which both Bethe equations are products."""
    return (u - (z - 1 / z) ** 2) / (u + (z - 1 / z) ** 2)


def energy(size: Expr, z: Sequence[Expr]) -> Expr:
    """The eigenvalue Λ."""
    return size + Add(*(root**2 + root**-2 - 2 for root in z))


# What a wall to the left of the odd wall contributes, and what the odd wall itself does.
f = define("f", lambda u, z: I * phase_shift(u, z))
g = define("g", lambda u, z: (z - 1 / z) / (u + (z - 1 / z) ** 2))

EQUATION_FOR_Z = z[j] ** L, eta * I ** (-L / 2) * Product(phase_shift(u[l], z[j]), (l, 1, k))
EQUATION_FOR_U = 1, Product(phase_shift(u[l], z[j]), (j, 1, m))
EIGENVALUE = Symbol("Lambda"), L + Sum(energy(0, [z[j]]), (j, 1, m))
BETHE_EQUATIONS = Formula("", EQUATION_FOR_Z, EQUATION_FOR_U, EIGENVALUE)

# sympy has no sum over permutations, so `psi` below is shown in LaTeX.
WAVE_FUNCTION = Formula(
    "",
    (
        r"\psi_\epsilon(x_1,\ldots,x_m;p_1,\ldots,p_k)",
        r"c_\epsilon\sum_{\pi\in S_m}\mathrm{sign}(\pi)\,\Phi(\pi)\prod_{j=1}^{m/2}"
        r"(\mathrm{i}^{1-\epsilon}z_{\pi_{2j-1}})^{x_{2j-1}}"
        r"(\mathrm{i}^{\epsilon}z_{\pi_{2j}})^{x_{2j}}",
    ),
    (
        r"\Phi(\pi)",
        r"\sum_{\sigma\in S_k}\mathrm{sign}(\sigma)\prod_{l=1}^{k}"
        r"\phi^{(\epsilon)}_{p_l}(u_{\sigma_l};\pi)",
    ),
    (
        r"\phi^{(\epsilon)}_p(u;\pi)",
        r"(-1)^{\lfloor(p+\epsilon-1)/2\rfloor}g(u,z_{\pi_p})\prod_{j=1}^{p-1}f(u,z_{\pi_j})",
    ),
    f(*symbols("u z")),
    g(*symbols("u z")),
    ("c_0/c_1", -eta * (-1) ** k * I ** (L / 2 + k)),
)


def signed_permutations(items: Sequence[Expr]) -> Iterator[tuple[int, list[Expr]]]:
    """Each ordering of the items, after its sign."""
    for order in permutations(range(len(items))):
        yield Permutation(list(order)).signature(), [items[place] for place in order]


def phi(epsilon: int, p: int, u: Expr, z: Sequence[Expr]) -> Expr:
    """The nested wave function of wall p, with the roots z in this order."""
    passed = Mul(*(f(u, root) for root in z[: p - 1]))
    return (-1) ** ((p + epsilon - 1) // 2) * g(u, z[p - 1]) * passed


def plane_wave(epsilon: int, x: Sequence[Expr], z: Sequence[Expr]) -> Expr:
    """The walls at the positions x, with the roots z in this order."""
    turns = Add(*x[epsilon::2])
    return I**turns * Mul(*(root**position for root, position in zip(z, x, strict=True)))


def nested(epsilon: int, odd: Sequence[int], z: Sequence[Expr], u: Sequence[Expr] = U) -> Expr:
    """The sum over the ways to give the roots u to the odd walls."""
    return Add(
        *(
            B * Mul(*(phi(epsilon, p, v, z) for p, v in zip(odd, u_sigma, strict=True)))
            for B, u_sigma in signed_permutations(u[: len(odd)])
        )
    )


def psi(
    epsilon: int,
    x: Sequence[Expr],
    odd: Sequence[int] = (),
    z: Sequence[Expr] = Z,
    u: Sequence[Expr] = U,
    orders: Orders = signed_permutations,
) -> Expr:
    """ψ_ε(x; odd) / c_ε. Other `orders` of the z give the misprinted forms.

    >>> psi(0, (2, 4))
    z_1**4*z_2**2 - z_1**2*z_2**4
    """
    terms = orders(z[: len(x)])
    return Add(*(A * nested(epsilon, odd, pi, u) * plane_wave(epsilon, x, pi) for A, pi in terms))
