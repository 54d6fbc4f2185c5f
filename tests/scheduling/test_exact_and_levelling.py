import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import Oracle
from plans import at, hour_of, job, plan, random_plan, starts

from wrenchtime.core import Absence, Crew, PlanError, Progress, assess, read_plan, schedule
from wrenchtime.core.studies.levelling import LEVELLING, LevelQuestion
from wrenchtime.core.studies.objective_comparison import COMPARE_OBJECTIVES, CompareQuestion
from wrenchtime.core.studies.utilisation import UTILISATION
from wrenchtime.samples import sample_path

pytestmark = pytest.mark.usefixtures("compiled")


def least_idle(tiny):
    oracle, settings = Oracle(tiny), tiny.settings
    weights = {"A": settings.idle_people_weight, "B": settings.idle_equipment_weight}
    present = sum(
        weights[crew] * len(people)
        for (crew, hour), people in oracle.people.items()
        if hour < oracle.end
    )

    def idle(begun):
        placed = [each for each in tiny.jobs if each.name in begun]
        used = sum(
            weights[c] * n * (h < oracle.end)
            for j in placed
            for c, n in j.needs
            for h in oracle.ways[j.name][begun[j.name]]
        )
        return (
            present
            - used
            + settings.delay_weight * sum(begun[j.name] - hour_of(j.release) for j in placed)
        )

    return min(idle(begun) for begun, _, _ in oracle.schedules())


@pytest.mark.parametrize("objective", ["cost", "finish", "idle"])
@pytest.mark.parametrize("seed", range(200, 220))
def test_the_exact_method_the_search_and_brute_force_agree(seed, objective):
    tiny = random_plan(seed, objective="cost" if objective == "idle" else objective)
    tiny = replace(tiny, crews=(*tiny.crews[:3], tiny.crews[3].changed(kind="Equipment")))
    tiny = tiny.with_settings(objective=objective, idle_people_weight=2, delay_weight=0.5)
    oracle = Oracle(tiny)
    least = {
        "cost": oracle.least_cost,
        "finish": lambda: oracle.soonest_finish()[1],
        "idle": lambda: least_idle(tiny),
    }[objective]()
    exact, search = schedule(tiny, method="exact"), schedule(tiny, iterations=20_000)
    assert oracle.price(starts(exact.plan))
    assert (exact.objective, exact.bound, search.objective) == pytest.approx((least,) * 3, abs=1e-5)


def test_best_proves_a_small_plan_and_so_ends_early():
    assert schedule(random_plan(1), seconds=3600).is_proven_best


def test_exact_keeps_pins_and_required_jobs():
    jobs = (
        job("A", 2, deferral_cost=0),
        job("pin", after="A", pinned_start=3),
        job("must", 2, deadline=6, deferral_cost=0, waiting_cost=9),
        job("dear", 2),
    )
    outcome = schedule(plan(*jobs, hours=6), method="exact")
    assert (starts(outcome.plan)["must"], outcome.left_out, outcome.bound) == (
        4,
        ("dear",),
        pytest.approx(1036),
    )


def test_exact_says_when_a_plan_is_too_large_and_can_be_stopped():
    week = read_plan(sample_path("week")).with_settings(setups_take_time=False)
    with pytest.raises(PlanError, match="too large for the exact method"):
        schedule(week.with_settings(end=at(2000)), method="exact")
    progress = Progress(on_report=lambda _, text: text == "Solving exactly" and progress.stop.set())
    outcome = schedule(
        replace(week, jobs=week.jobs[:19]), method="exact", seconds=3600, progress=progress
    )
    assert outcome.total <= outcome.by_rule.total


def ten_jobs():
    """Tables 2 to 4 of Ogunwolu, Oke and Popoola (2007): arrival, duration, equipment, people."""
    rows = (
        "02 12212 232|43 22112 323|32 22212 322|22 11212 121|52 21221 211|"
        "43 22112 323|31 21212 223|72 12222 211|61 22112 222|53 12211 112"
    )
    crews = [
        Crew(f"C{n}", "", size, kind="Equipment" if n < 5 else "People")
        for n, size in enumerate((4, 5, 4, 4, 6, 7, 6, 7))
    ]
    digits = [row.replace(" ", "") for row in rows.split("|")]
    jobs = [
        job(
            f"J{n}",
            int(d[1]),
            "; ".join(f"C{c} {x}" for c, x in enumerate(d[2:])),
            release=int(d[0]),
        )
        for n, d in enumerate(digits, 1)
    ]
    return plan(*jobs, hours=8, crews=crews, settings={"objective": "idle"})


def test_the_published_idle_time_example():
    exact, search = schedule(ten_jobs(), method="exact"), schedule(ten_jobs(), iterations=20_000)
    assert (exact.objective, exact.is_proven_best, search.objective) == (152, True, 152)
    hourly = UTILISATION.run(exact.plan).data
    assert (hourly["people"]["hourly"][0], hourly["equipment"]["hourly"][0]) == pytest.approx(
        (0.35, 0.35), abs=0.005
    )


def test_objectives_side_by_side():
    small = plan(
        job("A", 4, due=20, early_cost=1),
        job("cheap", 4, deferral_cost=0, waiting_cost=0, due=24, early_cost=1, deadline=30),
        hours=20,
    )
    found = COMPARE_OBJECTIVES.run(small, CompareQuestion("cost; finish; idle 1 1 0", 0.3))
    assert [(e["left_out"], e["utilisation"]["people"]) for e in found.data["objectives"]] == [
        (1, 0.2),
        (0, 0.4),
        (0, 0.4),
    ]
    assert [e["finish_hours"] for e in found.data["objectives"]][:2] == [20, 8]
    assert {each.name: each.plan for each in found.proposals}[
        "idle 1 1 0"
    ].settings.delay_weight == 0
    with pytest.raises(PlanError, match="three"):
        COMPARE_OBJECTIVES.run(small, CompareQuestion("idle 1"))


def works(*rows, **sheets):
    jobs = [
        job(f"W{n}", work, release=24 * (first - 1), due=24 * last, waiting_cost=1)
        for n, (work, first, last) in enumerate(rows)
    ]
    return plan(*jobs, hours=120, **sheets)


# Genis and Ushakov: work, first day, last day.
PUBLISHED = works((8, 1, 4), (9, 1, 3), (15, 2, 4), (12, 3, 5), (3, 2, 4))


def test_the_published_levelling():
    peak, valley, even = (
        LEVELLING.run(PUBLISHED, LevelQuestion(24, goal)).data
        for goal in ("peak", "valley", "even")
    )
    assert (peak["crews"][0]["peak_before"], peak["crews"][0]["peak"], peak["proven"]) == (
        15,
        11,
        True,
    )
    assert (
        valley["crews"][0]["valley"],
        valley["crews"][0]["peak"],
        even["value"],
    ) == pytest.approx((8.667, 12, 3.333), abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("goal", ["peak", "valley", "even"])
def test_levelling_and_its_bound_agree_with_brute_force(seed, goal):
    dice = random.Random(seed)
    rows = [
        (dice.randint(1, 12), *sorted((dice.randint(1, 5), dice.randint(1, 5)))) for _ in range(5)
    ]
    days = np.arange(1, 6)
    ways = [
        [
            work * ((a <= days) & (days <= b)) / (b - a + 1)
            for a in range(first, last + 1)
            for b in range(a, last + 1)
        ]
        for work, first, last in rows
    ]
    loads = np.array([sum(each) for each in itertools.product(*ways)])
    best = {
        "peak": loads.max(axis=1).min(),
        "valley": loads.min(axis=1).max(),
        "even": np.ptp(loads, axis=1).min(),
    }[goal]
    assert LEVELLING.run(works(*rows), LevelQuestion(24, goal)).data["value"] == pytest.approx(
        best, abs=1e-6
    )
    bound = LEVELLING.run(works(*rows), LevelQuestion(24, goal, "cut")).data["bound"]
    assert bound >= best - 1e-9 if goal == "valley" else bound <= best + 1e-9


def test_cutting_hills_shows_each_step():
    found = LEVELLING.run(PUBLISHED, LevelQuestion(24, "peak", "cut"))
    peaks = [float(row[4].split()[0]) for row in found.tables[0].rows]
    assert peaks == sorted(peaks, reverse=True)
    assert peaks[-1] == 15  # The longest job, which is moved whole.


def test_levelling_follows_the_hours_present_and_leaves_pins():
    away = [Absence("Fitter", at(24), at(48), 2), Absence("Fitter", at(48), at(72), 1)]
    small = works(*[(1, 1, 3)] * 8, crews=[Crew("Fitter", size=2)], absences=away).with_settings(
        end=at(72)
    )
    small = replace(small, jobs=(*small.jobs, job("pin", 4, pinned_start=50)))
    assert LEVELLING.run(small, LevelQuestion(24, "peak")).data["crews"][0]["loads"] == [8, 0, 4]


def test_apply_steers_the_scheduler_and_leaves_release_and_due():
    small = works(*[(4, 1, 5)] * 5)
    applied = LEVELLING.run(small).proposals[0].plan
    assert [(j.release, j.due) for j in applied.jobs] == [(j.release, j.due) for j in small.jobs]
    assert max(starts(schedule(small, iterations=2000).plan).values()) == 16
    steered = schedule(applied, iterations=4000)
    assert (sorted(starts(steered.plan).values()), assess(steered.plan).breaches) == (
        [0, 24, 48, 72, 96],
        (),
    )
