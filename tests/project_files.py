"""Short ways to write small P6 and MS Project files. All begin on Monday 1 March 2027, 08:00."""

from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from wrenchtime.core import Choices, find_problems, import_list, schedule


def march(day, hour, minute=0):
    return datetime(2027, 3, day, hour, minute)


def imported(content, into=None, gone=None, **choices):
    with TemporaryDirectory() as folder:
        path = Path(folder, "project")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return import_list(path, Choices(**choices), into=into, gone=gone)


def times(content, **choices):
    """By job, the day in March and the hour of its start and of its end."""
    plan = imported(content, **choices).plan
    assert find_problems(plan) == []
    rows = schedule(plan, method="priority").plan.schedule
    return {r.job: (r.start.day, r.start.hour, r.end.day, r.end.hour) for r in rows if r.start}


def said(made):
    return "\n".join([*made.doubts, *(line for lines in made.account.values() for line in lines)])


def p6_calendar(key=1, name="Five days", days=range(2, 7), hours="08:00-16:00", other=None, **more):
    """Days count from Sunday, as 1. `other` has the hours of some days in March."""

    def spans(text):
        pairs = (span.split("-") for span in text.split())
        return "".join(f"(0||{n}(s|{a}|f|{b})())" for n, (a, b) in enumerate(pairs))

    week = "".join(f"(0||{day}()({spans(hours * (day in days))}))" for day in range(1, 8))
    special = "".join(f"(0||0(d|{46446 + day})({spans(h)}))" for day, h in (other or {}).items())
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({special}))))"
    return {"clndr_id": key, "clndr_name": name, "clndr_data": data, **more}


def activity(code, hours=8, **fields):
    usual = {"task_id": code, "proj_id": 1, "clndr_id": 1, "task_type": "TT_Task"}
    lengths = {"target_drtn_hr_cnt": hours, "remain_drtn_hr_cnt": hours}
    return {**usual, "task_code": code, "task_name": f"Do {code}", **lengths, **fields}


def relationship(before, after, kind="FS", lag=0):
    return {"task_id": after, "pred_task_id": before, "pred_type": f"PR_{kind}", "lag_hr_cnt": lag}


def p6_project(key=1, name="Boiler", data_date="2027-03-01 08:00", **fields):
    dates = {"plan_start_date": "2027-03-01 08:00", "last_recalc_date": data_date}
    return {"proj_id": key, "proj_short_name": name, "clndr_id": 1, **dates, **fields}


def xer(*activities, links=(), **tables):
    tables = {"PROJECT": [p6_project()], "CALENDAR": [p6_calendar()], **tables}
    tables |= {"TASK": activities, "TASKPRED": [relationship(*link) for link in links]}
    lines = ["ERMHDR\t19.12"]
    for name, rows in tables.items():
        fields = list(dict.fromkeys(field for row in rows for field in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *fields])] * bool(rows)
        lines += ["\t".join(["%R", *(str(row.get(f, "")) for f in fields)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def element(tag, *inner, **fields):
    cells = (f"<{name}>{value}</{name}>" for name, value in fields.items())
    return "\n".join([f"<{tag}>", *cells, *inner, f"</{tag}>"])


def working(*spans):
    pairs = (
        element("WorkingTime", FromTime=f"{a:02}:00:00", ToTime=f"{b:02}:00:00") for a, b in spans
    )
    return element("WorkingTimes", *pairs)


def exception(first, last, *spans, **fields):
    period = element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return element("Exception", period, working(*spans), DayWorking=int(bool(spans)), **fields)


def ms_calendar(uid=1, name="Days", *inner, days=range(2, 7), span=(8, 16), **fields):
    week = (
        element("WeekDay", working(span) * (day in days), DayType=day, DayWorking=int(day in days))
        for day in (range(1, 8) if days else ())
    )
    return element("Calendar", element("WeekDays", *week), *inner, UID=uid, Name=name, **fields)


def after(uid, kind="FS", lag=0, unit=7):
    number = ("FF", "FS", "SF", "SS").index(kind)
    return element("PredecessorLink", PredecessorUID=uid, Type=number, LinkLag=lag, LagFormat=unit)


def task(uid, hours=8, *inner, level=1, **fields):
    usual = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "OutlineLevel": level}
    return element("Task", *inner, **{**usual, "Duration": f"PT{hours}H0M0S", **fields})


def mspdi(*tasks, calendars=None, resources=(), assignments=(), more="", **fields):
    project = element(
        "Project",
        more,
        element("Calendars", *(calendars or [ms_calendar()])),
        element("Tasks", *tasks),
        element("Resources", *(element("Resource", **each) for each in resources)),
        element("Assignments", *(element("Assignment", **each) for each in assignments)),
        **{"StartDate": "2027-03-01T08:00:00", "CalendarUID": 1, **fields},
    )
    root = '<Project xmlns="http://schemas.microsoft.com/project">'
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + project.replace("<Project>", root, 1)


FULL_XER = xer(
    activity("A", act_start_date="2027-03-01 08:00", act_end_date="2027-03-01 16:00", wbs_id=2),
    activity("B", 16, act_start_date="2027-03-02 08:00", remain_drtn_hr_cnt=4.5, wbs_id=2),
    activity("C", cstr_type="CS_MEO", cstr_date="2027-03-09 16:00", task_name="Prüfen"),
    activity("D", task_type="TT_Rsrc", early_start_date="2027-03-04 08:00"),
    activity("L", task_type="TT_LOE"),
    activity("M", 0, task_type="TT_FinMile", early_end_date="2027-03-10 16:00"),
    links=[("A", "B"), ("B", "C", "SS", 4), ("B", "D", "FF", -2), ("C", "M"), ("A", "L", "SS")],
    PROJECT=[p6_project(data_date="2027-03-03 08:00")],
    CALENDAR=[p6_calendar(other={4: "", 6: "08:00-12:00"}), p6_calendar(2, "All", range(8))],
    PROJWBS=[{"wbs_id": 2, "wbs_short_name": "D", "wbs_name": "Drum", "parent_wbs_id": ""}],
    RSRC=[{"rsrc_id": 1, "rsrc_name": "Fitter", "rsrc_type": "RT_Labor", "clndr_id": 2}],
    RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 3, "start_date": "2027-01-01 00:00"}],
    TASKRSRC=[{"task_id": c, "rsrc_id": 1, "remain_qty": 16, "remain_qty_per_hr": 2} for c in "CD"],
    UDFTYPE=[{"udf_type_id": 1, "table_name": "TASK", "udf_type_label": "Permit"}],
    UDFVALUE=[{"udf_type_id": 1, "fk_id": "C", "udf_number": 7}],
)
FULL_XML = mspdi(
    task(1, 24, Summary=1, Name="Drum"),
    task(2, 8, level=2, ActualStart="2027-03-01T08:00:00", ActualFinish="2027-03-01T16:00:00"),
    task(3, 16, after(2), level=2, PercentComplete=50, Start="2027-03-02T08:00:00"),
    task(
        4,
        8,
        after(1, lag=4800),
        Name="Prüfen",
        ConstraintType=6,
        ConstraintDate="2027-03-09T16:00:00",
    ),
    task(5, 8, after(4, "SS", 50, 19), Manual=1, Start="2027-03-11T08:00:00", CalendarUID=1),
    task(6, 0, after(5), Deadline="2027-03-12T16:00:00", Priority=900),
    calendars=[
        ms_calendar(
            1,
            "Days",
            element("Exceptions", exception("2027-03-04", "2027-05-04", Type=4, MonthDay=4)),
        ),
        ms_calendar(2, "Fitter", days=range(2, 8), BaseCalendarUID=1),
    ],
    resources=[{"UID": 1, "Name": "Fitter", "Type": 1, "MaxUnits": 3, "CalendarUID": 2}],
    assignments=[{"TaskUID": 4, "ResourceUID": 1, "Units": 2, "Work": "PT16H0M0S"}],
    StatusDate="2027-03-03T08:00:00",
)
