"""When a sheet's cells shift, whatever points at them follows, as it would in Excel."""

import re
from html import escape

from wrenchtime.core import wording
from wrenchtime.core.excel import drawings
from wrenchtime.core.excel.addresses import Area, area_of, split_address
from wrenchtime.core.excel.cell_shifts import (
    CellShift,
    RowShift,
    cell_after,
    is_to,
    refilled,
    shifted,
)
from wrenchtime.core.excel.formulas import CellReference, rewritten
from wrenchtime.core.excel.package import Element, Package, local_name
from wrenchtime.core.excel.worksheet import unshare_formulas

_MAY_REFER = re.compile(
    r"(worksheets|charts|pivotCache|tables|drawings|ctrlProps)/[^/]+xml$|workbook\.xml$"
)
_FORMULAS = (
    *("f", "formula", "formula1", "formula2", "definedName"),
    *("calculatedColumnFormula", "totalsRowFormula"),
)
_FORMULA_ATTRIBUTES = {
    "hyperlink": ("location",),
    "cfvo": ("val",),
    "sp": ("textlink",),
    "formControlPr": ("fmlaLink", "fmlaRange"),
}
_RULES = ("conditionalFormatting", "dataValidation")
_RANGES = (
    *("mergeCell", "hyperlink", "ignoredError", "protectedRange", "sparkline"),
    *("autoFilter", "sortState", "sortCondition", "comment", "threadedComment", "table"),
)
_LISTS = (
    *("mergeCells", "dataValidations", "hyperlinks", "ignoredErrors", "protectedRanges"),
    *("conditionalFormattings", "sparklines", "sparklineGroups", "ext", "extLst"),
)
_OF_ONE_CELL = ("mergeCell", "hyperlink", "comment", "threadedComment", "sparkline")


def _tags(names: tuple[str, ...]) -> list[str]:
    return [f"{{*}}{name}" for name in names]


def follow(package: Package, title: str, shift: CellShift) -> list[str]:
    """Update formulas, names, charts, tables, notes, rules and pictures. Gives what was lost.

    Call it while the sheet's cells still stand where they did.
    """
    follower = _Follower(package, title, shift)
    home = package.sheets()[title]
    kinds = ("table", "comments", "threadedComment", "drawing", "ctrlProp")
    attached = {home, *(part for kind in kinds for part in package.related(home, kind))}
    mention = re.split("['\"]", escape(title, quote=False).lower())[0].encode()
    for part, content in list(package.parts.items()):
        if part in attached or (_MAY_REFER.search(part) and mention in content.lower()):
            follower.follow_in(part, is_home=part in attached)
    lost = drawings.follow(package, title, shift)
    if places := list(dict.fromkeys(follower.broken)):
        lost.append(
            f"what {wording.listed(places, 6)} read from deleted rows of {title} (now #REF!)"
        )
    return lost


def remove(element: Element) -> None:
    """With it goes any list that it leaves empty, which Excel would call damage."""
    parent = element.getparent()
    parent.remove(element)
    if "count" in parent.attrib:
        parent.set("count", str(len(parent)))
    if local_name(parent) in _LISTS and not len(parent):
        remove(parent.getparent() if local_name(parent) == "sparklines" else parent)


class _Follower:
    def __init__(self, package: Package, title: str, shift: CellShift) -> None:
        self.title, self.shift, self._package = title, shift, package
        self._sheet_in = {part: name for name, part in package.sheets().items()}
        self.broken: list[str] = []

    def follow_in(self, part: str, *, is_home: bool) -> None:
        root = self._package.edit(part)
        unshare_formulas(root)
        done: set[Element] = set()
        if is_home:
            for rule in list(root.iter(*_tags(_RULES))):
                done.update(self._follow_rule(rule))
            for element in list(root.iter(*_tags(_RANGES))):
                self._follow_range(element)
            self._follow_page_breaks(root)
        for element in root.iter(*_tags(_FORMULAS)):
            if element.text and element not in done:
                new = self._formula(element, is_home=is_home)
                self._set(element, new, part)
        for element in root.iter(*_tags(tuple(_FORMULA_ATTRIBUTES))):
            is_outward = any(key.endswith("}id") for key in element.attrib)
            for key in () if is_outward else _FORMULA_ATTRIBUTES[local_name(element)]:
                if text := element.get(key):
                    element.set(key, shifted(text, self.shift, self.title, is_home=is_home))
        for source in root.iter("{*}worksheetSource"):
            if source.get("sheet") == self.title and (old := source.get("ref")):
                source.set("ref", str(self.shift.area(area_of(old)) or old))

    def _set(self, element: Element, text: str, part: str) -> None:
        if text.count("#REF!") > element.text.count("#REF!"):
            holder, sheet = element.getparent(), self._sheet_in.get(part)
            if local_name(holder) == "c":
                row, column = split_address(holder.get("r"))
                new = cell_after(self.shift, row, column) if sheet == self.title else (row, column)
                self.broken += [f"{sheet} {Area(*new, *new)}"] if new else []
            elif local_name(element) == "definedName":
                self.broken.append(f"the name {element.get('name')}")
            else:
                self.broken.append(f"a rule on {sheet}" if sheet else "a chart")
        element.text = text

    def _formula(self, element: Element, *, is_home: bool) -> str:
        text, shift, holder = str(element.text), self.shift, element.getparent()
        if isinstance(shift, RowShift) and local_name(element) == "definedName":
            return rewritten(text, self._in_a_name)
        if (
            isinstance(shift, RowShift)
            and is_home
            and local_name(element) == "calculatedColumnFormula"
        ):
            return refilled(text, shift, self.title, 0)
        own_row = None
        if is_home and local_name(holder) == "c":
            own_row = split_address(holder.get("r"))[0]
            if old := element.get("ref"):
                area = area_of(old)
                own_row = None if area.top < area.bottom else own_row
                element.set("ref", str(shift.area(area, grows=own_row is None) or old))
        return shifted(text, shift, self.title, is_home=is_home, own_row=own_row)

    def _in_a_name(self, reference: CellReference) -> CellReference | None:
        """A name's relative row means the row that uses the name, and so never moves."""
        is_relative = reference.first.row is not None and not reference.first.is_row_fixed
        is_ours = is_to(reference, self.title, is_home=False)
        return self.shift.reference(reference) if is_ours and not is_relative else reference

    def _areas(self, element: Element) -> tuple[list[Area], list[Area]]:
        """Move what an element applies to, or remove it. Gives its areas before and after."""
        key = next((key for key in ("ref", "sqref") if key in element.attrib), None)
        inner = None if key else element.find("{*}sqref")
        text = element.get(key) if key else "" if inner is None else inner.text
        old, name = list(map(area_of, text.split())), local_name(element)
        moved = (self._area(area, name) for area in old)
        new = [a for a in moved if a and not (name == "mergeCell" and a[:2] == a[2:])]
        if old and not new:
            if element.getparent() is not None:
                remove(element)
        elif new != old and key:
            element.set(key, " ".join(map(str, new)))
        elif new != old and inner is not None:
            inner.text = " ".join(map(str, new))
        return old, new

    def _area(self, area: Area, name: str) -> Area | None:
        if name == "mergeCell" and isinstance(self.shift, RowShift):  # It goes with its first cell.
            moved = self.shift.area(area._replace(right=area.left), grows=False)
            return moved and moved._replace(right=area.right)
        is_one_row = area.top == area.bottom
        return self.shift.area(
            area, grows=name not in _OF_ONE_CELL and not (is_one_row and name == "table")
        )

    def _follow_range(self, element: Element) -> None:
        old, new = self._areas(element)
        # A filter names its columns by their distance from its first.
        for each in element.iterfind("{*}filterColumn") if new else ():
            moved = cell_after(self.shift, old[0].top, old[0].left + int(each.get("colId")))
            each.set("colId", str(moved[1] - new[0].left) if moved else each.get("colId"))

    def _follow_rule(self, rule: Element) -> list[Element]:
        """A rule's formulas are written for its first cell. Gives those that it has dealt with."""
        old, new = self._areas(rule)
        shift = self.shift
        if not (new and isinstance(shift, RowShift)):
            return []
        top, bottom = min(area.top for area in old), max(area.bottom for area in old)
        is_by_row = shift.before and top <= shift.before[-1] and bottom >= shift.before[0]
        if not is_by_row:
            return []
        rows = min(area.top for area in new) - top
        columns = min(area.left for area in new) - min(area.left for area in old)
        formulas = [each for each in rule.iter(*_tags(_FORMULAS)) if each.text]
        for each in formulas:
            new_text = refilled(each.text, shift, self.title, rows, columns)
            self._set(each, new_text, self._package.sheets()[self.title])
        return formulas

    def _follow_page_breaks(self, root: Element) -> None:
        if isinstance(self.shift, RowShift) and not self.shift.beside_until:
            for each in root.iterfind("{*}rowBreaks/{*}brk"):
                each.set("id", str(max(1, self.shift.at_or_after(int(each.get("id", 0)) + 1) - 1)))
