"""An invented shutdown as P6 and MS Project write it: python invented_projects.py COUNT OUT.xer|xml

Its dates are the early ones, with crews unlimited. Rows are as wide as those programs' own.
"""

import random
import sys
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

START = datetime(2027, 3, 1, 7)
DAY_HOURS, WEEK_DAYS = 10, 6
TRADES = ("Fitter", "Welder", "Scaffolder", "Rigger", "Electrician", "Insulator", "Inspector")
STAGES = ("Scaffold", "Strip", "Blind", "Open", "Clean", "Inspect", "Repair", "Close", "Test")
_ITEMS_A_UNIT = 40
_LINK_TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}


@dataclass
class Invented:
    number: int
    name: str
    item: int
    hours: int
    trade: int | None = None
    people: int = 0
    links: list[tuple["Invented", str, int]] = field(default_factory=list)
    early: int = 0
    """Working hours from the start."""

    def follow(self, before, kind="FS", lag=0):
        self.links.append((before, kind, lag))
        bound = before.early + before.hours * (kind[0] == "F") + lag
        self.early = max(self.early, bound - self.hours * (kind[1] == "F"))

    @property
    def start(self):
        return _moment(self.early, is_end=not self.hours and self.early > 0)

    @property
    def end(self):
        return _moment(self.early + self.hours, is_end=self.early + self.hours > 0)


def _moment(hours, is_end):
    days, hour = divmod(hours - is_end, DAY_HOURS)
    weeks, day = divmod(days, WEEK_DAYS)
    return START + timedelta(weeks=weeks, days=day, hours=hour + is_end)


def invented_activities(count, seed=0):
    """A chain of stages for each item of plant, some tied to others, between two milestones."""
    rng, first = random.Random(seed), Invented(1, "Feed out", 0, 0)
    made, ends = [first], []
    while len(made) < count - 1:
        item, before = len(ends), first
        for stage in STAGES[: count - 1 - len(made)]:
            hours, trade = rng.choice((2, 4, 4, 6, 8, 10, 20)), rng.randrange(len(TRADES))
            new = Invented(
                len(made) + 1, f"{stage} E-{item}", item, hours, trade, rng.randint(1, 4)
            )
            new.follow(before, lag=rng.choice((0, 0, 0, 0, 2, 10)))
            if item and rng.random() < 0.25:
                other = made[max(1, len(made) - rng.randint(len(STAGES), 200))]
                new.follow(other, rng.choice(("FS", "SS", "SS", "FF", "SF")), rng.choice((0, 4)))
            made.append(before := new)
        ends.append(before)
    last = Invented(count, "Feed in", max(0, len(ends) - 1), 0)
    for end in ends:
        last.follow(end)
    return [*made, last]


def _crew_size(activities):
    return max(4, len(activities) // 100)


def invented_xer(count, seed=0):
    activities, lines = invented_activities(count, seed), ["ERMHDR\t19.12\t2027-02-01\tProject"]

    def table(name, fields, rows, spare=0):
        lines.append(f"%T\t{name}")
        lines.append("\t".join(["%F", *fields.split(), *(f"spare_{n}" for n in range(spare))]))
        for row in rows:
            cells = (f"{c:%Y-%m-%d %H:%M}" if isinstance(c, datetime) else str(c) for c in row)
            lines.append("\t".join(["%R", *cells, *["0"] * spare]))

    shift = "(0||0(s|07:00|f|17:00)())"
    week = "".join(f"(0||{day}()({shift * (day > 1)}))" for day in range(1, 8))
    hours = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()())))"
    items = range(activities[-1].item + 1)
    units = range(items[-1] // _ITEMS_A_UNIT + 1)
    project = "proj_id proj_short_name clndr_id plan_start_date last_recalc_date"
    table("PROJECT", project, [(1, "Turnaround", 1, START, START)])
    table("CALENDAR", "clndr_id default_flag clndr_name clndr_data", [(1, "Y", "6 x 10", hours)])
    table(
        "PROJWBS",
        "wbs_id proj_id proj_node_flag wbs_short_name wbs_name parent_wbs_id",
        [
            ("P", 1, "Y", "TA", "Turnaround", ""),
            *((f"U{n}", 1, "N", n + 1, f"Unit {n + 1}", "P") for n in units),
            *((n, 1, "N", n, f"E-{n}", f"U{n // _ITEMS_A_UNIT}") for n in items),
        ],
    )
    table("RSRC", "rsrc_id rsrc_name rsrc_type", [(*t, "RT_Labor") for t in enumerate(TRADES)])
    sizes = [(trade, _crew_size(activities)) for trade in range(len(TRADES))]
    table("RSRCRATE", "rsrc_id max_qty_per_hr", sizes)
    table(
        "TASK",
        "task_id proj_id wbs_id clndr_id task_type status_code task_code task_name "
        "remain_drtn_hr_cnt target_drtn_hr_cnt early_start_date early_end_date",
        (
            (
                *(a.number, 1, a.item, 1, "TT_Task" if a.hours else "TT_FinMile", "TK_NotStart"),
                *(f"A{a.number:05}", a.name, a.hours, a.hours, a.start, a.end),
            )
            for a in activities
        ),
        spare=50,
    )
    links = (
        (a.number, b.number, f"PR_{kind}", lag) for a in activities for b, kind, lag in a.links
    )
    table("TASKPRED", "task_id pred_task_id pred_type lag_hr_cnt", links, spare=6)
    needs = ((a.number, a.trade, a.people, a.people * a.hours) for a in activities if a.people)
    table("TASKRSRC", "task_id rsrc_id target_qty_per_hr target_qty", needs, spare=40)
    return "\r\n".join([*lines, "%E", ""])


def _element(tag, *inner, spare=0, **fields):
    fields |= {f"Spare{n}": 0 for n in range(spare)}
    cells = (
        f"<{name}>{value.isoformat() if isinstance(value, datetime) else value}</{name}>"
        for name, value in fields.items()
    )
    return "\n".join([f"<{tag}>", *cells, *inner, f"</{tag}>"])


def invented_xml(count, seed=0):
    activities, tasks, item = invented_activities(count, seed), [], None

    def task(uid, *inner, **fields):
        tasks.append(_element("Task", *inner, spare=70, UID=uid, ID=len(tasks) + 1, **fields))

    for a in activities:
        if a.item != item:
            unit, place = divmod(item := a.item, _ITEMS_A_UNIT)
            if not place:
                task(2 * count + unit, Name=f"Unit {unit + 1}", OutlineLevel=1, Summary=1)
            task(count + 1 + item, Name=f"E-{item}", OutlineLevel=2, Summary=1)
        links = (
            _element(
                "PredecessorLink",
                PredecessorUID=before.number,
                Type=_LINK_TYPES[kind],
                LinkLag=600 * lag,
                LagFormat=5,
            )
            for before, kind, lag in a.links
        )
        times = {"Start": a.start, "Finish": a.end, "Duration": f"PT{a.hours}H0M0S"}
        task(a.number, *links, Name=a.name, OutlineLevel=3, **times)
    shift = _element(
        "WorkingTimes", _element("WorkingTime", FromTime="07:00:00", ToTime="17:00:00")
    )
    week = (
        _element("WeekDay", shift * (day > 1), DayType=day, DayWorking=int(day > 1))
        for day in range(1, 8)
    )
    resources = (
        _element("Resource", UID=uid, Name=name, Type=1, MaxUnits=_crew_size(activities))
        for uid, name in enumerate(TRADES, 1)
    )
    needs = (
        _element("Assignment", spare=45, TaskUID=a.number, ResourceUID=a.trade + 1, Units=a.people)
        for a in activities
        if a.people
    )
    project = _element(
        "Project",
        _element(
            "Calendars", _element("Calendar", _element("WeekDays", *week), UID=1, Name="6 x 10")
        ),
        _element("Tasks", *tasks),
        _element("Resources", *resources),
        _element("Assignments", *needs),
        Title="Turnaround",
        StartDate=START,
        CalendarUID=1,
    )
    root = '<Project xmlns="http://schemas.microsoft.com/project">'
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + project.replace("<Project>", root, 1)


def write_invented(path, count, seed=0):
    """By its ending, .xer or .xml."""
    invent = invented_xer if path.suffix == ".xer" else invented_xml
    path.write_bytes(invent(count, seed).encode())
    return path


if __name__ == "__main__":
    write_invented(Path(sys.argv[2]), int(sys.argv[1]))
