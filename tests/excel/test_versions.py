"""Every write that replaces a file keeps the old one."""

import os
from dataclasses import replace
from datetime import datetime, timedelta

import openpyxl
import pytest
from plans import job, plan, workbook

from wrenchtime.core import read_plan, write_plan
from wrenchtime.core.excel import safe_writes, versions
from wrenchtime.core.excel.versions import FOLDER, versions_of


@pytest.fixture
def saved(tmp_path):
    write_plan(plan(job("A"), job("B"), job("C")), tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


@pytest.fixture
def save_at(saved, monkeypatch):
    def save_at(moment, hours):
        clock = type("Clock", (datetime,), {"now": staticmethod(lambda: moment)})
        monkeypatch.setattr(versions, "datetime", clock)
        opened = read_plan(saved)
        jobs = tuple(each.changed(duration_hours=hours) for each in opened.jobs)
        write_plan(replace(opened, jobs=jobs), saved)

    return save_at


def kept_hours(path):
    return [read_plan(each.path).jobs[0].duration_hours for each in versions_of(path)]


def test_saves_within_one_second_are_all_kept_in_order(saved, save_at):
    for hours in range(2, 13):
        save_at(datetime(2027, 3, 1, 9), hours)
    # The last ten, and the first of the day.
    assert kept_hours(saved) == [11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]
    assert read_plan(saved.with_name("plan.backup.xlsx")).jobs[0].duration_hours == 11


def test_older_versions_thin_out_to_one_a_day_for_twenty_days(saved, save_at):
    for n in range(50):
        save_at(datetime(2027, 3, 1, 9) + timedelta(days=n // 2, hours=n % 2), n + 2)
    assert kept_hours(saved) == [*range(50, 40, -1), *range(39, 10, -2)]


def test_a_plan_that_an_import_replaced_outlasts_any_number_of_saves(saved, save_at, run, tmp_path):
    listed = workbook(tmp_path / "list.xlsx", List=[["Job", "Duration (h)"], ["X", 2]])
    code, _, said = run("import", listed, "-o", saved)
    (kept,) = versions_of(saved)
    assert code == 0
    assert f"plan.xlsx held a different plan, of 3 jobs. It is kept as {kept.path}" in said
    for n in range(32):
        save_at(datetime(2099, 1, 1) + timedelta(days=n), n + 3)
    assert [each.name for each in read_plan(kept.path).jobs] == ["A", "B", "C"]


def test_a_report_over_a_plan_keeps_the_plan_and_says_so(saved, run, tmp_path):
    before = saved.read_bytes()
    write_plan(plan(job("X"), booked={"X": 8}), tmp_path / "other.xlsx")
    code, _, said = run("report", tmp_path / "other.xlsx", "-o", saved)
    assert (code, "plan.xlsx held a plan, of 3 jobs" in said) == (0, True)
    assert [each.path.read_bytes() for each in versions_of(saved)] == [before]


@pytest.mark.parametrize(
    ("command", "name"),
    [("report", "out.xlsx"), ("report", "out.csv"), ("freeze", "out.xlsx")],
)
def test_a_script_writes_over_its_own_output_without_a_warning(command, name, run, tmp_path):
    for start in (8, 9):
        write_plan(plan(job("X"), booked={"X": start}), tmp_path / "in.xlsx")
        code, _, said = run(command, tmp_path / "in.xlsx", "-o", tmp_path / name)
        assert (code, "kept as" in said) == (0, False)
    assert len(versions_of(tmp_path / name)) == 1


def test_a_plan_over_some_other_workbook_says_so(run, tmp_path):
    budget = workbook(tmp_path / "budget.xlsx", Budget=[["Year", "Sum"], [2027, 5]])
    assert "held something other than a plan" in run("template", "-o", budget)[2]


def test_a_backup_that_is_not_ours_is_not_written_over(saved, save_at):
    (beside := saved.with_name("plan.backup.xlsx")).write_bytes(b"the planner's own")
    save_at(datetime(2027, 3, 1), 2)
    assert [each.path.read_bytes() for each in versions_of(beside)] == [b"the planner's own"]


def test_versions_are_listed_and_restored_and_a_restore_can_be_taken_back(saved, save_at, run):
    save_at(datetime(2027, 3, 1, 9), 2)
    save_at(datetime(2027, 3, 2, 9), 3)
    listed = run("versions", saved)[1]["versions"]
    assert [each["replaced"][:10] for each in listed] == ["2027-03-02", "2027-03-01"]
    assert listed[0]["holds"].startswith("3 jobs, 0 scheduled")
    assert run("versions", saved, "--restore", 2)[0] == 0
    assert (read_plan(saved).jobs[0].duration_hours, kept_hours(saved)) == (1, [3, 2, 1])
    for wrong in (["--restore", 0], ["--restore", 4], ["-o", "x.xlsx"]):
        assert run("versions", saved, *wrong)[0] == 2


def test_plans_with_like_names_keep_their_own_versions(saved, save_at):
    for hours in (5, 6):
        write_plan(plan(job("A", hours)), saved.with_name("plan 2.xlsx"))
    save_at(datetime(2027, 3, 1), 2)
    assert (kept_hours(saved), kept_hours(saved.with_name("plan 2.xlsx"))) == ([1], [5])


def test_nothing_is_replaced_if_the_old_file_cannot_be_kept(saved, run):
    before = saved.read_bytes()
    saved.with_name(FOLDER).write_text("a file in the folder's place")
    code, printed, _ = run("template", "-o", saved)
    assert (code, saved.read_bytes(), FOLDER in str(printed)) == (2, before, True)


def test_what_a_crash_left_is_cleared_and_nothing_else(saved):
    left, theirs = saved.with_name(".0123456789ab.saving"), saved.with_name(".notes.saving")
    for path in (left, theirs):
        path.write_bytes(b"half")
        os.utime(path, (0, 0))
    write_plan(plan(job("A")), saved)
    assert (left.exists(), theirs.exists()) == (False, True)


def test_a_save_that_is_under_way_keeps_its_draft(saved, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: safe_writes.clear_drafts(saved.parent))
    write_plan(plan(job("Z")), saved)
    assert read_plan(saved).jobs[0].name == "Z"


@pytest.mark.parametrize(("names", "is_other"), [("ABX", False), ("AXY", True)])
def test_a_plan_is_different_once_most_of_its_jobs_are_gone(saved, run, tmp_path, names, is_other):
    write_plan(plan(*map(job, names)), tmp_path / "in.xlsx")
    said = run("schedule", tmp_path / "in.xlsx", "--method", "priority", "-o", saved)[2]
    assert ("a different plan" in said) == is_other


def test_importing_the_same_list_again_says_what_of_the_planners_it_replaces(run, tmp_path):
    listed = workbook(tmp_path / "list.xlsx", List=[["Job", "Hours", "Crew"], ["X", 2, "Fitter"]])
    command = "import", listed, "-o", (path := tmp_path / "plan.xlsx")
    run(*command)
    assert "kept as" not in run(*command)[2]
    opened = read_plan(path)
    write_plan(replace(opened, crews=(opened.crews[0].changed(size=9),)), path)
    (book := openpyxl.load_workbook(path)).create_sheet("Summary")
    book.save(path)
    assert "with its own Summary and Crews. It is kept as" in run(*command)[2]


def test_a_report_in_a_plans_place_leads_to_the_plan(saved, run, tmp_path):
    write_plan(plan(job("X"), booked={"X": 8}), tmp_path / "other.xlsx")
    for path, was_a_plan in ((saved, True), (tmp_path / "report.xlsx", False)):
        run("report", tmp_path / "other.xlsx", "-o", path)
        assert ("held a plan until" in run("check", path)[2]) == was_a_plan
