"""Figures are from van Dijkhuizen (1998), chapters 2 and 3, as recomputed."""

import itertools
import math
import random

import numpy as np
import pytest
from plans import plan
from routine_rows import fixed, wearing

from wrenchtime.core import (
    PlanError,
    Progress,
    Setup,
    read_plan,
)
from wrenchtime.core.methods.grouping.clusters import Clusterer
from wrenchtime.core.methods.grouping.cycle_multiples import occasions_of
from wrenchtime.core.methods.grouping.package_choice import PackageMethod
from wrenchtime.core.methods.grouping.setup_trees import share_visited, trees_of
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.progress import CancelledError
from wrenchtime.core.studies.cycle import CYCLE, CycleQuestion
from wrenchtime.core.studies.forecast import FORECAST
from wrenchtime.core.studies.packages import PACKAGES, PackagesQuestion
from wrenchtime.core.studies.routine_release import RELEASE
from wrenchtime.samples import sample_path

COMMON = plan(
    setups=[Setup("S", cost=50)],
    routines=[fixed("1", 6, 50, "S"), fixed("2", 10, 60, "S"), fixed("3", 15, 30, "S")],
)
SHARED = plan(
    setups=[Setup("S", cost=50), Setup("T", "S", 40)],
    routines=[fixed("1", 6, 10, "T"), fixed("2", 10, 20, "T"), fixed("3", 15, 30, "S")],
)
EXAMPLE = plan(
    setups=[
        Setup(str(n), parent, cost)
        for n, (parent, cost) in enumerate(
            zip(["", "1", "2", "1", "4"], [59, 37, 75, 7, 75], strict=True), 1
        )
    ],
    routines=[
        wearing(str(n), str(n), *row)
        for n, row in enumerate(
            [(102, 5, 41), (127, 5, 16), (392, 6, 24), (387, 2, 31), (240, 2, 11)], 1
        )
    ],
)


@pytest.mark.parametrize("method", PackageMethod)
def test_the_published_packages(method):
    common, shared = (PACKAGES.run(each, PackagesQuestion(method)) for each in (COMMON, SHARED))
    assert (
        30 * common.data["cost_per_hour"],
        30 * common.data["today_cost_per_hour"],
    ) == pytest.approx((920, 990))
    assert [each["routines"] for each in common.data["packages"]] == [["1"], ["2", "3"]]
    assert 30 * shared.data["cost_per_hour"] == pytest.approx(750)


def test_apply_writes_every_and_package_and_keeps_the_limit():
    applied = PACKAGES.run(COMMON).proposals[0].plan
    assert [(r.every_hours, r.limit_hours, r.package) for r in applied.routines] == [
        (6, None, ""),
        (10, None, "S 2"),
        (10, 15, "S 2"),
    ]
    again = PACKAGES.run(applied)
    assert (again.proposals[0].plan, 30 * again.data["today_cost_per_hour"]) == (
        applied,
        pytest.approx(920),
    )


def random_forest(dice, routine):
    setups = [
        Setup(
            f"S{n}",
            f"S{dice.randrange(n)}" if n and dice.random() < 0.85 else "",
            dice.randint(0, 90),
        )
        for n in range(4)
    ]
    return plan(
        setups=setups,
        routines=[
            routine(f"R{n}", dice.choice(["", *(s.name for s in setups)] + ["S3"] * 2))
            for n in range(5)
        ],
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_exact_packages_agree_with_brute_force(seed):
    dice = random.Random(seed)
    small = random_forest(
        dice,
        lambda name, setup: fixed(name, dice.choice([4, 5, 7, 9, 14]), dice.randint(1, 60), setup),
    )

    def rate(labels):
        packages = [
            [r for r, label in zip(small.routines, labels, strict=True) if label == each]
            for each in set(labels)
        ]
        return sum(
            (
                sum(r.cost for r in each)
                + sum(s.cost for s in {s for r in each for s in small.setup_chain(r.setup)})
            )
            / min(r.every_hours for r in each)
            for each in packages
        )

    least = min(map(rate, itertools.product(*(range(n + 1) for n in range(5)))))
    found = {method: PACKAGES.run(small, PackagesQuestion(method)).data for method in PackageMethod}
    for method in ("best", "dynamic", "milp"):
        assert (found[method]["cost_per_hour"], found[method]["proven"]) == (
            pytest.approx(least),
            True,
        )
    assert all(each["cost_per_hour"] >= least - 1e-9 for each in found.values())
    assert sum(Clusterer(tree).lower_bound() for tree in trees_of(terms_of(small))) <= least + 1e-9


@pytest.mark.parametrize(
    ("method", "cost", "multiples"),
    [
        ("best", 1176.36, [1, 1, 1, 3, 5]),
        ("finite-set", 1176.36, [1, 1, 1, 3, 5]),
        ("structured-set", 1179.28, [1, 1, 1, 3, 6]),
    ],
)
def test_the_published_cycle(method, cost, multiples):
    found = CYCLE.run(EXAMPLE, CycleQuestion(method)).data
    assert (found["bound"], found["cost_per_hour"]) == pytest.approx((1157.42, cost), abs=0.006)
    assert [each["multiple"] for each in found["routines"]] == multiples
    assert method == "structured-set" or found["base_interval"] == pytest.approx(1.1643, abs=1e-4)


def test_the_published_counts_of_occasions():
    assert [len(occasions_of(range(1, n + 1))) for n in (1, 2, 3, 5, 10, 15, 25)] == [
        1,
        2,
        4,
        12,
        48,
        192,
        2880,
    ]
    assert share_visited({3, 5, 15}) == pytest.approx(7 / 15)


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_cycle_for_a_base_agrees_with_brute_force(seed):
    dice = random.Random(seed)

    def routine(name, setup):
        limit = dice.choice([1.1, 1.6, 2.0])
        return (
            fixed(name, limit, dice.randint(5, 60), setup)
            if dice.random() < 0.3
            else wearing(
                name, setup, dice.randint(5, 90), dice.choice([2, 3]), 30, limit_hours=limit
            )
        )

    small, base = random_forest(dice, routine), 0.5

    def rate(multiples):
        pairs = list(zip(small.routines, multiples, strict=True))
        own = sum(
            (r.cost + (r.failure_cost or 0) * (k * base) ** (r.shape or 0)) / (k * base)
            for r, k in pairs
        )
        visits = (
            {s for r, k in pairs if visit % k == 0 for s in small.setup_chain(r.setup)}
            for visit in range(12)
        )
        return own + sum(s.cost for setups in visits for s in setups) / (12 * base)

    least = min(
        map(
            rate,
            itertools.product(
                *(
                    range(1, int((r.limit_hours or r.every_hours) / base) + 1)
                    for r in small.routines
                )
            ),
        )
    )
    assert CYCLE.run(small, CycleQuestion(base=base)).data["cost_per_hour"] == pytest.approx(
        least, rel=1e-5
    )
    free = CYCLE.run(small)
    assert free.data["bound"] <= free.data["cost_per_hour"] <= least * 1.002
    pairs = zip(free.proposals[0].plan.routines, small.routines, strict=True)
    assert all(new.every_hours <= (old.limit_hours or old.every_hours) for new, old in pairs)


def test_calendar_cycles_are_whole_weeks_and_running_hours_are_converted():
    week = read_plan(sample_path("week"))
    found = CYCLE.run(week)
    running = {asset.name: asset.running_hours or 168 for asset in week.assets}
    weekly = next(each.plan for each in found.proposals if each.name == "Whole weeks")
    weeks = [
        r.every_hours / running.get(r.asset, 168)
        for r in weekly.routines
        if r.name not in found.data["run_to_failure"] and r.name != "PM-124"  # Twice a day.
        if not r.repeat
    ]
    assert weeks == pytest.approx(np.rint(weeks))
    assert found.data["calendar_costs_per_hour"]["Whole weeks"] >= found.data["cost_per_hour"]
    assert all(
        (r.every_hours or 0) <= (r.limit_hours or math.inf)
        for p in found.proposals
        for r in p.plan.routines
    )


@pytest.mark.parametrize(
    ("study", "routine", "cell"),
    [
        (PACKAGES, Routine("R"), "Every (h)"),
        (
            CYCLE,
            Routine("R", cost=1, policy="Block", life="Weibull", shape=2, scale_hours=5),
            "Failure cost",
        ),
        (CYCLE, Routine("R", cost=1, policy="Age", failure_cost=5), "Scale (h)"),
        (
            CYCLE,
            Routine("R", cost=1, policy="Inspection", life="Exponential", scale_hours=5),
            "Undetected cost/h",
        ),
        (RELEASE, Routine("R", every_hours=5), "Duration (h)"),
        (RELEASE, Routine("R", every_hours=-5), "Every (h)"),
    ],
)
def test_missing_or_senseless_data_names_the_cell(study, routine, cell):
    with pytest.raises(PlanError) as refusal:
        study.run(plan(routines=[routine]))
    assert [(p.sheet, p.row, p.column) for p in refusal.value.problems] == [("Routines", 2, cell)]


@pytest.mark.parametrize("study", [PACKAGES, CYCLE, RELEASE, FORECAST])
def test_a_run_can_be_cancelled(study):
    progress = Progress()
    progress.stop.set()
    with pytest.raises(CancelledError):
        study.run(COMMON, progress=progress)
