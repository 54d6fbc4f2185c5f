"""Hour 0 is Monday 00:00. Days is open from 07:00 to 15:00, Monday to Friday."""

import random
from dataclasses import replace

import numpy as np
import pytest
from plans import at, hour_of, job, plan, random_plan, with_random_people, with_timed_setups
from scipy import stats

from wrenchtime.core import Crew, run_study, schedule
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.methods.work_to_go import schedule_from_now
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Status
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess

pytestmark = pytest.mark.usefixtures("compiled")
ON_DAYS = [Crew("Fitter", "Days", 2), Crew("Welder", "Days", 1)]


def done(name, hours, start, end, needs="Fitter 1", **fields):
    return job(name, hours, needs, status=Status.DONE, actual_start=start, actual_end=end, **fields)


def begun(name, hours, start, left, needs="Fitter 1", **fields):
    return job(name, hours, needs, actual_start=start, remaining_hours=left, **fields)


def shutdown(*jobs, now=0, promised=None, hours=120, objective="finish", **rest):
    """It is booked as promised, unless other bookings are given."""
    promised = promised or {}
    rest.setdefault("booked", {name: start for name, (start, _) in promised.items()})
    rows = [Booking(name, at(start), at(end)) for name, (start, end) in promised.items()]
    settings = {"objective": objective, "now": at(now)}
    return plan(*jobs, hours=hours, settings=settings, baseline=rows, **rest)


def curve(source, **options):
    return run_study(source, "s-curve", **{"spread": 0, "plays": 100} | options)


def figures(found, *names):
    return tuple(found[f"{name}_hours"] for name in names)


def value_at(found, line, hour):
    points = [(hour_of(p["time"]), p[line]) for p in found["curve"] if p[line] is not None]
    return pytest.approx(np.interp(hour, *zip(*points, strict=True)), abs=0.2)


def tuesday():
    """The manual's example, at Tue 11:00."""
    return shutdown(
        done("Open", 4, 7, 13, "Fitter 2"),
        begun("Repair", 12, 13, 8, "Fitter 2", after="Open"),
        job("Close", 4, "Fitter 2", after="Repair"),
        job("Paint", 3, "Welder 1", status=Status.CANCELLED),
        done("Crack", 2, 31, 33, "Welder 1"),
        job("Watch", 40, "Welder 1", is_overhead=True, actual_start=7),
        now=35,
        promised={
            "Open": (7, 11),
            "Repair": (11, 39),
            "Close": (55, 59),
            "Paint": (7, 10),
            "Watch": (7, 59),
        },
        crews=ON_DAYS,
    )


def test_the_standing_of_a_shutdown_on_its_second_day():
    finding = curve(tuesday())
    # Planned: Open's 8, and 8 of Repair's 12 h for two. Earned: 8, and 12 less 8 h for two.
    assert figures(finding.data, "total", "planned", "earned", "ahead") == (40, 24, 16, -8)
    assert figures(finding.data, "added", "earned_on_added", "cancelled") == (2, 2, 3)
    assert (finding.data["added"], finding.data["cancelled"]) == (["Crack"], ["Paint"])
    # Repair has 4 h today and 4 h tomorrow, and Close the rest of Wednesday.
    assert finding.headline == (
        "At Tue 2 Mar 11:00, 40.0% complete against 60.0% planned: 8 h of work behind, SPI 0.67. "
        "Forecast finish Wed 3 Mar 15:00, 4 h late; P50 Wed 3 Mar 15:00, P80 Wed 3 Mar 15:00."
    )
    assert "With that, 42.9% is complete" in finding.notes[0]  # 18 of 42.
    crews, behind, changes = finding.tables
    assert [row[:9] for row in crews.rows[1:]] == [
        ["Fitter", "40 h", "24 h", "16 h", "−8 h", "0.67", "40.0%", "", ""],
        ["Welder", "0 h", "0 h", "0 h", "0 h", "", "", "2 h", "3 h"],
    ]
    assert [row[3:] for row in behind.rows] == [["8 h", "Tue 2 Mar 15:00", "Wed 3 Mar 11:00"]]
    assert [(row[0], *row[3:5]) for row in changes.rows] == [
        *(("Paint", "cancelled", "3 h"), ("Crack", "added", "2 h"))
    ]


def test_the_curves_rise_only_in_working_hours():
    found = curve(tuesday()).data
    assert [value_at(found, "planned", h) for h in (9, 16, 30, 45, 57)] == [4, 16, 16, 32, 36]
    # Open took 6 h for its 8. Repair's 8 came in 2 h on Monday and 4 h on Tuesday.
    assert [value_at(found, "earned", h) for h in (10, 20, 35)] == [4, 8 + 8 / 3, 16]
    assert [value_at(found, "forecast", h) for h in (35, 45, 63)] == [18, 26, 42]


def test_each_crew_has_its_own_curve_and_finish():
    jobs = job("A", 4, "Fitter 2; Welder 1"), job("B", 2, "Fitter 1", after="A"), job("C", 1, "")
    promised = {"A": (7, 11), "B": (11, 13), "C": (0, 1)}
    table = curve(shutdown(*jobs, promised=promised, crews=ON_DAYS)).tables[0]
    charts = {row[0]: table.pictures_of(n)[0] for n, row in enumerate(table.rows)}
    assert {name: (c.series[1].y[-1], c.marks[1]) for name, c in charts.items()} == {
        "All crews": (15, ("Forecast", 13)),
        "Fitter": (10, ("Forecast", 13)),
        "Welder": (4, ("Forecast", 11)),
        "No crew": (1, ("Forecast", 1)),
    }
    assert [mark.label for mark in charts["All crews"].marks] == ["Now", "Forecast", "P50", "P80"]


@pytest.mark.parametrize(("left", "earned", "finish"), [(None, 4, 10), (1, 9, 5), (15, 0, 19)])
def test_a_job_under_way_earns_its_estimate_less_what_is_left(left, earned, finish):
    found = curve(shutdown(begun("A", 10, 0, left), now=4, promised={"A": (0, 10)})).data
    assert (found["earned_hours"], found["finish"]) == (earned, at(finish))
    assert found["curve"][-1]["forecast"] == 10


def test_in_progress_with_no_other_word_is_going_as_booked():
    going = job("A", 10, status=Status.IN_PROGRESS)
    found = curve(shutdown(going, now=4, promised={"A": (0, 10)})).data
    assert (found["earned_hours"], found["finish"]) == (4, at(10))


def test_work_marked_done_with_no_times_is_earned_by_now():
    jobs = job("A", 4, status=Status.DONE), job("B", 2)
    found = curve(shutdown(*jobs, now=1, promised={"A": (6, 10), "B": (1, 3)})).data
    assert figures(found, "planned", "earned") == (0, 4)


def test_early_work_brings_the_forecast_forward():
    jobs = done("A", 8, 0, 3), job("B", 2, after="A")
    finding = curve(shutdown(*jobs, now=3, promised={"A": (0, 8), "B": (8, 10)}))
    assert (
        "5 h of work ahead, SPI 2.67. Forecast finish Mon 1 Mar 05:00, 5 h early"
        in finding.headline
    )


def test_the_forecast_keeps_the_booked_order_and_puts_added_work_last():
    jobs = job("new", 1, priority=1), job("second", 2, priority=1), job("first", 3, priority=4)
    late = shutdown(*jobs, now=4, promised={"first": (0, 3), "second": (3, 5)})
    assert schedule_from_now(assess(late), Progress()).starts == (9, 7, 4)
    assert "taken as not started: second and first" in curve(late).notes[0]


def test_neither_end_nor_a_deadline_nor_a_pin_hides_a_slip():
    jobs = (
        begun("A", 4, 0, 400),
        job("B", 2, after="A", deadline=8),
        job("C", 1, after="B", pinned_start=6),
        job("D", 1, "", pinned_start=9),
    )
    promised = {"A": (0, 4), "B": (4, 6), "C": (6, 7), "D": (9, 10)}
    finding = curve(shutdown(*jobs, now=2, promised=promised, hours=12))
    assert finding.data["finish"] == at(2 + 400 + 2 + 1)
    assert "Forecast to miss a Deadline or a pin: B and C." in finding.notes


def test_waiting_work_is_named_and_keeps_what_it_earned():
    held = job("A", 6, status=Status.WAITING, actual_start=0, remaining_hours=4)
    jobs = held, job("B", 1, after="A"), job("C", 2)
    promised = {"A": (0, 6), "B": (6, 7), "C": (7, 9)}
    finding = curve(shutdown(*jobs, now=3, promised=promised))
    assert figures(finding.data, "earned", "not_forecast") == (2, 5)
    assert finding.notes[0].endswith("5 h that is Waiting or cannot be scheduled: A and B.")


def imported():
    """Last Thursday's job is done, and Friday's has 4 of its 12 h left."""
    jobs = done("old", 8, -89, -81), begun("on", 12, -65, 4), job("next", 4, after="on")
    return shutdown(*jobs, crews=ON_DAYS, booked={"on": 7, "next": 11})


@pytest.mark.parametrize("prepared", [frozen, lambda source: assess(source).plan])
def test_work_done_before_the_plan_was_made_is_neither_added_nor_ahead(prepared):
    found = curve(prepared(imported())).data
    assert figures(found, "total", "planned", "earned", "added") == (24, 16, 16, 0)
    assert [value_at(found, "earned", hour) for hour in (-85, -70, -61, -20)] == [4, 8, 12, 16]


def test_the_lists_dates_stand_in_for_a_baseline():
    dates = {"old": (-113, -105), "on": (-89, -61), "next": (-59, None)}
    changes = {n: {"listed_start": at(s), "listed_end": e and at(e)} for n, (s, e) in dates.items()}
    listed = with_jobs_changed(imported(), changes)
    finding = curve(listed)
    # With no end, next takes Friday's last 2 h and Monday's first.
    assert (finding.data["planned_hours"], finding.data["planned_finish"]) == (22, at(9))
    assert "Planned hours follow the list's own dates. No baseline is frozen." in finding.notes
    assert curve(frozen(listed)).data["against"] == "baseline"
    assert curve(frozen(listed), against="listed").data["planned_hours"] == 22
    few = with_jobs_changed(imported(), {"next": changes["next"]})
    assert curve(few).data["against"] == "schedule"
    with pytest.raises(PlanError, match="no baseline"):
        curve(listed, against="baseline")


def test_a_weeks_backlog_and_history_stay_out_and_nothing_goes_sooner_than_booked():
    jobs = done("old", 8, -89, -81), job("A", 2), job("B", 2), job("backlog", 50)
    week = shutdown(*jobs, now=3, promised={"A": (0, 2), "B": (20, 22)}, objective="cost")
    found = curve(week).data
    assert (*figures(found, "total", "added"), found["finish"]) == (4, 0, at(22))


def test_a_finished_shutdown_and_an_empty_one():
    finding = curve(shutdown(done("A", 4, 0, 6), promised={"A": (0, 4), "gone": (0, 1)}))
    assert finding.headline.endswith("The work ended Mon 1 Mar 06:00, 2 h late.")
    assert finding.notes[0].endswith("no longer in Jobs, so not counted: gone.")
    with pytest.raises(PlanError, match="no work"):
        curve(shutdown())


def test_a_slip_in_a_year_or_a_done_jobs_cells_does_no_harm():
    odd = done("A", 4, -500_000, 2, "Nobody 2", timetable="Never")
    found = curve(shutdown(odd, job("B", 1), promised={"A": (0, 4), "B": (4, 5)})).data
    assert (found["earned_hours"], found["finish"]) == (8, at(3))


def test_p50_and_p80_take_a_fifth_of_what_is_left_as_its_sd():
    late = shutdown(begun("A", 60, 0, 50), now=30, promised={"A": (0, 60)})
    finding = run_study(late, "s-curve", plays=20_000)
    wanted = 30 + stats.gamma(25, scale=2).ppf([0.5, 0.8])
    assert [hour_of(finding.data[p]) for p in ("p50", "p80")] == pytest.approx(wanted, abs=0.4)
    assert "an SD of 20% for 1 job with no Duration SD" in finding.notes[-1]


@pytest.mark.parametrize("seed", range(24))
def test_any_forecast_is_workable_and_ends_with_all_the_work(seed):
    dice, source = random.Random(seed), random_plan(seed, jobs=14, hours=96, objective="finish")
    source = with_random_people(source, seed, people=5) if seed % 3 == 1 else source
    source = with_timed_setups(source, seed) if seed % 3 == 2 else source
    source = frozen(schedule(source, method="priority").plan)
    changes = {
        row.job: {"actual_start": row.start, "remaining_hours": dice.randint(1, 6)}
        if row.end > at(4)
        else {"actual_start": row.start, "actual_end": row.end, "status": Status.DONE}
        for row in source.schedule
        if row.start < at(4) and dice.random() < 0.7
    }
    running = with_jobs_changed(source, changes).with_settings(now=at(4))
    forecast = schedule_from_now(assess(running), Progress())
    assert forecast.model.horizon.end < at(1000)  # More time is no cure for every job.
    again = assess(replace(forecast.plan, baseline=()))
    assert (again.breaches, again.unreported) == ((), [])
    assert all(again.starts[task.index] >= 4 for task in again.occupancy.placed())
    found = curve(running).data
    work = sum(j.duration_hours * (sum(n.people for n in j.needs) or 1) for j in running.jobs)
    assert found["curve"][-1]["forecast"] + found["not_forecast_hours"] == pytest.approx(work)


def test_a_baseline_frozen_part_way_tells_earlier_work_from_added_work():
    jobs = done("before", 2, 0, 2), done("after", 1, 5, 6, ""), job("A", 4)
    found = curve(shutdown(*jobs, now=6, promised={"A": (4, 8)})).data
    assert (found["added"], found["total_hours"]) == (["after"], 6)


@pytest.mark.parametrize(
    "reported",
    [job("A", 9, status=Status.IN_PROGRESS, remaining_hours=3), done("A", 6, None, 33)],
)
def test_work_with_no_actual_start_is_counted_back_in_working_hours(reported):
    # Six hours before Tuesday 09:00 is Monday 11:00.
    found = curve(shutdown(reported, now=33, promised={"A": (7, 32)}, crews=ON_DAYS)).data
    assert [value_at(found, "earned", hour) for hour in (10, 13, 20)] == [0, 2, 4]


def test_the_forecast_keeps_buffers_unless_the_schedule_does_without():
    jobs = job("A", 2, buffer_hours=3), job("B", 1, after="A")
    promised = {"A": (0, 2), "B": (2, 3)}
    assert curve(shutdown(*jobs, now=1, promised=promised)).data["finish"] == at(1 + 2 + 3 + 1)
    assert curve(shutdown(*jobs, promised=promised)).data["finish"] == at(3)


def test_pins_that_clash_still_hold_their_jobs_back():
    jobs = job("A", 2, pinned_start=10), job("B", 2, pinned_start=10)
    assert curve(shutdown(*jobs, promised={"A": (10, 12), "B": (10, 12)})).data["finish"] == at(14)


def test_end_moves_on_for_a_long_lag():
    jobs = job("A", 2), job("B", 1, after="A FS+900")
    assert curve(shutdown(*jobs, promised={"A": (0, 2)})).data["finish"] == at(903)


def test_the_chart_shows_added_and_cancelled_work():
    (chart,) = curve(tuesday()).tables[0].pictures_of(0)
    assert {line.label: pytest.approx((line.y[0], line.y[-1])) for line in chart.series} == {
        "Earned": (0, 16),
        "Planned": (0, 40),
        "Forecast": (18, 42),
        "Earned, with added work": (0, 18),
        "Cancelled": (0, 3),
    }


@pytest.mark.parametrize(("hours", "is_named"), [(30, True), (9, False)])
def test_one_job_that_outweighs_the_rest_is_named(hours, is_named):
    jobs = [job("Big", hours), *(job(f"J{n}") for n in range(30))]
    notes = curve(shutdown(*jobs)).notes
    assert any(note.startswith("Big alone is") for note in notes) == is_named
