"""Seeded random terms over the whole grammar."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction

from differential.space import levels_of
from differential.syntax import (
    ANY_SPIN,
    BOSON,
    FERMION,
    LOOPS,
    PI,
    SPIN,
    Boundary,
    Case,
    I,
    Kind,
    L,
    call,
    g,
    index,
    indexed,
    lifted,
    loop,
    p,
    phi,
    t,
    term,
    z,
)

HALF = Fraction(1, 2)
FERMIONS, SPINS = ("c", "cd", "c", "cd", "n", "majorana"), ("X", "Y", "Z")
QUBIT, SPIN_ONE, POTTS = Kind("Spin", HALF), Kind("Spin", 1), Kind("Clock", 3)
SITES = {
    (FERMION,): 22,
    (QUBIT,): 7,
    (SPIN_ONE,): 9,
    (ANY_SPIN,): 10,
    (BOSON,): 14,
    (POTTS,): 5,
    (Kind("Spin", 3 * HALF),): 2,
    (Kind("Clock", 2),): 1,
    (Kind("Clock", 4),): 2,
    (FERMION,) * 2: 3,
    (FERMION,) * 3: 1,
    (BOSON,) * 2: 2,
    (QUBIT,) * 2: 1,
    (FERMION, QUBIT): 3,
    (QUBIT, FERMION): 3,
    (FERMION, SPIN_ONE): 1,
    (POTTS, FERMION): 1,
    (BOSON, FERMION): 3,
    (FERMION, BOSON): 2,
    (QUBIT, BOSON): 2,
    (FERMION, ANY_SPIN): 2,
    (FERMION, QUBIT, FERMION): 1,
    (ANY_SPIN, BOSON): 1,
    (POTTS, QUBIT): 1,
}
# By role. The operators of "diagonal", of "x" and of "y" commute, and T moves those of "moved".
NAMES = {
    "Fermion": {"diagonal": ("n", "Z"), "x": ("X",), "y": ("Y",), "moved": (*FERMIONS[:5], "Z")},
    "Spin": {
        "diagonal": ("Sz",),
        "x": ("Sx",),
        "y": ("Sy",),
        "moved": ("Sx", "Sy", "Sz", "Sz", "Sp", "Sm", "Sp", "Sm"),
    },
    "Clock": {"diagonal": ("Z",), "x": ("X",), "y": ("X",), "moved": ("X", "Z")},
    "Boson": {"diagonal": ("n",), "x": ("n",), "y": ("n",), "moved": ("b", "bd", "b", "bd", "n")},
}
REFUSED_BOUNDARIES = {
    "Clock": ("antiperiodic", "particle-hole", "twisted", "empty"),
    "Boson": ("particle-hole",),
}
BOUNDARIES = (
    *[Boundary("periodic")] * 3,
    *map(Boundary, ("antiperiodic", "particle-hole", "open", "empty") * 2),
    *[Boundary("twisted", phi), Boundary("twisted", 2 * PI / 3)] * 2,
)
FAMILIES = ((1, 1),) * 5 + ((2, 1), (3, 1), (2, 2), (2, 2), (1, 2), (3, 3), (4, 4), (2, 3))


@dataclass(frozen=True)
class Generator:
    """`scope` holds the indices that may be used. Without `whole`, terms suit .subs(L, n).

    `letters` are those of the fermions. `irregular` is the weight of the coefficients that have
    no automaton of their own.
    """

    random: random.Random
    boundaries: tuple[Boundary, ...]
    letters: tuple[str, ...]
    reflected_letters: tuple[str, ...]
    kinds: tuple[Kind, ...]
    scope: tuple[str, ...] = ()
    irregular: float = 1
    whole: bool = True
    mirrored: bool = False

    @classmethod
    def seeded(cls, seed):
        source = random.Random(seed)
        (kinds,) = source.choices(list(SITES), SITES.values())
        refused = [name for kind in kinds for name in REFUSED_BOUNDARIES.get(kind.name, ())]
        boundaries = [boundary for boundary in BOUNDARIES if boundary.name not in refused]
        return cls(
            source,
            tuple(source.choices(boundaries, k=source.choice((1, 1, 1, 2, 3)))),
            source.choice((FERMIONS, FERMIONS, (*SPINS, "n"), FERMIONS + SPINS)),
            source.choice(((*FERMIONS, "Z"), (*SPINS, "n"))),
            kinds,
            source.choices(((), ("i",), ("i", "j")), (14, 4, 2))[0],
        )

    @property
    def is_bounded(self):
        return BOSON not in self.kinds and ANY_SPIN not in self.kinds

    @property
    def has_clock(self):
        return any(kind.name == "Clock" for kind in self.kinds)

    @property
    def has_strings(self):
        """Whether it draws the X and Y of fermions."""
        return FERMION in self.kinds and "X" in self.letters

    def one_of(self, *options):
        return self.random.choice(options)

    def weighted(self, *options):
        """Calls one of the functions in weight, function, weight, function, ..."""
        return self.random.choices(options[1::2], options[::2])[0]()

    def chance(self, probability):
        return self.random.random() < probability

    def binding(self, name):
        return replace(self, scope=(*(other for other in self.scope if other != name), name))

    def index(self):
        """Mostly the innermost index."""
        if not self.scope:
            return self.one_of(L, L, lifted(1), lifted(2))
        return index(self.scope[-1] if self.chance(0.6) else self.one_of(*self.scope))

    def position(self):
        return self.index() if self.chance(0.7) else L

    def offset(self):
        return self.one_of(0, 0, 0, 0, 1, 1, -1, -1, 2, -2)

    def site(self):
        j = self.index()
        return self.weighted(
            30, lambda: j,
            24, lambda: j + self.offset(),
            5, lambda: self.one_of(lifted(1), lifted(2), L, L - 1, L + 1, lifted(0)),
            1, lambda: self.one_of(j + L, j - L, j + 2 * L + 1, j % L + 1, (j + 1) % L + 1),
            1, lambda: self.one_of(
                L + 1 - j, 2 * j, j + self.index(), call("Min", j + 1, L), call("Max", j - 1, 1),
                j // 2 + 1, (j + L) / 2, j + (-1) ** j, j + j % 2, L // 2, j % (L - 1) + 1,
            ),
        )  # fmt: skip

    def condition(self, depth=1):
        j = self.index()
        relation = self.one_of("Lt", "Le", "Gt", "Ge", "Eq", "Ne")
        other = self.one_of(self.index(), L, 2, L - 1)
        distance = self.one_of(2 * j, call("Abs", j - self.index()))
        connective = self.one_of("And", "Or", "Xor")
        return self.weighted(
            6, lambda: call(relation, j + self.offset(), other),
            3, lambda: call(self.one_of("Eq", "Ne"), self.position() % self.one_of(2, 2, 3), 1),
            1, lambda: call(relation, distance, self.one_of(3, 1, L)),
            2 * depth, lambda: call(connective, self.condition(0), self.condition(0)),
            depth, lambda: call("Not", self.condition(0)),
        )  # fmt: skip

    def constant(self):
        return self.weighted(
            8, lambda: lifted(self.one_of(2, -1, 3, -2, HALF, Fraction(-2, 3))),
            4, lambda: self.one_of(I, -I, 1 + I, HALF - 2 * I, term("float", Fraction(1, 10))),
            5, lambda: self.one_of(g, z, p, g + 1, g * z, z**2, call("conjugate", z)),
            1, lambda: indexed(self.one_of("J", "h"), self.one_of(1, 1, 2, 5)),
            2 * (ANY_SPIN in self.kinds), lambda: self.one_of(SPIN, SPIN + 1, 2 * SPIN - 1),
            2, lambda: self.one_of(
                lifted(2) ** HALF, 1 + lifted(3) ** HALF, lifted(2) ** Fraction(1, 3),
                call("exp", 2 * PI * I / 3), call("exp", PI * I / 4), call("cos", PI / 5),
            ),
            2, lambda: call(*self.one_of(("exp", I * phi), ("cos", t), ("sin", t), ("sinh", g))),
            1, lambda: self.one_of(g**-1, (1 + g**2) ** -1, (z - 1) ** -1, (1 + I) ** -1),
            1, lambda: self.one_of(call("Abs", z), call("re", z), call("im", z), p**HALF, z**HALF),
        )  # fmt: skip

    def periodic_scalar(self, j):
        return self.one_of(
            (-1) ** j, (-1) ** j, I**j, j % 2, (j + 1) % 3, (-1) ** (j // 2), (-1) ** (j / 2),
            (-1) ** (j * (j - 1) / 2), call("exp", 2 * PI * I * j / 3), call("cos", PI * j / 2),
            call("KroneckerDelta", j % 2, 0), call("if", call("Eq", j % 2, 0), g, 2),
        )  # fmt: skip

    def varying_scalar(self):
        j, k = self.position(), self.position()
        base = self.one_of(2, -2, HALF, z, g, 1 + I, p + 1)
        return self.weighted(
            4, lambda: self.one_of(j, j - 1, L - j, j * k, j**2 - 2, call("binomial", j, 2)),
            4, lambda: self.periodic_scalar(j),
            3, lambda: base ** self.one_of(j, j - 1, -j, j - k, j // 2, j / 2),
            3, lambda: call("KroneckerDelta", j + self.offset(), self.one_of(k, 1, 2)),
            2, lambda: call("if", self.condition(), self.constant(), self.one_of(0, 1, j)),
            2, lambda: self.one_of(
                j // 2, call("ceiling", j / 3), call("Min", j, 3), call("Max", j, k - 1), j % L,
                call("Abs", j - k), call("sign", j - k), (-1) ** (j * k),
                call("exp", I * phi * j), call("cos", t * j), call("Heaviside", j - k),
            ),
            2, lambda: self.one_of(1, -1, z, 2) ** self.stepwise(j, 1) * self.stepwise(k, 2),
            self.irregular, self.irregular_scalar,
        )  # fmt: skip

    def stepwise(self, j, depth):
        """Integer functions of one another, with constants that small chains do not reach."""
        if depth <= 0:
            return self.one_of(
                j, j, j - self.one_of(1, 3, 5, 9), L - j, 2 * j - L, L - 5, 3 * j + 1
            )
        x, y = self.stepwise(j, depth - 1), self.stepwise(j, depth - 2)
        n = self.one_of(2, 2, 3, 4, 5)
        return self.one_of(
            x % n, x // n, call("ceiling", x / n), call("Abs", x - self.one_of(0, n)), x - y,
            call("Min", x, self.one_of(n, y)), call("Max", x, self.one_of(n, y)), call("sign", x),
            x % -n, x % L, call("if", call("Lt", x, n), y, x), call("KroneckerDelta", x, n),
        )  # fmt: skip

    def subscript(self):
        j = self.index()
        return self.weighted(
            6, lambda: j,
            4, lambda: j + self.offset(),
            3, lambda: self.one_of(lifted(1), L, 2 * j, 2 * j - 1, j + L, j % L + 1, L + 1 - j),
            0.5, lambda: self.one_of(L + 1, lifted(0), j // 2, 3 * j, -j, j + self.index(), 2 * L),
        )  # fmt: skip

    def coupling(self):
        """One that depends on a site or on two, or a function of it."""
        count = self.one_of(1, 1, 2)
        name = self.one_of(*("Jh", "WV")[count - 1])
        x, y = (indexed(name, *(self.subscript() for _ in range(count))) for _ in range(2))
        return self.one_of(
            x, x, x, x, x, x * y, x**-1, call("conjugate", x), call("exp", I * x), x**2, x**HALF,
            call("exp", I * (x - y)), call("cos", x), call("Abs", x), (x + g) ** -1, call("re", x),
            x ** self.position(), (x + 2 * y) ** -1,
        )  # fmt: skip

    def kernel(self):
        """A function of positions that has no automaton. Some have poles."""
        j, k = self.position() + self.offset(), self.position()
        distance, wave = call("Abs", j - k), 2 * PI * self.one_of(j, j * k, j - k, j + HALF) / L
        return self.one_of(
            L**-1, L**HALF, L**-HALF, (L + 1) ** -1, (L - 2) ** -1, (L - 3) ** HALF, j / L, j**-1,
            (2 * j + 1) ** -1, (j - 5) ** -1, j**HALF, 2 ** (j * k), (j + k) ** -1, (j + g) ** -1,
            (distance + 1) ** -p, (j - k + HALF) ** -1, (j - k + I) ** -2, (j - k) ** -1,
            call("if", call("Ne", j, k), self.one_of(distance**-p, (j - k) ** -1), 0),
            call("exp", I * wave), call("cos", wave), call("sin", wave),
            call("sin", t * (j - k) ** 3),
        )  # fmt: skip

    def irregular_scalar(self):
        return self.weighted(3, self.coupling, 2, self.kernel)

    def scalar(self, depth):
        whole = self.whole * (depth > 0)
        traces = whole * self.is_bounded
        return self.weighted(
            10, self.constant,
            9, self.varying_scalar,
            3 * traces, lambda: call("trace", self.operator(depth - 1)),
            2 * whole * (not self.mirrored), lambda: self.element(depth - 1),
            0.2 * traces, lambda: (call("trace", self.operator(0)) + 7 * PI * p) ** -1,
            0.5, lambda: call("define", self.one_of(g + 1, L + I)) ** self.one_of(1, -1),
            depth > 0, lambda: self.sum(lambda inner: inner.scalar(0)),
            0.5 * (depth > 0), lambda: self.product(0, scalars=True),
        )  # fmt: skip

    def leaf(self, site=None, role=None, boundary=None, flavour=None):
        flavour = self.random.randrange(len(self.kinds)) if flavour is None else flavour
        kind, site = self.kinds[flavour], lifted(self.site() if site is None else site)
        names = self.letters if kind == FERMION and not role else NAMES[kind.name][role or "moved"]
        name, boundary = self.one_of(*names), boundary or self.one_of(*self.boundaries)
        if name == "majorana":
            site = self.one_of(2 * site, 2 * site - 1)
        elif kind == QUBIT and name in ("Sx", "Sy", "Sz") and self.chance(0.6):
            name = name[1].upper()
        elif kind not in (FERMION, BOSON, ANY_SPIN) and not role and self.chance(0.15):
            name = self.table(levels_of(kind), levels_of(kind))
        leaf = term("site", name, site, flavour, boundary)
        return (
            call("dagger", leaf) if kind.name == "Clock" and not role and self.chance(0.3) else leaf
        )

    def translation(self):
        closed = [b for b in self.boundaries if b.name not in ("open", "empty")]
        if self.mirrored:
            closed = [b for b in closed if b.name != "particle-hole"]
        T = term("T", self.one_of(*closed or [Boundary("periodic")]))
        return self.one_of(T, T, T, call("dagger", T), T**-1, T**2, T ** self.one_of(L, L - 1, -2))

    def range(self):
        """Bounds, and the map from the index to the site that suits them."""
        i, half = self.index(), self.one_of(L / 2, L // 2, L // 2, (L + 1) // 2)
        lower = self.one_of(1, 1, 1, 1, 2, 2, 0, -1)
        upper = self.one_of(L, L, L, L, L - 1, L - 1, L + 1, L - 2)
        return self.weighted(
            16, lambda: (lower, upper, None),
            7 * bool(self.scope), lambda: (*self.one_of(
                (i + 1, upper), (i, upper), (lower, i - 1), (lower, i), (i, self.index()),
                (i + 1, i + L - 1), (call("Max", 1, i - 1), call("Min", L, i + 1)),
            ), None),
            2, lambda: (*self.one_of((1, 3), (i, i + 1), (3, 1), (L - 1, L)), None),
            1, lambda: (*self.one_of((1, call("Min", L, 3)), (1, half)), None),
            1, lambda: (*self.one_of((1, 2 * L), (L + 1, 2 * L), (-L, -1), (L, 2)), None),
            4, lambda: (self.one_of(1, 1, 0), half - self.one_of(0, 0, 1), lambda j: 2 * j),
            1, lambda: (1, half, lambda j: self.one_of(2 * j - 1, L + 1 - 2 * j)),
            1, lambda: (0, self.one_of(L // 3, L / 3) - 1, lambda j: 3 * j + 1),
            2, lambda: (lower, upper, lambda j: L + 1 - j),
            1, lambda: self.one_of(
                ((1 - L) / 2, (L - 1) / 2, lambda j: j + (L + 1) / 2),
                (1 - L / 2, L / 2, lambda j: j + L / 2),
                (1 - L // 2, L // 2, lambda j: j + L // 2),
                (1, L - i, lambda j: j + i),
                (0, i - 1, lambda j: i - j),
            ),
        )  # fmt: skip

    def _loop(self, tag, body_of):
        name = self.one_of(*"ijk") if self.chance(0.2) else "jkl"[len(self.scope) % 3]
        lower, upper, site_of = self.range()
        body = body_of(self.binding(name))
        if site_of:
            body = body.with_index(name, site_of(index(name)))
        return loop(tag, name, lower, upper, body)

    def sum(self, body_of):
        return self._loop("sum", body_of)

    def product(self, depth, scalars=False):
        def factor(inner):
            if scalars:
                return inner.factor_scalar()
            return inner.operator(depth) if self.chance(0.1) else inner.factor(depth)

        return self._loop("product", factor)

    def factor_scalar(self):
        return self.weighted(
            12, lambda: lifted(self.one_of(2, -1, HALF, I, 1 - I)),
            3, self.constant,
            6, lambda: self.periodic_scalar(index(self.scope[-1])),
            1, self.varying_scalar,
            self.irregular / 2, self.irregular_scalar,
        )  # fmt: skip

    def factor(self, depth):
        """An operator on a few sites near the innermost index."""
        j = index(self.scope[-1])

        def near():
            return self.leaf(j + self.one_of(0, 0, 0, 1, 1, -1))

        return self.weighted(
            4, near,
            3, lambda: near() + self.factor_scalar() * near(),
            3, lambda: self.factor_scalar() + near() * near(),
            1, lambda: 1 + self.factor_scalar() * near(),
            3, lambda: self.factor_scalar() + self.leaf(j - 1) * self.leaf(j + self.one_of(1, 2)),
            self.irregular / 8, lambda: self.irregular_scalar() + near(),
            depth, lambda: self.factor(depth - 1) * self.factor(0),
            depth / 2, lambda: call(self.one_of("comm", "acomm"), near(), self.factor(0)) + 1,
            depth / 2, lambda: call("dagger", self.factor(depth - 1)) ** self.one_of(1, 2),
            depth / 2, lambda: call("if", call("Eq", j % 2, 0), self.factor(0), self.factor(0)),
            depth / 2, lambda: loop(self.one_of(*LOOPS), "m", j, j + 1, self.leaf(index("m"))),
        )  # fmt: skip

    def bond(self):
        """A hopping or exchange term. On a short ring its two sites are one."""
        j, flavours = self.site(), self.random.choices(range(len(self.kinds)), k=2)
        first = self.leaf(j, "moved", flavour=flavours[0])
        second = self.leaf(j + self.one_of(0, 1, 1, 1, 2, 5), "moved", flavour=flavours[1])
        hop, back = first * second, call("dagger", first * second)
        return self.one_of(hop, hop + back, hop - back, first + second)

    def exponential(self):
        one = replace(self, boundaries=(self.one_of(*self.boundaries),))
        role = self.one_of("diagonal", "diagonal", "diagonal", "x", "y")
        stringless = FERMION in self.kinds and not self.has_strings
        if (
            stringless
            or one.boundaries[0].name == "twisted"
            or not (self.whole and self.is_bounded)
        ):
            role = "diagonal"

        def word(inner):
            leaves = inner.leaf(role=role), inner.leaf(role=role)
            pair = leaves[0] * leaves[1] if self.is_bounded else leaves[0]
            factor = inner.coupling() if self.chance(self.irregular / 30) else 1
            return self.one_of(1, factor, -1, 2) * self.one_of(leaves[0], pair)

        def on_one_site(site):
            flavour = self.random.randrange(len(self.kinds))
            kind = self.kinds[flavour]
            names = {"Spin": self.one_of(("Sp", "Sm"), ("Sx", "Sz"), ("Sp", "Sz"))}.get(kind.name)
            names = ("c", "cd") if kind == FERMION and stringless else names or ("X", "Z")
            first, second = (term("site", x, site, flavour, one.boundaries[0]) for x in names)
            return self.one_of(first + second, first - second, first / 2)

        closed = self.whole and self.is_bounded and one.boundaries[0].name != "empty"
        exponent = self.weighted(
            3, lambda: word(one) + self.one_of(0, 1, word(one)),
            5, lambda: one.sum(word),
            2 * closed, lambda: on_one_site(lifted(self.site())),
            closed * (not stringless), lambda: loop("sum", "m", 1, L, on_one_site(index("m"))),
            3 * (self.whole and self.is_bounded), one.bond,
        )  # fmt: skip
        if self.chance(0.5):
            return self.one_of(-1, -1, I, 2, p, z) ** exponent
        return call("exp", self.one_of(I * PI, I * PI / 2, I * t, g) * exponent)

    def function(self):
        """An inverse, a projector, a cosine or a varying power."""
        one = replace(self, boundaries=(self.one_of(*self.boundaries),))
        diagonal = replace(one, irregular=0).counter
        leaf = one.leaf(role="moved" if self.is_bounded else "diagonal")
        return self.weighted(
            3 * self.is_bounded, lambda: (self.one_of(3, I + HALF, 2 * I) + leaf) ** -1,
            self.is_bounded, lambda: (3 * I + 1 + one.bond()) ** -1,
            self.is_bounded, lambda: (g + diagonal(0)) ** -1,
            4, lambda: call("KroneckerDelta", diagonal(1), self.one_of(0, 1, 2, L, L / 2, HALF)),
            1, lambda: call("KroneckerDelta", diagonal(0), diagonal(0)),
            2, lambda: call("KroneckerDelta", diagonal(1) % self.one_of(2, 3), self.one_of(0, 1)),
            2, lambda: call(self.one_of("cos", "sin"), self.one_of(t, PI / 2) * diagonal(1)),
            2, lambda: leaf ** call("Abs", self.position() - self.one_of(0, 1, 3)),
        )  # fmt: skip

    def counter(self, depth):
        """A diagonal operator with rational values."""

        def one(inner):
            leaf = inner.leaf(role="diagonal")
            return (
                call("KroneckerDelta", leaf, 1)
                if self.kinds[leaf.args[2]].name == "Clock"
                else leaf
            )

        return self.weighted(
            2, lambda: one(self),
            1, lambda: one(self) + self.one_of(1, -1, 2) * one(self),
            4 * depth, lambda: self.sum(one),
            depth, lambda: self.sum(lambda x: self.one_of((-1) ** x.index(), one(x)) * one(x)),
        )  # fmt: skip

    def majoranas(self):
        """A sum or a product along the 2 L Majorana operators."""
        flavour, a = self.kinds.index(FERMION), index("u")
        first, second = (
            term("site", "majorana", a + gap, flavour, self.one_of(*self.boundaries))
            for gap in (0, self.one_of(1, 1, 2, 3, -1, L))
        )
        factor = self.binding("u").factor_scalar()
        body = self.one_of(first, factor * first, factor * first * second, factor + first * second)
        upper = self.one_of(2 * L, 2 * L, 2 * L - 1, 2 * L - 2, L, 2 * self.index())
        return loop(self.one_of("sum", *LOOPS), "u", self.one_of(1, 1, 2), upper, body)

    def grid(self, size):
        """A matrix of operators near the innermost index."""
        j = index(self.scope[-1])

        def entry():
            return self.weighted(
                size * size - 2, lambda: lifted(0),
                3, self.factor_scalar,
                5, lambda: self.leaf(j),
                2, lambda: self.factor_scalar() + self.leaf(j),
                1, lambda: self.leaf(j + self.one_of(1, -1)),
                1, lambda: self.leaf(j) * self.leaf(j + 1),
            )  # fmt: skip

        return term("matrix", *(entry() for _ in range(size * size)))

    def entry(self):
        """An entry or the trace of a matrix product."""
        size = self.one_of(1, 2, 2, 2, 2, 3)
        corner = self.one_of((), tuple(self.random.choices(range(size), k=2)))
        return term("entry", self._loop("matrix_product", lambda x: x.grid(size)), corner)

    def table(self, rows, columns):
        values = 0, 0, 0, 1, 1, -1, 2, I, self.one_of(1, z, g, lifted(2) ** HALF)
        return tuple(
            tuple(lifted(self.one_of(*values)) for _ in range(columns)) for _ in range(rows)
        )

    def cell(self, length):
        """For each mode of a unit cell, how many levels a state may name."""
        counts = [2 if kind in (BOSON, ANY_SPIN) else levels_of(kind) for kind in self.kinds]
        if self.kinds == (BOSON,):
            return [self.one_of(2, 2, 3) for _ in range(length)]
        return counts * (1 + (length > 2)) if len(set(counts)) > 1 else counts[:1] * length

    def ket(self):
        counts = self.cell(self.one_of(1, 1, 2, 2, 3, 4))
        return term("ket", "".join(str(self.random.randrange(count)) for count in counts))

    def mps(self):
        counts = self.cell(self.one_of(1, 1, 2, 2, 3))
        bonds = [self.one_of(2, 2, 2, 2, 2, 1, 3) for _ in counts]
        cell = tuple(
            tuple(self.table(bonds[place - 1], bonds[place]) for _ in range(count))
            for place, count in enumerate(counts)
        )
        ends = self.table(1, bonds[-1]) + self.table(1, self.one_of(*bonds))
        return term("mps", cell, self.one_of((), ends))

    def state(self, depth):
        return self.weighted(
            4, self.ket,
            1.5 * (ANY_SPIN not in self.kinds), self.mps,
            4 * depth, lambda: self.operator(depth - 1) * self.state(depth - 1),
            depth, lambda: self.state(0) + self.scalar(0) * self.state(depth - 1),
            depth, lambda: self.sum(lambda inner: inner.leaf() * inner.state(depth - 1)),
        )  # fmt: skip

    def element(self, depth):
        ket = self.state(0)
        bra = call("dagger", self.one_of(ket, self.state(depth)))
        return call("element", bra, self.operator(depth), ket)

    def reflected(self, depth):
        inner = replace(self, letters=self.reflected_letters, mirrored=True)
        return call("reflect", inner.operator(depth))

    def operator(self, depth):
        if depth <= 0:
            translations = self.whole and not (self.mirrored and self.has_strings)
            return self.weighted(
                20, self.leaf,
                8, lambda: self.leaf() * self.leaf(),
                3, lambda: self.leaf() + self.one_of(1, self.leaf()),
                3 * translations, self.translation,
            )  # fmt: skip

        def inner():
            return self.operator(depth - self.one_of(1, 1, 2))

        states = self.whole and not self.mirrored
        return self.weighted(
            5, lambda: inner() + inner(),
            5, lambda: inner() * inner(),
            8, lambda: self.scalar(depth - self.one_of(0, 1, 1)) * inner(),
            10 if len(self.scope) < 3 else 0, lambda: self.sum(lambda g: g.operator(depth - 1)),
            4, lambda: self.product(depth - 1),
            4, lambda: call(self.one_of("comm", "acomm"), inner(), inner()),
            2, lambda: call("dagger", inner()),
            1.5, lambda: call(self.one_of("adjoint", "conjugate", "transpose"), inner()),
            0.5, lambda: call("define", inner()),
            1, lambda: self.operator(depth - 2) ** self.one_of(2, 2, 2, 2, 3, 0, L, L % 2),
            1, lambda: call("if", self.condition(), inner(), self.one_of(0, 1, self.leaf())),
            2, self.exponential,
            1.5 * self.whole, self.function,
            2, self.entry,
            2 * (FERMION in self.kinds and "c" in self.letters), self.majoranas,
            1.5 * self.whole, lambda: self.reflected(depth - 1),
            0.5 * states, lambda: self.state(depth - 1) * call("dagger", self.state(0)),
        )  # fmt: skip

    def claim(self, lhs, rhs=0, **facts):
        """The two sides as a case, with a condition and a family of sizes."""
        start, step = self.one_of(*FAMILIES)
        where = self.condition() if self.scope and self.chance(0.5) else None
        start = min(start, 2) if len(self.kinds) > 1 else start
        case = Case(lifted(lhs), lifted(rhs), where, self.kinds, start, step)
        return case._replace(**facts)


def random_expression(seed):
    """One expression, as the claim that it is zero."""
    make = Generator.seeded(seed)
    depth = make.one_of(1, 2, 2, 2, 3, 3) - (len(make.kinds) > 1)
    length = make.one_of(2, 3, 4) if len(make.kinds) == 1 else 2
    if make.chance(0.04):
        fixed = term("fixed", length, replace(make, whole=False).operator(depth))
        return make.claim(fixed, start=length, step=1)
    expression = make.weighted(
        20, lambda: make.operator(depth),
        2, lambda: make.state(depth),
        1, lambda: call(make.one_of("dagger", "adjoint", "transpose"), make.state(depth)),
        2, lambda: make.scalar(depth) * make.scalar(depth),
    )  # fmt: skip
    if not any(part.tag in ("site", "T") for part in expression.walk()):  # It names no chain.
        expression = (
            call("element", call("dagger", make.ket()), make.leaf(), make.ket()) * expression
        )
    return make.claim(expression, start=1, step=1)
