"""Named people, on plans small enough to work out by hand."""

from collections import Counter
from dataclasses import replace
from datetime import time

import pytest
from plans import DAYS, LATES, at, hour_of, job, person, plan, starts, who

from wrenchtime.core import Absence, Assignment, Crew, Period, PlanError, Status, assess, schedule
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.scheduling.day_moves import DayMove
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.naming import Namer
from wrenchtime.core.scheduling.names import _staffed
from wrenchtime.core.scheduling.outcome import with_ends_worked_out
from wrenchtime.core.scheduling.search.coarse_grid import coarser

pytestmark = pytest.mark.usefixtures("compiled")
ANN, BOB, CY = (person(name, timetable="Days") for name in ("Ann", "Bob", "Cy"))
KIM = person("Kim", "Fitter; Welder", "Days")


def team(*jobs, people, hours=168, crews=(), **more):
    return plan(*jobs, hours=hours, crews=crews, people=people, **more)


def best(made):
    return schedule(made, iterations=3000)


def rows(made):
    return [(r.job, r.person, r.crew, hour_of(r.start), hour_of(r.end)) for r in made.assignments]


def booked(made, *assignments):
    return replace(
        made, assignments=tuple(Assignment(*a[:3], at(a[3]), at(a[4])) for a in assignments)
    )


def test_someone_with_two_trades_is_never_counted_twice():
    jobs = job("Fit", 4, waiting_cost=2), job("Weld", 4, "Welder 1", waiting_cost=1)
    outcome = best(team(*jobs, job("Both", 1, "Fitter 1; Welder 1"), people=[KIM]))
    assert rows(outcome.plan) == [
        ("Fit", "Kim", "Fitter", 7, 11),
        ("Weld", "Kim", "Welder", 11, 15),
    ]
    assert (
        outcome.reason("Both") == "needs 1 Fitter and 1 Welder at once; Kim can only be one of them"
    )


@pytest.mark.parametrize("method", ["best", "priority"])
def test_a_pin_changes_hands_so_that_the_only_welder_can_weld(method):
    # Nothing says in advance which of the two the pin should take: both have a second trade in use.
    people = [KIM, person("Lee", "Fitter; Rigger", "Days")]
    jobs = (
        job("Fit", 8, pinned_start=7),
        job("Weld", 2, "Welder 1", deadline=15 if method == "priority" else None, waiting_cost=1),
        job("Rig", 30, "Rigger 1", release=24),
    )
    outcome = schedule(team(*jobs, people=people), method=method, iterations=3000)
    assert who(outcome.plan) == {"Fit": {"Lee"}, "Weld": {"Kim"}, "Rig": {"Lee"}}
    assert starts(outcome.plan)["Weld"] == 7


def test_a_job_changes_hands_at_the_end_of_a_shift_and_goes_back_to_who_began_it():
    people = [ANN, BOB, person("Lou", timetable="Lates")]
    jobs = job("Long", 20, pinned_start=11), job("Short", 2, pinned_start=31)
    long = [row for row in rows(best(team(*jobs, people=people)).plan) if row[0] == "Long"]
    first = long[0][1]
    assert [(name, start, end) for _, name, _, start, end in long] == [
        (first, 11, 15),
        ("Lou", 15, 23),
        (first, 31, 39),
    ]


def test_an_assigned_job_waits_for_its_person_and_says_so():
    leave = Absence("", at(0), at(48), person="Bob")
    jobs = job("A", 4, assigned=("Bob",), due=30, late_cost=1), job("B", 4, waiting_cost=1)
    outcome = best(team(*jobs, people=[ANN, BOB], absences=[leave]))
    assert rows(outcome.plan) == [("B", "Ann", "Fitter", 7, 11), ("A", "Bob", "Fitter", 55, 59)]
    assert outcome.reason("A") == (
        "cannot end before Wed 3 Mar 11:00: Bob, who is assigned, is on leave until Wed 3 Mar 07:00"
    )
    assert "On it: Bob (assigned)." in outcome.explanation("A")


def test_a_job_with_people_and_no_needs_takes_them_in_their_own_trades():
    made = team(job("A", 2, "", assigned=("Ann", "Kim")), people=[ANN, BOB, KIM])
    assert who(best(made).plan) == {"A": {"Ann", "Kim"}}


@pytest.mark.parametrize(
    ("until", "why"),
    [
        (72, "This is its first chance: the only Welder, Kim, is on leave until Thu 4 Mar 07:00."),
        (200, "Reason: the only Welder, Kim, is on leave until after End."),
    ],
)
def test_reasons_name_the_only_welder(until, why):
    leave = Absence("", at(0), at(until), person="Kim")
    made = team(job("Weld", 2, "Welder 1", waiting_cost=1), people=[ANN, KIM], absences=[leave])
    assert why in best(made).explanation("Weld")


def test_leave_that_is_not_what_holds_a_job_is_not_blamed():
    leave = Absence("", at(0), at(24), person="Kim")
    made = team(job("Weld", 9, "Welder 1", can_pause=False), people=[KIM], absences=[leave])
    assert best(made).reason("Weld") == "needs 9 h without a pause; the longest stretch is 8 h"


def test_a_left_out_job_names_who_is_busy():
    jobs = job("Fit", 8, pinned_start=7), job("Weld", 2, "Welder 1")
    assert best(team(*jobs, people=[KIM], hours=24)).reason("Weld") == (
        "needs 1 Welder for 2 h; the only one, Kim, has no such gap before End"
    )


def test_people_add_to_the_crews_rows_and_only_they_are_named():
    made = team(job("A", 2, "Fitter 3"), people=[ANN, BOB], crews=[Crew("Fitter", "Days", 1)])
    assert who(best(made).plan) == {"A": {"Ann", "Bob"}}


def test_a_named_contractor_is_paid_to_the_end_of_the_job_and_an_unnamed_one_is_not():
    jobs = job("A", 2, pinned_start=7), job("B", 6, pinned_start=8, assigned=())
    named = team(*jobs, people=[ANN, person("Con", timetable="Days", extra_cost=10)])
    # The contractor takes A for two hours, since on B they would have to stay for six.
    assert (best(named).parts["extra"], who(best(named).plan)["A"]) == (20, {"Con"})
    unnamed = team(*jobs, people=[ANN], crews=[Crew("Fitter", "Days", 1, extra_cost=10)])
    assert best(unnamed).parts["extra"] == 10


def test_a_crews_absence_comes_off_somebody_who_is_not_away_already():
    absences = [Absence("Fitter", at(0), at(24)), Absence("", at(0), at(24), person="Cy")]
    made = team(job("A", 2, "Fitter 2", waiting_cost=1), people=[ANN, BOB, CY], absences=absences)
    assert starts(best(made).plan) == {"A": 31}


def test_own_trades_are_preferred_even_within_one_job():
    people = [KIM, person("Wyn", "Welder; Fitter", "Days")]
    made = team(job("Both", 2, "Fitter 1; Welder 1"), job("Weld", 2, "Welder 1"), people=people)
    assert {row[:3] for row in rows(best(made).plan)} == {
        ("Both", "Kim", "Fitter"),
        ("Both", "Wyn", "Welder"),
        ("Weld", "Wyn", "Welder"),
    }


@pytest.mark.parametrize("third", [CY, KIM])
def test_an_order_keeps_its_people_and_loads_are_even(third):
    names = [f"{order}-00{step}0" for order in (7001, 7002, 7003) for step in (1, 2)]
    jobs = [job(name, 1, pinned_start=7 + place) for place, name in enumerate(names)]
    people = who(best(team(*jobs, people=[ANN, BOB, third])).plan)
    assert all(
        people[first] == people[second]
        for first, second in zip(names[::2], names[1::2], strict=True)
    )
    assert Counter(name for each in people.values() for name in each) == {
        "Ann": 2,
        "Bob": 2,
        third.name: 2,
    }


@pytest.mark.parametrize("third", [CY, KIM])
def test_a_schedule_made_again_keeps_its_names(third):
    jobs = [job(name, 4, waiting_cost=cost) for cost, name in enumerate("ABC", 1)]
    made = team(*jobs, people=[ANN, BOB, third], booked={"A": 7, "B": 7, "C": 11})
    made = booked(
        made,
        ("A", third.name, "Fitter", 7, 11),
        ("B", "Ann", "Fitter", 7, 11),
        ("C", "Bob", "Fitter", 11, 15),
    )
    again = best(replace(made, jobs=(*jobs, job("New", 2, release=11, waiting_cost=1)))).plan
    assert starts(again) == {"A": 7, "B": 7, "C": 7, "New": 11}
    assert {name: who(again)[name] for name in "ABC"} == who(made)


def test_names_that_no_longer_hold_are_found_afresh_and_a_true_shortage_is_flagged():
    jobs = job("Fit", 4), job("Weld", 2, "Welder 1")
    made = team(*jobs, people=[ANN, KIM], booked={"Fit": 7, "Weld": 9})
    stale = booked(made, ("Fit", "Kim", "Fitter", 7, 11))
    assert (who(assess(stale).plan), assess(stale).breaches) == (
        {"Fit": {"Ann"}, "Weld": {"Kim"}},
        (),
    )
    held = with_jobs_changed(stale, {"Fit": {"assigned": ("Kim",)}})
    assert [each[:2] for each in assess(held).breaches] == [
        ("Weld", "lacks 1 Welder on Mon 1 Mar 09:00: Kim is on Fit")
    ]


def test_nobody_walks_off_a_job_though_a_workbook_says_so():
    made = team(job("A", 4), people=[ANN, KIM], booked={"A": 7})
    made = booked(made, ("A", "Ann", "Fitter", 7, 9), ("A", "Kim", "Fitter", 9, 11))
    assert [row[3:] for row in rows(assess(made).plan)] == [(7, 11)]


@pytest.mark.parametrize("other", [BOB, KIM])
def test_work_under_way_stays_with_its_person_and_the_past_keeps_its_names(other):
    jobs = (
        job("Done", 1, status=Status.DONE, actual_start=7, actual_end=8),
        job("Over", 2, actual_start=8, remaining_hours=3),
        job("Next", 2, waiting_cost=1),
    )
    made = team(
        *jobs, people=[ANN, other], booked={"Over": 8, "Next": 10}, settings={"now": at(10)}
    )
    name = other.name
    made = booked(
        made,
        ("Done", name, "Fitter", 7, 8),
        ("Over", name, "Fitter", 8, 10),
        ("Next", name, "Fitter", 10, 12),
    )
    for outcome in (assess(made), best(made)):
        assert rows(outcome.plan) == [
            ("Done", name, "Fitter", 7, 8),
            ("Over", name, "Fitter", 8, 10),
            ("Next", "Ann", "Fitter", 10, 12),
            ("Over", name, "Fitter", 10, 13),
        ]


def test_loading_holds_a_share_of_people_free_whatever_trade_they_work():
    jobs = [job(f"{need}{n}", 4, f"{need} 1") for need in ("Fitter", "Welder") for n in range(5)]
    outcome = best(team(*jobs, people=[KIM], settings={"loading_percent": 50}))
    assert outcome.measures.work_hours == 20


def test_lent_hours_count_in_the_trade_that_is_worked():
    outcome = best(team(job("Weld", 3, "Welder 1"), people=[ANN, KIM], hours=24))
    assert {crew.name: int(crew.present.sum()) for crew in outcome.crews} == {
        "Fitter": 13,
        "Welder": 3,
    }


def test_wages_count_each_person_once():
    assert assess(team(people=[KIM.changed(rate=10)])).wages == 400


def give(made, name, old, new, day=0):
    outcome = assess(made).by_name_throughout
    move = DayMove(outcome, [outcome.model.task_named[name]], "")
    assert not move.give(old, new)
    assert not move.go_between(24 * day, 24 * day + 24)
    return move


@pytest.fixture
def two_jobs():
    jobs = job("A", 4, "Fitter 2"), job("B", 4)
    made = team(*jobs, people=[ANN, BOB, CY], booked={"A": 9, "B": 9})
    return booked(
        made, *((j, p, "Fitter", 9, 13) for j, p in (("A", "Ann"), ("A", "Bob"), ("B", "Cy")))
    )


@pytest.mark.parametrize(("old", "stays"), [("Ann", "Bob"), ("Bob", "Ann")])
def test_a_job_given_to_a_busy_person_swaps_their_work_and_keeps_its_time(two_jobs, old, stays):
    move = give(two_jobs, "A", old, "Cy")
    assert (move.preview().handed_on, move.preview().breaches) == ([("B", [old])], [])
    dropped = assess(move.dropped()).plan
    assert (who(dropped), starts(dropped)) == ({"A": {stays, "Cy"}, "B": {old}}, {"A": 9, "B": 9})
    assert dropped.jobs[0].assigned == ("Cy",)


def test_a_job_given_to_someone_who_cannot_be_spared_shows_the_clash(two_jobs):
    held = with_jobs_changed(two_jobs, {"B": {"assigned": ("Cy",)}, "A": {"can_pause": False}})
    (breach,) = give(held, "A", "Ann", "Cy").preview().breaches
    assert breach.text == "lacks Cy on Mon 1 Mar 09:00: Cy is on B"


def test_a_job_given_to_a_contractor_shows_the_price(two_jobs):
    made = replace(
        two_jobs, people=(*two_jobs.people, person("Con", timetable="Days", extra_cost=25))
    )
    assert give(made, "B", "Cy", "Con", day=1).preview().total == 100


def test_a_job_given_to_another_crew_lets_go_of_who_cannot_follow():
    made = team(job("A", 2, assigned=("Ann",)), people=[ANN, KIM], booked={"A": 7})
    outcome = assess(made)
    move = DayMove(outcome, outcome.model.tasks, "Fitter")
    move.go_to_day("Welder", 0, 24)
    dropped = assess(move.dropped())
    assert (dropped.plan.jobs[0].assigned, who(dropped.plan)) == ((), {"A": {"Kim"}})


def test_bad_people_are_refused_at_their_cells():
    made = team(job("A", assigned=("Ann", "Bob")), people=[ANN, BOB])
    with pytest.raises(PlanError, match="no place for Bob: the job needs only 1 Fitter"):
        best(made)


def test_people_who_stay_through_a_pause_are_not_merely_counted():
    # Each pair of these works a step together, so two heads pass the count but cannot be named.
    gaps = {"AB": (0, 1), "BC": (1, 2), "AC": (0, 2)}
    timetables = [
        Period(n, start=time(h), end=time(h + 1)) for n, hours in gaps.items() for h in hours
    ]
    jobs = (job(name, 2, timetable=name) for name in gaps)
    outcome = best(
        team(*jobs, people=[person("Ann"), person("Bob")], hours=3, timetables=timetables)
    )
    assert len(outcome.left_out) == 1


def test_a_typed_schedule_gives_a_paused_job_back_to_who_began_it():
    made = team(job("Long", 10), people=[ANN, BOB], booked={"Long": 7})
    assert len(who(assess(made).plan)["Long"]) == 1


def test_whoever_stood_in_on_the_first_day_carries_on():
    leave = [Absence("", at(0), at(24), person="Ann")]
    made = team(job("Long", 10), people=[ANN, BOB], booked={"Long": 7}, absences=leave)
    assert who(assess(booked(made, ("Long", "Ann", "Fitter", 7, 15))).plan)["Long"] == {"Bob"}


def test_work_that_has_begun_does_not_change_hands_to_free_someone():
    jobs = job("Fit", 4), job("Weld", 2, "Welder 1")
    made = team(*jobs, people=[ANN, KIM], booked={"Fit": 7, "Weld": 9}, settings={"now": at(8)})
    outcome = assess(booked(made, ("Fit", "Kim", "Fitter", 7, 11)))
    assert (who(outcome.plan)["Fit"], [each.job for each in outcome.breaches]) == (
        {"Kim"},
        ["Weld"],
    )


def test_evening_out_loads_never_leaves_someone_walking_off_a_job():
    twelve = Period("Twelve", start=time(7), end=time(19))
    people = [ANN, person("Lou", timetable="Lates"), person("Tam", timetable="Twelve")]
    jobs = job("Long", 4, pinned_start=13), job("Own", 6, pinned_start=7, assigned=("Ann",))
    made = team(*jobs, people=people, timetables=[DAYS, LATES, twelve], booked={"Long": 13})
    made = booked(made, ("Long", "Ann", "Fitter", 13, 15), ("Long", "Lou", "Fitter", 15, 17))
    outcome = best(made)
    staffing = _staffed(outcome.occupancy, outcome.model.pools[0], outcome.model.booked.names)
    Namer(staffing, {}).improve(100)  # With no old names to hold them, idle Tam is tempting.
    spells = [spell for gang, spell in staffing.named_spells() if gang.task.name == "Long"]
    assert (2, 13, 15) not in [(spell.person, spell.start, spell.end) for spell in spells]


def test_an_old_name_gives_way_where_keeping_it_would_call_in_a_contractor():
    people = [ANN, KIM, person("Con", "Welder", "Days", extra_cost=10)]
    jobs = job("Fit", 4, pinned_start=7), job("Weld", 4, "Welder 1", pinned_start=7)
    made = booked(team(*jobs, people=people, booked={"Fit": 7}), ("Fit", "Kim", "Fitter", 7, 11))
    assert who(best(made).plan) == {"Fit": {"Ann"}, "Weld": {"Kim"}}


def test_of_two_jobs_under_way_the_later_has_the_person():
    jobs = (
        job("First", 2, actual_start=7, remaining_hours=2),
        job("Second", 2, actual_start=9, remaining_hours=2),
    )
    made = team(*jobs, people=[ANN, BOB], settings={"now": at(10)})
    made = booked(made, ("First", "Bob", "Fitter", 7, 9), ("Second", "Bob", "Fitter", 9, 10))
    assert {row[:2] for row in rows(best(made).plan) if row[3] == 10} == {
        ("First", "Ann"),
        ("Second", "Bob"),
    }


def test_the_part_of_a_job_that_is_done_shows_only_who_did_it():
    made = team(
        job("A", 2, actual_start=7, remaining_hours=2), people=[ANN, BOB], settings={"now": at(31)}
    )
    outcome = assess(booked(made, ("A", "Ann", "Fitter", 7, 9), ("A", "Bob", "Fitter", 31, 33)))
    assert outcome.named_work.spells[outcome.model.past["A"]] == [(0, 0, 7, 9)]


def test_old_names_are_kept_on_the_days_that_they_cost_no_more():
    jobs = (
        job("A", 2, pinned_start=7),
        job("B", 2, release=31, waiting_cost=1),
        job("C", 2, release=31, waiting_cost=1),
    )
    con = person("Con", "Fitter; Rigger", "Days", extra_cost=10)
    made = team(*jobs, people=[ANN, KIM, con], booked={"A": 7, "B": 31, "C": 31})
    made = booked(
        made,
        ("A", "Kim", "Fitter", 7, 9),
        ("B", "Con", "Fitter", 31, 33),
        ("C", "Kim", "Fitter", 31, 33),
    )
    outcome = best(made)
    assert (outcome.parts["extra"], who(outcome.plan)) == (
        0,
        {"A": {"Kim"}, "B": {"Ann"}, "C": {"Kim"}},
    )


def test_counted_people_are_all_named_afresh_where_the_old_names_leave_no_way():
    jobs = job("A", 2), job("B", 2), job("New", 4)
    made = team(*jobs, people=[ANN, BOB], booked={"A": 7, "B": 9, "New": 7})
    people = who(
        assess(booked(made, ("A", "Ann", "Fitter", 7, 9), ("B", "Bob", "Fitter", 9, 11))).plan
    )
    assert people["A"] == people["B"] != people["New"]


def test_mending_after_leave_moves_only_that_persons_job():
    jobs = job("Theirs", 4, priority=1), job("Other", 4, priority=3)
    leave = [Absence("", at(0), at(24), person="Ann")]
    made = team(*jobs, people=[ANN, KIM], booked={"Theirs": 7, "Other": 7}, absences=leave)
    made = booked(made, ("Theirs", "Ann", "Fitter", 7, 11), ("Other", "Kim", "Fitter", 7, 11))
    assert Goal(build_model(made)).mended(made.schedule).starts == [11, 7]


def test_the_planners_own_cells_stay_on_rows_that_stay_and_saving_mends_stale_ones():
    made = team(job("A", 2), job("B", 2), people=[ANN, BOB], booked={"A": 7, "B": 9})
    noted = Assignment("A", "Bob", "Fitter", at(7), at(9), extra={"Van": "3"})
    saved = with_ends_worked_out(replace(made, assignments=(noted,)))
    assert (saved.assignments[0], [row.job for row in saved.assignments]) == (noted, ["A", "B"])


def test_a_day_of_leave_takes_the_night_that_begins_on_it():
    nights = [Period("Nights", start=time(22), end=time(6))]
    leave = [Absence("", at(24), at(48), person="Ann")]
    made = team(
        people=[person("Ann", timetable="Nights")],
        timetables=nights,
        absences=leave,
        settings={"whole_days": True},
    )
    (ann,) = build_model(made).people
    assert [ann.heads[hour] for hour in (23, 29, 46, 53, 70)] == [1, 1, 0, 0, 1]


def test_the_coarse_grid_is_not_used_where_people_change_over_between_its_steps():
    halves = [
        Period("Early", start=time(7), end=time(11, 30)),
        Period("Late", start=time(11, 30), end=time(15)),
    ]
    people = [person("Ann", timetable="Early"), person("Bob", timetable="Late")]
    made = team(job("A", 2), people=people, timetables=halves, settings={"step_minutes": 15})
    assert coarser(build_model(made)).horizon.step_minutes == 30
