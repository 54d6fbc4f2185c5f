"""Blocks of cells to and from the clipboard: as text and HTML for others, and exactly for us."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from html import escape
from typing import Any, NamedTuple

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from wrenchtime.core.plan.cells import Cell, Notation, written
from wrenchtime.gui.editors.tabbed_text import rows_in, tabbed

_OUR_TYPE = "application/x-wrenchtime-cells+json"
_AS_TEXT = " style='mso-number-format:\"\\@\";white-space:pre-wrap'"
_LINE_BREAK = "<br style='mso-data-placement:same-cell'>"


class Copied(NamedTuple):
    text: str
    value: Cell = None
    """What the cell held, if it came from one of the plan's tables."""
    is_text: bool = False
    """Whether Excel must keep it as text: 000310, or =Check relay."""


def copy_block(rows: Sequence[Sequence[Copied]], notation: Notation) -> None:
    table = "".join(f"<tr>{''.join(_html(c, notation) for c in row)}</tr>" for row in rows)
    exact = [[(cell.text, _to_json(cell.value)) for cell in row] for row in rows]
    data = QMimeData()
    data.setText(tabbed([[cell.text for cell in row] for row in rows]))
    data.setHtml(f"<meta charset='utf-8'><table>{table}</table>")
    data.setData(_OUR_TYPE, json.dumps(exact).encode())
    QApplication.clipboard().setMimeData(data)


def pasted_block() -> list[list[Copied]]:
    data = QApplication.clipboard().mimeData()
    if data is None:
        return []
    if data.hasFormat(_OUR_TYPE):
        with suppress(ValueError, TypeError, KeyError):  # Another release's: its text will do.
            rows = json.loads(bytes(data.data(_OUR_TYPE).data()))
            return [[Copied(text, _from_json(value)) for text, value in row] for row in rows]
    return [[Copied(text) for text in row] for row in rows_in(data.text(), data.html())]


def _html(cell: Copied, notation: Notation) -> str:
    # Excel would take 0:10 for a share of a day, and add it up wrongly with the 1.5 beside it.
    text = written(cell.value, notation) if isinstance(cell.value, float) else cell.text
    lines = _LINE_BREAK.join(escape(text).split("\n"))
    return f"<td{_AS_TEXT * cell.is_text}>{lines}</td>"


def _to_json(value: Cell) -> Any:
    if isinstance(value, timedelta):
        return ["timedelta", value.total_seconds()]
    return [type(value).__name__, value.isoformat()] if isinstance(value, date | time) else value


def _from_json(value: Any) -> Cell:
    if isinstance(value, list):
        kind, held = value
        kinds: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}
        value = timedelta(seconds=held) if kind == "timedelta" else kinds[kind].fromisoformat(held)
    cell: Cell = value
    return cell
