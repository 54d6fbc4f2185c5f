from dataclasses import replace
from datetime import time
from io import BytesIO

import openpyxl
import pytest
from rosters import START, account_of, skills_in, staffed

from wrenchtime.core import Crew, Period, Plan, PlanError, Settings, read_plan, write_plan

BOTH = {"Ann Lee": "Fitter; Welder", "Bo Day": "Welder"}


def plan_with(*crews, timetables=()):
    rows = tuple(Crew(name, size=1) for name in crews)
    return Plan(Settings(start=START), crews=rows, timetables=tuple(map(Period, timetables)))


@pytest.mark.parametrize(
    "roster",
    [
        'Name,Trade\nAnn Lee,"Fitter, Welder"\nBo Day,welder\n',
        "Technician,Skills\nAnn Lee,Fitter/Welder\nBo Day,Welder\n",
        'Name,Skills\nAnn Lee,"[""Fitter"", ""Welder""]"\nBo Day,Welder\n',
        "Employee,Second trade,Craft\nAnn Lee,Welder,Fitter\nBo Day,,Welder\n",
        "Name,Trade 1,Trade 2\nAnn Lee,Fitter,Welder\nBo Day,Welder,n/a\n",
        "Name,Skills,Trade\nAnn Lee,Welder; Fitter,Fitter\nBo Day,,Welder\n",
        "Surname,First name,Job title\nLee,Ann,Fitter / Welder\nDay,Bo,Welder\n",
        "Staff list,,\nMarch,,\n\nNo.,Name,Trade\n1,Ann Lee,Fitter;Welder\n2,Bo Day,Welder\n",
        "Pers.Nr.;Name;Vorname;Gewerk;Zweitberuf\n7;Lee;Ann;Fitter;Welder\n9;Day;Bo;Welder;\n",
        "Matricule;Nom;Prénom;Métier\n7;Lee;Ann;Fitter, Welder\n9;Day;Bo;Welder\n",
        "Nombre;Apellidos;Oficio;Otras habilidades\nAnn;Lee;Fitter;Welder\nBo;Day;Welder;\n",
        "LABORCODE,DISPLAYNAME,CRAFT,SKILLLEVEL,DEFAULTCRAFT\nALEE,Ann Lee,Welder,FIRST,0\n"
        "ALEE,Ann Lee,Fitter,FIRST,1\nBDAY,Bo Day,Welder,SECOND,1\n",
        "Labor,Name,Craft,Default?\nALEE,Ann Lee,Welder,N\nBDAY,Bo Day,Welder,Y\nALEE,,Fitter,Y\n",
        "Work center,Pers.No.,Name,End date\nFitter,0071,Ann Lee,31.12.9999\n"
        "Welder,71,Ann Lee,31.12.9999\nRigger,72,Bo Day,31.01.2027\nWelder,72,Bo Day,31.12.9999\n",
        "Name,Skill,Level\nAnn Lee,Welder,2\nAnn Lee,Fitter,4\nBo Day,Fitter,0\nBo Day,Welder,3\n",
        "Name,Fitter,Welder\nAnn Lee,x,✓\nBo Day,no,yes\nTotal,1,2\n",
        "Name,Welder,Fitter,Years\nAnn Lee,2,4,3\nBo Day,3,1,2\nRequired level,3,3,\n",
        "Name,Welder,Fitter\nAnn Lee,◑,Expert\nBo Day,L3,Trainee\n",
        "Name,Welder,Fitter\nAnn Lee,50%,100%\nBo Day,75%,25%\n",
        "Skills matrix,,\n,Fitter,Welder\nAnn Lee,x,x\nBo Day,,x\n",
        "Name,Skills,\n,Fitter,Welder\nAnn Lee,x,x\nBo Day,,x\n",
        "Name,Trade,Mon,Tue,Wed\nAnn Lee,Fitter;Welder,x,x,\nBo Day,Welder,,x,x\n",
        "Name,Trade,First aider\nAnn Lee,Fitter;Welder,yes\nBo Day,Welder,no\n",
        "Name,Trade\nAnn Lee,Fitter;Welder\nTBA,Fitter\nName,Trade\n" + "Bo Day,Welder\n" * 2,
        "Name,Specialties,Group,Van\nAnn Lee,Fitter;Welder,2,yes\nBo Day,Welder,4,no\n",
    ],
)
def test_rosters_as_plants_keep_them(roster):
    assert skills_in(staffed(roster).plan) == BOTH


def test_a_row_of_telling_words_is_not_taken_for_the_header():
    made = staffed("Who,What\nTechnician,Craft shift\n", roles={"What": "skills"})
    assert skills_in(made.plan) == {"Technician": "Craft shift"}


def test_two_people_of_one_name_stay_two_and_a_number_can_be_the_name():
    made = staffed("Badge,Name,Trade\n007,Jo Fox,Fitter\n12,Jo Fox,Welder\n13,,Rigger\n")
    assert skills_in(made.plan) == {
        "Jo Fox (007)": "Fitter",
        "Jo Fox (12)": "Welder",
        "13": "Rigger",
    }
    assert made.plan.people[0].extra == {"Personnel no.": "007"}
    unnumbered = staffed("No.,Name,Trade\n1,Jo Fox,Fitter\n2,Jo Fox,Welder\n")
    assert "taken as one person each: Jo Fox" in account_of(unnumbered)


def test_how_levels_were_read_is_said_and_can_be_changed():
    matrix = "Name,Fitter,Welder\nAnn,4,1\nBo,0,2\nCy,1,?!\n"
    made = staffed(matrix)
    assert skills_in(made.plan) == {"Ann": "Fitter", "Bo": "Welder"}
    for said in ("from 0 to 4. From 2 up", "2 lower marks", 'give no skill: "?!"', "no skill: Cy"):
        assert said in account_of(made)
    made = staffed(matrix, values={"mark": {"1": "yes"}})
    assert skills_in(made.plan) == {"Ann": "Fitter; Welder", "Bo": "Welder", "Cy": "Fitter"}


def test_skills_are_matched_loosely_and_never_to_one_of_several():
    plan = plan_with("MECH01", "Electrician", "Welder", "Fitter 1", "Fitter 2", "E/I")
    roster = (
        "Name,Trade\nA1,Mechanic\nB1,Electrical\nC1,WELDERS\nD1,Fitter\nE1,e/i\nF1,Electronics\n"
    )
    made = staffed(roster + "G1,MECH02\n", plan)
    crews = ["MECH01", "Electrician", "Welder", "Fitter", "E/I", "Electronics", "MECH02"]
    assert list(skills_in(made.plan).values()) == crews
    assert 'new crews: "Fitter" (1), "Electronics" (1) and "MECH02" (1)' in account_of(made)
    assert '"Mechanic" as MECH01 (1) and "Electrical" as Electrician (1)' in account_of(made)
    told = {"skill": {"Multi": "welder; Fitter 2", "First aid": "none"}}
    made = staffed("Name,Trade\nAnn,Multi; First aid\n", plan, values=told)
    assert skills_in(made.plan) == {"Ann": "Welder; Fitter 2"}


def test_shifts_are_matched_and_an_unknown_one_is_a_doubt():
    plan = plan_with(timetables=("Days", "Rota A", "Red B", "Blue B"))
    roster = "Name,Trade,Shift\nAnn,Fitter,DAYS\nBo,Fitter,Team A\nCy,Fitter,Night\nDi,Fitter,B\n"
    made = staffed(roster, plan)
    assert [p.timetable for p in made.plan.people] == ["Days", "Rota A", "Days", "Days"]
    assert 'no timetable for these shifts: "Night" (1) and "B" (1)' in account_of(made)
    assert '"Team A" as Rota A' in account_of(made)
    assert "No known shift for 2 people" in account_of(staffed(roster, made.plan))
    told = {"timetable": {"Night": "Sun-Thu 22:00-06:00", "B": "red b"}}
    made = staffed(roster, made.plan, values=told)
    assert [p.timetable for p in made.plan.people][2:] == ["Night", "Red B"]
    assert made.plan.timetables[4:] == (
        Period("Night", frozenset((6, 0, 1, 2, 3)), time(22), time(6)),
    )
    assert "No known shift" not in account_of(made)


def test_with_no_shift_people_work_their_crews():
    plan = replace(plan_with(timetables=("Lates",)), crews=(Crew("Fitter", "Lates", 2),))
    roster = "Name,Trade\nAnn,Fitter\nBo,Welder\n"
    assert [p.timetable for p in staffed(roster, plan).plan.people] == ["Lates", "Days"]
    assert {p.timetable for p in staffed(roster, plan, shifts="Two shifts").plan.people} == {
        "Two shifts"
    }


@pytest.mark.parametrize(
    ("header", "hired", "own"),
    [
        ("Contractor", "yes", "no"),
        ("Contractor?", "x", ""),
        ("Type", "Agency", "Permanent"),
        ("Status", "Contractor", "Employee"),
        ("Vendor", "Acme", ""),
        ("Beschäftigungsart", "Fremd", "Eigen"),
    ],
)
def test_a_contractors_rate_is_their_extra_cost(header, hired, own):
    roster = f"Name;Trade;Hourly rate;{header}\nAnn;Fitter;€80,50;{hired}\nBo;Fitter;40;{own}\n"
    made = staffed(roster + f"Cy;Fitter;;{hired}\n")
    assert [(p.rate, p.extra_cost) for p in made.plan.people] == [(0, 80.5), (40, 0), (0, 0)]
    assert "as freely as staff: Cy" in account_of(made)


def test_a_day_rate_is_no_rate_for_an_hour():
    assert staffed("Name,Trade,Day rate\nAnn,Fitter,400\n").plan.people[0].rate == 0


@pytest.mark.parametrize(
    ("header", "gone", "here"),
    [
        ("Status", "Terminated", "Active"),
        ("Status", "not active", "On leave"),
        ("Active", "0", "1"),
        ("Inactive", "x", ""),
        ("Leaving date", "2027-02-28", "2027-03-01"),
        ("Austrittsdatum", "28.02.2027", ""),
        ("Fecha de baja", "2026-01-31", ""),
    ],
)
def test_those_who_have_gone_are_skipped(header, gone, here):
    made = staffed(f"Name,Trade,{header}\nAnn,Fitter,{gone}\nBo,Fitter,{here}\n")
    assert (skills_in(made.plan), made.inactive) == ({"Bo": "Fitter"}, 1)
    assert ("Leaving before the plan ends: Bo" in account_of(made)) == (here == "2027-03-01")
    assert ('taken as active: "On leave"' in account_of(made)) == (here == "On leave")


def test_bad_cells_are_named():
    made = staffed("Name,Trade,Rate\nAnn,Fitter,lots\nBo,Fitter,-3\nCy,Fitter,30\n,Welder,30\n")
    assert [(p.row, p.column, p.value) for p in made.found.warnings] == [
        (2, "Rate", "lots"),
        (3, "Rate", "-3"),
    ]
    assert "name nobody, and were skipped: 5" in account_of(made)
    with pytest.raises(PlanError, match=r"row 2, column Leaving date.*3 April or 4 March"):
        staffed("Name,Trade,Leaving date\nAnn,Fitter,3/4/2027\n")
    with pytest.raises(PlanError, match="no column in row 1 is known as a person's name"):
        staffed("Skill,Ann,Bo\nWelding,x,x\n")
    with pytest.raises(PlanError, match="no people"):
        staffed("Name,Trade\n")


def test_text_stays_text_through_saving(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Employee no", "Name", "Pumps, valves", "Rigging", "Phone", "Note"])
    book.active.append(["0042", "Lee, Ann", "x", "x", "0123", "=1+1"])
    book.active["F2"].data_type = "s"
    book.save(content := BytesIO())
    write_plan(staffed(content.getvalue()).plan, tmp_path / "plan.xlsx")
    [ann] = read_plan(tmp_path / "plan.xlsx").people
    assert (ann.name, ann.skills) == ("Lee, Ann", ("Pumps / valves", "Rigging"))
    assert [ann.extra[h] for h in ("Personnel no.", "Phone", "Note")] == ["0042", "0123", "=1+1"]


def test_the_rate_is_that_of_the_default_craft():
    made = staffed("Badge,Name,Craft,Rate,Default\n7.0,Ann,Welder,50,N\n7.0,Ann,Fitter,40,Y\n")
    assert [(p.rate, p.extra) for p in made.plan.people] == [(40, {"Personnel no.": "7"})]
