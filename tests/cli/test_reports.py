import csv

import openpyxl
import pypdf
import pytest
from plans import at, job, plan

from wrenchtime.core import Crew, find_problems, read_plan, schedule, write_plan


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
    run("report", scheduled, "-o", tmp_path / "report.pdf")
    pages = [
        " ".join(page.extract_text().split())
        for page in pypdf.PdfReader(tmp_path / "report.pdf").pages
    ]
    chart = [page for page in pages if page.startswith("Schedule")]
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
