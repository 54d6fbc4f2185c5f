"""Learns from a list's texts how it writes dates and times, and writes others the same way."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from wrenchtime.core.importing.dates_back.calendar_names import (
    Names,
    is_month,
    is_weekday,
    names_like,
)
from wrenchtime.core.plan.cells import CellError, Reading, as_text
from wrenchtime.core.plan.dates import parse_moment

_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?|(?=\s*[ap]\.?\s?m\b))"
    r"(?:\s*(?P<half>[ap])\.?\s?m\b)?",
    re.IGNORECASE,
)
_BARE_CLOCK = re.compile(r"(?P<hour>\d\d?)\.?(?P<minute>\d\d)(?P<second>\d\d)?")
_ZONE = re.compile(r"\s*(?:[+-]\d\d:?\d\d)$")
_TOKEN = re.compile(r"\d+|[^\W\d_]+(?:-feira|\.(?!\d))?", re.IGNORECASE)
# P6 marks an actual date with A, and one that a constraint holds with a star.
_P6_MARK = re.compile(r"(?: A|\s*\*)$")
_ORDINALS = ("st", "nd", "rd", "th")
_MOST_SAMPLES = 2000


class _Part(NamedTuple):
    start: int
    end: int
    means: str


@dataclass(frozen=True)
class TextPattern:
    template: str
    """With the names of the parts in braces."""
    seen: Mapping[str, Counter[str]] = field(default_factory=dict)
    """How the list writes each part."""
    months: frozenset[tuple[int, str]] = frozenset()
    weekdays: frozenset[tuple[int, str]] = frozenset()

    @property
    def has_time(self) -> bool:
        return "{hour}" in self.template

    def with_time(self) -> "TextPattern":
        return (
            self if self.has_time else replace(self, template=f"{self.template} {CLOCK.template}")
        )

    @cached_property
    def _names(self) -> tuple[Names, Names]:
        return names_like(sorted(self.months), sorted(self.weekdays))

    def _shows_padding(self, part: str) -> bool | None:
        texts = self.seen.get(part, Counter())
        short = sum(count for text, count in texts.items() if len(text) == 1)
        padded = sum(count for text, count in texts.items() if text.startswith("0"))
        return padded >= short if short or padded else None

    @cached_property
    def _widths(self) -> dict[str, int]:
        """A list that has only numbers from 10 up in one part is judged by its other parts."""
        day, month, hour = map(self._shows_padding, ("day", "month", "hour"))
        is_in_words = re.search(r" \{month_name|month_name\} ", self.template)
        is_american = "{half}" in self.template or self.template.startswith("{month}/")
        shown = {
            "day": (day, month, not (is_in_words or is_american)),
            "month": (month, day, not is_american),
            "hour": (hour, "{half}" not in self.template),
        }
        return {p: 1 + next(a for a in answers if a is not None) for p, answers in shown.items()}

    def _usual(self, part: str) -> str:
        return next((text for text, _ in self.seen.get(part, Counter()).most_common(1)), "")

    def write(self, moment: datetime) -> str:
        widths, (months, weekdays), day = self._widths, self._names, moment.day
        hour = (moment.hour + 11) % 12 + 1 if "{half}" in self.template else moment.hour
        half = "AP"[moment.hour >= 12]
        return self.template.format(
            year=moment.year,
            short_year=f"{moment:%y}",
            month=f"{moment.month:0{widths['month']}}",
            month_name=months.names[moment.month - 1],
            weekday=weekdays.names[moment.weekday()],
            day=f"{day:0{widths['day']}}",
            ordinal=_ORDINALS[day % 10 - 1] if 0 < day % 10 < 4 and day // 10 != 1 else "th",
            packed=f"{moment:%Y%m%d}",
            hour=f"{hour:0{widths['hour']}}",
            minute=f"{moment:%M}",
            second=f"{moment:%S}",
            fraction="0" * len(self._usual("fraction")),
            half=half.lower() if self._usual("half").islower() else half,
        )

    def guessed_language(self, moment: datetime) -> str:
        """The language, if this date needs a name that the list's own dates leave open."""
        months, weekdays = self._names
        is_open = (
            "{month_name}" in self.template and months.names[moment.month - 1] in months.unsure
        ) or ("{weekday}" in self.template and weekdays.names[moment.weekday()] in weekdays.unsure)
        return months.language if is_open else ""


CLOCK = TextPattern("{hour}:{minute}")
ISO_DAY = TextPattern("{year}-{month}-{day}")


def date_pattern(texts: Counter[str], day_first: bool | None) -> TextPattern | None:
    """The commonest among those of the texts that are dates. None if none is."""
    templates, seen = Counter[str](), defaultdict[str, Counter[str]](Counter)
    months, weekdays = set(), set()
    for cell, count in _sample(texts):
        text = _P6_MARK.sub("", as_text(cell))
        try:
            moment = parse_moment(text, Reading(day_first))
        except CellError:
            continue
        if not moment or not (parts := _date_parts(text, moment, day_first)):
            continue
        templates[_template(text, parts)] += count
        for start, end, means in parts:
            seen[means][text[start:end]] += count
            if means == "month_name":
                months.add((moment.month - 1, text[start:end]))
            elif means == "weekday":
                weekdays.add((moment.weekday(), text[start:end]))
    if not templates:
        return None
    return TextPattern(templates.most_common(1)[0][0], seen, frozenset(months), frozenset(weekdays))


def clock_pattern(texts: Counter[str]) -> TextPattern | None:
    templates, seen = Counter[str](), defaultdict[str, Counter[str]](Counter)
    for cell, count in _sample(texts):
        text = as_text(cell)
        found = _BARE_CLOCK.fullmatch(text) or _CLOCK.match(text)
        if found and found["minute"]:
            templates[_template(text, parts := _clock_parts(found))] += count
            for start, end, means in parts:
                seen[means][text[start:end]] += count
    return TextPattern(templates.most_common(1)[0][0], seen) if templates else None


def _sample(texts: Counter[str]) -> list[tuple[str, int]]:
    return list(texts.items())[:: len(texts) // _MOST_SAMPLES + 1]


def _template(text: str, parts: list[_Part]) -> str:
    template, at = "", 0
    for start, end, means in (*sorted(parts), _Part(len(text), len(text), "")):
        template += text[at:start].replace("{", "{{").replace("}", "}}")
        template, at = template + f"{{{means}}}" * bool(means), end
    # 7 AM has no place for the minutes of 7:30 AM.
    return template if "{minute}" in template else template.replace("{hour}", CLOCK.template)


def _clock_parts(found: re.Match[str]) -> list[_Part]:
    return [_Part(*found.span(name), name) for name, text in found.groupdict().items() if text]


def _date_parts(text: str, moment: datetime, day_first: bool | None) -> list[_Part]:
    """Empty if it cannot be told which number is which."""
    parts, rest = [], text
    if clock := _CLOCK.search(text):
        parts, (start, end) = _clock_parts(clock), clock.span()
        after = "" if _ZONE.fullmatch(text[end:]) else text[end:]
        rest = text[:start] + " " * (end - start) + after
    tokens = list(_TOKEN.finditer(rest))
    numbers = [token for token in tokens if token[0].isdecimal()]
    words = [token for token in tokens if not token[0].isdecimal()]
    order = _order([token[0] for token in numbers], moment, day_first)
    if not order:
        return []
    for token, means in zip(numbers, order, strict=True):
        is_short = means == "year" and len(token[0]) == 2
        parts.append(_Part(*token.span(), "short_year" if is_short else means))
    return [*parts, *_word_parts(words, moment, has_month=len(numbers) == 2)]


def _order(numbers: list[str], moment: datetime, day_first: bool | None) -> tuple[str, ...]:
    is_year_first = bool(numbers) and len(numbers[0]) == 4
    if len(numbers) == 1:
        return ("packed",) if len(numbers[0]) == 8 else ()
    if len(numbers) == 2:
        return ("year", "day") if is_year_first else ("day", "year")
    if len(numbers) != 3:
        return ()
    if is_year_first:
        return ("year", "month", "day")
    if int(numbers[0]) != int(numbers[1]):
        day_first = int(numbers[0]) == moment.day
    if day_first is None:
        return ()
    return ("day", "month", "year") if day_first else ("month", "day", "year")


def _word_parts(
    words: list[re.Match[str]], moment: datetime, *, has_month: bool
) -> Iterator[_Part]:
    # The month comes after the weekday, which matters where mar is both March and Tuesday.
    month = next((w for w in reversed(words) if has_month and is_month(w[0], moment.month)), None)
    for word in words:
        follows_number = word.string[word.start() - 1 : word.start()].isdecimal()
        if word is month:
            yield _Part(*word.span(), "month_name")
        elif follows_number and word[0].lower() in _ORDINALS:
            yield _Part(*word.span(), "ordinal")
        elif follows_number and word[0].lower() == "er":  # Only the first of a French month has it.
            yield _Part(*word.span(), "")
        elif is_weekday(word[0]):
            yield _Part(*word.span(), "weekday")
