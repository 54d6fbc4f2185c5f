"""Makes a new sheet pleasant in Excel: frozen header, widths, formats, drop-downs and help."""

from collections.abc import Collection, Sequence

from wrenchtime.core.excel import styles as formats
from wrenchtime.core.excel.addresses import LAST_ROW, letters
from wrenchtime.core.excel.package import Element, child
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.plan.columns import Column, Sheet
from wrenchtime.core.plan.plan import SETTINGS
from wrenchtime.core.plan.value_kinds import Clock, Day, Kind, Moment, Number, Reference

_LONGEST_PROMPT = 255
_LISTED_ROWS = 5000


def _number_format(kind: Kind) -> str:
    shown = (
        (Day, formats.DAY),
        (Moment, formats.MOMENT),
        (Clock, formats.CLOCK),
        (Number, "General"),
    )
    # All else is text, so that Excel keeps the zeros of 000310 and makes no date of 1-2.
    return next((code for each, code in shown if isinstance(kind, each)), formats.TEXT)


def dress(
    root: Element,
    sheet: Sheet,
    own_headers: Sequence[str],
    styles: Styles,
    new_sheets: Collection[str],
) -> None:
    """Prepare an empty worksheet. Drop-downs list other sheets only where those are new too."""
    data = root[0]
    child(root, "dimension", ref="A1")
    view = child(child(root, "sheetViews"), "sheetView", workbookViewId=0)
    child(
        view, "pane", xSplit=1, ySplit=1, topLeftCell="B2", activePane="bottomRight", state="frozen"
    )
    widths = child(root, "cols")
    root.append(data)
    rules = child(root, "dataValidations")
    if sheet is SETTINGS:
        for number, width in enumerate((24, 28), 1):
            child(widths, "col", min=number, max=number, width=width, customWidth=1)
        for row, column in enumerate(sheet.columns, 2):
            _explain(_rule(rules, f"B{row}", column, new_sheets), column)
        return
    for number, column in enumerate(sheet.columns, 1):
        width = max(column.kind.width, len(column.header) + 3)
        style = styles.with_format(0, _number_format(column.kind))
        child(widths, "col", min=number, max=number, width=width, customWidth=1, style=style)
        letter = letters(number - 1)
        _explain(child(rules, "dataValidation", sqref=f"{letter}1"), column)
        if _listed(column, new_sheets):
            _rule(rules, f"{letter}2:{letter}{LAST_ROW}", column, new_sheets)
    for number, header in enumerate(own_headers, len(sheet.columns) + 1):
        child(
            widths,
            "col",
            min=number,
            max=number,
            width=min(max(len(header) + 3, 17), 50),
            customWidth=1,
        )


def _listed(column: Column, new_sheets: Collection[str]) -> str:
    if choices := column.kind.choices():
        return '"' + ",".join(choices) + '"'
    if isinstance(column.kind, Reference) and column.kind.target in new_sheets:
        return f"{column.kind.target}!$A$2:$A${_LISTED_ROWS}"
    return ""


def _rule(rules: Element, cells: str, column: Column, new_sheets: Collection[str]) -> Element:
    rule = child(rules, "dataValidation", sqref=cells, allowBlank=1)
    if listed := _listed(column, new_sheets):
        rule.set("type", "list")
        child(rule, "formula1").text = listed
    return rule


def _explain(rule: Element, column: Column) -> None:
    rule.set("showInputMessage", "1")
    rule.set("promptTitle", column.header)
    rule.set("prompt", column.help[:_LONGEST_PROMPT])
