from datetime import time

import pytest
from plans import job, plan, random_plan

from wrenchtime.core import Crew, Period, assess, schedule
from wrenchtime.core.views.crew_days import NO_CREW, CrewDays

NIGHTS = Period("Nights", frozenset(range(5)), time(22), time(6))


def stints_in(made):
    days = CrewDays.of(assess(made))
    return days, {
        key: [(s.task.name, s.start, s.end, s.hours, s.is_continued, s.goes_on) for s in stints]
        for key, stints in days.stints.items()
    }


def test_a_job_of_two_days_is_on_both_with_the_hours_typed():
    crews = [Crew("Fitter", "Days", 1)]
    _, stints = stints_in(plan(job("A", 9.5), hours=168, crews=crews, booked={"A": 9}))
    assert stints == {
        ("Fitter", 0): [("A", 9, 15, 6, False, True)],
        ("Fitter", 1): [("A", 31, 35, 3.5, True, False)],
    }


def test_a_night_shift_stays_whole_on_the_day_that_it_begins():
    made = plan(
        job("A", 3),
        job("B", 2),
        job("C", 1, needs="Oiler 1"),
        hours=48,
        crews=[Crew("Fitter", "Nights", 1), Crew("Oiler", size=1)],
        timetables=[NIGHTS],
        booked={"A": 22, "B": 26, "C": 26},
    )
    days, stints = stints_in(made)
    assert {key: [s[0] for s in each] for key, each in stints.items()} == {
        ("Fitter", 0): ["A", "B"],
        ("Oiler", 1): ["C"],
    }
    # End cuts Tuesday's night off at midnight.
    assert [(load.booked, load.present) for load in days.loads("Fitter")] == [(5, 8), (0, 2)]
    assert [days.clock(step, 0) for step in (22, 24, 26)] == ["22:00", "Tue 00:00", "Tue 02:00"]
    assert days.clock(24, 0, is_end=True) == "24:00"


def test_the_day_turns_before_the_early_shift_even_if_the_night_is_not_over():
    early = Period("Early", start=time(5), end=time(13))
    crews = [Crew("Fitter", "Nights", 1), Crew("Fitter", "Early", 1)]
    days, _ = stints_in(plan(hours=48, crews=crews, timetables=[NIGHTS, early]))
    assert days.borders("Fitter") == [0, 29, 53]


def test_regular_hours_overtime_and_overload_are_told_apart():
    crews = [Crew("Fitter", "Days", 1), Crew("Fitter", "Days", 1, extra_cost=9)]
    jobs = job("A", 4), job("B", 2), job("C", 1)
    days, _ = stints_in(plan(*jobs, crews=crews, booked=dict.fromkeys("ABC", 7)))
    assert days.loads("Fitter") == [(4, 2, 1, 16)]


def test_work_with_no_crew_and_a_milestone_at_end_have_a_day():
    days, stints = stints_in(
        plan(job("Cure", 2, needs=""), job("M", 0), booked={"Cure": 3, "M": 24})
    )
    assert (days.crews, list(stints)) == (["Fitter", NO_CREW], [(NO_CREW, 0), ("Fitter", 0)])


@pytest.mark.parametrize("seed", range(25))
def test_a_days_cards_add_up_to_its_hours_booked(seed):
    outcome = schedule(random_plan(seed, jobs=30, hours=72), method="priority")
    days = CrewDays.of(outcome)
    listed = {stint.task.name for stints in days.stints.values() for stint in stints}
    assert listed == {row.job for row in outcome.plan.schedule}
    for crew in ("A", "B"):
        carded = [
            sum(stint.hours * stint.people for stint in days.stints.get((crew, day), ()))
            for day in range(3)
        ]
        assert carded == [load.booked for load in days.loads(crew)]
