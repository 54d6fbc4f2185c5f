"""Lags in working time, level-of-effort work, start milestones and retained logic."""

import random
from dataclasses import replace

import pytest
from oracle import Oracle
from plans import at, hour_of, job, plan, random_plan, starts

from wrenchtime.core import Crew, Link, Status, assess, read_plan, run_study, schedule, write_plan
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.formats import format_for
from wrenchtime.core.plan.needs_and_links import Links
from wrenchtime.core.plan.spans import WorkingLag
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.rules.breaches import breaches
from wrenchtime.core.views.job_columns import JobColumns

pytestmark = pytest.mark.usefixtures("compiled")
MON, TUE, WED, THU, FRI, NEXT_MON = 0, 24, 48, 72, 96, 168
ON_DAYS = [Crew("Fitter", "Days", 2)]


def shutdown(*jobs, crews=ON_DAYS, **settings):
    return plan(*jobs, hours=336, crews=crews, settings={"objective": "finish"} | settings)


def early(made):
    return starts(schedule(made, method="priority").plan)


def with_working_lags(seed, objective):
    made, dice = random_plan(seed, hours=9, objective=objective), random.Random(seed)

    def linked(number, each):
        if not number or dice.random() < 0.3:
            return each.changed(after=())
        kind, lag = dice.choice(["FS", "FS", "SS", "FF", "SF"]), dice.choice([-2, -1, 0, 1, 2, 3])
        link = Link(f"J{dice.randrange(number)}", kind, WorkingLag(lag))
        return each.changed(after=(link,), timetable=dice.choice(["", "Broken"]))

    jobs = tuple(linked(*each) for each in enumerate(made.jobs))
    return replace(made, jobs=jobs).with_settings(lags_follow=dice.choice([None, "Job before"]))


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("A FS+16wh", "A FS+16wh"),
        ("A ss -1.5 WH", "A SS-1.5wh"),
        ("A+2wd", "A FS+16wh"),
        ("A SF+0wh", "A SF+0wh"),
        ("A SF-0wh", "A SF+0wh"),
        ("A FF+1:30wh", "A FF+1.5wh"),
    ],
)
def test_a_working_lag_is_read_and_written(typed, written):
    assert Links().to_cell(Links().parse(typed, Reading())) == written


def test_a_working_lag_is_not_the_same_link_as_one_on_the_clock(tmp_path):
    working, clock = (shutdown(job("A"), job("B", after=f"A FS+8{u}")) for u in ("wh", ""))
    assert working != clock and (format_for(working), format_for(clock)) == (7, 1)
    write_plan(working, tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx").jobs[1].after == working.jobs[1].after


@pytest.mark.parametrize(
    ("after", "start"),
    [
        ("A FS+16", FRI + 7),  # A ends on Thursday at 15:00.
        ("A FS+16wh", NEXT_MON + TUE + 7),
        ("A FS+10wh", NEXT_MON + 9),
        ("A FS-10wh", WED + 13),
        ("A SS+9wh", TUE + 8),
        ("A FF+9wh", FRI + 14),
        ("A FS-99wh", MON + 7),
    ],
)
def test_a_lag_counts_the_crews_hours(after, start):
    made = shutdown(job("A", 32), job("B", 2, after=after))
    assert early(made)["B"] == start
    assert schedule(made, iterations=300).breaches == ()


@pytest.mark.parametrize(("follow", "start"), [(None, TUE + 19), ("Job before", TUE + 15)])
def test_the_setting_says_whose_hours_count(follow, start):
    # Twelve hours of lates from Monday 08:00 end on Tuesday at 19:00; of days, at 12:00.
    jobs = job("A", 1, "", timetable="Days"), job("B", 1, "", "A FS+12wh", timetable="Lates")
    assert early(shutdown(*jobs, lags_follow=follow))["B"] == start


def test_a_milestone_with_no_hours_of_its_own_counts_the_other_jobs():
    assert early(shutdown(job("A", 8), job("M", 0, "", "A FS+8wh")))["M"] == TUE + 15


@pytest.mark.parametrize(
    ("after", "start"), [("A FS+20wh", TUE + 7), ("A FF+20wh", MON + 13), ("A FS+8wh", MON + 7)]
)
def test_a_lag_from_work_done_before_start_counts_the_hours_since(after, start):
    # From last Thursday at 11:00, twelve working hours have passed by Start.
    done = job("A", status=Status.DONE, actual_start=-86, actual_end=-85)
    assert early(shutdown(done, job("B", 2, after=after)))["B"] == start


def test_next_week_keeps_what_is_left_of_a_working_lag():
    done = job("A", status=Status.DONE, actual_start=FRI + 7, actual_end=FRI + 11)
    made = plan(done, job("B", after="A FS+14wh"), hours=168, crews=ON_DAYS)
    rolled = run_study(made, "roll").proposals[0].plan
    assert hour_of(rolled.job_named["B"].release) == NEXT_MON + TUE + 9


def test_a_broken_working_lag_says_which_hours():
    made = plan(
        job("A"), job("B", after="A FS+9wh"), hours=48, crews=ON_DAYS, booked={"A": 7, "B": 31}
    )
    assert [b.text for b in assess(made).breaches] == [
        "starts before A ends, with a lag of 9 h of working time"
    ]


@pytest.mark.parametrize("seed", range(24))
def test_with_working_lags_the_search_and_the_exact_model_match_brute_force(seed):
    tiny = with_working_lags(seed, "cost")
    oracle = Oracle(tiny)
    least = oracle.least_cost()
    for outcome in (schedule(tiny, iterations=20_000), schedule(tiny, method="exact")):
        assert oracle.price(starts(outcome.plan))
        assert outcome.total == pytest.approx(least)


@pytest.mark.parametrize("seed", range(30, 50))
def test_with_working_lags_the_finish_matches_brute_force(seed):
    tiny = with_working_lags(seed, "finish")
    oracle, outcome = Oracle(tiny), schedule(tiny, iterations=10_000)
    assert oracle.price(starts(outcome.plan))
    assert (len(outcome.left_out), outcome.finish_hours) == oracle.soonest_finish()


@pytest.mark.parametrize("seed", range(12))
def test_the_check_of_working_lags_agrees_with_the_oracle(seed):
    tiny, dice = with_working_lags(seed, "cost"), random.Random(seed)
    oracle, model = Oracle(tiny), build_model(tiny)
    for _ in range(150):
        placed = {name: dice.choice([*ways] or [0]) for name, ways in oracle.ways.items()}
        occupancy = Occupancy(model, [placed[task.name] for task in model.tasks])
        assert bool(list(breaches(occupancy, model.tasks))) == (oracle.price(placed) is None)


def times_of(made):
    rows = schedule(made, iterations=200).plan.schedule
    return {row.job: (hour_of(row.start), hour_of(row.end)) for row in rows}


def test_supervision_spans_the_work_and_neither_sets_the_finish_nor_takes_people():
    watch = job("Watch", 400.25, "Fitter 2", is_overhead=True)
    made = shutdown(job("A", 8, "Fitter 2"), watch, job("B", 3, after="A; Watch"))
    outcome = schedule(made, iterations=200)
    assert times_of(made) == {"A": (7, 15), "B": (31, 34), "Watch": (7, 15)}
    assert (outcome.finish_hours, outcome.left_out, outcome.problems()) == (34, (), [])
    assert format_for(made) == 7 and outcome.reason("Watch") == ""
    assert "holds none up" in outcome.explanation("Watch")[1]


def test_an_overhead_with_no_links_lasts_throughout_and_shows_its_true_hours():
    round_ = job("Round", None, "Fitter 9", timetable="Days", is_overhead=True)
    made = shutdown(job("A", 11), round_)
    assert times_of(made)["Round"] == (7, 34)
    columns = JobColumns(assess(schedule(made, iterations=50).plan))
    assert columns.crew_days.hours_of(columns.task_of("Round")) == 11


def test_a_linked_overhead_lies_between_what_its_links_name():
    jobs = job("A", 2), job("B", 2, after="A"), job("C", 2, after="B"), job("D", 2, after="C")
    watch = job("Watch", 1, "", "B SS; C SS; C FF; B FF", is_overhead=True)
    assert times_of(shutdown(*jobs, watch))["Watch"] == (9, 13)


def test_an_overhead_that_waits_or_is_done_is_not_on_the_schedule():
    others = (job(s, 9, status=Status(s), is_overhead=True) for s in ("Waiting", "Done"))
    assert times_of(shutdown(job("A", after="Waiting"), *others)) == {"A": (7, 8)}


@pytest.mark.parametrize(("is_start", "hour"), [(True, TUE + 7), (False, 15)])
def test_only_a_start_milestone_waits_for_its_timetable(is_start, hour):
    gate = job("M", 0, "", "A", timetable="Days", is_start_milestone=is_start)
    assert early(shutdown(job("A", 8), gate))["M"] == hour


@pytest.mark.parametrize(("retained", "start"), [(True, 12), (False, 7)])
def test_retained_logic_holds_the_rest_of_a_job_that_began_out_of_turn(retained, start):
    begun = job("B", 8, after="A", status=Status.IN_PROGRESS, remaining_hours=2)
    made = shutdown(job("A", 5), begun.changed(actual_start=at(-60)), retained_logic=retained)
    assert starts(schedule(made, iterations=200).plan)["B"] == start
