"""From counts to names: turning the heads of a Crews row into People."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wrenchtime.core.plan.cells import as_text, loose
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.plan import PEOPLE, Plan
from wrenchtime.core.plan.records import CrewKind


def rows_to_name(plan: Plan) -> list[int]:
    """The positions of the Crews rows that have unnamed people."""
    return [
        position
        for position, row in enumerate(plan.crews)
        if row.name and row.size and row.kind == CrewKind.PEOPLE
    ]


def names_in(text: str) -> list[str]:
    """One a line. Cells pasted side by side, as a first name and a surname are, make one name."""
    return list(filter(None, (" ".join(as_text(line).split()) for line in text.splitlines())))


def why_not_named(plan: Plan, names: Sequence[str]) -> str:
    known, seen = {loose(name) for name in plan.person_named}, set()
    for name in names:
        if fault := PEOPLE.columns[0].kind.fault(name):
            return f"{name[:80]} {fault}."
        if loose(name) in known:
            return f"{name} is already in People, and would be counted twice."
        if loose(name) in seen:
            return f"{name} is here twice. Add an initial or a number to tell two people apart."
        seen.add(loose(name))
    return ""


def with_crew_named(
    plan: Plan, position: int, names: Sequence[str], *, is_everyone: bool = False
) -> Plan:
    """The row stays even at Size 0, since it holds the crew's Loading and the planner's cells."""
    row = plan.crews[position]
    left = 0 if is_everyone else max(0, (row.size or 0) - len(names))
    # What is left of a guess is still a guess.
    lowered = row.changed(size=left, assumed_size=left if left and row.has_assumed_size else None)
    people = (Person(name, (row.name,), row.timetable, row.rate, row.extra_cost) for name in names)
    crews = (*plan.crews[:position], lowered, *plan.crews[position + 1 :])
    return replace(plan, crews=crews, people=(*plan.people, *people))


def partly_named(plan: Plan) -> list[str]:
    """A phrase for each crew that has both People and heads in Crews, since the two add up."""
    named = Counter(person.trade for person in plan.person_named.values())
    unnamed: Counter[str] = Counter()
    for row in (plan.crews[position] for position in rows_to_name(plan)):
        unnamed[row.name] += row.size or 0
    return [
        f"{crew}: {named[crew]:,} named, and {heads:,} more in Crews"
        for crew, heads in unnamed.items()
        if named[crew]
    ]
