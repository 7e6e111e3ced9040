"""Students' Markdown is shown as they saw it."""

import pytest

from mhlab.grading._publishing.pages import prose


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("$p(x|y)$", r"\(p(x\vert y)\)"),
        ("$|x|$", r"\(\vert x\vert\)"),
        (r"$\|x\|$", r"\(\Vert x\Vert\)"),
    ],
)
def test_a_bar_in_a_formula_does_not_end_a_cell_of_a_table(typed, shown):
    html = prose(f"| a | b |\n|---|---|\n| {typed} | last |")
    assert shown in html
    assert "<td>last</td>" in html


def test_prices_in_a_table_stay_in_their_cells():
    assert "<td>$5</td>\n<td>$6</td>" in prose("| a | b |\n|---|---|\n| $5 | $6 |")
