import pytest
from plans import at, job, person, plan

from wrenchtime.core import Absence, Crew, Need, Person, Setup
from wrenchtime.core.plan import crew_naming, skills
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.edits import Entry, referrers, renamed, typed_in, without_rows
from wrenchtime.core.plan.leavers import what_goes_with
from wrenchtime.core.plan.people_records import Assignment
from wrenchtime.core.plan.plan import ABSENCES, CREWS, PEOPLE, SETUPS, TIMETABLES


def staffed():
    return plan(
        job("A", needs="Welder 1", assigned=("Ann",)),
        job("B", needs="Fitter 1; Crane 1"),
        job("C", needs="Rigger 1"),
        job("D", needs="Painter 1", status="Done"),
        crews=[Crew("Fitter", "Days", 4), Crew("Crane", size=1, kind="Equipment")],
        people=[person("Ann", "Fitter; Welder"), person("Bo")],
        absences=[Absence("", at(0), at(5), timetable="Lates", person="Ann")],
        assignments=[Assignment("A", "Ann", "Welder", at(8), at(9))],
    )


def test_skills_are_given_taken_and_made_the_own_trade():
    def after(edit, skill):
        made = edit(staffed(), "Ann", skill)
        assert made.people[1] == person("Bo")
        return made.people[0].skills

    assert after(skills.with_skill, "Rigger") == ("Fitter", "Welder", "Rigger")
    assert after(skills.with_own_trade, "Welder") == ("Welder", "Fitter")
    assert after(skills.without_skill, "Fitter") == ("Welder",)


def test_cover_is_thin_where_open_jobs_have_one_person_or_none():
    cover = skills.cover_by_skill(staffed())
    assert cover == {"Fitter": (2, 4, 1), "Rigger": (0, 0, 1), "Welder": (1, 0, 1)}
    assert [skill for skill in cover if cover[skill].is_thin] == ["Rigger", "Welder"]


def test_naming_a_crew_lowers_its_size():
    rows = Crew("Fitter", "Days", 1), Crew("Fitter", "Lates", 3, 50, 7, assumed_size=3)
    names = crew_naming.names_in(" Ann\tLee \r\n\nSmith, J\n")
    made = crew_naming.with_crew_named(plan(crews=rows), 1, names)
    assert made.people == tuple(
        Person(n, ("Fitter",), "Lates", 50, 7) for n in ("Ann Lee", "Smith, J")
    )
    assert made.crews == (rows[0], Crew("Fitter", "Lates", 1, 50, 7, assumed_size=1))
    assert crew_naming.partly_named(made) == ["Fitter: 2 named, and 2 more in Crews"]
    made = crew_naming.with_crew_named(made, 1, ["Cy", "Di"])
    assert (made.crews[1], crew_naming.rows_to_name(made)) == (
        Crew("Fitter", "Lates", 0, 50, 7),
        [0],
    )


@pytest.mark.parametrize(
    ("names", "why"),
    [
        (["Cy", "ANN"], "ANN is already"),
        (["Cy", "cy"], "cy is here twice"),
        (["a;b"], "a;b must not"),
    ],
)
def test_names_that_would_clash_are_refused(names, why):
    assert crew_naming.why_not_named(staffed(), names).startswith(why)


def test_a_crew_with_no_row_is_renamed_and_two_crews_merge():
    made = renamed(staffed(), CREWS, "Welder", "Coded")
    assert (made.people[0].skills, made.jobs[0].needs) == (("Fitter", "Coded"), (Need("Coded"),))
    assert made.assignments[0].crew == "Coded"
    merged = typed_in(staffed(), CREWS, [Entry(0, CREWS.columns[0], "Welder")], Reading())
    assert [each.skills for each in merged.people] == [("Welder",), ("Welder",)]


def test_a_persons_new_name_follows():
    made = typed_in(staffed(), PEOPLE, [Entry(0, PEOPLE.columns[0], "Anna")], Reading())
    assert {*made.jobs[0].assigned, made.absences[0].person, made.assignments[0].person} == {"Anna"}


def test_deleting_a_person_says_all_that_it_does():
    assert list(what_goes_with(staffed(), {0})) == [
        "Their leave is deleted too: 1 row of Absences.",
        "They are taken out of Assigned on A.",
        "They come off A in the schedule.",
        "Nobody will be left for the work that needs Welder.",
    ]
    assert list(what_goes_with(staffed(), {1})) == []


def test_a_persons_absence_is_known_by_their_name():
    assert referrers(staffed(), TIMETABLES, {1}) == {ABSENCES: ["Ann"]}


def test_who_works_on_a_set_up_follows_its_name_and_goes_with_it():
    rows = [Assignment(work, "Ann") for work in ("Put up: Lid", "Take down: Lid", "Put up: Area")]
    made = plan(setups=[Setup("Area"), Setup("Lid", "Area")], assignments=rows)
    jobs = [row.job for row in renamed(made, SETUPS, "Lid", "Cap").assignments]
    assert jobs == ["Put up: Cap", "Take down: Cap", "Put up: Area"]
    assert without_rows(made, SETUPS, {1}).assignments == (rows[2],)


def test_equipment_is_not_offered_for_naming():
    assert crew_naming.rows_to_name(staffed()) == [0]
