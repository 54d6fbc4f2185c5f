"""How often each row of a list is done, from whichever of its columns say so."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.routines.frequencies import (
    Frequency,
    either_of,
    frequencies_in,
    is_bare_number,
    known_frequencies,
    sounds_like_frequency,
    unit_in_header,
    with_unit,
)
from wrenchtime.core.importing.routines.marks import grid_in, is_tick_header, mark_in
from wrenchtime.core.importing.value_maps import BLANK, Basis, Value
from wrenchtime.core.plan.cells import CellError, loose, plain
from wrenchtime.core.plan.problems import PlanError, Problem

_AMOUNTS = (("frequency", "frequency_unit"), ("meter_frequency", "meter_unit"))
_YEAR_HOURS = 8766


@dataclass
class Turn:
    """One of a row's frequencies, which becomes one routine."""

    frequency: Frequency | None
    unsettled: str = ""
    """The list's words, where they could not be read."""
    slots: list[int] = field(default_factory=list)
    """Its marked weeks or months."""

    @property
    def label(self) -> str:
        return str(self.frequency or self.unsettled)


class FrequencyReader:
    def __init__(self, table: ListTable, choices: Choices) -> None:
        self._table, self._unit = table, choices.frequency_unit or ""
        answers = choices.values.get("frequency", {})
        self._answers = {loose(text): meaning for text, meaning in answers.items()}
        self._ticked = sorted(place for place, role in table.shared.items() if role == "ticks")
        dated = [table.shared.get(place) == "calendar" for place in range(len(table.headers))]
        headers = [p.header * is_dated for p, is_dated in zip(table.profiles, dated, strict=True)]
        self.grid = grid_in(headers, least=2)
        if any(dated) and not self.grid:
            raise PlanError(
                "A calendar's columns stand side by side, under months, weeks or dates."
            )
        self.values: dict[str, Value] = {}
        """Each wording in the list, with what it was taken to mean."""
        self.problems: list[Problem] = []
        self.tally = Counter[str]()
        codes = {plain(table.headers[place]) for place in self._ticked}
        codes |= set(map(plain, table.texts("frequency").values()))
        # Where S is semanal and T trimestral, Q is quincenal.
        self._is_q_in_doubt = bool(codes & {"s", "t"}) and not codes & {"w", "y"}

    def _read(self, text: str, row: int, header: str) -> list[Turn]:
        found, basis = known_frequencies(self._answers.get(loose(text), "")), Basis.CHOSEN
        if not found:
            try:
                if self._is_q_in_doubt and plain(text) == "q":
                    raise CellError("could mean quarterly or fortnightly")
                found, basis = frequencies_in(text), Basis.KNOWN
            except CellError as error:
                basis = Basis.UNKNOWN
                if text != BLANK:
                    self.problems.append(
                        Problem(str(error), self._table.sheet, row, header, text, True)
                    )
        meaning = "; ".join(map(str, found)) or None
        self.values.setdefault(text, Value(text, 0, meaning, basis)).rows += 1
        return [Turn(each) for each in found] or [Turn(None, "" if text == BLANK else text)]

    def _written(self, row: int, role: str, unit_role: str) -> str:
        """Systems write 0 for a frequency that is not in use."""
        table = self._table
        text = " ".join(table.text(row, role).split())
        if not is_bare_number(text):
            return text
        if not text.strip("0., "):
            return ""
        unit = table.text(row, unit_role) or unit_in_header(table.header(role))
        is_ours = role == "frequency" or "frequency" not in table.columns
        return with_unit(text, unit or self._unit * is_ours)

    def _mark(self, row: int, place: int) -> str:
        return mark_in(cell_at(self._table.rows[row], place))

    def says_something(self, row: int) -> bool:
        is_written = any(self._table.text(row, role) for role, _ in _AMOUNTS)
        return is_written or any(self._mark(row, place) for place in self._table.shared)

    def turns(self, row: int, heading: str) -> list[Turn]:
        """The shortest first. `heading` is the frequency that the row stands under, if any."""
        table = self._table
        written = [
            self._read(text, row, table.header(role))
            for role, unit in _AMOUNTS
            if (text := self._written(row, role, unit))
        ]
        if len(written) == 2 and len(written[0]) == len(written[1]) == 1:
            written = [self._joined(written[0][0], written[1][0])]
        turns = [turn for each in written for turn in each] + self._ticks(row)
        places = self.grid.slots.items() if self.grid else ()
        marks = {slot: mark for place, slot in places if (mark := self._mark(row, place))}
        if marks and not turns:
            turns = self._coded(row, marks) or self._spaced(row, sorted(marks))
        if not turns and heading:
            self.tally["from headings"] += 1
        turns = turns or self._read(heading or BLANK, row, "Heading")
        turns = list({turn.label: turn for turn in turns}.values())
        turns.sort(key=lambda turn: (not turn.frequency, turn.frequency and turn.frequency.length))
        turns[0].slots = turns[0].slots or sorted(marks)
        return turns

    def _ticks(self, row: int) -> list[Turn]:
        texts: dict[str, str] = {}
        for place in self._ticked:
            mark, header = self._mark(row, place), self._table.profiles[place].header
            if mark:
                texts[_ticked_as(mark, header)] = self._table.headers[place]
        # Ticks under Mon and Thu are one routine, and so are April and October.
        days = [text for text in texts if _names_days(text)]
        if len(days) > 1 and known_frequencies(joined := ", ".join(days)):
            texts = {t: h for t, h in texts.items() if t not in days} | {joined: texts[days[0]]}
        return [turn for text, header in texts.items() for turn in self._read(text, row, header)]

    def _coded(self, row: int, marks: dict[int, str]) -> list[Turn]:
        """Marks such as M and Q. A lone D for done, or M for mechanic, is too rare to be one."""
        assert self.grid
        meant = {
            mark: known_frequencies(self._answers.get(loose(mark), mark)) for mark in marks.values()
        }
        if not all(len(each) == 1 for each in meant.values()):
            return []
        turns: dict[str, list[int]] = {}
        for mark, (own,) in meant.items():
            turns[mark] = sorted(
                slot for slot, m in marks.items() if m == mark or meant[m][0].includes(own)
            )
            expected = min(_YEAR_HOURS / own.length, 2 * self.grid.size)
            if own.repeat and not expected / 2 <= len(turns[mark]) <= max(2 * expected, 1):
                return []
        return [
            Turn(turn.frequency, turn.unsettled, slots)
            for mark, slots in turns.items()
            for turn in self._read(mark, row, self.grid.title)
        ]

    def _spaced(self, row: int, slots: list[int]) -> list[Turn]:
        assert self.grid
        self.tally["from marks"] += 1
        return self._read(self.grid.spacing(slots), row, self.grid.title)

    def _joined(self, one: Turn, other: Turn) -> list[Turn]:
        """A row's frequency and its meter's are one routine, due at whichever comes first."""
        if not (one.frequency and other.frequency):
            unsettled = " or ".join(filter(None, (one.unsettled, other.unsettled)))
            return [Turn(one.frequency or other.frequency, unsettled)]
        if bool(one.frequency.repeat) != bool(other.frequency.repeat):
            return [Turn(either_of(one.frequency, other.frequency))]
        if one.frequency != other.frequency:
            self.tally["two of a kind"] += 1
            one.unsettled = f"{one.label} or {other.label}"
        return [one]


def _ticked_as(mark: str, header: str) -> str:
    """3M under Monthly speaks for itself. A bare 3 could be months, times or minutes."""
    if is_bare_number(mark) and mark != "1":
        return f"{mark} under {header}"
    is_own = (len(mark) > 1 or not is_tick_header(header)) and sounds_like_frequency(mark)
    return mark if is_own else header


def _names_days(text: str) -> bool:
    with suppress(ValueError):
        (only,) = known_frequencies(text)
        return bool(only.repeat and only.repeat.names_its_days)
    return False
