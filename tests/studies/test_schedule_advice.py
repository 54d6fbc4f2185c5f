"""Buffers, the comparisons and the weekly steps: Apply delivers the headline, and only once."""

from dataclasses import replace

import pytest
from advice import applied, drawn, rows_of
from plans import at, job, plan, starts
from routine_rows import fixed
from scipy import stats

from wrenchtime.core import Asset, Crew, PlanError, assess, run_study, schedule
from wrenchtime.core.plan.records import Scenario
from wrenchtime.core.scheduling.summary import summary_of

pytestmark = pytest.mark.usefixtures("compiled")


def handover(gap, sd, delay, idle):
    """By numerical integration over the overrun."""
    overrun = stats.norm(scale=sd)
    late = overrun.expect(lambda x: x - gap, lb=gap)
    return delay * late + idle * (late + gap)


def chain(hours=4, sd=1, **fields):
    return plan(
        job("A", hours, duration_sd_hours=sd, **fields), job("B", after="A", waiting_cost=1)
    )


@pytest.mark.parametrize(("hours", "slack", "gap"), [(4, 0, 2), (3.5, 0.5, 1.5)])
def test_the_gaps_that_are_priced_are_those_that_the_schedule_keeps(hours, slack, gap):
    # The best gap at 20 to 1 is 1.67 h, which no step of an hour can hold.
    found, after = applied(chain(hours), "buffers", delay_cost=20, idle_cost=1, notice_hours=9)
    assert starts(schedule(after, iterations=500).plan)["B"] == hours + gap
    none, kept = handover(slack, 1, 20, 1), handover(gap, 1, 20, 1)
    options = found.data["options"]
    assert (options["No gaps"], options["Best gaps"]) == pytest.approx((none, kept))
    assert found.headline == (
        f"Cheapest is “Best gaps”: {kept:.2f} in delay and idling, against {none:.2f} with no gaps."
    )
    assert rows_of(found, "Gaps")[0][-3:] == ["1.67 h", f"{gap} h", f"{none - kept:.2f}"]
    assert (after.jobs[0].buffer_hours, found.data["jobs"][0]["buffer"]) == (gap, gap)
    assert min(drawn(found.tables[0].pictures_of(0)[1])[""]) == pytest.approx(2.08, abs=0.01)
    assert len(found.notes) == 1


def test_gaps_and_their_picture_follow_the_sd_and_the_step():
    # At 2 to 1 the best gap is 0.43 SD: 0.86 h, which is nearest to three quarters.
    made = chain(sd=2).with_settings(step_minutes=15)
    found, after = applied(made, "buffers", delay_cost=2, idle_cost=1, notice_hours=9)
    (curve,) = found.tables[0].pictures_of(0)[1].series
    assert (after.jobs[0].buffer_hours, curve.x[0], curve.x[-1]) == (0.75, -3, 6)
    assert len(found.notes) == 1
    assert "below 0" in run_study(made, "buffers", delay_cost=1, idle_cost=2).notes[1]


@pytest.mark.parametrize(
    ("made", "answers", "best"),
    [
        (chain(buffer_hours=2), {"delay_cost": 1, "idle_cost": 5}, "No gaps"),
        (chain(3.5), {"delay_cost": 2, "idle_cost": 1}, "No gaps"),
        (chain(sd=1e-300), {}, "No gaps"),
        (chain(pinned_start=0), {}, "No gaps"),
        (chain(buffer_hours=2), {"notice_hours": 0.5}, "One job at a time"),
    ],
)
def test_no_gap_is_written_unless_gaps_are_the_advice(made, answers, best):
    answers = {"delay_cost": 20, "idle_cost": 1, "notice_hours": 30} | answers
    found, after = applied(made, "buffers", **answers)
    assert (found.data["recommended"], after.jobs[0].buffer_hours) == (best, None)
    assert after.crews == made.crews
    assert (
        found.data["options"]["One job at a time"] == answers["idle_cost"] * answers["notice_hours"]
    )


def test_spare_people_are_added_once_and_paid_as_priced():
    made = chain(pinned_start=7, sd=2)
    jobs = made.jobs[0].changed(needs=job("x", needs="Fitter 2").needs), made.jobs[1]
    crews = Crew("Fitter", "Days", 2, 3), Crew("Fitter", "Lates", 2, 3), Crew("Fitter", "", 1, 3, 9)
    made = replace(made, jobs=jobs, crews=crews).with_settings(step_minutes=30)
    found, after = applied(made, "buffers", delay_cost=5000, notice_hours=1000)
    # An overrun of 0.8 h in 16 h. By Erlang, two gangs are both busy with this chance.
    overrun = 2 * stats.norm.pdf(0)
    load = overrun / 16
    busy = load**2 / 2 / (1 + load + load**2 / 2)
    wages = assess(after).wages - assess(made).wages
    assert after.crews[3:] == tuple(Crew("Fitter (spare)", t, 4, 3) for t in ("Days", "Lates"))
    assert found.data["options"]["Spare people"] == pytest.approx(
        wages + overrun * (6 + 5000 * busy)
    )
    assert applied(after, "buffers", delay_cost=1)[1].crews == crews


def test_what_a_delay_costs_comes_from_the_jobs_that_come_next():
    # The crew's jobs stand to lose 0, 3 + 20 + 100 and 6 an hour, and B follows A.
    jobs = (
        job("A", 2, "Fitter 2", duration_sd_hours=1),
        job("B", after="A", waiting_cost=3, late_cost=20, due=9, asset="Kiln", stops_asset=True),
        job("C", waiting_cost=6, late_cost=50, asset="Kiln", duration_sd_hours=0.1),
    )
    made = plan(*jobs, crews=[Crew("Fitter", "", 2, 7)], assets=[Asset("Kiln", "", 100)])
    rows = rows_of(run_study(made.with_settings(step_minutes=30), "buffers"), "Gaps")
    assert [row[:1] + row[3:5] for row in rows] == [["A", "166", "14"], ["C", "43", "7.00"]]
    booked = replace(made, schedule=plan(booked={"C": 0}).schedule)
    assert [row[0] for row in rows_of(run_study(booked, "buffers"), "Gaps")] == ["C"]
    with pytest.raises(PlanError, match="row 2, column Duration SD"):
        run_study(chain(sd=41), "buffers", idle_cost=1)


QUEUE = plan(*(job(name, 2) for name in "ABCDE"), hours=10, settings={"objective": "idle"})


def test_idle_says_when_it_leaves_people_idle_and_its_remedy_works():
    # The third job would wait 4 h to work 2 h, and the second breaks even.
    lazy, busy = (schedule(QUEUE.with_settings(delay_weight=w), iterations=500) for w in (1.1, 0))
    said = [" ".join(summary_of(each, each.by_rule).lines) for each in (lazy, busy)]
    assert "People are 20% busy. Jobs that would fit" in said[0]
    assert "set Delay weight to 0" in said[0]
    assert ("People are 100% busy." in said[1], "Delay weight" in said[1]) == (True, False)


def test_compare_adopts_the_objective_that_it_names():
    found, after = applied(QUEUE, "compare", objectives="idle 1 1 2; cost", seconds=0.02)
    assert found.headline == "Scheduling for “cost” is cheapest, at 0."
    assert (after.settings.objective, assess(after).total) == ("cost", 0)
    assert found.notes[0].startswith("“idle 1 1 2” keeps people 20% busy")
    assert found.notes[1] == "“cost” keeps people busiest, at 100%."


@pytest.mark.parametrize(("extra", "change"), [(30, -760), (124.9, 0)])
def test_a_scenario_is_adopted_only_if_the_headline_says_that_it_pays(extra, change):
    options = [Scenario("Contract", "Fitter", "Lates", 1, extra), Scenario("Hire", "Fitter", "", 5)]
    made = plan(job("A", 8), job("B", 8), crews=[Crew("Fitter", "Days", 1, 50)], scenarios=options)
    found, after = applied(made, "scenarios", seconds=0.02)
    assert assess(after).total + assess(after).wages - 1400 == change
    assert found.headline.startswith("Contract is best: −760" if change else "No scenario")


WEEK = plan(
    job("A", 2, waiting_cost=3), job("B", 2, pinned_start=3), hours=168, booked={"A": 3, "B": 3}
)


def test_repair_and_freeze():
    found, mended = applied(WEEK, "repair", seconds=0.02)
    assert found.headline == "1 job moved. Change in cost: −9.00."
    assert (assess(WEEK).total, assess(mended).total, assess(mended).breaches) == (9, 0, ())
    found, after = applied(mended, "freeze")
    assert (found.data["jobs"], [row.start for row in after.baseline]) == (2, [at(0), at(3)])


@pytest.mark.parametrize(
    ("answer", "status", "booked"),
    [("leave", "Ready", 2), ("done", "Done", 2), ("not started", "Ready", 0)],
)
def test_progress(answer, status, booked):
    found, after = applied(WEEK, "progress", now=at(9), unreported=answer)
    assert (found.data["unreported"], after.settings.now) == (["A", "B"], at(9))
    assert ({each.status for each in after.jobs}, len(starts(after))) == ({status}, booked)


def test_a_second_roll_says_that_it_skips_a_week():
    found = run_study(WEEK, "roll")
    after = found.proposals[0].plan
    assert found.headline == "The plan moves on to 2027-03-08 – 2027-03-14, with 2 open jobs."
    assert (after.settings.start, after.settings.end, len(after.jobs)) == (at(168), at(336), 2)
    assert run_study(after, "roll").headline.startswith("It has only just moved on")


def test_release():
    made = plan(hours=168, routines=[fixed("R", 60, 5, last_done=at(0), duration_hours=3)])
    found, after = applied(made, "release")
    assert found.headline == "2 new jobs, with 6 h of work."
    assert [(each.due, each.work_hours) for each in after.jobs] == [(at(60), 3), (at(120), 3)]
