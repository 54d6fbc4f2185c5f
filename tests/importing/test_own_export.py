"""A schedule that went out as MS Project XML, and comes back."""

import pytest
from plans import at, job, plan, starts

from wrenchtime.cli import main
from wrenchtime.core import Crew, import_list, schedule, write_plan


@pytest.fixture
def exported(tmp_path):
    jobs = job("WO-7", 4), job("WO-3", 2, release=8), job("Watch", 1, "", is_overhead=True)
    made = plan(
        *jobs, hours=168, crews=[Crew("Fitter", "Days", 1)], settings={"objective": "finish"}
    )
    made = schedule(made, method="priority").plan
    write_plan(made, tmp_path / "plan.xlsx")
    assert main(["report", str(tmp_path / "plan.xlsx"), "-o", str(tmp_path / "plan.xml")]) == 0
    return made, tmp_path / "plan.xml"


def test_a_new_plan_has_the_same_ids_overheads_and_dates(exported):
    found = import_list(exported[1])
    assert starts(schedule(found.plan, method="priority").plan) == {
        "WO-7": 7,
        "WO-3": 11,
        "Watch": 7,
    }
    assert [each.name for each in found.plan.jobs if each.is_overhead] == ["Watch"]
    assert any("exported start" in doubt and "WO-3" in doubt for doubt in found.doubts)


def test_its_own_plan_is_not_tied_to_where_it_had_put_the_jobs(exported):
    made, path = exported
    again = import_list(path, into=made).plan
    assert {each.name: each.release for each in again.jobs} == {
        "WO-7": None,
        "WO-3": at(8),
        "Watch": None,
    }
