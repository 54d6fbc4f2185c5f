"""Statuses, priorities, types and estimates. All lists here are invented."""

from datetime import datetime

import openpyxl
import pytest
from lists import backlog_of, columns, doubts_of, plan_of, table_of
from plans import workbook

from wrenchtime.core import Need, read_plan
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.value_words import ranks_meant, type_meant
from wrenchtime.core.user_folders import user_folder

STATUSES = {
    "Done": "CMPLT|COMP|comleted|Completed by nights|60 - Work complete|Concluída|Afgerond|Chiuso|"
    "REL  CNF  ACAS MACM*|CONF IMPR LANC|Programado,concluido|ENTE CONF|CLSD CSER MSPT",
    "Cancelled": "CANCL|RJCT|LÖKZ FREI|CSUP LANC|REL DLFL|Inactive|No longer required|Geannuleerd|"
    "TECO NCMP",
    "Waiting": "Parts Required|Scoping Required|Pending approval|REL LKD PRC|Open - awaiting parts|"
    "Aguardando peças|In attesa ricambi|Wacht op materiaal|WPARTS|Draft|Not ready",
    "In progress": "Em andamento|IN_PROGRESS|In corso|Partially complete|Open - in progress",
    "Ready": "ACTIV|RELE|Open - Ready to Schedule|NO_STARTED|Não realizado|Parts received|"
    "Waiting to be scheduled|CRTD NMAT PRC|Call|Pendente|Gereed voor planning|"
    "Complete by Friday",
}


def statuses_of(text, **choices):
    backlog = backlog_of(text, default_hours=1, **choices)
    return backlog.closed | {job.name: job.status for job in backlog.jobs}


@pytest.mark.parametrize(
    ("text", "status"), [(text, s) for s, texts in STATUSES.items() for text in texts.split("|")]
)
def test_statuses_in_words_codes_and_short_forms(text, status):
    assert statuses_of(f"Order\tText\tStatus\n1\tOil\t{text}\n") == {"1": status}


@pytest.mark.parametrize(
    ("operations", "orders", "status"),
    [
        ("CNF REL", "REL PCNF", "Done"),
        ("REL", "REL PCNF", "Ready"),
        ("REL", "REL CNF", "Ready"),
        ("DLT REL", "REL", "Cancelled"),
        ("", "REL MSPT", "Waiting"),
        ("REL", "REL LKD", "Waiting"),
        ("REL", "TECO", "Done"),
        ("CNF", "REL MSPT", "Done"),
    ],
)
def test_an_operations_status_outranks_its_orders(operations, orders, status):
    text = f"Order;OpAc;Text;System status;Op.SystemStatus\n7;0010;Oil;{orders};{operations}\n"
    assert statuses_of(text) == {"7-0010": status}


def test_an_order_under_way_has_only_its_first_open_operation_under_way():
    text = columns(Order=[7, 7], Operation=[20, 10], Text="ab", Status=["REL PCNF"] * 2)
    assert statuses_of(text) == {"7-10": "In progress", "7-20": "Ready"}


@pytest.mark.parametrize(
    ("header", "cells", "statuses"),
    [
        ("User status", ["COMP", "RELE"], ["Done", "Ready"]),
        ("Active", ["No", "Yes"], ["Cancelled", "Ready"]),
        ("Completed on", ["15.03.2021", ""], ["Done", "Ready"]),
        ("Completion date", ["15.03.2150", ""], ["Ready", "Ready"]),
        ("Cancellation reason", ["Raised twice", ""], ["Cancelled", "Ready"]),
        ("Deletion flag", ["X", "no"], ["Cancelled", "Ready"]),
    ],
)
def test_other_signs_that_work_is_closed(header, cells, statuses):
    found = statuses_of(columns(Order=[1, 2], Text="ab", **{header: cells}))
    assert [found["1"], found["2"]] == statuses


def test_a_user_status_holds_back_and_closes_only_by_its_first_code():
    own = ["APPR WMAT", "COMP PRNT", "PLAN COMP", "ZZZZ"]
    text = columns(Order=range(1, 5), Text="abcd", System_status=["REL"] * 4, User_status=own)
    assert statuses_of(text) == {"1": "Waiting", "2": "Done", "3": "Ready", "4": "Ready"}


def test_todays_date_on_every_row_closes_nothing():
    text = columns(Order=range(1, 8), Text="abcdefg", Actual_date=["20.04.2021"] * 7)
    assert set(statuses_of(text).values()) == {"Ready"}


@pytest.mark.parametrize(
    ("texts", "ranks"),
    [
        ("Emergencia|Alta|Baja", [1, 2, 4]),
        ("Emergency|Urgent|High|Low", [1, 2, 3, 4]),
        ("VERY_HIGH|HIGH|MEDIUM|very low", [1, 2, 3, 5]),
        ("Urgente|Pouco urgente|Não urgente", [1, 3, 4]),
        ("Spoed|Hoog|Laag", [1, 2, 4]),
        ("5 - Emergency|3 - Medium|1 - Low", [1, 3, 5]),
        ("24 hours|3 days|2 weeks|1 month", [1, 2, 3, 4]),
        ("1-hoch|2-mittel|3-gering", [1, 2, 3]),
        ("1 Sofort|2 Schnell|3 Termin", [1, 2, 3]),
        ("P1|B|3", [1, 2, 3]),
    ],
)
def test_priorities_are_one_scale(texts, ranks):
    assert ranks_meant(texts.split("|")) == dict(zip(texts.split("|"), ranks, strict=True))


def test_a_scale_beyond_five_keeps_its_numbers_and_its_steps():
    plan = plan_of(columns(Order=[1, 2, 3], Hours=[1, 1, 1], Priority=[10, 30, 20]))
    assert [job.priority for job in plan.jobs] == [10, 30, 20]
    assert [(p.rank, p.waiting_cost) for p in plan.priorities] == [(10, 250), (20, 15), (30, 1)]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("CORR", "Corrective"),
        ("PREV", "Preventive"),
        ("Manutenção Preventiva", "Preventive"),
        ("Correctivo emergencia", "Emergency"),
        ("Preventiva em campo", "Preventive"),
        ("Production support", None),
        ("PM02", None),
    ],
)
def test_types(text, meant):
    assert type_meant(text) == meant


def test_values_are_counted_can_be_mapped_and_are_remembered(run, tmp_path):
    source, out = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    source.write_text(
        columns(
            Order=[1, 2, 3],
            Hours=[1, 1, 1],
            Status=["REL XP", "REL XP", "Zed"],
            Priority=["Rush", "3", "3"],
            Type=["PM02", "PM01", "PM01"],
        )
    )
    _, first, _ = run("import", source)
    assert first["values"]["Status"] == [
        {"text": "Zed", "rows": 1, "meaning": None, "basis": "not known"},
        {"text": "REL XP", "rows": 2, "meaning": "Ready", "basis": "known"},
    ]
    assert (first["doubts"][0]["count"], "Zed" in first["doubts"][0]["text"]) == (1, True)
    answers = ["--status", "xp=Waiting", "--status", "Zed=Done", "--priority", "rush=1"]
    _, _, warned = run(
        "import", source, *answers, "--type", "PM02=PM", "--type", "Q=CM", "--remember"
    )
    assert "--type names Q" in warned
    assert run("import", source, "-o", out)[1]["jobs"] == 2
    assert [(j.status, j.priority, j.type) for j in read_plan(out).jobs] == [
        ("Waiting", 1, "Preventive"),
        ("Waiting", 3, None),
    ]


UNESTIMATED = columns(
    Order=range(1, 6), Trade=["MECH"] * 5, Number=[2, 0, 1, 1, 1], Duration=[0, "", 2, 3, 7]
)


@pytest.mark.parametrize(("given", "hours", "listed"), [(None, 3, 12), (5, 5, 27)])
def test_work_with_no_estimate_keeps_its_crew_and_is_counted(given, hours, listed):
    backlog = backlog_of(UNESTIMATED, default_hours=given)
    assert [(j.duration_hours, j.needs, j.has_assumed_duration) for j in backlog.jobs[:3]] == [
        (hours, (Need("MECH", 2),), True),
        (hours, (Need("MECH", 1),), True),
        (2, (Need("MECH", 1),), False),
    ]
    assert backlog.work_hours == listed
    counted = [
        d for d in doubts_of(UNESTIMATED, default_hours=given) if d.remedy == "default_hours"
    ]
    assert [doubt.how_many for doubt in counted] == [2]
    assert not backlog.jobs[0].changed(duration_hours=4).has_assumed_duration


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Milestone", ["Yes", "No"]),
        ("Activity Type", ["Finish Milestone", "Task Dependent"]),
    ],
)
def test_only_a_list_that_marks_milestones_makes_them(header, cells):
    jobs = backlog_of(columns(ID=["A1", "A2"], Hours=[0, 0], **{header: cells})).jobs
    assert [(job.duration_hours, len(job.needs)) for job in jobs] == [(0, 0), (2, 1)]


def test_rows_of_formulas_with_no_value_are_no_jobs(tmp_path):
    rows = [["WO", "Text", "Status"], ["W1", "Oil", "Open"], ['=IF(B3<>"","W2","")', None, "=B3"]]
    content = workbook(tmp_path / "list.xlsx", List=rows).read_bytes()
    assert backlog_of(content, default_hours=1).skipped == [
        (3, "", "holds only formulas with no value")
    ]


def test_forms_with_only_an_id_and_headings_are_no_jobs():
    text = (
        "Order;Text;Hours;Trade;Priority;Note\n;Boiler house;;;;A\n11;Oil;1;MECH;2;\n12;;;;;free\n"
        "13;Belt;;;;\n"
    )
    assert [job.name for job in backlog_of(text).jobs] == ["11", "13"]


def test_dates_that_excel_half_converted_are_put_right(tmp_path):
    # A German Excel opened 6/2, 6/3 and 6/8 as the 6th of February, March and August.
    cells = [*(datetime(2027, month, 6) for month in (2, 3, 8)), "6/15/27", "6/23/27", "6/30/27"]
    rows = [["WO", "Hours", "Target start"], *([n, 1, cell] for n, cell in enumerate(cells, 11))]
    path = workbook(tmp_path / "list.xlsx", List=rows)
    starts = [job.listed_start for job in backlog_of(path.read_bytes()).jobs]
    assert starts == [datetime(2027, 6, day) for day in (2, 3, 8, 15, 23, 30)]
    book = openpyxl.load_workbook(path)
    book["List"]["C2"] = datetime(2027, 6, 14)
    book.save(path)
    assert backlog_of(path.read_bytes()).jobs[1].listed_start == datetime(2027, 3, 6)


def test_a_status_that_closes_a_job_in_passing_is_shown_as_a_guess():
    text = columns(Order=[1, 2, 3], Hours="111", Status=["Done bar the paint", "Closed", "Open"])
    assert '"Done bar the paint" as Done (1).' in doubts_of(text)[0].text


def test_an_open_status_outranks_an_actual_finish():
    text = columns(Order=[1, 2], Text="ab", Status=["Open", ""], Actual_finish=["15.03.2021"] * 2)
    assert statuses_of(text) == {"1": "Ready", "2": "Done"}


def test_blank_priorities_are_counted_and_can_be_mapped():
    text = columns(Order=[1, 2, 3], Hours="111", Priority=[1, "", ""])
    assert "No priority for 2 jobs. That counts as priority 3." in [d.text for d in doubts_of(text)]
    jobs = backlog_of(text, values={"priority": {"(blank)": "2"}}).jobs
    assert [job.priority for job in jobs] == [1, 2, 2]


def test_two_crews_share_a_jobs_people_and_remaining_work_is_shared_too():
    text = (
        "Order;Trade;People;Duration;Remaining work;Status;Start\n"
        "1;MECH + ELEC;3;4;6;In progress;15.03.2027\n"
    )
    (job,) = plan_of(text).jobs
    assert (job.needs, job.hours_left) == ((Need("MECH", 2), Need("ELEC", 1)), 2)
    assert job.status == "In progress"


def test_answers_travel_with_the_plan(run, tmp_path):
    source, path = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    source.write_text("Order;Allow;Status\n1;30;Scoping Required\n")
    answers = ["--status", "Scoping Required=Ready", "--map", "Allow=Duration"]
    run("import", source, *answers, "--duration-unit", "min", "-o", path)
    assert run("import", source, "--into", path)[1]["changed"] == {}
    changed = run("import", source, "--into", path, "--status", "scoping required=Waiting")[1]
    assert changed["changed"] == {"1": ["Status: Ready → Waiting"]}


def test_what_is_remembered_includes_unused_roles_and_the_first_releases_files():
    table = table_of("Order;Allow;Trade\n1;2;MECH\n")
    choices = Choices(roles={"Allow": "work"}, unused_roles=frozenset({"crew"}), day_first=False)
    saved_answers.remember(table, choices)
    assert saved_answers.recall(table, Choices()) == choices
    (saved,) = user_folder("imports").iterdir()
    saved.write_text('{"roles": {"Allow": "work"}, "day_first": true, "unit_hours": null}')
    assert saved_answers.recall(table, Choices()) == Choices(
        roles={"Allow": "work"}, day_first=True
    )


def test_rows_with_the_same_effort_are_each_counted_and_each_warned_of():
    backlog = backlog_of(
        "Order;Description;Hours\nA1;Mend;1\nA2;Oil;1\nA3;Cut;tbd x\nA4;Fit;tbd x\n"
    )
    assert backlog.reader.tally["no crew"] == 4
    assert [warning.row for warning in backlog.warnings] == [4, 5]
