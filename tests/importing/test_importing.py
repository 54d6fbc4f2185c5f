"""Invented lists in the shapes that maintenance systems export."""

from dataclasses import replace
from datetime import datetime, time

import openpyxl
import pytest
from lists import backlog_of
from plans import at, workbook

from wrenchtime.core import Link, Need, read_plan, schedule, write_plan
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.plan_merge import as_new_plan, into_plan
from wrenchtime.core.importing.value_words import status_meant
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.spans import WorkingLag

ROWS = [
    [
        "Order",
        "Short text",
        "Work center",
        "Number",
        "Duration",
        "Priority",
        "Basic start date",
        "Planner",
    ],
    ["00071", "Lüfter, groß; prüfen", "MECH", "2", "1:30", "B", "02.03.2027", "North"],
    ["00072", "=Réglage", "ELEC", "1", "45 min", "3", "16.03.2027", ""],
]


def separated(separator, ending="\n"):
    return "".join(
        separator.join(f'"{c}"' if separator in c else c for c in row) + ending for row in ROWS
    )


def ruled():
    lines = ["|" + "|".join(cell.ljust(22) for cell in row) + "|" for row in ROWS]
    rule = "-" * len(lines[0])
    return "\n".join(
        [
            "01.03.2027   Dynamic List Display   1",
            rule,
            lines[0],
            rule,
            lines[1],
            rule,
            "",
            "01.03.2027   Dynamic List Display   2",
            rule,
            lines[0],
            lines[2],
            rule,
        ]
    )


def html():
    return "<html><table>" + "".join(
        f"<tr>{''.join(f'<td>{c}</td>' for c in row)}</tr>" for row in ROWS
    )


def excel_xml():
    rows = "".join(
        f"<Row>{''.join(f'<Cell><Data>{c}</Data></Cell>' for c in row)}</Row>" for row in ROWS
    )
    office = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f"<Worksheet><Table>{rows}</Table></Worksheet>"
    return f'<?xml version="1.0"?><Workbook xmlns="{office}">{sheet}</Workbook>'


FORMS = {
    "comma": separated(","),
    "semicolon, Windows": separated(";", "\r\n").encode("cp1252"),
    "old Mac": separated(",", "\r").encode("mac_roman"),
    "marked": separated(",").encode("utf-8-sig"),
    "tabs, UTF-16": separated("\t").encode("utf-16"),
    "UTF-16, unmarked": separated("\t").encode("utf-16-le"),
    "titles and totals": f"sep=;\nWeek 9, all areas\n\n{separated(';')};;\nTotal;;;;2:15\n",
    "misspelt and padded": separated(",")
    .replace("Duration", " Duraton ")
    .replace("Order", "ORDER "),
    "unseen characters": separated(",")
    .replace("45 min", "４５\u00a0min")
    .replace("MECH", "ME\x00CH"),
    "ruled": ruled(),
    "html": html(),
    "web archive": f"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n{html()}",
    "excel xml": excel_xml(),
}


@pytest.mark.parametrize("form", [*FORMS, "xlsx"])
def test_every_form_gives_the_same_jobs(form, tmp_path):
    if form == "xlsx":
        path = workbook(tmp_path / "list.xlsx", Cover=[["Notes"]], Data=[["Title"], [], *ROWS])
        book = openpyxl.load_workbook(path)
        book["Data"]["B5"].data_type = "s"
        book.save(path)
    jobs = backlog_of(FORMS.get(form) or path.read_bytes()).jobs
    assert [
        (j.name, j.description, j.needs, j.duration_hours, j.priority, j.listed_start, j.extra)
        for j in jobs
    ] == [
        (
            "00071",
            "Lüfter, groß; prüfen",
            (Need("MECH", 2),),
            1.5,
            2,
            at(24),
            {"Priority in list": "B", "Planner": "North"},
        ),
        ("00072", "=Réglage", (Need("ELEC", 1),), 0.75, 3, at(360), {"Priority in list": "3"}),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Order;Oper./Act.;Opr. short text;Oper.WorkCenter;Number;Work;Un.;System status;"
        "Earl.start date;Earl.start time",
        "Auftrag;Vorgang;Kurztext Vorgang;Arbeitsplatz;Anzahl;Arbeit;Einheit Arbeit;"
        "Systemstatus;Frühester Start;Startzeit",
        "Ordre;Opération;Désign. opér.;Poste de travail;Nombre;Travail;Unité;"
        "Statut système;Date de début;Heure de début",
        "Orden;Operación;Texto breve operación;Puesto de trabajo;Cantidad;Trabajo;Unidad;"
        "Status sistema;Fecha inicio;Hora inicio",
    ],
)
def test_an_orders_operations_follow_each_other(header):
    backlog = backlog_of(
        f"""{header}
        900;0030;Refit;M1;2;180;MIN;REL PRC;02.03.2027;07:30:00
        900;0010;Isolate;E1;1;1;H;REL CNF;02.03.2027;
        ;0020;Strip;M1;2;2,5;H;REL MSPT;02.03.2027;
        901;0010;Order parts;M1;0;0;H;CRTD;00.00.0000;"""
    )
    assert [(j.name, j.duration_hours, j.after, j.status) for j in backlog.jobs] == [
        ("900-0030", 1.5, (Link("900-0020"),), Status.READY),
        ("900-0020", 1.25, (), Status.WAITING),
        ("901-0010", 1.5, (), Status.READY),
    ]
    assert (backlog.jobs[0].listed_start, backlog.work_hours) == (at(31.5), 5.5)
    assert backlog.skipped == [(3, "900-0010", "is complete")]


def test_merged_cells_and_repeated_headers(tmp_path):
    rows = [
        ["Location", "Description", "Order", "Description", "Work", "Duration"],
        ["P1", "Pump", 5, "Seal", 6, 2],
        [None, "Pump", 6, "Oil", 1, None],
    ]
    book = openpyxl.load_workbook(workbook(tmp_path / "list.xlsx", Sheet=rows))
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "list.xlsx")
    jobs = backlog_of((tmp_path / "list.xlsx").read_bytes()).jobs
    assert [(j.asset, j.description, j.duration_hours, j.needs[0].people) for j in jobs] == [
        ("P1", "Seal", 2, 3),
        ("P1", "Oil", 1, 1),
    ]


def test_links_through_summary_rows_are_kept():
    backlog = backlog_of(
        """ID\tTask Name\tDuration\tOutline Level\tPredecessors\tResource Names\t% Complete
        1\tPermit\t1 hr\t1\t\t\t100%
        2\tOpen up\t2 days\t1\t1\t\t0%
        3\tScaffold\t1 day\t2\t\tRigger[300%],Poles[40 ea]\t0%
        4\tStrip\t1 day?\t2\t3SS+2 hrs\tFitter[50%]\t0%
        5\tRepair\t1 wk\t1\t2FS+1 day\t\t0%
        6\tWeld\t4 hrs\t2\t99\tWelder\t0%"""
    )
    assert {job.name: job.after for job in backlog.jobs} == {
        "3": (),
        "4": (Link("3", "SS", WorkingLag(2)),),
        "6": (Link("3", "FS", WorkingLag(8)), Link("4", "FS", WorkingLag(8))),
    }
    assert backlog.jobs[0].needs == (Need("Rigger", 3),)
    assert [warning.row for warning in backlog.warnings] == [7]


def test_a_p6_table(tmp_path):
    rows = [
        [
            "task_code",
            "status_code",
            "task_name",
            "target_drtn_hr_cnt",
            "start_date",
            "pred_details",
        ],
        [
            "Activity ID",
            "Activity Status",
            "Activity Name",
            "Original Duration(d)",
            "(*)Start",
            "(*)Predecessor Details",
        ],
        ["A1000", "Completed", "Cool", 1, "01-Mar-27 08:00 A", None],
        ["A1010", "Not Started", "Open", 0.5, "02-Mar-27 08:00*", "A1000: FS"],
        ["A1020", "Not Started", "Look", 2, "03-Mar-27 08:00", "A1000: FS, A1010: SS 2h"],
    ]
    jobs = backlog_of(workbook(tmp_path / "p6.xlsx", TASK=rows).read_bytes()).jobs
    assert [(j.name, j.duration_hours, j.after) for j in jobs] == [
        ("A1010", 4, ()),
        ("A1020", 16, (Link("A1010", "SS", WorkingLag(2)),)),
    ]


def test_damage_that_other_programs_do():
    backlog = backlog_of(
        "Id,Text,Hours,Priority\n7.0,Öl prüfen größer,1,#DIV/0!\n".encode() + b"8.0,\xff,1,2"
    )
    assert [(j.name, j.priority) for j in backlog.jobs] == [("7", None), ("8", 2)]
    assert backlog.jobs[0].description == "Öl prüfen größer"


def test_one_bad_row_does_not_sink_the_file():
    backlog = backlog_of(
        'WO,Description,Hours,Due date,Predecessors\n1,"2" valve,1,someday,3\n2,Fan,lots\n'
        '3,Belt,2,,1\n3,Belt,2,,1\n3,Other,2\n4,"Oil,1\n5,Seal,1,,,x,y\n6,Fine,1\n'
    )
    assert [job.name for job in backlog.jobs] == ["1", "2", "3", "3 #2", "4", "6"]
    assert [skipped.row for skipped in backlog.skipped] == [5, 8]
    assert backlog.jobs[1].has_assumed_duration
    assert backlog.jobs[1].extra == {"Hours in list": "lots"}
    assert backlog.jobs[0].extra == {"Due date in list": "someday"}
    assert len(backlog.warnings) == 4


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("TECO CNF", "Done"),
        ("REL PCNF", "In progress"),
        ("Not complete", "Ready"),
        ("WMATL", "Waiting"),
        ("CAN", "Cancelled"),
        ("nicht erledigt", "Ready"),
        ("ZZ", None),
        ("Closed - no fault found", "Done"),
        ("Cancelled - not required", "Cancelled"),
        ("Awaiting parts - order complete", "Waiting"),
        ("Not approved", "Waiting"),
        ("To be completed", "Ready"),
        ("Can start", "Ready"),
        ("50% complete", None),
        ("Planning Complete", None),
    ],
)
def test_statuses(text, status):
    assert status_meant(text) == status


def test_the_horizon_fits_the_dates_and_passes_over_a_few_that_are_years_off():
    days = ["2019-05-01", "2027-03-02", "2027-03-05", "2027-03-17", "2099-12-31"]
    backlog = backlog_of(
        "Job,Hours,Start\n" + "".join(f"{n},0.5,{day}\n" for n, day in enumerate(days))
    )
    settings = as_new_plan(backlog, Choices()).plan.settings
    assert (settings.start, settings.end, settings.step_minutes) == (at(0), at(3 * 168), 30)


@pytest.mark.parametrize(
    ("text", "flag", "options", "field", "value"),
    [
        (
            "Job;Hours;Due\nA;1;3/2/27",
            "--dates",
            ["--dates", "day-first"],
            "due",
            datetime.combine(datetime(2027, 2, 3), time(23, 59)),
        ),
        ("Job;Hours\nA;1.500", "--decimal", ["--decimal", "point"], "duration_hours", 1.5),
        (
            "Job;Text\nA;Oil",
            "--default-duration",
            ["--default-duration", "90 min"],
            "duration_hours",
            1.5,
        ),
        (
            "Activity ID;Original Duration\nA1;2",
            "--duration-unit",
            ["--duration-unit", "d"],
            "duration_hours",
            16,
        ),
        ("Job;Text;Allow\nA;Oil;2", "--map", ["--map", "allow=Duration"], "duration_hours", 2),
    ],
)
def test_what_cannot_be_told_is_asked_and_can_be_remembered(
    run, tmp_path, text, flag, options, field, value
):
    source, out = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    source.write_text(text)
    code, result, _ = run("import", source, "-o", out)
    assert (code, flag in result["error"], out.exists()) == (2, True, False)
    assert run("import", source, *options, "--remember")[0] == 0
    assert run("import", source, "-o", out)[1]["jobs"] == 1
    assert getattr(read_plan(out).jobs[0], field) == value


def test_next_weeks_list_updates_by_id_and_keeps_the_planners_edits(run, tmp_path, compiled):
    source, path = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    source.write_text(
        "Order,Hours,Priority,Trade,Status\n1,2,3,Fitter,\n2,2,3,Fitter,\n3,1,3,Fitter,\n"
        "4,1,3,Fitter,\n"
    )
    code, result, _ = run("import", source, "-o", path, "--crew", "Fitter=3")
    assert (code, result["jobs"], result["work_hours"]) == (0, 4, 6)
    first = read_plan(path)
    pin = first.settings.start.replace(hour=9)
    edited = with_jobs_changed(first, {"1": {"duration_hours": 5, "pinned_start": pin}})
    write_plan(
        replace(edited, jobs=(*edited.jobs, replace(edited.jobs[1], name="mine", row=None))), path
    )

    source.write_text(
        "Order,Hours,Priority,Trade,Status\n1,3,1,Fitter,\n2,4,3,FITTER,\n"
        "4,1,3,Fitter,COMP\n5,1,3,Welder,\n"
    )
    _, result, _ = run("import", source, "--into", path, "-o", path)
    after = read_plan(path)
    assert (result["new"], result["gone"], list(result["changed"]), list(result["kept"])) == (
        ["5"],
        ["3"],
        ["1", "2", "4"],
        ["1"],
    )
    assert (after.jobs[0].duration_hours, after.jobs[0].priority, after.jobs[0].pinned_start) == (
        5,
        1,
        pin,
    )
    assert (after.jobs[1].duration_hours, after.jobs[3].status) == (4, Status.DONE)
    assert [(crew.name, crew.size) for crew in after.crews] == [("Fitter", 3), ("Welder", 1)]
    assert not schedule(after, iterations=200).left_out


def test_ms_project_habits():
    jobs = backlog_of(
        "ID,Task Name,Duration,Predecessors,Resource Names,Priority,% Complete,Work\n"
        "1,Reline,5 days,,,500,0%,\n"
        "2,   Cast,1 day,,Mason,1000,50%,24 hrs\n"
        "3,   Cure,3 edays,2,,100,0%,\n"
    ).jobs
    assert [(j.name, j.priority, j.needs, j.hours_left, j.status) for j in jobs] == [
        ("2", 1, (Need("Mason", 3),), 4, Status.IN_PROGRESS),
        ("3", 5, (), 72, Status.READY),
    ]


def test_headers_that_mean_two_things():
    jobs = backlog_of(
        "Number;Short description;Hours;Unit;Trade;Completed?;System status;User status\n"
        "101;Seal;3;D;MECH;no;REL;PLAN COMP\n"
        "102;Motor;2;Crude;MECH/ELEC;;REL;\n"
        "103;Lamp;1;Crude;E/I;Yes;REL;\n"
        "104;Fuse;1;Crude;ELEC;;TECO CNF;NO PART\n"
    ).jobs
    assert [(j.name, j.duration_hours, j.asset, len(j.needs)) for j in jobs] == [
        ("101", 3, "D", 1),
        ("102", 2, "Crude", 2),
    ]


def test_a_reopened_job_is_reopened_though_excel_dropped_its_zeros():
    plan = None
    for operation, status in (("0010", "REL"), ("0010", "TECO"), ("10", "REL")):
        backlog = backlog_of(f"Order;Operation;Hours;Status\n7;{operation};1;{status}\n")
        plan = (
            into_plan(plan, backlog, Choices()) if plan else as_new_plan(backlog, Choices())
        ).plan
    assert [(job.name, job.status) for job in plan.jobs] == [("7-0010", Status.READY)]


def test_an_own_column_in_other_capitals_is_the_same_column():
    plan = as_new_plan(backlog_of("Order;Hours;Sponsor\n7;1;Ann\n"), Choices()).plan
    later = backlog_of("Order;Hours;SPONSOR\n7;1;Ben\n8;1;Cy\n")
    jobs = into_plan(plan, later, Choices()).plan.jobs
    assert [job.extra for job in jobs] == [{"Sponsor": "Ben"}, {"Sponsor": "Cy"}]
