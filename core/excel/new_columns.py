"""Adds to a sheet the columns that its records have come to need."""

from collections.abc import Sequence
from dataclasses import replace

from wrenchtime.core.excel import excel_tables
from wrenchtime.core.excel.addresses import area_of
from wrenchtime.core.excel.cell_shifts import ColumnShift
from wrenchtime.core.excel.dependents import follow
from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.staleness import differs
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.excel.worksheet import Worksheet
from wrenchtime.core.plan.columns import Record, Sheet


def own_headers(records: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(header for record in records for header in record.extra))


class Widening:
    def __init__(
        self, package: Package, worksheet: Worksheet, layout: Layout, styles: Styles
    ) -> None:
        self._package, self._worksheet = package, worksheet
        self._layout, self._styles = layout, styles
        self.losses: list[str] = []

    def add_columns(self, sheet: Sheet, records: Sequence[Record]) -> Layout:
        """Add, at the right, each column that now has something in it. Gives the new layout."""
        layout, blank = self._layout, sheet.record()
        fields = [
            column
            for column in sheet.columns
            if column.field not in layout.columns
            and (not layout.columns or any(differs(record, blank, column) for record in records))
        ]
        own = [header for header in own_headers(records) if header not in layout.own_columns]
        if not fields and not own:
            return layout
        plain_end = max(layout.band - layout.apart, default=-1)
        at = (layout.table.area.right if layout.table else plain_end) + 1
        headers = self._distinct([*(column.header for column in fields), *own])
        if layout.columns:
            if self._is_in_the_way(at, len(headers)):
                layout = self._move_right(ColumnShift(at, len(headers)))
            excel_tables.widen(self._package, layout.title, layout.header_row, at, headers)
        styles = self._worksheet.styles_of(layout.header_row)
        style = styles[min(layout.columns.values())] if layout.columns else self._styles.header()
        for place, header in enumerate(headers, at):
            self._worksheet.write(layout.header_row, place, header, style)
        return replace(
            layout,
            columns=layout.columns | {c.field: place for place, c in enumerate(fields, at)},
            own_columns=layout.own_columns | {h: p for p, h in enumerate(own, at + len(fields))},
            band=layout.band | set(range(at, at + len(headers))),
        )

    def _distinct(self, wanted: list[str]) -> list[str]:
        """Excel allows no header twice in a table, in whatever capitals."""
        table, headers = self._layout.table, list[str]()
        if not table:
            return wanted
        for header in wanted:
            headers.append(excel_tables.unused_header(header, [*table.headers, *headers]))
            if headers[-1] != header:
                self.losses.append(
                    f'the header "{header}" of {self._layout.title}, which its table has already; '
                    f'it is now "{headers[-1]}"'
                )
        return headers

    def _is_in_the_way(self, at: int, count: int) -> bool:
        """Whether something stands where new columns would, or would come to touch them."""
        layout, worksheet = self._layout, self._worksheet
        way = range(at, at + count + 1)
        rows = worksheet.rows_from(layout.header_row)
        if any(column in way for row in rows for column in worksheet.filled_columns(row)):
            return True
        merged = (area_of(each.get("ref")) for each in worksheet.root.iter("{*}mergeCell"))
        level = (a for a in merged if a.bottom >= layout.header_row and a.top <= layout.last_row)
        return any(area.right >= way[0] and area.left <= way[-1] for area in level)

    def _move_right(self, shift: ColumnShift) -> Layout:
        layout = self._layout
        self.losses += follow(self._package, layout.title, shift)
        self._worksheet.move_columns(shift)
        excel_tables.fill_gaps(self._package, layout.title, self._worksheet, shift)
        return replace(
            layout,
            columns={name: shift.column(place) for name, place in layout.columns.items()},
            own_columns={name: shift.column(place) for name, place in layout.own_columns.items()},
            band=frozenset(map(shift.column, layout.band)),
            apart=frozenset(map(shift.column, layout.apart)),
        )
