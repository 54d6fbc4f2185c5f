"""The studies, on routines that go by a Repeat, by calendar spans or by a meter."""

import pytest
from plans import at, job, plan

from wrenchtime.core import (
    Asset,
    Lifetime,
    MeterReading,
    PlanError,
    Routine,
    Setup,
    find_problems,
    run_study,
)
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.methods.simulation.production_order import order_of
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.plan import LIFETIMES, ROUTINES

# Minimal repair with shape 2 is cheapest at Scale × √(Cost / Failure cost): half of Scale.
WEARS = {"policy": "Minimal repair", "life": "Weibull", "shape": 2, "failure_cost": 400}


def routine(name="R", **cells):
    made = Routine(name, asset="Pump", cost=100)
    for field, cell in cells.items():
        made = made.typed(ROUTINES.column(field), cell, Reading())
    return made


def metered(rate):
    return [MeterReading("Pump", at(-1000), 0), MeterReading("Pump", at(0), 1000 * rate)]


def applied(study, *routines, **sheets):
    finding = run_study(plan(routines=routines, **sheets), study)
    assert find_problems(finding.proposals[0].plan) == []
    return finding, finding.proposals[0].plan.routines


def cells(row):
    fields = ("every_hours", "repeat", "limit_hours")
    return tuple(row.text(ROUTINES.column(field)) for field in fields)


@pytest.mark.parametrize(
    ("readings", "weekly", "pace"),
    [(metered(0.25), 84, 0.25), ([], 84, 0.5), (metered(0), 84, 0.5), (metered(0), None, 1)],
)
def test_the_calendar_is_converted_at_the_assets_pace(readings, weekly, pace):
    rows = [routine(every_hours="1 week", window_hours=5), routine("S", repeat="2W")]
    rows.append(routine("T", every_hours=100, repeat="2W"))
    assets = [Asset("Pump", running_hours=weekly)]
    week, fortnight, both = terms_of(plan(routines=rows, readings=readings, assets=assets))
    assert (week.pace, week.routine.every_hours, week.routine.window_hours) == (pace, 168 * pace, 5)
    assert fortnight.limit == fortnight.routine.every_hours == 336 * pace
    assert both.limit == min(100, 336 * pace)


def test_a_meters_unit_with_no_readings_is_refused_at_its_cell():
    with pytest.raises(PlanError, match=r'row 2, column Every \(h\): "500 km" counts on a meter'):
        run_study(plan(routines=[routine(every_hours="500 km")]), "packages")
    life = Lifetime("R").typed(LIFETIMES.column("age_hours"), "9 km", Reading())
    with pytest.raises(PlanError, match=r"Lifetimes, row 2, column Age .* Pump has no rows"):
        run_study(plan(routines=[routine()], lifetimes=[life]), "fit")


@pytest.mark.parametrize("study", ["packages", "cycle"])
@pytest.mark.parametrize("readings", [[], metered(0.3)])
def test_apply_leaves_as_typed_what_it_does_not_change(study, readings):
    rows = routine(every_hours="1 month", window_hours="3 days"), routine("S", repeat="quarterly")
    _, after = applied(study, *rows, readings=readings)
    assert list(map(cells, after)) == [("1 month", "", ""), ("", "quarterly", "")]
    assert after[0].window_hours.text == "3 days"


@pytest.mark.parametrize("readings", [[], metered(0.5)])
def test_a_package_shortens_in_the_words_of_the_calendar_and_keeps_the_limit(readings):
    rows = [routine(n, setup="Key", repeat=r) for n, r in (("A", "2M"), ("B", "3M"))]
    rows.append(routine("C", setup="Key", every_hours="10 weeks"))
    _, after = applied("packages", *rows, setups=[Setup("Key", cost=9000)], readings=readings)
    assert list(map(cells, after)) == [
        ("", "2M", ""),
        ("2 months", "3M", "3 months"),
        ("2 months", "", "10 weeks"),
    ]


@pytest.mark.parametrize(
    ("scale", "readings", "every", "repeat", "said"),
    [
        (200, [], 100, "1M", "Failures a year"),
        (4000, [], 2000, "", "Apply clears Repeat"),
        (4000, metered(0.5), None, "1M", "Held by its Repeat"),
    ],
)
def test_only_a_longer_interval_with_no_meter_clears_repeat(scale, readings, every, repeat, said):
    row = routine(repeat="1M", scale_hours=scale, **WEARS)
    finding, (after,) = applied("intervals", row, readings=readings)
    assert (after.every_hours, cells(after)[1]) == (
        every and pytest.approx(every, rel=1e-4),
        repeat,
    )
    assert said in " ".join([*finding.notes, finding.tables[0].rows[0][-1]])
    assert ("clears Repeat" in " ".join(finding.notes)) == (not repeat)


def test_running_to_failure_clears_repeat_too():
    row = routine(repeat="1M", scale_hours=900, **WEARS | {"shape": 1})
    assert cells(applied("intervals", row)[1][0]) == ("", "", "")


def test_advice_on_a_meter_is_in_its_unit():
    row = routine(every_hours="5,000 km", scale_hours="16,000 km", **WEARS)
    finding, (after,) = applied("intervals", row, readings=metered(10))
    assert finding.tables[0].rows[0][3:5] == ["5,000 km", "8,000 km"]
    assert (after.scale_hours.text, after.every_hours.text[-3:]) == ("16,000 km", " km")
    # A km costs 100/T + 400 T/16,000², and a year has 87,660 of them.
    assert finding.data["yearly_saving"] == pytest.approx((0.0278125 - 0.025) * 87_660, rel=1e-3)
    with pytest.raises(PlanError, match="counts km"):
        run_study(plan(routines=[row], readings=metered(10)), "availability", routine="R", uptime=9)


@pytest.mark.parametrize("study", ["intervals", "packages", "cycle"])
@pytest.mark.parametrize(
    "dates",
    [
        {"repeat": "first Monday"},
        {"repeat": "monthly Apr-Oct"},
        {"every_hours": 700, "counts_from": "Calendar"},
    ],
)
def test_what_keeps_to_the_calendar_is_left_alone(study, dates):
    wears = {} if study == "packages" else WEARS | {"scale_hours": 200}
    rows = (
        routine(setup="Key", **dates, **wears),
        routine("S", setup="Key", every_hours=600, **wears),
    )
    finding, after = applied(study, *rows, setups=[Setup("Key", cost=900)])
    assert after[0] == rows[0]
    assert any("calendar sets their dates: R." in note for note in finding.notes)
    if study == "intervals":
        assert finding.data["yearly_saving"] == finding.data["routines"][1]["yearly_saving"]


def test_availability_counts_weeks_in_running_hours_and_leaves_named_days():
    row = routine(repeat="Mon", scale_hours=90, duration_hours=1, repair_hours=9, **WEARS)
    half = plan(routines=[row], readings=metered(0.5))
    finding = run_study(half, "availability", routine="R", uptime="1 week")
    assert "sure of 84 running hours" in finding.headline and not finding.proposals


def test_a_fit_takes_ages_in_use_and_keeps_the_other_cells():
    age = LIFETIMES.column("age_hours")
    lives = [Lifetime("R").typed(age, text, Reading()) for text in ("10 days", 80)]
    row = routine(repeat="1M", window_hours="2 days", life="Exponential")
    _, (after,) = applied("fit", row, lifetimes=lives, readings=metered(0.5))
    assert after.mean_life_hours == pytest.approx((120 + 80) / 2)
    assert (cells(after), after.window_hours.text) == (("", "1M", ""), "2 days")


def test_a_meter_that_outruns_the_clock_does_not_count_hours():
    (terms,) = terms_of(plan(routines=[routine(every_hours=5000)], readings=metered(10)))
    assert terms.shown(5000) == "5,000 units"


def test_a_window_is_no_longer_than_the_repeat():
    (terms,) = terms_of(plan(routines=[routine(repeat="daily", window_hours="1 week")]))
    assert terms.routine.window_hours == 24


@pytest.mark.parametrize(("readings", "between"), [([], 10), (metered(0.8), 8), (metered(30), 300)])
def test_stops_come_so_far_apart_in_the_routines_own_hours(readings, between):
    row = routine(interruption_cost=5, mean_run_hours=8, mean_idle_hours=2, duration_hours=1)
    (terms,) = terms_of(plan(routines=[row], readings=readings))
    assert terms.production.between_stops == between


UNEVEN = [MeterReading("Pump", at(h), x) for h, x in ((-900, 0), (-600, 0), (-300, 30), (0, 330))]


@pytest.mark.parametrize(
    ("policy", "asset", "before", "after"),
    [
        ("Age", "Pump", -800, -300),
        ("Age", "Pump", -100, -100),
        ("Age", "Fan", -800, -700),
        ("Block", "Pump", -800, -800),
    ],
)
def test_history_measures_on_the_meter_and_a_failure_restarts_the_age(policy, asset, before, after):
    failures = [("Pump", -900), ("Pump", -600), ("Pump", -300), ("Fan", -700)]
    jobs = [job(f"J{h}", asset=a, status="Done", actual_start=h) for a, h in failures]
    row = routine(policy=policy, asset=asset, last_done=at(before))
    past = plan(*jobs, routines=[row], readings=UNEVEN)
    finding = run_study(past, "history", routine="R", until=at(0))
    assert [life["age"] for life in finding.data["lives"]] == [700, 30, 300]
    assert finding.proposals[0].plan.routines[0].last_done == at(after)


def test_a_production_run_starts_at_the_age_on_the_meter():
    row = routine(policy="Age", last_done=at(-300))
    run = plan(job("P", 5, type="Production", asset="Pump"), routines=[row], readings=UNEVEN)
    assert order_of(run, "", None).age == 300
    assert order_of(run, "", routine(every_hours="5 days").every_hours).age == pytest.approx(44)
