"""When rows come and go, whatever points at them follows, as it would in Excel."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from html import escape

from wrenchtime.core.excel.addresses import LAST_ROW, letters
from wrenchtime.core.excel.package import Element, Package, child, local_name

_FORMULAS = ("f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula")
_REFERENCE = re.compile(
    r"""
    "(?:[^"]|"")*"  |  \[[^\[\]]*\](?:[\w.]+![$\w:]+)?  |
    (?<![\w.$]) (?P<sheet>'(?:[^']|'')+'!|[\w.]+!)?
    (?P<range> \$?[A-Z]{1,3}\$?\d+ (?::\$?[A-Z]{1,3}\$?\d+)? | \$?\d+:\$?\d+ ) (?![\w(!\[])  |
    '(?:[^']|'')+'!
    """,
    re.VERBOSE,
)
_NOTE_SHAPE = re.compile(rb"<(\w+:)shape\b.*?</\1shape>", re.DOTALL)
_NOTE_ROW = re.compile(rb"(<\w+:Row>)\s*(\d+)")
_COUNTED_LISTS = ("mergeCells", "dataValidations", "hyperlinks", "ignoredErrors")


@dataclass
class RowShift:
    deleted: list[int] = field(default_factory=list)
    inserted_after: list[int] = field(default_factory=list)
    """One entry for each new row. Both lists hold the old row numbers, in order."""
    broken: int = 0
    """How many references have pointed at a deleted row."""

    def __bool__(self) -> bool:
        return bool(self.deleted or self.inserted_after)

    def _at_or_after(self, row: int) -> int:
        return row - bisect_left(self.deleted, row) + bisect_left(self.inserted_after, row)

    def _is_deleted(self, row: int) -> bool:
        return bisect_left(self.deleted, row) != bisect_right(self.deleted, row)

    def row(self, row: int) -> int | None:
        new = self._at_or_after(row)
        return None if self._is_deleted(row) or new > LAST_ROW else new

    def range(self, text: str) -> str | None:
        """A1 or A1:B9 after the shift; None if all its rows are gone."""
        rows = [int(number) for number in re.findall(r"\d+", text)]
        if not rows:
            return text
        first = self._at_or_after(rows[0])
        last = self._at_or_after(rows[-1]) - self._is_deleted(rows[-1])
        if last < first:
            return None
        ends = iter((first, LAST_ROW if rows[-1] == LAST_ROW else last))
        return re.sub(r"\d+", lambda _: str(min(next(ends), LAST_ROW)), text)

    def formula(self, text: str, title: str, *, is_home: bool) -> str:
        def shifted(match: re.Match[str]) -> str:
            prefix = match["sheet"] or ""
            named = prefix[:-1].strip("'").replace("''", "'").casefold()
            if not match["range"] or not (named == title.casefold() if prefix else is_home):
                return match[0]
            new = self.range(match["range"])
            self.broken += new is None
            return prefix + (new or "#REF!")

        return _REFERENCE.sub(shifted, text)


def unshare_formulas(sheet: Element) -> None:
    """Spell out formulas that were filled down, so that each can change or go on its own."""
    shared = [f for f in sheet.iter("{*}f") if f.get("t") == "shared"]
    if not shared:
        return
    from openpyxl.formula.translate import Translator

    first = {
        f.get("si"): Translator(f"={f.text}", f.getparent().get("r")) for f in shared if f.text
    }
    for formula in shared:
        if translator := first.get(formula.get("si")):
            formula.text = translator.translate_formula(formula.getparent().get("r"))[1:]
            for name in ("t", "si", "ref"):
                formula.attrib.pop(name, None)


def follow_rows(package: Package, title: str, shift: RowShift, last_row: tuple[int, int]) -> None:
    """Update formulas, names, charts, tables, notes and rules after a sheet's rows have shifted.

    `last_row` is the table's last row before and after. Filters and tables grow with it.
    """
    home = package.sheets()[title]
    attached = [
        p for kind in ("table", "comments", "threadedComment") for p in package.related(home, kind)
    ]
    mention = escape(title, quote=False).split("'")[0].encode()
    for part, content in list(package.parts.items()):
        is_home = part == home or part in attached
        may_refer = re.search(r"(worksheets|charts|pivotCache)/[^/]+xml$|workbook\.xml$", part)
        if is_home or (may_refer and mention in content):
            root = package.edit(part)
            unshare_formulas(root)
            for element in root.iter(*(f"{{*}}{name}" for name in _FORMULAS)):
                if element.text:
                    element.text = shift.formula(element.text, title, is_home=is_home)
            for source in root.iter("{*}worksheetSource"):
                if source.get("sheet") == title and source.get("ref"):
                    source.set("ref", shift.range(source.get("ref")) or source.get("ref"))
            if is_home:
                _shift_ranges(root, shift, last_row)
    for part in package.related(home, "vmlDrawing"):
        package.parts[part] = _NOTE_SHAPE.sub(
            lambda m: _shifted_note(m[0], shift), package.parts[part]
        )


def widen_tables(
    package: Package, title: str, header_row: int, width: int, headers: list[str]
) -> None:
    """Take new columns into the table or filter beside them, or sorting would leave them behind."""
    home = package.sheets()[title]
    old_edge, new_edge = letters(width - 1), letters(width - 1 + len(headers))
    beside = re.compile(rf"([A-Z]+{header_row}:){old_edge}(\d+)")
    for root in map(package.edit, [home, *package.related(home, "table")]):
        for element in root.iter("{*}table", "{*}autoFilter"):
            if match := beside.fullmatch(element.get("ref", "")):
                element.set("ref", f"{match[1]}{new_edge}{match[2]}")
                for columns in element.iterfind("{*}tableColumns"):
                    first = max(int(column.get("id")) for column in columns) + 1
                    for number, header in enumerate(headers, first):
                        child(columns, "tableColumn", id=number, name=header)
                    columns.set("count", str(len(columns)))


def _shift_ranges(root: Element, shift: RowShift, last_row: tuple[int, int]) -> None:
    for element in root.xpath(
        "//*[@ref or @sqref] | /*/*[local-name()='extLst']//*[local-name()='sqref']"
    ):
        name = local_name(element)
        if name in ("selection", "dimension"):
            continue
        key = "ref" if "ref" in element.attrib else "sqref"
        old = element.text if name == "sqref" else element.get(key)
        new = " ".join(filter(None, map(shift.range, old.split())))
        if name in ("table", "autoFilter"):
            new = _grown(
                old, new or old, last_row, is_table=name == "table" or local_name(root) == "table"
            )
        if name == "sqref":
            element.text = new or old
        elif new and not (name == "mergeCell" and len(set(new.split(":"))) == 1):
            element.set(key, new)
        elif name != "f":
            element.getparent().remove(element)
    for listing in [each for each in root if local_name(each) in _COUNTED_LISTS]:
        if not len(listing):
            root.remove(listing)
        elif "count" in listing.attrib:
            listing.set("count", str(len(listing)))


def _grown(old: str, new: str, last_row: tuple[int, int], *, is_table: bool) -> str:
    before, after = ([int(n) for n in re.findall(r"\d+", text)] for text in (old, new))
    if len(after) != 2:
        return new
    bottom = max(last_row[1] if before[1] == last_row[0] else after[1], after[0] + is_table)
    return re.sub(r"\d+$", str(bottom), new)


def _shifted_note(shape: bytes, shift: RowShift) -> bytes:
    match = _NOTE_ROW.search(shape)
    if not match:
        return shape
    row = shift.row(int(match[2]) + 1)
    return b"" if row is None else _NOTE_ROW.sub(rb"\g<1>%d" % (row - 1), shape)
