import re
from pathlib import Path

import pytest
from plans import job, plan

import wrenchtime.core
from wrenchtime.core import (
    CancelledError,
    Choices,
    Need,
    PlanError,
    Progress,
    Status,
    assess,
    import_list,
    read_plan,
    run_study,
    study_names,
    study_options,
)
from wrenchtime.core.plan.plan import HIDDEN_SHEETS, SHEETS
from wrenchtime.samples import sample_path

LIST = "Order;Description;Hours;Due\n1;Grease;2;3/4/2027\n2;Align;3;5/4/2027\n"


def test_the_example_of_importing_and_a_study_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("backlog.csv").write_text(LIST)
    page = (Path(__file__).parent.parent / "docs/architecture.md").read_text(encoding="utf-8")
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    jobs = read_plan("released.xlsx").jobs
    assert (jobs[0].due.month, {each.routine for each in jobs}) == (4, {"", "PM-1"})


def test_a_list_updates_a_plan(tmp_path):
    (path := tmp_path / "list.csv").write_text(LIST)
    with pytest.raises(PlanError, match="3/4/2027"):
        import_list(path)
    first = import_list(str(path), Choices(day_first=True)).plan
    path.write_text(LIST.replace("2;Align;3", "3;Weld;"))
    found = import_list(path, into=first, gone=Status.DONE)
    statuses = {each.name: each.status for each in found.plan.jobs}
    assert statuses == {"1": Status.READY, "2": Status.DONE, "3": Status.READY}
    assert any("assumed" in doubt for doubt in found.doubts)
    assert any("3" in line for lines in found.account.values() for line in lines)


def test_a_study_gives_what_its_command_prints(run):
    finding = run_study(read_plan(sample_path("week")), "release", days_ahead=21)
    printed = run("release", "sample:week", "--days-ahead", 21)[1]
    assert (finding.headline, finding.data["released"]) == (printed["summary"], printed["released"])
    assert printed["jobs"] > run("release", "sample:week")[1]["jobs"]


@pytest.mark.parametrize(
    ("name", "answers", "complaint"),
    [
        ("riks", {}, "choose from why"),
        ("roll", {"dyas": 3}, "It asks for days, assume_done"),
        ("roll", {"days": "soon"}, "^days must be"),
        ("why", {}, "^job must be filled in"),
    ],
)
def test_a_bad_request_for_a_study_says_what_would_do(name, answers, complaint):
    with pytest.raises(PlanError, match=complaint):
        run_study(plan(job("A")), name, **answers)


def test_an_answer_may_be_typed_or_given_as_a_record_holds_it(compiled):
    week = plan(job("A"), booked={"A": 0})
    assert {"hours", "needs"} <= study_options("break-in").keys()
    for needs in ("Fitter 1", (Need("Fitter", 1),)):
        finding = run_study(week, "break-in", hours=2, needs=needs, seconds=0)
        assert finding.proposals[0].plan.jobs[-1].needs == (Need("Fitter", 1),)
    assert repr(assess(week)).startswith("<Outcome: 1 of 1 jobs scheduled")


def test_a_study_can_be_stopped():
    (progress := Progress()).stop.set()
    with pytest.raises(CancelledError):
        run_study(read_plan(sample_path("week")), "intervals", progress=progress)


def test_every_sheets_record_is_exported_and_nothing_by_accident():
    records = {sheet.record for sheet in SHEETS if sheet not in HIDDEN_SHEETS}
    assert all(getattr(wrenchtime.core, record.__name__) is record for record in records)
    assert ("risk" in study_names(), hasattr(wrenchtime.core, "STUDIES")) == (True, False)


@pytest.mark.parametrize("name", ["freeze", "risk", "utilisation", "break-in"])
def test_what_needs_a_schedule_says_to_schedule_first(name):
    with pytest.raises(PlanError, match="Schedule first"):
        run_study(plan(job("A")), name, **{"hours": 1} if name == "break-in" else {})
