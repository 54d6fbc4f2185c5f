"""Reads a length of calendar or running time, in which a day is no shift."""

import math
import re
from contextlib import suppress

from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text, plain
from wrenchtime.core.plan.quantities import (
    METER_UNITS,
    UNIT_HOURS,
    amounts_in,
    has_two_readings,
    in_hours,
    parse_hours,
    parse_number,
)
from wrenchtime.core.plan.spans import MONTH_HOURS, CalendarSpan, MeterSpan, Span, Time

_CALENDAR_HOURS = {"day": 24, "week": 168, "month": MONTH_HOURS, "year": 12 * MONTH_HOURS}
_NAMED = {UNIT_HOURS[name]: name for name in _CALENDAR_HOURS}
_CALENDAR_UNITS = {word: _NAMED[hours] for word, hours in UNIT_HOURS.items() if hours in _NAMED}
_CALENDAR_UNITS |= {
    w: name for w, hours in UNIT_HOURS.items() if (name := {24: "day", 168: "week"}.get(int(hours)))
}
# Too short to be trusted in a header, or in a list's column of unknown meaning.
_CALENDAR_UNITS |= dict.fromkeys(("y", "a", "an"), "year")
_BARE = re.compile(r"[\d.,][\d.,'’ ]*")


def _plainly(number: float) -> str:
    """Never as 1.125, which could be read as 1125."""
    text = as_text(float(number))
    return text + "0" * has_two_readings(text)


def with_unit(cell: Cell, unit: str) -> Cell:
    """A bare number under a header that names its unit, as it would be typed without one."""
    text = as_text(cell)
    if not unit or UNIT_HOURS.get(plain(unit)) == 1 or not _BARE.fullmatch(text):
        return cell
    text = _plainly(cell) if isinstance(cell, float) else text
    if len(unit) > 1 and (name := _NAMED.get(UNIT_HOURS.get(plain(unit), 0))):
        unit = name + "s" * (text != "1")
    return f"{text} {unit}"


def parse_span(cell: Cell, reading: Reading, time: Time) -> float:
    """A Span, or a plain float for a number or hours."""
    if isinstance(cell, Span):
        cell = cell.text
    cell = with_unit(cell, reading.unit or _unit_of(reading.unit_hours))
    amounts = amounts_in(cell) if isinstance(cell, str) else []
    text, units = as_text(cell), [plain(unit) for _, unit in amounts]
    if len(amounts) == 1:
        _refuse_two_meanings(*amounts[0], time)
    if len(amounts) == 1 and units[0] in METER_UNITS:
        return _on_a_meter(text, amounts[0][0], reading, time)
    is_known = all(unit in UNIT_HOURS or unit in _CALENDAR_UNITS for unit in units)
    if is_known and any(unit in _CALENDAR_UNITS for unit in units):
        return _on_the_calendar(text, amounts, reading)
    return parse_hours(cell, reading, "36, 1:30, 10 days or 3 months")


def _unit_of(working_hours: float) -> str:
    return next((w for w in (*_CALENDAR_HOURS, "ed", "ew") if UNIT_HOURS[w] == working_hours), "")


def _refuse_two_meanings(number: str, unit: str, time: Time) -> None:
    if unit == "M" or (unit == "m" and time == Time.RUNNING):
        raise CellError(f"could be minutes or months; write {number} min or {number} months")
    if unit == "J":
        raise CellError(f"could be days or years; write {number} days or {number} years")


def _on_a_meter(text: str, number: str, reading: Reading, time: Time) -> MeterSpan:
    if time != Time.RUNNING:
        raise CellError("must be a length of time, such as 36 or 10 days; no meter counts here")
    # Nobody gives a service to the metre, so 10,000 km and 10.000 km are alike.
    digits = re.sub("[.,]", "", number) if has_two_readings(number) else number
    return MeterSpan(parse_number(digits, reading), text)


def _on_the_calendar(text: str, amounts: list[tuple[str, str]], reading: Reading) -> CalendarSpan:
    hours, is_monthly = 0.0, True
    for number, unit in amounts:
        amount, name = parse_number(number, reading), _CALENDAR_UNITS.get(plain(unit), "")
        hours += in_hours(amount, _CALENDAR_HOURS.get(name) or UNIT_HOURS[plain(unit)])
        is_monthly &= name in ("month", "year")
        if has_two_readings(number):  # It must read the same on another machine.
            text = text.replace(number, _plainly(amount))
    months = round(hours / MONTH_HOURS, 9)
    return CalendarSpan(hours, text, int(months) if is_monthly and months % 1 == 0 else 0)


def meter_unit(span: MeterSpan) -> str:
    """The km of 10,000 km."""
    return re.sub(r"^[\W\d]+|\W+$", "", span.text)


def whole_span(hours: float) -> CalendarSpan | None:
    """So many calendar hours as whole years, months, weeks or days, if they come to that."""
    for name, size in reversed(_CALENDAR_HOURS.items()):
        if (count := round(hours / size)) and abs(count * size - hours) <= 1e-6 * hours:
            span = parse_span(with_unit(count, name), Reading(), Time.CALENDAR)
            return span if isinstance(span, CalendarSpan) else None
    return None


def under_unit(hours: float, unit: str, time: Time) -> Cell:
    """What to write under a header that names a unit: a number, where that reads back the same."""
    size = UNIT_HOURS.get(plain(unit), 1)
    if not isinstance(hours, Span) and (time == Time.WORKING or size == 1):
        return hours if size == 1 else round(hours / size, 9)
    with suppress(CellError):
        reading = Reading(unit=unit)
        number = round(hours / parse_span(1, reading, time), 9)
        again = parse_span(number, reading, time)
        if not hours or (
            _sort_of(again) == _sort_of(hours) and math.isclose(again, hours, rel_tol=1e-14)
        ):
            return number
    return hours.text if isinstance(hours, Span) else f"{_plainly(hours)} h"


def _sort_of(hours: float) -> str | int | None:
    """A meter's unit, a calendar's whole months, or None for plain hours."""
    if isinstance(hours, MeterSpan):
        return plain(meter_unit(hours))
    return hours.months if isinstance(hours, Span) else None
