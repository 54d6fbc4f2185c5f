"""A schedule in a planner's units. Every figure here is worked out by hand."""

from dataclasses import replace

import pytest
from plans import DAYS, at, job, plan

from wrenchtime.core import Asset, Crew, Job, Need, Setup, assess, schedule, write_plan
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.outcome import rule_outcome
from wrenchtime.core.scheduling.summary import cost_rows, summary_of

PM, EUR = JobType.PREVENTIVE, {"currency": "EUR"}


def summary(small, bound=None):
    outcome = assess(small)
    return summary_of(outcome, rule_outcome(outcome.model), bound)


def test_the_measures():
    stop = {"asset": "Pump", "stops_asset": True, "setup": "Lid"}
    small = plan(
        job("A", 2, "Fitter 2", priority=1, **stop),
        job("B", 3, type=PM, due=9, **stop),
        job("C", 1, type=PM, due=20, setup="Lid"),
        job("D", 1, type=PM, due=20, priority=1),
        job("E", 1, type=PM, due=99),
        crews=[Crew("Fitter", size=1), Crew("Fitter", size=2, extra_cost=5)],
        assets=[Asset("Pump", "Days")],
        setups=[Setup("Area", stays_up_hours=4), Setup("Lid", "Area", stays_up_hours=3)],
        booked={"A": 6, "B": 7, "C": 14},
    )
    assert assess(small).measures.as_data() == {
        "jobs": 3,
        "work_hours": 8,
        "finish": at(15),
        "urgent_priority": 1,
        "urgent_done_by": at(8),
        "urgent_left_out": 1,
        "late": 1,
        "due_but_left_out": 1,
        "listed_but_left_out": 0,
        "pms": 3,
        "pms_on_time": 1,
        "stop_hours": 3,  # Down from 6 to 10, and needed from 7.
        "setups": 3,  # The gap of 4 h is one that Area stays up for, and Lid does not.
        "overtime_hours": 3,  # One beyond the first at 6, and two at 7.
        "overload_hours": 0,
    }


def test_the_lists_own_dates_stand_beside_the_schedule():
    small = plan(
        job("A", 6, listed_start=at(0), due=12),
        job("B", 5, listed_start=at(0), listed_end=at(11), due=12),
        job("C", 1, listed_start=at(-48)),
        crews=[Crew("Fitter", "Days", 1)],
        timetables=[DAYS],
        booked={"A": 7},
    )
    rows = {title: cells for title, *cells in summary(small).table}
    assert rows[""] == ["Schedule", "By priority", "As listed"]
    assert (rows["Jobs"][2], rows["Late"][2], rows["Overbooked"][2]) == ("2", "1", "3 h")


def unpriced(name, **fields):
    return Job(name, duration_hours=2, needs=(Need("Fitter", 1),), **fields)


def test_assumed_costs_are_a_score_and_never_the_headline():
    found = summary(plan(unpriced("A"), unpriced("B"), booked={"A": 0, "B": 3}, settings=EUR))
    assert "EUR" not in " ".join(found.lines)
    assert found.headline == [
        "2 of 2 jobs scheduled, 4 h of work.",
        "As many jobs, and as many on time, as by priority number.",
    ]
    assert "a score, not money: 3.00 against 2.00" in found.notes[0]


def test_money_is_what_rests_on_entered_costs():
    # A waits 4 h at the assumed 1 and is 1 h late at 70. B is left out: 24 h at 2, and 2 h at the
    # assumed 70.
    jobs = unpriced("A", late_cost=70, due=at(5)), unpriced("B", waiting_cost=2)
    outcome = assess(plan(*jobs, booked={"A": 4}, settings=EUR))
    assert (outcome.money, outcome.total) == (118, 262)
    rows = {title: ours for title, ours, _ in cost_rows(outcome, rule_outcome(outcome.model))}
    assert (rows["Entered costs EUR"], rows["Deferred, assumed"]) == (118, 140)
    early = assess(plan(unpriced("C", early_cost=5, due=at(6)), booked={"C": 0}))
    assert early.money == 20
    assert summary(outcome.plan).notes[0].startswith("Entered costs come to 118 EUR")


def test_a_drag_that_makes_it_dearer_lowers_the_saving_and_is_the_reason_given():
    # By priority: A, then B after 4 h at 50 = 200. Best: B, then A after 1 h at 10 = 10.
    jobs = job("A", 4, priority=1, waiting_cost=10), job("B", 1, priority=2, waiting_cost=50)
    best = plan(*jobs, booked={"B": 0, "A": 1})
    assert "190 (95%) less" in summary(best).headline[1]

    def dragged(name, start):
        outcome = assess(best)
        move = Move(outcome, [outcome.model.task_named[name]])
        move.go_to(start)
        return summary(move.dropped())

    assert "170 (85%) less" in dragged("A", 3).headline[1]
    dearer = dragged("B", 10)
    assert "310 (155%) more" in dearer.headline[1]
    assert dearer.notes == [
        "It is dearer than by priority number because of 1 job pinned. "
        "Schedule again to improve it."
    ]
    kept_out = replace(
        best, jobs=(jobs[0].changed(keep_out=True), jobs[1]), schedule=best.schedule[:1]
    )
    assert "Costs 1,240: 1,040 (520%) more" in summary(kept_out).headline[1]


def test_a_schedule_that_is_dearer_for_doing_more_required_work_says_so():
    # The rule starts with A, and B then misses its deadline.
    jobs = job("A", 2, priority=1, deadline=9, waiting_cost=900), job("B", 2, deadline=2)
    notes = summary(plan(*jobs, booked={"B": 0, "A": 2})).notes
    assert notes == ["It is dearer than by priority number because it does 1 more required job."]


@pytest.mark.parametrize(("bound", "notes"), [(90, 1), (85, 1), (80, 0)])
def test_the_bound_shows_only_when_it_is_near(bound, notes):
    small = plan(job("A", release=-1, waiting_cost=100), booked={"A": 0})
    assert len(summary(small, bound).notes) == notes


def test_a_proof_says_when_it_rests_on_guesses():
    small = plan(job("A", 2), booked={"A": 0})
    assert summary(small, 0).headline[1].endswith("Proven best.")
    guessed = replace(small, jobs=(job("A", 2, assumed_hours=2),))
    assert summary(guessed, 0).headline[1].endswith("Proven best on what is assumed.")


def test_commands_show_an_assets_name_and_keep_its_id_as_the_key(run, tmp_path, capsys):
    from wrenchtime.cli import main

    small = plan(
        unpriced("A", asset="1005", stops_asset=True),
        assets=[Asset("1005", "", 9, description="Bag maker")],
    )
    write_plan(schedule(small, method="priority").plan, path := tmp_path / "plan.xlsx")
    result = run("costs", path, "--by", "asset")[1]
    assert (result["costs"], "a score, not money" in result["notes"][0]) == ({"1005": 18}, True)
    main(["costs", str(path), "--by", "asset"])
    assert "Bag maker (1005)" in capsys.readouterr().out


def test_losses_against_the_rule_are_told_as_well_as_gains():
    jobs = unpriced("A", priority=1, due=at(2)), unpriced("B", priority=3)
    assert summary(plan(*jobs, booked={"B": 0, "A": 2})).headline[1] == (
        "Against priority number: priority 1 done 2 h later, 1 more late."
    )


def test_a_shutdown_that_cannot_finish_or_be_worked_claims_no_gain():
    finish = {"objective": "finish"}
    short = summary(plan(job("A"), job("B", 1, "Fitter 4"), booked={"A": 0}, settings=finish))
    assert short.headline[1].startswith("It does not finish.")
    assert short.notes[0] == "B is left out: needs 4 Fitters; at most 1 is ever present."
    clash = summary(plan(job("A"), job("B"), booked={"A": 0, "B": 0}, settings=finish), 1)
    assert clash.headline[-1].startswith("It cannot be worked as it is")


def test_doing_overdue_work_is_not_told_as_more_lateness_and_a_score_has_no_bound():
    # The rule does the long job alone. Two short ones fit in its place, and all are overdue.
    long = unpriced("A", due=at(-9)).changed(duration_hours=4)
    jobs = long, unpriced("B", due=at(-8)), unpriced("C", due=at(-8))
    small = plan(*jobs, hours=4, booked={"B": 0, "C": 2})
    found = summary(small, assess(small).total * 0.99)
    assert found.headline[1] == "Against priority number: 1 more job in all."
    assert not any("No schedule" in note for note in found.notes)
