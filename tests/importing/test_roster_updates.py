from dataclasses import replace
from io import BytesIO

import openpyxl
from lists import plan_of
from rosters import account_of, edited, errors_in, skills_in, staffed, with_backlog

from wrenchtime.core import Crew, CrewKind, Person, read_plan, write_plan

HEADER = "Badge,Name,Trade,Rate,Status,Phone\n"
FIRST = HEADER + "11,Ann Lee,Fitter;Welder,30,Active,1\n12,Bo Day,Fitter,31,Active,2\n"
BACKLOG = "Order,Text,Hours,Trade,People\n1,Oil,2,Fitter,2\n2,Weld,2,Welder,1\n3,Lift,2,Rigger,3\n"


def sizes(plan):
    return [(row.name, row.size) for row in plan.crews]


def test_the_same_roster_again_changes_nothing_even_after_saving(tmp_path):
    write_plan(staffed(FIRST, plan_of(BACKLOG)).plan, tmp_path / "plan.xlsx")
    again = staffed(FIRST, plan := read_plan(tmp_path / "plan.xlsx"))
    assert again.plan == plan
    assert (again.merge.new, again.merge.changed, again.merge.kept) == ([], {}, {})


def test_cells_follow_the_roster_unless_edited_and_nobody_is_deleted():
    plan = edited(
        staffed(FIRST + "13,Cy Orr,Fitter,9,Active,3\n").plan, "people", "Ann Lee", rate=50
    )
    plan = replace(plan, people=(*plan.people, Person("Typed In", ("Fitter",))))
    made = staffed(HEADER + '11,"LEE, Ann",Welder,35,Active,7\n12,Bo Day,Fitter,31,Left,2\n', plan)
    ann = made.plan.people[0]
    assert (ann.name, ann.skills, ann.rate, ann.extra["Phone"]) == ("Ann Lee", ("Welder",), 50, "7")
    assert made.merge.kept == {"Ann Lee": ["Rate/h: 50 (the roster says 35)"]}
    assert (made.merge.gone, len(made.plan.people)) == (["Bo Day", "Cy Orr"], 4)


def test_a_roster_with_no_trades_or_blank_cells_changes_only_what_it_says():
    made = staffed("Name,Rate\nAnn Lee,\nBo Day,45\nCy Orr,20\n", staffed(FIRST).plan)
    assert [(p.trade, p.rate) for p in made.plan.people] == [
        ("Fitter", 30),
        ("Fitter", 45),
        ("Maintenance", 20),
    ]


def test_a_number_follows_a_renamed_person_but_not_to_a_stranger():
    plan = edited(staffed(FIRST).plan, "people", "Ann Lee", name="Annie")
    made = staffed(HEADER + "011,Ann Lee,Rigger,30,,\n12,Cy Orr,Welder,31,,\n", plan)
    assert skills_in(made.plan) == {"Annie": "Rigger", "Bo Day": "Fitter", "Cy Orr": "Welder"}


def test_a_namesake_who_joins_is_another_person():
    roster = HEADER + "40,Bo Day,Rigger,,,\n12,Bo Day,Fitter,31,,\n"
    plan = staffed(roster, staffed(FIRST).plan).plan
    assert list(skills_in(plan).items())[1:] == [("Bo Day", "Fitter"), ("Bo Day (40)", "Rigger")]
    assert staffed(roster, plan).plan == plan
    typed = replace(plan, people=(Person("Bo Day", ("Welder",)),), list_answers=())
    made = staffed(roster, typed)
    assert (made.merge.new, made.merge.gone) == (["Bo Day (40)", "Bo Day (12)"], ["Bo Day"])


def test_people_replace_guessed_crews_even_by_a_second_skill():
    made = staffed(FIRST, plan_of(BACKLOG))
    assert sizes(made.plan) == [("Rigger", 3)]
    assert "replace these guessed crew sizes: Fitter 2 and Welder 1" in account_of(made)
    assert "still guesses: Rigger 3" in account_of(made)
    assert "never done" not in account_of(made)


def test_people_add_to_typed_crews_unless_told_to_replace_them():
    plan = edited(plan_of(BACKLOG), "crews", "Fitter", size=5)
    plan = edited(plan, "crews", "Welder", size=4, loading_percent=80)
    others = Crew("Fitter", size=6, extra_cost=70), Crew("Welder", size=7, kind=CrewKind.EQUIPMENT)
    plan = replace(plan, crews=(*plan.crews, *others))
    made = staffed(FIRST, plan)
    assert made.plan.crews == plan.crews
    assert "add to your Crews rows: Fitter 5 + 2 named = 7" in account_of(made)
    made = staffed(FIRST, plan, replaces_crews=True)
    assert sizes(made.plan) == [("Welder", 0), ("Rigger", 3), ("Fitter", 6), ("Welder", 7)]


def test_a_crew_whose_last_person_loses_the_skill_stays_known():
    made = staffed(FIRST.replace(";Welder", ""), staffed(FIRST, plan_of(BACKLOG)).plan)
    assert sizes(made.plan) == [("Rigger", 3), ("Welder", 0)]
    assert "though they are needed: Welder" in account_of(made)


def test_a_crew_with_a_comma_in_its_name_survives_saving(tmp_path):
    plan = plan_of('Order,Text,Hours,Trade\n1,Oil,2,"Fitter, heavy"\n')
    write_plan(staffed('Name,Trade\nAnn,"Fitter, heavy"\n', plan).plan, tmp_path / "plan.xlsx")
    saved = read_plan(tmp_path / "plan.xlsx")
    assert (saved.people[0].skills, errors_in(saved)) == (("Fitter, heavy",), [])


def test_a_backlog_guesses_no_crew_that_people_staff():
    merge, said = with_backlog(staffed(FIRST).plan, BACKLOG.replace("Fitter", "FITTER"))
    assert sizes(merge.plan) == [("Rigger", 3)]
    assert "never done" not in said
    assert "1 (3 of Fitter)" in with_backlog(merge.plan, BACKLOG.replace("Fitter,2", "Fitter,3"))[1]


def test_a_roster_that_came_first_is_matched_to_the_backlog_by_importing_it_again():
    merge, said = with_backlog(staffed(FIRST).plan, BACKLOG.replace("Welder", "WELD"))
    assert "Nobody in People has these as a skill: WELD and Rigger" in said
    plan = staffed(FIRST, merge.plan).plan
    assert (plan.people[0].skills, sizes(plan)) == (("Fitter", "WELD"), [("Rigger", 3)])


def test_a_contractor_who_is_taken_on_costs_nothing_extra():
    roster = "Name,Trade,Rate,Contractor\nAnn,Fitter,80,yes\n"
    [ann] = staffed(roster.replace("80,yes", "40,no"), staffed(roster).plan).plan.people
    assert (ann.rate, ann.extra_cost) == (40, 0)


def test_an_edit_in_a_column_of_the_planners_own_stays():
    plan = edited(staffed(FIRST).plan, "people", "Bo Day", extra={"Phone": "radio"})
    assert staffed(FIRST, plan).plan.person_named["Bo Day"].extra["Phone"] == "radio"


def test_people_on_another_sheet_are_not_gone():
    book = openpyxl.Workbook()
    for title, name in (("North", "Ann"), ("South", "Bo")):
        sheet = book.create_sheet(title)
        sheet.append(["Name", "Trade"])
        sheet.append([name, "Fitter"])
    book.save(content := BytesIO())
    north = staffed(content.getvalue(), sheet="North").plan
    made = staffed(content.getvalue(), north, sheet="South")
    assert (made.merge.new, made.merge.gone) == (["Bo"], [])
