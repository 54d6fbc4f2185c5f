import pytest
from rosters import skills_in

from wrenchtime.core import Choices, import_list, read_plan

ROSTER = "Name,Zork,Shift\nAnn Lee,Millwright,Night\nBo Day,Welder,Days\n"
BACKLOG = "Order,Text,Hours,Trade,Lead\n1,Oil,2,MECH,Ann Lee\n2,Weld,2,Welder,\n"


@pytest.fixture
def roster(tmp_path):
    (path := tmp_path / "roster.csv").write_text(ROSTER)
    return path


def test_a_roster_staffs_a_backlog_and_its_answers_are_kept(run, roster, tmp_path):
    (backlog := tmp_path / "backlog.csv").write_text(BACKLOG)
    run("import", backlog, "--crew", "Welder=3", "-o", plan := tmp_path / "plan.xlsx")
    common = ("import", roster, "--people", "--into", plan, "-o", plan)
    answers = ("--map", "Zork=Skills", "--skill", "Millwright=MECH")
    code, printed, _ = run(*common, *answers, "--timetable", "Night=Mon-Fri 22:00-06:00")
    assert (code, printed["people"], printed["assigned"]) == (0, 2, 1)
    assert (printed["replaced"], printed["added_to"]) == ({"MECH": 1}, {"Welder": 3})
    assert printed["doubts"][0]["settle_with"] == "--replace-crews"
    run("import", backlog, "--into", plan, "--priority", "Rush=1", "-o", plan)
    _, printed, _ = run(*common, "--replace-crews")
    assert (printed["replaced"], printed["changed"], printed["doubts"]) == ({"Welder": 3}, {}, [])
    saved = read_plan(plan)
    assert (saved.crews, [person.timetable for person in saved.people]) == ((), ["Night", "Days"])


def test_python_imports_a_roster(roster):
    found = import_list(roster, Choices(people=True, roles={"Zork": "skills"}))
    assert skills_in(found.plan) == {"Ann Lee": "Millwright", "Bo Day": "Welder"}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--people --history", "--history cannot be used with --people"),
        ("--people --crew A=1", "--crew cannot be used with --people"),
        ("--people --map Zork=Priority", "Priority is not a column that people have"),
        ("--people --gone cancel", "are kept"),
        ("--people --status Away=Waiting", "Active or Inactive"),
        ("--people --timetable Night=Owls", 'no timetable called "Owls"'),
        ("--replace-crews", "--replace-crews can only be used with --people"),
    ],
)
def test_what_is_out_of_place_is_named(run, roster, flags, said):
    code, printed, errors = run("import", roster, *flags.split())
    assert code != 0
    assert said in f"{printed}{errors}"
