"""The Excel report: a Gantt sheet, day lists, and loads and costs with Excel's own charts."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from io import BytesIO
from typing import Any

import xlsxwriter

from wrenchtime.core import wording
from wrenchtime.core.excel.styles import HEADER_FILL
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.reports import report_contents
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.summary import cost_rows, summary_of

_MOST_GANTT_COLUMNS = 200
_MOST_LOAD_CHARTS = 40
_MOST_CLOCK_FORMATS = 150  # Excel takes about 200 number formats in a workbook.
_BLUE, _ORANGE, _GREY = "#3D7FBF", "#E8962E", "#8A94A0"
_A4 = 9


def excel_report(outcome: Outcome) -> bytes:
    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        report = _Report(book, outcome)
        report.gantt()
        report.day_lists()
        report.loads()
        report.costs()
        report.not_scheduled()
    return buffer.getvalue()


class _Report:
    def __init__(self, book: Any, outcome: Outcome) -> None:
        self.book, self.outcome = book, outcome
        self.header = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": f"#{HEADER_FILL}"}
        )
        self.bold = book.add_format({"bold": True})
        codes = {datetime: "ddd d mmm hh:mm", date: "ddd d mmm", time: "hh:mm"}
        self.formats = {
            kind: book.add_format({"num_format": code, "align": "left"})
            for kind, code in codes.items()
        }
        self.money = book.add_format({"num_format": "#,##0"})
        self.two_decimals = book.add_format({"num_format": "0.00"})
        self.clock_formats: dict[str, Any] = {}

    def _sheet(self, title: str, columns: Mapping[str, float], header_row: int = 0) -> Any:
        sheet = self.book.add_worksheet(title)
        for place, (header, width) in enumerate(columns.items()):
            sheet.set_column(place, place, width)
            sheet.write_string(header_row, place, header, self.header)
        sheet.freeze_panes(header_row + 1, 0)
        sheet.repeat_rows(0, header_row)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_header(
            "&L" + report_contents.title_of(self.outcome)[:120].replace("&", "&&") + "&R&A"
        )
        sheet.set_footer("&RPage &P of &N")
        return sheet

    def _write(self, sheet: Any, row: int, cells: Sequence[Cell], style: Any = None) -> None:
        """By type, and never by what a text looks like."""
        for place, cell in enumerate(cells):
            if isinstance(cell, str) and cell:
                sheet.write_string(row, place, cell)
            elif isinstance(cell, date | time):
                sheet.write_datetime(row, place, cell, self.formats[type(cell)])
            elif isinstance(cell, int | float):
                sheet.write_number(row, place, cell, style)

    def _write_hours(self, sheet: Any, row: int, place: int, hours: float) -> None:
        """0:10 on show, over a number of hours that still adds up with the 1.5 beside it."""
        clock = wording.recurring_hours(hours)
        formats = self.clock_formats
        if clock and clock not in formats and len(formats) < _MOST_CLOCK_FORMATS:
            # Excel's own h:mm counts days. The bounds let a number typed over this one show.
            code = f'[<{hours - 0.001:.3f}]General;[>{hours + 0.001:.3f}]General;"{clock}"'
            formats[clock] = self.book.add_format({"num_format": code})
        style = formats.get(clock, self.two_decimals) if clock else None
        sheet.write_number(row, place, hours, style)

    def gantt(self) -> None:
        outcome, horizon = self.outcome, self.outcome.model.horizon
        columns = {"Job": 14, "Description": 40, "Needs": 24, "Priority": 8, "Start": 17, "End": 17}
        sheet, first = self._sheet("Gantt", columns, header_row=1), len(columns)
        sheet.freeze_panes(2, 2)
        midnight = datetime.combine(horizon.start.date(), time())
        sizes = (timedelta(hours=hours) for hours in (1, 2, 4, 8, 24, 168, 672, 4032, 87_600))
        size = next(
            each for each in sizes if (horizon.end - midnight) / each <= _MOST_GANTT_COLUMNS
        )
        count = -((midnight - horizon.end) // size)
        is_hourly = size < timedelta(days=1)
        sheet.set_column(first, first + count, 2.1 if is_hourly else 2.6)
        small = self.book.add_format(
            {"font_size": 7, "font_color": "white", "bg_color": f"#{HEADER_FILL}"}
        )
        band = ""
        for place in range(count):
            moment = midnight + place * size
            sheet.write_number(1, first + place, moment.hour if is_hourly else moment.day, small)
            title = f"{moment:%a} {moment.day} {moment:%b}" if is_hourly else f"{moment:%b %Y}"
            if title != band:
                sheet.write_string(0, first + place, band := title, self.bold)
        fills = [self.book.add_format({"bg_color": colour}) for colour in (_BLUE, _ORANGE)]
        sheet.write_string(0, 0, "Blue: in time. Orange: late. ◆: milestone.")
        row = 1
        for row, (task, start, end) in enumerate(report_contents.in_time_order(outcome), 2):
            job = task.job
            self._write(
                sheet,
                row,
                (job.name, job.description, job.text(JOBS.column("needs")), task.rank, start, end),
            )
            if not task.length:
                sheet.write_string(row, first + (start - midnight) // size, "◆")
            for place in {
                (horizon.moment(step) - midnight) // size for step in outcome.occupancy.worked(task)
            }:
                sheet.write_blank(row, first + place, None, fills[outcome.is_late(task)])
        sheet.autofilter(1, 0, row, first - 1)

    def day_lists(self) -> None:
        columns = {
            "Crew": 18,
            "Day": 12,
            "From": 7,
            "To": 7,
            "Job": 14,
            "Description": 46,
            "Asset": 30,
        }
        sheet = self._sheet(
            "Day lists", columns | {"Set-up": 22, "People": 8, "Hours": 7, "Done": 7}
        )
        row, page_breaks = 0, []
        for crew, days in report_contents.day_lists(self.outcome).items():
            for day, stints in days.items():
                for start, end, task, people, hours in stints:
                    job, row = task.job, row + 1
                    asset = self.outcome.model.plan.asset_title(job.asset)
                    texts = (job.name, job.description, asset, job.setup)
                    cells = (crew, day, start.time(), end.time(), *texts, people)
                    self._write(sheet, row, cells)
                    self._write_hours(sheet, row, len(cells), hours)
            page_breaks.append(row + 1)
        sheet.set_h_pagebreaks(page_breaks[:-1])
        sheet.autofilter(0, 0, row, 10)

    def loads(self) -> None:
        columns = {
            "Crew": 18,
            "Day": 12,
            "Regular (h)": 12,
            "Overtime (h)": 13,
            "Present (h)": 12,
        }
        sheet, row = self._sheet("Loads", columns), 0
        for place, (crew, days) in enumerate(report_contents.daily_loads(self.outcome).items()):
            first = row + 1
            for row, (day, *figures) in enumerate(days, first):
                self._write(sheet, row, (crew, day))
                for column, hours in enumerate(figures, 2):
                    self._write_hours(sheet, row, column, hours)
            if place >= _MOST_LOAD_CHARTS:
                continue
            chart, line = (
                self.book.add_chart({"type": "column", "subtype": "stacked"}),
                self.book.add_chart({"type": "line"}),
            )
            for target, column, look in (
                (chart, 2, {"fill": {"color": _BLUE}}),
                (chart, 3, {"fill": {"color": _ORANGE}}),
                (line, 4, {"line": {"color": "black", "width": 1.25}}),
            ):
                target.add_series(_series("Loads", first, row, 1, column) | look)
            chart.combine(line)
            chart.set_title({"name": ["Loads", first, 0], "name_font": {"size": 11}})
            chart.set_x_axis({"num_format": "ddd d", "text_axis": True})
            chart.set_legend({"position": "bottom"})
            sheet.insert_chart(1 + 15 * (place // 2), 6 + 8 * (place % 2), chart)

    def costs(self) -> None:
        outcome, rule = self.outcome, self.outcome.by_rule or self.outcome
        sheet = self._sheet("Costs", {"Part": 26, "Schedule": 14, "By priority number": 20})
        parts = cost_rows(outcome, rule)
        rows = [*parts, ("Wages, not in the total", outcome.wages, rule.wages)]
        for row, cells in enumerate(rows, 1):
            self._write(sheet, row, cells, self.money)
        summary = summary_of(outcome, rule)
        below = [*summary.table, [], *([line] for line in summary.lines)]
        for row, texts in enumerate(below, len(rows) + 2):
            self._write(sheet, row, texts)
        chart = self.book.add_chart({"type": "column"})
        for column, colour in ((1, _BLUE), (2, _GREY)):
            chart.add_series(
                _series("Costs", 1, len(parts), 0, column) | {"fill": {"color": colour}}
            )
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": 640, "height": 320})
        sheet.insert_chart(len(rows) + len(below) + 3, 0, chart)

    def not_scheduled(self) -> None:
        sheet = self._sheet("Not scheduled", {"Job": 14, "Description": 46, "Why": 90})
        for row, cells in enumerate(report_contents.not_scheduled(self.outcome), 1):
            self._write(sheet, row, cells)


def _series(sheet: str, first: int, last: int, names: int, values: int) -> dict[str, Any]:
    return {
        "name": [sheet, 0, values],
        "categories": [sheet, first, names, last, names],
        "values": [sheet, first, values, last, values],
    }
