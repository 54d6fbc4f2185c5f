"""What the words in a status, priority or type column mean."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import cache, lru_cache

from wrenchtime.core.importing.vocabulary import is_short_for, vocabulary, words_for, words_in
from wrenchtime.core.plan.cells import CellError, Reading, plain
from wrenchtime.core.plan.quantities import UNIT_HOURS
from wrenchtime.core.plan.records import JobType, Status
from wrenchtime.core.plan.value_kinds import Rank

# Where each group of words for a priority stands. Urgent is 1 unless Emergency is there too.
_LEVELS = {"emergency": 1, "urgent": 1.5, "high": 2, "medium": 3, "low": 4, "lowest": 5}
_SPAN = re.compile(r"(?:[a-z]+ )?(\d+) ?([a-z]+)")
_CLOCK_HOURS = {8.0: 24, 40.0: 168, 160.0: 720, 1920.0: 8760}
"""In a working day, week, month and year."""
_CLOSED = (Status.CANCELLED, Status.DONE)


@cache
def _groups(name: str) -> dict[str, frozenset[str]]:
    return {meaning: words_in(words) for meaning, words in vocabulary("values")[name].items()}


@cache
def _phrases() -> dict[str, Status]:
    groups = vocabulary("values")["statuses"]
    return {plain(phrase): Status(status) for status in groups for phrase in groups[status]}


def _by_codes(words: Collection[str]) -> Status | None:
    codes = _groups("codes")
    return next((Status(each) for each in codes if not codes[each].isdisjoint(words)), None)


def _by_opening(words: list[str]) -> Status | None:
    openings = (" ".join(words[:count]) for count in range(len(words), 0, -1))
    return next((_phrases()[opening] for opening in openings if opening in _phrases()), None)


def _by_phrases(words: list[str]) -> Status | None:
    status, padded = _by_opening(words), f" {' '.join(words)} "
    if status in _CLOSED or " ".join(words) in _phrases():
        return status
    if words[0] in words_for("negations"):
        denied = _by_opening(words[1:])
        return Status.READY if denied in (Status.DONE, Status.IN_PROGRESS) else status
    inside = {meant for phrase, meant in _phrases().items() if f" {phrase} " in padded}
    is_lacking = words_for("lacks") & set(words) and words_for("lacked") & set(words)
    if is_lacking or Status.WAITING in inside:
        return Status.WAITING
    if Status.IN_PROGRESS in inside:
        return Status.IN_PROGRESS
    return status or (Status.READY if inside == {Status.READY} else None)


@lru_cache(maxsize=20_000)
def status_meant(text: str) -> Status | None:
    """None if it is not known. A job is taken as closed only where the text plainly says so."""
    words = plain(text).split()
    is_codes = text.isupper() and all(len(word) <= 6 for word in words)
    is_phrase = " ".join(words) in _phrases() or words_for("negations") & set(words[:1])
    if (is_codes or len(words) == 1) and not is_phrase and (status := _by_codes(words)):
        return status
    first, *later = (_phrases().get(plain(part)) for part in re.split(r"[,;(/]|\s-\s", text))
    if first in (None, Status.READY) and not words_for("negations") & set(words):
        # "Scheduled, completed" has moved on from its first part.
        for status in _CLOSED * (first is not None or "," in text):
            if status in later:
                return status
    words = _without_subject(text)
    return (_by_phrases(words) or _by_codes(words[:1] * (len(words) == 1))) if words else None


def _without_subject(text: str) -> list[str]:
    """Of "60 - Work complete" that leaves "complete", but "50% complete" stays whole."""
    words = plain(text).split()
    while len(words) > 1 and " ".join(words) not in _phrases() and "%" not in text:
        if not (words[0] in words_for("subjects") or words[0].isdecimal() or len(words[0]) == 1):
            break
        words = words[1:]
    return words


def closes_in_passing(text: str) -> bool:
    """Whether a status closes its job, but says more than that, as "Completed by nights" does."""
    words = _without_subject(text)
    is_plain = " ".join(words) in _phrases() or (
        (text.isupper() or len(words) == 1) and _by_codes(words)
    )
    return status_meant(text) in _CLOSED and not is_plain


def _consonants(word: str) -> str:
    return re.sub(r"(.)\1", r"\1", word[0] + re.sub("[aeiou]", "", word[1:]))


@lru_cache(maxsize=20_000)
def status_abbreviated(text: str) -> Status | None:
    """The status that a short form such as CMPLT or WPARTS must stand for, if there is only one."""
    short = plain(text).replace(" ", "")
    if len(short) < 3:
        return None
    awaited = re.sub("^a?w", "", short)
    if awaited != short and any(
        awaited == w or is_short_for(awaited, w) for w in words_for("lacked")
    ):
        return Status.WAITING
    meant = set()
    for phrase, status in _phrases().items():
        word = phrase.replace(" ", "") if status == Status.IN_PROGRESS else phrase
        if " " in word:
            continue
        # To close a job takes four letters and no consonant skipped: "Call" is not "cancelled".
        is_sure = len(short) > 3 and _consonants(word).startswith(_consonants(short))
        if is_short_for(short, word) and (is_sure or status not in _CLOSED):
            meant.add(status)
    if not meant and len(short) > 6:  # A slip, such as "comleted".
        near = [phrase for phrase in _phrases() if phrase[0] == short[0] and " " not in phrase]
        meant = {_phrases()[each] for each in get_close_matches(short, near, n=1, cutoff=0.88)}
    return meant.pop() if len(meant) == 1 else None


@lru_cache(maxsize=20_000)
def type_meant(text: str) -> JobType | None:
    """None for codes such as PM02, which each plant defines for itself."""
    words, groups = plain(text).split(), _groups("types")
    if words_for("negations") & set(words[:1]):
        return None
    for meaning, known in groups.items():
        # "Production support" is no production run, and "em" is also Portuguese for "in".
        is_alone = len(words) == 1
        telling = [word for word in words if is_alone or (word != "em" and meaning != "Production")]
        if not known.isdisjoint(telling):
            return JobType(meaning)
    short = words[0] if len(words) == 1 and len(words[0]) > 3 else ""
    meant = {m for m in groups if any(is_short_for(short, word) for word in groups[m])}
    return JobType(meant.pop()) if len(meant) == 1 and meant != {"Production"} else None


def urgency_in(text: str) -> float | None:
    """How urgent the words in a priority are, from 1 to 5."""
    words = plain(text).split()
    for place, word in enumerate(words):
        for group, known in _groups("priorities").items():
            if word in known:
                before, level = set(words[:place]), _LEVELS[group]
                if before & words_for("negations"):
                    return _LEVELS["low"]
                if before & words_for("less"):
                    return _LEVELS["medium"]
                if before & words_for("very") and group in ("high", "low"):
                    return _LEVELS["urgent" if group == "high" else "lowest"]
                return level
    return None


def number_in(text: str) -> int | None:
    """The 2 of P2 - Medium, or of B."""
    if not re.search(r"\d", text) and not re.match(r"[A-Ea-e](?![\w'])", text):
        return None
    try:
        number = Rank().parse(text, Reading(decimal_comma=False))
    except CellError:
        return None
    return None if Rank().fault(number) else int(number)


def _span_hours(text: str) -> float | None:
    span = _SPAN.fullmatch(plain(text))
    unit = UNIT_HOURS.get(span[2]) if span else None
    return int(span[1]) * _CLOCK_HOURS.get(unit, unit) if span and unit else None


def _in_turn(levels: dict[str, float]) -> dict[str, int]:
    """Whole ranks that keep the levels apart, and as near to them as that allows."""
    ranks, last = {}, 0
    for level in sorted(set(levels.values())):
        ranks[level] = last = max(last + 1, int(level))
    return {text: ranks[level] for text, level in levels.items()}


def ranks_meant(texts: Collection[str]) -> dict[str, int]:
    """The priority of each text that is understood. They are judged together, as one scale."""
    spans = {text: hours for text in texts if (hours := _span_hours(text))}
    urgencies = {text: level for text in texts if (level := urgency_in(text))}
    if len(spans) > 1:  # "24 hours" comes before "3 days".
        first = {text: 1.0 for text, level in urgencies.items() if level < 2}
        order = sorted(set(spans.values()))
        return _in_turn(first | {t: 1.5 + order.index(hours) for t, hours in spans.items()})
    numbers = {text: number for text in texts if (number := number_in(text)) is not None}
    both = sorted((numbers[text], urgencies[text]) for text in numbers.keys() & urgencies.keys())
    if len(both) > 1 and both[0][1] > both[-1][1]:  # "1 - Low" and "5 - Emergency".
        highest = max(numbers.values())
        numbers = {text: highest + 1 - number for text, number in numbers.items()}
    return _in_turn({t: level for t, level in urgencies.items() if t not in numbers}) | numbers


@lru_cache(maxsize=1024)
def spans_by_type(text: str) -> bool | None:
    """Whether an activity of this type is level of effort. None if it is no such type."""
    kinds = vocabulary("values")["activity_types"]
    found = (kind for kind in kinds if plain(text) in map(plain, kinds[kind]))
    return next((kind == "spanning" for kind in found), None)
