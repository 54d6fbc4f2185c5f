"""The shape that every study shares: a question, an answer with pictures, and an Apply.

The window builds its form from the question's columns, and the command line its options.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from wrenchtime.core import wording
from wrenchtime.core.plan.assumed_costs import has_assumed_costs
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.plan.value_kinds import Reference
from wrenchtime.core.progress import Progress


class Series(NamedTuple):
    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "marked", "dashed", "points", "bars"] = "line"


class Mark(NamedTuple):
    """A labelled upright line."""

    label: str
    x: float


class Dates(NamedTuple):
    """An axis whose values count from a moment. It is labelled with the dates that they mean."""

    origin: datetime
    unit_hours: float = 1


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    marks: Sequence[Mark] = ()
    band: tuple[float, float] | None = None
    x_ticks: Sequence[tuple[float, str]] = ()
    y_ticks: Sequence[tuple[float, str]] = ()
    dates: Dates | None = None


class Block(NamedTuple):
    row: int
    start: float
    end: float
    kind: str
    """Blocks of one kind share a colour and a legend entry."""


@dataclass(frozen=True)
class Strip:
    """Blocks on named rows: a small Gantt chart or a calendar."""

    title: str
    x_title: str
    rows: Sequence[str]
    blocks: Sequence[Block]
    marks: Sequence[Mark] = ()
    dates: Dates | None = None
    under: Chart | None = None
    """On the same axis. It stays in view while the rows scroll."""
    is_one_to_a_row: bool = False


Picture = Chart | Strip


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    pictures_of: Callable[[int], Sequence[Picture]] | None = None
    """The pictures for one row, to show when it is chosen."""
    ticks: Mapping[int, bool] = field(default_factory=dict)
    """The rows that can be accepted one by one, and whether each is."""


class Proposal(NamedTuple):
    """What Apply would make of the plan."""

    name: str
    plan: Plan
    title: str = ""
    """What the window calls it, if its name is only for `--adopt`."""


@dataclass(frozen=True)
class Finding:
    """A study's answer. Read its `notes` with its `headline`: they say what it assumes."""

    headline: str
    data: dict[str, Any]
    """What `--json` prints."""
    tables: Sequence[Table] = ()
    pictures: Sequence[Picture] = ()
    notes: Sequence[str] = ()
    proposals: Sequence[Proposal] = ()
    """The recommended one comes first."""
    with_ticks: "Callable[[Collection[int]], Finding] | None" = None
    """The finding if only these rows of its first table are accepted."""
    report: Callable[[], Sequence[Table]] = tuple
    """The tables of its report, if the study has one."""


@dataclass(frozen=True)
class NoQuestion(Record):
    pass


@dataclass(frozen=True)
class Study:
    purpose: str
    """What it is for and what it needs, for someone who has not run it."""
    solve: Callable[[Plan, Any, Progress], Finding]
    question: type[Record] = NoQuestion
    apply_label: str = ""
    """Empty if it changes nothing."""
    is_instant: bool = False
    """Whether it is quick enough to run without being asked."""
    buttons: Mapping[str, Callable[[Any], Record]] = field(default_factory=dict)
    """Ways to run it, each of which first changes the question."""
    prices_jobs: bool = False
    """Whether its figures rest on the jobs' costs, which may be assumed."""
    report_title: str = ""
    """Empty if it has no report to sign."""
    has_pictures_beside: bool = False
    """Whether its table is long and comes first, with the pictures at its side."""

    def asked(self, plan: Plan, answers: Mapping[str, Any]) -> Record:
        """Its question, with these answers typed in by field. One that is unreadable is marked."""
        question, columns = self.question(), {c.field: c for c in self.question.columns()}
        if unknown := [name for name in answers if name not in columns]:
            known = ", ".join(columns) or "nothing"
            raise PlanError(f"This study does not ask for {unknown[0]}. It asks for {known}.")
        reading = Reading(decimal_comma=False, names=plan.names, whole_days=True)
        for name, answer in answers.items():
            cell = (
                columns[name].kind.to_cell(answer) if isinstance(answer, tuple | list) else answer
            )
            question = question.typed(columns[name], cell, reading)
        return question

    def run(
        self, plan: Plan, question: Record | None = None, progress: Progress | None = None
    ) -> Finding:
        """Raises PlanError on bad data or a bad question, and CancelledError if stopped."""
        question = question or self.question()
        columns = {column.field: column for column in question.columns()}
        if faults := [f"{columns[name].header} {why}." for name, why in question.faults()]:
            raise PlanError("\n".join(faults))
        require_valid(plan)
        for column in columns.values():
            for name in column.kind.mentions(getattr(question, column.field)):
                if isinstance(column.kind, Reference) and not column.kind.must_exist:
                    continue
                if name not in plan.names[column.kind.target or ""]:
                    raise PlanError(f"{column.header}: {name} is not in {column.kind.target}.")
        finding = self.solve(plan, question, progress or Progress())
        assumed = sum(has_assumed_costs(job) for job in plan.jobs if job.is_to_be_scheduled)
        if not (self.prices_jobs and assumed):
            return finding
        note = (
            f"Costs are assumed from priorities for {wording.counted(assumed, 'job')}. "
            "Figures that rest on those are a score, not money."
        )
        return replace(finding, notes=[note, *finding.notes])


def bars(title: str, y_title: str, names: Sequence[str], heights: Mapping[str, ArrayLike]) -> Chart:
    """A bar chart with a group of bars for each name."""
    places = list(range(len(names)))
    series = [Series(label, places, values, "bars") for label, values in heights.items()]
    return Chart(title, "", y_title, series, x_ticks=list(zip(places, names, strict=True)))
