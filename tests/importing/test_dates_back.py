from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest
from dated_lists import ORDERS, april, booked, imported, lines_of, orders_plan, workbook

from wrenchtime.core import Crew, Need, PlanError
from wrenchtime.core.importing.dates_back import dates_account
from wrenchtime.core.importing.dates_back.dated_files import write_dates
from wrenchtime.core.importing.dates_back.dated_list import dated_list
from wrenchtime.core.plan.edits import renamed, with_jobs_changed, without_rows
from wrenchtime.core.plan.plan import CREWS, JOBS

START, START_TIME, END, END_TIME = (
    f"Wrenchtime {what}" for what in ("start", "start time", "end", "end time")
)


def one_job(cells, start, hours=2, formats=None, **answers):
    """A plan of WO-1 with these cells by header: from a workbook if it has formats."""
    rows = [
        ["Work order", "Description", "Hours", *cells],
        ["WO-1", "Mend", hours, *cells.values()],
    ]
    if formats is None:
        plan = imported("".join(";".join(map(str, row)) + "\n" for row in rows), **answers)
    else:
        plan = imported(workbook(rows, dict(enumerate(formats, 3))), "list.xlsx", **answers)
    return booked(plan, {"WO-1": start})


def sent(plan):
    headers, cells = lines_of(plan)
    return dict(zip(headers[3:], cells[3:], strict=True))


def notes_of(plan):
    return "\n".join(dates_account.notes(dated_list(plan)))


def test_only_the_dates_of_scheduled_jobs_change():
    header, _, mend, _, grease = (line.split(";") for line in ORDERS.splitlines())
    moved = ["0071", "0010", "Isolate", "MECH", "2", "Open", "05.04.2027 07:00", "05.04.2027 09:00"]
    assert lines_of(orders_plan()) == [header, moved, mend, grease]
    assert lines_of(orders_plan(), changed_only=True) == [header, moved]
    assert notes_of(orders_plan()).splitlines() == [
        "Not scheduled, so with their listed dates: 1 job (0073-0010).",
        "Left out, as closed work: 1 row.",
    ]


DAY, MOMENT = "dd.mm.yyyy", "dd.mm.yyyy hh:mm"
MARCH = datetime(2027, 3, 1)


@pytest.mark.parametrize(
    ("cells", "formats", "expected"),
    [
        ({}, None, {START: "2027-04-06 07:30", END: "2027-04-06 09:30"}),
        ({}, [], {START: april(6, 7, 30), END: april(6, 9, 30)}),
        (
            {"Basic start date": "01.03.2027", "Basic finish date": "02.03.2027"},
            None,
            {"Basic start date": "06.04.2027", "Basic finish date": "06.04.2027"}
            | {START_TIME: "07:30", END_TIME: "09:30"},
        ),
        (
            {"Start date": "20270301", "Start time": "080000", "Finish date": "00000000"},
            None,
            {"Start date": "20270406", "Start time": "073000", "Finish date": "20270406"}
            | {END_TIME: "093000"},
        ),
        (
            {"Start": "3/16/2027 1:00 PM", "Finish": ""},
            None,
            {"Start": "4/6/2027 7:30 AM", "Finish": "4/6/2027 9:30 AM"},
        ),
        (
            {"Start": MARCH, "Start time": time(8), "Finish": MARCH + timedelta(hours=9)},
            [DAY, "hh:mm", MOMENT],
            {"Start": april(6), "Start time": time(7, 30), "Finish": april(6, 9, 30)},
        ),
        (
            {"Start": 20270301, "Start time": timedelta(hours=8)},
            ["0", "[h]:mm"],
            {"Start": 20270406, "Start time": timedelta(hours=7.5), END: "20270406 09:30"},
        ),
        # Excel's day 46388 is 1 January 2027, so 6 April is 95 more.
        (
            {"Start": 46388, "Start time": 0.5, "Finish": 46388},
            [],
            {"Start": 46483, "Start time": 0.3125, "Finish": 46483, END_TIME: 9.5 / 24},
        ),
        ({"Start": "46388,5"}, None, {"Start": "46483,3125", END: "46483,3958333333"}),
    ],
)
def test_dates_go_back_in_the_lists_own_way_and_import_as_scheduled(
    cells, formats, expected, tmp_path
):
    plan = one_job(cells, april(6, 7, 30), formats=formats)
    assert sent(plan) == expected
    assert len(dated_list(plan).changed) == 1
    path = tmp_path / ("dates.csv" if formats is None else "dates.xlsx")
    write_dates(dated_list(plan), path, None, changed_only=False)
    again = imported(path.read_bytes(), path.name, into=plan, day_first=False)
    assert (again.jobs[0].listed_start, again.jobs[0].listed_end) == (
        april(6, 7, 30),
        april(6, 9, 30),
    )
    assert (dated_list(again).changed, sent(again)) == ([], expected)


def test_limits_and_actuals_are_never_written_in(tmp_path):
    limits = {
        "Start no earlier than": "01.03.2027",
        "Start time": "06:00",
        "Due date": "20.04.2027",
        "Finish time": "18:00",
        "Deadline": "30.04.2027",
        "Actual start": "",
    }
    plan = one_job(limits, april(6))
    added = {START: "06.04.2027 00:00", END: "06.04.2027 02:00"}
    assert sent(plan) == limits | {"Actual start": None} | added
    assert "no column for the start and end, so they are added" in notes_of(plan)
    write_dates(dated_list(plan), tmp_path / "dates.csv", None, changed_only=False)
    [job] = imported((tmp_path / "dates.csv").read_bytes()).jobs
    assert (job.release, job.due) == (datetime(2027, 3, 1, 6), april(20, 18))
    assert (job.listed_start, job.listed_end) == (april(6), april(6, 2))


def test_a_time_column_that_belongs_to_a_limit_is_left_with_it():
    cells = {"Completion date": "20.04.2027", "Finish time": "18:00"}
    assert sent(one_job(cells, april(6, 7)))["Finish time"] == "18:00"


def test_a_column_that_shows_hours_takes_them_though_few_of_its_dates_have_any():
    starts = [MARCH, MARCH, MARCH + timedelta(hours=8)]
    rows = [["Order", "Description", "Hours", "Start"]]
    rows += [[f"WO-{n}", "Mend", 1, start] for n, start in enumerate(starts)]
    for code, expected in ((MOMENT, april(6, 7)), (DAY, april(6))):
        plan = booked(imported(workbook(rows, {3: code}), "a.xlsx"), {"WO-0": april(6, 7)})
        assert lines_of(plan)[1][3] == expected


def test_the_planners_choice_of_start_outranks_a_column_that_was_added():
    cells = {"Mine": "01.03.2027 08:00", START: "02.03.2027 08:00"}
    plan = one_job(cells, april(6, 7), roles={"Mine": "listed_start"})
    assert (sent(plan)["Mine"], sent(plan)[START]) == ("06.04.2027 07:00", "02.03.2027 08:00")
    none = one_job(cells, april(6, 7), unused_roles=frozenset({"listed_start"}))
    assert none.jobs[0].listed_start is None


def test_a_skipped_row_with_too_many_cells_adds_no_columns():
    plan = imported(ORDERS + "0074;0010;Oil;MECH;1;Open;;;stray;cells\r\n")
    assert lines_of(booked(plan, {"0071-0010": april(6)}))[0] == ORDERS.splitlines()[0].split(";")
    assert dated_list(booked(plan, {"0071-0010": april(6)})).copy.other_skipped == 1


def test_a_due_time_is_not_taken_for_the_time_of_the_end():
    plan = one_job({"Finish date": "01.03.2027", "Due time": "18:00"}, april(6, 7))
    assert (sent(plan)["Due time"], sent(plan)[END_TIME]) == ("18:00", "09:00")


def test_a_job_that_ends_at_midnight_ends_on_the_day_before():
    cells = {"Start": "01.03.2027", "Finish": "01.03.2027"}
    late = sent(one_job(cells, april(6, 22)))
    assert (late["Finish"], late[END_TIME]) == ("06.04.2027", "23:59")
    milestone = sent(one_job(cells | {"Milestone": "yes"}, april(7), hours=0))
    assert (milestone["Start"], milestone["Finish"]) == ("07.04.2027", "07.04.2027")


def test_a_milestone_at_midnight_is_imported_again_as_one_moment():
    cells = {"Start": "07.04.2027 00:00", "Finish": "07.04.2027 00:00", "Milestone": "yes"}
    plan = one_job(cells, april(7), hours=0)
    assert (plan.jobs[0].listed_end, dated_list(plan).changed) == (april(7), [])
    assert one_job(cells, april(7), hours=1).jobs[0].listed_end == april(7, 23, 59)
    apart = cells | {"Finish": "07.04.2027", "Finish time": "00:00"}
    assert one_job(apart, april(7), hours=0).jobs[0].listed_end == april(7)
    whole_day = apart | {"Finish time": ""}
    assert one_job(whole_day, april(7), hours=0).jobs[0].listed_end == april(7, 23, 59)


def test_an_end_that_sounds_like_an_actual_is_filled_only_on_the_planners_word():
    cells = {"Completion date": "20.04.2027"}
    plan = one_job(cells, april(6, 7))
    assert plan.jobs[0].listed_end == april(20, 23, 59)
    assert sent(plan) == cells | {START: "06.04.2027 07:00", END: "06.04.2027 09:00"}
    assert '"Completion date" may be a limit or an actual' in notes_of(plan)
    told = one_job(cells, april(6, 7), roles={"Completion date": "listed_end"})
    assert sent(told)["Completion date"] == "06.04.2027"


def test_summary_rows_stay_above_their_jobs_so_that_the_outline_holds():
    rows = "1;Plant;9;1\n2;Isolate;1;2\n3;Pump;2;2\n4;Mend;1;3\n5;Test;1;3\n6;Fan;1;2\n7;Oil;1;3\n"
    plan = imported(f"ID;Task Name;Duration;Outline Level\n{rows}8;Start up;1;2\n")
    plan = booked(without_rows(plan, JOBS, [1, 3]), {"5": april(6)})
    assert [line[0] for line in lines_of(plan)[1:]] == ["1", "2", "3", "5", "8"]
    assert [line[0] for line in lines_of(plan, changed_only=True)[1:]] == ["5"]
    assert "2 summary rows" in notes_of(plan)


def test_a_job_on_its_listed_day_is_unchanged_whatever_the_added_columns_say():
    plan = one_job({"Start": "6.4.2027"}, april(6, 7))
    assert dated_list(plan).changed == []
    assert "Only the list's own columns make a row count as changed." in notes_of(plan)


def test_a_new_time_of_day_alone_is_a_change():
    cells = {"Start": "06.04.2027", "Start time": "7:00"}
    assert dated_list(one_job(cells, april(6, 7))).changed == []
    assert len(dated_list(one_job(cells, april(6, 8))).changed) == 1


def test_what_is_not_known_is_said():
    plan = one_job({"Start": "3/3/2027"}, april(6, 7))
    assert sent(plan)["Start"] == "2027-04-06 07:00"
    assert 'does not show how it writes "Start"' in notes_of(plan)
    assert "English is used" in notes_of(one_job({"Start": "05-Apr-27"}, datetime(2027, 5, 3)))
    assert 'only guessed that "Date" is' in notes_of(one_job({"Date": "01.03.2027"}, april(6)))
    early = booked(imported(ORDERS), {"0071-0010": april(5, 7), "0071-0020": april(5, 7)})
    assert "against a rule, and sent as they stand: 1 job (0071-0020)" in notes_of(early)


def test_dates_that_excel_swapped_go_back_as_the_text_they_were():
    starts = ["6/23/26", "6/24/26", "6/25/26", *(datetime(2026, day, 6) for day in (8, 9, 10))]
    rows = [[f"WO-{n}", "Mend", 1, start] for n, start in enumerate(starts)]
    content = workbook([["Work order", "Description", "Hours", "Start"], *rows], {3: DAY})
    plan = booked(imported(content, "list.xlsx"), {"WO-5": april(6, 7)})
    assert [line[3] for line in lines_of(plan)[3:]] == ["6/25/26", "6/8/26", "6/9/26", "4/6/27"]
    assert [row.job for row in dated_list(plan).changed] == ["WO-5"]
    assert "swapped day and month" in notes_of(plan)


def test_an_operation_gets_its_order_when_the_row_that_named_it_is_left_out():
    rows = "71;10;Isolate;1;05.04.2027\n;20;Mend;1;05.04.2027\n;30;Test;1;05.04.2027\n"
    plan = imported(f"Order;Operation;Description;Hours;Start\n{rows}")
    plan = booked(plan, {"71-10": april(5), "71-20": april(6), "71-30": april(7)})
    assert [line[0] for line in lines_of(plan)[1:]] == ["71", None, None]
    assert [line[:2] for line in lines_of(plan, True)[1:]] == [["71", "20"], [None, "30"]]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        (["Order;Description;Description;;Duration"], "WO-1;R<(>&<)>D;Pump;x;2"),
        (["Order;Description;Duration", ";;min"], "WO-1;Mend;120"),
        (
            [
                "task_code;task_name;target_drtn_hr_cnt",
                "Activity ID;Activity Name;(*)Original Duration(h)",
            ],
            "WO-1;Mend;2",
        ),
    ],
)
def test_headers_and_cells_go_back_as_the_file_had_them(heading, row):
    plan = booked(imported("\n".join(["Open orders", *heading, row])), {"WO-1": april(6)})
    assert [";".join(cell or "" for cell in line[:-2]) for line in lines_of(plan)] == [
        *heading,
        row,
    ]


def test_there_is_nothing_to_send_before_scheduling():
    with pytest.raises(PlanError, match="Schedule first"):
        dated_list(imported(ORDERS))


@pytest.mark.parametrize(
    ("header", "listed", "needs", "expected", "is_all_said"),
    [
        ("Work center", "MECH", [("ELEC", 1)], "Elec ", True),
        ("Work center", "", [("ELEC", 1)], "Elec ", True),
        ("Work center", "MECH", [("Hired", 1)], "Hired", True),
        ("Work center", "MECH/ELEC", [("Hired", 1), ("ELEC", 1)], "Hired/ELEC", True),
        ("Work center", "MECH", [("ELEC", 3)], "Elec ", False),
        ("Work center", "MECH", [("MECH", 2)], "MECH", False),
        ("Work center", "MECH", [("ELEC", 1), ("Hired", 1)], "MECH", False),
        ("Work center", "MECH", [("Maintenance", 1)], "MECH", False),
        (
            "Resource Names",
            "MECH[200%],MECH2",
            [("Hired", 2), ("MECH2", 1)],
            "Hired[200%],MECH2",
            True,
        ),
        ("Resource Names", "MECH,MECH", [("Hired", 2)], "MECH,MECH", False),
        ("Needs", "MECH 2", [("Hired", 2)], "Hired 2", True),
        ("Remark", "MECH", [("Hired", 1)], "MECH", False),
    ],
)
def test_a_new_crew_is_written_where_there_is_one_way_to(
    header, listed, needs, expected, is_all_said
):
    rows = f"WO-1;Mend;1;{listed};01.03.2027\nWO-2;Test;1;Elec ;06.04.2027\n"
    plan = imported(f"Work order;Description;Hours;{header};Start\n{rows}")
    names = {crew.name.upper(): crew.name for crew in plan.crews}
    new = [Crew(crew, size=5) for crew, _ in needs if crew.upper() not in names]
    needs = tuple(Need(names.get(crew.upper(), crew), people) for crew, people in needs)
    plan = with_jobs_changed(replace(plan, crews=(*plan.crews, *new)), {"WO-1": {"needs": needs}})
    plan = booked(plan, {"WO-2": april(6)})
    assert lines_of(plan)[1][3] == expected
    assert [row.job for row in dated_list(plan).changed] == ["WO-1"] * (expected != listed)
    assert ("change by hand: 1 job (WO-1)" in notes_of(plan)) != is_all_said


def test_a_crew_that_was_only_renamed_keeps_the_lists_name():
    plan = renamed(orders_plan(), CREWS, "ELEC", "Sparks")
    assert lines_of(plan)[2][3] == "ELEC"
    assert dated_list(plan).crews.unwritten == ["0071-0020"]


def test_an_overhead_is_sent_the_dates_that_it_spans():
    plan = with_jobs_changed(orders_plan(), {"0073-0010": {"is_overhead": True}})
    assert lines_of(plan)[-1][-2:] == ["05.04.2027 07:00", "05.04.2027 10:30"]
