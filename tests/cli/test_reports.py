import csv

import openpyxl
import pypdf
import pytest
from hand_out_plans import awkward_week, pdf_pages
from plans import at, job, plan

from wrenchtime.core import Crew, find_problems, read_plan, schedule, write_plan
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.saved_views import View, with_view


@pytest.fixture
def scheduled(tmp_path):
    jobs = [
        job("=1+1", 10, description="=HYPERLINK(1) <b>", priority=1),
        job("big", needs="Fitter 99"),
    ]
    jobs += [job(f"WO-{n}", description=f"Job number {n}") for n in range(199)]
    write_plan(
        schedule(plan(*jobs, hours=168, crews=[Crew("Fitter", "Days", 6)]), method="priority").plan,
        tmp_path / "plan.xlsx",
    )
    return tmp_path / "plan.xlsx"


def test_the_excel_report(run, scheduled, tmp_path):
    assert run("report", scheduled, "-o", tmp_path / "report.xlsx")[1]["jobs"] == 200
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert book.sheetnames == ["Gantt", "Day lists", "Loads", "Costs", "Not scheduled"]
    first = book["Gantt"][3]
    assert [(cell.value, cell.data_type) for cell in first[:2]] == [
        ("=1+1", "s"),
        ("=HYPERLINK(1) <b>", "s"),
    ]
    assert [n for n, cell in enumerate(first[6:]) if cell.fill.fill_type] == [*range(7, 15), 31, 32]
    assert [row[9] for row in book["Day lists"].values if row[4] == "=1+1"] == [8, 2]
    assert sum(row[2] for row in list(book["Loads"].values)[1:]) == 209
    assert (len(book["Loads"]._charts), len(book["Costs"]._charts)) == (1, 1)
    assert book["Not scheduled"]["C2"].value.startswith("needs 99 Fitters")


def test_the_pdf_repeats_its_headers_and_lists_every_job(run, scheduled, tmp_path, qapp):
    run("report", scheduled, "-o", tmp_path / "report.pdf", "--sheets", "gantt")
    chart = pdf_pages(tmp_path / "report.pdf")
    assert len(chart) == 6
    assert all("Job Description Start End" in page and "Mon 1" in page for page in chart)
    assert all(f"Job number {n} " in " ".join(chart) for n in range(199))
    assert "=HYPERLINK(1) <b>" in chart[0]


def test_the_csv(run, scheduled, tmp_path):
    run("report", scheduled, "-o", tmp_path / "dates.csv")
    rows = list(csv.reader((tmp_path / "dates.csv").read_text().splitlines()))
    assert rows[:2] == [
        ["Job", "Start", "End"],
        ["'=1+1", f"{at(7):%Y-%m-%d %H:%M}", "2027-03-02 09:00"],
    ]
    assert len(rows) == 201


@pytest.fixture
def report(run, tmp_path, qapp):
    write_plan(awkward_week(), tmp_path / "week.xlsx")
    return lambda name, *flags: run("report", tmp_path / "week.xlsx", "-o", tmp_path / name, *flags)


def test_the_usual_pdf_has_days_weeks_stops_and_what_is_left_out(report, tmp_path):
    report("all.pdf")
    pages = pdf_pages(tmp_path / "all.pdf")
    kinds = "Day sheet:", "Week on one page:", "Stops by asset", "Not scheduled"
    assert [sum(kind in page for page in pages) for kind in kinds] == [7, 4, 1, 1]
    assert len(pages) == 13


@pytest.mark.parametrize("day", ["tue", "Tuesday", "2027-03-02", "2 Mar"])
def test_one_crews_day(report, tmp_path, day):
    assert report("day.pdf", "--crew", "welder", "--day", day)[1]["jobs"] == 1
    (page,) = pdf_pages(tmp_path / "day.pdf")
    assert page.startswith("Welder, Tuesday 2 March 2027")
    assert "09:00 11:00 both" in page


def test_the_pdf_says_on_every_page_that_it_is_filtered(report, tmp_path):
    report("some.pdf", "--sheets", "all", "--crew", "Fitter", "--where", "Priority=2")
    *pages, left_out = pdf_pages(tmp_path / "some.pdf")
    assert len(pages) == 5
    assert all(" over " in page for page in pages)
    assert all("Priority: 2." in page for page in (*pages, left_out))


def test_the_loads_count_work_beyond_the_crews_size(run, tmp_path):
    write_plan(plan(job("A", 3), job("B", 2), booked={"A": 0, "B": 0}), tmp_path / "plan.xlsx")
    run("report", tmp_path / "plan.xlsx", "-o", tmp_path / "report.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "report.xlsx")["Loads"].values)[1][2:] == (
        3,
        2,
        24,
    )


def test_a_page_range_keeps_the_pages_numbers(report, tmp_path):
    report("some.pdf", "--sheets", "day", "--pages", "2-3,5", "--paper", "letter")
    pages = pdf_pages(tmp_path / "some.pdf")
    assert [page[-11:] for page in pages] == ["Page 2 of 7", "Page 3 of 7", "Page 5 of 7"]
    assert pages[2].startswith("Oiler, Tuesday")
    assert pypdf.PdfReader(tmp_path / "some.pdf").pages[0].mediabox[2:] == [792, 612]


@pytest.mark.parametrize(
    ("flags", "jobs"),
    [
        ("--crew Welder --crew Oiler", ["both", "night", "dawn"]),
        ("--day mon --day fri", ["long", "over"]),
        ("--where priority=1 --where Priority=3", ["long", "both"]),
        ("--where Location= --where Crew=fitter", ["over"]),
    ],
)
def test_the_flags_narrow_the_csv(report, tmp_path, flags, jobs):
    report("dates.csv", *flags.split())
    rows = list(csv.reader((tmp_path / "dates.csv").read_text().splitlines()))
    assert [row[0] for row in rows[1:]] == jobs


@pytest.mark.parametrize(
    ("flags", "sheets"),
    [
        ("--sheets stops,list", ["Crew lists", "Stops by asset", "Stops to filter"]),
        ("--crew Oiler", ["Day sheets", "Oiler 1 Mar"]),
        ("--where Description=Grease", ["Day sheets", "Oiler 1 Mar"]),
    ],
)
def test_with_a_choice_the_workbook_holds_hand_outs(report, tmp_path, flags, sheets):
    report("out.xlsx", *flags.split())
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == sheets


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ("a.pdf --crew Baker", "Choose from Fitter, Welder, Oiler and No crew."),
        ("a.pdf --day 2027-04-01", "runs from Mon 2027-03-01 to Sun 2027-03-07"),
        ("a.pdf --day someday", "runs from Mon 2027-03-01"),
        ("a.pdf --where Colour=red", "no column “Colour”. Choose from Job, Description, Crew"),
        ("a.pdf --where Priority=9", "Choose from 1, 2 and 3."),
        ("a.pdf --where Priority", "must be COLUMN=VALUE"),
        (
            "a.pdf --sheets day,month",
            "Choose from day, person, week, list, stops, gantt, left-out, look-ahead and all",
        ),
        ("a.pdf --sheets day --pages 8", "only 7 pages"),
        ("a.xlsx --pages 1", "for a PDF"),
        ("a.csv --sheets day", "A CSV has only dates"),
        ("a.csv --day sat", "no scheduled work"),
        ("a.xlsx --day sat", "no scheduled work"),
    ],
)
def test_a_choice_that_cannot_be_met_writes_nothing(report, tmp_path, arguments, error):
    code, printed, _ = report(*arguments.split())
    assert code == 2
    assert error in printed["error"]
    assert not list(tmp_path.glob("a.*"))


def test_a_report_never_replaces_the_plan(run, scheduled):
    assert run("report", scheduled, "-o", scheduled)[0] == 2
    assert len(read_plan(scheduled).jobs) == 201


def test_the_blank_template_is_a_valid_plan(run, tmp_path):
    run("template", "-o", tmp_path / "blank.xlsx")
    assert find_problems(read_plan(tmp_path / "blank.xlsx")) == []
    assert (
        "Schedule first"
        in run("report", tmp_path / "blank.xlsx", "-o", tmp_path / "a.csv")[1]["error"]
    )


def test_a_saved_view_narrows_a_report(run, scheduled, tmp_path):
    out = tmp_path / "dates.csv"
    assert "no saved views" in run("report", scheduled, "--view", "x", "-o", out)[1]["error"]
    write_plan(with_view(read_plan(scheduled), "Teens", View(jobs=JobFilter("wo-19"))), scheduled)
    assert run("report", scheduled, "--view", "teens", "-o", out)[1]["jobs"] == 10  # 19, 190 to 198
    assert "Choose from Teens" in run("report", scheduled, "--view", "x", "-o", out)[1]["error"]
