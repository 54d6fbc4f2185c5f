"""How fast a long list becomes a plan: python benchmarks/lists.py [FOLDER OF LISTS]"""

import csv
import random
import sys
import tempfile
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import xlsxwriter
from stopwatch import Results, timed

from wrenchtime.core import PlanError
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import doubts_about
from wrenchtime.core.importing.importer import read_backlog
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.plan_merge import as_new_plan
from wrenchtime.core.plan.records import Purpose

ROWS, TARGET_SECONDS = 40_000, 5
HEADER = (
    "Order;Oper./Act.;Opr. short text;Description;Oper.WorkCenter;Number;Work;Un.;Priority;"
    "Order Type;Equipment;Equipment descriptn;Functional Loc.;Bas. start date;Basic fin. date;"
    "Created on;System status;Op.SystemStatus;Planner group;Cost center"
)


def invented_rows():
    """Operations that are all open, which is the slow case: a closed row makes no job."""
    dice, order, step = random.Random(1), 4_000_000, 0
    for _ in range(ROWS):
        if dice.random() < 0.3:
            order, step = order + 1, 0
        step += 10
        asset = order % 3000
        start = datetime(2027, 3, 1) + timedelta(days=order % 400 - 300)
        yield [
            *(str(order), f"{step:04}", f"Step {dice.randrange(5000)} of the work"),
            *(f"Mend unit {order}", f"MECH{dice.randrange(30):02}", dice.randint(1, 4)),
            *(dice.choice([0, 15, 30, 60, 120, 480]), "MIN", order % 4 + 1, "PM02"),
            *(str(10_000_000 + asset), f"Pump {asset}", f"CW-{asset // 10:03}"),
            *(start, start + timedelta(days=7), start - timedelta(days=20)),
            *("REL NMAT PRC", "REL", f"G{order % 9}", 4000 + order % 50),
        ]


def write_lists(folder):
    rows = [HEADER.split(";"), *invented_rows()]
    with xlsxwriter.Workbook(folder / "list.xlsx", {"default_date_format": "dd.mm.yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    with (folder / "list.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";").writerows(
            [f"{c:%d.%m.%Y}" if isinstance(c, datetime) else c for c in row] for row in rows
        )


def to_plan(path):
    """From the file's bytes to a new plan and its doubts."""
    choices = Choices(default_hours=2, day_first=True, purpose=Purpose.WEEK)
    backlog = read_backlog(read_list(path.read_bytes(), path.name), choices)
    doubts_about(backlog, as_new_plan(backlog, choices))
    return backlog


if __name__ == "__main__":
    results = Results()
    with tempfile.TemporaryDirectory() as name:
        write_lists(Path(name))
        for path in sorted(p for folder in (name, *sys.argv[1:]) for p in Path(folder).iterdir()):
            if path.suffix.lower() in (".xlsx", ".xls", ".csv"):
                try:
                    seconds, backlog = timed(partial(to_plan, path))
                except PlanError:
                    continue
                size = f"{len(backlog.table.rows):,} rows × {len(backlog.table.headers)} columns"
                results.add(f"{path.name}, {size}", seconds, TARGET_SECONDS)
    sys.exit(results.missed)
