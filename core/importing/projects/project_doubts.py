"""What could be wrong with the import of a project file, gravest first."""

from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import Doubt, Remedy, about_short_crews
from wrenchtime.core.importing.projects.project_crews import CrewLoad, Guess
from wrenchtime.core.importing.projects.project_horizon import is_between_steps, minutes_to_fit
from wrenchtime.core.importing.projects.project_plan import ProjectPlan
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.plan.calendars import minute_of_day
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Purpose

_MOST_ADDED = 1.05
_SETTLED_IN = {Caveat.NO_HOURS: Remedy.TIMETABLES}


def remark_line(what: Caveat | Omission, names: list[str]) -> str:
    examples = wording.listed([name[:60] for name in dict.fromkeys(names) if name], 5)
    return f"{what.value}: {len(names):,}" + f" ({examples})" * bool(examples) + "."


def project_doubts(project: ProjectPlan, plan: Plan, choices: Choices) -> list[Doubt]:
    network = project.network
    return [
        *_about_the_file(project, choices),
        *_about_crews(project, plan, choices),
        *_about_the_hours(project.loads),
        *(
            Doubt(remark_line(what, names), len(names), _SETTLED_IN.get(what, Remedy.JOBS))
            for what in Caveat
            if (names := network.remarks.get(what))
        ),
        *_about_the_horizon(project, plan),
    ]


def _about_the_file(project: ProjectPlan, choices: Choices) -> Iterator[Doubt]:
    network, count = project.network, len(project.plan.jobs)
    yield from (Doubt(text, count, Remedy.JOBS) for text in network.warnings)
    if network.is_chosen_by_size:
        others = [f"{n} ({size:,})" for n, size in network.projects.items() if n != network.chosen]
        text = (
            f"The file has {len(network.projects):,} projects, and only the largest was read: "
            f"{network.chosen}. Left out, with their activities: {wording.listed(others, 8)}."
        )
        yield Doubt(text, len(others), Remedy.PROJECT)
    if not (network.start or network.data_date or choices.start):
        text = f"The file has no start date. {horizon_of(project.plan).start:%Y-%m-%d} was taken."
        yield Doubt(text, count, Remedy.START)
    if network.guessed_encoding:
        texts = (
            text for job in project.plan.jobs for text in (job.description, *job.extra.values())
        )
        names = (*(text for text in texts if isinstance(text, str)), *project.plan.ids(CREWS))
        example = next((f', as in "{name[:60]}"' for name in names if not name.isascii()), "")
        text = (
            "The file does not state its encoding. "
            f"It was read as {network.guessed_encoding}{example}."
        )
        yield Doubt(text, count, Remedy.ENCODING)


def _about_crews(project: ProjectPlan, plan: Plan, choices: Choices) -> Iterator[Doubt]:
    jobs = [j for j in plan.jobs if j.is_to_be_scheduled and j.hours_left and not j.is_overhead]
    yield from about_short_crews(plan, jobs, Remedy.CREWS)
    rows = {crew.name: crew for crew in reversed(plan.crews)}
    loads = [(x, rows[x.crew.name]) for x in project.loads if x.jobs and x.crew.name in rows]
    if cut := [crew.name for x, crew in loads if crew.timetable not in ("", x.crew.timetable)]:
        text = f"Crews on a Timetable that some of their jobs lack: {wording.listed(cut, 8)}."
        yield Doubt(text, len(cut), Remedy.JOBS)
    if choices.unlimited_crews:
        return
    guessed = [x for x, crew in loads if crew.has_assumed_size and crew.size == x.crew.size]
    for why in Guess:
        if sizes := [_sized(x) for x in guessed if x.guess == why]:
            yield Doubt(f"{why.value}: {wording.listed(sizes, 8)}.", len(sizes), Remedy.CREWS)
    if over := [
        f"{crew.name} (needs {x.peak}, has {crew.size})"
        for x, crew in loads
        if crew.size == x.crew.size and x.peak > (crew.size or 0)
    ]:
        text = (
            "The file's dates need more at once than these crews have, so the schedule may end "
            f"later: {wording.listed(over, 8)}."
        )
        yield Doubt(text, len(over), Remedy.CREWS)


def _about_the_hours(loads: list[CrewLoad]) -> Iterator[Doubt]:
    ours, theirs = sum(x.work_hours for x in loads), sum(x.stated_hours for x in loads)
    if ours > _MOST_ADDED * theirs > 0:
        added = sorted(loads, key=lambda x: x.stated_hours - x.work_hours)
        crews = [
            f"{x.crew.name} ({x.work_hours:,.0f} for {x.stated_hours:,.0f})"
            for x in added
            if x.work_hours > _MOST_ADDED * x.stated_hours
        ]
        text = (
            f"Jobs here take whole people from start to end, which makes the file's "
            f"{theirs:,.0f} h of work {ours:,.0f} h. Loads and the S-curve count that: "
            f"{wording.listed(crews, 4)}."
        )
        yield Doubt(text, len(crews), Remedy.JOBS)


def _sized(load: CrewLoad) -> str:
    stated = "" if load.guess == Guess.UNSET else f"{load.stated:.4g} → "
    return f"{load.crew.name} {stated}{load.crew.size}"


def _about_the_horizon(project: ProjectPlan, plan: Plan) -> Iterator[Doubt]:
    horizon, jobs = horizon_of(plan), project.plan.jobs
    step = horizon.step_minutes
    if count := sum(any(is_between_steps(m, step) for m in minutes_to_fit([job])) for job in jobs):
        text = f"Jobs with a duration, lag or date rounded up to {step} minutes: {count:,}."
        yield Doubt(text, count, Remedy.JOBS)
    clocks = ((p.name, c) for p in project.plan.timetables for c in (p.start, p.end))
    if cut := list(dict.fromkeys(name for name, clock in clocks if minute_of_day(clock) % step)):
        text = f"Timetables that lose time to the {step}-minute step: {wording.listed(cut)}."
        yield Doubt(text, len(cut), Remedy.JOBS)
    ends = [j.listed_end for j in jobs if j.listed_end and j.is_open_work]
    late = sum(end > horizon.end for end in ends)
    if late and plan.settings.purpose != Purpose.WEEK:
        text = f"Jobs that end after the last possible End, {horizon.end:%Y-%m-%d}: {late:,}."
        yield Doubt(text, late, Remedy.JOBS)
