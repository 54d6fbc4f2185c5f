"""People, their leave and set-up work in the workbook, and older workbooks that look like them."""

from dataclasses import replace

import openpyxl
import pytest
from plans import at, job, person, plan, workbook

from wrenchtime.core import (
    Absence,
    Assignment,
    Need,
    Setup,
    assess,
    find_problems,
    read_plan,
    write_plan,
)
from wrenchtime.core.plan.formats import format_for

JOBS = [["Job", "Duration (h)", "Needs", "Assigned"]]
CREWS = [["Crew", "Size"], ["Fitter", 2]]


def messages(made):
    return [
        (each.sheet, each.column, each.message, each.is_warning) for each in find_problems(made)
    ]


def test_skills_and_names_are_read_however_they_are_cased_and_parted(tmp_path):
    people = [
        ["Person", "Skills"],
        ["Smith, J", "fitter, Welder"],
        ["Ann", "WELDER\nFitter"],
        ["Bob", "welder"],
    ]
    jobs = [*JOBS, ["A", 1, "welder 3", "smith, j"], ["B", 1, "Welder 2", "ann, BOB"]]
    read = read_plan(workbook(tmp_path / "p.xlsx", Jobs=jobs, Crews=CREWS, People=people))
    assert [each.skills for each in read.people] == [
        ("Fitter", "Welder"),
        ("Welder", "Fitter"),
        ("Welder",),
    ]
    assert [(each.needs, each.assigned) for each in read.jobs] == [
        ((Need("Welder", 3),), ("Smith, J",)),
        ((Need("Welder", 2),), ("Ann", "Bob")),
    ]
    assert not find_problems(read)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"jobs": (job("A", assigned=("Anne",)),)},
            (
                "Jobs",
                "Assigned",
                "names the person Anne, which is not in People; did you mean Ann?",
                False,
            ),
        ),
        (
            {
                "jobs": (job("A", 1, "Welder 1", assigned=("Ann",)),),
                "crews": plan(crews=None).crews,
                "people": (person("Ann"), person("Wyn", "Welder")),
            },
            ("Jobs", "Assigned", "names Ann, whose Skills do not include Welder", False),
        ),
        (
            {"absences": (Absence("", at(0), at(1), person="Zed"),)},
            ("Absences", "Person", "names the person Zed, who is not in People", False),
        ),
        (
            {"absences": (Absence("Fitter", at(0), at(1)),)},
            (
                "Absences",
                "Person",
                "does not say who, so the last Fitter in People is taken to be away",
                True,
            ),
        ),
        (
            {"people": (person("Ann"), person("Bob", "Fiter"))},
            ("People", "Skills", "names Fiter, which no job needs; did you mean Fitter?", True),
        ),
        (
            {"people": (person("Ann"), person("Bob").changed(skills=()))},
            ("People", "Skills", "must be filled in", False),
        ),
    ],
)
def test_a_slip_is_named_at_its_cell(changes, expected):
    made = replace(plan(job("A"), crews=(), people=[person("Ann")]), **changes)
    assert messages(made) == [expected]


def test_an_older_workbook_keeps_its_own_sheets_and_columns_of_these_names(tmp_path):
    phones = [["Name", "Phone"], ["Ann", "123"]]
    path = workbook(
        tmp_path / "old.xlsx",
        Settings=[["Setting", "Value"], ["Start", at(0)], ["End", at(24)]],
        Jobs=[[*JOBS[0][:3], "Assigned To"], ["A", 1, "Fitter 2", "Ann"]],
        Crews=CREWS,
        Absences=[["Crew", "From", "To", "Person"], ["Fitter", at(0), at(5), "Ann"]],
        Setups=[["Setup", "Needs"], ["Lid", "a permit"]],
        People=phones,
        Assignments=phones,
    )
    read = read_plan(path)
    assert (read.people, read.jobs[0].extra, read.jobs[0].assigned) == (
        (),
        {"Assigned To": "Ann"},
        (),
    )
    assert [each[::3] for each in messages(read)] == [("People", True)]
    assert assess(read).model.tasks[0].openings().starts[0] == 5
    write_plan(replace(read, people=(person("Bob"),)), path)
    assert [list(row) for row in openpyxl.load_workbook(path)["People"].values] == phones
    assert [each.name for each in read_plan(path).people] == ["Bob"]


@pytest.mark.parametrize(
    "made",
    [
        plan(people=[person("Ann")]),
        plan(settings={"setups_take_time": True}),
        plan(setups=[Setup("Lid", take_down_hours=1)]),
    ],
)
def test_what_an_older_release_would_misread_raises_the_format(made):
    assert (format_for(made), format_for(plan())) == (5, 1)


def test_someone_renamed_in_excel_is_asked_about_once():
    rows = [Assignment(name, "Dara", "Fitter", at(0), at(1)) for name in "AB"]
    made = plan(job("A"), job("B"), people=[person("Dara Kelly")], assignments=rows)
    assert [each[2:] for each in messages(made)] == [
        ("is not in People, so their jobs get new names; is that Dara Kelly?", True)
    ]
