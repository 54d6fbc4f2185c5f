"""Which of a list's jobs only last as long as the others: supervision, a tool store, a round."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_ids import Marks
from wrenchtime.core.importing.list_lags import is_our_own
from wrenchtime.core.importing.starting_values import longest_chain_hours
from wrenchtime.core.importing.value_words import spans_by_type
from wrenchtime.core.importing.vocabulary import words_for, words_in
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.records import Job

_SHORTEST_HOURS = 40
_TIMES_THE_USUAL = 5


@dataclass
class Overheads:
    """By row, since an update may spell the ids as the plan does."""

    answered: dict[int, bool] = field(default_factory=dict)
    guessed: set[int] = field(default_factory=set)
    """Taken as overheads in a shutdown."""
    suspected: set[int] = field(default_factory=set)
    """Only asked about."""


def _sounds_like_one(text: str) -> bool:
    return bool(words_in(text) & words_for("overheads"))


class OverheadFinder:
    def __init__(self, reader: CellReader, row_of: Mapping[str, int]) -> None:
        self._reader, self._table, self._row_of = reader, reader.table, row_of
        self._marks, self.found = Marks(reader.choices.overheads), Overheads()
        table = reader.table
        places = [p for p in table.unread if "type" in ideas_in(table.headers[p])]
        places += [table.columns["type"]] if "type" in table.columns else []
        self._typed = {
            row: spans
            for place in places
            if any(spans_by_type(as_text(c)) is not None for c in table.profiles[place].counts)
            for row, cells in table.rows.items()
            if (spans := spans_by_type(as_text(cell_at(cells, place)))) is not None
        }
        is_ticked = "is_overhead" in table.columns and table.profile("is_overhead").filled
        self._list_tells = bool(is_ticked) or is_our_own(table)

    def is_stated(self, name: str, order: str) -> bool:
        """The planner's word on the job, or else on its order, or else the list's."""
        row = self._row_of[name]
        if (answer := self._marks.on(name, order)) is not None:
            self.found.answered[row] = answer
            return answer
        return self._reader.is_yes(row, "is_overhead") or self._typed.get(row, False)

    def _may_guess(self, name: str) -> bool:
        row = self._row_of[name]
        return not (self._list_tells or row in self._typed or row in self.found.answered)

    def _sound_like_overheads(self, names: Sequence[str]) -> bool:
        table, rows = self._table, [self._row_of[name] for name in names]
        order_text = table.text(rows[0], "description")
        texts = (
            table.text(row, "operation_text") or table.text(row, "description") for row in rows
        )
        return 2 * sum(_sounds_like_one(f"{order_text} {text}") for text in texts) >= len(names)

    def guess_order(self, hours: Mapping[str, float]) -> bool:
        """Whether an order's operations, given with their hours, look like overheads."""
        is_long = median(hours.values()) >= _SHORTEST_HOURS
        if not (is_long and all(map(self._may_guess, hours))):
            return False
        if not self._sound_like_overheads(list(hours)):
            return False
        self.found.guessed.update(self._row_of[name] for name in hours)
        return True

    def look_at_the_rest(self, jobs: Sequence[Job], chains: Mapping[str, list[str]]) -> None:
        """Once the links are known. A job that others wait for is never guessed."""
        found, row_of = self.found, self._row_of
        awaited = {link.job for job in jobs for link in job.after}
        found.guessed -= {row_of[name] for name in awaited if name in row_of}
        work = [
            job
            for job in jobs
            if job.is_to_be_scheduled and not (job.is_overhead or row_of[job.name] in found.guessed)
        ]
        hours = {job.name: job.hours_left for job in work}
        long = [job for job in work if job.hours_left >= _SHORTEST_HOURS]
        named = {job.name for job in long if _sounds_like_one(job.description)}
        alone = {job.name for job in long if not job.after and job.name not in awaited}
        asked = set(named)
        for names in chains.values():  # Such as a round for each day, one after the other.
            is_long = sum(hours.get(name, 0) for name in names) >= _SHORTEST_HOURS
            asked.update(names if is_long and self._sound_like_overheads(names) else ())
        if alone:
            rest = longest_chain_hours([job for job in work if job.name not in named & alone])
            lasting = (name for name in named & alone if 2 * hours[name] >= rest)
            found.guessed.update(row_of[name] for name in lasting if self._may_guess(name))
            asked.update(_setting_the_finish(work, alone - named))
        if all(row_of[job.name] in found.guessed for job in work):  # They would span nothing.
            found.suspected, found.guessed = found.guessed, set()
        found.suspected |= {row_of[name] for name in asked if name in hours}
        found.suspected -= found.guessed | found.answered.keys()


def _setting_the_finish(work: Sequence[Job], alone: set[str]) -> list[str]:
    """Those with no links that outlast every chain of the others, and dwarf the usual job."""
    usual = median([job.hours_left for job in work if job.hours_left])
    hours = {
        job.name: job.hours_left
        for job in work
        if job.name in alone and job.hours_left >= _TIMES_THE_USUAL * usual
    }
    others = [j for j in work if j.name not in hours and not _sounds_like_one(j.description)]
    least = max(longest_chain_hours(others), max(hours.values(), default=0) / 2)
    return [name for name in hours if hours[name] > least]
