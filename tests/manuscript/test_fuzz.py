"""Whatever the input, the reader gives a reading or a refusal of its own."""

import random
import re
from contextlib import suppress

import pytest
from manuscripts import equations

from algebra import InputError, LimitError

CONVENTIONS = [
    ("chain periodic", "real t, h_j", "complex q", "sizes L = 2n"),
    ("chain open", r"flavours \uparrow, \downarrow", "real t"),
    ("site spin 1/2", "chain periodic", "real t"),
    (),
]
SEEDS = [
    r"\[ H = -t \sum_{j=1}^{L} ( c_j^\dagger c_{j+1} + h.c. ) , \quad [ H , N ] = 0 \]",
    r"\[ N = \sum_{i<j} h_j n_i n_j \] \[ \{ c_i , c_j^\dagger \} = \delta_{ij} , \quad i \ne j \]",
    r"\[ p_{2j-1} := \prod_{k<j} e^{i \pi n_k} \frac{1}{2} , \ j = 1, \dots, L \] $$p_1^2 = 1$$",
    r"\begin{align} S^\pm &= \sum_j \sigma^\pm_j \\ \vec S_1 \cdot \vec S_2 &= \cos t \end{align}",
    r"\def\a#1#2{#1_{#2}} \[ \a{n}{j \uparrow} | 0 \rangle = \sum_\sigma \langle 0 | q^* \]",
    r"\newcommand{\b}[2][1]{\ifx#1#2 c_1 \else n_1 \fi} \[ A(u) = u \b{2} \text{ for } L > 2 \]",
]
_PIECE = re.compile(r"\\begin\{\w+\}|\\end\{\w+\}|\\[a-zA-Z]+|\\.|\S")
EXTRAS = (
    r"\left \right \over \sqrt \binom \Tr \exp \ln \hat \bar \mathrm \epsilon \otimes \times ' ! / "
    r"\let \csname \endcsname \expandafter \edef \iffalse \label \input \verb \hspace \equiv \in "
    r"\NewDocumentCommand \newenvironment \begin{cases} \begin{array} \end{array} \forall "
    "0 99 ~ . ; :"
)
PIECES = sorted({*_PIECE.findall(" ".join(SEEDS)), *EXTRAS.split(), "é", r"\text{even}"})


def mutated(seed):
    generator = random.Random(seed)
    pieces = _PIECE.findall(" ".join(generator.sample(SEEDS, 2)))
    for _ in range(generator.randint(1, 5)):
        place = generator.randrange(len(pieces))
        new = generator.choices(PIECES, k=generator.randint(0, 2))
        pieces[place : place + generator.randint(0, 2)] = new
    text = "".join(piece + " " * (piece[-1].isalpha() and piece[0] == "\\") for piece in pieces)
    return ">" + text, generator.choice(CONVENTIONS)


@pytest.mark.parametrize("batch", range(4))
def test_mutated_manuscripts(batch):
    kinds = set()
    for seed in range(batch * 100, batch * 100 + 100):
        text, conventions = mutated(seed)
        with suppress(InputError, LimitError):
            for equation in equations(text, *conventions, decided=False):
                assert equation.reason or equation.kind != "unread", text
                kinds.add(equation.kind)
    assert kinds == {"defined", "claim", "unread"}
