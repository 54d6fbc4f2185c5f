from dataclasses import replace

import numpy as np
import pytest
from plans import DAYS, at, job, plan, random_plan, starts

from wrenchtime.core import Crew, Progress, read_plan, run_study, schedule, write_plan
from wrenchtime.core.methods.weekly.baseline import frozen, moves_between, repair
from wrenchtime.core.methods.weekly.compliance import (
    backlog,
    preventive_compliance,
    schedule_compliance,
)
from wrenchtime.core.methods.weekly.rollover import rolled
from wrenchtime.core.plan.records import Scenario, Status
from wrenchtime.core.plan.timetable_week import WEEK_MINUTES, ordinary_week, with_ordinary_week
from wrenchtime.core.scheduling.explanations.cost_shares import Grouping, grouped, shares, total_of
from wrenchtime.core.scheduling.rules.prices import PART_TITLES

pytestmark = pytest.mark.usefixtures("compiled")
DAY_FITTER = [Crew("Fitter", "Days", 1)]


def test_backlog_in_crew_weeks():
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Lates", 5, extra_cost=9)]
    jobs = (
        job("A", 32, "Fitter 2"),
        job("B", 16, status=Status.WAITING),
        job("C", 99, status=Status.DONE),
    )
    (row,) = backlog(plan(*jobs, crews=crews, settings={"loading_percent": 80}))
    assert (row.weeks(row.ready_hours), row.weeks(row.waiting_hours)) == (1, 0.25)


@pytest.mark.parametrize(("move_cost", "expected"), [(3, {"B": 0, "A": 1}), (5, {"A": 0, "B": 1})])
def test_a_frozen_job_moves_only_if_that_saves_more_than_the_move_costs(move_cost, expected):
    # Swapping saves 9 in waiting, and is two moves.
    small = frozen(
        plan(job("A", waiting_cost=1), job("B", waiting_cost=10), booked={"A": 0, "B": 1})
    )
    assert (
        starts(schedule(small.with_settings(move_cost=move_cost), iterations=2000).plan) == expected
    )


def test_repair_moves_only_what_a_pin_displaces():
    jobs = [job(name, 2, waiting_cost=1) for name in "ABC"] + [job("pin", 2, pinned_start=4)]
    broken = plan(*jobs, booked={"A": 2, "B": 4, "C": 9, "pin": 4})
    mended = repair(broken, 0.2, Progress()).plan
    assert moves_between(broken, broken.schedule, mended.schedule) == [("B", at(4), at(0))]
    assert mended.baseline == ()


def test_compliance():
    jobs = [job(name, type="Preventive", due=10) for name in "ABCD"] + [job("E")]
    week = frozen(plan(*jobs, booked=dict(zip("ABCDE", range(5), strict=True))))
    done = {"A": at(2), "B": at(12), "E": at(30)}
    recorded = [
        each.changed(status=Status.DONE, actual_end=done[each.name]) if each.name in done else each
        for each in jobs
    ]
    recorded[3] = recorded[3].changed(status=Status.CANCELLED)
    week = replace(week, jobs=tuple(recorded))
    assert (schedule_compliance(week), preventive_compliance(week)) == ((2, 4), (1, 3))


@pytest.mark.parametrize(("assume_done", "missed"), [(False, Status.READY), (True, Status.DONE)])
def test_next_week_carries_open_work_over(assume_done, missed):
    jobs = (
        job("missed", pinned_start=7),
        job("long", 11),
        job("parts", lead_hours=200),
        job("held", keep_out=True),
    )
    week = plan(
        *jobs,
        hours=168,
        crews=DAY_FITTER,
        booked={"missed": 7, "long": 103},
        settings={"carry_over": True},
    )
    after, _ = rolled(frozen(week), assume_done=assume_done)
    first, long, parts, held = after.jobs
    assert (after.settings.start, after.settings.end, after.schedule, after.baseline) == (
        at(168),
        at(336),
        (),
        (),
    )
    assert (first.status, first.pinned_start, held.keep_out) == (missed, None, False)
    carried = (Status.IN_PROGRESS, 3) if assume_done else (Status.READY, None)
    assert (long.status, long.remaining_hours) == carried
    assert (parts.release, parts.lead_hours) == (at(200), None)
    assert starts(schedule(after, iterations=500).plan)["long"] == 168 + 7 or not assume_done


def test_scenarios_side_by_side_with_wages(run, tmp_path):
    # A second fitter earns 8 × 50 and saves a deferral of 1,000. A contractor costs 8 × 30.
    scenarios = [
        Scenario("Hire", "Fitter", "Days", 1),
        Scenario("Contract", "Fitter", "Lates", 1, 30),
    ]
    small = plan(
        job("A", 8), job("B", 8), crews=[Crew("Fitter", "Days", 1, 50)], scenarios=scenarios
    )
    write_plan(small, tmp_path / "plan.xlsx")
    _, result, _ = run(
        "scenarios", tmp_path / "plan.xlsx", "--seconds", 0.1, "-o", tmp_path / "out.xlsx"
    )
    assert [each["total"] + each["wages"] for each in result["scenarios"]] == [1400, 800, 640]
    assert read_plan(tmp_path / "out.xlsx").crews[1] == Crew("Fitter", "Lates", 1, 0, 30)


def test_the_weekly_commands(run, tmp_path):
    path = tmp_path / "plan.xlsx"
    write_plan(
        plan(job("A", waiting_cost=2), job("B", pinned_start=3), booked={"A": 3, "B": 3}), path
    )
    assert run("freeze", path, "-o", path)[1]["jobs"] == 2
    assert [
        move["job"] for move in run("repair", path, "--seconds", 0.1, "-o", path)[1]["moved"]
    ] == ["A"]
    assert len(run("review", path)[1]["moved"]) == 1
    assert "first chance" in run("why", path, "--job", "a")[1]["explanation"][1]
    assert run("why", path, "--job", "Z")[0] == 2
    assert run("costs", path, "--by", "job")[1]["total"] == 0
    assert run("roll", path, "--days", 1, "--assume-done")[1]["open_jobs"] == 0


@pytest.mark.parametrize("seed", range(10))
def test_every_breakdown_adds_up_to_the_total(seed):
    outcome = schedule(random_plan(seed, jobs=20, hours=30), method="priority")
    by_part = grouped(shares(outcome.occupancy), Grouping.PART)
    assert {part: total_of(by_part[title]) for part, title in PART_TITLES.items()} == pytest.approx(
        outcome.parts
    )


@pytest.mark.parametrize("seed", range(20))
def test_any_painted_week_reads_back_the_same(seed):
    dice = np.random.default_rng(seed)
    flips = np.zeros(WEEK_MINUTES, int)
    flips[dice.integers(0, WEEK_MINUTES // 15, seed) * 15] = 1
    week = (np.cumsum(flips) + seed // 2) % 2 == 1
    assert (ordinary_week(with_ordinary_week(plan(), "Days", week), "Days") == week).all()


def test_a_lag_outlasts_the_week():
    week = plan(job("A", 8), job("B", after="A FS+96"), hours=168, booked={"A": 103})
    assert rolled(week, assume_done=True)[0].jobs[1].release == at(111 + 96)


def test_painting_keeps_the_notes_beside_rows_that_it_does_not_touch():
    noted = replace(DAYS, extra={"Note": "agreed"})
    week = ordinary_week(plan(), "Days")
    week[5 * 1440 + 420 : 5 * 1440 + 900] = True
    assert with_ordinary_week(plan(timetables=[noted]), "Days", week).timetables[0] == noted


def test_repair_tells_a_job_that_left_from_one_that_moved(compiled):
    jobs = job("A", 4, pinned_start=0), job("B", 4), job("C", 4, deferral_cost=10)
    finding = run_study(
        plan(*jobs, hours=8, booked={"A": 0, "B": 0, "C": 4}, settings={"move_cost": 1}), "repair"
    )
    assert finding.headline.startswith("1 job left out (C), 1 job moved.")
    assert finding.data["left_the_schedule"] == ["C"]
