"""A list of routines in a plan, with the account of it."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from wrenchtime.core import wording
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import Doubt
from wrenchtime.core.importing.import_summary import cell_lines, shift_notes, skipped_lines
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.routines.frequencies import UNITS
from wrenchtime.core.importing.routines.routine_doubts import routine_doubts
from wrenchtime.core.importing.routines.routine_merge import RoutineMerge, merge_routines
from wrenchtime.core.importing.routines.routine_rows import IS_INACTIVE, RoutineList, routines_in
from wrenchtime.core.importing.value_maps import Value
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status


@dataclass(frozen=True)
class RoutineImport:
    found: RoutineList
    merge: RoutineMerge

    @property
    def plan(self) -> Plan:
        return self.merge.plan

    @cached_property
    def doubts(self) -> list[Doubt]:
        return routine_doubts(self.found, self.merge)

    @property
    def values(self) -> dict[str, list[Value]]:
        """The list's frequencies and statuses: the doubtful first, and then the commonest."""
        kinds = {"frequency": self.found.frequencies.values, "status": self.found.statuses}
        return {
            kind: sorted(values.values(), key=lambda v: (v.basis == "known", -v.rows))
            for kind, values in kinds.items()
        }

    @property
    def inactive(self) -> int:
        return sum(each.why == IS_INACTIVE for each in self.found.skipped)

    @property
    def headline(self) -> str:
        rows = wording.counted(len(self.found.table.rows), "row")
        routines = wording.counted(len(self.found.routines), "routine")
        inactive = f" ({self.inactive:,} inactive)" * bool(self.inactive)
        return f"Of {rows}: {routines} imported, {len(self.found.skipped):,} skipped{inactive}."

    @property
    def notes(self) -> list[str]:
        """What was done as a matter of course."""
        found, merge, notes = self.found, self.merge, []
        labels = Counter(str(each.turn.frequency) for each in found.routines if each.turn.frequency)
        if labels:
            counts = [f"{label} ({count:,})" for label, count in labels.most_common()]
            notes.append(f"How often: {wording.listed(counts, 10)}.")
        if several := sum(n > 1 for n in Counter(each.row for each in found.routines).values()):
            notes.append(
                f"A routine for each of several frequencies: {wording.counted(several, 'row')}."
                " The longer replace the shorter, and only the shortest has the row's dates."
            )
        if found.frequencies.grid:
            notes.append("First due is the end of the first marked week or month from Start on.")
        if not merge.is_update:
            notes.append(f"The plan starts on {horizon_of(self.plan).start:%Y-%m-%d}.")
        notes += shift_notes(self.plan, merge.added)
        if "name" not in found.table.columns:
            notes.append("The list has no ids, so they were made from the asset and the task.")
        if encoding := found.file.guessed_encoding:
            notes.append(f"The file does not state its encoding. It was read as {encoding}.")
        return [*notes, "Release makes jobs of the routines as they fall due."]

    @property
    def account(self) -> dict[str, list[str]]:
        merge, fate = self.merge, "removed" if self.merge.are_gone_removed else "kept"
        sections = {
            "The plan": self.notes,
            "Skipped": skipped_lines(self.found.skipped),
            "Cells not understood": cell_lines(self.found.warnings),
            "New": merge.new * merge.is_update,
            "Changed": [f"{name}: {'; '.join(each)}" for name, each in merge.changed.items()],
            "Your edits, kept": [f"{name}: {'; '.join(each)}" for name, each in merge.kept.items()],
            "Inactive or gone from the list": [f"{name} ({fate})" for name in merge.gone],
        }
        return {heading: lines for heading, lines in sections.items() if lines}


@without_collecting_garbage()
def routine_import(
    file: ListFile, table: ListTable, choices: Choices, into: Plan | None, gone: Status | None
) -> RoutineImport:
    """A new plan, or `into` with the routines. Those gone are removed if `gone` is Cancelled."""
    if gone not in (None, Status.CANCELLED):
        raise PlanError("A routine is never done. Keep those that are gone, or cancel them.")
    if choices.frequency_unit not in (None, *UNITS):
        raise PlanError(f"The unit of frequencies must be one of {', '.join(UNITS)}.")
    found = routines_in(file, table, choices)
    return RoutineImport(found, merge_routines(found, into, removes_gone=bool(gone)))
