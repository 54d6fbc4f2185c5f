"""Short ways to schedule an invented list by hand, and send its dates back."""

from dataclasses import replace
from datetime import datetime
from io import BytesIO

import xlsxwriter

from wrenchtime.core import Booking, Choices, Purpose
from wrenchtime.core.excel.plan_reader import plan_from
from wrenchtime.core.excel.plan_writer import workbook_of
from wrenchtime.core.importing.dates_back.dated_list import dated_list
from wrenchtime.core.importing.importer import read_backlog
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.plan_merge import as_new_plan, into_plan

MONDAY = datetime(2027, 4, 5)
ORDERS = (
    "Order;Operation;Description;Work center;Duration;Status;Start date;Finish date\r\n"
    "0071;0010;Isolate;MECH;2;Open;01.03.2027 08:00;01.03.2027 10:00\r\n"
    "0071;0020;Mend;ELEC;1,5;Open;05.04.2027 09:00;05.04.2027 10:30\r\n"
    "0072;0010;Paint;MECH;1;Completed;02.03.2027 08:00;02.03.2027 09:00\r\n"
    "0073;0010;Grease;MECH;1;Open;03.03.2027 08:00;03.03.2027 09:00\r\n"
)


def april(day, hour=0, minute=0):
    return datetime(2027, 4, day, hour, minute)


def imported(content, name="list.csv", into=None, **answers):
    """A plan for five weeks from MONDAY, whose crews work round the clock."""
    choices = Choices(purpose=Purpose.SHUTDOWN, start=MONDAY, shifts="Continuous", **answers)
    file = read_list(content.encode() if isinstance(content, str) else content, name)
    backlog = read_backlog(file, choices)
    if into:
        return into_plan(into, backlog, choices).plan
    plan = as_new_plan(backlog, choices).plan
    return plan.with_settings(end=datetime(2027, 5, 10), step_minutes=30)


def booked(plan, starts):
    return replace(plan, schedule=tuple(Booking(*pair) for pair in starts.items()))


def orders_plan():
    """0071-0010 is moved, 0071-0020 is where the list has it, and 0073-0010 is left out."""
    return booked(imported(ORDERS), {"0071-0010": april(5, 7), "0071-0020": april(5, 9)})


def reopened(plan):
    return plan_from(workbook_of(plan).content, "plan.xlsx")


def lines_of(plan, changed_only=False):
    return list(dated_list(plan).lines(changed_only=changed_only))


def workbook(rows, formats=None, title="Export"):
    """`formats` are by column."""
    with xlsxwriter.Workbook(buffer := BytesIO(), {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet(title)
        styles = {at: book.add_format({"num_format": code}) for at, code in (formats or {}).items()}
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell, styles.get(place))
    return buffer.getvalue()
