"""Exact spectra

G is the number of states of zero energy.
"""

from sympy import Abs, I, cos, pi

from algebra import Formula, L, Table, claim, exact

from .diagonalisation import (
    BOUNDARIES,
    BY_POLYNOMIALS,
    BY_RANKS,
    dimensions,
    factors,
    levels,
    zero_energy_states,
)
from .model import H, H_ap
from .tabulation import across, follows, n

L_4N = (4, 8, 12)


def rings(slow):
    return range(3, 15 if slow else 13)


def same_levels(family, name, other_name, first, second, sizes, mirrored):
    found = {size: factors(first, size) for size in sizes}
    expected = {size: factors(second, size, mirrored) for size in sizes}
    shown = Formula(family, (rf"\mathrm{{spec}}({name})", rf"\mathrm{{spec}}({other_name})"))
    return exact(found, expected, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[shown])


@claim("The spectra are mirrored as M demands, with their degeneracies", source="Section 2")
def test_mirror(slow):
    ap = r"H_{\mathrm{ap}}"
    return [
        same_levels("L = 4n", "H", "L-H", H, H, L_4N, mirrored=True),
        same_levels("L = 4n", ap, f"L-{ap}", H_ap, H_ap, L_4N, mirrored=True),
        same_levels("L = 4n − 2", "H", f"L-{ap}", H, H_ap, rings(slow)[3::4], mirrored=True),
    ]


@claim("For odd L the periodic and the antiperiodic spectrum agree", source="Not in the paper")
def test_odd_rings(slow):
    return same_levels("", "H", r"H_{\mathrm{ap}}", H, H_ap, rings(slow)[::2], mirrored=False)


@claim("The top level is L, and the lowest level of its mirror image is 0", source="Section 2")
def test_range():
    sizes = range(2, 14, 2)
    top = {size: levels(H, size)[-1].energy for size in sizes}
    bottom = {size: levels(H, size)[0].energy for size in L_4N}
    bottom_ap = {size: levels(H_ap, size)[0].energy for size in sizes[::2]}
    return [
        follows(r"\Lambda_{\max}(H)", L, [L], top, BY_POLYNOMIALS),
        follows(r"\Lambda_0(H^{(L=4n)})", 0, [L], bottom, BY_POLYNOMIALS),
        follows(r"\Lambda_0(H_{\mathrm{ap}}^{(L=4n-2)})", 0, [L], bottom_ap, BY_POLYNOMIALS),
    ]


@claim("Almost all degeneracies are powers of two", source="Section 2")
def test_powers_of_two():
    """The paper does not list the exceptions."""
    sizes = rings(slow=False)
    found = {
        (boundary, size): sorted(others)
        for boundary, h in BOUNDARIES.items()
        for size in sizes
        if (others := [d for _, d in levels(h, size) if d.bit_count() > 1])
    }
    expected = {
        ("periodic", 8): [96],
        ("periodic", 12): [320, 320],
        ("antiperiodic", 8): [48],
        ("antiperiodic", 12): [48, 48, 192, 192, 272],
    }
    rows = [(*place, ", ".join(map(str, others))) for place, others in found.items()]
    table = Table("All the exceptions up to L = 12", ["boundary", "L", "degeneracies"], rows)
    return exact(found, expected, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("The least degeneracy of a level", source="Not in the paper")
def test_least_degeneracy(slow):
    """So far it grows only along L = 4n. The conclusion limits its claim to finite density."""
    sizes = rings(slow)[1:]
    found = {size: min(level.degeneracy for level in levels(H, size)) for size in sizes}
    expected = dict(zip(sizes, [8, 4, 16, 8, 16, 8, 16, 8, 32, 8, 16], strict=False))
    table = across("The periodic chain", "L", {"least degeneracy": found})
    return exact(found, expected, sizes=sizes, method=BY_POLYNOMIALS, exhibits=[table])


@claim("The number G of zero-energy states is the modulus of the Witten index", new=True)
def test_witten_bound(slow):
    found = {size: zero_energy_states(H, size) for size in rings(slow)}
    index = Abs((1 + I) ** L + (1 - I) ** L, evaluate=False)
    return follows("G", index, [L], found, BY_POLYNOMIALS)


@claim("The gap for L = 4n", source="Section 3.4", conjecture=True)
def test_gap():
    found = {size // 4: levels(H, size)[1].energy - levels(H, size)[0].energy for size in L_4N}
    return follows(r"\Delta\Lambda_n", 4 * (1 - cos(pi / (2 * n))), [n], found, BY_POLYNOMIALS)


@claim("The sectors that hold the first excited level, for L = 4n", source="Section 3.4")
def test_sectors_of_the_first_excited_level(slow):
    sizes = L_4N if slow else L_4N[:2]
    found = {size: set(dimensions(size, levels(H, size)[1].energy)) for size in sizes}
    expected = {
        size: {
            (m, k)
            for m, k in dimensions(size)
            if abs(m - size // 2) == 2 or (m == size // 2 and k not in (0, m))
        }
        for size in sizes
    }
    shown = Formula("for every k", ("m", r"2n\pm2")), Formula("for k ≠ 0, 2n", ("m", "2n"))
    return exact(found, expected, sizes=sizes, method=BY_RANKS, exhibits=shown)
