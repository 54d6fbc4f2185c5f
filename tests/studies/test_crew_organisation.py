"""Crew organisation: its simulation by hand, like with like, and what Apply delivers."""

from dataclasses import replace

import numpy as np
import pytest
from plans import job, person, plan, starts
from scipy import stats

from wrenchtime.core import Breakdown, Crew, Need, assess, run_study, schedule
from wrenchtime.core.methods.queues.breakdown_queue import queues_of
from wrenchtime.core.methods.queues.crew_arrangements import as_one_crew, contracted, split
from wrenchtime.core.methods.simulation.crew_weeks import (
    Hire,
    Piece,
    draw_weeks,
    hired,
    planned_work,
    work_weeks,
)
from wrenchtime.core.plan.validation import require_valid

APART, FIRM = "Fitter (breakdowns)", "Fitter (contractor)"
ONE, TWO = np.ones(60), np.full(60, 2)
EVERY_JOB = {"Begun", "Ann's", "Gang", *(f"P{n}" for n in range(35))}
RARE = Breakdown("Fitter", 1e-6, 1, None, 1)


def works(*jobs, heads=2, broken=RARE, crews=None, hours=168, **sheets):
    crews = [Crew("Fitter", "Days", heads, 40)] if crews is None else crews
    return plan(*jobs, hours=hours, crews=crews, breakdowns=[broken], **sheets)


def services(count, worth=200, **more):
    return [
        job(f"P{n}", 8, type="Preventive", deferral_cost=8 * worth, **more) for n in range(count)
    ]


def costs(found):
    return {each["option"]: each["cost_per_week"]["value"] for each in found.data["options"]}


def applied(made, **answers):
    """The finding and the plan after Apply. A second run sees that plan, and keeps it."""
    found = run_study(made, "organisation", **answers)
    after = found.proposals[0].plan
    require_valid(after)
    again = run_study(after, "organisation", **answers)
    assert (again.proposals, again.data["best"]) == ([], found.data["best"])
    assert costs(again) == pytest.approx(costs(found))
    assert "needs no change" in again.headline
    return found, after


def test_a_breakdown_waits_for_a_job_or_interrupts_it():
    # One person is on a 10 h job worth 7 an hour when a 2 h breakdown, at 100 an hour, comes at 4.
    week = ([Piece(7, 10, "A")], [(4, 2, 100)])
    assert work_weeks([week], 11, ONE, None).tolist() == [[600, 0, 0]]
    assert work_weeks([week], 11, ONE, 0.5).tolist() == [[0, 7 * 1.5, 0]]


def test_the_least_valuable_job_is_interrupted_and_is_the_first_to_go_on():
    week = ([Piece(9, 10, "A"), Piece(5, 10, "B"), Piece(1, 3, "C")], [(4, 2, 100)])
    assert work_weeks([week], 10, TWO, 1).tolist() == [[0, 5 * 3 + 1 * 3, 0]]


def test_a_queue_runs_on_into_the_next_week_and_is_paid_for_to_the_end():
    weeks = [([], [(8, 5, 0), (9, 20, 10)]), ([Piece(3, 2, "A")], [(14, 1, 100)])]
    assert work_weeks(weeks, 10, ONE, None).tolist() == [[0, 0, 0], [4 * 10 + 6 * 100, 6, 0]]


def test_work_is_put_down_when_people_go_home_and_taken_up_when_they_return():
    # Two for 4 hours, then one for 4, and again: B gets 8 of its 20 hours, and A 16.
    heads, pieces = np.repeat([2, 1], 240), [Piece(9, 20, "A"), Piece(5, 20, "B")]
    assert work_weeks([(pieces, [(5, 0, 10)])], 16, heads, None).tolist() == [[30, 36 + 60, 0]]


def test_the_cheapest_hours_are_hired_for_the_work_that_is_worth_them():
    left = [Piece(50, 6, "B"), Piece(100, 3, "A"), Piece(10, 1, "C")]
    assert hired(left, [Hire(60, 9), Hire(20, 5)]) == (4 * 50 + 10, 5 * 20)
    assert hired(left, [Hire(60, 9), Hire(20, 1)]) == (6 * 50 + 10, 20 + 2 * 60)


def test_a_week_has_its_share_of_a_longer_plan_and_no_emergencies():
    jobs = job("A", 4, "Fitter 2; Crane 1", deferral_cost=600), job("E", type="Emergency")
    crews = [Crew("Fitter", "Days", 2, 40), Crew("Crane", size=1)]
    made = works(*jobs, crews=crews, hours=4 * 168, broken=Breakdown("Fitter", 10, 1))
    (queue,) = queues_of(made)
    weeks = draw_weeks(queue, *planned_work(queue))
    assert {piece for pieces, _ in weeks for piece in pieces} == {Piece(50, 4, "A")}
    assert np.mean([list(map(len, week)) for week in weeks], axis=0) == pytest.approx(
        [0.5, 10], rel=0.1
    )
    assert (len(weeks[-1][1]) > 0, weeks[7][1][0][0] // 40) == (True, 7)


def test_a_contractor_is_not_credited_with_the_wage_of_a_fitter_who_was_idle_anyway():
    found = run_study(works(*services(1), heads=6), "organisation")
    assert (costs(found)["One crew"], costs(found)["Contract out preventive"]) == pytest.approx(
        (6 * 40 * 40, 6 * 40 * 40 + 8 * 60)
    )
    assert (found.proposals, found.headline[-25:]) == ([], "The plan needs no change.")


def test_every_shift_and_the_overtime_count():
    crews = [Crew("Fitter", "Days", 2, 40), Crew("Fitter", "Lates", 1, 55)]
    crews.append(Crew("Fitter", "Lates", 2, 0, 70))
    found = run_study(works(*services(30), crews=crews), "organisation")
    # Of 240 hours, 120 are regular, 80 are overtime and 40 stay undone.
    (row,) = (row for row in found.tables[0].rows if row[0] == "One crew")
    assert row[1:] == ["0", "8,000", f"{80 * 40 + 40 * 55 + 80 * 70:,}", "19,000", "0"]


@pytest.mark.usefixtures("compiled")
def test_the_scheduler_then_saves_what_the_contractor_was_said_to():
    repairs = [job(f"C{n}", 8, deferral_cost=1600) for n in range(10)]
    made = works(*services(12), *repairs)
    found, after = applied(made, contractor_rate=75)
    before, then = (schedule(each, iterations=3000) for each in (made, after))
    assert before.total - then.total == 96 * (200 - 75)
    assert found.data["saving_per_week"]["value"] == pytest.approx(before.total - then.total)
    assert found.headline == (
        "Best for Fitter is “Contract out preventive”: it saves 12,000 a week over one crew. Apply "
        f"gives 12 preventive jobs to {FIRM}, at 75 an hour."
    )
    assert found.data["options"][0]["against_one_crew"]["value"] == pytest.approx(-12_000)
    assert (len(starts(then.plan)), after.crews[0]) == (22, made.crews[0])
    assert assess(replace(after, schedule=before.plan.schedule)).breaches == ()
    assert costs(run_study(after, "organisation")) == costs(found)


def test_a_contractor_who_is_no_longer_needed_goes():
    made = works(*services(2))
    found, after = applied(contracted(made, "Fitter", 60, EVERY_JOB))
    assert (after, found.data["saving_per_week"]["value"]) == (made, pytest.approx(16 * 60))


def test_work_in_hand_or_assigned_stays_and_the_contractor_can_field_any_gang():
    jobs = [
        job("Begun", type="Preventive", status="In progress"),
        job("Ann's", type="Preventive", assigned=("Ann",)),
        job("Gang", 1, "Fitter 5", type="Preventive"),
    ]
    after = contracted(
        works(*jobs, people=[person("Ann", timetable="Days")]), "Fitter", 60, EVERY_JOB
    )
    assert [each.needs for each in after.jobs] == [jobs[0].needs, jobs[1].needs, (Need(FIRM, 5),)]
    assert after.crews[1:] == (Crew(FIRM, "Days", 5, extra_cost=60),)
    fortnight = works(*services(35), hours=336, settings={"step_minutes": 30})  # 140 hours a week.
    assert contracted(fortnight, "Fitter", 60, EVERY_JOB).crews[1].size == 4


@pytest.mark.parametrize("named", [0, 3])
def test_a_split_is_written_and_its_breakdowns_then_wait_as_was_said(named):
    made = works(
        *(job(f"J{n}", 400, deferral_cost=40) for n in range(9)),
        heads=3 - named,
        people=[person(f"N{n}", timetable="Days", rate=40) for n in range(named)],
        broken=Breakdown("Fitter", 8, 1, 0, 100),
    )
    found, after = applied(made, restart_hours=168)
    assert found.headline.endswith(f"Apply moves 2 of the crew, and its breakdowns, to {APART}.")
    heads = [sum(r.size for r in after.crew_rows if r.name == n) for n in ("Fitter", APART)]
    assert (heads, after.breakdowns[0].crew) == ([1, 2], APART)
    # M/D/2 at a load of 0.2 waits 0.006 h. One person leaves 3,560 hours at 0.1 undone.
    assert costs(found)["Split: 2 on breakdowns"] == pytest.approx(4800 + 356 + 5, abs=2)


def test_interrupting_needs_no_change_in_the_plan():
    made = works(*services(10, worth=1), broken=Breakdown("Fitter", 8, 1, 0, 100))
    found = run_study(made, "organisation")
    assert (found.data["best"], found.proposals) == ("Interrupt planned work", [])
    assert found.headline.endswith("That is a way of working, and needs no change in the plan.")


def test_a_split_covers_every_shift_and_spares_the_assigned_and_the_largest_gang():
    team = [person(name, "Fitter; Welder", "Lates") for name in ("Ann", "Bob", "Cy")]
    made = works(job("A", 1, "Fitter 2", assigned=("Cy",)), people=team)
    after = split(made, "Fitter", 1)
    assert [(row.name, row.size) for row in after.crews] == [("Fitter", 1), (APART, 1)]
    assert [each.skills[0] for each in after.people] == ["Fitter", APART, "Fitter"]
    assert as_one_crew(after, "Fitter").people == made.people
    assert (split(made, "Fitter", 2), split(made, "Fitter", 3)) == (None, None)


def test_a_job_that_is_not_worth_the_contractors_price_stays_with_the_crew():
    cheap = job("Cheap", 8, type="Preventive", deferral_cost=8 * 59)
    _, after = applied(works(*services(12), cheap, heads=1))
    assert [each.needs[0].crew for each in after.jobs] == [FIRM] * 12 + ["Fitter"]


@pytest.mark.parametrize(("worth", "people"), [(1000, 1), (50, 2), (2, 3)])
def test_a_split_takes_people_off_planned_work_for_as_long_as_that_pays(worth, people):
    # At a load of 0.5, one to four people keep 20 breakdowns waiting 20, 1.33, 0.12 and 0.01 hours
    # a week, at 300 an hour. Each also leaves 40 hours of planned work undone.
    made = works(*services(40, worth), heads=6, broken=Breakdown("Fitter", 20, 1, None, 300))
    assert f"Split: {people} on breakdowns" in costs(run_study(made, "organisation"))


def test_a_day_long_plan_is_one_weeks_work_for_the_crew_that_is_asked_about():
    crews = [Crew("Welder", size=9, rate=1), Crew("Fitter", "Days", 1, 0, 30)]
    made = works(*services(6), crews=crews, hours=24)
    made = replace(made, breakdowns=(Breakdown("Welder", 50, 1, None, 9), RARE))
    # A crew that is only paid by the hour has no overtime besides: 8 hours stay undone.
    found = run_study(made, "organisation", crew="Fitter")
    assert costs(found)["One crew"] == pytest.approx(40 * 30 + 8 * 200)
    assert planned_work(queues_of(made, "Fitter")[0])[1] == 1


def test_enough_rare_breakdowns_are_drawn_to_last_all_the_weeks(monkeypatch):
    (queue,) = queues_of(works(broken=Breakdown("Fitter", 0.002, 1)))
    asked = []
    monkeypatch.setattr(type(queue), "draw", lambda _, rng, n: asked.append(n) or np.ones((3, n)))
    weeks = draw_weeks(queue, [Piece(1, 1, "A")], 1)
    assert stats.poisson(0.002 * len(weeks)).sf(asked[0]) < 1e-9
