"""Crew size and Dispatch rules: what Apply writes, and what they refuse."""

import math
from dataclasses import replace
from datetime import date, time
from itertools import product

import numpy as np
import pytest
from plans import DAYS, LATES, START, job, person, plan

from wrenchtime.core import Breakdown, Crew, Need, Period, PlanError, Routine, run_study
from wrenchtime.core.methods.queues.breakdown_queue import best_of_all_orders, queues_of
from wrenchtime.core.methods.queues.crew_shifts import shared_out
from wrenchtime.core.methods.weekly.compliance import plannable_hours_a_week
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.rotas import Rotas

WEEKDAYS = frozenset(range(5))
TIMETABLES = (
    DAYS,
    LATES,
    Period("Middle", WEEKDAYS, time(11), time(19)),
    Period("Long", WEEKDAYS, time(7), time(23)),
    Period(
        "Rota",
        start=time(7),
        end=time(19),
        first_day=date(2027, 2, 27),
        pattern=Rotas().parse("4 on, 4 off", Reading()),
    ),
    Period("Days", first_day=START.date(), last_day=date(2027, 3, 14), open=False),
    Period("Never", open=False),
)


def fitters(timetable, size, rate=50, **more):
    return Crew("Fitter", timetable, size, rate, **more)


def works(crews, per_week=30, *, hours=2, sd=None, cost=200, jobs=(), **sheets):
    breakdowns = [Breakdown("Fitter", per_week, hours, sd, cost)]
    sheets = {"timetables": TIMETABLES, "breakdowns": breakdowns} | sheets
    return plan(*jobs, hours=168, crews=crews, **sheets)


def mmc_cost(people, per_hour, hours, wage, waiting):
    """By the textbook sum for Erlang's C."""
    load = per_hour * hours
    if people <= load:
        return math.inf
    tail = load**people / math.factorial(people) * people / (people - load)
    chance = tail / (tail + sum(load**n / math.factorial(n) for n in range(people)))
    return people * wage + per_hour * waiting * chance * hours / (people - load)


def on_duty(made):
    """The heads that the scheduler sees in each hour of a week after the holiday."""
    calendars = Calendars(made, horizon_of(made), 3 * 168)
    heads = sum(s.heads for s in calendars.shifts("Fitter") if not s.row.extra_cost)[2 * 168 :]
    return heads[heads > 0]


def applied(made):
    """The finding and the plan after Apply, which a second run must leave alone."""
    found = run_study(made, "crew-size")
    after = found.proposals[0].plan
    again = run_study(after, "crew-size")
    assert (again.proposals[0].plan, again.headline[-22:]) == (after, "Apply changes nothing.")
    assert again.data["crews"][0]["best_size"] == found.data["crews"][0]["best_size"]
    return found, after


@pytest.mark.parametrize(
    ("crews", "people", "duty", "wage"),
    [
        ([fitters("Days", 1, 40), fitters("Days", 1, 60)], (), 40, 50),
        ([fitters("Days", 9, 40), fitters("Days", 1, 140)], (), 40, 50),
        ([fitters("Days", 6, 40), fitters("Lates", 2, 80)], (), 80, 50),
        ([fitters("Days", 2, 30), fitters("Long", 1, 70)], (), 80, 50),
        ([fitters("Days", 1), fitters("Lates", 1), fitters("Middle", 4)], (), 80, 50),
        ([fitters("Days", 1), fitters("Lates", 0, 999)], (), 40, 50),
        ([fitters("Days", 1), fitters("Lates", 5, 0, extra_cost=90)], (), 40, 50),
        ([fitters("Days", 0)], (), 40, 50),
        ([fitters("Days", 7)], [person("Ann", timetable="Days", rate=50)], 40, 50),
        ([fitters("Days", 0, 0)], [person("Ann", timetable="Days", rate=50)], 40, 50),
        ([], [person(n, timetable="Days", rate=r) for n, r in (("A", 40), ("B", 60))], 40, 50),
    ],
)
def test_the_number_said_is_the_cheapest_and_is_then_on_duty_in_every_hour(
    crews, people, duty, wage
):
    made = works(crews, people=people)
    found, after = applied(made)
    costs = {n: mmc_cost(n, 30 / duty, 2, wage, 200) for n in range(1, 12)}
    best, (crew,) = min(costs, key=costs.get), found.data["crews"]
    assert (crew["best_size"], crew["cost_per_hour"]) == (best, pytest.approx(costs[best]))
    assert found.headline.startswith(f"For breakdowns, have {best} Fitters on duty. Apply takes")
    assert (on_duty(after).tolist(), after.people) == ([best] * duty, made.people)
    assert not people or queues_of(after)[0].shifts.wage == wage
    assert [row for row in after.crews if row.extra_cost] == [r for r in crews if r.extra_cost]


def test_the_table_and_the_chart_show_the_same_costs():
    found = run_study(works([fitters("Days", 1)]), "crew-size")
    # A load of 1.5. Two people: C = 9/14 and the wait is 2 C / 0.5. Three: C = 9/38.
    assert found.tables[0].rows[:3] == [
        ["Fitter", "1", "", "", "", "today: cannot keep up"],
        ["Fitter", "2", "2.57 h", "64.3%", "485.71", ""],
        ["Fitter", "3", "0.32 h", "23.7%", "197.37", "best"],
    ]
    assert "need 1.5 people all the time, and it has 1.0" in found.notes[0]
    assert found.data["crews"][0]["keeps_up"] is False
    (chart,) = found.tables[0].pictures_of(0)
    assert [each.y[1] for each in chart.series] == pytest.approx([197.37, 150, 47.37], abs=0.01)


def test_kinds_of_breakdown_mix_as_pollaczek_and_khinchine_say():
    kinds = [Breakdown("Fitter", 4, 2, 0, 100), Breakdown("Fitter", 2, 5, 3, 400)]
    (crew,) = run_study(works([fitters("Days", 1)], breakdowns=kinds), "crew-size").data["crews"]
    wait = (0.1 * 4 + 0.05 * (25 + 9)) / 2 / (1 - 0.45)
    assert (crew["sizes"][0]["wait"], crew["sizes"][0]["cost_per_hour"]) == pytest.approx(
        (wait, 50 + (0.1 * 100 + 0.05 * 400) * wait)
    )


def test_fixed_repairs_wait_as_crommelin_has_it_and_a_full_crew_never_catches_up():
    # The exact mean wait of M/D/2 at half load is 0.1767 repairs.
    (queue,) = queues_of(works([fitters("Days", 1)], 40, hours=1, sd=0))
    assert queue.wait(2) == pytest.approx(0.1767, rel=0.015)
    # Cosmetatos's factor for 9 people at half load is (1 + 0.5 x 8 x 5 / 72) / 2 = 23/36.
    fixed, varied = (
        queues_of(works([fitters("Days", 1)], 180, hours=1, sd=sd))[0] for sd in (0, 1)
    )
    assert fixed.wait(9) / varied.wait(9) == pytest.approx(23 / 36)
    assert (queue.wait(1), queue.chance_of_queue(1), queue.keeps_up) == (math.inf, 1, False)


def test_where_shifts_must_overlap_the_headline_says_so():
    found, after = applied(works([fitters("Days", 1), fitters("Middle", 9)], 45))
    assert found.headline == (
        "For breakdowns, have 3 Fitters on duty. Up to 6 Fitters will be there, since shifts "
        "overlap. Apply takes Fitter from 1 to 3 on Days and from 9 to 3 on Middle."
    )
    assert on_duty(after).tolist() == ([3] * 4 + [6] * 4 + [3] * 4) * 5


def test_named_people_and_a_crew_whose_waiting_is_free_are_not_cut():
    team = [person(name, timetable="Days", rate=50) for name in "ABCDE"]
    found, after = applied(works([fitters("Days", 2)], people=team))
    assert "Up to 5 Fitters will be there, since no one is taken off People" in found.headline
    assert set(on_duty(after)) == {5}
    found, after = applied(works([fitters("Days", 6)], cost=0))
    assert (set(on_duty(after)), "waiting has no cost" in found.headline) == ({6}, True)


@pytest.mark.parametrize(
    "work",
    [
        {"jobs": [job("A")]},
        {"jobs": [job("A", 1, "Fitter 2", type="Emergency")]},
        {"routines": [Routine("R", every_hours=168, duration_hours=1, needs=(Need("Fitter"),))]},
    ],
)
def test_a_crew_with_planned_work_is_never_cut_and_keeps_the_hours_of_repairs_free(work):
    found, after = applied(works([fitters("Days", 8), fitters("Lates", 1)], 60, **work))
    # 120 hours of repairs, of the 11 x 40 that there will be.
    assert found.headline == (
        "For breakdowns, have 3 Fitters on duty. Up to 8 Fitters will be there, since there is "
        "planned work too. Apply takes Fitter from 1 to 3 on Lates and sets its Loading to 72%."
    )
    assert on_duty(after).tolist() == ([8] * 8 + [3] * 8) * 5
    assert [row.loading_percent for row in after.crews] == [72, 72]
    (crew,) = found.data["crews"]
    assert (crew["loading_percent"], crew["applied"]["loading_percent"]) == (66, 72)
    assert [each.name for each in found.proposals[1:]] == ["Set the size", "Hold hours free"]


def test_one_apply_serves_a_crew_with_planned_work_and_one_without():
    made = works(
        [fitters("Days", 6), Crew("Welder", "Days", 6, 50)],
        jobs=[
            job("A"),
            job("B", 1, "Welder 1", type="Emergency"),
            job("C", 1, "Welder 1", status="Done"),
        ],
        breakdowns=[Breakdown(crew, 30, 2, None, 200) for crew in ("Fitter", "Welder")],
        timetables=[DAYS],
    )
    assert plannable_hours_a_week(applied(made)[1]) == {"Fitter": 240 - 60, "Welder": 120}


def test_a_rota_is_time_on_duty():
    (queue,) = queues_of(works([fitters("Rota", 2)]))
    assert (queue.shifts.duty_hours, queue.size) == (12 * 7 / 2, 2)


def test_a_second_run_stays_put_though_the_mean_wage_moves_with_the_heads():
    for cheap, dear, cost in product((1, 2), (1, 3), (120, 200, 320, 420)):
        found, after = applied(
            works([fitters("Days", cheap, 5), fitters("Days", dear, 150)], cost=cost)
        )
        assert set(on_duty(after)) == {found.data["crews"][0]["best_size"]}


def test_heads_are_shared_among_the_rows_of_a_shift_as_they_were():
    assert [shared_out(5, sizes) for sizes in ([1, 3], [6, 3, 1], [0, 0])] == [
        [1, 4],
        [3, 2, 0],
        [5, 0],
    ]


def test_the_best_of_all_orders_by_hand():
    hours, costs = np.array([3.0, 4, 5]), np.array([35.0, 42, 29])
    assert [best_of_all_orders(n, hours, costs) for n in (1, 2)] == [329, 3 * 29]


@pytest.mark.usefixtures("compiled")
def test_the_rules_are_played_with_the_people_that_breakdowns_get(monkeypatch):
    monkeypatch.setattr("wrenchtime.core.studies.dispatch_rules._RUNS", 6)
    made = works([fitters("Days", 5)], jobs=[job("A")])
    found = run_study(made, "which-rule", cost_spread=0)
    rules = {each["rule"]: each for each in found.data["rules"]}
    best, first = found.data["rules"][0], rules["First come"]["cost_per_job"]["value"]
    # M/M/3 waits 6/19 h. With equal costs the dearest is the first, and the shortest is best.
    assert (found.data["people"], first) == (3, pytest.approx(200 * 6 / 19, rel=0.05))
    assert rules["Highest cost"]["cost_per_job"]["value"] == first
    saving = first - best["cost_per_job"]["value"]
    assert f"is best for 3 Fitters: it saves {saving:.0f} ±" in found.headline
    assert rules["First come"]["over_best"]["value"] == pytest.approx(saving)
    assert rules["Shortest"]["best_of_all_orders"]["value"] == 1
    # Three people and five jobs: the two shortest must be among the first three, 3 times in 10.
    assert rules["First come"]["best_of_all_orders"]["value"] == pytest.approx(0.3, abs=0.07)
    alone = run_study(replace(made, jobs=(), crews=(fitters("Days", 10_000),)), "which-rule")
    assert alone.headline.startswith("For 10,000 Fitters no rule does clearly better")
    assert alone.data["rules"][0]["best_of_all_orders"]["value"] < 0.5


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize(
    ("studies", "values", "column"),
    [
        ("organisation risk", {"per_week": 100_000, "hours": 1e-4}, "Per week"),
        ("which-rule organisation risk", {"per_week": 100_000}, "Per week"),
        ("crew-size risk", {"per_week": 1e6}, "Per week"),
        ("crew-size risk", {"per_week": 1e-300}, "Per week"),
        ("risk", {"per_week": 1900}, "Per week"),
        ("crew-size which-rule organisation risk", {"hours": 1e7}, "Mean repair"),
        ("crew-size", {"hours": 1e-300}, "Mean repair"),
        ("crew-size which-rule", {"sd": 1e7}, "Repair SD"),
        (
            "which-rule organisation",
            {"per_week": 40},
            "Per week.*cannot keep up with 2: it takes 3",
        ),
        ("which-rule", {"per_week": 9000, "crews": [fitters("Days", 999)]}, "Per week"),
        ("crew-size", {"crews": [fitters("Never", 1)]}, "Crew"),
        ("crew-size", {"crews": [fitters("Days", 1, 0)]}, "Rate/h"),
        ("risk", {"jobs": [job("A", duration_sd_hours=1e7)]}, "Duration SD"),
        ("organisation", {"jobs": [job(n, 1, "Fitter 9000") for n in "AB"]}, "Needs"),
    ],
)
def test_what_cannot_be_answered_is_refused_by_its_cell(studies, values, column):
    usual = {
        "crews": [fitters("Days", 2)],
        "jobs": [job("A")],
        "timetables": [DAYS, TIMETABLES[-1]],
    }
    for study in studies.split():
        with pytest.raises(PlanError, match=f"row 2, column {column}"):
            run_study(works(**usual | values, booked={"A": 8}), study)


@pytest.mark.usefixtures("compiled")
def test_huge_and_tiny_values_that_can_be_answered_are():
    # Square-root staffing: a load of 2,500 takes a few times 50 more.
    (crew,) = run_study(works([fitters("Days", 2)], 100_000, hours=1), "crew-size").data["crews"]
    assert (2550 < crew["best_size"] < 2650, crew["loading_percent"]) == (True, 2)
    jobs = [job("A", duration_sd_hours=1e-300)]
    steady = works([fitters("", 9)], 1, sd=1e-300, jobs=jobs, booked={"A": 8})
    assert run_study(steady, "risk", plays=100).data["cost"]["mean"]["value"] == 0


def test_the_headline_tells_of_three_crews_and_the_notes_of_the_rest():
    made = works(
        [Crew(name, "Days", 2, 50) for name in "ABCD"],
        breakdowns=[Breakdown(name, 30, 2, None, 200) for name in "ABCD"],
    )
    found = run_study(made, "crew-size")
    assert found.headline.endswith("takes C from 2 to 3 on Days and changes 1 other crew.")
    assert found.notes == ["Apply also takes D from 2 to 3 on Days."]
    with pytest.raises(PlanError, match=r"keeps 1.5 people busy, so A cannot keep up with 1.3:"):
        queues_of(made)[0].require_to_keep_up(4 / 3)


def test_a_refusal_names_the_row_that_has_the_most():
    kinds = [Breakdown("Fitter", number, 1e-3) for number in (5, 3000, 7)]
    with pytest.raises(PlanError, match="row 3, column Per week"):
        run_study(works([fitters("Days", 2)], breakdowns=kinds), "organisation")
