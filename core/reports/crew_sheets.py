"""The sheets that a supervisor works from: a crew's day, and its list for the week."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, time, timedelta

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.records import Job
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.hand_out_tables import (
    TICK_BOX,
    Entry,
    Heading,
    Row,
    Section,
    Table,
    clock_entry,
    count_entry,
    hours_entry,
    text_entry,
)
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.model.step_model import OverheadTask, SetupTask, Task
from wrenchtime.core.views.crew_days import Stint

JobCells = dict[Heading, Callable[[Job], Entry]]

ORDER_AND_TASK = Heading("Order"), Heading("Task", share=5)
_SIZE = Heading("People", is_figure=True), Heading("Hours", is_figure=True)
_ACTUAL = Heading("Actual hours", least=38)
BY_HAND = _ACTUAL, Heading("Remarks", least=110)
_BY_HAND_IN_A_LIST = Heading("Day and who", least=54), _ACTUAL, Heading("Remarks", least=70)


def in_use(selection: Selection, columns: JobCells) -> JobCells:
    """By the whole plan and not by the selection, so that all its sheets look alike."""
    jobs = selection.columns.jobs
    return {head: cell for head, cell in columns.items() if any(cell(job).text for job in jobs)}


def order_entry(selection: Selection, job: Job) -> Entry:
    order = selection.columns.order(job)
    return text_entry(job.name) if order in job.name else text_entry(order, [job.name])


def work_in_words(selection: Selection, crew: str, days: Sequence[int]) -> str:
    """12 jobs, 46 h of 56 h available; or, under a filter, 3 of 12 jobs, 9 h."""
    stints = [stint for day in days for stint in selection.stints.get((crew, day), ())]
    every = {s.task for day in days for s in selection.crew_days.stints.get((crew, day), ())}
    shown, jobs = len({stint.task for stint in stints}), wording.counted(len(every), "job")
    # An overhead's people are no part of the hours available.
    own = (stint for stint in stints if not isinstance(stint.task, OverheadTask))
    work = wording.hours(sum(stint.hours * (stint.people or 1) for stint in own))
    if shown < len(every):
        return f"{shown:,} of {jobs}, {work}"
    present = sum(selection.crew_days.loads(crew)[day].present for day in days)
    return f"{jobs}, {work}" + f" of {wording.hours(present)} available" * bool(present)


def places_of(selection: Selection) -> JobCells:
    plan, columns = selection.plan, selection.columns
    return in_use(
        selection,
        {
            Heading("Asset", share=2): lambda job: text_entry(plan.asset_title(job.asset)),
            Heading("Location", share=2): lambda job: text_entry(columns.location(job)),
            Heading("Set-up", share=2): lambda job: text_entry(job.setup),
        },
    )


def job_notes(selection: Selection, first: Stint, last: Stint) -> Iterator[str]:
    """What cannot be told from the row of someone's part in a job."""
    task, end = first.task, selection.outcome.occupancy.span(first.task)[1]
    if task in (setup_work := selection.columns.setup_work).serves:
        yield setup_work.purpose(task)
        yield "Stops the asset." * bool(selection.plan.setup_named[task.job.setup].isolates)
    if isinstance(task, OverheadTask):
        yield "Spans the shutdown."
    elif not task.length:
        yield "Milestone."
    if first.is_continued or task.in_progress:
        yield "Continued."
    if last.goes_on:
        yield f"Goes on until {short_moment(selection.horizon.moment(end))}."
    if task.stops:
        yield "Stops the asset."


def _notes(selection: Selection, crew: str, first: Stint, last: Stint) -> Iterator[str]:
    yield from job_notes(selection, first, last)
    if others := [wording.people(n.people, n.crew) for n in first.task.job.needs if n.crew != crew]:
        yield f"With {wording.listed(others, len(others))}."


def _who(selection: Selection, crew: str, day: int, stint: Stint) -> Entry:
    """Those who come on later in the day say from when."""
    days, lines, named = selection.crew_days, [], set[str]()
    comings = sorted({max(spell.start, stint.start) for spell in days.spells_of(stint.task)})
    for step in (step for step in comings if step < stint.end):
        if new := [n for n in days.people_on(stint.task, step, step + 1, crew) if n not in named]:
            lines.append(f"From {days.clock(step, day)}: " * (step > stint.start) + ", ".join(new))
            named.update(new)
    return text_entry("\n".join(lines))


def day_sheets(selection: Selection) -> Table:
    places, crew_days = places_of(selection), selection.crew_days
    who = [Heading("Who", share=2)] * bool(selection.plan.people)

    def row(crew: str, day: int, stint: Stint) -> Row:
        job = stint.task.job
        return Row(
            (
                TICK_BOX,
                clock_entry(crew_days, stint.start, day),
                clock_entry(crew_days, stint.end, day, is_end=True)
                if stint.end > stint.start
                else Entry(),
                order_entry(selection, job),
                text_entry(job.description, list(_notes(selection, crew, stint, stint))),
                *(cell(job) for cell in places.values()),
                *(_who(selection, crew, day, stint) for _ in who),
                count_entry(stint.people),
                hours_entry(stint.hours),
                *[Entry()] * len(BY_HAND),
            )
        )

    sections = [
        Section(
            f"{crew}, {when:%A} {when.day} {when:%B %Y}",
            f"Day sheet: {work_in_words(selection, crew, [day])}.",
            [row(crew, day, stint) for stint in stints],
        )
        for (crew, day), stints in selection.stints.items()
        for when in [selection.date_of(day)]
    ]
    times = Heading("Done"), Heading("From"), Heading("To")
    headings = *times, *ORDER_AND_TASK, *places, *who, *_SIZE, *BY_HAND
    return Table(HandOut.DAY, headings, sections, selection.notice(), is_written_on=True)


def _due(job: Job) -> datetime | None:
    return min(filter(None, (job.due, job.deadline)), default=None)


def _due_entry(job: Job, whole_days: bool) -> Entry:
    """With its year, since a backlog's dates can be years old."""
    if not (due := _due(job)):
        return Entry()
    if whole_days and due.time() == time():
        last = due.date() - timedelta(days=1)
        return Entry(f"{last.day} {last:%b %Y}", last, "d mmm yyyy")
    return Entry(f"{due.day} {due:%b %Y %H:%M}", due, "d mmm yyyy hh:mm")


def _limits(selection: Selection, task: Task, first_day: int) -> Iterator[str]:
    """What keeps a supervisor from giving a job out on just any morning."""
    moment, tasks = selection.horizon.moment, selection.outcome.model.tasks
    if task.pin is not None and (task.job.pinned_start or isinstance(task, SetupTask)):
        yield f"Fixed for {short_moment(moment(task.pin))}."
    elif moment(task.earliest) > datetime.combine(selection.date_of(first_day), time(12)):
        yield f"Not before {short_moment(moment(task.earliest))}."
    if before := list(dict.fromkeys(tasks[link.before].name for link in task.follows)):
        yield f"After {wording.listed(before)}."
    if task.job.assigned:
        yield f"For {wording.listed(task.job.assigned)}."


def crew_lists(selection: Selection) -> Table:
    """The most urgent first, and an order's operations together in their sequence."""
    whole_days, span = selection.plan.settings.whole_days, selection.outcome.occupancy.span
    places = places_of(selection)
    urgency = in_use(
        selection,
        {
            Heading("Priority", is_figure=True): lambda job: count_entry(job.priority),
            Heading("Due", share=1, least=60): lambda job: _due_entry(job, whole_days),
        },
    )

    def row(crew: str, days: list[int], stints: list[Stint]) -> Row:
        task, job = stints[0].task, stints[0].task.job
        notes = *_limits(selection, task, days[0]), *_notes(selection, crew, stints[0], stints[-1])
        return Row(
            (
                TICK_BOX,
                order_entry(selection, job),
                text_entry(job.description, notes),
                *(cell(job) for cell in (places | urgency).values()),
                count_entry(stints[0].people),
                hours_entry(sum(stint.hours for stint in stints)),
                *[Entry()] * len(_BY_HAND_IN_A_LIST),
            )
        )

    def place(task: Task) -> tuple[int, datetime, str, int]:
        order = selection.columns.order(task.job)
        return task.rank, _due(task.job) or datetime.max, order, span(task)[0]

    sections = []
    for crew, days in selection.crew_weeks():
        of_task = defaultdict(list)
        for day in days:
            for stint in selection.stints.get((crew, day), ()):
                of_task[stint.task].append(stint)
        rows = [row(crew, days, of_task[task]) for task in sorted(of_task, key=place)]
        summary = f"Crew list, most urgent first: {work_in_words(selection, crew, days)}."
        sections.append(Section(selection.week_title(crew, days), summary, rows))
    headings = Heading("Done"), *ORDER_AND_TASK, *places, *urgency, *_SIZE, *_BY_HAND_IN_A_LIST
    notice = selection.notice(of_days=True)
    return Table(HandOut.LIST, headings, sections, notice, is_written_on=True)
