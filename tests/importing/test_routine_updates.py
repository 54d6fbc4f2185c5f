from dataclasses import replace
from datetime import datetime

from routine_lists import doubts_of, how_often, imported, named

from wrenchtime.core import (
    Asset,
    Choices,
    Crew,
    Need,
    Plan,
    Policy,
    Routine,
    Status,
    import_list,
    read_plan,
    write_plan,
)

HEADER = "PM No,Asset,Task,Frequency,Hours,Last done,Status,Note\n"
FIRST = HEADER + "P1,Fan,Oil it,1M,2,2027-02-01,Active,a\nP2,Fan,Wash it,3M,,2027-01-05,Active,b\n"


def edited(plan, which, **values):
    routines = (r.changed(**values) if r.name == which else r for r in plan.routines)
    return replace(plan, routines=tuple(routines))


def test_the_same_list_again_changes_nothing_even_after_saving(tmp_path):
    write_plan(imported(FIRST).plan, tmp_path / "plan.xlsx")
    plan = read_plan(tmp_path / "plan.xlsx")
    again = imported(FIRST, into=plan)
    assert again.plan == plan
    assert (again.merge.new, again.merge.changed, again.merge.kept) == ([], {}, {})
    assert [r.name for r in again.merge.assumed] == ["P2"]


def test_cells_follow_the_list_but_last_done_never_goes_back():
    later = HEADER + "P1,Fan,Oil it,500 h,3,2027-01-01,Active,c\nP2,Fan,Wash it,??,4,2027-02-20,,\n"
    made = imported(later, into=imported(FIRST).plan)
    oil, wash = made.plan.routines
    assert how_often(made.plan) == {"P1": 500, "P2": "3 months"}
    assert (oil.last_done, wash.last_done) == (datetime(2027, 2, 1), datetime(2027, 2, 20))
    assert (oil.extra["Note"], wash.duration_hours, made.merge.assumed) == ("c", 4, [])
    assert made.merge.changed["P1"] == ["Duration (h): 2 → 3", "Frequency: 1 month → 500"]


def test_what_a_study_or_the_planner_set_stays_and_is_named():
    plan = edited(imported(FIRST).plan, "P1", repeat=None, every_hours=900, policy=Policy.AGE)
    plan = edited(plan, "P2", duration_hours=5, needs=(Need("Maintenance", 2),))
    plan = edited(plan, "P2", extra={**plan.routines[1].extra, "Note": "mine"})
    made = imported(FIRST.replace("1M", "2M").replace(",b", ",d"), into=plan)
    assert made.plan.routines == plan.routines
    assert made.merge.kept == {"P1": ["Frequency: 900 (the list says 2 months)"]}
    emptied = edited(made.plan, "P1", every_hours=None)
    assert how_often(imported(FIRST, into=emptied).plan)["P1"] == "1 month"


def test_a_routine_that_was_typed_in_or_renamed_is_not_doubled():
    plan = edited(imported(FIRST).plan, "P2", name="Washing")
    plan = replace(plan, routines=(*plan.routines, Routine("Mine", "dry it", "Fan", every_hours=9)))
    made = imported(FIRST + "P3,Fan,Dry it,1W,1,,,\n", into=plan)
    assert how_often(made.plan) == {"P1": "1 month", "Washing": "3 months", "Mine": 9}
    assert named(made.plan)["Mine"].duration_hours == 1


def test_leading_zeros_that_excel_dropped_make_no_new_routine():
    plan = imported(FIRST.replace("P1", "007").replace("P2", "009")).plan
    made = imported(FIRST.replace("P1", "7").replace("P2", "9"), into=plan)
    assert list(named(made.plan)) == ["007", "009"]


def test_a_row_that_gains_a_tick_keeps_its_routine():
    ticks = "Asset,Task,Weekly,Monthly\nSaw,Clean,{},x\n"
    plan = imported(ticks.format("x"), into=imported(ticks.format("")).plan).plan
    assert how_often(plan) == {"Saw: Clean": "1 month", "Saw: Clean (1 week)": "1 week"}
    assert named(plan)["Saw: Clean"].replaces == ("Saw: Clean (1 week)",)
    (left,) = imported(ticks.format(""), into=plan, gone=Status.CANCELLED).plan.routines
    assert (left.name, str(left.repeat), left.replaces) == ("Saw: Clean", "1 month", ())


def test_inactive_and_missing_routines_are_kept_unless_the_planner_says():
    plan = imported(FIRST).plan
    plan = replace(plan, routines=(*plan.routines, Routine("Mine", every_hours=9)))
    later = HEADER + "P1,Fan,Oil it,1M,2,,Inactive,\n"
    kept = imported(later, into=plan)
    assert list(named(kept.plan)) == ["P1", "P2", "Mine"]
    assert "still in the plan: P1 and P2." in doubts_of(kept)
    assert list(named(imported(later, into=plan, gone=Status.CANCELLED).plan)) == ["Mine"]


def test_answers_on_jobs_and_on_routines_stand_side_by_side(tmp_path):
    (pms := tmp_path / "pms.csv").write_text("Id,Task,Zork,Hours\nP1,Oil it,30,1\n")
    (jobs := tmp_path / "jobs.csv").write_text("Order,Text,Zork\n77,Weld it,3\n")
    plan = import_list(jobs, Choices(roles={"Zork": "duration_hours"})).plan
    choices = Choices(routines=True, roles={"Zork": "frequency"}, frequency_unit="days")
    plan = import_list(pms, choices, into=plan).plan
    jobs.write_text("Order,Text,Zork\n77,Weld it,4\n")
    pms.write_text("Id,Task,Zork,Hours\nP1,Oil it,45,1\n")
    plan = import_list(jobs, into=plan).plan
    plan = import_list(pms, Choices(routines=True), into=plan).plan
    assert (plan.jobs[0].duration_hours, how_often(plan)) == (4, {"P1": "45 days"})


def test_an_assumed_duration_changes_only_when_the_planner_gives_another():
    plan = imported(FIRST, default_hours=7).plan
    assert imported(FIRST, into=plan, default_hours=None).plan.routines[1].duration_hours == 7
    assert imported(FIRST, into=plan, default_hours=3).plan.routines[1].duration_hours == 3


def test_the_plans_own_crews_and_meters_are_used():
    plan = Plan(crews=(Crew("Fitter", size=2),), assets=(Asset("Fan", running_hours=80),))
    made = imported("Asset,Task,Interval,Crew\nFAN,Oil it,500 h,FITTER\n", into=plan)
    assert (made.plan.routines[0].asset, made.plan.routines[0].needs) == (
        "Fan",
        (Need("Fitter", 1),),
    )
    assert made.plan.crews == plan.crews
    assert "meter" not in doubts_of(made)
