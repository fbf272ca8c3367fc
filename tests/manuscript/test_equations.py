"""Definitions and claims, their places, and the lengths at which they are decided."""

import pytest
from manuscripts import equations, words

from algebra import Sizes

RING = "chain periodic"


def sizes(text, *conventions):
    return [verdict.sizes for verdict in equations(text, RING, *conventions)[-1].verdicts]


def test_the_first_equation_for_a_name_defines_it():
    text = "A^2 = 1 \n A = c_1 + c_1^\\dagger \n A = c_1^\\dagger + c_1 \n A := c_1"
    assert words(text) == "proved defined proved refuted"


def test_a_chain_both_defines_and_claims():
    assert words(r"A = n_1 = c_1^\dagger c_1 = n_1^2") == "defined proved"
    assert words(r"A = n_1 = B_2") == "defined unread"


@pytest.mark.parametrize(
    "gap", [",", ";", r"\qquad", r",\quad\text{and}\quad", r"\ \ \ ", "~~~~", r"\hspace{1cm}"]
)
def test_statements_side_by_side(gap):
    assert words(rf"c_1^2 = 0 {gap} n_1 = 0") == "proved refuted"


def test_labels_and_lines():
    text = "\n>".join(
        [
            r"\begin{subequations}\label{all}\begin{align}",
            r"c_1^2 &= 0, & c_2^2 &= 0 \label{a} \\",
            r"\label{b} n_1 &= n_1^2 \\",
            r"&= n_1^3 \label{c} \\",
            r"-n_1 &= -n_1",
            r"\end{align}\end{subequations}",
        ]
    )
    found = [(one.statement.place.line, *one.statement.labels) for one in equations(text)]
    assert found == [(2, "a", "all"), (2, "a", "all"), (3, "b", "c", "all"), (5, "all")]


def test_conventions_hold_from_there_on():
    wraps = "c_{L+1} = c_1\n"
    text = f"{wraps}% chainproof: chain periodic\n{wraps}% chainproof: chain antiperiodic\n{wraps}"
    assert words(text) == "unread proved refuted"


def test_a_name_keeps_its_boundary_and_a_pattern_does_not():
    text = r"""A = c_{L+1}, \quad d_j = c_{j+1}
    % chainproof: chain antiperiodic
    A = c_1, \quad d_L = -c_1"""
    assert words(text, RING) == "defined defined proved proved"


def test_a_twist():
    assert words(r"c_{j+L} = e^{i\phi} c_j", r"chain twisted \phi") == "proved"


def test_skip_and_erratum_are_for_one_display():
    text = r"""% chainproof: skip
    A = 1
    A = 2
    % chainproof: erratum
    A = 2, \quad A = 3
    A = 3"""
    found = equations(text)
    assert [one.kind for one in found] == ["skipped", "defined", "claim", "claim", "claim"]
    assert [one.erratum for one in found] == [False, False, False, True, False]


@pytest.mark.parametrize(
    "hidden", [r"\iffalse % chainproof: skip" "\n>" r"\fi", r"\drop{% chainproof: skip" "\n>}"]
)
def test_a_comment_in_dropped_text_is_dropped(hidden):
    assert words(f"\\def\\drop#1{{}}\n>{hidden}\nn_1 = 1") == "refuted"


def test_redefine():
    text = "A = 1\n2A = 2\n% chainproof: redefine\nA = 2\n2A = 4"
    assert words(text) == "defined proved defined proved"


def test_sizes_without_a_meaning_are_left_out():
    assert sizes(r"\prod_{j=1}^{L/2} (1 - 2n_j)^2 = 1") == [Sizes(2, 2)]
    assert sizes(r"\frac{L-1}{L-1} n_1 + \frac{1}{L-2} c_1^2 = n_1") == [Sizes(3)]
    assert sizes(r"c_3^2 = 0", "chain open") == [Sizes(3)]


def test_a_claim_is_proved_from_where_it_holds():
    text = r"\{c_1, c_7^\dagger\} = 0"
    assert sizes(text) == [Sizes(7)]
    assert words(text, RING, "sizes L >= 3") == "refuted"
    assert words(r"(-1)^L n_1 = n_1", RING) == "refuted"


@pytest.mark.parametrize(
    ("comment", "family"),
    [("L even", Sizes(2, 2)), ("L odd, L > 3", Sizes(5, 2)), ("L = 4n - 2", Sizes(2, 4))],
)
def test_sizes(comment, family):
    assert sizes("c_1^2 = 0", f"sizes {comment}") == [family]
    assert sizes("c_1^2 = 0", f"sizes {comment}", "sizes all") == [Sizes()]


def test_the_n_of_the_sizes():
    assert words(r"4n\, n_1 = L n_1", "sizes L = 4n") == "proved"


def test_a_free_index_keeps_to_an_open_chain():
    (verdict,) = equations(r"\{c_j, c_{j+1}^\dagger\} = 0", "chain open")[0].verdicts
    assert (verdict.status, str(verdict.where)) == ("proved", "j + 1 <= L")
    assert words(r"\sum_j c_j c_{j+1} = 0", "chain open") == "unread"


def test_a_condition_of_a_later_row_cannot_make_a_proof():
    text = r"\begin{align} \{c_i, c_j^\dagger\} &= 0 \\ [n_i, c_j] &= 0, \quad i \ne j \end{align}"
    assert words(text) == "unread proved"
