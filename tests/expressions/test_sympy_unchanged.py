"""Without our operators, sympy answers as it does without us, whichever is imported first."""

import subprocess
import sys

import pytest

PRELUDE = """
import inspect, operator
from sympy import *
from sympy.physics.quantum import qapply
"""
CASES = """
x, y, z = symbols("x y z")
j, n = symbols("j n", integer=True)
A, B = symbols("A B", commutative=False)
M = Matrix([[A, B], [x, 1]])
for case in '''
    exp(A + B) * exp(-B); A**-1 * A; sqrt(A**2); log(exp(A)); KroneckerDelta(A, B); Abs(A); A >= 0
    simplify(A*B - B*A); factor(2**A * 2**B); factor(x**2 - y**2); simplify(sin(x)**2 + cos(x)**2)
    Sum(j, (j, 3, 1)).doit(); Sum(j, (j, 3, n)).doit(); Product(A*j, (j, 1, n)).doit(); cse(x*y*A)
    Sum(x*j, (j, 1, n)).subs(x, j); Sum(j, (j, 1, n)).reverse_order(j); Mod(2*Mod(j, 3), 3)
    Sum(A*Piecewise((B, j < 2), (0, True)), (j, 1, n)); Eq(x + 1, x); Max(x, 1, 2); Poly(A, x)
    ((A + x*B)**2).diff(x); (sin(x)/x).series(x, 0, 4); limit(sin(x)/x, x, 0); integrate(x*A, x)
    M.det(); Matrix([[x, y], [z, 1]]).inv(); kronecker_product(M, M); M[j, 0]; Determinant(M)
    apart(1/(x**2 - 1)); nsimplify(0.25); pi.n(5); together(1/x + 1/y); collect(x*y + x*z, x)
    (x**4).subs(x**2, y); qapply(A*B); simplify(expr=x/x); (x + 1).equals(x); IndexedBase("J")[A]
    hasattr(x, "__index__"); M[x]; inspect.signature(collect); simplify.__doc__[:40]
'''.replace(chr(10), ";").split(";"):
    try:
        print(case, eval(case) if case.strip() else "")
    except Exception as error:
        print(case, isinstance(error, TypeError), error)
try:
    range(x)
except TypeError as error:
    print(error)
"""
OURS = "from algebra import Chain; c = Chain().c\n"
GUARDED = """
hop = Sum(c(j), (j, 1, 5))
assert simplify(hop * c(1) - c(1) * hop) != 0 and qapply(hop * c(j) * hop) == hop * c(j) * hop
assert kronecker_product(Matrix([c(1)]), Matrix([c(2)]))[0] == c(1) * c(2)
"""


def output_of(*scripts):
    done = subprocess.run([sys.executable, "-c", "".join(scripts)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def without_us():
    return output_of(PRELUDE, CASES)


@pytest.mark.parametrize("imports", [PRELUDE + OURS, OURS + PRELUDE], ids=["after", "before"])
def test_only_our_operators_are_guarded(imports, without_us):
    assert output_of(imports, CASES, GUARDED) == without_us
