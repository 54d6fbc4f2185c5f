"""What a header may mean, judged by its words, its abbreviations and its unit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import permutations
from typing import NamedTuple

from wrenchtime.core.excel.headers import ROWS_SEARCHED, squashed
from wrenchtime.core.importing.vocabulary import (
    Subject,
    is_short_for,
    roles_of,
    vocabulary,
    words_in,
)
from wrenchtime.core.plan.cells import Cell, as_text, plain
from wrenchtime.core.plan.quantities import UNIT_HOURS

# A header's score for a role starts at 1. Together these let one unknown word through, but not
# two, and never a word that is about something else: "Actual hours" is no duration.
_LESS_TELLING, _SPARE_WORD, _LOOSE_WORD, _UNKNOWN_WORD, _FOREIGN_WORD = 0.012, 0.002, 0.02, 0.24, 1
_WEAK, _ONLY_KNOWN, _LEAST_SCORE = 0.06, 0.9, 0.55
_LONGEST_HEADER, _MOST_WORDS, _MOST_FIGURES_COUNTED = 80, 8, 2
_BRACKETED = re.compile(r"[(\[]\s*(?:in\s+|en\s+|em\s+)?([^\W\d_]+)\.?\s*[)\]]")
# How to fill the column in, as in "Status (open/closed)" or "Duration hh:mm".
_LEGEND = re.compile(r"[(\[][^)\]]*[/:=,-][^)\]]*[)\]]|hh?:mm(:ss)?", re.IGNORECASE)
_INITIALS = re.compile(r"\b([A-Za-z])[./]\s?([A-Za-z])\b")
_HUMPS = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)")
_ENDINGS = ("s", "es", "n", "en", "r", "er", "e", "i")


class Word(NamedTuple):
    ideas: frozenset[str]
    """Empty if it is unknown."""
    is_loose: bool = False
    """Whether it was taken for a short form or a slip."""


class Claim(NamedTuple):
    """A header's case for one role."""

    score: float
    is_weak: bool = False
    """Whether it counts only if the cells bear it out."""
    has_unknown_word: bool = False


@cache
def _lexicon(subject: Subject) -> dict[str, frozenset[str]]:
    """A word that is about something else in a list of jobs may have its idea in another list."""
    ideas = defaultdict(set)
    for idea, words in vocabulary(subject)["ideas"].items():
        for word in words_in(words):
            ideas[word].add(idea)
    usual = {} if subject == Subject.JOBS else _lexicon(Subject.JOBS)
    return usual | {
        word: frozenset(each) | (usual.get(word, frozenset()) - {"other"})
        for word, each in ideas.items()
    }


@cache
def _starting_with(letter: str, subject: Subject) -> list[str]:
    return [word for word in _lexicon(subject) if word[0] == letter]


@cache
def _fillers() -> frozenset[str]:
    return words_in(vocabulary("headers")["fillers"])


@cache
def _known_headers(subject: Subject) -> dict[str, str]:
    roles = roles_of(subject)
    return {squashed(header): name for name, role in roles.items() for header in role.known}


def _whole(text: str, subject: Subject) -> frozenset[str]:
    """The ideas of a word as it is, or without its ending."""
    stems = (text.removesuffix(ending) for ending in _ENDINGS if len(text) - len(ending) > 3)
    lexicon = _lexicon(subject)
    return next((lexicon[stem] for stem in (text, *stems) if stem in lexicon), frozenset())


def _compound(text: str, subject: Subject) -> list[Word]:
    """Eckstarttermin is eck, start and termin. Empty unless every part is a word."""
    if ideas := _whole(text, subject):
        return [Word(ideas)]
    for cut in range(len(text) - 2, 1, -1):
        head, is_filler = _whole(text[:cut], subject), cut > 3 and text[:cut] in _fillers()
        # Two letters are a word too easily, so only the usual ones count.
        is_telling = cut > 2 or text[:cut] in ("wo", "op", "pm", "dt")
        is_tail = len(text) - cut > 2 or text[cut:] in ("id", "no", "nr", "dt", "pl")
        if (
            (head or is_filler)
            and is_telling
            and is_tail
            and (rest := _compound(text[cut:], subject))
        ):
            return [Word(head), *rest] if head else rest
    return []


@lru_cache(maxsize=20_000)
def _read_word(text: str, subject: Subject) -> tuple[Word, ...]:
    if len(text) <= 30 and (parts := _compound(text, subject)):
        return tuple(parts)
    near = _starting_with(text[0], subject)
    meant = [word for word in near if is_short_for(text, word)]
    if not meant and len(text) > 5:
        meant = get_close_matches(text, near, n=1, cutoff=0.86)
    ideas = frozenset(idea for word in meant for idea in _lexicon(subject)[word])
    return (Word(ideas, is_loose=bool(ideas)),)


def words_of(header: str, subject: Subject = Subject.JOBS) -> list[Word]:
    header = (
        _LEGEND.sub(" ", header).replace("%", " percent ").replace("#", " no ").replace("º", " ")
    )
    header = _BRACKETED.sub(lambda m: "" if _unit_named(m[1]) else m[0], header)
    header = _INITIALS.sub(r"\1\2", header)
    words: list[Word] = []
    for chunk in re.findall(r"[^\W_]+", header):
        # OpAc and OSs are words, though they look like two.
        texts = plain(chunk) if plain(chunk) in _lexicon(subject) else plain(_HUMPS.sub(" ", chunk))
        for text in texts.split():
            if text not in _fillers() and not text.isdecimal() and text != "s":
                single = text.removesuffix("s") if text in ("oss", "ots") else text
                words += _read_word(single, subject)
    return words


def ideas_in(header: str, subject: Subject = Subject.JOBS) -> frozenset[str]:
    words = words_of(header, subject)
    return frozenset(idea for word in words if not word.is_loose for idea in word.ideas)


def _unit_named(text: str) -> float | None:
    return 1 / 3600 if plain(text) == "s" else UNIT_HOURS.get(plain(text))


def unit_in(header: str) -> float | None:
    """The hours in one of the header's unit, as in "Duración (seg)" or "EstimatedMinutes"."""
    header = _LEGEND.sub(" ", header)
    bracketed = [text for text in _BRACKETED.findall(header) if _unit_named(text)]
    words = plain(_HUMPS.sub(" ", _BRACKETED.sub(" ", header))).split()
    # A single letter is a unit only at the end: the d in "Durée d'arrêt" is none.
    spelt = [w for w in words if len(w) > 1 or (w == words[-1] != words[0])]
    # The s of "Hour(s)" makes a plural.
    units = [*(text for text in bracketed if text != "s"), *reversed(spelt), *bracketed]
    found = next(filter(None, map(_unit_named, units)), None)
    by_idea = {"minutes": 1 / 60, "seconds": 1 / 3600, "hours": 1.0, "manhours": 1.0}
    return found or next((by_idea[idea] for idea in by_idea if idea in ideas_in(header)), None)


def known_role(header: str, subject: Subject = Subject.JOBS) -> str | None:
    """The role for which this very header is listed, with or without a unit."""
    known = _known_headers(subject)
    bare = _BRACKETED.sub(lambda m: "" if _unit_named(m[1]) else m[0], header)
    return known.get(squashed(header)) or known.get(squashed(bare))


def _claim(words: list[Word], ideas: list[str], may: frozenset[str]) -> Claim:
    """The best way to find these ideas among the words, and what the words left over cost."""
    best = Claim(0)
    for places in permutations(range(len(words)), len(ideas)):
        if all(idea in words[place].ideas for idea, place in zip(ideas, places, strict=True)):
            spare = [word for place, word in enumerate(words) if place not in places]
            unknown = sum(not w.ideas or (w.is_loose and not w.ideas & may) for w in spare)
            foreign = sum(bool(w.ideas) and not w.is_loose and not w.ideas & may for w in spare)
            score = 1 - _SPARE_WORD * len(spare) - _UNKNOWN_WORD * unknown - _FOREIGN_WORD * foreign
            loose = sum(words[place].is_loose for place in places)
            # One short form and one unknown word would let almost anything through.
            if not (unknown and loose == len(places)):
                best = max(best, Claim(score - _LOOSE_WORD * loose, False, bool(unknown)))
    return best


@lru_cache(maxsize=20_000)
def claims_of(header: str, subject: Subject = Subject.JOBS) -> dict[str, Claim]:
    """The roles that a header may mean."""
    if len(header) > _LONGEST_HEADER:
        return {}
    words, claims, roles = words_of(header, subject), dict[str, Claim](), roles_of(subject)
    if len(words) == 1 and words[0].is_loose and "other" in words[0].ideas:
        words = []  # MAT is material as likely as anything.
    present = {idea for word in words for idea in word.ideas} if len(words) <= _MOST_WORDS else ()
    for name, role in roles.items():
        for rank, pattern in enumerate(role.headers):
            ideas, is_weak = pattern.rstrip("?").split(), pattern.endswith("?")
            if not all(idea in present for idea in ideas):
                continue
            score, _, has_unknown_word = _claim(words, ideas, role.may)
            score -= _LESS_TELLING * rank + _WEAK * is_weak
            is_better = name not in claims or score > claims[name].score
            if is_better and score >= _LEAST_SCORE and not (is_weak and has_unknown_word):
                claims[name] = Claim(score, is_weak, has_unknown_word)
    if known := known_role(header, subject):
        is_own = squashed(header) == squashed(roles[known].known[0]) and not roles[known].headers
        claim = claims.get(known, Claim(_ONLY_KNOWN))
        score = 1.0 if is_own or plain(header).startswith("listed") else claim.score
        claims[known] = Claim(max(score, _ONLY_KNOWN - _WEAK * 3))
    return claims


def roles_named(cells: Sequence[Cell], subject: Subject = Subject.JOBS) -> int:
    """How many different things the cells of a row name, less a few if it also holds figures."""
    named, figures = set(), 0
    for cell in cells:
        if isinstance(cell, str) and not re.search(r"^\s*\d|\d\d", cell):
            every = claims_of(as_text(cell), subject)
            claims = {r: c for r, c in every.items() if not c.has_unknown_word}
            named.add(max(claims, key=claims.__getitem__, default=""))
        elif cell is not None:
            figures += 1
    # Only a few, since a header may end in a calendar.
    return max(0, len(named - {""}) - min(figures, _MOST_FIGURES_COUNTED))


def header_row(rows: Sequence[Sequence[Cell]], subject: Subject = Subject.JOBS) -> tuple[int, int]:
    """The index of the row most like a header, and how many roles it names."""
    counts = [roles_named(row, subject) for row in rows[:ROWS_SEARCHED]]
    most = max(counts, default=0)
    return (counts.index(most) if counts else 0), most
