import pytest
from plans import at, job, plan, random_plan, starts

from wrenchtime.core import Crew, CrewKind, JobType, Need, Setup, assess, schedule
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.records import Booking
from wrenchtime.core.scheduling.day_moves import DayMove
from wrenchtime.core.scheduling.handing_over import needs_under

CREWS = (
    Crew("Fitter", "Days", 1),
    Crew("Welder", "Lates", 2),
    Crew("Crane", size=1, kind=CrewKind.EQUIPMENT),
)


def moved(made, names, crew, day, origin="Fitter"):
    outcome = assess(made)
    move = DayMove(outcome, [outcome.model.task_named[name] for name in names], origin)
    return move, move.go_to_day(crew, 24 * day, 24 * day + 24)


def week(*jobs, booked, crews=CREWS, **sheets):
    return plan(*jobs, hours=168, crews=crews, booked=booked, **sheets)


def test_a_job_takes_the_start_next_to_one_that_shares_its_set_up():
    jobs = job("A", 2, setup="Lid", waiting_cost=1), job("B", 2, setup="Lid")
    made = week(*jobs, booked={"A": 7, "B": 36}, setups=[Setup("Lid", cost=420)])
    move, _ = moved(made, "A", "Fitter", 1)
    assert (move.start, move.preview().total) == (34, 27 - 420)
    assert move.dropped().jobs[0].pinned_start == at(34)


def test_on_a_full_day_it_overloads_as_little_as_it_can():
    made = week(job("A", 3), job("B", 3), job("C", 3), booked={"A": 7, "B": 31, "C": 36})
    move, _ = moved(made, "A", "Fitter", 1)
    # Two hours are free from 34. From 33 or 34 it overlaps for one hour, and from elsewhere more.
    assert move.start in (33, 34, 38)
    assert "overloads Fitter" in move.preview().breaches[0].text


def test_a_day_on_which_it_cannot_work_is_refused():
    move, idle = moved(week(job("A"), booked={"A": 7}), "A", "Fitter", 5)
    assert (idle.name, move.has_changed) == ("A", False)


def test_several_jobs_go_in_the_order_of_their_links():
    made = week(job("B", 2, after="A"), job("A", 3), booked={"A": 7, "B": 10})
    move, _ = moved(made, "BA", "Fitter", 2)
    assert (starts(move.dropped()), move.preview().breaches) == ({"A": 55, "B": 58}, [])


def test_another_crew_works_it_in_their_own_hours_and_the_first_is_spared_its_overtime():
    crews = (Crew("Fitter", "Days", 1, extra_cost=50), *CREWS[1:])
    move, _ = moved(week(job("A", 2), booked={"A": 7}, crews=crews), "A", "Welder", 0)
    after = move.dropped()
    assert (after.jobs[0].needs, starts(after)) == ((Need("Welder", 1),), {"A": 15})
    assert move.preview().changes == [("extra", "Fitter", -100)]


@pytest.mark.parametrize(
    ("needs", "old", "new", "expected"),
    [
        ("Fitter 2; Crane 1", "Fitter", "Welder", "Welder 2; Crane 1"),
        ("Fitter 1; Welder 1", "Welder", "Fitter", "Fitter 2"),
        ("Fitter 1; Crane 1", "Fitter", "Crane", "Fitter 1; Crane 1"),
        ("Crane 1; Fitter 2", "", "Welder", "Crane 1; Welder 2"),
        ("Fitter 1; Welder 1", "", "Welder", "Fitter 1; Welder 1"),
        ("Fitter 1", "Fitter", "No crew", "Fitter 1"),
        ("", "No crew", "Welder", "Welder 1"),
    ],
)
def test_who_does_it_afterwards(needs, old, new, expected):
    model = assess(week(booked={})).model
    assert needs_under(model, job("A", 1, needs).needs, old, new) == job("A", 1, expected).needs


@pytest.mark.parametrize("seed", range(30))
def test_the_start_is_the_cheapest_that_brute_force_finds_and_the_price_is_the_real_one(seed):
    made = schedule(random_plan(seed, jobs=14, hours=48), method="priority").plan
    before = assess(made)
    task = next(t for t in reversed(before.occupancy.placed()) if t.needs and not t.leads)
    crew = "AB"[seed % 2]
    move, idle = moved(made, [task.name], crew, 1, origin=task.job.needs[0].crew)
    if idle:
        assert move.tasks[0].job.needs == task.job.needs
        return
    after = assess(move.dropped())
    assert after.total - before.total == pytest.approx(move.preview().total)
    reassigned = with_jobs_changed(made, {task.name: {"needs": move.tasks[0].job.needs}})
    tried = (assess(with_bookings(reassigned, [Booking(task.name, at(h))])) for h in range(24, 48))
    if allowed := [outcome.total for outcome in tried if not outcome.breaches]:
        assert (after.total, after.breaches) == (pytest.approx(min(allowed)), ())


def test_a_start_that_pays_to_be_late_stays_within_the_day():
    made = plan(job("A", due=160, early_cost=5), hours=168, booked={"A": 0})
    assert moved(made, "A", "Fitter", 1)[0].start == 47


def test_on_a_full_day_it_still_keeps_its_links():
    jobs = job("A", 1, after="W"), job("B", 8), job("W", 4, "Crane 1")
    move, _ = moved(week(*jobs, booked={"A": 55, "B": 31, "W": 31}), "A", "Fitter", 1)
    assert move.start == 35


def test_it_keeps_clear_of_production_on_its_asset():
    making = job("Run", 3, "", asset="Line", type=JobType.PRODUCTION)
    made = week(job("A", asset="Line", stops_asset=True), making, booked={"A": 7, "Run": 31})
    assert moved(made, "A", "Fitter", 1)[0].start == 34
