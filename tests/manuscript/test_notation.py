"""Each true equation is proved, and is refuted once its marked sign is flipped."""

import pytest
from manuscripts import claims

RING = ("chain periodic", r"real t, U, \mu, \theta, J_x, J_y, J_z", "complex q")
N = r"N = \sum_j n_j" + "\n"
K = r"K = \sum_j (c^\dagger_j c_{j+1} + c^\dagger_{j+1} c_j)" + "\n"
FLIP = "¬"  # It stands for + in the true equation, and for - in the false one.

FERMIONS = [
    # Daggers, hats, fonts and brackets.
    r"c_j^\dagger c_j = ¬n_j",
    r"c^{\dag}_{j} c^{\vphantom\dagger}_{j} = ¬n_{j}",
    r"{c_j}^\dagger c_j = ¬{c^\dagger}_j c^{}_j = ¬(c_j)^\dagger c^{\phantom{\dagger}}_j",
    r"c^+_j c_j = ¬c^*_j c_j",
    r"\hat c_j^\dagger \hat{c}_j = ¬\hat{n}_j",
    r"c_j† c_j − n_j = 1 − (¬1)",
    r"\left\{ c_j , c_j^\dagger \right\} = ¬\mathbb{1}",
    r"\bigl[c_j, c_j^\dagger\bigr]_+ = ¬\mathbf 1",
    r"\lbrace c_j, c_j^\dagger \rbrace = ¬\mathbb I",
    r"\comm{c_j}{n_j} = ¬c_j",
    r"\acomm*{c_j}{c_j^\dagger} = ¬\openone",
    r"\Big[ (1 - n_j) + n_j \Big] \left\{ c_j + c_j \right\} = ¬2 c_j",
    r"(c_j^\dagger c_{j+1})^\dagger = ¬c_{j+1}^\dagger c_j",
    # Numbers and functions.
    r"\frac12 n_j + \tfrac{1}{2} n_j = ¬{2 \over 2} n_j",
    r"\frac{n_j}{2} = ¬n_j/2 = ¬0.5\,n_j = ¬1/2\, n_j",
    r"\sqrt{2} \cdot \sqrt2 \times c_j = ¬2c_j",
    r"\cos^2\theta\, n_j + \sin(\theta)^2 n_j = ¬n_j",
    r"\sin 2\theta\, n_j = ¬2\sin\theta\cos\theta\, n_j",
    r"(q c_j)^\dagger = ¬q^* c_j^\dagger = ¬\bar q c_j^\dagger",
    r"|q|^2 n_j = ¬q q^{*} n_j",
    N + r"e^{i\theta N} c_j^\dagger e^{-i\theta N} = ¬\mathrm{e}^{\mathrm{i}\theta} c_j^\dagger",
    N + r"\exp(i\pi N) = ¬(-1)^N = ¬\prod_j (1 - 2n_j)",
    r"\operatorname{Tr} n_1 = ¬2^{L-1}",
    # The letter i.
    r"[c_i, i n_j] = ¬i\delta_{ij} c_i",
    r"J = i\sum_i (c^\dagger_i c_{i+1} - c^\dagger_{i+1} c_i)" "\n" r"J^\dagger = ¬J",
    r"\sum_i (-1)^i n_i = ¬\sum_j (-1)^j n_j",
    "% chainproof: imaginary i\n" r"\sum_i i n_i = ¬\mathrm{i} \sum_j n_j",
    "% chainproof: imaginary \\mathrm{i}\n" r"\sum_i i n_i = ¬\sum_j j n_j",
    r"\sum_i e^{i\theta} e^{-i\pi n_i} c_i = ¬e^{i\theta} \sum_j c_j",
    r"\sum_i (L - i) n_i = ¬\sum_j (L - j) n_j",
    "% chainproof: imaginary i\n" r"\sum_{i<j} i (j - i) n_i = ¬i\sum_{k<j} (j - k) n_k",
    # Sums and products.
    r"\otimes_{k=1}^{j-1} (1-2n_k) = ¬\bigotimes_{k<j} (-1)^{n_k} = ¬\prod_{k<j} (1-2n_k)",
    K + r"tK = ¬t\sum_{\langle ij\rangle} c^\dagger_i c_j + \text{h.c.}",
    "% chainproof: bonds twice\n" + K + r"K = ¬\sum_{\langle ij\rangle} c^\dagger_i c_j",
    "% chainproof: bonds once\n" r"\sum_{<ij>} c_i c_j = ¬\sum_j c_j c_{j+1}",
    r"\omega = e^{2\pi i/3}" "\n" r"\bar\omega \omega n_1 = ¬n_1",
    N + r"\sum_{j=1}^{L} n_j = ¬\sum\limits_{k=0}^{L-1} n_{k+1} = ¬\sum_{1\le j\le L} n_j = ¬N",
    N + r"\sum_{j=1,\dots,L} n_j = ¬\sum_{j\in\mathbb{Z}_L} n_j = ¬N",
    N + r"N^2 = N ¬2\sum_{i<j} n_i n_j",
    N + r"N^2 = N ¬\sum_{i\neq j} n_i n_j",
    N + r"N^2 = ¬\sum_{i,j} n_i n_j = ¬\sum_{ij} n_i n_j = ¬\sum_{i,j=1}^L n_i n_j",
    N + r"N^2 = N ¬2\sum_{1\leq i<j\leq L} n_i n_j = N ¬2\sum_i\sum_{j>i} n_i n_j",
    N + r"N^2 = N ¬\sum_{\substack{i,j\\ i\ne j}} n_i n_j",
    N + r"N = \sum_{k<j} n_k ¬ n_j + \sum_{k > j} n_k",
    N + r"N = \sum_{j\text{ even}} n_j ¬\sum_{j\ \mathrm{odd}} n_j",
    N + r"\sum_j n_j + n_{j+1} + 1 = 2N ¬1",
    N + r"\frac12 \sum_j n_j + n_{j+1} = ¬N",
    N + r"\sum_j n_j + \sum_j n_{j+1} - N = ¬N",
    N + r"\sum_i n_i + \sum_j n_i n_j + n_j = N^2 + N ¬ LN",
    r"\sum_{\langle i,j\rangle} n_i n_j = ¬\sum_j n_j n_{j+1}",
    r"\prod_{k<j} (1-2n_k) c_j = ¬c_j \prod_{k=1}^{j-1} (1-2n_k)",
    N + r"N = \sum_{k(\ne j)} n_k ¬ n_j = \sum_{k=1 \atop k\ne j}^L n_k ¬ n_j",
    N + r"N = \sum_{j=1,3,\dots,L} n_j ¬\sum_{j=2,4,\dots,L} n_j",
    r"\flatfrac{n_1 + 2n_2}{2} = n_1 ¬ n_2",
    r"\forall i \ne j:\ \{c_i, c_j^\dagger\} + 1 = ¬1",
    r"c_j c_j^\dagger |\emptyset\rangle = ¬|0\rangle",
    # h.c.
    K + r"K = ¬\sum_j (c^\dagger_j c_{j+1} + \text{h.c.})",
    K + r"tK = ¬t\sum_j c^\dagger_j c_{j+1} + \mathrm{H.c.}",
    K + r"K = ¬\sum_j \left[c^\dagger_j c_{j+1} + h.c.\right]",
    r"q c_1 + c_2 + {\rm h.\,c.} = q c_1 + c_2 + c_2^\dagger ¬ q^* c_1^\dagger",
    r"c_1 - \mathrm{h.c.} = -c_1^\dagger ¬ c_1",
    # Deltas, conditions and free indices.
    r"\{c_i, c_j^\dagger\} + 1 = ¬1, \quad i \neq j",
    r"\{c_i, c_j^\dagger\} + 1 = ¬1 \qquad (1 \le i < j \le L)",
    r"\{c_i, c_j^\dagger\} + 1 = ¬1 \quad \text{for all $i \ne j$}.",
    r"\{c_i, c_j^\dagger\} + 1 = ¬1 \;\; \mbox{if } |i-j| > 1",
    r"(-1)^L n_1 = ¬n_1, \quad L = \text{even}",
    r"\sum_{j \in \text{even}} (-)^j n_j = ¬\sum_{j \text{ even}} n_j",
    r"[n_j, c_j^{(\dagger)}] c_j^{(\dagger)} + 1 = ¬1",
    r"(-1)^j n_j = ¬n_j, \quad j \text{ even}",
    r"(-1)^L n_1 = ¬n_1 \quad \text{for even } L",
    r"\sum_{k=1}^{j} n_k = ¬\sum_{k=0}^{j-1} n_{k+1}, \qquad j = 1, \ldots, L",
    r"t n_1 = ¬2n_1, \quad t = 2",
    r"\{c_i, c_j^\dagger\} + 1 = ¬1" "\n" r">for $i \neq j$.",
    # States.
    r"c_j c_j^\dagger |0\rangle = ¬\ket{0}",
    r"\langle 0| c_j c_j^\dagger |0\rangle = ¬\braket{0|0} = ¬\mel{0}{1}{0}",
    N + r"N \left|1010\ldots\right> = ¬\frac{L}{2} |10\cdots10\rangle",
    N + r"|F\rangle = |1\rangle^{\otimes L}" "\n" r"N|F\rangle = ¬L|F\rangle",
    # Definitions.
    r"A = ¬1" "\n" r"A = 1",
    r"B^2 = ¬1" "\n" r"B := c_1 + c_1^\dagger",
    r"1 - n_j \equiv p_j" "\n" r"p_k = ¬c_k c_k^\dagger",
    r"d_j^\dagger \coloneqq c_j" "\n" r"d_k = ¬c_k^\dagger",
    r"h_{j,j+1} = n_j n_{j+1}" "\n" r"\sum_k h_{k-1,k} = ¬\sum_j n_j n_{j+1}",
    r"P_{ij} = c_i^\dagger c_j" "\n" r"P_{12} = ¬P_{2,1}^\dagger",
    r"M_j = \sum_{k=1}^j n_k" "\n" r"\sum_k M_k = ¬\sum_j (L + 1 - j) n_j",
    r"\gamma_{2j-1} = c_j + c_j^\dagger, \quad \gamma_{2j} = i(c_j^\dagger - c_j)"
    "\n"
    r"i\gamma_{2k-1}\gamma_{2k} = -1 ¬ 2n_k",
    r"Q_1 = c_1, \quad Q_2 = c_2^\dagger" "\n" r"\sum_{a=1}^2 Q_a = c_1 ¬ c_2^\dagger",
    r"Q_{\rm ap} = c_1" "\n" r"H_{ap} = \{Q_{ap}, Q_{ap}^\dagger\}" "\n" r"H_\mathrm{ap} = ¬1",
    r"Q^\pm = c_1 \pm c_1^\dagger" "\n" r"(Q^\pm)^2 = ¬(\pm 1)",
    r"Q^{(2)} = c_1, \quad \tilde Q' = c_2" "\n" r"Q^{(2)} \tilde{Q}^\prime = ¬c_1 c_2",
    r"A(u) = u + n_1" "\n" r"A(t) A(-t) = n_1 - (¬t^2)",
    r"\omega = e^{2\pi i/3}" "\n" r"\omega^3 n_1 = ¬n_1",
    "% chainproof: translation T\n" r"T c_j T^\dagger = ¬c_{j+1}",
    "% chainproof: define P = (-1)^{\\sum_j n_j}\n" r"P c_j = -(¬c_j P)",
    "% chainproof: length N\n" r"\sum_{j=1}^N 1 = ¬N",
    # Layout.
    r"\begin{align} n_1 &= ¬n_1^2 & -n_2 &= -(¬n_2^2) \end{align}",
    r"\begin{align} 1 &= n_1 \\ &¬ c_1 c_1^\dagger = 1 \end{align}",
    r"\begin{align} n_1 &= c_1^\dagger c_1 \nonumber \\ &= 1 - (¬c_1 c_1^\dagger). \end{align}",
    r"\begin{align} 2 &= n_1 + c_1 c_1^\dagger \\[2pt] &\quad ¬ 1 \end{align}",
    r"\begin{eqnarray} 2 &=& n_1 + \\ && + c_1 c_1^\dagger ¬ 1 \end{eqnarray}",
    r"\begin{multline} 2 = \Bigl( n_1 \\ + c_1 c_1^\dagger \Bigr) \\ \times (¬2) \end{multline}",
    r"\begin{align} 1 &= \left( n_1 \right. \\ &\left. ¬ c_1 c_1^\dagger \right) \end{align}",
    r"\begin{split} 1 &= n_1 \\ &¬ c_1 c_1^\dagger \end{split}".join((r">$$", "$$")),
]


@pytest.mark.parametrize("text", FERMIONS)
def test_fermions(text):
    assert claims(text.replace(FLIP, "+"), *RING) == {"proved"}
    assert claims(text.replace(FLIP, "-"), *RING) == {"refuted"}


@pytest.mark.parametrize(
    "text",
    [
        r"\{c_{i\sigma}, c^\dagger_{j\sigma'}\} = ¬\delta_{ij}\delta_{\sigma\sigma'}",
        r"n_{j,\uparrow} + n_{j\downarrow} = ¬\sum_\sigma c^\dagger_{j\sigma} c_{j\sigma} = ¬n_j",
        r"\sum_{j,s} n_{j+1 s} = ¬\sum_j \sum_{\sigma=\uparrow,\downarrow} n_{\sigma,j}",
        r"\sum_\sigma n_{j\sigma} n_{j\bar\sigma} = ¬2 n_{j\uparrow} n_{j\downarrow}",
        r"N_\sigma = \sum_j n_{j\sigma}"
        "\n"
        r"[N_\uparrow, c^\dagger_{j\uparrow}] = ¬c^\dagger_{j\uparrow}",
        r"d_{j\sigma} = c_{j\sigma}(1 - n_{j,-\sigma})"
        "\n"
        r"d_{j\uparrow} n_{j\uparrow} = ¬d_{j\uparrow}",
        r"n_j = n_{j\uparrow} - n_{j\downarrow}"
        "\n"
        r"n_j + 2n_{j\downarrow} = n_{j\uparrow} ¬ n_{j\downarrow}",
    ],
)
def test_flavours(text):
    conventions = *RING, r"flavours \uparrow, \downarrow"
    assert claims(text.replace(FLIP, "+"), *conventions) == {"proved"}
    assert claims(text.replace(FLIP, "-"), *conventions) == {"refuted"}


HALF = "site spin 1/2"
HEISENBERG = r"H = \sum_j \vec S_j \cdot \vec S_{j+1}" + "\n"


@pytest.mark.parametrize(
    ("site", "text"),
    [
        (HALF, r"\sigma^x_j \sigma_j^y = ¬i\sigma^{z}_{j} = ¬2i \hat S^z_j = ¬i Z_j"),
        (HALF, r"\sigma_x^j \sigma_y^{(j)} = ¬i \sigma_{z,j}"),
        (HALF, r"2\sigma^\pm_j = \sigma^x_j ¬ (\pm i\sigma^y_j)"),
        (HALF, r"[\sigma^a_i, \sigma^b_j] = ¬2i\delta_{ij}\epsilon_{abc}\sigma^c_i"),
        (HALF, r"\{\sigma^\alpha_j, \sigma^\beta_j\} = ¬2\delta^{\alpha\beta}\mathbb{1}_j"),
        (HALF, r"\sum_{a=1}^3 \sigma^a_j \sigma^a_j = ¬3 = \sum_{a=x,y,z} (\sigma^a_j)^2"),
        (HALF, r"\boldsymbol\sigma_j \cdot \bm{\sigma}_k = ¬4\, \mathbf{S}_j {\bf S}_k"),
        (HALF, r"\sigma^x_j \otimes \sigma^z_{j+1} = ¬X_j Z_{j+1}"),
        (
            HALF,
            r"\sigma^z_j |\uparrow\uparrow\cdots\uparrow\rangle = ¬|\uparrow\rangle^{\otimes L}",
        ),
        (HALF, r"Z_j = \sigma^x_j" "\n" r"Z_j \sigma^x_j = ¬1"),
        (
            HALF,
            r"c_j = \prod_{k<j} \sigma^z_k \sigma^-_j" "\n" r"\{c_i, c_j^\dagger\} = ¬\delta_{ij}",
        ),
        (
            HALF,
            r"H = \sum_j \sum_a J_a S^a_j S^a_{j+1}"
            "\n"
            r"H = \sum_j (J_x S^x_j S^x_{j+1} + J_y S^y_j S^y_{j+1} ¬ J_z S^z_j S^z_{j+1})",
        ),
        ("site spin 1", r"\vec S_j^{\,2} = ¬2, \quad \vec{S}_j \times \vec{S}_j = ¬i\vec{S}_j"),
        ("site spin 1", HEISENBERG + r"\vec J = \sum_j \vec S_j" "\n" r"H J^z = ¬J^z H"),
        ("site spin 1", HEISENBERG + r"S^a = \sum_j S^a_j" "\n" r"\vec S H = ¬H \vec S"),
        ("site spin 1", r"S^\pm = \sum_j S_j^\pm" "\n" r"[S^+, S^-] = ¬2\sum_j \mathbf{S}^z_j"),
        (
            "site spin 1",
            r"\vec S_1 \cdot \vec S_2 \times \vec S_3 = ¬(\vec S_1 \times \vec S_2) \cdot \vec S_3",
        ),
        (HALF, r"S^a_{\rm tot} = \sum_j S^a_j" "\n" r"[S^x_{\rm tot}, S^y_1] = ¬iS^z_1"),
        (HALF, r"\vec S_{tot} = \sum_j \vec S_j" "\n" r"[S^x_{tot}, S^y_1] = ¬iS^z_1"),
        ("natural m", N + r"A = \sum_j c_j c_{j+1}" "\n" r"[A^m, N] = ¬2m A^m"),
        ("site spin s", r"\hat{\vec S}_j \cdot \vec{\hat S}_j = ¬s(s+1)"),
        (HALF, r"\sigma^1_j \sigma_j^2 = ¬i\sigma^3_j = ¬i\sigma^z_j"),
        ("site clock 3", r"Z_j X_j = ¬e^{2\pi i/3} X_j Z_j"),
        ("site boson", r"[a_i, a_j^\dagger] = ¬\delta_{ij}, \quad \hat{\mathrm b}_j^+ b_j = ¬n_j"),
        ("real h_j", r"[c_k, \sum_j h_{j+1} n_j] = ¬h_{k+1} c_k"),
        ("length 2N", r"\sum_{j=1}^{2N} n_j = \sum_{j=1}^N (n_{2j} ¬ n_{2j-1})"),
        (
            "site fermion",
            r"\begin{cases} n_1 &= ¬n_1^2 \\ n_2 &= ¬n_2^2 \end{cases}".join((">$$", "$$")),
        ),
        (
            "site fermion",
            r"\left\{\begin{array}{l} n_1 = ¬n_1^2, \\ n_2 = ¬n_2^2 \end{array}\right.",
        ),
    ],
)
def test_other_conventions(site, text):
    assert claims(text.replace(FLIP, "+"), *RING, site) == {"proved"}
    assert claims(text.replace(FLIP, "-"), *RING, site) == {"refuted"}
