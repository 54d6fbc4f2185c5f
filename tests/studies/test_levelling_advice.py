"""Levelling moves only what can wait, and its figures are those of the schedule that it writes."""

from dataclasses import replace

import numpy as np
import pytest
from advice import applied, drawn, rows_of
from oracle import Oracle
from plans import at, job, person, plan, random_plan, starts, who, with_random_people

from wrenchtime.core import (
    Absence,
    Asset,
    Crew,
    PlanError,
    Progress,
    Routine,
    Setup,
    assess,
    run_study,
    schedule,
)
from wrenchtime.core.methods.bucket_loads import Aim, BucketLoads
from wrenchtime.core.methods.load_levelling import Spread

pytestmark = pytest.mark.usefixtures("compiled")
DAYS = [Crew("Fitter", "Days", 1)]


def monday(*jobs, hours=48, crews=DAYS, **more):
    """Two jobs of 4 h fill Monday, and Tuesday is free."""
    return plan(*jobs, hours=hours, crews=crews, booked={"A": 7, "B": 11}, **more)


def test_it_starts_from_the_schedule_and_shows_its_price():
    # B is the cheaper to hold back: from Monday 11:00 to Tuesday 07:00 is 20 h at 2.
    made = monday(job("A", 4, waiting_cost=3), job("B", 4, waiting_cost=2))
    found, after = applied(made, "level")
    assert found.headline == (
        "The crews' gaps from peak to valley go from 8 h to 0 h in all, by moving 1 job. "
        "The cost goes from 43 to 83."
    )
    assert (starts(after), assess(after).total) == ({"A": 7, "B": 31}, 83)
    assert starts(schedule(after, iterations=1000).plan) == starts(after)
    assert [(j.aim_from, j.aim_to) for j in after.jobs] == [(at(0), at(24)), (at(24), at(48))]
    assert (found.data["total_before"], found.data["total"], found.data["proven"]) == (43, 83, True)
    assert list(found.data["crews"][0].values()) == ["Fitter", 8, 4, 0, 4, 1, 1, [4, 4]]
    assert rows_of(found, "By crew") == [["Fitter", "8 h", "4 h", "0 h", "4 h", "1", "1"]]
    (chart,) = found.tables[0].pictures_of(0)
    assert drawn(chart) == {"Before": [8, 0], "After": [4, 4], "Hours present": [8, 8]}
    assert chart.x_ticks == [(0, "1 Mar"), (1, "2 Mar")]
    assert not any("weighed" in note for note in found.notes)


@pytest.mark.parametrize(
    ("fields", "answers", "moves"),
    [
        ({}, {}, 1),
        ({"type": "Emergency"}, {}, 0),
        ({"priority": 1}, {}, 0),
        ({"priority": 2, "waiting_cost": 14}, {}, 1),
        ({"waiting_cost": 15}, {}, 0),
        ({"waiting_cost": 15}, {"urgent_cost": 16}, 1),
        ({"waiting_cost": 2}, {"urgent_cost": 2}, 0),
        ({"due": 34}, {}, 0),
        ({"due": 35}, {}, 1),
        ({"deadline": 34}, {}, 0),
        ({"buffer_hours": 1}, {}, 0),
    ],
)
@pytest.mark.parametrize("step", [60, 30])
def test_urgent_work_stays_and_nothing_is_made_late(fields, answers, moves, step):
    made = monday(job("A", 4, **fields), job("B", 4, **fields), settings={"step_minutes": step})
    found, after = applied(made, "level", **answers)
    assert (len(found.data["moved"]), after == made) == (moves, not moves)


def test_a_move_adds_no_downtime_set_up_or_overtime_and_breaks_no_promise():
    stops, lid = {"asset": "Kiln", "stops_asset": True}, {"setup": "Lid"}
    two = {"crews": [Crew("Fitter", "Days", 2)], "hours": 48, "booked": {"A": 7, "B": 7}}
    pair = job("A", 4), job("B", 4)
    away = [Absence("Fitter", at(28), at(36), 1, "Days")]
    for made in (
        plan(job("A", 4, **stops), job("B", 4, **stops), assets=[Asset("Kiln", "", 1)], **two),
        plan(job("A", 4, **lid), job("B", 4, **lid), setups=[Setup("Lid", cost=1)], **two),
        monday(*pair, crews=[*DAYS, Crew("Fitter", "Days", 1, extra_cost=1)], absences=away),
        run_study(monday(*pair), "freeze").proposals[0].plan,
    ):
        assert run_study(made, "level").data["moved"] == []


def test_a_move_keeps_out_of_buffers_and_within_limits():
    held = job("C", 1, buffer_hours=4, release=31)
    made = plan(job("A", 4), job("B", 4), held, hours=48, crews=DAYS)
    made = replace(made, schedule=plan(booked={"A": 7, "B": 11, "C": 31}).schedule)
    assert run_study(made, "level").data["moved"] == []
    shorter = replace(made, jobs=(*made.jobs[:2], held.changed(buffer_hours=3)))
    assert starts(applied(shorter, "level")[1])["A"] == 35
    limit = Routine("R", every_hours=30, duration_hours=4, last_done=at(0))
    made = monday(job("A", 4, routine="R"), job("B", 4, pinned_start=11), routines=[limit])
    assert run_study(made, "level").data["moved"] == []


def test_loads_are_weighed_and_leave_out_overtime_and_the_past():
    # From Now, Tuesday has 16 h and Wednesday 8 h. Of Tuesday's 12 h, 4 h are overtime.
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Lates", 1, extra_cost=5)]
    jobs = [job(n, 1, "Fitter 2", priority=1) for n in "ABCD"]
    jobs += [job("late", 4, priority=1), job("past", 8), job("W", 1, priority=1)]
    booked = {"A": 31, "B": 32, "C": 33, "D": 34, "late": 39, "past": 7, "W": 55}
    away = [Absence("Fitter", at(48), at(72), 1, "Days")]
    made = plan(*jobs, hours=72, crews=crews, booked=booked, absences=away)
    made = made.with_settings(now=at(24), step_minutes=30)
    found = run_study(made, "level", goal="peak")
    assert rows_of(found, "By crew") == [["Fitter", "8 h", "8 h", "2 h", "2 h", "1", "1"]]
    assert [found.data[key] for key in ("value", "bound", "proven")] == [8, 6, False]
    assert found.data["crews"][0]["loads"] == [0, 8, 1]
    assert "weighed" in found.notes[-1]
    assert run_study(made, "level", goal="valley").data["value"] == 2


@pytest.mark.parametrize(("word", "goal"), [("cut", "peak"), ("fill", "valley")])
def test_by_hand_each_step_is_a_real_move(word, goal):
    made = monday(
        job("A", 3, "Fitter 2"), job("B", 4, "Fitter 2"), crews=[Crew("Fitter", "Days", 2)]
    )
    found, after = applied(made, "level", steps=word, goal=goal)
    assert rows_of(found, "Steps") == [
        [word.title(), "B", "Fitter", "Tue 2 Mar 07:00", "8 h", "6 h"]
    ]
    assert drawn(found.tables[0].pictures_of(0)[0])["After"] == [6, 8]
    assert rows_of(found, "By crew")[0][-2:] == ["2", "1"]
    assert starts(after) == {"A": 7, "B": 31}


def test_with_no_schedule_the_emergency_still_goes_first():
    jobs = [job(f"J{n}", 4, waiting_cost=1, due=120) for n in range(4)]
    made = plan(*jobs, job("Trip", 4, type="Emergency", waiting_cost=9), hours=120, crews=DAYS)
    found, after = applied(made, "level", seconds=0.05)
    # A job that is not moved keeps its hour, and the jobs are alike, so only the days are certain.
    assert sorted(start // 24 for start in starts(after).values()) == [0, 1, 2, 3, 4]
    assert (starts(after)["Trip"], after.job_named["Trip"].aim_from) == (7, None)
    assert [found.data["applied"][key] for key in ("value_before", "value")] == [8, 0]
    # Spread evenly, the others give 3.2 h a day, and Monday has the emergency too.
    assert found.data["crews"][0]["peak_before"] == 7.2


def test_named_people_follow_their_jobs():
    made = monday(
        job("A", 4, assigned=("Ann",)),
        job("B", 4),
        crews=[],
        people=[person("Ann", timetable="Days")],
    )
    after = applied(made, "level")[1]
    assert (who(after), sorted(starts(after).values())) == ({"A": {"Ann"}, "B": {"Ann"}}, [11, 31])


@pytest.mark.parametrize("seed", range(12))
def test_on_any_plan_the_headline_is_what_apply_delivers(seed):
    made = random_plan(seed, jobs=14, hours=48)
    made = with_random_people(made, seed) if seed % 3 == 2 else made
    before = schedule(made, method="priority")
    found, after = applied(before.plan, "level", bucket_hours=12)
    now = assess(after)
    assert (now.left_out, now.breaches) == (before.left_out, before.breaches)
    assert set(now.late) <= set(before.late)
    assert all(now.parts[p] <= before.parts[p] + 1e-6 for p in ("downtime", "setups", "extra"))
    assert found.data["value"] <= found.data["applied"]["value_before"] + 1e-3
    if not made.people:
        oracle, busy = Oracle(made), np.zeros(48)
        assert found.data["total"] == pytest.approx(sum(oracle.price(starts(after))[0].values()))
        for name, start in starts(after).items():
            hours = [hour for hour in oracle.ways[name][start] if hour < 48]
            busy[hours] += dict(made.job_named[name].needs).get("A", 0)
        regular = np.minimum(busy, now.model.crews[0].regular).reshape(4, 12).sum(axis=1)
        assert found.data["crews"][0]["loads"] == regular.tolist()


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        ({"bucket_hours": 1e-300}, "Bucket .h. must be a whole number"),
        ({"bucket_hours": 1.5}, "Bucket .h. must be a whole number"),
        ({"bucket_hours": 1}, "at most 400"),
        ({"steps": "chop"}, "By hand"),
    ],
)
def test_a_question_that_cannot_be_answered_is_named(answers, said):
    with pytest.raises(PlanError, match=said):
        run_study(monday(job("A"), job("B"), hours=401), "level", **answers)


def test_each_step_has_its_own_picture():
    jobs = [job(name, 2) for name in "ABC"]
    made = plan(*jobs, hours=72, crews=DAYS, booked={"A": 7, "B": 9, "C": 11})
    steps = run_study(made, "level", steps="cut").tables[0]
    assert [drawn(steps.pictures_of(row)[0])["After"] for row in (0, 1)] == [[4, 2, 0], [2, 2, 2]]


def test_a_job_is_not_split_over_buckets_to_even_them():
    made = plan(job("A", 4), hours=8, booked={"A": 0})
    assert run_study(made, "level", bucket_hours=4).data["moved"] == []


def test_a_gang_counts_as_all_its_people():
    # Moving A opens gaps of 2 h for two crews, and closes one of 6 h for the third.
    crews = [Crew(name, size=6) for name in "FEW"]
    pins = job("W", 1, "W 3", pinned_start=0), job("FE", 1, "F; E", pinned_start=24)
    made = plan(job("A", 1, "F; E; W 3"), *pins, hours=48, crews=crews, booked={"A": 0})
    assert run_study(made, "level").data["value"] == 4
    assert run_study(made.with_settings(end=at(500)), "level").data["moved"]


def test_the_even_spread_and_its_bounds():
    model = assess(plan(job("A", 8), job("B", 12, due=72), hours=72)).model
    spread = Spread(model, 24, {model.task_named["A"]: 17})
    # A has 7 h in the first day and 1 h in the second. The last two days can have 13 h at most.
    assert [spread.bound(aim) for aim in Aim] == pytest.approx([7, 6.5, 0.5])
    spread.choose(1, 3)
    assert spread.loads.tolist() == [[19, 1, 0]]
    assert spread._best_way(1, Aim.VALLEY)[1] == pytest.approx(6, abs=0.01)
    spread.improve(Aim.VALLEY, Progress())
    assert spread.loads.tolist() == [[7, 7, 6]]
    # Up to 16 buckets, every run of them is a way.
    assert len(Spread(assess(plan(job("A"), hours=16)).model, 1, {}).works[0].ways) == 136


def test_of_equal_peaks_the_one_that_follows_the_hours_present_is_smoother():
    away = [Absence("Fitter", at(24), at(48), 1)]
    made = plan(job("A"), hours=48, crews=[Crew("Fitter", size=2)], absences=away)
    rough = BucketLoads(assess(made).model, 24).badness(np.array([[[4, 2]], [[3, 3]]]), [0], None)
    assert rough**2 == pytest.approx([16 + 2 * 4, 9 + 2 * 9])
