"""The Excel report's Gantt sheet, with a filled cell for each hour or day of work."""

from datetime import datetime, time, timedelta

from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.reports.hand_out_tables import Entry, moment_entry
from wrenchtime.core.reports.printed_workbook import BLUE, HEADER, ORANGE, PrintedWorkbook
from wrenchtime.core.reports.selection import Selection

_MOST_COLUMNS = 200
_COLUMNS = {"Job": 14.0, "Description": 40, "Needs": 24, "Priority": 8, "Start": 17, "End": 17}


def add_gantt(book: PrintedWorkbook, selection: Selection) -> None:
    outcome, moment = selection.outcome, selection.horizon.moment
    sheet, first = book.listing("Gantt", _COLUMNS, header_row=1), len(_COLUMNS)
    sheet.freeze_panes(2, 2)
    midnight, until = datetime.combine(selection.date_of(0), time()), selection.horizon.end
    sizes = (timedelta(hours=hours) for hours in (1, 2, 4, 8, 24, 168, 672, 4032, 87_600))
    size = next(each for each in sizes if (until - midnight) / each <= _MOST_COLUMNS)
    count = -((midnight - until) // size)
    is_hourly = size < timedelta(days=1)
    sheet.set_column(first, first + count, 2.1 if is_hourly else 2.6)
    small, band = book.style(**HEADER | {"bold": False, "font_size": 7}), ""
    for place in range(count):
        begins = midnight + place * size
        sheet.write_number(1, first + place, begins.hour if is_hourly else begins.day, small)
        title = f"{begins:%a} {begins.day} {begins:%b}" if is_hourly else f"{begins:%b %Y}"
        if title != band:
            sheet.write_string(0, first + place, band := title, book.style(bold=True))
    sheet.write_string(0, 0, "Blue: in time. Orange: late. ◆: milestone.")
    for row, task in enumerate(selection.tasks, 2):
        job, (start, end) = task.job, map(moment, outcome.occupancy.span(task))
        for place, text in enumerate((job.name, job.description, job.text(JOBS.column("needs")))):
            book.write(sheet, row, place, Entry(text))
        figures = Entry(value=task.rank), moment_entry(start), moment_entry(end)
        for place, entry in enumerate(figures, 3):
            book.write(sheet, row, place, entry)
        if not task.length:
            sheet.write_string(row, first + (start - midnight) // size, "◆")
        fill = book.style(bg_color=ORANGE if outcome.is_late(task) else BLUE)
        for place in {(moment(step) - midnight) // size for step in outcome.occupancy.worked(task)}:
            sheet.write_blank(row, first + place, None, fill)
    sheet.autofilter(1, 0, len(selection.tasks) + 1, first - 1)
