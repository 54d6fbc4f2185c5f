"""The Excel report: a Gantt sheet, day lists, and loads and costs with Excel's own charts."""

from collections.abc import Sequence
from typing import Any

from wrenchtime.core.reports.gantt_sheet import add_gantt
from wrenchtime.core.reports.hand_out_choice import HandOutChoice
from wrenchtime.core.reports.hand_out_tables import Entry, hours_entry
from wrenchtime.core.reports.overview_tables import not_scheduled_table
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.reports.printed_workbook import BLUE, GREY, ORANGE, PrintedWorkbook
from wrenchtime.core.reports.report_contents import title_of
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.summary import cost_rows, summary_of
from wrenchtime.core.views.job_columns import JobColumns

_MOST_LOAD_CHARTS = 40


def excel_report(outcome: Outcome, paper: Paper = Paper.A4) -> bytes:
    report = _Report(Selection(JobColumns(outcome), HandOutChoice(paper=paper)))
    add_gantt(report.book, report.selection)
    report.day_lists()
    report.loads()
    report.costs()
    report.not_scheduled()
    return report.book.content()


class _Report:
    def __init__(self, selection: Selection) -> None:
        self.book = PrintedWorkbook(title_of(selection.outcome), selection.choice.paper)
        self.selection = selection
        self.outcome, self.crew_days = selection.outcome, selection.crew_days

    def _write(self, sheet: Any, row: int, cells: Sequence[Entry | str]) -> None:
        for place, cell in enumerate(cells):
            self.book.write(sheet, row, place, Entry(cell) if isinstance(cell, str) else cell)

    def _day(self, day: int) -> Entry:
        return Entry(value=self.selection.date_of(day), number_format="ddd d mmm")

    def day_lists(self) -> None:
        columns = {"Crew": 18.0, "Day": 12, "From": 7, "To": 7, "Job": 14, "Description": 46}
        columns |= {"Asset": 30, "Set-up": 22, "People": 8, "Hours": 7, "Done": 7}
        columns |= {"Who": 34} if self.selection.plan.people else {}
        sheet, row, last_rows = self.book.listing("Day lists", columns), 0, {}
        moment = self.selection.horizon.moment
        for (crew, day), stints in self.selection.stints.items():
            for start, end, task, people, hours, *_ in stints:
                job, row = task.job, row + 1
                times = (Entry(value=moment(s).time(), number_format="hh:mm") for s in (start, end))
                texts = job.name, job.description, self.selection.plan.asset_title(job.asset)
                figures = Entry(value=people or 1), hours_entry(hours)
                self._write(sheet, row, (crew, self._day(day), *times, *texts, job.setup, *figures))
                if who := "; ".join(self.crew_days.people_on(task, start, end, crew)):
                    self.book.write(sheet, row, len(columns) - 1, Entry(who))
            last_rows[crew] = row
        sheet.set_h_pagebreaks([last + 1 for last in last_rows.values()][:-1])
        sheet.autofilter(0, 0, row, len(columns) - 1)

    def loads(self) -> None:
        columns = {
            "Crew": 18.0,
            "Day": 12,
            "Regular (h)": 12,
            "Overtime (h)": 13,
            "Present (h)": 12,
        }
        sheet, row = self.book.listing("Loads", columns), 0
        for place, crew in enumerate(self.outcome.model.crews):
            first = row + 1
            for day, load in enumerate(self.crew_days.loads(crew.name)):
                hours, row = (load.regular, load.overtime + load.overload, load.present), row + 1
                self._write(sheet, row, (crew.name, self._day(day), *map(hours_entry, hours)))
            if place >= _MOST_LOAD_CHARTS:
                continue
            chart, line = (
                self.book.book.add_chart({"type": "column", "subtype": "stacked"}),
                self.book.book.add_chart({"type": "line"}),
            )
            for target, column, look in (
                (chart, 2, {"fill": {"color": BLUE}}),
                (chart, 3, {"fill": {"color": ORANGE}}),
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
        sheet = self.book.listing("Costs", {"Part": 26, "Schedule": 14, "By priority number": 20})
        parts = cost_rows(outcome, rule)
        rows = [*parts, ("Wages, not in the total", outcome.wages, rule.wages)]
        for row, (part, *sums) in enumerate(rows, 1):
            self._write(sheet, row, (part, *(Entry("", each, "#,##0") for each in sums)))
        summary = summary_of(outcome, rule)
        below = [*summary.table, [], *([line] for line in summary.lines)]
        for row, texts in enumerate(below, len(rows) + 2):
            self._write(sheet, row, texts)
        chart = self.book.book.add_chart({"type": "column"})
        for column, colour in ((1, BLUE), (2, GREY)):
            chart.add_series(
                _series("Costs", 1, len(parts), 0, column) | {"fill": {"color": colour}}
            )
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": 640, "height": 320})
        sheet.insert_chart(len(rows) + len(below) + 3, 0, chart)

    def not_scheduled(self) -> None:
        sheet = self.book.listing("Not scheduled", {"Job": 14, "Description": 46, "Why": 90})
        for row, line in enumerate(not_scheduled_table(self.selection).sections[0].rows, 1):
            self._write(sheet, row, line.cells)


def _series(sheet: str, first: int, last: int, names: int, values: int) -> dict[str, Any]:
    return {
        "name": [sheet, 0, values],
        "categories": [sheet, first, names, last, names],
        "values": [sheet, first, values, last, values],
    }
