"""Break-in, risk, scenarios and crew size count named people, and the work on set-ups."""

import pytest
from plans import at, job, person, plan, starts, who

from wrenchtime.core import (
    Breakdown,
    Crew,
    Need,
    PlanError,
    Scenario,
    Setup,
    assess,
    run_study,
    schedule,
)
from wrenchtime.core.methods.weekly.compliance import plannable_hours_a_week
from wrenchtime.core.methods.weekly.scenarios import under_scenario

pytestmark = pytest.mark.usefixtures("compiled")
ANN, KIM = (
    person("Ann", timetable="Days", rate=50),
    person("Kim", "Fitter; Welder", "Days", rate=50),
)


def team(*jobs, people=(ANN, KIM), crews=(), **more):
    return plan(*jobs, hours=168, crews=crews, people=people, **more)


def test_a_break_in_waits_for_the_only_welder_to_finish_fitting():
    made = assess(team(job("Fit", 4, assigned=("Kim",)), booked={"Fit": 7})).plan
    finding = run_study(made, "break-in", hours=1, needs="Welder 1", now=at(9), seconds=0.05)
    assert finding.data["start"] == at(11)


def test_a_break_in_has_a_later_pin_change_hands():
    made = assess(
        team(job("Fit", 4, pinned_start=9), people=[KIM.changed(), ANN.changed(extra_cost=1)])
    ).plan
    assert who(made) == {"Fit": {"Kim"}}
    finding = run_study(made, "break-in", hours=3, needs="Welder 1", now=at(8), seconds=0.05)
    assert finding.notes[:2] == ["It goes to Kim.", "In other hands: Fit (Ann)."]
    after = assess(finding.proposals[0].plan)
    assert (finding.data["start"], who(after.plan)["Fit"], after.breaches) == (at(8), {"Ann"}, ())


@pytest.mark.parametrize(("people", "is_held_up"), [([KIM], True), ([ANN, KIM], False)])
def test_in_risk_an_overrun_in_one_trade_holds_up_the_same_person_in_another(people, is_held_up):
    jobs = job("Fit", 2, duration_sd_hours=1), job("Weld", 2, "Welder 1", due=11)
    made = team(*jobs, people=people, booked={"Fit": 7, "Weld": 9})
    chance = run_study(made, "risk", plays=400).data["on_time"]["Weld"]["value"]
    assert 0.4 < chance < 0.8 if is_held_up else chance == 1


def test_in_risk_an_assigned_job_waits_for_its_person_though_another_is_free():
    jobs = (
        job("A", 2, duration_sd_hours=1, assigned=("Ann",)),
        job("B", 2, due=11, assigned=("Ann",)),
    )
    made = team(*jobs, booked={"A": 7, "B": 9})
    assert 0.4 < run_study(made, "risk", plays=400).data["on_time"]["B"]["value"] < 0.8


def test_in_risk_taking_down_follows_an_overrun_and_with_none_all_is_as_planned():
    setups = [Setup("Lid", "", 30, 0, 1, 2, (Need("Welder"),), "Pump")]
    made = team(
        job("A", 2, setup="Lid"),
        setups=setups,
        settings={"setups_take_time": True},
        booked={"A": 8},
    )
    steady = run_study(made, "risk", plays=100).data
    assert (steady["cost"]["mean"]["value"], steady["finish_hours"]["p95"]["value"]) == (30, 12)
    assert list(steady["on_time"]) == ["A"]
    varied = run_study(made, "risk", plays=400, spread=25).data
    assert 12 < varied["finish_hours"]["p80"]["value"] < 14


def test_a_scenario_adds_unnamed_heads_and_sends_named_people_on_leave():
    scenarios = [
        Scenario("More", "Welder", people=1),
        Scenario("Fewer", "Fitter", people=-1),
        Scenario("None", "Fitter", people=-3),
    ]
    made = team(job("A", 2, "Welder 2"), job("B", 2, "Fitter 2"), scenarios=scenarios)
    placed = {
        name: set(starts(schedule(under_scenario(made, name), iterations=200).plan))
        for name in ("More", "Fewer")
    }
    assert placed == {"More": {"A", "B"}, "Fewer": set()}
    assert under_scenario(made, "Fewer").people == made.people
    with pytest.raises(PlanError, match="more than that shift has"):
        under_scenario(made, "None")


def test_crew_size_counts_people_and_adds_only_the_heads_that_are_lacking():
    breakdowns = [Breakdown("Fitter", 40, 2.5, None, 500)]
    as_rows = team(people=(), crews=[Crew("Fitter", "Days", 2, 50)], breakdowns=breakdowns)
    named, counted = (
        run_study(each, "crew-size") for each in (team(breakdowns=breakdowns), as_rows)
    )
    assert named.data == counted.data
    size = named.data["crews"][0]["best_size"]
    resized, held = (each.plan for each in named.proposals)
    assert (resized.crews, resized.people) == ((Crew("Fitter", "Days", size - 2, 50),), (ANN, KIM))
    assert run_study(resized, "crew-size").proposals[0].plan.crews == resized.crews
    assert plannable_hours_a_week(held) == {"Fitter": 80 * 0.02, "Welder": 0}
