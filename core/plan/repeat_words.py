"""Reads a Repeat from a planner's words."""

import calendar
import math
import re
from dataclasses import replace
from datetime import date
from functools import lru_cache

from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text
from wrenchtime.core.plan.repeat_tokens import NOT_A_REPEAT, Token, tokens_of
from wrenchtime.core.plan.repeats import Repeat, Unit
from wrenchtime.core.plan.value_kinds import Kind

EXAMPLES = (
    "weekly",
    "2 weeks",
    "3 months",
    "1 year",
    "Mon-Fri",
    "first Monday",
    "1 Apr, 1 Oct",
    "weekly Apr-Oct",
)
_MOST = {"day": 36_525, "week": 5_218, "month": 1_200}
_A_DATE = (
    "is a date. For every year, write it as text, such as '1 Apr; "
    "for the first turn, put it in First due"
)

# The grammar, in the letters of Token.sort.
_INTERVAL = r"(?P<interval>E?N[DUF]|EO[DU]|E[DU]|E?F|NXE?[DUF]|[DU]$|U(?=S?M))"
_MONTHS = r"(?:S?M-M|M)+"
_DAYS = (
    r"(?P<every>E)?(?:(?P<nth>(?:N*[OL])+)?(?P<weekdays>(?:S?W-W|W|G)+)"
    rf"|(?P<dates>(?:D?[NOL]+D?{_MONTHS})+|(?:M[NOL])+)|(?P<days>DN+|D?N*[OL][NOL]*D?))"
)
_SEASON = rf"E?(?P<months>{_MONTHS})"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_INTERVAL}(?:{_DAYS})?(?:{_SEASON})?",
        rf"{_DAYS}{_INTERVAL}?(?:{_SEASON})?",
        rf"(?:{_DAYS})?{_SEASON}{_INTERVAL}?",
    )
]


class Repeats(Kind):
    width = 22

    def parse(self, cell: Cell, reading: Reading) -> Repeat:
        text = as_text(cell)
        if isinstance(cell, date) or re.match(r"\d+([-./])\d+\1\d", text):
            raise CellError(_A_DATE)
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            raise CellError(f"needs a unit, such as {text} days, {text} weeks or {text} months")
        return _read(text)

    def fault(self, value: Repeat) -> str | None:
        return None if isinstance(value, Repeat) else NOT_A_REPEAT

    def to_cell(self, value: Repeat | None) -> Cell:
        return str(value) if value else None


@lru_cache(maxsize=1024)
def _read(text: str) -> Repeat:
    tokens = tokens_of(text) if len(text) <= 200 else []
    sorts = "".join(token.sort for token in tokens)
    found = next(filter(None, (form.fullmatch(sorts) for form in _FORMS)), None)
    if not found:
        raise CellError(NOT_A_REPEAT)
    parts = {name: tokens[slice(*found.span(name))] for name in found.groupdict()}
    unit, count = _interval(parts["interval"]) if parts["interval"] else (None, 1)
    repeat = Repeat(text, unit or "month", count, months=_listed(parts["months"], 1, 12))
    if parts["nth"] and parts["every"] and not (unit or repeat.months):
        _refuse_every_second(parts["nth"])
    if parts["weekdays"] and not parts["nth"]:
        return _on_weekdays(repeat, unit, _listed(parts["weekdays"], 0, 7))
    if parts["nth"] or parts["days"] or parts["dates"]:
        is_of_the = found.start("interval") > 0 and found["interval"] in ("U", "EU")
        repeat = _on_days_of_the_month(repeat, parts, is_of_the=is_of_the)
    elif not unit and "-" in sorts:
        raise CellError(f"is only a season; say how often, as in weekly {text}")
    elif not unit or (repeat.months and unit == "month" and _is_in_step(repeat)):
        repeat = replace(repeat, places=(-1,))
    return _fitted_to_its_months(repeat, is_range="M-M" in sorts)


def _interval(tokens: list[Token]) -> tuple[Unit, int]:
    unit, size = tokens[-1].value
    amount = next((token.value for token in tokens if token.sort in "NO"), 1)
    if amount == 0:
        raise CellError("must be more than 0")
    is_times = any(token.sort == "X" for token in tokens)
    count = size / amount if is_times else size * amount
    if unit == "day" and count < 1:
        raise CellError("is shorter than a day; put its hours in Every")
    if count > _MOST[unit]:
        raise CellError("must be at most 100 years")
    if count % 1 and is_times:
        raise CellError("does not say on which days; name them, as in Mon, Thu or 1st, 15th")
    if count % 1:
        raise CellError(f"is no whole number of {unit}s; write it in days, or put it in Every")
    return unit, int(count)


def _listed(tokens: list[Token], first: int, size: int) -> tuple[int, ...]:
    """The weekdays or months in a list. A range may run over the end of the week or year."""
    named: set[int] = set()
    for place, token in enumerate(tokens):
        if token.sort == "-":
            start, end = tokens[place - 1].value, tokens[place + 1].value
            named |= {(start + n - first) % size + first for n in range((end - start) % size)}
        elif token.sort in "WMG":
            named |= set(token.value) if token.sort == "G" else {token.value}
    return tuple(sorted(named))


def _refuse_every_second(nth: list[Token]) -> None:
    if len(nth) == 1 and nth[0].value > 1:
        raise CellError(
            f"could mean every {nth[0].value:g} weeks or once a month; "
            "write 2 weeks on Tue, or 2nd Tue of the month"
        )


def _on_weekdays(repeat: Repeat, unit: Unit | None, weekdays: tuple[int, ...]) -> Repeat:
    if unit == "month":
        raise CellError("does not say which one in the month; write first Monday, for example")
    if unit == "day" and repeat.count > 1:
        raise CellError("counts days and names weekdays; write 2 weeks on Tue, for example")
    return replace(repeat, unit="week", weekdays=weekdays)


def _places(tokens: list[Token], most: int) -> tuple[int, ...]:
    places = {token.value for token in tokens if token.sort in "NOL"}
    if any(place % 1 or not 0 != place <= most for place in places):
        hint = "; write last for the last" if most == 4 else ""
        raise CellError(f"names a day that a month does not {'always ' * bool(hint)}have{hint}")
    return tuple(sorted(map(int, places)))


def _on_days_of_the_month(
    repeat: Repeat, parts: dict[str, list[Token]], *, is_of_the: bool
) -> Repeat:
    if repeat.unit != "month":
        raise CellError(f"counts {repeat.unit}s but names days of the month; keep one of the two")
    if parts["dates"] and repeat.months:
        raise CellError(NOT_A_REPEAT)
    if parts["dates"]:
        return _on_dates(repeat, parts["dates"])
    if is_of_the and repeat.count > 1 and not repeat.months:
        raise CellError("must name its months, as in first Monday of Jan, Apr, Jul, Oct")
    if parts["days"]:
        return replace(repeat, places=_places(parts["days"], 31))
    is_pooled = [token.sort for token in parts["weekdays"]] == ["G"]
    weekdays = _listed(parts["weekdays"], 0, 7)
    is_range = any(token.sort != "W" for token in parts["weekdays"])
    if is_range and not (is_pooled and len(weekdays) == 5):
        raise CellError("must name one day, as in first Saturday or first weekday")
    places = _places(parts["nth"], 20 if is_pooled else 4)
    return replace(repeat, weekdays=weekdays, places=places, pools_weekdays=is_pooled)


def _on_dates(repeat: Repeat, tokens: list[Token]) -> Repeat:
    sorts = "".join(token.sort for token in tokens)
    dates: set[tuple[int, int]] = set()
    for group in re.finditer("M[NOL]" if sorts[0] == "M" else "[DNOL]+[SM-]+", sorts):
        own = tokens[slice(*group.span())]
        months = _listed(own, 1, 12)
        for day in _places(own, 31):
            if all(day > calendar.monthrange(2024, month)[1] for month in months):
                raise CellError("names a day that never comes; write last day for a month's end")
            dates |= {(month, day) for month in months}
    months, places = (tuple(sorted(set(each))) for each in zip(*dates, strict=True))
    differ = len(dates) < len(months) * len(places)
    return replace(repeat, months=months, places=places, dates=tuple(sorted(dates)) * differ)


def _is_in_step(repeat: Repeat) -> bool:
    """Whether its months only spell out its interval: quarterly Jan, Apr, Jul, Oct."""
    count, months = repeat.count, repeat.months
    is_even = months == tuple(range(months[0], 13, count)) and len(months) * count == 12
    return count > 1 and (is_even or count % 12 == 0)


def _fitted_to_its_months(repeat: Repeat, *, is_range: bool) -> Repeat:
    if repeat.unit != "month" or not repeat.months or repeat.count == 1:
        return repeat
    if repeat.count % 12 == 0 and is_range:
        raise CellError("must name the month by which it is due, as in yearly in Oct")
    if _is_in_step(repeat):
        return replace(repeat, count=1) if repeat.count <= 12 else repeat
    step = math.gcd(repeat.count, 12)
    if len({month % step for month in repeat.months}) < step:
        raise CellError("might never fall in those months; name only the months, as in Apr, Oct")
    return repeat
