"""What the words in a roster's cells mean: marks, levels, statuses and kinds of employment."""

import re
from functools import cache

from wrenchtime.core.importing.column_profiles import yes_or_no
from wrenchtime.core.importing.vocabulary import Subject, vocabulary, words_for, words_in
from wrenchtime.core.plan.cells import plain

# Wingdings has its tick at ü.
_TICKS = frozenset("✓✔☑✅√●•■☒×*ü")
_NO_TICKS = frozenset("☐□–—_.✗✘❌")
_TICK_WORDS = frozenset(("ok", "qualified", "trained", "certified"))
_LEVEL = re.compile(r"\W*(?:l|level|niveau|nivel|stufe)?\s*(\d{1,3}(?:[.,]\d+)?)\s*(?:%|\W\D*)?")


@cache
def roster_words(name: str) -> frozenset[str]:
    return words_in(vocabulary(Subject.PEOPLE)["words"][name])


@cache
def _level_words() -> dict[str, int]:
    levels = vocabulary(Subject.PEOPLE)["levels"]
    return {word: int(level) for level, words in levels.items() for word in words.split()}


def level_in(text: str) -> float | None:
    """3, L3, 3 - Good, 75%, Expert or a part of a circle."""
    if number := _LEVEL.fullmatch(text.lower()):
        return float(number[1].replace(",", "."))
    word = plain(text).removeprefix("in ") or text
    return _level_words().get(word)


def tick_in(text: str) -> bool | None:
    mark = text.rstrip("\ufe0f")  # It only asks for the sign in colour.
    if mark in _TICKS or plain(text) in _TICK_WORDS:
        return True
    return False if mark in _NO_TICKS else yes_or_no(text)


def is_active(text: str) -> bool | None:
    words = words_in(text)
    if words & (words_for("inactive") | roster_words("inactive")):
        return False
    if words & (words_for("active") | roster_words("active")):
        is_negated = bool(words & words_for("negations"))
        # Not available may be only for today.
        return None if is_negated and "available" in words else not is_negated
    return tick_in(text)


def is_contractor(text: str) -> bool | None:
    words = words_in(text)
    is_hired, is_staff = (bool(words & roster_words(name)) for name in ("contractor", "staff"))
    return None if is_hired == is_staff or words & words_for("negations") else is_hired


def is_nobody(name: str) -> bool:
    words = {word for word in words_in(name) if not word.isdecimal()}
    return bool(words) and words <= roster_words("nobody")
