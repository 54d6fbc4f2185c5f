"""Single things that planners' workbooks have, and that a save must respect or own up to."""

from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest
import xlsxwriter
from plans import workbook

from wrenchtime.core import Absence, Crew, Job, PlanError, find_problems, read_plan, write_plan
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import problem_at

ROWS = [["A", 2], ["B", 3]]
COLUMNS = [{"header": "Job"}, {"header": "Duration (h)"}]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


@pytest.fixture
def theirs(path):
    """A Jobs sheet to add to. Closing its book gives the plan."""
    book = xlsxwriter.Workbook(path)
    sheet = book.add_worksheet("Jobs")
    for number, row in enumerate([["Job", "Duration (h)"], *ROWS]):
        sheet.write_row(number, 0, row)
    return book, sheet


def opened(book):
    book.close()
    return read_plan(book.filename)


def with_job(plan, index, **changes):
    jobs = list(plan.jobs)
    jobs[index] = jobs[index].changed(**changes)
    return replace(plan, jobs=tuple(jobs))


def saved(plan, path):
    losses = write_plan(plan, path)
    return losses, openpyxl.load_workbook(path)["Jobs"]


def test_a_table_ends_where_it_says_and_rows_typed_right_under_it_join(theirs, path):
    book, sheet = theirs
    sheet.add_table("A1:B3", {"name": "Backlog", "columns": COLUMNS})
    sheet.write_row("A4", ["C", 1])
    sheet.write_row("A7", ["Checked by", "Ann"])
    plan = opened(book)
    assert [job.name for job in plan.jobs] == ["A", "B", "C"]
    assert ["outside the table Backlog" in each.message for each in find_problems(plan)] == [True]
    _, jobs = saved(replace(plan, jobs=(*plan.jobs, Job("D"))), path)
    assert jobs.tables["Backlog"].ref == "A1:B5"
    assert "Checked by" in [cell.value for cell in jobs["A"]]


def test_a_job_called_total_is_a_job(path):
    workbook(path, Jobs=[["Job", "Description", "Duration (h)"], ["Total", "Fuel depot", 2]])
    assert [job.name for job in read_plan(path).jobs] == ["Total"]


def test_a_table_keeps_one_row_when_all_its_jobs_go(theirs, path):
    book, sheet = theirs
    sheet.add_table("A1:B3", {"name": "Backlog", "columns": COLUMNS})
    _, jobs = saved(replace(opened(book), jobs=()), path)
    assert (jobs.tables["Backlog"].ref, read_plan(path).jobs) == ("A1:B2", ())
    _, jobs = saved(replace(read_plan(path), jobs=(Job("N"),)), path)
    assert (jobs.tables["Backlog"].ref, jobs["A2"].value) == ("A1:B2", "N")


def test_no_header_of_a_table_and_no_name_of_a_sheet_is_repeated(theirs, path):
    book, sheet = theirs
    sheet.add_table("A1:C3", {"name": "Backlog", "columns": [*COLUMNS, {"header": "Owner"}]})
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Jobs!$B$2:$B$3"})
    book.add_chartsheet("CREWS").set_chart(chart)
    plan = replace(with_job(opened(book), 0, extra={"OWNER": "Ann"}), crews=(Crew("Fitter"),))
    losses, jobs = saved(plan, path)
    headers = [column.name.casefold() for column in jobs.tables["Backlog"].tableColumns]
    assert (len(set(headers)), jobs["D2"].value) == (4, "Ann")
    assert ['"OWNER"' in loss for loss in losses] == [True]
    titles = jobs.parent.sheetnames
    assert len({title.casefold() for title in titles}) == len(titles)
    assert [crew.name for crew in read_plan(path).crews] == ["Fitter"]


@pytest.mark.parametrize(("letter", "fits"), [("x", 32_767), ("🔧", 16_383)])
def test_text_too_long_for_a_cell_is_cut_and_the_cell_named(theirs, path, letter, fits):
    plan = opened(theirs[0])
    assert write_plan(with_job(plan, 1, description=letter * fits), path) == []
    (loss,), jobs = saved(with_job(plan, 1, description=letter * (fits + 1)), path)
    assert "the end of Description in Jobs C3" in loss
    assert len(jobs["C3"].value.encode("utf-16-le")) <= 2 * 32_767


def test_a_column_keeps_its_own_way_of_holding_a_value(theirs, path):
    book, sheet = theirs
    sheet.write_row("C1", ["Keep out"])
    for row in (1, 2):
        sheet.write(row, 1, 0.125, book.add_format({"num_format": "[h]:mm"}))
        sheet.write_boolean(row, 2, False)
    plan = with_job(opened(book), 0, duration_hours=30.5, keep_out=True)
    _, jobs = saved(replace(plan, jobs=(*plan.jobs, Job("C", duration_hours=1 / 6))), path)
    spans = [timedelta(hours=30.5), timedelta(hours=3), timedelta(minutes=10)]
    assert [cell.value for cell in jobs["B"][1:]] == spans
    assert [cell.value for cell in jobs["C"][1:3]] == [True, False]
    assert {cell.number_format for cell in jobs["B"][1:]} == {"[h]:mm"}


def test_a_time_beyond_all_reason_is_refused_by_its_cell(theirs):
    book, sheet = theirs
    sheet.write("B3", 1e18, book.add_format({"num_format": "[h]:mm"}))
    with pytest.raises(PlanError, match="Jobs B3"):
        opened(book)


def test_a_column_in_minutes_stays_in_minutes(path):
    workbook(path, Jobs=[["Job", "Duration (min)"], ["A", 30]])
    assert saved(with_job(read_plan(path), 0, duration_hours=2), path)[1]["B2"].value == 120


def test_typing_into_an_array_is_said_to_end_it_and_its_other_values_stay(theirs, path):
    book, sheet = theirs
    sheet.write_array_formula("B2:B3", "{={2;3}}", None, 2)
    sheet.write("B3", 3)
    (loss,), jobs = saved(with_job(opened(book), 1, duration_hours=7), path)
    assert "the formula that fills Jobs B2:B3" in loss
    assert [cell.value for cell in jobs["B"][1:]] == [2, 7]


def test_a_formula_that_loses_its_row_is_named(theirs, path):
    book, _ = theirs
    book.add_worksheet("Mine").write_formula("C5", "=Jobs!B2")
    plan = opened(book)
    (loss,), _ = saved(replace(plan, jobs=plan.jobs[1:]), path)
    assert "Mine C5" in loss


FRIDAY = datetime(2027, 3, 5)


def dated(path, *settings):
    return workbook(
        path,
        Settings=[["Setting", "Value"], ["Start", datetime(2027, 3, 1)], *settings],
        Jobs=[["Job", "Due", "Deadline"], ["A", FRIDAY, FRIDAY.replace(hour=12)]],
        Crews=[["Crew", "People"], ["Fitter", 1]],
        Absences=[["Crew", "From", "To"], ["Fitter", FRIDAY, FRIDAY + timedelta(days=3)]],
    )


def test_a_date_alone_runs_through_its_day_only_where_the_workbook_says_so(path):
    before = read_plan(dated(path))
    assert (before.jobs[0].due, before.absences[0].end) == (FRIDAY, datetime(2027, 3, 8))
    plan = read_plan(dated(path, ["Whole days", "Yes"]))
    assert (plan.jobs[0].due, plan.jobs[0].deadline.hour) == (datetime(2027, 3, 6), 12)
    assert plan.absences == (Absence("Fitter", start=FRIDAY, end=datetime(2027, 3, 9)),)


@pytest.mark.parametrize("is_on", [True, False])
def test_turning_whole_days_on_or_off_moves_no_moment(path, is_on):
    plan = read_plan(dated(path, ["Whole days", "No" if is_on else "Yes"]))
    _, jobs = saved(plan.with_settings(whole_days=is_on), path)
    assert jobs["B2"].value == FRIDAY + timedelta(days=-1 if is_on else 1)
    reopened = read_plan(path)
    assert (reopened.jobs, reopened.absences) == (plan.jobs, plan.absences)
    assert reopened.settings.format == 1 + is_on


def test_a_problem_quotes_a_whole_day_as_the_cell_shows_it(path):
    plan = read_plan(dated(path, ["Whole days", "Yes"]))
    assert problem_at(plan, JOBS, 0, "due", "is odd").value == "2027-03-05"
