"""Next week's project file, and the ways in from the command line."""

from dataclasses import replace

import pytest
from project_files import (
    FULL_XER,
    FULL_XML,
    activity,
    after,
    imported,
    march,
    mspdi,
    p6_calendar,
    p6_project,
    said,
    task,
    xer,
)

from wrenchtime.core import Link, Status, read_plan, schedule, write_plan
from wrenchtime.core.plan.edits import with_jobs_changed


@pytest.mark.parametrize(
    "file",
    [FULL_XER, FULL_XML, xer(activity("3FI250"), activity("B"), links=[("3FI250", "B", "SS")])],
)
def test_a_saved_plan_opens_as_it_was_and_the_same_file_changes_nothing(file, tmp_path):
    plan = imported(file).plan
    write_plan(plan, tmp_path / "plan.xlsx")
    saved = read_plan(tmp_path / "plan.xlsx")
    assert (saved.jobs, saved.crews, saved.timetables) == (plan.jobs, plan.crews, plan.timetables)
    assert imported(file, into=saved).plan == saved


def test_an_update_brings_progress_and_keeps_edits():
    first = imported(xer(*map(activity, "ABCD"), links=[("A", "B")])).plan
    first = with_jobs_changed(schedule(first, method="priority").plan, {"B": {"duration_hours": 3}})
    ended = {"act_start_date": "2027-03-01 08:00", "act_end_date": "2027-03-02 16:00"}
    later = activity("E", early_end_date="2027-03-25 16:00")
    file = xer(
        *(activity("A", **ended), activity("B", 16), activity("C", 4), later),
        links=[("A", "B")],
        PROJECT=[p6_project(data_date="2027-03-08 08:00")],
    )
    made = imported(file, into=first, gone=Status.CANCELLED)
    assert [(job.status, job.duration_hours) for job in made.plan.jobs] == [
        (Status.DONE, 8),
        (Status.READY, 3),
        (Status.READY, 4),
        (Status.CANCELLED, 8),
        (Status.READY, 8),
    ]
    assert made.account["Your edits, kept"] == ["B: Duration (h): 3 (the list says 16)"]
    assert (made.plan.settings.now, made.plan.settings.end) == (march(8, 8), march(26, 0))
    booked = schedule(made.plan, method="priority").plan.booking_of
    assert {booked[job].start for job in "BCE"} == {march(8, 8)}


def test_crews_and_timetables_follow_the_file_unless_they_were_edited():
    def file(size, holiday):
        return xer(
            activity("A"),
            CALENDAR=[p6_calendar(other={holiday: ""})],
            RSRC=[{"rsrc_id": name, "rsrc_name": name} for name in ("Fitter", "Welder")],
            RSRCRATE=[{"rsrc_id": name, "max_qty_per_hr": size} for name in ("Fitter", "Welder")],
            TASKRSRC=[
                {"task_id": "A", "rsrc_id": n, "remain_qty": 8} for n in ("Fitter", "Welder")
            ],
        )

    first = imported(file(2, 3), crew_sizes={"Welder": 9}).plan
    made = imported(file(5, 4), into=first)
    assert [crew.size for crew in made.plan.crews] == [5, 9]
    assert made.plan.timetables[1].first_day.day == 4
    assert "Crew Welder stays as you have it" in said(made)
    edited = replace(first, timetables=first.timetables[:1])
    assert imported(file(5, 4), into=edited).plan.timetables == edited.timetables


def test_a_pin_follows_the_file_only_if_the_file_set_it():
    def file(day):
        return mspdi(*(task(n, Manual=1, Start=f"2027-03-0{day}T08:00:00") for n in (1, 2)))

    first = with_jobs_changed(imported(file(2)).plan, {"2": {"pinned_start": march(9, 8)}})
    assert [job.pinned_start.day for job in imported(file(4), into=first).plan.jobs] == [4, 9]


def test_edits_stay_with_their_tasks_when_ms_project_renumbers_them():
    first = imported(mspdi(task(1), task(2, 8, after(1)), task(3))).plan
    first = with_jobs_changed(first, {"2": {"priority": 1}})
    made = imported(
        mspdi(task(9, ID=1), task(1, ID=2), task(2, 8, after(1), after(9), ID=3)), into=first
    )
    assert {job.name: (job.description, job.priority) for job in made.plan.jobs} == {
        "1": ("Task 9", None),
        "2": ("Task 1", None),
        "3": ("Task 2", 1),
        "3 (old)": ("Task 3", None),
    }
    assert made.plan.job_named["3"].after == (Link("2"), Link("1"))


def test_unique_ids_that_were_dealt_afresh_are_not_followed():
    first = imported(mspdi(task(1), task(2))).plan
    file = mspdi(task(2, ID=1, Name="Task 1"), task(1, ID=2, Name="Task 2"))
    assert [job.name for job in imported(file, into=first).plan.jobs] == ["1", "2"]


def test_the_command_line(run, tmp_path):
    source, out = tmp_path / "boiler.xer", tmp_path / "plan.xlsx"
    source.write_text(FULL_XER, encoding="utf-8")
    code, answer, _ = run("import", source, "--crew", "Fitter=7", "-o", out)
    assert (code, answer["jobs"], answer["crews"]) == (0, 6, {"Fitter": 7})
    assert run("import", source, "--into", out)[1]["crews"] == {"Fitter": 7}
    assert run("import", source, "--unlimited-crews")[1]["crews"] == {"Fitter": 4}
    for flags in (["--crew", "Cook=1"], ["--shifts", "days"], ["--routines"]):
        assert run("import", source, *flags)[0] == 2
    code, answer, errors = run("dates", out)
    assert code == 2
    assert "report PLAN -o plan.xml" in f"{answer}{errors}"


def test_another_start_and_another_purpose():
    file = xer(
        activity("A", early_start_date="2027-03-02 08:00", early_end_date="2027-03-02 16:00")
    )
    moved = schedule(imported(file, start=march(15, 0)).plan, method="priority").plan
    assert moved.schedule[0].start == march(15, 8)
    week = imported(file, purpose="week").plan
    assert (week.settings.end, week.settings.objective) == (march(8, 8), "cost")
    assert imported(file, purpose="dates").plan.jobs[0].release == march(2, 8)


def test_more_links_than_a_cell_holds_are_saved_through_milestones(tmp_path):
    codes = [f"{n:0100}" for n in range(340)]
    links = [(code, "End", "FF", 2 * (code == codes[-1])) for code in codes]
    plan = imported(xer(*map(activity, codes), activity("End", 1), links=links)).plan
    write_plan(plan, tmp_path / "plan.xlsx")
    booked = schedule(read_plan(tmp_path / "plan.xlsx"), method="priority").plan.booking_of
    assert booked["End"].end == march(2, 10)
