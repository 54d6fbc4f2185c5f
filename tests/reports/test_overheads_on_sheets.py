from io import BytesIO

import openpyxl
from hand_out_tables import parts, read, selection
from plans import job, plan

from wrenchtime.core import Crew
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.hand_out_workbook import excel_hand_outs
from wrenchtime.core.reports.report_workbook import excel_report
from wrenchtime.core.reports.schedule_csv import csv_report

WATCHED = plan(
    job("Watch", None, is_overhead=True),
    job("A", 8),
    job("B", 2, after="A"),
    hours=48,
    crews=[Crew("Fitter", "Days", 1)],
    booked={"A": 7, "B": 31},
)


def test_the_csv_gives_an_overhead_its_own_dates():
    assert "Watch,2027-03-01 07:00,2027-03-02 09:00" in csv_report(selection(WATCHED)).decode()


def test_an_overhead_is_on_the_day_sheets_but_not_in_the_crews_hours():
    (table,) = parts(WATCHED, HandOut.DAY)
    assert table.sections[1].summary == "Day sheet: 2 jobs, 2 h of 8 h available."
    assert read(table, "Order", "Hours", "Task")["Fitter, Tuesday 2 March 2027"] == [
        *(("Watch", "2", "Spans the shutdown. Continued."), ("B", "2", ""))
    ]


def test_every_workbook_takes_an_overhead():
    everything = selection(WATCHED, *HandOut)
    contents = excel_hand_outs(everything), excel_report(everything.outcome)
    books = (openpyxl.load_workbook(BytesIO(content)) for content in contents)
    named = [s.title for book in books for s in book if any("Watch" in row for row in s.values)]
    assert named == ["Day sheets", "Crew lists", "Gantt", "Gantt", "Day lists"]
