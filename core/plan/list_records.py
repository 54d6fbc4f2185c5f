"""What a plan remembers of the list that it was imported from."""

from dataclasses import dataclass

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.value_kinds import Kind, Number, Reference, Text


# fmt: off
@dataclass(frozen=True)
class Imported(Record):
    """What a list last said about a job, which tells the planner's edits from the list's."""

    job: str = column("Job", Reference("Jobs", must_exist=False), "The job.", "", required=True)
    cells: str = column("Cells", Text(), "Its cells as last imported. Leave these as they are.", "")
    order: str = column("Order", Kind(), "The work order that it is, or is an operation of.", "")
    place: int | None = column(
        "Place in list", Number(least=1, whole=True), "Which row of the List copy it came from.")


@dataclass(frozen=True)
class ListPiece(Record):
    """A cell's worth of the imported list, packed."""

    packed: str = column("Packed", Text(), "A piece of the list. Leave it as it is.", "")


@dataclass(frozen=True)
class ListAnswer(Record):
    """Something that the planner said about an imported list."""

    about: str = column("About", Kind(), "column, status, priority, type or option.", "")
    listed: str = column("In the list", Text(), "The header, the value or the option.", "")
    means: str = column("Means", Kind(), "What it was said to mean.", "")
# fmt: on
