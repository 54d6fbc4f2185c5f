"""A day sheet for each person: what they do, with whom, and whom they take over from."""

from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.reports.crew_sheets import (
    BY_HAND,
    ORDER_AND_TASK,
    job_notes,
    order_entry,
    places_of,
)
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.hand_out_tables import (
    TICK_BOX,
    Entry,
    Heading,
    Row,
    Section,
    Table,
    clock_entry,
    hours_entry,
    text_entry,
)
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.views.crew_days import Stint
from wrenchtime.core.views.person_days import PersonDays


def _company(days: PersonDays, person: str, stint: Stint) -> Iterator[str]:
    task = stint.task
    if stint.crew != days.crews_of(person)[0]:
        yield f"As {stint.crew}."
    others = [name for name in days.people_on(task, stint.start, stint.end) if name != person]
    named = {days.outcome.model.crews[s.crew].name for s in days.spells_of(task) if s.person >= 0}
    others += [wording.people(people, crew) for crew, people in task.job.needs if crew not in named]
    if others:
        yield f"With {wording.listed(others, len(others))}."
    steps = task.worked(days.outcome.occupancy.span(task)[0])
    for words, own, beside in (
        ("Takes over from", stint.start, steps[steps < stint.start][-1:]),
        ("Hands over to", stint.end - 1, steps[steps >= stint.end][:1]),
    ):
        for step in beside.tolist():
            now, then = (days.people_on(task, at, at + 1, stint.crew) for at in (own, step))
            if person not in then and (names := [name for name in then if name not in now]):
                yield f"{words} {wording.listed(names)}."


def person_sheets(selection: Selection) -> Table:
    places, days = places_of(selection), selection.columns.person_days

    def row(person: str, day: int, stint: Stint) -> Row:
        job = stint.task.job
        notes = *job_notes(selection, stint, stint), *_company(days, person, stint)
        return Row(
            (
                TICK_BOX,
                clock_entry(days, stint.start, day),
                clock_entry(days, stint.end, day, is_end=True),
                order_entry(selection, job),
                text_entry(job.description, notes),
                *(cell(job) for cell in places.values()),
                hours_entry(stint.hours),
                *[Entry()] * len(BY_HAND),
            )
        )

    def section(person: str, day: int, stints: list[Stint]) -> Section:
        when, jobs = selection.date_of(day), wording.counted(len(stints), "job")
        work = wording.hours(sum(stint.hours for stint in stints))
        if len(stints) < len(every := days.stints[person, day]):
            summary = f"{len(stints)} of {wording.counted(len(every), 'job')}, {work}"
        else:
            summary = f"{jobs}, {work} of {wording.hours(days.loads(person)[day].present)}"
        return Section(
            f"{person}, {when:%A} {when.day} {when:%B %Y}",
            f"Day sheet, {days.crews_of(person)[0]}: {summary}.",
            [row(person, day, stint) for stint in stints],
        )

    sections = [section(*key, stints) for key, stints in selection.stints_by_person.items()]
    times = Heading("Done"), Heading("From"), Heading("To")
    headings = *times, *ORDER_AND_TASK, *places, Heading("Hours", is_figure=True), *BY_HAND
    return Table(HandOut.PERSON, headings, sections, selection.notice(), is_written_on=True)
