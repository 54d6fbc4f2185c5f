from dataclasses import replace
from random import Random

import pytest
from lists import plan_of
from rosters import account_of, assigned_in, edited, errors_in, staffed, with_backlog

from wrenchtime.core import Need, Status, find_problems, read_plan, write_plan

ROSTER = (
    "Badge,Name,Trade\n0101,John Smith,Fitter\n102,Ann Lee,Welder;Fitter\n103,Jo Fox,Fitter\n"
    "104,Jo Fox,Fitter\n2,Cy,Fitter\n"
)


@pytest.fixture
def plan():
    return staffed(ROSTER).plan


def backlog(*names, header="Assigned to", trade="Fitter"):
    rows = (f'W{n},Oil it,2,{trade},2,"{name}"\n' for n, name in enumerate(names, 1))
    return f"Order,Text,Hours,Trade,People,{header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        ("  JOHN   smith", "John Smith"),
        ("Smith, John", "John Smith"),
        ("Smith John", "John Smith"),
        ("101", "John Smith"),
        ("104 Jo Fox", "Jo Fox (104)"),
        ("Smith, John; Lee, Ann", "John Smith; Ann Lee"),
        ("Cy, Ann Lee", "Cy; Ann Lee"),
        ("Cy / Ann Lee / John Smith", "Cy; Ann Lee"),
        ("Jo Fox", None),
        ("Smith", None),
        ("Orr, Cy", None),
        ("2", None),
    ],
)
def test_a_cell_names_people_loosely_but_never_by_a_guess(plan, cell, meant):
    merged = with_backlog(plan, backlog(cell))[0].plan
    assert assigned_in(merged).get("W1") == meant
    assert merged.jobs[0].extra["Assigned to"] == cell.strip()


@pytest.mark.parametrize(
    "header",
    [
        "Assigned",
        "AssignedTo",
        "Lead",
        "Technician 2",
        "Responsible person",
        "Personnel no.",
        "Labor",
        "Bearbeiter",
    ],
)
def test_headers_that_say_who_does_the_work(plan, header):
    assert assigned_in(with_backlog(plan, backlog("Ann Lee", header=header))[0].plan) == {
        "W1": "Ann Lee"
    }


@pytest.mark.parametrize(
    "header",
    ["Supervisor", "Responsible planner", "Requester", "Reported by", "Assigned by", "Name"],
)
def test_headers_that_do_not_unless_the_planner_says(plan, header):
    listed = backlog("Ann Lee", header=header)
    assert assigned_in(with_backlog(plan, listed)[0].plan) == {}
    told = with_backlog(plan, listed, roles={header: "assigned"})[0].plan
    assert assigned_in(told) == {"W1": "Ann Lee"}
    second = staffed(ROSTER, plan_of(listed, roles={header: "assigned"})).plan
    assert assigned_in(second) == {"W1": "Ann Lee"}


def test_a_column_that_the_planner_keeps_is_not_read(plan):
    assert assigned_in(with_backlog(plan, backlog("Cy"), roles={"Assigned to": ""})[0].plan) == {}


def test_the_account_says_what_became_of_the_names(plan):
    _, said = with_backlog(plan, backlog("Ann Lee", "John Smith", "Zed", "Jo Fox", trade="Welder"))
    assert 'filled from "Assigned to": 1 job.' in said
    assert 'not in People: "Zed" (1)' in said
    assert 'more than one of the People: "Jo Fox" (1)' in said
    assert "no place for them: John Smith on W2" in said
    assert "Columns not read" not in said


def test_next_weeks_list_moves_people_but_not_the_planners(plan):
    plan = with_backlog(plan, backlog("Cy", "Cy", "Cy", "Cy"))[0].plan
    plan = edited(edited(plan, "jobs", "W3", assigned=("John Smith",)), "jobs", "W4", assigned=())
    merge, _ = with_backlog(plan, backlog("Ann Lee", "", "Ann Lee", "Cy"))
    assert assigned_in(merge.plan) == {"W1": "Ann Lee", "W3": "John Smith"}
    assert merge.kept == {"W3": ["Assigned: John Smith (the list says Ann Lee)"]}


def test_an_edit_to_needs_or_to_assigned_never_clashes_with_the_list(plan):
    plan = with_backlog(plan, backlog("", ""))[0].plan
    welding = edited(plan, "jobs", "W1", needs=(Need("Welder"),))
    assert assigned_in(with_backlog(welding, backlog("Cy", "Cy"))[0].plan) == {"W2": "Cy"}
    later = backlog("", "", trade="Welder")
    merge, _ = with_backlog(edited(plan, "jobs", "W1", assigned=("Cy",)), later)
    assert [job.needs[0].crew for job in merge.plan.jobs] == ["Fitter", "Welder"]
    assert "no place for Cy" in merge.kept["W1"][0]
    freed = edited(merge.plan, "jobs", "W1", assigned=())
    assert with_backlog(freed, later)[0].plan.jobs[0].needs == (Need("Welder", 2),)


def test_a_roster_that_comes_second_fills_assigned_as_the_lists(tmp_path):
    write_plan(plan_of(backlog("Cy", "Cy", "Zed")), tmp_path / "plan.xlsx")
    made = staffed(ROSTER, read_plan(tmp_path / "plan.xlsx"))
    assert assigned_in(made.plan) == {"W1": "Cy", "W2": "Cy"}
    assert 'filled from "Assigned to": 2 jobs.' in account_of(made)
    plan = staffed(ROSTER, edited(made.plan, "jobs", "W2", assigned=())).plan
    merge, _ = with_backlog(plan, backlog("Ann Lee", "Cy", "Zed"))
    assert (assigned_in(merge.plan), merge.kept) == ({"W1": "Ann Lee"}, {})


@pytest.mark.parametrize("header", ["Assigned to", "Assigned", "Resource Names"])
@pytest.mark.parametrize("is_roster_first", [True, False])
def test_names_that_stood_for_crews_become_their_trades(plan, header, is_roster_first):
    listed = f'Order,Text,Hours,{header}\nW1,Oil,2,Ann Lee\nW2,Oil,2,"Smith, John"\nW3,Oil,2,Acme\n'
    if is_roster_first:
        plan = with_backlog(plan, listed)[0].plan
    else:
        plan = staffed(ROSTER, plan_of(listed)).plan
    assert [str(need) for job in plan.jobs for need in job.needs] == [
        "Welder 1",
        "Fitter 1",
        "Acme 1",
    ]
    assert assigned_in(plan) == {"W1": "Ann Lee", "W2": "John Smith"}
    assert [row.name for row in plan.crews] == ["Acme"]
    assert "Ann Lee" in plan.jobs[0].extra.values()
    again = with_backlog(plan, listed)[0]
    assert (again.plan.jobs, again.changed, again.kept) == (plan.jobs, {}, {})


def test_a_work_centre_is_not_whoever_has_its_number(plan):
    merged = with_backlog(plan, "Order,Text,Hours,Work center\nW1,Oil,2,102\n")[0].plan
    assert (merged.jobs[0].needs, merged.jobs[0].assigned) == ((Need("102"),), ())


def test_with_no_people_a_column_headed_assigned_is_only_kept(tmp_path):
    write_plan(plan_of(backlog("Zed", header="Assigned")), tmp_path / "plan.xlsx")
    saved = read_plan(tmp_path / "plan.xlsx")
    assert (saved.jobs[0].assigned, saved.jobs[0].extra) == ((), {"Assigned in list": "Zed"})
    assert find_problems(saved) == []


def test_names_typed_before_there_were_people_are_put_right():
    plan = plan_of(backlog(""))
    plan = replace(plan, jobs=(plan.jobs[0].changed(assigned=("Smith, John", "Zed")),))
    made = staffed(ROSTER, plan)
    assert assigned_in(made.plan) == {"W1": "John Smith"}
    assert made.plan.jobs[0].extra == {"Assigned in list": "Smith, John; Zed"}
    assert "Zed on W1" in account_of(made)


def test_one_who_loses_a_skill_is_taken_off_the_jobs_that_need_it(plan):
    plan = with_backlog(plan, backlog("Ann Lee"))[0].plan
    made = staffed(ROSTER.replace("Welder;Fitter", "Welder"), plan)
    assert assigned_in(made.plan) == {}
    assert "Ann Lee on W1" in account_of(made)
    assert assigned_in(staffed(ROSTER, made.plan).plan) == {"W1": "Ann Lee"}


@pytest.mark.parametrize("seed", range(6))
def test_no_run_of_imports_and_edits_makes_an_invalid_plan(seed):
    """`staffed` and `with_backlog` check each plan."""
    rng, names, trades = (
        Random(seed),
        ("Ann Lee", "Bo Day", "Cy Orr"),
        ("Fitter", "Welder", "Rigger"),
    )

    def listed():
        rows = (f"W{n},Oil,2,{rng.choice(trades)},{rng.choice(names)}\n" for n in range(4))
        return f"Order,Text,Hours,{'Trade' if seed % 3 else 'Zork'},Lead\n" + "".join(rows)

    plan = plan_of(listed())
    for _ in range(8):
        rows = (f"{name},{'/'.join(rng.sample(trades, rng.randint(1, 2)))}\n" for name in names)
        plan = staffed("Name,Trade\n" + "".join(rows), plan, replaces_crews=seed % 2 == 0).plan
        edit = rng.choice(
            [{"assigned": (rng.choice(names),)}, {"needs": (Need(rng.choice(trades)),)}]
        )
        typed = edited(plan, "jobs", f"W{rng.randrange(4)}", **edit)
        plan = with_backlog(plan if errors_in(typed) else typed, listed())[0].plan


def test_names_with_the_same_words_are_told_apart_by_their_order():
    plan = staffed("Name,Trade\nThomas Martin,Fitter\nMartin Thomas,Fitter\n").plan
    merged = with_backlog(plan, backlog("Thomas Martin", "Thomas, Martin"))[0].plan
    assert assigned_in(merged) == {"W1": "Thomas Martin", "W2": "Martin Thomas"}


def test_a_trade_among_the_resources_is_no_stranger(plan):
    listed = 'Id,Task Name,Duration,Resource Names\n1,Oil,2h,"Cy,Welder[200%]"\n'
    merge, said = with_backlog(plan, listed)
    assert merge.plan.jobs[0].needs == (Need("Fitter"), Need("Welder", 2))
    assert (assigned_in(merge.plan), "not in People" in said) == ({"1": "Cy"}, False)


def test_a_roster_leaves_alone_closed_jobs_and_what_the_planner_typed():
    plan = plan_of(
        'Order,Text,Hours,Resource Names\nW1,Oil,2,Cy\nW2,Oil,2,Cy\nW3,Oil,2,"Lee, Ann"\n'
    )
    plan = edited(edited(plan, "jobs", "W1", status=Status.DONE), "crews", "Lee", size=4)
    made = staffed(ROSTER, edited(plan, "jobs", "W2", needs=(Need("Cy", 2),)))
    assert [job.needs for job in made.plan.jobs[:2]] == [(Need("Cy"),), (Need("Cy", 2),)]
    assert [row.name for row in made.plan.crews] == ["Cy", "Lee"]
