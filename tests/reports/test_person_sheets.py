from datetime import date

import openpyxl
import pytest
from hand_out_tables import parts, read, selection
from plans import at, job, person, plan

from wrenchtime.core import Absence, Asset, Crew, Need, PlanError, Setup, assess, write_plan
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.schedule_csv import csv_report
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import JobFilter

MONDAY = "Monday 1 March 2027"


@pytest.fixture
def week():
    people = [
        person("Ann", timetable="Days"),
        person("Kim", "Fitter; Welder", "Days"),
        person("Lou", timetable="Lates"),
    ]
    jobs = (
        job("Long", 3.5, description="Overhaul"),
        job("Weld", 2, "Welder 1; Fitter 1; Crane 1", setup="Lid", description="Weld"),
        job("Big", 1, "Fitter 2", description="Lift"),
    )
    return assess(
        plan(
            *jobs,
            hours=72,
            crews=[Crew("Crane", "", 1), Crew("Fitter", "Lates", 1)],
            people=people,
            booked={"Weld": 8, "Long": 13, "Big": 44},
            absences=[Absence("", at(24), at(48), person="Kim")],
            setups=[Setup("Lid", "", 0, 0, 1, 1, (Need("Welder"),), "Pump")],
            assets=[Asset("Pump")],
            settings={"setups_take_time": True},
        )
    ).plan


def test_each_person_has_a_sheet_that_says_with_whom_and_any_handover(week):
    (table,) = parts(week, HandOut.PERSON, days=(date(2027, 3, 1),))
    assert read(table, "From", "To", "Task", "Hours") == {
        f"Ann, {MONDAY}": [
            ("08:00", "10:00", "Weld With Kim and 1 Crane.", "2"),
            ("13:00", "15:00", "Overhaul Goes on until Mon 1 Mar 17:00. Hands over to Lou.", "2"),
        ],
        f"Kim, {MONDAY}": [
            ("07:00", "08:00", "Put up: Lid For Weld. Stops the asset. As Welder.", "1"),
            ("08:00", "10:00", "Weld As Welder. With Ann and 1 Crane.", "2"),
            ("10:00", "11:00", "Take down: Lid After Weld. Stops the asset. As Welder.", "1"),
        ],
        f"Lou, {MONDAY}": [("15:00", "17:00", "Overhaul Continued. Takes over from Ann.", "1.5")],
    }
    assert table.sections[0].summary == "Day sheet, Fitter: 2 jobs, 4 h of 8 h."


def test_a_crews_day_sheet_says_who_and_from_when(week):
    (table,) = parts(week, HandOut.DAY, crews=("Fitter",), days=(date(2027, 3, 1),))
    assert read(table, "Order", "Who") == {
        f"Fitter, {MONDAY}": [("Weld", "Ann"), ("Long", "Ann\nFrom 15:00: Lou")]
    }


def test_a_stop_runs_from_putting_up_to_taking_down(week):
    (table,) = parts(week, HandOut.STOPS)
    assert read(table, "Asset", "From", "To", "Task")["Stops by asset"] == [
        ("Pump", "Mon 1 Mar 07:00", "Mon 1 Mar 11:00", "Put up: Lid"),
        ("", "", "", "Weld"),
        ("", "", "", "Take down: Lid"),
    ]


def test_the_dates_for_the_maintenance_system_leave_set_up_work_out(week):
    lines = csv_report(selection(week)).decode().splitlines()
    assert [line.split(",")[0] for line in lines] == ["Job", "Weld", "Long", "Big"]


def test_rows_by_person_keep_what_has_no_name_and_show_leave(week):
    days = JobColumns(assess(week)).person_days
    assert days.crews == ["Ann", "Kim", "Lou", "Crane", "Fitter, unnamed"]
    assert [(s.task.name, s.people) for s in days.stints["Fitter, unnamed", 1]] == [("Big", 1)]
    assert ("Fitter, unnamed", 0) not in days.stints
    loads = {row: (days.loads(row)[1].booked, days.loads(row)[1].present) for row in days.crews}
    assert loads == {
        "Ann": (0, 8),
        "Kim": (0, 0),
        "Lou": (1, 8),
        "Crane": (0, 24),
        "Fitter, unnamed": (1, 8),
    }
    assert (days.days_on_leave("Kim"), days.days_on_leave("Ann")) == ({1}, set())
    welders = JobFilter().only("Crew", ["Welder"])
    assert [row for row in days.crews if welders.allows_row(days, row)] == ["Kim"]


def test_the_command_line_prints_one_persons_sheets_and_every_other_kind(week, run, tmp_path):
    write_plan(week, path := tmp_path / "week.xlsx")
    assert run("report", path, "--person", "lou", "-o", tmp_path / "lou.xlsx")[0] == 0
    (sheet,) = openpyxl.load_workbook(tmp_path / "lou.xlsx")
    titles = [row[0] for row in sheet.values if "March" in str(row[0])]
    assert titles == [f"Lou, {MONDAY}", "Lou, Tuesday 2 March 2027"]
    for options in ((), ("--sheets", "all")):
        assert run("report", path, *options, "-o", tmp_path / "all.xlsx")[0] == 0
    assert run("report", path, "--person", "Zed", "-o", tmp_path / "none.xlsx")[0] == 2


def test_with_no_people_there_are_no_such_sheets():
    with pytest.raises(PlanError, match="no People"):
        parts(plan(job("A"), booked={"A": 1}), HandOut.PERSON)
