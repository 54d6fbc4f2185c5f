import json
from dataclasses import replace

import pytest
from lists import backlog_of, columns, doubts_of, plan_of
from plans import START, at, job, plan, starts

from wrenchtime.core import Choices, Link, import_list, schedule, write_plan
from wrenchtime.core.importing.plan_merge import into_plan
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.records import LagHours, Purpose

SHUTDOWN = {"purpose": Purpose.SHUTDOWN, "start": START}
P6 = "Activity ID,Activity Name,Original Duration(d),Predecessor Details\nA1,Pour,1,\nA2,Set,1,{}\n"


def tasks(link, first="2 days", second="1 day"):
    return f"ID\tTask Name\tDuration\tPredecessors\n1\tPour\t{first}\t\n2\tSet\t{second}\t{link}\n"


def after(text, **choices):
    return "; ".join(map(str, backlog_of(text, **choices).jobs[-1].after))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1FS+5 days", "1 FS+40wh"),
        ("1FF-1,5 days?", "1 FF-12wh"),
        ("1SS+90 mins", "1 SS+1.5wh"),
        ("1FS+1 wk", "1 FS+40wh"),
        ("1EA+2 Tage", "1 FS+16wh"),
        ("1EA+2 Std.", "1 FS+2wh"),
        ("1FI+2 g", "1 FS+16wh"),
        ("1FS+0 days", "1"),
        ("1FS+3", "1 FS+24wh"),
        ("1FS+2:30", "1 FS+2.5wh"),
        ("1FS+16wh", "1 FS+16wh"),
        ("1FS+2 edays", "1 FS+48"),
        ("1FS-48 ehrs", "1 FS-48"),
        ("1FS+1 ewk", "1 FS+168"),
        ("1FS+1 emon", "1 FS+720"),
        ("1FS+2 elapsed days", "1 FS+48"),
        ("1EA+2 fTage", "1 FS+48"),
        ("1EA+3 fStd.", "1 FS+3"),
        ("1FD+2 jours écoulés", "1 FS+48"),
        ("1FD+2 jé", "1 FS+48"),
        ("1FC+2 díast", "1 FS+48"),
        ("1TI+2 diasd", "1 FS+48"),
        ("1SS+50%", "1 SS+8wh"),
        ("1FS-25 %", "1 FS-4wh"),
        ("1SS+50e%", "1 SS+8"),
    ],
)
def test_what_a_lag_means(typed, meant):
    assert after(tasks(typed)) == meant


@pytest.mark.parametrize("typed", ["1FS+2 moons", "1FS+9999999 days", "1FS+1.2.3%"])
def test_a_lag_that_makes_no_sense_is_reported(typed):
    backlog = backlog_of(tasks(typed))
    assert (backlog.jobs[1].after, len(backlog.warnings)) == ((), 1)


def test_a_bare_lag_has_the_unit_of_the_durations():
    assert after(P6.format("A1: FS 3")) == "A1 FS+24wh"
    assert after(P6.format("A1: SS -2").replace("(d)", "(h)")) == "A1 SS-2wh"
    assert after(P6.format("A1: FS 3").replace("(d)", ""), unit_hours=8) == "A1 FS+24wh"
    mixed = tasks("1FS+3", "4 hrs", "2 hrs") + "3\tGrout\t1 day\t1FS+2\n"
    assert after(mixed) == "1 FS+2wh"
    assert any("working hours, like most" in doubt.text for doubt in doubts_of(mixed))


def test_a_share_of_a_summary_is_of_its_whole_duration():
    text = columns(
        ID=[1, 2, 3, 4],
        Task_Name=["Open up", "Scaffold", "Strip", "Inspect"],
        Duration=["5 days", "1 day", "4 days", "1 day"],
        Outline_Level=[1, 2, 2, 1],
        Predecessors=["", "", "2", "1SS+20%"],
    )
    assert after(text) == "2 SS+8wh"


def test_a_plan_read_as_a_list_keeps_its_lags(tmp_path):
    links = "A FS+5; B SS+16wh; C FS+2 days"
    write_plan(plan(*map(job, "ABC"), job("D", after=links)), tmp_path / "own.xlsx")
    again = import_list(tmp_path / "own.xlsx", Choices(sheet="Jobs")).plan
    assert "; ".join(map(str, again.jobs[3].after)) == links


def test_end_has_room_for_the_lags():
    # 8 + 80 + 8 hours at 40 a week are 16.8 days.
    made = plan_of(tasks("1FS+10 days", "1 day"), **SHUTDOWN)
    assert made.settings.end == at(17 * 24)
    assert starts(schedule(made, method="priority").plan)["2"] == 15 * 24 + 7
    # Round the clock, 8 + 120 + 8 hours are 5.7 days.
    nonstop = plan_of(tasks("1FS+5 edays", "1 day"), shifts="Continuous", **SHUTDOWN)
    assert nonstop.settings.end == at(6 * 24)


def test_a_lag_between_milestones_counts_the_crews_hours():
    text = tasks("1FS+2 days", "0 days", "0 days") + "3\tGrout\t1 day\t\n"
    made = plan_of(text, **SHUTDOWN).with_settings(end=at(168))
    assert starts(schedule(made, method="priority").plan)["2"] == 24 + 15


def test_only_p6_counts_the_hours_of_the_job_before():
    assert plan_of(P6.format("A1: FS 3")).settings.lags_follow == LagHours.JOB_BEFORE
    assert plan_of(P6.format("A1: FS")).settings.lags_follow is None
    assert plan_of(tasks("1FS+1 day")).settings.lags_follow is None


def test_an_update_leaves_the_planners_own_lags_their_meaning():
    backlog, old = backlog_of(P6.format("A1: FS 3")), plan_of(P6.format("A1: FS"))
    typed = replace(old, jobs=(*old.jobs, job("Mine", needs="", after="A1 FS+4wh")))
    chosen = old.with_settings(lags_follow=LagHours.THIS_JOB)
    follows = [
        into_plan(p, backlog, Choices()).plan.settings.lags_follow for p in (old, typed, chosen)
    ]
    assert follows == [LagHours.JOB_BEFORE, None, LagHours.THIS_JOB]


def test_an_older_plans_clock_lags_follow_the_list_unless_edited():
    text = tasks("1FS+5 days")
    new = plan_of(text, **SHUTDOWN)
    cells = json.dumps(json.loads(new.imported[1].cells) | {"After": "1 FS+40"})
    old = replace(new, imported=(new.imported[0], new.imported[1].changed(cells=cells)))

    def updated(lag):
        had = with_jobs_changed(old, {"2": {"after": (Link("1", "FS", lag),)}})
        return into_plan(had, backlog_of(text), Choices())

    assert updated(40).changed == {"2": ["After: 1 FS+40 → 1 FS+40wh"]}
    assert updated(168).plan.jobs[1].after == (Link("1", "FS", 168),)


def test_a_bare_lag_is_in_the_chosen_unit_but_never_an_elapsed_one():
    minutes = columns(Order=range(1, 6), Duration=[30] * 5, Predecessors=[""] * 4 + ["1FS+30"])
    assert after(minutes, unit_hours=1 / 60) == "1 FS+0.5wh"
    assert after(tasks("1FS+2", "3 edays", "1 day")) == "1 FS+16wh"


def test_a_lag_between_jobs_on_the_clock_is_reported():
    text = tasks("1FS+2 days", "3 edays", "1 eday") + "3\tGrout\t1 day\t\n"
    assert [job.timetable for job in plan_of(text).jobs] == ["", "", ""]
    assert any("before 2 go by the clock" in doubt.text for doubt in doubts_of(text))
