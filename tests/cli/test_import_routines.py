from datetime import date, datetime

import pytest
from routine_lists import how_often

from wrenchtime.core import read_plan

LIST = (
    "PM No,Task,Zork,Next due,Status\nP1,Oil it,3M,2027-03-10,Live\n"
    "P2,Wash it,biweekly,,Live\nP3,Dry it,1Y,,Parked\n"
)


@pytest.fixture
def listed(tmp_path):
    (path := tmp_path / "pm.csv").write_text(LIST)
    return path


def test_a_list_is_imported_and_then_settled(run, listed, tmp_path):
    plan, common = tmp_path / "plan.xlsx", ("import", listed, "--routines")
    answers = ("--map", "Zork=Frequency", "--status", "Parked=inactive", "--default-duration", 1)
    code, printed, _ = run(*common, *answers, "--start", "2027-03-01", "-o", plan)
    assert (code, printed["routines"], printed["inactive"]) == (0, 2, 1)
    assert printed["row_of"] == {"P1": 2, "P2": 3}
    assert printed["doubts"][0]["settle_with"] == "--frequency VALUE=MEANING"
    saved = read_plan(plan)
    assert saved.settings.start == datetime(2027, 3, 1)
    assert saved.routines[0].first_due == date(2027, 3, 10)
    _, printed, _ = run(*common, "--into", plan, "--frequency", "biweekly=2W", "-o", plan)
    assert printed["changed"] == {"P2": ["Frequency: blank → 2 weeks"]}
    assert how_often(read_plan(plan)) == {"P1": "3 months", "P2": "2 weeks"}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--routines", "--default-duration"),
        ("--routines --history", "--history cannot be used with --routines"),
        ("--routines --map Zork=Priority", "Priority is not a column that routines have"),
        ("--routines --gone done", "never done"),
        ("--frequency-unit days", "--frequency-unit can only be used with --routines"),
        ("--map Zork=Frequency", "Frequency is not a column that jobs have"),
    ],
)
def test_what_is_lacking_or_out_of_place_is_named(run, listed, flags, said):
    code, printed, errors = run("import", listed, *flags.split())
    assert code != 0
    assert said in f"{printed}{errors}"
