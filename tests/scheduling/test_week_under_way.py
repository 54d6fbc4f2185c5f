from dataclasses import replace

import pytest
from plans import at, job, plan, starts

from wrenchtime.core import Crew, PlanError, Routine, Status, assess, run_study, schedule
from wrenchtime.core.methods.weekly.reported_work import (
    Unreported,
    left_behind,
    marked_done,
    settled,
    with_now,
    with_report,
)
from wrenchtime.core.methods.weekly.rollover import is_awaiting_schedule, rolled
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.edits import Entry, typed_in
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.summary import summary_of

pytestmark = pytest.mark.usefixtures("compiled")
ONE = (Crew("Fitter", "Days", 1),)
DONE, BEGUN = Status.DONE, Status.IN_PROGRESS


def week(*jobs, crews=ONE, **more):
    return plan(*jobs, hours=168, crews=crews, **more)


def scheduled(made):
    return schedule(made, iterations=500)


def test_a_done_monday_is_not_filled_again_and_nothing_is_saved_by_it():
    made = week(
        job("A", 8, status=DONE, actual_start=7, actual_end=15), job("B", 4, waiting_cost=1)
    )
    outcome = scheduled(made)
    assert (starts(outcome.plan), outcome.total, outcome.by_rule.total) == ({"B": 31}, 31, 31)
    assert outcome.occupancy.busy[0][:24].sum() == 8
    assert summary_of(outcome, outcome.by_rule).headline[0].endswith("1 more is done.")


def test_work_marked_done_with_no_times_holds_its_booking_but_does_not_move_now():
    made = week(job("A", 6, status=DONE), job("B", 2, waiting_cost=9), job("C", 2, waiting_cost=1))
    made = replace(made, schedule=plan(booked={"A": 9}).schedule)
    assert starts(scheduled(made).plan) == {"A": 9, "B": 7, "C": 31}


def test_done_hours_count_against_loading():
    jobs = job("A", 8, status=DONE, actual_start=7, actual_end=15), job("B", 8), job("C", 8)
    assert len(scheduled(week(*jobs, settings={"loading_percent": 50})).left_out) == 1


def test_a_job_that_was_open_for_days_does_not_hold_its_crew_throughout():
    outcome = assess(week(job("A", 1, status=DONE, actual_start=7, actual_end=111)))
    assert (outcome.occupancy.busy.sum(), outcome.model.past["A"].span) == (10, (7, 111))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"actual_start": 7}, (10, 13)),  # Three of its six hours have gone.
        ({"actual_start": 7, "remaining_hours": 5}, (10, 15)),
        ({"actual_start": -41}, (10, 13)),
        ({"actual_start": 7, "duration_hours": 2}, (10, 11)),
    ],
)
def test_what_is_left_of_a_job_goes_after_now(given, expected):
    begun = job("A", 6).changed(**given | {"actual_start": at(given["actual_start"])})
    made = week(begun, booked={"A": 7}, settings={"now": at(10)})
    for outcome in (assess(made), scheduled(made)):
        assert (outcome.occupancy.span(outcome.model.tasks[0]), outcome.breaches) == (expected, ())


@pytest.mark.parametrize("pin", [None, 9])
@pytest.mark.parametrize(
    "overrun",
    [
        {"status": BEGUN, "remaining_hours": 3},
        {"status": DONE, "actual_start": 7, "actual_end": 13},
    ],
)
def test_no_follower_stays_ahead_of_a_job_that_overran(overrun, pin):
    jobs = (
        job("Isolate", 2, **overrun),
        job("Open", 1, after="Isolate", pinned_start=pin, waiting_cost=1),
        job("Look", 1, after="Open", waiting_cost=1),
    )
    made = week(*jobs, booked={"Isolate": 7, "Open": 9, "Look": 10}, settings={"now": at(11)})
    outcome = scheduled(made)
    first = 14 if overrun["status"] == BEGUN else 13
    assert (starts(outcome.plan)["Open"], outcome.unreported, outcome.breaches) == (first, [], ())
    assert starts(outcome.plan)["Look"] > first


def test_a_lag_counts_from_what_really_happened():
    jobs = (
        job("Pour", 1, status=DONE, actual_start=7, actual_end=8),
        job("Load", after="Pour FS+26", waiting_cost=1),
        job("Heat", 20, "", status=BEGUN, actual_start=2),
        job("Watch", 1, "", after="Heat SS+7", waiting_cost=1),
    )
    booked = starts(scheduled(week(*jobs)).plan)
    assert (booked["Load"], booked["Watch"]) == (34, 9)


@pytest.fixture
def unreported():
    jobs = job("A", 2, waiting_cost=2), job("B", 4, waiting_cost=1, pinned_start=9), job("C")
    return week(*jobs, booked={"A": 7, "B": 9, "C": 31})


def test_work_booked_before_now_is_not_said_to_have_begun(unreported):
    outcome = scheduled(with_now(unreported, at(11)))
    assert (outcome.unreported, starts(outcome.plan)["A"]) == (["A", "B"], 7)
    assert "nobody has said whether it did" in outcome.explanation("A")[1]
    assert [problem.is_warning for problem in outcome.problems()] == [True]
    after, _ = rolled(outcome.plan)
    assert {each.status for each in after.jobs} == {Status.READY}


def test_one_answer_settles_them_all(unreported):
    def answered(answer):
        return run_study(unreported, "progress", now=at(11), unreported=answer).proposals[0].plan

    a, b, c = answered("done").jobs
    assert (a.status, a.actual_end, b.status, b.remaining_hours, c.status) == (
        *(DONE, at(9)),
        *(BEGUN, 2),
        Status.READY,
    )
    again = starts(scheduled(answered("not started")).plan)
    assert (again["A"], again["B"]) == (11, 13)


def test_now_cannot_go_back_before_what_has_happened():
    made = week(job("A", status=DONE, actual_start=7, actual_end=8))
    with pytest.raises(PlanError, match="before Mon 1 Mar 08:00"):
        with_now(made, at(7))
    assert assess(made.with_settings(now=at(3))).model.now == 8


def test_a_mistyped_year_does_not_use_up_the_week():
    made = week(job("A", status=DONE, actual_start=9000, actual_end=9001), job("B"))
    assert assess(made).model.now == 0


def test_done_never_ends_after_the_clock():
    outcome = assess(week(job("A", 2), job("B", 3), booked={"A": 7, "B": 103}))
    live, ahead = (marked_done(outcome, outcome.model.tasks, at(hour)) for hour in (34.5, -99))
    assert [(j.actual_start, j.actual_end) for j in live.jobs] == [(at(7), at(9)), (at(31), at(34))]
    assert ahead.jobs[1].actual_end == at(106)


def test_a_day_marked_done_leaves_a_longer_job_under_way():
    # B has 6 of its 20 hours on Monday, which ends at 15:00.
    outcome = assess(week(job("A", 2), job("B", 20), booked={"A": 7, "B": 9}))
    after = marked_done(outcome, outcome.model.tasks, at(-99), until=15)
    assert [(j.status, j.remaining_hours) for j in after.jobs] == [(DONE, None), (BEGUN, 14)]
    assert (after.settings.now, assess(after).breaches) == (at(15), ())


def as_scheduled(made, hour):
    return settled(assess(with_now(made, at(hour))), Unreported.DONE)


def test_a_long_job_keeps_up_when_each_day_is_done_as_scheduled():
    # A has 8 hours on Monday, 8 on Tuesday and 4 on Wednesday. B and C fill the rest of that day.
    jobs = job("A", 20), job("B", 2, after="A"), job("C", 2)
    made, left = week(*jobs, booked={"A": 7, "B": 59, "C": 61}), []
    for hour in (15, 39, 61):
        made = as_scheduled(made, hour)
        left.append(made.jobs[0].remaining_hours)
        assert not assess(made).breaches
    assert (left, [j.status for j in made.jobs]) == ([12, 4, None], [DONE, DONE, Status.READY])
    assert (made.jobs[0].actual_start, made.jobs[0].actual_end) == (at(7), at(59))


@pytest.mark.parametrize("remaining", [None, 8])
def test_work_that_was_listed_as_in_progress_is_done_as_scheduled_too(remaining):
    jobs = job("A", 8, status=BEGUN, remaining_hours=remaining), job("B", 8, after="A"), job("C", 8)
    made = assess(week(*jobs, booked={"A": 7, "B": 31, "C": 55})).plan
    found = run_study(made, "progress", now=at(63), unreported="done")
    assert set(found.data["jobs"]) == {"A", "B", "C"}
    assert [j.status for j in found.proposals[0].plan.jobs] == [DONE] * 3
    assert rolled(with_now(made, at(103)), assume_done=True)[0].jobs[0].actual_end == at(15)


@pytest.mark.parametrize("remaining", [12, 9])
def test_hours_left_that_were_reported_are_not_taken_as_scheduled(remaining):
    monday = as_scheduled(week(job("A", 20), booked={"A": 7}), 15)
    tuesday = assess(with_now(monday, at(39)))
    assert left_behind(tuesday) == {"A": 31}
    told = with_report(tuesday, "A", {"remaining_hours": remaining})
    assert as_scheduled(told, 39).jobs[0].remaining_hours == remaining


def test_next_week_names_the_limits_that_it_would_pass():
    # Last done on 1 February, so 30 days run out on 3 March and 60 in April.
    routines = [
        Routine(name, duration_hours=1, limit_hours=24 * days, last_done=at(-28 * 24))
        for name, days in (("Soon", 30), ("Later", 60))
    ]
    made = week(job("A", deadline=100), job("B", deadline=200), routines=routines, booked={"A": 7})
    assert run_study(made, "roll").notes[1:3] == [
        "Not done, and past their Deadline when the new week starts: A.",
        "Not released, and past their limit when the new week starts: Soon.",
    ]
    made = scheduled(run_study(made, "release").proposals[0].plan).plan
    assert "past their" not in " ".join(run_study(made, "roll", assume_done=True).notes)


def test_typing_actual_times_sets_the_status():
    def typed(made, **cells):
        entries = [Entry(0, JOBS.column(field), cell) for field, cell in cells.items()]
        return typed_in(made, JOBS, entries, Reading())

    begun = typed(week(job("A")), actual_start=at(7))
    assert (begun.jobs[0].status, typed(begun, actual_end=at(9)).jobs[0].status) == (BEGUN, DONE)
    assert typed(week(job("A")), actual_start=at(7), status="Waiting").jobs[0].status == "Waiting"


def test_next_week_keeps_how_the_week_went_and_awaits_a_schedule():
    jobs = (
        job("kept", 2, type="Preventive", due=20, status=DONE, actual_start=7, actual_end=9),
        job("missed", 4, type="Preventive", due=50),
        job("fire", 1, type="Emergency", status=DONE, actual_start=9, actual_end=10),
        job("parts", 3, status=Status.WAITING),
        job("long", 40, actual_start=103),
    )
    made = week(*jobs, booked={"kept": 7, "missed": 31, "long": 103}, settings={"carry_over": True})
    made = replace(made, baseline=[row.changed(end=at(40)) for row in made.schedule[:2]])
    after, _ = rolled(made)
    (past,) = run_study(after, "review").data["past_weeks"]
    assert list(past.values()) == [at(0), at(168), 2, 1, 2, 1, 1, 3, 36, 3, 0.9]
    assert (after.jobs[4].status, after.jobs[4].remaining_hours) == (BEGUN, 32)
    assert [is_awaiting_schedule(each) for each in (made, after, scheduled(after).plan)] == [
        False,
        True,
        False,
    ]


WEEKLY = Routine("R", every_hours=168, last_done=at(-50))


def turns(**booked):
    jobs = [
        job(name, routine="R", type="Preventive", due=118 + 168 * n, release=168 * n, early_cost=n)
        for n, name in enumerate(("first", "second"))
    ]
    return plan(*jobs, hours=336, routines=[WEEKLY], booked=booked)


def test_check_knows_a_limit():
    (breach,) = assess(turns(first=31, second=273)).breaches
    assert (breach.job, breach.is_excused) == ("second", False)
    assert breach.text.startswith("ends 242 h after first; the limit of R runs out Tue 9 Mar 08:00")
    assert assess(turns(first=31, second=199)).breaches == ()
    assert assess(turns(first=118, second=273)).breaches[0].job == "first"
    lapse = assess(turns(first=31)).problems()[0]
    assert (lapse.is_warning, "passes its limit on Tue 9 Mar 08:00" in str(lapse)) == (True, True)


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.parametrize(("waiting", "expected"), [(5, (0, 168)), (0.5, (117, 285))])
def test_the_search_keeps_a_limit_at_the_least_cost(waiting, expected, method):
    # The second gains 1 for each hour later, and the first must follow it at its waiting cost.
    made = turns()
    made = replace(made, jobs=(made.jobs[0].changed(waiting_cost=waiting), made.jobs[1]))
    outcome = schedule(made, method=method, iterations=20_000 if method == "best" else None)
    assert (tuple(starts(outcome.plan).values()), outcome.breaches) == (expected, ())


def test_the_priority_rule_keeps_a_limit_against_a_pinned_turn():
    made = turns()
    made = replace(made, jobs=(made.jobs[0], made.jobs[1].changed(pinned_start=at(250))))
    assert starts(schedule(made, method="priority").plan) == {"first": 82, "second": 250}


def test_any_done_work_is_shown_and_none_of_it_is_an_overload():
    jobs = (
        job("At night", 2, status=DONE, actual_start=2, actual_end=4),
        job("By another", 2, "Gone 1", status=DONE, actual_start=7, actual_end=9),
        job("Two of them", 2, "Fitter 2", status=DONE, actual_start=7, actual_end=9),
        job("Unreported", 2),
    )
    outcome = assess(week(*jobs, booked={"Unreported": 8}))
    assert [task.span for task in outcome.model.past.values()] == [(2, 4), (7, 9), (7, 9)]
    assert (outcome.occupancy.busy[0][:8].tolist(), outcome.breaches) == ([0] * 7 + [1], ())


def test_a_job_in_progress_with_no_times_goes_on_as_booked():
    made = week(job("A", 6, status=BEGUN), booked={"A": 7}, settings={"now": at(10)})
    assert starts(scheduled(made).plan) == {"A": 7}


def test_a_bar_cannot_be_dragged_into_the_past():
    outcome = assess(week(job("A"), booked={"A": 31}, settings={"now": at(10)}))
    (move := Move(outcome, outcome.model.tasks)).go_to(8)
    assert move.start == 10


def test_a_done_emergency_uses_the_hours_that_loading_held_free():
    fire = job("Fire", 8, type="Emergency", status=DONE, actual_start=7, actual_end=15)
    made = week(fire, job("B", 8), job("C", 8), settings={"loading_percent": 50})
    assert scheduled(made).left_out == ()


def test_a_break_in_is_never_before_what_has_been_reported():
    made = week(job("A", 2, status=DONE, actual_start=7, actual_end=9), job("B"), booked={"B": 31})
    found = run_study(made, "break-in", hours=1, needs="Fitter 1", now=at(7), seconds=0.1)
    assert found.proposals[0].plan.settings.now == at(9)


def test_a_long_horizon_is_judged_and_awaited_a_week_at_a_time():
    jobs = job("A", status=DONE, actual_start=7, actual_end=8), job("B")
    made = plan(*jobs, hours=504, booked={"A": 7, "B": 200})
    made = replace(made, baseline=[row.changed(end=row.start) for row in made.schedule])
    after, _ = rolled(made)
    again, _ = rolled(replace(made, past_weeks=after.past_weeks))
    assert [(each.promised, each.kept) for each in again.past_weeks] == [(1, 1)]
    assert (starts(after), is_awaiting_schedule(after)) == ({"B": 200}, True)


def test_with_no_baseline_the_schedule_was_the_promise():
    jobs = (
        job("kept", status=DONE, actual_start=7, actual_end=8),
        job("missed"),
        job("fire", type="Emergency", status=DONE, actual_start=9, actual_end=10),
        job("backlog"),
    )
    (past,) = rolled(week(*jobs, booked={"missed": 31}))[0].past_weeks
    assert (past.promised, past.kept, past.break_ins) == (2, 1, 1)
