"""Blocks of cells to and from the clipboard, in the form that Excel uses."""

import csv
from collections.abc import Iterable, Sequence
from html import escape
from io import StringIO

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

_AS_TEXT = " style='mso-number-format:\"\\@\"'"


def copy_block(rows: Sequence[Iterable[tuple[str, bool]]]) -> None:
    """Each cell is its text, and whether Excel must keep it as text: 000310, or =Check relay."""
    cells = [list(row) for row in rows]
    text = StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        [c for c, _ in row] for row in cells
    )
    table = "".join(
        "<tr>"
        + "".join(f"<td{_AS_TEXT * is_text}>{escape(c)}</td>" for c, is_text in row)
        + "</tr>"
        for row in cells
    )
    clipboard = QApplication.clipboard()
    data = QMimeData()
    data.setText(text.getvalue())
    data.setHtml(f"<meta charset='utf-8'><table>{table}</table>")
    clipboard.setMimeData(data)


def pasted_block() -> list[list[str]]:
    text = QApplication.clipboard().text()
    try:
        return [
            row or [""]
            for row in csv.reader(StringIO(text, newline=None), "excel-tab", strict=True)
        ]
    except csv.Error:  # Excel leaves a cell's opening quote unescaped: "2" valve.
        return [line.split("\t") for line in text.splitlines()]
