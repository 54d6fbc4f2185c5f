"""A roster in a plan, with the account of it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from wrenchtime.core import wording
from wrenchtime.core.importing.assignees import Assignees
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import Doubt
from wrenchtime.core.importing.import_summary import cell_lines, shift_in_words, skipped_lines
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.people.roster_doubts import (
    people_counted,
    roster_doubts,
    sizes_in_words,
)
from wrenchtime.core.importing.people.roster_jobs import Reassigned, with_jobs_assigned
from wrenchtime.core.importing.people.roster_merge import RosterMerge, merge_people
from wrenchtime.core.importing.people.roster_rows import (
    HAS_LEFT,
    IS_INACTIVE,
    Roster,
    no_people,
    roster_in,
)
from wrenchtime.core.importing.people.staffed_crews import CrewChanges, with_crews_staffed
from wrenchtime.core.importing.saved_answers import with_answers
from wrenchtime.core.importing.starting_values import WEEK
from wrenchtime.core.importing.value_maps import Value
from wrenchtime.core.plan.horizon import horizon_of, next_monday
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.template import new_plan


@dataclass(frozen=True)
class RosterImport:
    found: Roster
    merge: RosterMerge
    crews: CrewChanges
    jobs: Reassigned

    @property
    def plan(self) -> Plan:
        return self.merge.plan

    @cached_property
    def doubts(self) -> list[Doubt]:
        return roster_doubts(self.found, self.merge, self.crews, self.jobs)

    @property
    def values(self) -> dict[str, list[Value]]:
        """By kind, in an order that an answer does not change."""
        seen = self.found.values.seen
        return {kind: [each[key] for key in sorted(each)] for kind, each in seen.items()}

    @property
    def inactive(self) -> int:
        """In rows."""
        return sum(each.why in (IS_INACTIVE, HAS_LEFT) for each in self.merge.skipped)

    @property
    def headline(self) -> str:
        rows = wording.counted(len(self.found.table.rows), "row")
        people = people_counted(len(self.merge.listed))
        inactive = f" ({self.inactive:,} inactive)" * bool(self.inactive)
        return f"Of {rows}: {people} imported, {len(self.merge.skipped):,} skipped{inactive}."

    @property
    def notes(self) -> list[str]:
        """What was done as a matter of course."""
        plan, merge, crews, notes = self.plan, self.merge, self.crews, []
        if trades := Counter(plan.person_named[name].trade for name in merge.listed):
            notes.append(f"By own trade: {sizes_in_words(trades)}.")
        if crews.guesses_replaced:
            sizes = sizes_in_words(crews.guesses_replaced)
            notes.append(f"The people replace these guessed crew sizes: {sizes}.")
        if crews.typed and crews.are_typed_replaced:
            notes.append(f"The people replace your Crews rows: {sizes_in_words(crews.typed)}.")
        notes += self.jobs.assignees.notes
        if "marks" in self.found.table.shared.values() and "skills" not in self.found.table.columns:
            notes.append("A person's own trade is their highest mark, or the first of equals.")
        if hired := sum(bool(p.is_contractor and p.rate) for p in merge.listed.values()):
            notes.append(f"A contractor's rate is their Extra cost/h: {people_counted(hired)}.")
        if twins := [n for n, p in merge.listed.items() if n == f"{p.name} ({p.number})"]:
            notes.append(f"Told apart by their numbers: {wording.listed(twins, 6)}.")
        new = (period for period in plan.timetables if period.name in merge.added.timetables)
        notes += [f"The new timetable {each.name} is {shift_in_words(each)}." for each in new]
        if not merge.is_update:
            notes.append(f"The plan starts on {horizon_of(plan).start:%Y-%m-%d}.")
        if encoding := self.found.file.guessed_encoding:
            notes.append(f"The file does not state its encoding. It was read as {encoding}.")
        return notes

    @property
    def account(self) -> dict[str, list[str]]:
        merge = self.merge
        sections = {
            "The plan": self.notes,
            "Skipped": skipped_lines(merge.skipped),
            "Cells not understood": cell_lines(self.found.warnings),
            "New": merge.new * merge.is_update,
            "Changed": [f"{name}: {'; '.join(each)}" for name, each in merge.changed.items()],
            "Your edits, kept": [f"{name}: {'; '.join(each)}" for name, each in merge.kept.items()],
            "Inactive or gone from the roster": [f"{name} (kept)" for name in merge.gone],
        }
        return {heading: lines for heading, lines in sections.items() if lines}


def roster_import(
    file: ListFile, table: ListTable, choices: Choices, into: Plan | None
) -> RosterImport:
    """A new plan with the roster's people, or `into` with them."""
    start = choices.start or next_monday()
    before = into or replace(new_plan(), timetables=()).with_settings(start=start, end=start + WEEK)
    roster = roster_in(file, table, choices, before)
    merge = merge_people(roster, before, is_update=bool(into))
    if not (roster.people or merge.gone):
        raise no_people(roster)
    jobs = (
        with_jobs_assigned(merge.plan)
        if merge.plan.people
        else Reassigned(merge.plan, Assignees(), [])
    )
    staffed = {skill for name in merge.listed for skill in merge.plan.person_named[name].skills}
    plan, crews = with_crews_staffed(
        jobs.plan, before, staffed, replaces_typed=choices.replaces_crews
    )
    merge.plan = with_answers(plan, choices)
    return RosterImport(roster, merge, crews, jobs)
