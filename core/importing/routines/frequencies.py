"""How often a PM is done, from a list's words: by the calendar, by a meter, or by both."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from wrenchtime.core.plan.cells import CellError, Reading, plain
from wrenchtime.core.plan.quantities import METER_UNITS, UNIT_HOURS
from wrenchtime.core.plan.repeat_tokens import tokens_of
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.repeats import Repeat
from wrenchtime.core.plan.spans import MeterSpan

UNITS = ("days", "weeks", "months", "years", "hours", "km", "miles", "cycles")
"""Those that a planner can give for bare numbers."""
NO_UNIT = "has no unit"
_NOT_A_FREQUENCY = "is not known as a frequency"
_PER_YEAR = "times per year"
_BY_WEEKS = {"365": "1 day", "52": "1 week", "26": "2 weeks"}
_NUMBER = r"\d[\d.,' ]{0,14}"
_METERED = re.compile(rf"(?:[^\W\d]+ )?({_NUMBER})([^\W\d][^\d/]*)")
_RUNNING = re.compile(r"\b(running|run|operating|engine|betriebs|de|marche|of|operation|uso)\b")
_WHICHEVER = re.compile(r"[,(]?\s*whichever.*", re.IGNORECASE)
_OR = re.compile(r"\s(?:or|oder|ou|o|of)\s", re.IGNORECASE)
_AND = re.compile(r"[/;+&]|,(?!\d{3})|\sand\s", re.IGNORECASE)
# A Repeat would take these for weekdays.
_TWO_MEANINGS = {"sa": "Saturday or semi-annual", "mo": "Monday or monthly"}
_TWO_MEANINGS |= {"s": "weekly or half-yearly", "t": "daily or quarterly"}
_TWO_MEANINGS |= {"h": "weekly or half-yearly", "b": "every two weeks or every two months"}
_CODES = {"hy": "6 months", "h y": "6 months", "s a": "6 months"}


@dataclass(frozen=True)
class Frequency:
    repeat: Repeat | None = None
    every: float | None = None
    meter: str = ""
    """The unit of `every`."""

    def __str__(self) -> str:
        metered = f"{self.every:.10g} {self.meter}" if self.every else ""
        return " or ".join(filter(None, (_spelt_out(self.repeat), metered)))

    @property
    def every_cell(self) -> float | None:
        """Kilometres keep their unit, so that they are never counted as hours of the clock."""
        if self.every and self.meter != "hours":
            return MeterSpan(self.every, f"{self.every:.10g} {self.meter}")
        return self.every

    @property
    def length(self) -> float:
        return self.repeat.mean_hours if self.repeat else self.every or 0

    def includes(self, other: "Frequency") -> bool:
        """Whether it is the longer of two that can be compared."""
        is_alike = (self.repeat and other.repeat) or (
            not (self.repeat or other.repeat) and self.meter == other.meter
        )
        return bool(is_alike) and self.length > other.length


def _spelt_out(repeat: Repeat | None) -> str:
    """Q, quarterly and 3 MON are all 3 months."""
    if not repeat or repeat.names_its_days or repeat.months:
        return str(repeat or "")
    is_years = repeat.unit == "month" and repeat.count % 12 == 0
    count, unit = (repeat.count // 12, "year") if is_years else (repeat.count, repeat.unit)
    return f"{count} {unit}{'s' * (count > 1)}"


def is_bare_number(text: str) -> bool:
    return bool(re.fullmatch(_NUMBER, text))


def with_unit(number: str, unit: str) -> str:
    if unit == _PER_YEAR and number in _BY_WEEKS:
        return _BY_WEEKS[number]
    whole = re.sub(r"[.,]00?$", "", number)
    return f"{whole} {unit}".strip()


def meter_named(text: str) -> str:
    """The unit of a meter in these words, or nothing."""
    words = " ".join(_RUNNING.sub(" ", plain(text)).split())
    if UNIT_HOURS.get(words) == 1 or words in ("rh", "bh", "betriebsstunden", "draaiuren"):
        return "hours"
    return words if words in METER_UNITS else ""


def unit_in_header(header: str) -> str:
    """As in Interval (days), frequency_months or Times per year."""
    spaced = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()
    for word in reversed(spaced):
        is_bracketed = f"({word})" in header.lower()
        if (len(word) == 1 and not is_bracketed) or word in ("cycle", "ciclo", "zyklus"):
            continue
        if meter := meter_named(word):
            return meter
        with suppress(CellError):
            if [token.sort for token in tokens_of(word)] in (["D"], ["U"]):
                is_rate = "/" in header or {"per", "times", "x", "pro", "par", "por"} & set(spaced)
                is_year = tokens_of(word)[0].value == ("month", 12)
                return word if not is_rate else _PER_YEAR if is_year else f"times per {word}"
    return ""


def _amount(digits: str) -> float:
    """No meter is read to a thousandth, so 1.000 and 1,000 are both a thousand."""
    digits = digits.strip()
    if re.fullmatch(r"[1-9]\d{0,2}([.,' ]\d{3})+", digits):
        digits = re.sub(r"\D", "", digits)
    with suppress(ValueError):
        if 0 < (amount := float(digits.replace(",", "."))) <= 1e9:
            return amount
    raise CellError(_NOT_A_FREQUENCY)


def _single(text: str) -> Frequency:
    text = text.strip()
    if is_bare_number(text):
        raise CellError(NO_UNIT)
    if plain(text) in _TWO_MEANINGS:
        raise CellError(f"could mean {_TWO_MEANINGS[plain(text)]}")
    found = _METERED.fullmatch(text)
    if found and (meter := meter_named(found[2])):
        return Frequency(every=_amount(found[1]), meter=meter)
    try:
        repeat = Repeats().parse(_CODES.get(plain(text), text), Reading())
    except CellError as error:
        why = str(error).partition(";")[0]
        raise CellError(why if why.startswith("could mean") else _NOT_A_FREQUENCY) from None
    return Frequency(replace(repeat, text=_spelt_out(repeat)))


@lru_cache(maxsize=4096)
def frequencies_in(text: str) -> tuple[Frequency, ...]:
    """One, or several as in W/M/Q. "6 months or 500 h" is one. Raises CellError."""
    text = _WHICHEVER.sub("", " ".join(text.split()))
    try:
        return (_single(text),)
    except CellError:
        pieces = [piece for either in _OR.split(text) for piece in _AND.split(either)]
        if len(pieces) < 2 or len(pieces) > 12 or any(is_bare_number(p.strip()) for p in pieces):
            raise
    # In "500 h/month" or "3 days/week" the stroke means per.
    if (
        text[0].isdecimal()
        and pieces[-1].strip().isalpha()
        and unit_in_header(f"({pieces[-1].strip()})")
    ):
        raise CellError(_NOT_A_FREQUENCY)
    parts = list(dict.fromkeys(map(_single, pieces)))
    if len(parts) == 2 and bool(parts[0].repeat) != bool(parts[1].repeat):
        return (either_of(*parts),)
    if _OR.search(text):
        raise CellError(_NOT_A_FREQUENCY)
    return tuple(parts)


def either_of(one: Frequency, other: Frequency) -> Frequency:
    """Whichever comes first."""
    return Frequency(one.repeat or other.repeat, one.every or other.every, one.meter or other.meter)


def known_frequencies(text: str) -> tuple[Frequency, ...]:
    """Empty where the text is none, or has two meanings."""
    with suppress(CellError):
        return frequencies_in(text) if text else ()
    return ()


def sounds_like_frequency(text: str) -> bool:
    """Biweekly does, though it cannot be read."""
    try:
        return bool(text and frequencies_in(text))
    except CellError as error:
        return str(error).startswith("could mean")
