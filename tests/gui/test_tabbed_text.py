import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wrenchtime.gui.editors.tabbed_text import rows_in, tabbed


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("", []),
        ("\r\n", [[""]]),
        ("a\t\r\n\tb", [["a", ""], ["", "b"]]),
        ("a\x0bb\u2028c\t", [["a\x0bb\u2028c", ""]]),
        ('"2" valve\t1\n"Seal"\t2\n', [['"2" valve', "1"], ['"Seal"', "2"]]),
        ('A\t"Big\t1\nB\tPipe 3"\t2\n', [["A", '"Big', "1"], ["B", 'Pipe 3"', "2"]]),
        ('"Big\r\nPipe 3"\r\n', [['"Big'], ['Pipe 3"']]),
        ('"Two\nlines"\r\nb\r\n', [["Two\nlines"], ["b"]]),
        ('A\t"Big\nB\t"Two\n""lines"""\n', [["A", '"Big'], ["B", 'Two\n"lines"']]),
        ('A\t"x\ty\nz"\tB\n', [["A", "x\ty\nz", "B"]]),
        ('"2"" valve"\t1\n', [['2" valve', "1"]]),
    ],
)
def test_text_alone(text, rows):
    assert rows_in(text) == rows


@pytest.mark.parametrize(
    ("text", "cells", "rows"),
    [
        ('"a\nb"\n', "<td>&quot;a<tr><td>b&quot;", [['"a'], ['b"']]),
        ('"a  a\nb"\n', "<td>a a<br>\n  b", [["a  a\nb"]]),
        ('"a\t\nb"\tc\n', '<td colspan=2>"a<tr><td>b"<td>c', [['"a', ""], ['b"', "c"]]),
        ('"a\tb\n\tc"\n', '<td rowspan=2>"a<td>b<tr><td>c"', [['"a', "b"], ["", 'c"']]),
        ('"a\nb"\n"c\nd"\n', '<td>"a<tr><td>b"<tr><td>c<br>\n d', [['"a'], ['b"'], ["c\nd"]]),
        ('"a\nb"\n', "<td>something else", [["a\nb"]]),
    ],
)
def test_html_settles_what_text_leaves_open(text, cells, rows):
    assert rows_in(text, f"<style>td {{}}</style><table><tr>{cells}</table>") == rows


@settings(derandomize=True, deadline=None)
@given(st.lists(st.lists(st.text('a"\n ', max_size=4), min_size=2, max_size=2), max_size=3))
def test_our_own_text_reads_back(rows):
    assert rows_in(tabbed(rows)) == rows
