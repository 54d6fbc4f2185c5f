"""Which jobs to show."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from wrenchtime.core import wording
from wrenchtime.core.plan.records import Job
from wrenchtime.core.views.crew_days import CrewDays
from wrenchtime.core.views.job_columns import CREW, OF_THE_SCHEDULE, PERSON, JobColumn, JobColumns
from wrenchtime.core.views.person_days import PersonDays

BLANK = "(blank)"


@dataclass(frozen=True)
class JobFilter:
    """A job passes if it has all the words and, in each column named, one of the values."""

    words: str = ""
    values: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """By header, as the column shows them."""

    def __bool__(self) -> bool:
        return bool(self.words.strip() or self.values)

    def __str__(self) -> str:
        parts = [
            f"{header}: {wording.listed([value or BLANK for value in sorted(kept)]) or 'none'}"
            for header, kept in self.values.items()
        ]
        return "; ".join([*parts, *[f"“{self.words.strip()}”"] * bool(self.words.strip())])

    def only(self, header: str, values: Iterable[str] | None) -> Self:
        """With this column's values replaced. None lets all of them through."""
        others = {h: kept for h, kept in self.values.items() if h != header}
        own = {} if values is None else {header: frozenset(values)}
        return replace(self, values=others | own)

    def allows(self, header: str, value: str) -> bool:
        return header not in self.values or value in self.values[header]

    def allows_row(self, days: CrewDays, row: str) -> bool:
        """A crew's, or a person's in any of their trades."""
        if isinstance(days, PersonDays) and not self.allows(PERSON, row * (row in days.person_of)):
            return False
        return any(self.allows(CREW, crew) for crew in days.crews_of(row))

    def for_backlog(self) -> Self:
        """A filter on Tuesday must not hide the jobs that might be dragged to Tuesday."""
        kept = {h: values for h, values in self.values.items() if h not in OF_THE_SCHEDULE}
        return replace(self, values=kept)

    def passing(self, columns: JobColumns, jobs: Iterable[Job]) -> list[Job]:
        """Open jobs. A column that the plan lacks is blank throughout."""
        passed = list(jobs)
        for header, kept in self.values.items():
            column = columns.named.get(header) or JobColumn(header, lambda _: ())
            passed = [job for job in passed if not kept.isdisjoint(column.values(job))]
        for word in self.words.casefold().split():
            passed = [job for job in passed if word in columns.line(job)]
        return passed


def value_counts(column: JobColumn, jobs: Iterable[Job]) -> dict[str, int]:
    """How many jobs have each value, in the column's order."""
    counts = Counter[str]()
    for (_, text), count in sorted(Counter(e for j in jobs for e in column.entries(j)).items()):
        counts[text] += count
    return dict(counts)
