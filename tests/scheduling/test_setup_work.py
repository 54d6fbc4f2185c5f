"""Set-ups that take time, on plans small enough to work out by hand."""

from dataclasses import replace

import pytest
from plans import at, hour_of, job, person, plan, starts, who

from wrenchtime.core import (
    Asset,
    Crew,
    JobType,
    Need,
    PlanError,
    Setup,
    SetupBooking,
    Status,
    assess,
    run_study,
    schedule,
)
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.scheduling.manual_moves import Move

pytestmark = pytest.mark.usefixtures("compiled")
CREWS = Crew("Fitter", "Days", 1), Crew("Rigger", "Days", 1)
SCAFFOLD = Setup("Scaffold", "", 100, 0, 2, 1, (Need("Rigger"),))
COVER = Setup("Cover", "Scaffold", 10, 0, 1, 1, (Need("Fitter"),))


def timed(*jobs, setups=(SCAFFOLD,), settings=None, hours=168, crews=CREWS, **more):
    settings = {"setups_take_time": True} | (settings or {})
    return plan(*jobs, hours=hours, crews=crews, setups=setups, settings=settings, **more)


def under(name, hours=2, setup="Scaffold", **more):
    return job(name, hours, setup=setup, **{"waiting_cost": 1} | more)


def best(made):
    return schedule(made, iterations=6000)


def work(made):
    return [(r.setup, r.work, hour_of(r.start), hour_of(r.end)) for r in made.setup_work]


def test_the_tree_goes_up_from_the_top_and_comes_down_from_the_bottom():
    outcome = best(timed(under("A", setup="Cover"), setups=[SCAFFOLD, COVER]))
    assert work(outcome.plan) == [
        ("Scaffold", "Up", 7, 9),
        ("Cover", "Up", 9, 10),
        ("Cover", "Down", 12, 13),
        ("Scaffold", "Down", 13, 14),
    ]
    assert (starts(outcome.plan), outcome.parts["setups"], outcome.finish_hours) == (
        {"A": 10},
        110,
        14,
    )
    assert (
        "This is its first chance: Scaffold and Cover cannot be up before Mon 1 Mar 10:00."
        in outcome.explanation("A")
    )


def test_without_the_setting_a_set_up_takes_no_time_and_leaves_no_rows():
    done = best(timed(under("A"))).plan
    again = best(done.with_settings(setups_take_time=False)).plan
    assert (starts(again), again.setup_work) == ({"A": 7}, ())


@pytest.mark.parametrize(
    ("second", "stays_up", "times"),
    [
        (13, 0, 1),  # Two hours are too few to take it down and put it up again.
        (14, 0, 2),
        (14, 3, 1),
        (31, 19, 2),
        (31, 20, 1),
    ],
)
def test_it_stays_up_as_long_as_it_may_or_must(second, stays_up, times):
    jobs = under("A", pinned_start=9), under("B", 1, pinned_start=second)
    outcome = assess(timed(*jobs, setups=[SCAFFOLD.changed(stays_up_hours=stays_up)]))
    assert (outcome.parts["setups"], outcome.measures.setups, outcome.breaches) == (
        100 * times,
        times,
        (),
    )
    assert [row[1] for row in work(outcome.plan)] == ["Up", "Down"] * times


def test_a_set_up_comes_down_with_its_parent_whatever_its_own_stays_up():
    jobs = under("A", setup="Cover", pinned_start=10), under("B", setup="Cover", pinned_start=58)
    made = timed(*jobs, setups=[SCAFFOLD, COVER.changed(stays_up_hours=99)])
    assert assess(made).parts["setups"] == 220


def test_an_isolated_asset_is_down_from_putting_up_to_the_end_of_taking_down():
    made = timed(
        under("A"), setups=[SCAFFOLD.changed(isolates="Pump")], assets=[Asset("Pump", "", 10)]
    )
    outcome = best(made)
    assert (outcome.parts["downtime"], outcome.measures.stop_hours) == (50, 5)


def test_an_isolation_keeps_clear_of_production():
    run = job("Run", 3, "", type=JobType.PRODUCTION, asset="Pump", pinned_start=7)
    made = timed(run, under("A"), setups=[SCAFFOLD.changed(isolates="Pump")])
    assert starts(best(made).plan)["A"] == 12
    (breach,) = assess(with_jobs_changed(made, {"A": {"pinned_start": at(11)}})).breaches[-1:]
    assert breach.text == "needs Scaffold, which stops Pump in production"


def test_the_search_shares_a_stretch_where_that_pays():
    jobs = under("A"), under("B", release=31)
    assert starts(best(timed(*jobs)).plan) == {
        "A": 11,
        "B": 31,
    }  # Any sooner, and it would come down.
    dear = with_jobs_changed(timed(*jobs), {"A": {"waiting_cost": 50}})
    assert (starts(best(dear).plan), best(dear).measures.setups) == ({"A": 9, "B": 31}, 2)


def test_a_job_that_leaves_no_time_to_take_down_is_left_out_unless_work_may_carry_over():
    made = timed(under("A", 6), hours=24)
    assert best(made).reason("A") == (
        "needs Scaffold, and there is no room to take it down afterwards (1 h of 1 Rigger), "
        "at any start before End"
    )
    carried = best(made.with_settings(carry_over=True)).plan
    assert work(carried) == [("Scaffold", "Up", 7, 9), ("Scaffold", "Down", 31, 32)]


def test_a_pin_that_is_too_soon_is_flagged():
    (breach,) = assess(timed(under("A", pinned_start=8))).breaches
    assert (
        breach.text == "needs Scaffold, and there is no room to put it up in time (2 h of 1 Rigger)"
    )


def test_work_typed_into_the_sheet_is_kept_if_it_serves_and_replaced_if_not():
    made = timed(under("A"), booked={"A": 34})
    typed = SetupBooking("Scaffold", "Up", at(8)), SetupBooking("Scaffold", "Down", at(35))
    assert work(assess(replace(made, setup_work=typed)).plan) == [
        ("Scaffold", "Up", 8, 10),
        ("Scaffold", "Down", 36, 37),
    ]


def test_its_people_are_named_and_a_rigger_who_also_fits_is_in_one_place():
    made = timed(
        under("A"),
        job("B", 2, waiting_cost=0.3),
        crews=(),
        people=[person("Kim", "Fitter; Rigger", "Days")],
    )
    done = best(made).plan
    assert starts(done) == {"A": 9, "B": 11}
    assert who(done) == {
        name: {"Kim"} for name in ("Put up: Scaffold", "A", "Take down: Scaffold", "B")
    }


def test_a_job_dragged_out_of_its_stretch_shows_the_extra_work():
    outcome = assess(timed(under("A"), under("B"), booked={"A": 9, "B": 11}))
    move = Move(outcome, [outcome.model.task_named["B"]])
    move.go_to(58)
    preview = move.preview()
    assert [(each.name, each.span) for each in preview.extra_work] == [
        ("Put up: Scaffold", (56, 58)),
        ("Take down: Scaffold", (60, 61)),
    ]
    assert (preview.total, len(work(move.dropped()))) == (100 + 47, 4)


def test_a_drag_that_splits_a_stretch_flags_the_job_that_loses_its_set_up():
    jobs = under("A", 1), under("B", 4), under("C", 1), job("Rig", 4, "Rigger 1")
    outcome = assess(timed(*jobs, booked={"A": 9, "B": 10, "C": 14, "Rig": 10}))
    move = Move(outcome, [outcome.model.task_named["B"]])
    move.leave_out()
    assert (outcome.breaches, {breach.job for breach in move.preview().breaches}) == (
        (),
        {"A", "C"},
    )


def test_what_went_up_before_now_stays_up_for_its_job_and_is_paid_once():
    made = timed(under("A", release=58), booked={"A": 58}, settings={"now": at(30)})
    made = replace(made, setup_work=(SetupBooking("Scaffold", "Up", at(7)),))
    outcome = best(made)
    assert work(outcome.plan) == [("Scaffold", "Up", 7, 9), ("Scaffold", "Down", 60, 61)]
    assert outcome.parts["setups"] == 100


def test_it_still_comes_down_once_its_jobs_are_done():
    done = under("A", status=Status.DONE, actual_start=9, actual_end=12)
    made = replace(timed(done, job("B")), setup_work=(SetupBooking("Scaffold", "Up", at(7)),))
    assert work(best(made).plan)[1:] == [("Scaffold", "Down", 12, 13)]


def test_a_job_under_way_needs_no_putting_up():
    made = timed(under("A", 3, status=Status.IN_PROGRESS))
    outcome = best(made)
    assert (starts(outcome.plan), work(outcome.plan)) == ({"A": 7}, [("Scaffold", "Down", 10, 11)])


def test_what_stands_at_the_end_of_the_week_is_not_put_up_again_in_the_next():
    made = timed(under("A", 4, pinned_start=109), settings={"carry_over": True})
    begun = with_jobs_changed(best(made).plan, {"A": {"actual_start": at(109)}})
    following = best(run_study(begun, "roll").proposals[0].plan)
    assert work(following.plan) == [("Scaffold", "Up", 107, 109), ("Scaffold", "Down", 177, 178)]
    assert following.parts["setups"] == 0


def test_the_soonest_finish_includes_taking_down():
    made = timed(under("A"), job("B", 2), settings={"objective": "finish"})
    outcome = best(made)
    assert (starts(outcome.plan), outcome.finish_hours) == ({"B": 7, "A": 9}, 12)


def test_a_finer_step_gives_the_same_work():
    outcome = best(timed(under("A"), under("B"), settings={"step_minutes": 15}))
    assert work(outcome.plan) == [("Scaffold", "Up", 7, 9), ("Scaffold", "Down", 13, 14)]


def test_the_exact_method_says_that_it_cannot():
    with pytest.raises(PlanError, match="does not put set-ups up"):
        schedule(timed(under("A")), method="exact")


def as_booked(made, *rows):
    return replace(made, setup_work=tuple(SetupBooking(name, way, at(h)) for name, way, h in rows))


def test_nothing_came_down_under_a_job_that_is_still_in_progress():
    over = under("A", actual_start=9, remaining_hours=2)
    made = as_booked(
        timed(over, settings={"now": at(31)}), ("Scaffold", "Up", 7), ("Scaffold", "Down", 11)
    )
    assert work(best(made).plan) == [("Scaffold", "Up", 7, 9), ("Scaffold", "Down", 33, 34)]


def test_a_booked_take_down_is_not_lost_by_moving_now_past_the_jobs():
    made = assess(timed(under("A"), under("B"), booked={"A": 9, "B": 81})).plan
    assert work(assess(made.with_settings(now=at(11))).plan) == work(made)


def test_a_used_parent_stays_up_with_a_child_that_waits_for_its_job():
    jobs = (
        under("A", 1, status=Status.DONE, actual_start=9, actual_end=10),
        under("B", setup="Cover"),
    )
    made = timed(*jobs, setups=[SCAFFOLD, COVER], booked={"B": 81}, settings={"now": at(30)})
    outcome = assess(as_booked(made, ("Scaffold", "Up", 7), ("Cover", "Up", 10)))
    assert work(outcome.plan)[2:] == [("Cover", "Down", 83, 84), ("Scaffold", "Down", 84, 85)]


def test_a_job_waits_for_a_putting_up_that_is_under_way():
    made = as_booked(timed(under("A"), settings={"now": at(8)}), ("Scaffold", "Up", 7))
    assert starts(best(made).plan) == {"A": 9}


def test_a_job_with_no_deferral_cost_is_done_whatever_its_isolation_costs():
    made = timed(
        job("A", 2, setup="Scaffold", deferral_cost=None),
        setups=[SCAFFOLD.changed(isolates="Pump")],
        assets=[Asset("Pump", "", 5000)],
    )
    assert best(made).left_out == ()


def test_a_job_that_lacks_people_does_not_take_those_of_the_set_up():
    kim = person("Kim", "Fitter; Rigger", "Days")
    made = assess(timed(under("A"), job("B", 2), crews=(), people=[kim], booked={"A": 9})).plan
    clash = assess(with_jobs_changed(made, {"B": {"pinned_start": at(7)}}))
    assert [each[:2] for each in clash.breaches] == [
        ("B", "lacks 1 Fitter on Mon 1 Mar 07:00: Kim is on Put up: Scaffold")
    ]


def test_an_isolation_that_names_an_assets_description_is_refused():
    made = timed(
        setups=[SCAFFOLD.changed(isolates="feed pump")],
        assets=[Asset("P9", description="Feed pump")],
    )
    with pytest.raises(PlanError, match="did you mean P9"):
        assess(made)
