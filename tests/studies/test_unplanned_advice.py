"""Dispatch, Opportunity and Break-in: Apply delivers the headline, and only once."""

from dataclasses import replace

import pytest
from advice import applied, rows_of
from plans import at, job, plan, starts
from routine_rows import fixed

from wrenchtime.core import Asset, Crew, PlanError, Progress, Setup, assess, run_study, schedule
from wrenchtime.core.methods.weekly.stop_work import best_stop_work
from wrenchtime.core.plan.edits import with_jobs_changed

pytestmark = pytest.mark.usefixtures("compiled")
KILN = Asset("Kiln", "", 100)


def broken(name, hours, asset, **fields):
    return job(name, hours, type="Emergency", asset=asset, stops_asset=True, **fields)


def dispatched(*jobs, now=0, **more):
    return applied(plan(*jobs, **more), "dispatch", now=at(now), seconds=0.02)


@pytest.mark.parametrize("step", [60, 30])
def test_dispatch_counts_downtime(step):
    # Kiln first: it is down from 2 to 6 at 100, and the door from 2 to 9 at 10. The door waits 4 h.
    found, after = dispatched(
        broken("Door", 3, "Door", waiting_cost=5, release=2),
        broken("Kiln", 4, "Kiln", release=2),
        job("planned", 2, waiting_cost=1),
        now=2,
        assets=[KILN, Asset("Door", "", 10)],
        booked={"planned": 2, "Door": 4, "Kiln": 7},
        settings={"step_minutes": step},
    )
    assert starts(after) == {"Kiln": 2, "Door": 6, "planned": 9}
    assert found.headline.endswith(
        "Kiln. This order costs 490, with 470 of downtime until all is mended."
    )
    assert (found.data["cost"], found.data["downtime"]) == (490, 470)
    assert [row[-2:] for row in rows_of(found, "Who goes where")] == [["0", "400"], ["20", "70"]]
    others = {row[0]: row[1:] for row in rows_of(found, "Other orders")}
    assert others["Shortest"] == ["730", "730", "240", "Door, Kiln"]
    assert others["Cost ÷ duration"] == others["Highest cost"] == ["490", "470", "0", "Kiln, Door"]
    assert [each[1:3] for each in found.pictures[0].blocks] == [(0, 4), (4, 7)]
    assert found.notes == ["Other work: 1 job moved. The whole cost goes from 442 to 459."]
    assert [row[0] for row in rows_of(found, "Changes")] == ["planned"]


@pytest.mark.parametrize(("late_cost", "start"), [(1000, 1), (8, 0)])
def test_an_emergency_does_not_go_first_at_any_price(late_cost, start):
    # Going first saves 10 in waiting, and makes the other job 2 h late.
    jobs = (
        job("Leak", 2, type="Emergency", waiting_cost=10),
        job("Due", 1, due=1, late_cost=late_cost, deferral_cost=9000),
    )
    found, after = dispatched(*jobs, booked={"Due": 0, "Leak": 1})
    assert (starts(after)["Leak"], found.data["cost"]) == (start, 10 * start)
    assert ("would cost 1,990 more in all" in str(found.notes)) == bool(start)
    assert starts(found.proposals[-1].plan)["Leak"] == 0


def test_downtime_is_paid_once_and_only_while_production_needs_the_asset():
    # The kiln is needed from 07:00, and two faults keep it down until 09:00.
    assets = [Asset("Kiln", "Days", 100)]
    found, _ = dispatched(broken("A", 4, "Kiln"), broken("B", 5, "Kiln"), assets=assets)
    assert found.data["cost"] == 200
    found, _ = dispatched(broken("B", 3, "Kiln"), broken("A", 2, "Kiln"), assets=[KILN])
    assert [row[-1] for row in rows_of(found, "Who goes where")] == ["200", "300"]
    found, _ = dispatched(broken("long", 30, "Kiln"), assets=assets)
    assert (found.data["cost"], found.data["order"]) == (1000 + 800, [])


@pytest.mark.parametrize(
    ("timetable", "waiting", "first"), [("", 60, "C"), ("", 49.5, "A"), ("Days", 1, "C")]
)
def test_the_rules_share_an_assets_downtime_among_its_faults(timetable, waiting, first):
    other = job("C", 1, type="Emergency", waiting_cost=waiting)
    faults = broken("A", 1, "Kiln"), broken("B", 1, "Kiln")
    found, _ = dispatched(*faults, other, assets=[Asset("Kiln", timetable, 100)])
    assert {e["rule"]: e["order"][0] for e in found.data["rules"]}["Highest cost"] == first


def test_every_order_is_tried_where_the_rules_miss_a_due_date():
    jobs = [job(n, 1, type="Emergency", waiting_cost=2) for n in "AB"]
    found, _ = dispatched(*jobs, job("C", 2, type="Emergency", due=2, late_cost=50))
    assert [found.data["rules"][0][key] for key in ("rule", "cost")] == ["Best of all orders", 10]


def stop(made, hours=6, now=8):
    return applied(made, "opportunity", asset="Kiln", hours=hours, now=at(now), seconds=0.02)


def on_kiln(name, hours, **fields):
    return job(name, hours, asset="Kiln", stops_asset=True, **fields)


@pytest.mark.parametrize("step", [60, 30])
def test_the_saving_is_the_downtime_that_a_plain_schedule_would_pay(step):
    jobs = on_kiln("A", 2, release=10, waiting_cost=7), job("far", waiting_cost=1)
    made = plan(*jobs, assets=[KILN], booked={"A": 20, "far": 23}, settings={"step_minutes": step})
    found, after = stop(made)
    # Its 70 of waiting would have gone without any stop. The stop itself costs 600.
    plain = schedule(made.with_settings(now=at(8)), iterations=500).total
    assert found.data["saving"] == plain + 600 - schedule(after, iterations=500).total == 200
    assert found.headline == "Do 1 job in this stop, and save 200."
    assert starts(after) == {"A": 10, "far": 23, "Stop Kiln 2027-03-01": 8}
    assert (after.job_named["A"].pinned_start, len(found.proposals)) == (at(10), 1)
    assert [each[1:3] for each in found.pictures[0].blocks] == [(2, 4)]


@pytest.mark.parametrize("booked", [{}, {"A": 33}])
def test_no_saving_is_claimed_that_a_gap_in_the_timetable_gives(booked):
    made = plan(on_kiln("A", 2), hours=48, assets=[Asset("Kiln", "Days", 100)], booked=booked)
    found, after = stop(made)
    assert (found.data["saving"], found.data["chosen"], after.jobs[0]) == (0, [], made.jobs[0])
    # With fitters on days alone there is no such gap.
    assert stop(replace(made, crews=(Crew("Fitter", "Days", 1),)))[0].data["saving"] == 200


def test_lost_production_and_pinned_work_are_no_part_of_the_saving():
    run = job("P", 3, "", type="Production", asset="Kiln", waiting_cost=50)
    made = plan(on_kiln("A", 2), on_kiln("pin", 1, pinned_start=8), run, assets=[KILN])
    found, after = stop(made)
    assert (found.data["saving"], found.data["chosen"], starts(after)["P"]) == (200, ["A"], 14)


def test_a_job_that_gives_way_is_paid_for():
    jobs = on_kiln("A", 2), job("B", 2, waiting_cost=30, release=8)
    found, after = stop(plan(*jobs, assets=[KILN], booked={"B": 8, "A": 20}), hours=2)
    assert (found.data["saving"], starts(after)["B"], assess(after).total) == (140, 10, 260)
    assert found.data["jobs"] == [{"job": "A", "start": at(8), "worth": 200}]


def boiler(*routines, timetable="", **more):
    return plan(assets=[Asset("Kiln", timetable, 100)], routines=routines, **more)


def statutory(name, **fields):
    """Due at hour 300, and so free to do early that only what is saved decides."""
    return fixed(name, 8760, 1e-3, asset="Kiln", stops_asset=True, last_done=at(-8460), **fields)


def test_a_routine_brought_forward_keeps_its_limit():
    found, after = stop(boiler(statutory("R")))
    turn = after.job_named["R 2027-03-13"]
    assert (found.data["saving"], turn.deadline, turn.deferral_cost) == (100, at(300), None)
    assert [(each.release, each.deadline) for each in after.jobs[:1]] == [(at(8), at(14))]
    freed = with_jobs_changed(after, {turn.name: {"pinned_start": None}}).with_settings(end=at(336))
    assert assess(freed).model.task_named[turn.name].required
    assert run_study(freed, "release").data["released"] == []


def test_a_routine_saves_only_what_its_own_turn_would_cost():
    assert stop(boiler(statutory("R"), timetable="Days"))[0].data["chosen"] == []
    # Later, two fitters would do both in one hour's stop.
    both = boiler(statutory("R"), statutory("S"), crews=[Crew("Fitter", size=2)])
    assert stop(both)[0].data["saving"] == 100


def test_a_turn_is_not_brought_so_far_forward_that_the_next_passes_the_limit():
    routine = fixed("R", 20, 0, asset="Kiln", last_done=at(0))
    turns = (
        on_kiln("A", 1, routine="R", due=20),
        on_kiln("B", 1, routine="R", due=40, pinned_start=35),
    )
    made = plan(*turns, hours=48, assets=[KILN], routines=[routine], booked={"A": 19, "B": 35})
    assert stop(made, hours=7)[0].data["chosen"] == []
    after = stop(made, hours=8)[1]
    assert (starts(after)["A"], assess(after).breaches) == (15, ())


def test_a_set_up_goes_up_first_and_a_longer_stop_replaces_the_same_stop():
    made = plan(
        on_kiln("A", 2, setup="Lid"), assets=[KILN], setups=[Setup("Lid", duration_hours=3)]
    )
    found, after = stop(made, hours=4)
    assert found.data["chosen"] == []
    longer = stop(after, hours=5)[1]
    assert ([j.duration_hours for j in longer.jobs], starts(longer)["A"]) == ([2, 5], 11)
    assert stop(made, hours=8000)[1].jobs[1].duration_hours == 16
    with pytest.raises(PlanError, match="Down for"):
        stop(made, hours=1e-9)


def test_a_break_in_costs_what_it_says_and_goes_in_once():
    made = plan(job("A", 2, waiting_cost=5), booked={"A": 4})
    leak = {"description": "Leak", "hours": 3, "needs": "Fitter", "seconds": 0.02}
    found, after = applied(made, "break-in", now=at(4), **leak)
    assert found.data["change"] == assess(after).total - assess(made).total == 15
    assert "already" in run_study(after, "break-in", now=at(4), **leak).headline
    later = run_study(after, "break-in", now=at(5), **leak)
    assert any("just like it" in note for note in later.notes)
    other = run_study(after, "break-in", now=at(4), **leak | {"description": "Fire"})
    assert len(other.proposals[0].plan.jobs) == 3


def test_a_break_in_interrupts_no_other_emergency():
    made = plan(job("first", 4, type="Emergency"), booked={"first": 0})
    answers = {"hours": 1, "needs": "Fitter", "now": at(1), "interrupt": True, "seconds": 0.02}
    assert run_study(made, "break-in", **answers).data["start"] == at(4)


def test_dispatch_takes_only_what_has_happened_however_short():
    jobs = job("A", 0, type="Emergency"), job("B", 1, type="Emergency", release=5)
    found = dispatched(*jobs, job("C", 1, type="Emergency", waiting_cost=1))[0]
    assert {tuple(sorted(each["order"])) for each in found.data["rules"]} == {("A", "C")}


def test_a_second_stop_on_the_same_day_is_a_job_of_its_own():
    after = stop(stop(plan(assets=[KILN]), hours=2)[1], hours=2, now=12)[1]
    assert [each.pinned_start for each in after.jobs] == [at(8), at(12)]


def test_the_rest_is_scheduled_afresh_only_if_mending_would_lose_the_saving():
    # Mended, B follows A at 07:00, and stops the mill for two hours of production.
    jobs = on_kiln("A", 2), job("B", 2, asset="Mill", stops_asset=True)
    made = plan(*jobs, assets=[KILN, Asset("Mill", "Days", 90)], booked={"B": 5, "A": 20})
    found, _ = stop(made, hours=2, now=5)
    assert [assess(each.plan).total for each in found.proposals] == [200, 380]
    assert found.notes[1].endswith("at +180.")
    idle = replace(boiler(statutory("R"), booked={"far": 23}), jobs=(job("far", waiting_cost=1),))
    assert [starts(each.plan)["far"] for each in stop(idle)[0].proposals] == [23]


def test_a_stop_at_start_holds_production_and_set_ups_back_as_any_other():
    run = job("P", 1, "", type="Production", asset="Kiln", waiting_cost=50)
    down = job("down", 0.5, "", asset="Kiln", stops_asset=True, pinned_start=0)
    made = plan(run, assets=[KILN], settings={"step_minutes": 30})
    ordinary = best_stop_work(made, down, 0.02, Progress()).before.model.plan
    assert ordinary.booking_of["P"].start == at(0.5)
    made = plan(
        on_kiln("A", 2, setup="Lid"), assets=[KILN], setups=[Setup("Lid", duration_hours=3)]
    )
    assert starts(stop(made, hours=5, now=0)[1])["A"] == 3
