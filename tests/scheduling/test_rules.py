"""Each rule and real-life case on a plan small enough to work out by hand."""

from dataclasses import replace
from datetime import date, time

import pytest
from plans import DAYS, at, job, plan, starts

from wrenchtime.core import Absence, Asset, Crew, Job, Need, Period, Setup, assess, schedule
from wrenchtime.core.plan.records import Priority, Status

pytestmark = pytest.mark.usefixtures("compiled")
DAY_FITTER = [Crew("Fitter", "Days", 1)]


def best(small):
    return schedule(small, iterations=4000)


def by_rule(small):
    return starts(schedule(small, method="priority").plan)


def test_the_priority_rule_goes_by_required_priority_and_due_with_predecessors_first():
    jobs = (
        job("low", priority=4),
        job("later", priority=2, due=20),
        job("sooner", priority=2, due=10, after="first"),
        job("first", priority=5),
        job("required", priority=5, deadline=24),
    )
    assert by_rule(plan(*jobs)) == {"required": 0, "first": 1, "sooner": 2, "later": 3, "low": 4}


def test_durations_and_releases_round_up_and_deadlines_down():
    outcome = best(plan(job("A", 1.2, release=0.5, deadline=4.9, due=20, early_cost=1)))
    assert [(row.start, row.end) for row in outcome.plan.schedule] == [(at(2), at(4))]
    assert outcome.plan.jobs[0].duration_hours == 1.2


def test_a_job_pauses_overnight_and_over_a_holiday_and_its_asset_stays_down():
    holiday = Period("Days", first_day=date(2027, 3, 2), last_day=date(2027, 3, 2), open=False)
    small = plan(
        job("A", 10, asset="Kiln", stops_asset=True),
        hours=96,
        crews=DAY_FITTER,
        timetables=[DAYS, holiday],
        assets=[Asset("Kiln", "", 2)],
        booked={"A": 7},
    )
    assert assess(small).finish_hours == 48 + 9
    assert assess(small).parts["downtime"] == 2 * 50


def test_a_night_shift_runs_past_midnight_from_the_day_before_start():
    nights = Period("Nights", frozenset({6}), time(22), time(6))
    small = plan(job("A", 6), job("B", 1), crews=[Crew("Fitter", "Nights", 1)], timetables=[nights])
    assert by_rule(small) == {"A": 0}


def test_absences_come_off_the_cheapest_row_or_the_named_shift():
    crews = [Crew("Fitter", "", 1, rate=50), Crew("Fitter", "Days", 1, extra_cost=30)]

    def extra(shift):
        away = [Absence("Fitter", at(0), at(24), 1, shift)]
        return assess(plan(job("A", 2), crews=crews, absences=away, booked={"A": 8})).total

    assert (extra(""), extra("Days")) == (60, 0)


@pytest.mark.parametrize(("second", "paid"), [(1, 140), (3, 180), (4, 280)])
def test_a_set_up_is_paid_once_a_stretch(second, paid):
    setups = [Setup("Area", "", 100, stays_up_hours=2), Setup("Lid", "Area", 40)]
    small = plan(
        job("A", setup="Lid"), job("B", setup="Lid"), setups=setups, booked={"A": 0, "B": second}
    )
    assert assess(small).parts["setups"] == paid


@pytest.mark.parametrize(
    ("link", "start"),
    [("A", 5), ("A FS+2", 7), ("A FS-1", 4), ("A SS+1", 3), ("A FF", 3), ("A SF+4", 4)],
)
def test_link_kinds_and_lags(link, start):
    assert by_rule(plan(job("A", 3, "", release=2), job("B", 2, "", after=link)))["B"] == start


def test_statuses():
    outcome = best(
        plan(
            job("parts", status=Status.WAITING),
            job("behind", after="parts", deferral_cost=70),
            job("done", status=Status.DONE),
            job("next", after="done", waiting_cost=100),
            job(
                "running",
                9,
                status=Status.IN_PROGRESS,
                remaining_hours=2,
                release=-5,
                waiting_cost=9,
            ),
            job("dated", actual_start=-9, actual_end=-8, waiting_cost=1),
            job("later", release=30),
        )
    )
    assert starts(outcome.plan) == {"running": 0, "next": 2, "dated": 3}
    assert outcome.total == 70 + 200 + 3
    assert outcome.left_out == ("behind",)
    assert outcome.reason("behind") == "waits for parts (its status is Waiting)"
    assert outcome.reason("later").startswith("not yet due")


@pytest.mark.parametrize("deadline", [-10, 3])
def test_a_deadline_out_of_reach_goes_as_early_as_it_can_and_is_flagged(deadline):
    jobs = (
        job("first", 2),
        job("A", 2, after="first", deadline=deadline),
        job("urgent", waiting_cost=900),
    )
    outcome = best(plan(*(each.changed(deferral_cost=1e6) for each in jobs)))
    assert starts(outcome.plan) == {"first": 0, "A": 2, "urgent": 4}
    assert [(breach.job, breach.is_excused) for breach in outcome.breaches] == [("A", True)]


def test_pins_that_clash_or_lie_in_closed_time_stay_and_are_flagged():
    jobs = (job("A", 2, pinned_start=7), job("B", 2, pinned_start=8), job("C", pinned_start=20))
    outcome = best(plan(*jobs, job("free", waiting_cost=1), hours=48, crews=DAY_FITTER))
    assert starts(outcome.plan) == {"A": 7, "B": 8, "C": 20, "free": 10}
    assert {breach.job for breach in outcome.breaches} == {"A", "B", "C"}


def test_what_a_pinned_job_follows_is_done_before_it_whatever_that_costs():
    small = plan(
        job("A", 2, deferral_cost=0, due=24, early_cost=5), job("B", after="A", pinned_start=6)
    )
    assert starts(best(small).plan) == {"A": 4, "B": 6}


def test_required_jobs_come_before_any_saving():
    small = plan(
        job("must", 3, deadline=3, deferral_cost=0), job("dear", 3, deferral_cost=1e9), hours=3
    )
    assert best(small).left_out == ("dear",)


def test_a_milestone_uses_nothing():
    jobs = (job("A", 24), job("end", 0, after="A", setup="Lid"))
    outcome = best(plan(*jobs, setups=[Setup("Lid", cost=5)]))
    assert (starts(outcome.plan), outcome.total) == ({"A": 0, "end": 24}, 0)


def test_carry_over_counts_crews_and_downtime_up_to_end():
    long = plan(
        job(
            "A",
            30,
            asset="Kiln",
            stops_asset=True,
            pinned_start=None,
            deadline=100,
            waiting_cost=50,
        ),
        crews=[Crew("Fitter", "", 1, extra_cost=1)],
        assets=[Asset("Kiln", "", 2)],
    )
    assert "Carry over" in best(long).reason("A")
    outcome = best(long.with_settings(carry_over=True))
    assert (outcome.finish_hours, outcome.total) == (30, 24 * 3)


def test_loading_holds_hours_free_except_from_emergencies_and_required_work():
    jobs = [job(f"J{n}", 2) for n in range(5)]
    held = plan(*jobs, hours=10, settings={"loading_percent": 65})
    outcome = best(held)
    assert len(outcome.left_out) == 2
    assert outcome.reason(outcome.left_out[0]) == "would load Fitter beyond 65%"
    for change in ({"type": "Emergency"}, {"deadline": at(10)}):
        assert not best(replace(held, jobs=tuple(each.changed(**change) for each in jobs))).left_out


def test_blank_costs_come_from_priorities_and_a_typed_zero_is_zero():
    blank = Job("blank", duration_hours=2, needs=(Need("Fitter", 3),), priority=2, due=at(20))
    small = plan(
        blank,
        replace(blank, name="zero", waiting_cost=0, late_cost=0, deferral_cost=0),
        priorities=[Priority(2, 1, 10, 100)],
    )
    outcome = assess(small)
    assert outcome.total == 100 * 6 + 24 * 1 + 4 * 10
    assert outcome.jobs_with_assumed_costs == 1


def test_a_blank_deferral_cost_covers_set_up_downtime_and_early_cost():
    dear = Job(
        "A", duration_hours=10, needs=(Need("Fitter"),), priority=5, asset="Kiln", stops_asset=True
    )
    dear = dear.changed(setup="Lid", due=at(900), early_cost=40)
    sheets = {"setups": [Setup("Lid", cost=9000)], "assets": [Asset("Kiln", "", 5000)]}
    assert not best(plan(dear, hours=168, crews=DAY_FITTER, **sheets)).left_out


def test_with_built_in_costs_long_urgent_work_goes_before_short_routine_work():
    jobs = [
        Job(f"P{rank}", duration_hours=hours, needs=(Need("Fitter"),), priority=rank)
        for rank, hours in ((3, 1), (2, 8), (1, 8))
    ]
    assert starts(best(plan(*jobs)).plan) == {"P1": 0, "P2": 8, "P3": 16}


WELDERS = [Crew("Fitter", size=1), Crew("Welder", "Days", 2), Crew("Crane", "Lates", 1)]


@pytest.mark.parametrize(
    ("jobs", "reason"),
    [
        ([job("A", needs="Welder 3")], "needs 3 Welders; at most 2 are ever present"),
        (
            [job("A", needs="Welder; Crane")],
            "needs 1 Welder and 1 Crane; they are never present together",
        ),
        (
            [job("A", 9, "Welder", can_pause=False)],
            "needs 9 h without a pause; the longest stretch is 8 h",
        ),
        ([job("WO-12", 99), job("A", after="WO-12")], "waits for WO-12, which is left out"),
        ([job("A", setup="Lid", deferral_cost=300)], "doing it costs 840, deferring it 300"),
        ([job("A", lead_hours=30)], "its lead time ends on Tue 2 Mar 06:00"),
        (
            [job("A", 2), job("B", 23, deferral_cost=5000)],
            "needs 1 Fitter for 2 h; other jobs leave",
        ),
        ([job("A", keep_out=True)], "kept out by the planner"),
        ([job("A", due=-1)], "was already due on Sun 28 Feb 23:00"),
        ([job("A", due=2, release=4)], "cannot end before Mon 1 Mar 05:00: it is released on"),
        ([job("A", due=2, pinned_start=5)], "pinned to Mon 1 Mar 05:00"),
        (
            [job("B", 3, pinned_start=0), job("A", due=2, after="B")],
            "waits for B, which ends Mon 1 Mar 03:00",
        ),
    ],
)
def test_a_reason_names_the_blocker(jobs, reason):
    outcome = best(plan(*jobs, crews=WELDERS, setups=[Setup("Lid", cost=840)]))
    assert outcome.reason("A").startswith(reason)
