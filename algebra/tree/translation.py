"""The translation of each boundary, as the periodic one with a correction at site 1."""

from sympy import S, conjugate

from algebra.errors import InputError
from algebra.expressions.chain import Chain
from algebra.formulas.data import ONE, L, variable
from algebra.sites.kind import unit_name
from algebra.tree.build import difference, product, scalar, total
from algebra.tree.nodes import Local, Node, ProductOver, Shift


def translation(chain: Chain, inverse: bool) -> Node:
    factors: list[Node] = []
    for mode, kind in enumerate(chain.kinds):
        if chain.boundary == "periodic":
            break
        if kind.dimension is None:
            raise InputError(f'T of a {kind} needs the boundary "periodic"')
        levels = range(kind.dimension)
        if chain.boundary != "particle-hole":
            phase = chain.twist if inverse else conjugate(chain.twist)
            units = [(phase**m, unit_name(m, m)) for m in levels]
        elif not kind.parity:
            units = [(S.One, unit_name(m, levels[-1] - m)) for m in levels]
        else:
            # (cd - c) times the parity exchanges c and cd here, and fixes every other mode.
            c, cd = (Local(name, ONE, mode, chain) for name in ("c", "cd"))
            factors += [difference(c, cd) if inverse else difference(cd, c), _parity(chain)]
            continue
        factors.append(total(product([scalar(x), Local(n, ONE, mode, chain)]) for x, n in units))
    factors.append(Shift(inverse))
    return product(reversed(factors) if inverse else factors)


def _parity(chain: Chain) -> Node:
    fermions = [mode for mode, kind in enumerate(chain.kinds) if kind.parity]
    signs = product(Local("Z", variable("j"), mode, chain) for mode in fermions)
    return ProductOver(signs, "j", ONE, L, False)
