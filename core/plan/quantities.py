"""Numbers and durations, as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import AmbiguousCellError, Cell, CellError, Reading, as_text, plain

WORKING_DAY_HOURS = 8

_UNITS = {
    1 / 3600: "sec secs second seconds sek sekunden secondes seg segundos seconden secondi",
    1 / 60: "m mn min mins minute minutes minuten minuto minutos minuti emin emins",
    1: "h hr hrs hour hours std stunde stunden heure heures hre hora horas hor "
    "hs uur uren ora ore eh ehr ehrs",
    WORKING_DAY_HOURS: "d dy day days t tag tage tagen tg j jr jrs jour jours dia dias "
    "dag dagen gg giorno giorni",
    5 * WORKING_DAY_HOURS: (
        "w wk wks week weeks woche wochen sm sem semaine semaines semanas semana weken "
        "settimana settimane"
    ),
    20 * WORKING_DAY_HOURS: "mo mos mon mons mth mths month months monat monate monaten mois mes "
    "meses maand maanden mese mesi",
    240 * WORKING_DAY_HOURS: "yr yrs year years jahr jahre jahren ans annee annees ano anos jaar "
    "jaren anno anni",
    24: "ed eday edays ft ftag ftage je jre jres diat diast",
    168: "ew ewk ewks",
}
UNIT_HOURS = {word: float(hours) for hours, words in _UNITS.items() for word in words.split()}
_METER_UNITS = (
    "km kms kilometre kilometres kilometer kilometers kilometros chilometri mi mile miles meilen "
    "cycle cycles zyklen ciclos cicli cycli start starts demarrages arranques avviamenti "
    "stroke strokes hube shots operations ops revs revolutions landings lifts batches "
    "units pieces pcs stuck copies tons tonnes tonnen litres liters gallons kwh mwh"
)
METER_UNITS = frozenset(_METER_UNITS.split())

ELAPSED = re.compile(
    r"\d\s*(e(min|h|d|w)|ftag|ft\b|j[ée]|jre|d[íi]as?t|jours? [ée])", re.IGNORECASE
)
"""MS Project's units of clock time, as for curing."""

_CURRENCY = re.compile(r"[$€£¥]|\b(?:EUR|USD|GBP|CHF)\b")
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_DIGITS = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]+(?:[eE][+-]?\d+)?")
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(\d{1,15})\s*[:hu]\s*([0-5]\d)(?::([0-5]\d))?\s*(?:h|hrs?)?", re.IGNORECASE)
_AMOUNT = re.compile(r"\s*([\d.,]+)\s*([^\W\d_]+)\.?")
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    return _GROUPING.sub("", _CURRENCY.sub("", text)).replace("−", "-").replace("- ", "-").strip()


def _shows_decimal_comma(digits: str) -> bool | None:
    marks = re.findall(r"[.,]", digits)
    if not marks or _TWO_READINGS.fullmatch(digits):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return bool(marks[0] == ".")
    return bool(marks[-1] == ",")


def decimal_comma_in(cells: Iterable[Cell]) -> bool | None:
    """Whether these cells write 1,5 or 1.5. None if they show neither, or both."""
    found = (_DIGITS.match(_bare(cell)) for cell in cells if isinstance(cell, str))
    shown = {_shows_decimal_comma(match.group()) for match in found if match} - {None}
    return shown.pop() if len(shown) == 1 else None


def parse_number(cell: Cell, reading: Reading) -> float:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        number = float(cell)
    elif isinstance(cell, str):
        number = _parse_digits(_bare(as_text(cell)), reading)
    else:
        raise CellError("must be a number")
    if not math.isfinite(number):
        raise CellError("must be a number")
    return number


def _parse_digits(digits: str, reading: Reading) -> float:
    if not _DIGITS.fullmatch(digits):
        raise CellError("must be a number")
    comma = _shows_decimal_comma(digits)
    if comma is None:
        comma = reading.decimal_comma
    if comma is None and _TWO_READINGS.fullmatch(digits):
        whole, rest = re.split(r"[.,]", digits)
        raise AmbiguousCellError(f"could be {whole}{rest} or {whole}.{rest}0; write one of those")
    point, group = (",", ".") if comma else (".", ",")
    if group in digits and not re.fullmatch(
        rf"[+-]?\d{{1,3}}(\{group}\d{{3}})+(\{point}\d*)?", digits
    ):
        raise CellError("must be a number")
    try:
        return float(digits.replace(group, "").replace(point, "."))
    except ValueError:
        raise CellError("must be a number") from None


def has_two_readings(digits: str) -> bool:
    return bool(_TWO_READINGS.fullmatch(digits))


def _tidied(text: str) -> str:
    text = _GROUPING.sub("", unicodedata.normalize("NFKC", as_text(text))).rstrip("?* ")
    return re.sub(r"jours? [ée]coul[ée]s?", "je", text)


def amounts_in(text: str) -> list[tuple[str, str]]:
    """Each number with the word after it, as in 1 day 4 h. None if it holds anything else."""
    text = _tidied(text)
    return [] if _AMOUNT.sub("", text) else _AMOUNT.findall(text)


def parse_hours(cell: Cell, reading: Reading, examples: str = "1.5, 1:30 or 90 min") -> float:
    """Hours from 1,5 or 2:30 or 90 min or 2 days? or a time cell. A day is a working day."""
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = cell - _EXCEL_DAY_ZERO
    elif isinstance(cell, date) and cell.year <= 1900:
        cell = cell - _EXCEL_DAY_ZERO.date()
    elif isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 3600
    if isinstance(cell, str):
        text = _tidied(cell)
        if clock := _CLOCK.fullmatch(text):
            # One division makes 1:10 the very same number as 70 min.
            return sum(int(p or 0) * 60 ** (2 - n) for n, p in enumerate(clock.groups())) / 3600
        amounts = [(number, plain(unit)) for number, unit in amounts_in(text)]
        if amounts and all(u in UNIT_HOURS for _, u in amounts):
            return sum(in_hours(parse_number(n, reading), UNIT_HOURS[u]) for n, u in amounts)
        cell = text
    try:
        return in_hours(parse_number(cell, reading), reading.unit_hours)
    except AmbiguousCellError:
        raise
    except CellError:
        raise CellError(f"must be a number of hours, such as {examples}") from None


def on_the_clock(hours: float) -> str | None:
    """0:10 or 0:01:40, for hours whose decimals would never end."""
    return wording.recurring_hours(hours) or wording.recurring_hours(hours, step_seconds=1)


def in_hours(amount: float, unit_hours: float) -> float:
    # Dividing keeps 90 minutes at exactly 1.5.
    return amount / round(1 / unit_hours) if unit_hours < 1 else amount * unit_hours
