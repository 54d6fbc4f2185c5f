"""Saves a plan by changing, in the workbook it came from, only the cells that differ."""

import os
from pathlib import Path
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.grids import check_rows
from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.excel.new_columns import own_headers
from wrenchtime.core.excel.new_sheet_format import dress
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.sheet_writer import SheetWriter, WholeDays, in_format
from wrenchtime.core.excel.source import Source
from wrenchtime.core.excel.staleness import differs
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.excel.worksheet import Worksheet
from wrenchtime.core.plan.formats import format_for, spans_in
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import HIDDEN_SHEETS, SETTINGS, SHEETS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Settings


class Workbook(NamedTuple):
    content: bytes
    losses: list[str]
    """What the file that was opened had, and this one lacks."""


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> list[str]:
    """Save, all or nothing, and keep any file it replaces as a backup. Returns what was lost.

    Raises PlanError if the file cannot be written.
    """
    workbook = workbook_of(plan, Path(path).suffix)
    replace_keeping(Path(path), workbook.content, plan)
    return workbook.losses


def workbook_of(plan: Plan, suffix: str = ".xlsx") -> Workbook:
    if suffix.lower() not in (".xlsx", ".xlsm"):
        raise PlanError("A plan is saved as an Excel workbook: give it a name ending in .xlsx.")
    source: Source = plan.source or Source()
    writer = _Writer(as_saved(plan), source if source.content else Source())
    if writer.package.has_macros and suffix.lower() != ".xlsm":
        raise PlanError("This workbook has macros: give it a name ending in .xlsm to keep them.")
    writer.write()
    content = writer.package.to_bytes(as_xlsm=suffix.lower() == ".xlsm")
    return Workbook(content, source.losses + writer.losses)


def as_saved(plan: Plan) -> Plan:
    """With its horizon written out, and a Format that no older release will misread."""
    needed = format_for(plan)
    is_right = needed == plan.settings.format
    return with_horizon_written(plan if is_right else plan.with_settings(format=needed))


class _Writer:
    def __init__(self, plan: Plan, source: Source) -> None:
        self.plan, self.source = plan, source
        self.package = Package(source.content)
        self.styles = Styles(self.package)
        self.losses: list[str] = []
        layout = source.layouts.get(SETTINGS.name)
        old = layout.records[0] if layout else Settings()
        assert isinstance(old, Settings)
        self.old_settings = old
        self.whole_days = WholeDays(old.whole_days, plan.settings.whole_days)

    def write(self) -> None:
        self._mark_stale_formulas()
        layouts = self.source.layouts | self._add_sheets()
        for sheet in (sheet for sheet in SHEETS if sheet.name in layouts):
            records, layout = self.plan.records(sheet), layouts[sheet.name]
            check_rows(sheet.name, len(records) + 1)
            old = list(layout.records.values())
            is_same = sheet.name in self.source.layouts and list(records) == old
            is_same = is_same and spans_in(sheet, records) == spans_in(sheet, old)
            if is_same and self.whole_days.before == self.whole_days.now:
                continue
            if sheet is SETTINGS:
                self._write_settings(worksheet := self._worksheet(layout), layout)
            else:
                writer = SheetWriter(self.package, self.styles, sheet, layout, self.whole_days)
                writer.write(records)
                self.losses, worksheet = self.losses + writer.losses, writer.worksheet
            replaced = {
                "formula": worksheet.replaced_formulas,
                "picture": worksheet.replaced_pictures,
            }
            self.losses += [
                f"the {what} in {layout.title} {wording.listed(cells, 6)}, now a new value"
                for what, cells in replaced.items()
                if cells
            ]
            self.package.recalculate_on_opening()

    def _worksheet(self, layout: Layout) -> Worksheet:
        return Worksheet(self.package, self.package.sheets()[layout.title], self.styles)

    def _mark_stale_formulas(self) -> None:
        """With Excel's own sign for "work this out again", by which they are known next time."""
        worksheets: dict[str, Worksheet] = {}
        for feed in self.source.stale_in(self.plan):
            if feed.sheet.name not in worksheets:
                worksheets[feed.sheet.name] = self._worksheet(self.source.layouts[feed.sheet.name])
                self.package.recalculate_on_opening()
            if (formula := worksheets[feed.sheet.name].formula(*feed.formula_at)) is not None:
                formula.set("ca", "1")

    def _add_sheets(self) -> dict[str, Layout]:
        new = [
            sheet
            for sheet in SHEETS
            if sheet.name not in self.source.layouts
            and (self.plan.records(sheet) or not (self.source.content or sheet.optional))
        ]
        layouts = {sheet.name: Layout(self.package.unused_title(sheet.name)) for sheet in new}
        titles = [layout.title for layout in layouts.values()]
        for sheet, title in zip(new, titles, strict=True):
            part = self.package.add_sheet(title, hidden=sheet in HIDDEN_SHEETS)
            own = own_headers(self.plan.records(sheet))
            dress(self.package.edit(part), sheet, own, self.styles, titles)
        return layouts

    def _write_settings(self, worksheet: Worksheet, layout: Layout) -> None:
        settings = self.plan.settings
        label, value = layout.columns.get("setting", 0), layout.columns.get("value", 1)
        is_new, last_row = not layout.columns, layout.last_row
        if is_new:
            worksheet.write(1, label, "Setting", self.styles.header())
            worksheet.write(1, value, "Value", self.styles.header())
        for column in SETTINGS.columns:
            row = self.source.setting_rows.get(column.field)
            is_changed = differs(settings, self.old_settings, column)
            if row is None and (is_new or is_changed or column.field == "format"):
                row = last_row = last_row + 1
                worksheet.write(row, label, column.header)
            elif row is None or not is_changed:
                continue
            shown_as = worksheet.number_format(row, value, None)
            worksheet.write(row, value, in_format(settings.cell(column), column, shown_as))
        worksheet.finish()
