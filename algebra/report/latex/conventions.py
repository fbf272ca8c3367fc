"""What the built-in symbols mean. A report explains those that its formulas use."""

from collections.abc import Collection

from sympy import Basic, Product, preorder_traversal

from algebra.expressions.chain import Chain, SiteOperator, Translation
from algebra.expressions.nodes import Defined, Ket, Reflected
from algebra.report.latex.formulas.definitions import is_value

SENTENCES = {
    "always": r"""A scalar stands for that multiple of the identity, and $\mathrm{i}$ is the
        imaginary unit.""",
    "sites": r"""The sites are $1, \ldots, L$, and a free index takes every one of these values.""",
    "fermions": r"""The operators $c_j$, $c^{\dagger}_j$ and $n_j = c^{\dagger}_j c_j$ annihilate,
        create and count a fermion.""",
    "flavours": r"""In $c_{j,s}$, $s$ is a flavour. Modes are ordered by site, then by flavour.""",
    "strings": r"""The spins are $Z_j = 1 - 2n_j$, $X_j = Z_1 \cdots Z_{j-1} (c^{\dagger}_j + c_j)$
        and $Y_j = \mathrm{i} Z_1 \cdots Z_{j-1} (c^{\dagger}_j - c_j)$. At the boundary they follow
        the rule for $c_j$, with $(X_j + \mathrm{i} Y_j)/2$ in its place.""",
    "translation": r"""The translation $T$ obeys $T c_j T^{\dagger} = c_{j+1}$.""",
    "reflection": r"""$\mathcal{R}$ reflects $j \mapsto L + 1 - j$.""",
    "kets": r"""A ket such as $|0101\cdots\rangle$ repeats its digits along the chain.""",
    "products": r"""A product runs from left to right in increasing index; an empty sum is $0$ and
        an empty product is $1$.""",
    "values": r"""Single values of a function, with their arguments as part of their name, are
        written out only in the full report.""",
}
BOUNDARIES = {
    "periodic": "$c_{j+L} = c_j$",
    "antiperiodic": "$c_{j+L} = -c_j$",
    "particle-hole": r"$c_{j+L} = c^{\dagger}_j$",
    "twisted": r"$c_{j+L} = \mathrm{e}^{\mathrm{i}\phi} c_j$, for the angle $\phi$ stated",
    "open": r"no site outside $1, \ldots, L$ occurs",
    "empty": r"$c_j = 0$ outside $1, \ldots, L$",
}
_NODES = {Translation: "translation", Reflected: "reflection", Ket: "kets", Product: "products"}


def conventions_in(*expressions: Basic, brief: bool) -> list[str]:
    """The keys of SENTENCES and BOUNDARIES that these expressions need."""
    found = set()
    for node in {node for expression in expressions for node in preorder_traversal(expression)}:
        found |= {key for kind, key in _NODES.items() if isinstance(node, kind)}
        if isinstance(node, Chain):
            found |= {"sites", "fermions", node.boundary, *["flavours"] * bool(node.flavours)}
        elif isinstance(node, SiteOperator) and node.letter in ("X", "Y", "Z"):
            found.add("strings")
        elif isinstance(node, Defined) and brief and is_value(node):
            found.add("values")
    return sorted(found)


def explained(used: Collection[str], usual_boundary: str) -> str:
    sentences = [" ".join(s.split()) for key, s in SENTENCES.items() if key in {"always", *used}]
    if boundaries := [name for name in BOUNDARIES if name in used]:
        meanings = "; ".join(rf"\emph{{{name}}}, {BOUNDARIES[name]}" for name in boundaries)
        sentences.append(rf"\par The boundary says what a site beyond the ends means: {meanings}.")
        if usual_boundary:
            sentences.append(f"It is {usual_boundary} unless another is named beside a formula.")
        if len(boundaries) > 1:
            sentences.append("Where a formula mixes boundaries, a subscript tells them apart.")
    return "\n".join(sentences)
