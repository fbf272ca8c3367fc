"""What is unknown or ambiguous is unread, with the reason and the comment that would settle it."""

import pytest
from manuscripts import equations, words

from algebra import InputError

RING = ("chain periodic", r"real t, g, \theta", "complex q")
N = r"N = \sum_j n_j" + "\n"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"[A, n_1] = 0", "A is neither built in, declared nor defined"),
        (r"n_1 + n_2 + \dots + n_L = 1", "dots stand for terms"),
        (r"n_1 \approx n_1", r"\approx is not understood"),
        (r"n_1 = n_1 + O(t^2)", "O is neither"),
        (r"n_1 = n_1 + \text{const}", "const"),
        (r"n_1 = n_1 \pmod 2", r"\pmod is not understood"),
        (r"n_1 = n_1 \quad \text{on physical states}", "is not understood"),
        (r"n_1 = n_1 \quad c_1", "is not understood"),
        (r"n_1 = 1 \Rightarrow n_1^2 = 1", "one statement depend on another"),
        (r"n_1 \le 1", "it is no equation"),
        (r"n_1 \stackrel{?}{=} 1", "it is no equation"),
        (r"n_1 = \begin{cases} 0, & t = 0 \\ 1, & t = 1 \end{cases}", "the environment cases"),
        (r"n_1 = \left(\begin{array}{c} 1 \\ 0 \end{array}\right)", "a matrix"),
        (r"\langle n_1 \rangle = n_1", "is not understood"),
        (r":c_1 c_1^\dagger: = -n_1", "out of place"),
        (r"[c_1, c_2]_q = 0", "the subscript q"),
        (r"[2] n_1 = 2 n_1", "may be a q-number"),
        (r"{c_1 c_2}^\dagger = c_2^\dagger c_1^\dagger", "a script on several symbols"),
        (r"n_1/2t = n_1", "above or below"),
        (r"2\frac12 n_1 = n_1", "one number or a product"),
        (r"0.333 n_1 = n_1/3", "may be rounded"),
        (r"\cos\theta t\, n_1 = n_1", "what cos is applied to"),
        (r"\sin\theta/2 = t n_1", "what sin is applied to"),
        (r"\sin^{-1}\theta\, n_1 = 0", "inverse function"),
        (r"2c_j(t) = 2t c_j", "function or a product"),
        (N + r"N(t) n_1 = t N n_1", "function or a product"),
        (r"\sum_j g(j) n_j = 0", "function or a product"),
        (N + r"N^{(2)} n_1 = N^2 n_1", "is neither built in"),
        (N + r"N^* = N", "adjoint or its conjugate"),
        (N + r"2N^T = 2N", "T is neither"),
        (r"n_1 = \pm n_1", "may mean both signs"),
        (r"\{c_i, c_j^\dagger\} = \delta_{i,j\pm1}", "one delta or the sum of two"),
        (r"\sum_i i n_i = 0", "may be the imaginary unit too"),
        (r"D = \sum_j j n_j" "\n" r"[c_i, D] = i c_i", "only if the factor i is the index"),
        (r"\sum_j n_j + 1 - n_{j+1} = L", "an index whose sum has ended"),
        (r"-\sum_j n_j - n_{j+1} = 0", "may or may not multiply"),
        (r"t\sum_j (n_j + 1) + g n_j = 0", "may or may not multiply"),
        (r"n_1 + c_1 + \text{h.c.} = 0", "may or may not cover n_1"),
        (r"\sum_j n_j + c_j + \text{h.c.} = 0", "may or may not cover n_j"),
        (r"i\sum_j c_j - \text{h.c.} = 0", "which signs and factors"),
        (r"\sum_{\langle ij\rangle} c_i^\dagger c_j = 0", "in one order or in both"),
        (r"\sum n_j = 0", "does not say what it runs over"),
        (r"\sum_\sigma n_1 = 0", "runs over"),
        (r"\prod_{j=L}^{1} n_j = 1", "runs backwards"),
        (r"\prod_j n_j\, t = 0", "inside or after"),
        (r"\sum_k \cos(2\pi k/L) c^\dagger_k c_k = 0", "may be a momentum"),
        (r"\sum_k c_k c_{-k} = 0", "may be a momentum"),
        (r"d_k = \sum_j e^{ikj} c_j", "may be a momentum"),
        (r"\sum_{i,j} n_i n_j = 0, \quad i \ne j", "no free index here"),
        (r"c_j^2 = 0, \quad j = 1, \dots, 2L", "lies off the chain"),
        (r"n_1 |10\ldots0\rangle = 0", "does not repeat a pattern"),
        (r"n_1 |0110\rangle = 0", "a chain of any length"),
        (r"H = n_j", "j is no index here"),
        (r"A = B + n_1, \quad B = A + n_1", "defined in terms of itself"),
        (r"H = X n_1" "\n" r"[H, n_1] = 0", "H is unread at paper.tex:1: X is neither"),
        (
            r"e_j = n_j, \quad j < L" "\n" r"\sum_j e_j = 0",
            "can lie outside what paper.tex:1 defines",
        ),
        (r"g = 2t", "relates declared couplings"),
        (r"q^3 = 1" "\n" r"q^3 n_1 = n_1", "paper.tex:1 ties that"),
        (r">At $t = 1$ we have" "\n" r"t n_1 = n_1", "the condition t = 1 nearby"),
        (r">If $i \ne j$," "\n" r"\{c_i, c_j^\dagger\} = 0", "the condition i ≠ j nearby"),
        (r"\begin{gather} n_1 = n_1 \\ -n_2 = -n_2 \end{gather}", "continue a formula or begin"),
        (r">\ifpdf \[ n_1 = 1 \] \fi", "only TeX can decide"),
        (r">\ifpdf \def\x{1} \else \def\x{0} \fi" "\n" r"c_1^2 = \x", "an uncertain macro"),
        (r">\[ n_1 = n_1", "never closed"),
        (r"\sum_{j=1}^{2L} n_j = 0", "more sites than the chain has"),
        (r"c_{-k}^2 = 0" "\n" r"c_k^2 = 0", "may be a momentum"),
        (r"c_1 \otimes c_2 = c_1 c_2", "only between spins or bosons"),
        (r"d_j = \prod_{k<j} (1 - 2n_k) c_j" "\n" r"\sum_j d_j d_{j+1} = 0", "used past an end"),
        (r"\sum_{i<j} 1 = \binom{L}{2}", "j labels no site"),
        ("L = 4", "it fixes the length"),
        ("j = 1\nn_j = n_1", "may be a free index, or what paper.tex:1 defines"),
        (r"\hat A = n_1" "\n" "A^2 = A", "with and without a hat"),
        (r"\begin{align} &n_1 = n_1 \\ &-n_2 = -n_2 \end{align}", "continue a formula or begin"),
        (r"F_j = \prod_{k=0}^{j-1} (1 - 2n_k)", "starts at site 0"),
        ("L(u) = u n_1\n2L(L - 1) n_1 = 0", "both a number and a function"),
        (r"n_1 = n_1 \quad t", "may be a factor or a condition"),
        (r"\Tr(1 - n_1) n_2 = 2^{L-2}", "under Tr or after it"),
        (r"i\sum_{\langle ij\rangle} c_i^\dagger c_j + h.c. = 0", "in one order or in both"),
        (r"\bigotimes_j c_j = \prod_j c_j", "with no fermion sign"),
        (r"\bigotimes_j n_j n_{j+1} = 0", "operators of that site"),
        (r"\begin{align} n_1 &= n_1 & n_2 &= n_2 \\ &= n_1^2 \end{align}", "in the row above"),
        (r"c_j = \frac{1}{\sqrt L} \sum_m e^{2\pi i mj/L} c_m", "m may be a momentum"),
        ("% chainproof: real E_k\n" r"H = \sum_{k=0}^{L-1} E_k n_k", "k may be a momentum"),
        ("% chainproof: imaginary i\n" r"\sum_i e^{i\pi i} n_i = 0", "one i may be the index"),
        (r"n_{\rm tot} = \text{even} \qquad c_{L+1} = -c_1", "no free index here"),
        (r"t n_1 = n_1, \quad t = 2 \text{ and } t = 1", "t is given two values"),
        (r"(-1)^L n_1 = n_1, \quad L = 3 \text{ and } L = 4", "its values twice"),
        (r"\sum_{r>0} n_{j+r} = \sum_k n_k", "does not say where it ends"),
        (r"\sum_{\langle jk\rangle} ((-1)^j n_j + (-1)^k n_k) = 0", "may be 1 or L + 1"),
        (r"9^{9^{9^9}} = n_1", "an exponent passes"),
        ("(" * 40 + "n_1" + ")" * 40 + "= n_1", "nest more than 30 deep"),
    ],
)
def test_unread(text, reason):
    last = equations(text, *RING)[-1]
    assert (last.kind, reason in last.reason) == ("unread", True), last.reason


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (r"\sum_j n_{j+1} = \sum_j n_j", "chain periodic"),
        (r"\{c_{j+1}, c_{j+1}^\dagger\} = 1", "chain periodic"),
        (r"[J n_1, n_2] = 0", "real J"),
        (r"[\sum_j h_j n_j, n_2] = 0", "real h_{j}"),
        (r"\sum_{j=1}^N n_j = \sum_j n_j", "length N"),
        (r"c_{j\uparrow}^2 = 0", r"flavours \uparrow, \downarrow"),
        (r"\sum_i i n_i = i\sum_j n_j", "imaginary i"),
        (r"c_1 I = c_1", "define I = 1"),
    ],
)
def test_the_advice_settles_it(text, advice):
    assert equations(text)[0].advice == f"% chainproof: {advice}"
    assert words(text, advice).split()[-1] in ("proved", "checked")


@pytest.mark.parametrize(
    ("site", "text", "reason"),
    [
        ("boson", r"[a_j, b_j^\dagger] = 0", "two kinds of boson"),
        ("spin 1/2", r"4 S^a_j S^a_j = 3", "may be summed or free"),
        ("spin 1/2", r"\sigma^2_j = 1", "neither built in"),
        ("spin 1/2", r"\sigma^x_j \otimes \sigma^x_j = 1", "sites that surely differ"),
        ("spin 1/2", r"\sigma^z_j |0\rangle = |0\rangle", "a chain of any length"),
        ("spin 1", r"S^z_j |00\ldots0\rangle = 0", "a level or a value of the spin"),
        ("spin 1", r"\vec S_j = 1", "a vector and something that is none"),
        ("spin 1", r"\vec S_1 \times \vec S_2 \times \vec S_3 = 0", "needs brackets"),
    ],
)
def test_unread_on_other_sites(site, text, reason):
    assert reason in equations(text, *RING, f"site {site}")[-1].reason


@pytest.mark.parametrize(
    ("text", "holds", "fails"),
    [
        (r"\{c_i, c^\dagger_{j+1}\} = \delta_{i,j+1}", "wrap", "plain"),
        (r"\{c_{L+1}, c^\dagger_1\} = \delta_{L+1,1}", "wrap", "plain"),
        (r"\{c_i, c_{j+1}^\dagger\} = 0, \quad |i-j| > 1", "wrap", "plain"),
        (r"h_0 n_1 = h_L n_1", "wrap", "plain"),
        (r"A = \sum_j h_{j+1} n_{j+1}" "\n" r"2A = 2\sum_j h_j n_j", "wrap", "plain"),
        (r"\sum_{m=1}^{2L} \delta_{m,1} n_1 = n_1", "plain", "wrap"),
        (r"\sum_{i<j} |i-j| n_i = \sum_{i<j} (j-i) n_i", "plain", "wrap"),
    ],
)
def test_a_verdict_that_depends_on_wrapping_needs_a_comment(text, holds, fails):
    ring = ("chain periodic", "real h_j")
    assert equations(text, *ring)[-1].advice == f"% chainproof: subscripts {holds}"
    assert words(text, *ring, f"subscripts {holds}").split()[-1] in ("proved", "checked")
    assert words(text, *ring, f"subscripts {fails}").split()[-1] == "refuted"


def test_a_verdict_that_holds_both_ways_needs_none():
    text = r"[\sum_j h_{j+1} n_j, n_1] = 0" "\n" r"[\sum_j h_{j+1} n_j, c_1] = 0"
    assert words(text, "chain periodic", "real h_j") == "proved refuted"


def test_a_claim_without_a_proof_is_not_refuted_for_short_rings_alone():
    text = r"\sum_{i,j} \delta_{|i-j|,1} n_i n_j = 2\sum_j n_j n_{j+1}"
    assert words(text, "chain periodic", "subscripts wrap") == "checked"


def test_a_part_of_the_length_is_not_offered_as_the_length():
    last = equations(r"N = \sum_{j=1}^L n_j" "\n" r"M = \sum_{j=1}^n n_{4j}")[-1]
    assert last.advice == "% chainproof: sizes L = ...n"


@pytest.mark.parametrize(
    ("names", "claim", "reason"),
    [
        (
            r"d_j = \prod_{k<j} (1 - 2n_k) c_j",
            r"d_j^\dagger d_{j+1} = c_j^\dagger c_{j+1}",
            "used past an end",
        ),
        (r"e_j = n_j, \quad j < L" "\n" "e_L = 2n_L", "e_j^2 = e_j", "a definition of its own"),
    ],
)
def test_a_site_where_a_claim_may_fail_is_not_left_out_unasked(names, claim, reason):
    assert reason in equations(f"{names}\n{claim}", *RING)[-1].reason
    assert words(f"{names}\n{claim}, \\quad j < L", *RING).split()[-1] == "proved"


def test_couplings_never_share_a_symbol():
    assert words("J_j n_1 = J'_j n_1", "real J", "real J_j, J'_j") == "refuted"


@pytest.mark.parametrize(
    ("site", "text", "expected"),
    [
        ("boson", r"[b_j, b_j^\dagger] = 1" "\n" "b_j = 2a_j", "refuted defined"),
        ("spin 1/2", r"[X_j, \sigma^x_j] = 0" "\n" r"X_j = \sigma^z_j", "refuted defined"),
        ("spin 1/2", "Y_j = i Z_j X_j\nY_j = i X_j Z_j", "refuted proved"),
    ],
)
def test_a_usual_letter_is_taken_over_wherever_its_definition_stands(site, text, expected):
    assert words(text, f"site {site}") == expected


def test_definitions_that_double_at_each_step():
    steps = [f"A_{{{k + 1}}} = A_{{{k}}} c_1 + c_2 A_{{{k}}}" for k in range(20)]
    last = equations("\n".join(["A_0 = n_1", *steps]))[-1]
    assert "more than 20,000 symbols" in last.reason


def test_an_unknown_capital_is_not_offered_as_a_number():
    assert equations(r"[P, n_1] = 0")[0].advice == "% chainproof: define P = ..."
    majorana = r"\gamma_{2j} = c_j + c_j^\dagger" "\n" r"\gamma_m^2 = 1"
    assert equations(majorana)[-1].advice == r"% chainproof: define \gamma_{j} = ..."
    assert equations(r"f^\dagger n_1 = 0")[0].advice == "% chainproof: define f = ..."


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("chian periodic", "no convention called 'chian'; did you mean chain"),
        ("chain closed", "no boundary called 'closed'"),
        ("subscripts round", "subscripts takes wrap or plain"),
        ("site qubit", "a site is fermion, spin 1/2"),
        ("sizes big", "sizes are all, L even"),
        ("real J K", "names with commas between them"),
        ("real L", "L is the length"),
        ("length 12", "length takes one letter"),
        ("flavours a, a", "distinct flavours"),
        ("define n_j = 1", "define takes a new name"),
    ],
)
def test_a_bad_comment_is_an_error(comment, message):
    with pytest.raises(InputError, match=f"paper.tex:2: .*{message}"):
        equations(f"n_1 = n_1\n% chainproof: {comment}")
