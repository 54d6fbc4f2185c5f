"""What could be wrong with an imported roster, gravest first."""

from collections import Counter
from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.importing.doubts import (
    Doubt,
    Remedy,
    about_assignees,
    about_cells,
    about_columns,
    about_other_sheets,
    about_short_crews,
    with_counts,
)
from wrenchtime.core.importing.effort import DEFAULT_CREW
from wrenchtime.core.importing.people.crew_spellings import crews_in_use
from wrenchtime.core.importing.people.roster_jobs import Reassigned
from wrenchtime.core.importing.people.roster_merge import HAS_NO_SKILL, RosterMerge
from wrenchtime.core.importing.people.roster_rows import NAMES_NOBODY, Roster
from wrenchtime.core.importing.people.roster_values import crews_in, places_of
from wrenchtime.core.importing.people.roster_words import level_in
from wrenchtime.core.importing.people.staffed_crews import CrewChanges
from wrenchtime.core.importing.value_maps import Basis, Value
from wrenchtime.core.plan.horizon import horizon_of

_MOST_NAMED = 8
_UNKNOWN = {
    "timetable": "The plan has no timetable for these shifts",
    "mark": "These marks are not known, and give no skill",
    "status": "These statuses are not known, and are taken as active",
    "employment": "These are not known as contractor or staff, and are taken as staff",
}
_GUESSED = {
    "skill": "These skills were matched to crews by their spelling",
    "timetable": "These shifts were matched to timetables by their spelling",
}


def roster_doubts(
    roster: Roster, merge: RosterMerge, crews: CrewChanges, jobs: Reassigned
) -> list[Doubt]:
    open_jobs = [job for job in merge.plan.jobs if job.is_to_be_scheduled]
    return [
        *about_other_sheets(roster.file, roster.reader),
        *_about_crews_rows(merge, crews),
        *_about_who_is_there(roster, merge),
        *_about_skills(roster, merge),
        *_about_values(roster, "timetable"),
        *_about_assumed_shifts(merge),
        *_about_marks(roster),
        *_about_values(roster, "status"),
        *_about_values(roster, "employment"),
        *_about_pay(merge),
        *about_short_crews(merge.plan, open_jobs, Remedy.SKILL),
        *_about_jobs(jobs),
        *about_cells(roster.reader, len(roster.people), roster.skipped, Remedy.PEOPLE),
        *about_columns(roster.reader, "people"),
    ]


def people_counted(count: int) -> str:
    return wording.counted(count, "person", "people")


def sizes_in_words(heads: Counter[str]) -> str:
    return wording.listed([f"{crew} {count}" for crew, count in heads.items()], 12)


def _naming(text: str, names: list[str], remedy: Remedy, then: str = "") -> Iterator[Doubt]:
    if names:
        yield Doubt(f"{text}: {wording.listed(names, _MOST_NAMED)}.{then}", len(names), remedy)


def _values(roster: Roster, kind: str, basis: Basis) -> list[Value]:
    return [value for value in roster.values.seen[kind].values() if value.basis == basis]


def _about_values(roster: Roster, kind: str) -> Iterator[Doubt]:
    for basis, texts in ((Basis.UNKNOWN, _UNKNOWN), (Basis.GUESSED, _GUESSED)):
        if kind in texts and (values := _values(roster, kind, basis)):
            text = f"{texts[kind]}: {with_counts(values, meanings=basis == Basis.GUESSED)}."
            yield Doubt(text, sum(value.rows for value in values), Remedy(kind))


def _about_crews_rows(merge: RosterMerge, crews: CrewChanges) -> Iterator[Doubt]:
    if crews.typed and not crews.are_typed_replaced:
        trades = Counter(person.trade for person in merge.plan.people)
        sums = [f"{c} {n} + {trades[c]} named = {n + trades[c]}" for c, n in crews.typed.items()]
        then = " If they are the same people, replace the rows."
        yield from _naming("The people add to your Crews rows", sums, Remedy.REPLACE_CREWS, then)
    text = "Nobody has these skills any more, though they are needed"
    yield from _naming(text, crews.emptied, Remedy.SKILL)


def _about_who_is_there(roster: Roster, merge: RosterMerge) -> Iterator[Doubt]:
    text = "Inactive or no longer listed, but kept, and so still given work"
    yield from _naming(text, merge.gone, Remedy.PEOPLE)
    end = horizon_of(merge.plan).end
    leavers = [
        f"{name} ({each.leaves:%Y-%m-%d})"
        for name, each in merge.listed.items()
        if each.leaves and each.leaves < end
    ]
    text, then = "Leaving before the plan ends", " Give each an absence from then on."
    yield from _naming(text, leavers, Remedy.PEOPLE, then)
    several = [
        name for name, each in merge.listed.items() if len(each.rows) > 1 and not each.number
    ]
    text = "On several rows with no personnel number, and taken as one person each"
    yield from _naming(text, several, Remedy.COLUMNS)
    nameless = [str(each.row) for each in roster.skipped if each.why == NAMES_NOBODY]
    yield from _naming("These rows name nobody, and were skipped", nameless, Remedy.COLUMNS)


def _about_skills(roster: Roster, merge: RosterMerge) -> Iterator[Doubt]:
    plan = merge.plan
    in_use = {*roster.values.crews.in_use, *crews_in_use(plan)}
    if not roster.gives_skills and (new := [n for n in merge.new if not merge.listed[n].skills]):
        text = (
            f"No column was read as a trade, so {people_counted(len(new))} went to {DEFAULT_CREW}."
        )
        yield Doubt(text, len(new), Remedy.COLUMNS)
    unskilled = list(dict.fromkeys(s.job for s in merge.skipped if s.why == HAS_NO_SKILL))
    yield from _naming("Skipped for having no skill", unskilled, Remedy.SKILL)
    skills = roster.values.seen["skill"].values()
    if in_use and (strange := [v for v in skills if set(crews_in(v.meaning)) - in_use]):
        text = f"These skills match no crew of the plan, and are new crews: {with_counts(strange)}."
        yield Doubt(text, len(strange), Remedy.SKILL)
    yield from _about_values(roster, "skill")
    guessed = [f"{row.name} {row.size}" for row in plan.crews if row.has_assumed_size and row.size]
    text = "Nobody in the roster is in these crews, so their sizes are still guesses"
    yield from _naming(text, guessed, Remedy.SKILL)


def _about_assumed_shifts(merge: RosterMerge) -> Iterator[Doubt]:
    if counts := Counter(name or "all hours" for name in merge.assumed_shifts.values()):
        shifts = wording.listed([f"{name} ({count:,})" for name, count in counts.items()], 5)
        text = f"No known shift for {people_counted(counts.total())}, taken to work {shifts}."
        yield Doubt(text, counts.total(), Remedy.SHIFTS)


def _about_marks(roster: Roster) -> Iterator[Doubt]:
    table, values = roster.table, roster.values
    chosen = {header.casefold() for header in roster.reader.choices.roles}
    headers = [table.headers[place] for place in places_of(table, "marks")]
    if "skills" in table.columns:
        guessed = [header for header in headers if header.casefold() not in chosen]
        yield from _naming(
            "The marks under these were read as more skills", guessed, Remedy.COLUMNS
        )
    levels = [v for v in _values(roster, "mark", Basis.KNOWN) if level_in(v.text)]
    if levels and len([level for level in values.levels if level]) > 1:
        low, high, least = values.levels[0], values.levels[-1], values.least_level
        below = sum(v.rows for v in levels if (level_in(v.text) or 0) < least)
        text = (
            f"Levels run from {low:g} to {high:g}. From {least:g} up, a person was taken to have "
            f"the skill, which leaves out {wording.counted(below, 'lower mark')}."
        )
        yield Doubt(text, sum(value.rows for value in levels), Remedy.MARK)
    yield from _about_values(roster, "mark")


def _about_pay(merge: RosterMerge) -> Iterator[Doubt]:
    hired = [name for name, each in merge.listed.items() if each.is_contractor]
    free = [name for name in hired if not merge.plan.person_named[name].extra_cost]
    text = "Contractors with no Extra cost/h, who are used as freely as staff"
    yield from _naming(text, free, Remedy.PEOPLE)


def _about_jobs(jobs: Reassigned) -> Iterator[Doubt]:
    text = "Taken out of Assigned, as not in People or no longer fitting the job's Needs"
    yield from _naming(text, [f"{name} on {job}" for job, name in jobs.taken_off], Remedy.JOBS)
    yield from about_assignees(jobs.assignees)
