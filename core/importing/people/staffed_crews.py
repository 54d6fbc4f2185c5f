"""What becomes of a plan's Crews rows once a roster has named their people."""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field, replace

from wrenchtime.core.importing.people.crew_spellings import crews_in_use
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Crew, CrewKind


@dataclass
class CrewChanges:
    """Each has the heads of the rows, by crew."""

    guesses_replaced: Counter[str] = field(default_factory=Counter)
    typed: Counter[str] = field(default_factory=Counter)
    """The planner's own, for crews that the roster staffs."""
    are_typed_replaced: bool = False
    emptied: list[str] = field(default_factory=list)
    """Crews that are still needed, though nobody has the skill any more."""


def with_crews_staffed(
    plan: Plan, before: Plan, staffed: Set[str], *, replaces_typed: bool
) -> tuple[Plan, CrewChanges]:
    """Rows for overtime, contractors and equipment are not the roster's people, and stay."""
    changes, rows = CrewChanges(are_typed_replaced=replaces_typed), []
    needed = set(crews_in_use(replace(plan, crews=())))
    # A crew that was only somebody's name, and whose jobs now need their trade.
    unneeded = set(crews_in_use(replace(before, crews=()))) - needed
    for row in plan.crews:
        is_theirs = row.name in staffed and row.kind == CrewKind.PEOPLE and not row.extra_cost
        if is_theirs and row.size:
            (changes.guesses_replaced if row.has_assumed_size else changes.typed)[row.name] += (
                row.size
            )
        if row.has_assumed_size and row.name in unneeded:
            continue
        if not (is_theirs and (row.has_assumed_size or replaces_typed)):
            rows.append(row)
        elif row.rate or row.loading_percent or row.extra or "," in row.name:
            # What else was typed there stays. With no row, Skills would part a name at its comma.
            rows.append(row.changed(size=0, assumed_size=None))
    left = set(replace(plan, crews=tuple(rows)).ids(CREWS))
    lost = {row.name: row for row in before.crew_rows if row.name in needed - left}
    rows += [Crew(name, row.timetable, 0, assumed_size=0) for name, row in lost.items()]
    changes.emptied = list(lost)
    return replace(plan, crews=tuple(rows)), changes
