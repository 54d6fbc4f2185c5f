"""What a plan keeps of its list, through everything that can happen to the plan."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from dated_lists import ORDERS, april, booked, imported, lines_of, orders_plan, reopened, workbook

from wrenchtime.core import Job, PlanError, Status, find_problems, write_plan
from wrenchtime.core.importing.dates_back.dated_list import dated_list
from wrenchtime.core.importing.list_copies import copy_in
from wrenchtime.core.methods.weekly.rollover import rolled
from wrenchtime.core.plan.edits import renamed, with_jobs_changed, without_rows
from wrenchtime.core.plan.plan import JOBS

ISOLATE = ["0071", "0010", "Isolate", "MECH", "2", "Open", "05.04.2027 07:00", "05.04.2027 09:00"]
REORDERED = (
    "Finish date;Plant;Operation;Order;Description;Duration;Work center;Start date\n"
    "04.03.2027 09:00;P1;0010;0074;Align;1;MECH;04.03.2027 08:00\n"
    "05.04.2027 10:30;P1;0020;0071;Mend it;1,5;ELEC;05.04.2027 09:00\n"
)


def orders_of(plan):
    return {row.job: row.order for row in plan.imported}


def test_each_job_knows_its_order():
    assert orders_of(reopened(imported(ORDERS))) == {
        "0071-0010": "0071",
        "0071-0020": "0071",
        "0073-0010": "0073",
    }
    plain = imported("Work order;Description;Hours\nWO-1001;Mend;1\nWO-1001;Test;1\n")
    assert orders_of(plain) == {"WO-1001": "WO-1001", "WO-1001 #2": "WO-1001"}


def test_an_order_stays_whole_when_excel_has_dropped_its_zeros():
    again = "Order;Operation;Description;Duration\n71;10;Isolate;2\n71;30;Test;1\n"
    plan = imported(again, into=orders_plan())
    assert orders_of(plan)["0071-0010"] == orders_of(plan)["71-30"] == "0071"
    assert lines_of(plan)[1] == ["71", "10", "Isolate", "2", "2027-04-05 07:00", "2027-04-05 09:00"]


def test_cells_of_every_kind_come_back_from_the_saved_plan():
    cells = ["007", " =1+1 ", 2.5, True, datetime(2027, 3, 1, 8), time(7), timedelta(hours=30)]
    rows = [["Order", "Description", "Hours", "F", "G", "H", "I"], cells]
    content = workbook(rows, {4: "yyyy-mm-dd hh:mm", 5: "hh:mm", 6: "[h]:mm"})
    [kept] = copy_in(reopened(imported(content, "list.xlsx"))).rows
    assert kept == cells
    assert list(map(type, kept)) == list(map(type, cells))


def test_a_list_far_longer_than_a_cell_is_kept_whole_and_hidden(tmp_path):
    dice = random.Random(1)
    notes = [dice.randbytes(15_000).hex() for _ in range(4)]
    rows = "".join(f"WO-{n};Mend it;1;{note}\n" for n, note in enumerate(notes))
    plan = imported(f"Work order;Description;Hours;Blob\n{rows}")
    assert write_plan(plan, tmp_path / "plan.xlsx") == []
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["List copy"].sheet_state == "hidden"
    assert [row[3] for row in copy_in(reopened(plan)).rows] == notes
    shorter = reopened(imported(ORDERS, into=reopened(plan)))
    assert len(copy_in(shorter).rows) == 3
    assert not [problem for problem in find_problems(shorter) if not problem.is_warning]


def test_a_renamed_job_goes_back_under_its_listed_id():
    assert lines_of(reopened(renamed(orders_plan(), JOBS, "0071-0010", "Mine")))[1] == ISOLATE


def test_deleted_jobs_and_jobs_of_ones_own_are_counted():
    plan = without_rows(orders_plan(), JOBS, [1])
    dated = dated_list(reopened(replace(plan, jobs=(*plan.jobs, Job("Mine", duration_hours=1)))))
    assert [row.job for row in dated.rows] == ["0071-0010", "0073-0010"]
    assert (dated.deleted, dated.not_in_list, dated.copy.closed) == (1, ["Mine"], 1)


def test_a_job_deleted_in_excel_is_counted_too():
    plan = orders_plan()
    assert dated_list(replace(plan, jobs=plan.jobs[:2])).deleted == 1


def test_next_week_keeps_the_list():
    plan = booked(imported(ORDERS), {"0071-0010": april(5, 7), "0073-0010": april(13, 7)})
    lines = lines_of(reopened(rolled(plan, assume_done=True)[0]), changed_only=True)
    assert [line[:1] + line[6:] for line in lines[1:]] == [
        ["0073", "13.04.2027 07:00", "13.04.2027 08:00"]
    ]


def test_an_update_sets_the_columns_and_scheduled_jobs_that_it_lacks_come_last():
    plan = reopened(imported(REORDERED, into=reopened(orders_plan())))
    expected = [line.split(";") for line in REORDERED.splitlines()]
    carried = ["05.04.2027 09:00", None, "0010", "0071", "Isolate", "2", "MECH", "05.04.2027 07:00"]
    assert lines_of(plan) == [*expected, carried]
    assert lines_of(imported(REORDERED, into=plan)) == [*expected, carried]
    dated = dated_list(plan)
    assert (dated.from_earlier_list, dated.not_in_list) == (["0071-0010"], ["0073-0010"])
    assert dated.deleted == 0


def test_an_update_never_gives_a_row_twice_or_to_the_wrong_job():
    plan = imported(ORDERS, into=renamed(orders_plan(), JOBS, "0071-0010", "Mine"))
    dated = dated_list(plan)
    assert [row.job for row in dated.rows] == ["0071-0010", "0071-0020", "0073-0010"]
    assert dated.not_in_list == ["Mine"]


def test_a_renamed_job_that_the_update_reports_complete_does_not_go_back():
    plan = renamed(orders_plan(), JOBS, "0071-0010", "Mine")
    dated = dated_list(imported(ORDERS.replace("2;Open", "2;Completed"), into=plan))
    assert [row.job for row in dated.rows] == ["0071-0020", "0073-0010"]


def test_a_closed_job_gives_up_its_place_to_the_new_list():
    plan = with_jobs_changed(orders_plan(), {"0073-0010": {"status": Status.DONE}})
    newer = ORDERS.replace("0073", "0069")
    plan = imported(newer, into=plan)
    assert {row.job: row.place for row in plan.imported} == {
        "0071-0010": 1,
        "0071-0020": 2,
        "0073-0010": None,
        "0069-0010": 3,
    }


def test_the_latest_list_says_how_dates_are_written():
    newer = "Order;Operation;Description;Duration;Start date\n0074;0010;Align;1;2027-03-04 08:00\n"
    assert lines_of(imported(newer, into=orders_plan()))[2][4] == "2027-04-05 07:00"


def test_a_job_that_the_update_reports_complete_does_not_go_back():
    plan = imported(ORDERS.replace("2;Open", "2;Completed"), into=orders_plan())
    dated = dated_list(plan)
    assert [row.job for row in dated.rows] == ["0071-0020", "0073-0010"]
    assert (dated.copy.closed, dated.not_in_list, orders_of(plan)["0071-0010"]) == (2, [], "0071")


def test_rows_are_not_carried_into_a_list_with_other_ids():
    plan = imported("Ticket;Description;Hours\nT-1;Mend;1\nT-2;Test;1\n", into=orders_plan())
    dated = dated_list(plan)
    assert [row.job for row in dated.rows] == ["T-1", "T-2"]
    assert dated.not_in_list == ["0071-0010", "0071-0020", "0073-0010"]


def typed_over(plan):
    packed = plan.list_copy[0].packed
    damaged = packed[:40] + packed[40:48].swapcase() + packed[48:]
    return replace(plan, list_copy=(plan.list_copy[0].changed(packed=damaged),))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda plan: replace(plan, list_copy=(), imported=()), "not imported from a list"),
        (lambda plan: replace(plan, list_copy=()), "earlier Wrenchtime"),
        (lambda plan: replace(plan, imported=()), '"Last import" has been changed'),
        (typed_over, '"List copy" has been changed'),
    ],
)
def test_a_plan_without_its_list_says_to_import_it_and_that_mends_it(spoil, said):
    plan = spoil(orders_plan())
    with pytest.raises(PlanError, match=f"{said}.*Import the list"):
        dated_list(plan)
    assert lines_of(imported(ORDERS, into=plan))[1] == ISOLATE
