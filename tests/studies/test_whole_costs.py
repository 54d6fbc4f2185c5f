"""What one execution and one failure cost, by hand. A fitter earns 50, and the mill loses 1,000."""

from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from plans import DAYS, LATES, job, person, plan
from routine_rows import fixed

from wrenchtime.core import Asset, Crew, Need, Period, PlanError, Setup, run_study
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.methods.simulation.production_order import order_of
from wrenchtime.core.plan.formats import format_for
from wrenchtime.core.plan.template import new_plan

WEARS = {"policy": "Age", "life": "Weibull", "shape": 3, "scale_hours": 3000}
FITTERS = [Crew("Fitter", "Days", 2, 50)]


def mill(holds=None, cost=100, timetable="", crews=FITTERS, sheets=(), **cells):
    cells = {"duration_hours": 8, "needs": (Need("Fitter", 2),), "stops_asset": True} | cells
    return plan(
        routines=[fixed("R", 2000, cost, asset="Mill", **cells)],
        assets=[Asset("Mill", timetable, 1000)],
        crews=crews,
        settings={"cost_holds": holds},
        **dict(sheets),
    )


def costs(made):
    (terms,) = terms_of(made)
    return terms.planned[:3], terms.failure[:3] if terms.is_priced else None


@pytest.mark.parametrize(
    ("setting", "own", "planned", "failure"),
    [
        ("Parts", None, (100, 800, 8000), (2000, 2400, 24_000)),
        ("Parts and labour", None, (100, 0, 8000), (2000, 0, 24_000)),
        ("Everything", None, (100, 0, 0), (2000, 0, 0)),
        (None, None, (100, 0, 0), (2000, 0, 0)),
        (None, "Parts", (100, 800, 8000), (2000, 2400, 24_000)),
        ("Parts", "Everything", (100, 0, 0), (2000, 0, 0)),
    ],
)
def test_what_a_typed_cost_does_not_hold_is_added(setting, own, planned, failure):
    made = mill(setting, cost_holds=own, failure_cost=2000, repair_hours=24, **WEARS)
    assert costs(made) == (planned, failure)
    said = " ".join(run_study(made, "intervals").notes)
    assert ("Downtime is not added" in said) == (not planned[2])


def test_downtime_moves_the_interval():
    ages = np.arange(1.0, 4000)
    surviving = np.exp(-((ages / 3000) ** 3))
    best = ages[((8900 * surviving + 28_400 * (1 - surviving)) / surviving.cumsum()).argmin()]
    found = run_study(mill("Parts", failure_cost=2000, repair_hours=24, **WEARS), "intervals")
    assert found.data["routines"][0]["interval"] == pytest.approx(best, abs=2)


@pytest.mark.parametrize(
    ("typed", "failure"), [(2000, (0, 2400, 24_000)), (30_000, (30_000, 0, 0))]
)
def test_a_blank_cost_holds_nothing_and_its_failure_is_not_priced_below_its_hours(typed, failure):
    made = mill(cost=0, failure_cost=typed, repair_hours=24, **WEARS)
    assert costs(made) == ((0, 800, 8000), failure)


def test_a_blank_failure_cost_is_worked_out_from_a_repair_time_or_asked_for():
    assert costs(mill("Parts", repair_hours=3, **WEARS))[1] == (100, 300, 3000)
    with pytest.raises(PlanError, match="column Failure cost"):
        costs(mill("Parts", **WEARS))


@pytest.mark.parametrize(
    ("stops", "repair", "downtime"),
    [(True, None, (8000, 8000)), (False, None, (0, 0)), (False, 2, (0, 2000))],
)
def test_a_repair_is_like_the_routine_unless_it_has_its_own_time(stops, repair, downtime):
    made = mill("Parts", stops_asset=stops, repair_hours=repair, failure_cost=1, **WEARS)
    assert tuple(parts[2] for parts in costs(made)) == downtime


@pytest.mark.parametrize(
    ("shift", "hours", "lost"), [("Days", 8, 8), ("Lates", 8, 0), ("Lates", 11, 3), ("", 70, 6)]
)
def test_a_planned_stop_uses_the_longest_gap_that_its_crew_is_there_for(shift, hours, lost):
    made = mill(
        "Parts", timetable="Days", crews=[Crew("Fitter", shift, 2, 50)], duration_hours=hours
    )
    assert costs(made)[0][2] == 1000 * lost


def test_a_failure_loses_only_the_hours_that_production_wanted():
    # From a random moment of an 8 h shift, a 4 h repair loses 4 h half the time and 2 h otherwise.
    made = mill("Parts", timetable="Days", failure_cost=1, repair_hours=4, **WEARS)
    assert costs(made)[1][2] == pytest.approx(3000, rel=0.002)
    week = mill("Parts", timetable="Days", failure_cost=1, repair_hours=168, **WEARS)
    assert costs(week)[1][2] == pytest.approx(40_000)


def test_an_interruption_cost_takes_the_place_of_downtime():
    assert terms_of(mill("Parts", interruption_cost=500))[0].own_cost == 100 + 800 + 500


@pytest.mark.parametrize(
    ("crews", "people", "wage"),
    [
        (
            [
                Crew("Fitter", "Days", 3, 40),
                Crew("Fitter", "Lates", 1, 60),
                Crew("Fitter", "", 9, 99, 30),
            ],
            [],
            45,
        ),
        ([Crew("Fitter", "Days", 2, 20, 70)], [], 90),
        ([Crew("Fitter", "Days", 0, 500)], [person("Ann", rate=30), person("Bob", rate=40)], 35),
    ],
)
def test_the_wage_is_the_regular_peoples_mean(crews, people, wage):
    assert costs(mill("Parts", crews=crews, sheets={"people": people}))[0][1] == 16 * wage


@pytest.mark.parametrize(("holds", "setups", "of_failure"), [("Parts", 3250, 3250), (None, 100, 0)])
def test_set_ups_have_their_labour_and_stop_too_and_a_repair_needs_them(holds, setups, of_failure):
    lock = Setup("Lock", "", 100, 0, 2, 1, (Need("Fitter"),), "Mill")
    (terms,) = terms_of(
        mill(holds, setup="Lock", sheets={"setups": [lock]}, failure_cost=1, **WEARS)
    )
    assert (terms.setups, terms.curve.failure_cost - terms.failure.total) == (setups, of_failure)


@pytest.mark.parametrize("study", ["optimise", "packages", "cycle"])
@pytest.mark.parametrize("rate", [50, 0])
def test_a_yearly_overhaul_is_not_made_weekly_to_share_a_cheap_set_up(study, rate):
    overhaul = fixed("Overhaul", 8760, 0, "Key", duration_hours=24)
    made = plan(
        routines=[fixed("Grease", 168, 5, "Key"), overhaul],
        setups=[Setup("Key", cost=20)],
        crews=[Crew("Fitter", "Days", 2, rate)],
    )
    found = run_study(made, study)
    assert all(each.plan.routines[1].every_hours > 8000 for each in found.proposals)
    assert rate or "Nothing says what" in str(found.tables[0].rows) or "no Cost" in str(found.notes)


def test_a_production_run_counts_labour_and_leaves_downtime_to_lateness():
    made = mill(
        "Parts",
        setup="Key",
        sheets={"setups": [Setup("Key", cost=7)]},
        failure_cost=2000,
        repair_hours=24,
        **WEARS,
    )
    order = order_of(replace(made, jobs=(job("P", 5, type="Production", asset="Mill"),)), "", 0)
    assert (order.service, order.failure) == ((907, 8), (4407, 24))


def test_unpaid_labour_is_pointed_out():
    notes = [
        run_study(mill(h, crews=[Crew("Fitter", size=2)]), "optimise").notes
        for h in ("Parts", None)
    ]
    assert ["Labour counts as free" in str(each) for each in notes] == [True, False]


def test_a_new_plan_adds_them_and_needs_the_new_format_only_with_routines():
    routines = (fixed("R", 10, 1, needs=()),)
    assert [format_for(each) for each in (new_plan(), replace(new_plan(), routines=routines))] == [
        2,
        6,
    ]


def test_a_rota_counts_as_always_running():
    rota = Period("Rota", start=time(6), end=time(18), first_day=plan().settings.start.date())
    made = mill("Parts", timetable="Rota", sheets={"timetables": [DAYS, LATES, rota]})
    assert costs(made)[0][2] == 8000


def test_any_shift_of_a_crew_can_use_the_gap_in_production():
    # The mill runs on days, and the late shift covers the whole job.
    crews = [*FITTERS, Crew("Fitter", "Lates", 2, 50)]
    assert costs(mill("Parts", timetable="Days", crews=crews, duration_hours=2))[0][2] == 0
