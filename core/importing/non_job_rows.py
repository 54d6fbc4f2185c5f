"""The rows of a list that are no jobs: repeated headers, totals, titles and blank forms."""

import re

from wrenchtime.core.excel.headers import is_totals_row, squashed
from wrenchtime.core.importing.header_words import roles_named
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.cells import Unreadable, as_text

_NUMBERED = re.compile(r"(?!=).*\d")
_TEXTS = frozenset(("description", "operation_text", "second_text"))
_NAMING = _TEXTS | {"name", "second_id", "operation"}
_DETAILS = frozenset(
    ("duration_hours", "work", "crew", "needs", "asset", "location", "priority", "type", "created")
) | {"listed_start", "listed_end", "release", "due", "actual_end"}


def furniture_in(table: ListTable) -> dict[int, str]:
    """Each such row, with what it is."""
    headers = {squashed(header) for header in table.headers}
    roles = [role for role in table.columns if role in _NAMING | _DETAILS]
    found = {}
    # Most rows have a numbered id and two more things, and need no closer look.
    ids = table.texts("name")
    others = [table.texts(role) for role in roles if role != "name"]
    for row in table.rows:
        name = ids.get(row, "")
        if _NUMBERED.match(name) and sum(bool(t[row]) for t in others) > 1:
            continue
        has = {
            r for r in roles if table.text(row, r) and type(table.cell(row, r)) is not Unreadable
        }
        if what := _what_it_is(table, row, has, headers):
            found[row] = what
    return found


def _what_it_is(table: ListTable, row: int, has: set[str], headers: set[str]) -> str:
    cells = table.rows[row]
    texts = [text for cell in cells if (text := as_text(cell))]
    like_header = sum(squashed(text) in headers for text in texts[:4] if not text[0].isdigit())
    details = len(_DETAILS & table.columns.keys())
    is_id_header = "name" in has and table.text(row, "name") == table.header("name")
    if is_id_header or (like_header > 1 and roles_named(cells) * 2 > roles_named(table.headers)):
        return "repeats the header"
    if _adds_up(table, row, texts[0]):
        return "is a row of totals"
    if has.isdisjoint(_NAMING):
        is_formulas = any(isinstance(cell, Unreadable) and cell[0] == "=" for cell in cells)
        return (
            "holds only formulas with no value" if is_formulas else "has no id and no description"
        )
    if len(table.headers) > 2 and len(texts) == 1:
        return "is a title or a note"
    if has == {"name"} and "description" in table.columns and details > 2:
        return "holds an id and no work"
    if has <= _TEXTS and details > 2 and not table.text(row, "status"):
        return "is a heading"
    return ""


def _adds_up(table: ListTable, row: int, first_text: str) -> bool:
    if re.fullmatch(r"\*+", first_text):  # How SAP marks its sums.
        return not table.text(row, "description")
    return not re.search(r"\d", table.text(row, "name")) and is_totals_row(table.rows[row])
