"""Planned stops, against hand derivations, van Dijkhuizen (1998, chapter 6) and a plain replay."""

import random
from dataclasses import replace
from datetime import date, time
from itertools import product

import numpy as np
import pytest
from plans import DAYS, plan
from scipy import stats

from wrenchtime.core import (
    Asset,
    Crew,
    Defect,
    Need,
    Period,
    PlanError,
    Stop,
    read_plan,
    run_study,
    write_plan,
)
from wrenchtime.core.methods.queues.stop_queue import stop_options
from wrenchtime.core.methods.simulation.defect_kernel import DefectDraws, StopDraws, fill_stops
from wrenchtime.core.methods.simulation.defect_years import DefectYears
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.formats import format_for
from wrenchtime.core.plan.needs_and_links import Needs
from wrenchtime.core.plan.rotas import Rotas
from wrenchtime.core.plan.validation import find_problems

pytestmark = pytest.mark.usefixtures("compiled")
SUNDAY_OFF = (Period("Run"), Period("Run", frozenset({6}), time(8), time(16), open=False))


def gang(text):
    return Needs().parse(text, Reading())


def kiln(*defects, stops=(), timetable="Run", timetables=(*SUNDAY_OFF, DAYS), welders=9):
    """It stands for 8 hours each Sunday, unless other stops are given."""
    crews = [Crew("Fitter", size=9), Crew("Welder", size=welders)]
    assets = [Asset("K", timetable)]
    return plan(crews=crews, assets=assets, defects=defects, stops=stops, timetables=timetables)


def today(made, **answers):
    return run_study(made, "slots", **answers).data["options"][0]


def replay(defects, stops, weeks=6000):
    """Each kind's mean wait and share overdue, and each trade's hours left after a stop.

    `stops` has each week's hour, usable hours, chance of use and roster.
    """
    dice, arising = random.Random(1), []
    for kind, defect in enumerate(defects):
        now = 0
        while (now := now + dice.expovariate(defect.per_week / 168)) < 168 * weeks:
            arising.append((now + defect.lead_hours, now, kind))
    arising.sort(reverse=True)
    queue, waits, left = [], [[] for _ in defects], dict.fromkeys(("Fitter", "Welder"), 0)
    work = [
        {c: d.work_hours * n / sum(dict(d.needs).values()) for c, n in d.needs} for d in defects
    ]
    for week, (hour, usable, chance, roster) in product(range(weeks), stops):
        now, hours = 168 * week + hour, {c: roster.get(c, 0) * usable for c in left}
        while arising and arising[-1][0] <= now:
            _, came, kind = arising.pop()
            queue.append((-defects[kind].stop_hours, came, kind))
        for entry in sorted(queue) if dice.random() < chance else ():
            defect = defects[kind := entry[2]]
            if defect.stop_hours <= usable and all(
                roster.get(c, 0) >= n and hours[c] >= work[kind][c] for c, n in defect.needs
            ):
                hours = {c: hours[c] - work[kind].get(c, 0) for c in hours}
                queue.remove(entry)
                waits[kind].append(now - entry[1])
        for trade in left:
            left[trade] += sum(work[e[2]].get(trade, 0) for e in queue) / weeks / len(stops)
    overdue = [np.mean(np.array(w) > d.allowed_hours) for w, d in zip(waits, defects, strict=True)]
    return list(map(np.mean, waits)), overdue, left


@pytest.mark.parametrize(("lead", "overdue"), [(0, 0.25), (42, 0.5), (126, 1)])
def test_a_weekly_stop_is_half_a_week_away_once_the_parts_have_come(lead, overdue):
    # Five defects a week fit in one stop. The wait for it is even over 168 hours; 126 are allowed.
    found = run_study(kiln(Defect("K", 1, 126, 5, 0.5, lead)), "slots")
    (option,) = found.data["options"]
    assert (option["wait_hours"], option["share_overdue"]) == pytest.approx(
        (lead + 84, overdue), rel=0.02
    )
    assert option["backlog_hours"] == pytest.approx(5 * 0.5 * lead / 168)
    assert found.headline == f"On K, {overdue:.0%} of defects go overdue today."
    assert ("Parts take all of the time allowed for Defects, row 2." in found.notes) == (lead > 99)
    assert (found.proposals, found.pictures[0].series[0].y) == ([], [100 * option["share_overdue"]])


def test_a_stop_that_holds_one_defect_is_a_queue_with_a_fixed_service():
    # Half a defect a week: half a week to the stop, and ρ / 2(1 − ρ) weeks in the queue.
    option = today(kiln(Defect("K", 8, 999, 0.5, 16)))
    assert (option["wait_hours"], option["backlog_hours"]) == pytest.approx((168, 4), rel=0.04)


def test_random_stops_that_hold_one_defect_wait_as_in_section_6_4():
    # A pre-emptive priority queue served 2 a week, at loads of 0.2 and then 0.5.
    defects = Defect("K", 8, 900, 0.6, 16), Defect("K", 8, 105, 0.4, 16)
    option = today(kiln(*defects, stops=[Stop("K", "", 10, 2.5, 8, 80)]))
    slow, urgent = option["defects"]
    assert (urgent["wait_hours"], slow["wait_hours"], option["wait_hours"]) == pytest.approx(
        (84 / 0.8, 84 / 0.8 / 0.5, 168), rel=0.04
    )
    assert urgent["share_overdue"] == pytest.approx(np.exp(-1), abs=0.015)
    assert option["share_overdue"] == pytest.approx(
        0.4 * urgent["share_overdue"] + 0.6 * slow["share_overdue"]
    )


def test_a_kind_too_rare_to_be_drawn_has_its_wait_and_holds_nobody_up():
    # Ahead of the other it waits half a week; the other is the queue with a fixed service.
    rare, usual = today(kiln(Defect("K", 8, 9, 1e-9, 16), Defect("K", 8, 999, 0.5, 16)))["defects"]
    assert (rare["wait_hours"], usual["wait_hours"]) == pytest.approx((84, 168), rel=0.04)


def test_gaps_of_a_timetable_and_of_a_rota_come_when_they_do():
    # Stops begin at 15:00 on weekdays: four are a day apart, and one three days.
    option = today(kiln(Defect("K", 4, 48, 1), timetable="Days"))
    assert [(each["hours"], each["per_week"]) for each in option["stops"]] == [(16, 4), (64, 1)]
    assert (option["wait_hours"], option["share_overdue"]) == pytest.approx(
        ((4 * 24**2 + 72**2) / 2 / 168, 1 / 7), rel=0.03
    )
    rota = Period(
        "Run", first_day=date(2027, 2, 27), pattern=Rotas().parse("9 on, 1 off", Reading())
    )
    option = today(kiln(Defect("K", 4, 48, 1), timetables=[rota]))
    assert (option["stops_per_week"], option["wait_hours"]) == pytest.approx((0.7, 120), rel=0.02)


def test_options_add_to_todays_stops_or_take_their_place():
    stops = [Stop("K", "More", 24, 1), Stop("K", "Days only", timetable="Days")]
    found = run_study(kiln(Defect("K", 20, 168, 0.1), stops=stops), "slots", people=50)
    now, more, days = found.data["options"]
    assert [each["stops_per_week"] for each in (now, more, days)] == [1, 2, 5]
    assert (now["wait_hours"], now["share_overdue"], now["backlog_hours"]) == (None, 1, None)
    assert (more["wait_hours"], days["wait_hours"]) == pytest.approx((168, 84), rel=0.04)
    assert found.headline == "On K, 100% of defects go overdue today. With Days only: 0%."
    assert found.notes[0] == "No stop is long enough for Defects, row 2."
    assert found.tables[3].rows[0][2:] == ["20 h", "168 h", "0 h", "without end", "100.0%"]


MIXED = (
    Defect("K", 10, 300, 0.5, 24, 48, gang("Fitter 2; Welder 1")),
    Defect("K", 3, 100, 3, 4, 0, gang("Fitter 1")),
    Defect("K", 5, 200, 0.8, 5, 24, gang("Welder 1")),
)


def nights_and_weekend(night, weekend):
    return [*((15 + 24 * day, 6, 0.8, night) for day in range(4)), (111, 16, 1, weekend)]


def mixed(night="Fitter 1", weekend="Fitter 2; Welder 1"):
    stops = [
        Stop("K", usable_hours=6, usable_percent=80, gap_hours=16, roster=gang(night)),
        Stop("K", usable_hours=16, gap_hours=64, roster=gang(weekend)),
    ]
    return kiln(*MIXED, stops=stops, timetable="Days")


def test_trades_and_rosters_agree_with_a_plain_replay():
    found = run_study(mixed(), "slots")
    option = found.data["options"][0]
    stops = nights_and_weekend({"Fitter": 1}, {"Fitter": 2, "Welder": 1})
    waits, overdue, left = replay(MIXED, stops)
    assert [each["wait_hours"] for each in option["defects"]] == pytest.approx(waits, rel=0.08)
    assert [each["share_overdue"] for each in option["defects"]] == pytest.approx(overdue, abs=0.03)
    assert {t["trade"]: t["released_hours"] for t in option["trades"]} == pytest.approx(
        left, rel=0.1
    )
    assert [t["for_parts_hours"] for t in option["trades"]] == pytest.approx(
        [0.5 * 16 * 2 / 7, 0.5 * 8 * 2 / 7 + 0.8 * 5 / 7]
    )
    assert option["rostered_hours_per_week"] == pytest.approx(4 * 0.8 * 6 + 3 * 16)
    assert found.tables[0].rows[0][:4] == ["Today", "5.00", "25.6 h", "8 h"]
    assert found.tables[2].rows[0][::3] == ["Today", "2.29 h"]


def test_apply_delivers_the_share_that_was_said_and_a_second_run_changes_nothing():
    found = run_study(mixed(), "slots")
    after, advised = found.proposals[0].plan, found.data["advised"]
    _, overdue, _ = replay(MIXED, nights_and_weekend(*(dict(row.roster) for row in after.stops)))
    share = np.average(overdue, weights=[each.per_week for each in MIXED])
    assert advised["share_overdue"] == pytest.approx(share, abs=0.005)
    assert advised["share_overdue"] < found.data["options"][0]["share_overdue"] / 3
    hours = sum(
        h * sum(dict(s.roster).values()) for h, s in zip((19.2, 16), after.stops, strict=True)
    )
    assert f"{advised['share_overdue']:.1%} overdue, on {hours:.0f} person-hours" in found.headline
    again = run_study(after, "slots")
    assert (again.proposals, again.data["options"][0]) == ([], advised | {"option": "Today"})
    assert again.headline.endswith("The roster needs no change.")


def test_the_roster_is_the_cheapest_of_all_that_will_do():
    made = mixed()
    years = DefectYears(made, MIXED, stop_options(made, "K")[""])
    floor = years.play(np.full((2, 2), 999)).share_overdue
    rosters = sorted(product(range(5), repeat=4), key=lambda r: 19.2 * sum(r[:2]) + 16 * sum(r[2:]))
    for tolerance in (2, 15):
        best = next(
            roster
            for roster in rosters
            if (
                years.play(np.reshape(roster, (2, 2))).share_overdue <= floor + tolerance / 100
            ).all()
        )
        advised = run_study(made, "slots", tolerance=tolerance).data["advised"]
        assert advised["rostered_hours_per_week"] == pytest.approx(
            19.2 * sum(best[:2]) + 16 * sum(best[2:])
        )


def test_people_are_rostered_for_a_bad_week_and_the_roster_is_saved(tmp_path):
    # One person mends one defect a stop, and any that misses its first stop is overdue.
    def missed(people):
        return stats.poisson(3).expect(lambda n: np.maximum(n - people, 0)) / 3

    assert missed(6) < 0.025 < missed(5)
    made = kiln(Defect("K", 8, 168, 3, needs=gang("Welder 1")))
    found = run_study(made, "slots", tolerance=2.5)
    assert found.headline.startswith("On K, 100% of defects go overdue today. Roster Welder 6 in")
    assert found.headline.endswith("on 48 person-hours a week in place of 16.")
    assert found.notes[0] == "Today's people cannot keep up for Defects, row 2."
    write_plan(found.proposals[0].plan, tmp_path / "plan.xlsx")
    after = read_plan(tmp_path / "plan.xlsx")
    assert after.stops == (Stop("K", gap_hours=8, roster=(Need("Welder", 6),)),)
    assert (format_for(after), run_study(after, "slots", tolerance=2.5).proposals) == (6, [])


def test_a_roster_keeps_the_wait_in_bounds_where_all_go_overdue_anyway():
    # With no limit the wait is 84 h. One person makes it 168 h, and two about 93.
    made = kiln(Defect("K", 8, 0.01, 0.5, needs=gang("Fitter 1")))
    assert run_study(made, "slots").data["advised"]["stops"][0]["roster"] == {"Fitter": 2}


def test_a_gang_needs_its_heads_and_other_trades_stay_on_the_roster():
    stops = [Stop("K", gap_hours=8, roster=gang("Fitter 2; Crane 1")), Stop("K", gap_hours=5)]
    made = kiln(Defect("K", 1, 999, 0.1, 3, needs=gang("Fitter 3")), stops=stops)
    found = run_study(made, "slots")
    assert found.data["options"][0]["wait_hours"] is None
    assert found.proposals[0].plan.stops[0].roster == gang("Fitter 3; Crane 1")
    assert "Stops, row 3 is passed over: its timetable has no such Gap." in found.notes
    assert today(replace(made, stops=()))["wait_hours"] == pytest.approx(84, rel=0.02)


def test_a_stop_with_no_roster_beside_one_with_a_roster_has_nobody():
    stops = [Stop("K", gap_hours=64, roster=gang("Fitter 5"))]
    made = kiln(Defect("K", 2, 999, 1, needs=gang("Fitter 2")), stops=stops, timetable="Days")
    assert today(made)["wait_hours"] == pytest.approx(84, rel=0.02)
    assert made.defects[0].work_by_trade == {"Fitter": 4}


@pytest.mark.parametrize(
    ("shares", "length", "usable"),
    [
        ((5, 5, 5, 10, 25, 50), 6.75, 4.25),
        ((4, 4, 4, 9, 24, 55), 6.14, 3.69),
        ((10, 4, 4, 9, 24, 49), 7.64, 5.13),
    ],
)
def test_the_published_slot_lengths(shares, length, usable):
    rows = zip((28, 20, 14, 9, 5, 3), shares, (25, 17, 11, 6, 2, 1), strict=True)
    option = today(kiln(Defect("K", 6, 24, 1), stops=[Stop("K", "", *row) for row in rows]))
    assert (option["mean_length"], option["mean_usable"]) == pytest.approx((length, usable))


def test_an_asset_that_never_stops_is_told_so():
    found = run_study(kiln(Defect("K", 6, 24, 1, needs=gang("Fitter 1")), timetable=""), "slots")
    assert (found.data["options"][0]["share_overdue"], found.proposals) == (1, [])
    assert found.notes[0].startswith("K never stops")


@pytest.mark.parametrize(
    ("defects", "stops", "sheet"), [(1e5, 0.5, "Defects"), (1, 1e-9, "Stops"), (1, 1e6, "Stops")]
)
def test_what_cannot_be_simulated_is_refused_by_its_cell(defects, stops, sheet):
    made = kiln(Defect("K", 6, 24, defects), stops=[Stop("K", "", 8, stops), Stop("K", "", 9, 1)])
    with pytest.raises(PlanError, match=f"{sheet}, row 2, column Per week"):
        run_study(made, "slots")


@pytest.mark.parametrize(
    ("stop", "column"),
    [
        (Stop("K", "", 8, 1, gap_hours=8), "Gap (h)"),
        (Stop("K", timetable="Run", roster=(Need("Fitter"),)), "Gap (h)"),
        (Stop("K", usable_hours=9, gap_hours=8), "Usable (h)"),
    ],
)
def test_a_row_of_stops_that_contradicts_itself_is_marked(stop, column):
    assert [problem.column for problem in find_problems(kiln(stops=[stop]))] == [column]


def test_the_roster_keeps_to_the_people_of_the_plan_but_leaves_those_hired_in():
    # Six would do as well as any number, and four can keep up with three defects a week.
    made = kiln(Defect("K", 8, 168, 3, needs=gang("Welder 1")), welders=4)
    found = run_study(made, "slots")
    assert found.proposals[0].plan.stops[0].roster == gang("Welder 4")
    assert "With more people than the plan has, 0% would go overdue." in found.notes
    hired = replace(made, stops=(Stop("K", gap_hours=8, roster=gang("Welder 6")),))
    assert run_study(hired, "slots").proposals == []
    lax = run_study(kiln(*made.defects), "slots", tolerance=9)
    assert lax.proposals[0].plan.stops[0].roster == gang("Welder 5")
    assert not any("more people" in note for note in lax.notes)
    idle = replace(hired, defects=(Defect("K", 1, 84, 0.1, needs=gang("Welder 1")),))
    assert run_study(idle, "slots").proposals[0].plan.stops[0].roster == gang("Welder 1")
    short = run_study(kiln(*made.defects, welders=2), "slots")
    assert "That takes 4 Welders; the plan has 2." in short.notes


def test_an_asset_that_is_not_in_assets_may_be_spelt_loosely():
    defects = Defect("Mill", 1, 99, 1), Defect("MILL", 1, 99, 1), Defect("K", 1, 99, 1)
    option = today(kiln(*defects, stops=[Stop("mill.", "", 8, 2), Stop("K", "", 8, 5)]))
    assert (len(option["defects"]), option["stops_per_week"]) == (2, 2)


@pytest.mark.parametrize("people", range(1, 13))
def test_stops_that_are_full_on_average_never_catch_up(people):
    assert today(kiln(Defect("K", 8, 999, people, 8)), people=people)["wait_hours"] is None
    assert today(kiln(Defect("K", 8, 999, 0.9 * people, 8)), people=people)["wait_hours"] < 1100


def test_no_roster_is_advised_for_stops_in_which_nothing_can_be_mended():
    made = kiln(Defect("K", 2, 99, 1, 1e6, needs=gang("Fitter 1")))
    found = run_study(made, "slots")
    assert (found.proposals, found.headline) == ([], "On K, 100% of defects go overdue today.")
    assert found.notes[0].startswith("The stops have too few people or hours")


def test_three_kinds_of_stop_are_left_to_the_table_and_faults_name_their_rows():
    defects = (
        Defect("K", 2, 999, 1, needs=gang("Fitter 1")),
        *(Defect("K", n, 9, 1) for n in (50, 60)),
    )
    found = run_study(kiln(*defects, stops=[Stop("K", "", n, 1) for n in (3, 4, 5)]), "slots")
    assert "today. With the advised roster: 67% overdue" in found.headline
    assert found.notes[0] == "No stop is long enough for Defects, rows 3 and 4."


def test_the_sums_of_five_stops_by_hand():
    # Three defects are there from the first, and a stop holds one: they wait 10, 20 and 30 hours.
    stops = StopDraws(np.arange(10.0, 60, 10), np.zeros(5, int))
    counts = np.array([0, 3]), np.zeros(3), np.zeros(3, bool), np.zeros(3, int)
    defects = DefectDraws(*counts, np.array([15.0]), np.ones((1, 1)))
    running, sums = np.zeros((2, 1, 6))
    room = np.ones((1, 1), bool), np.ones((1, 1)), np.zeros(1), np.zeros(1, int)
    fill_stops(stops, defects, *room, running, sums)
    assert sums.tolist() == [[3, 60, 2, 0 + 1 + 2, 50, 30]]
