"""One review of the routines. What it claims is priced here from the saved cells alone."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from plans import at, plan
from routine_rows import fixed, patched
from scipy import integrate, stats

from wrenchtime.core import (
    Asset,
    Crew,
    Lifetime,
    MeterReading,
    Need,
    PlanError,
    Policy,
    Routine,
    Setup,
    read_plan,
    run_study,
    write_plan,
)
from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.optimisation.nested_visits import OUTSIDE, NestedVisits
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.plan import ROUTINES
from wrenchtime.samples import sample_path

YEAR, WEEK = 8766, 168
SINGLE = ["intervals", "packages", "cycle"]


def applied(made, study="optimise", **answers):
    return next((each.plan for each in run_study(made, study, **answers).proposals), made)


def yearly_cost(made):
    """Of fixed and Minimal repair routines, by listing every visit of each package."""
    rate, packages = 0.0, {}
    for r in made.routines:
        failures = (r.every_hours / r.scale_hours) ** r.shape if r.policy else 0
        rate += (r.cost + (r.failure_cost or 0) * failures) / r.every_hours
        top = [s.name for s in made.setup_chain(r.setup)][-1:]
        packages.setdefault((r.package or r.name, *top), []).append(r)
    for members in packages.values():
        shortest = min(r.every_hours for r in members)
        base = next(
            shortest / n for n in range(1, 400)
            if all(abs(math.remainder(r.every_hours * n / shortest, 1)) < 1e-3 for r in members)
        )  # fmt: skip
        multiples = {r: round(r.every_hours / base) for r in members}
        for setup in made.setups:
            users = [k for r, k in multiples.items() if setup in made.setup_chain(r.setup)]
            visits = np.arange(math.lcm(*users))
            rate += setup.cost * np.any([visits % k == 0 for k in users], axis=0).mean() / base
    return YEAR * rate


def random_plant(seed):
    dice = random.Random(seed)
    setups = [
        Setup(f"S{n}", f"S{dice.randrange(n)}" if n > 1 else "", dice.randint(50, 900))
        for n in range(4)
    ]

    def routine(name):
        setup, every = (
            dice.choice(["", "S0", "S1", "S2", "S3", "S3"]),
            dice.choice([2, 3, 4, 6, 13, 26]) * WEEK,
        )
        if dice.random() < 0.5:
            return fixed(name, every, dice.randint(20, 400), setup, needs=())
        return patched(name, every, dice.randint(500, 6000), setup)

    return plan(setups=setups, routines=[routine(f"R{n}") for n in range(7)])


@pytest.mark.parametrize("study", ["optimise", *SINGLE])
@pytest.mark.parametrize("seed", range(10))
def test_apply_delivers_the_headline_and_twice_changes_nothing(study, seed):
    made = random_plant(seed)
    found = run_study(made, study)
    after, saving = found.proposals[0].plan, found.data["yearly_saving"]
    assert saving == pytest.approx(yearly_cost(made) - yearly_cost(after), rel=1e-5, abs=0.01)
    assert saving >= 0 and (not saving or f"{saving:,.0f}" in found.headline)
    assert applied(after, study) == after
    pairs = zip(after.routines, made.routines, strict=True)
    assert all(new.every_hours <= old.every_hours for new, old in pairs if not old.policy)


@pytest.mark.parametrize("seed", range(10))
def test_the_single_studies_agree_with_it_and_never_undo_each_other(seed):
    made = random_plant(seed)
    settled = applied(made)
    assert all(applied(settled, study) == settled for study in SINGLE)
    assert all(r.every_hours % 24 == 0 for r in settled.routines)
    costs = [yearly_cost(made := applied(made, study)) for study in ("cycle", *SINGLE)]
    assert all(later <= earlier + 0.01 for earlier, later in itertools.pairwise(costs))
    assert yearly_cost(settled) <= 1.05 * costs[-1]


def test_the_last_few_per_cent_are_offered_and_not_applied():
    found = run_study(plan(routines=[patched("R", 504, 1100)]), "intervals")
    kept, exact = (each.plan.routines[0].every_hours for each in found.proposals)
    assert (kept, exact, found.data["yearly_saving"]) == (504, pytest.approx(550), 0)
    # 100/504 + 400 × 504/1100² − 400/1100 an hour.
    assert "for 12 a year" in found.notes[0]


def test_the_sample_settles_and_adds_up(run, tmp_path):
    path = tmp_path / "plan.xlsx"
    _, first, _ = run("optimise", "sample:week", "-o", path)
    _, second, _ = run("optimise", path)
    assert first["yearly_saving"] > 0 == second["yearly_saving"]
    assert second["summary"].startswith("Nothing is worth changing")
    assert second["today_yearly_cost"] == pytest.approx(first["yearly_cost"])
    assert first["today_yearly_cost"] - first["yearly_cost"] == pytest.approx(
        first["yearly_saving"]
    )
    assert [c["today_hours"] for c in second["crews"]] == pytest.approx(
        [c["hours"] for c in first["crews"]]
    )
    settled = read_plan(path)
    assert all(applied(settled, study) == settled for study in (*SINGLE, "fit"))


@pytest.mark.parametrize("seed", range(15))
def test_the_nested_package_is_the_best_of_its_kind(seed):
    dice, intervals = np.random.default_rng(seed), np.array([1.0, 2, 3, 6])
    setups = [Setup("A", cost=dice.uniform(0, 9)), Setup("B", "A", dice.uniform(0, 9))]
    routines = [fixed(f"R{n}", 6, 1, "AB"[n % 2]) for n in range(4)]
    costs = dice.uniform(-5, 3, (4, 4))

    def cost(places):
        chosen = [(n, p) for n, p in enumerate(places) if p != OUTSIDE]
        visits = ([int(intervals[p]) for n, p in chosen if n % 2 >= depth] for depth in (0, 1))
        setup = sum(
            s.cost / math.gcd(*each) for s, each in zip(setups, visits, strict=True) if each
        )
        return setup + sum(costs[n, p] for n, p in chosen)

    found = NestedVisits(
        Tree(terms_of(plan(routines=routines, setups=setups))), intervals
    ).cheapest(costs)
    assert cost(found) == pytest.approx(min(map(cost, itertools.product(range(-1, 4), repeat=4))))


def typed(row, **cells):
    for field, cell in cells.items():
        row = row.typed(ROUTINES.column(field), cell, Reading())
    return row


@pytest.mark.parametrize(
    ("every", "sheets", "written", "shown"),
    [
        (500, {}, "2184", "2,184 h (13 weeks)"),
        ("1 month", {}, "3 months", "3 months"),
        (500, {"assets": [Asset("Van", running_hours=50)]}, "2000", "40 weeks"),
        (
            "500 km",
            {"readings": [MeterReading("Van", at(-9), 0), MeterReading("Van", at(0), 99)]},
            "2000 km",
            "2,000 km",
        ),
    ],
)
def test_it_proposes_intervals_in_the_manner_of_todays(every, sheets, written, shown):
    row = typed(patched("R", None, 4400, asset="Van"), every_hours=every)
    found = run_study(plan(routines=[row], **sheets), "optimise")
    after = found.proposals[0].plan.routines[0]
    assert (after.text(ROUTINES.column("every_hours")), found.tables[0].rows[0][3]) == (
        written,
        shown,
    )


@pytest.mark.parametrize(("today", "after"), [(1130, 1130), (1200, 1008)])
def test_a_change_must_save_one_per_cent(today, after):
    # At 1.12 times the best it costs 0.65% more, and at 1.19 times 1.5% more.
    assert applied(plan(routines=[patched("R", today, 2016)])).routines[0].every_hours == after


def test_a_row_and_the_year_by_hand():
    needs = {
        "duration_hours": 3,
        "needs": (Need("Fitter", 2),),
        "repair_hours": 5,
        "stops_asset": True,
    }
    row = patched("R", 2 * 1008, 2016, "Key", asset="Mill", **needs).changed(
        cost=10, failure_cost=850
    )
    made = plan(
        routines=[row],
        setups=[Setup("Key", cost=10)],
        assets=[Asset("Mill", downtime_cost=20)],
        crews=[Crew("Fitter", "Days", 1, 40)],
        settings={"cost_holds": "Parts", "currency": "EUR"},
    )
    # Once: 10 + 240 + 60 + 10 = 320. A failure: 850 + 400 + 100 + 10 = 1,360. Today is 4.348 turns
    # a year with a failure each; 6 weeks is twice the turns with half the failures.
    found = run_study(made, "optimise")
    assert found.headline == "1 change saves 1,565 EUR a year of 7,305."
    rows, costs, hours, once, _ = (table.rows for table in found.tables)
    assert rows == [
        [
            "R",
            "",
            "12 weeks",
            "6 weeks",
            "1,565",
            "",
            "Typed life",
            "+4 h",
            "Failures a year go from 4.3 to 2.2.",
        ]
    ]
    assert costs == [
        ["Typed Cost", "43", "87", "+43"],
        ["Labour", "1,044", "2,087", "+1,044"],
        ["Downtime", "261", "522", "+261"],
        ["Set-ups", "43", "87", "+43"],
        ["Failures", "5,914", "2,957", "−2,957"],
        ["Total", "7,305", "5,740", "−1,565"],
    ]
    assert hours == [["Fitter", "26", "52", "43", "22", "+4 h", "2,080", "4%"]]
    assert [row[2:7] for row in once] == [
        ["10", "240", "60", "10", "320"],
        ["850", "400", "100", "10", "1,360"],
    ]
    assert found.notes[0].endswith("year goes from 70 h to 74 h, repairs included: Fitter +4 h.")


def test_more_than_a_crew_can_do_is_said():
    row = patched("R", 100, 40, duration_hours=9, repair_hours=0, needs=(Need("Fitter"),))
    found = run_study(plan(routines=[row], crews=[Crew("Fitter", "Days", 1)]), "optimise")
    assert found.notes[1] == "That is more than the regular hours of Fitter."


def test_the_range_of_a_saving_holds_the_truth_about_four_times_in_five():
    dice, routines, lives, truths = np.random.default_rng(1), [], [], []
    for n in range(120):
        truths.append(life := stats.weibull_min(dice.lognormal(np.log(2.2), 0.3), scale=1000))
        routines.append(Routine(f"R{n}", policy="Age", cost=1, failure_cost=20, every_hours=1500))
        lives += [Lifetime(f"R{n}", age) for age in life.rvs(15, random_state=dice)]
    found = run_study(plan(routines=routines, lifetimes=lives), "optimise").data

    def cost(life, age):
        return YEAR * (1 + 19 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    rows = [
        (r, cost(x, 1500) - cost(x, r["interval"]))
        for r, x in zip(found["routines"], truths, strict=True)
    ]
    inside = [
        row["saving_range"][0] < true < row["saving_range"][1]
        for row, true in rows
        if row["changed"]
    ]
    assert np.mean(inside) == pytest.approx(0.8, abs=0.08)
    spread = math.hypot(*(row["saving_range"][1] - row["yearly_saving"] for row, _ in rows))
    assert found["saving_range"][1] - found["yearly_saving"] == pytest.approx(spread)
    spread = math.hypot(*(row["saving_range"][0] - row["yearly_saving"] for row, _ in rows))
    assert found["yearly_saving"] - found["saving_range"][0] == pytest.approx(spread)


PAIR = plan(
    setups=[Setup("Key", cost=900)],
    routines=[
        fixed("A", 4 * WEEK, 10, "Key"),
        fixed("B", 9 * WEEK, 10, "Key"),
        patched("C", 100, 2016),
    ],
)


def test_only_what_is_ticked_is_applied_and_claimed():
    found = run_study(PAIR, "optimise")
    assert [(r.every_hours / WEEK, r.package) for r in found.proposals[0].plan.routines] == [
        (4, "Key 1"),
        (8, "Key 1"),
        (6, ""),
    ]
    names = [row[0] for row in found.tables[0].rows]
    for ticked in itertools.chain(*(itertools.combinations(range(3), n) for n in (1, 2, 3))):
        some = found.with_ticks(ticked)
        after = some.proposals[0].plan
        assert {r.name for r in set(after.routines) - set(PAIR.routines)} == {
            names[n] for n in ticked
        }
        assert some.data["yearly_saving"] == pytest.approx(
            yearly_cost(PAIR) - yearly_cost(after), abs=1e-6
        )
    assert "a package is half ticked" in found.with_ticks([names.index("B")]).headline
    assert (found.with_ticks([]).headline, found.with_ticks([]).proposals) == (
        "None of the 3 changes is ticked.",
        [],
    )


def test_set_ups_are_split_by_how_often_each_needs_them():
    rows = run_study(PAIR, "optimise").data["routines"]
    again = run_study(
        replace(after := applied(PAIR), routines=(*after.routines, fixed("L", 9, 9))), "optimise"
    )
    assert [row[-1] for row in again.tables[0].rows] == [
        "Nothing round is 1% cheaper.",
        *["Shares Key 1."] * 2,
        "No failures to weigh, so it keeps its interval.",
    ]
    assert rows[0]["yearly_saving"] == pytest.approx(900 / 3 * YEAR / (4 * WEEK))


def test_a_routine_that_must_stay_is_worked_around():
    after = applied(PAIR, keep=["C", "B"])
    assert after.routines[1:] == PAIR.routines[1:]


def test_a_new_routine_joins_a_package_and_the_rest_keep_its_name():
    settled = applied(PAIR)
    named = [r.changed(package="Monthly stop") if r.package else r for r in settled.routines]
    found = run_study(
        replace(settled, routines=(*named, fixed("D", 13 * WEEK, 10, "Key"))), "optimise"
    )
    assert [row[:4] + row[-1:] for row in found.tables[0].rows[:1]] == [
        ["D", "", "13 weeks", "12 weeks", "Joins Monthly stop."]
    ]
    assert list(found.proposals[0].plan.routines[:3]) == named


def test_a_routine_rides_on_one_that_the_calendar_or_the_planner_holds():
    rows = [fixed(name, 4 * WEEK, 10, "Key", package="Stop") for name in "AB"]
    made = replace(PAIR, routines=(*rows, fixed("D", 13 * WEEK, 10, "Key")))
    after = applied(made, keep=["A", "B"]).routines[2]
    assert (after.every_hours, after.package) == (12 * WEEK, "Stop")


def test_one_bad_row_is_named_and_the_rest_are_reviewed():
    made = replace(PAIR, routines=(*PAIR.routines, Routine("X", cost=1, policy="Age")))
    found = run_study(made, "optimise")
    assert "Not reviewed: 1 routine. Routines, row 5, column Scale (h)" in str(found.notes)
    assert found.proposals[0].plan.routines == (*applied(PAIR).routines, made.routines[3])


@pytest.mark.parametrize("study", ["optimise", "intervals", "cycle"])
def test_an_every_beyond_the_limit_is_brought_back(study):
    assert (
        applied(plan(routines=[patched("R", 900, 9000, limit_hours=500)]), study)
        .routines[0]
        .every_hours
        == 500
    )


@pytest.mark.parametrize("policy", [each for each in Policy if each != "Modified block"])
def test_a_window_costs_the_mean_over_its_moments_under_each_policy(policy):
    more = {"interruption_cost": 300, "wait_hours": 80, "undetected_cost": 9, "delay_hours": 200}
    row = patched("R", 600, 1000, window_hours=240, **more).changed(
        policy=policy, shape=3, failure_cost=3000
    )
    made = plan(routines=[row])
    (terms,), moments = terms_of(made), np.arange(361, 600, 2.0)
    each = 100 + 300 * math.exp(-240 / 80)
    lengths = terms.curve.cycle_length(moments)
    expected = np.average(terms.curve.rate(moments, each), weights=lengths)
    (found,) = run_study(made, "intervals").data["routines"]
    assert found["today_cost_per_hour"] == pytest.approx(expected, rel=5e-4)
    assert found["window"]["cost_per_hour"] < min(expected, 0.98 * found["cost_per_hour"])
    bare = replace(made, routines=(row.changed(window_hours=None),))
    reviewed = run_study(bare, "optimise")
    assert reviewed.proposals[0].plan.routines[0].window_hours % 24 == 0
    pairs = [
        (closes - 24 * days, closes)
        for closes in (240, 336, 504, 672, 840)
        for days in range(1, closes // 30)
    ]
    least = min(terms.window_costs.rate(*pair, 100) for pair in pairs)
    assert reviewed.data["yearly_cost"] == pytest.approx(YEAR * least, rel=0.02)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("policy", Policy)
@pytest.mark.parametrize("shape", [0.02, 0.2, 120, 10_000])
def test_extreme_lives_get_an_answer_or_a_refusal_that_names_the_cell(policy, shape):
    more = {"undetected_cost": 9, "delay_hours": 200, "duration_hours": 1, "repair_hours": 5}
    made = plan(routines=[patched("R", 1500, 2000, **more).changed(policy=policy, shape=shape)])
    for study in ("optimise", "intervals", "cycle"):
        if shape == 0.02:
            with pytest.raises(PlanError, match=r"row 2, column Shape"):
                run_study(made, study)
        else:
            assert 0 <= run_study(made, study).data["yearly_saving"] < 1e5


def test_the_report_holds_what_was_ticked_as_numbers_and_the_planners_text_as_text(run, tmp_path):
    first, *rest = PAIR.routines
    made = replace(PAIR, routines=(first.changed(name="007", description="=1+1"), *rest))
    write_plan(made, path := tmp_path / "plan.xlsx")
    _, found, _ = run("optimise", path, "--keep", "C", "--report", tmp_path / "sign.xlsx")
    book = openpyxl.load_workbook(tmp_path / "sign.xlsx")
    front = [cell for row in book["Summary"].values for cell in row if cell]
    assert front[1] == found["summary"] and "Approved by" in front
    changes = {row[0].value: row for row in book["Changes"].iter_rows(min_row=3)}
    assert (set(changes), changes["007"][1].data_type) == ({"007", "B"}, "s")
    assert sum(row[4].value for row in changes.values()) == pytest.approx(
        found["yearly_saving"], abs=1
    )
    assert [row[0] for row in book["Unchanged"].values] == ["Unchanged", "Routine", "C"]
    assert [run("optimise", path, "--report", bad)[0] for bad in (path, tmp_path / "a.pdf")] == [
        2,
        2,
    ]
    assert read_plan(path).routines == made.routines


def test_the_cycles_chart_and_table_say_which_hours_they_use():
    table = run_study(read_plan(sample_path("week")), "cycle").tables[0]
    place = next(n for n, row in enumerate(table.rows) if row[0] == "PM-104")
    *_, every, multiple, weeks = table.rows[place]
    assert (every.endswith("h running"), table.headers[-1]) == (True, "Calendar weeks")
    assert float(every.split()[0]) / 64 == pytest.approx(float(weeks), abs=0.06)
    title = table.pictures_of(place)[0].title
    assert int(multiple) * float(title.split()[-3]) == pytest.approx(float(weeks), abs=0.1)


def promise(every, uptime=100, **answers):
    row = patched("R", every, 1000, duration_hours=1, repair_hours=30).changed(
        policy="Age", shape=4
    )
    made = plan(routines=[row])
    return made, run_study(made, "availability", routine="R", uptime=uptime, **answers)


def test_the_surest_interval_is_not_less_sure_than_todays():
    made, found = promise(300, from_new="yes")
    assert (found.data["interval"], found.proposals[0].plan) == (300, made)
    assert found.headline.startswith("With a service every 300 h, as today, you are")


def test_the_surest_interval_delivers_its_promise_and_says_what_it_costs():
    _, found = promise(2000, uptime=3000)
    after = found.proposals[0].plan
    dice, interval = np.random.default_rng(1), after.routines[0].every_hours
    lives = 1000 * dice.weibull(4, 600_000)
    ups, downs = np.minimum(lives, interval), np.where(lives < interval, 30, 1)
    clock, up = (np.append(0, np.cumsum(each)) for each in (ups + downs, ups))
    knots = (
        np.column_stack([clock[:-1], clock[:-1] + ups]).ravel(),
        np.column_stack([up[:-1], up[1:]]).ravel(),
    )
    starts = dice.uniform(0, clock[-100], 50_000)
    delivered = np.interp(starts + found.data["hours"] + 0.01, *knots) - np.interp(starts, *knots)
    assert (delivered >= 3000).mean() >= 0.895
    assert applied(after, "availability", routine="R", uptime=3000) == after

    def cost(age):
        life = stats.weibull_min(4, scale=1000)
        return YEAR * (100 + 300 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    change = cost(interval) - cost(2000)
    assert f"costs {abs(change):,.0f} a year {'more' if change > 0 else 'less'}" in found.notes[1]
