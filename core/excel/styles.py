"""Cell styles: what a style shows a number as, and new styles derived from the workbook's own."""

import re
from copy import deepcopy
from datetime import date, datetime, time, timedelta

from wrenchtime.core.excel.package import Element, Package, child
from wrenchtime.core.plan.cells import Cell

HEADER_FILL = "1F3A5F"
MOMENT, DAY, CLOCK, ELAPSED, TEXT = "yyyy-mm-dd hh:mm", "yyyy-mm-dd", "hh:mm", "[h]:mm", "@"
_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17), DAY),
    **dict.fromkeys((18, 19, 20, 21, 45, 47), CLOCK),
    22: MOMENT,
    46: ELAPSED,
    49: TEXT,
}
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]')


def number_formats(styles: Element) -> list[str]:
    """The number format of each style, in style order."""
    codes = _BUILT_IN | {
        int(each.get("numFmtId")): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(int(style.get("numFmtId", 0)), "General") for style in cells]


def shows_time(number_format: str) -> bool:
    """Whether a 1 in this format is a day, shown in hours or minutes."""
    code = _LITERALS.sub("", number_format).lower()
    return bool(re.search(r"h|\[[ms]|m:s", code)) and not re.search("[dy]", code)


def shows_percent(number_format: str) -> bool:
    return "%" in _LITERALS.sub("", number_format)


def _format_to_show(cell: Cell, current: str) -> str | None:
    """The number format that a value needs, or None if the current one shows it truly."""
    code = _LITERALS.sub("", current).lower()
    has_day, has_hour = "d" in code or "y" in code, "h" in code
    if isinstance(cell, datetime):
        return None if has_day and (has_hour or cell.time() == time()) else MOMENT
    if isinstance(cell, date):
        return None if has_day else DAY
    if isinstance(cell, time):
        return None if has_hour and not has_day else CLOCK
    if isinstance(cell, timedelta):
        fits_a_clock = has_hour and not has_day and cell < timedelta(days=1)
        return None if re.search(r"\[[hms]", code) or fits_a_clock else ELAPSED
    is_plain = not (has_day or has_hour or "@" in code or ":" in code)
    return None if is_plain or not isinstance(cell, int | float) else "General"


class Styles:
    def __init__(self, package: Package) -> None:
        self._root = package.edit(package.styles())
        self._formats = number_formats(self._root)
        self._suited: dict[tuple[int, type, bool], int] = {}
        self._derived: dict[object, int] = {}

    def suited_to(self, cell: Cell, style: int) -> int:
        """This style, or a copy that shows the value for what it is."""
        is_special = (
            cell.startswith(("=", "+", "-", "@", "'"))
            if isinstance(cell, str)
            else cell >= timedelta(days=1)
            if isinstance(cell, timedelta)
            else isinstance(cell, datetime) and cell.time() == time()
        )
        key = (style, type(cell), is_special)
        if key not in self._suited:
            style = style if style < len(self._formats) else 0
            if isinstance(cell, str) and is_special:
                # The prefix keeps it text even after it is edited in Excel.
                style = self._derive(style, quotePrefix=1)
            elif code := _format_to_show(cell, self._formats[style]):
                style = self.with_format(style, code)
            self._suited[key] = style
        return self._suited[key]

    def number_format(self, style: int) -> str:
        return self._formats[style] if style < len(self._formats) else "General"

    def with_format(self, style: int, code: str) -> int:
        derived = self._derive(style, numFmtId=self._format_id(code), applyNumberFormat=1)
        self._formats[derived] = code
        return derived

    def header(self) -> int:
        if "header" not in self._derived:
            font, font_id = self._append("fonts", "font")
            child(font, "b")
            child(font, "sz", val=11)
            child(font, "color", rgb="FFFFFFFF")
            child(font, "name", val="Calibri")
            fill, fill_id = self._append("fills", "fill")
            child(
                child(fill, "patternFill", patternType="solid"), "fgColor", rgb=f"FF{HEADER_FILL}"
            )
            style = self._derive(0, fontId=font_id, fillId=fill_id, applyFont=1, applyFill=1)
            self._derived["header"] = style
        return self._derived["header"]

    def _format_id(self, code: str) -> int:
        if code in ("General", TEXT):
            return 49 if code == TEXT else 0
        formats = self._root.find("{*}numFmts")
        if formats is None:
            self._root.insert(0, formats := child(self._root, "numFmts"))
        ids = {each.get("formatCode"): int(each.get("numFmtId")) for each in formats}
        if code not in ids:
            ids[code] = max([163, *ids.values()]) + 1
            child(formats, "numFmt", numFmtId=ids[code], formatCode=code)
            formats.set("count", str(len(formats)))
        return ids[code]

    def _append(self, group: str, name: str) -> tuple[Element, int]:
        parent = self._root.find(f"{{*}}{group}")
        element = child(parent, name)
        parent.set("count", str(len(parent)))
        return element, len(parent) - 1

    def _derive(self, style: int, **changes: int) -> int:
        key = (style, *changes.items())
        if key not in self._derived:
            base = self._root.find("{*}cellXfs")[style]
            copy, self._derived[key] = self._append("cellXfs", "xf")
            copy.attrib.update({**base.attrib, **{k: str(v) for k, v in changes.items()}})
            copy.extend(deepcopy(each) for each in base)
            self._formats.append(self._formats[style])
        return self._derived[key]
