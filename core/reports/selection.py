"""The part of a schedule that a choice of crews, days and jobs leaves."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.records import Job
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice, LookAhead
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import Stint
from wrenchtime.core.views.job_columns import CREW, DAY, PERSON, JobColumns

_WEEK = 7


class Selection:
    """Days are given by their place in the horizon, as in `CrewDays`."""

    def __init__(self, columns: JobColumns, choice: HandOutChoice) -> None:
        self.columns, self.choice = columns, choice
        self.outcome, self.plan, self.crew_days = columns.outcome, columns.plan, columns.crew_days
        self.horizon = self.crew_days.horizon
        self.days = [
            place
            for place, day in enumerate(self.crew_days.days)
            if (choice.days is None or day in choice.days)
            and choice.jobs.allows(DAY, short_day(day))
        ]
        self.crews = [crew for crew in self.crew_days.crews if self._has_crew(crew)]
        # Crews and days narrow the sheets themselves. The rest of the filter picks jobs.
        self._filter = choice.jobs.only(CREW, None).only(DAY, None)

    def _has_crew(self, crew: str) -> bool:
        crews = self.choice.crews
        return (crews is None or crew in crews) and self.choice.jobs.allows(CREW, crew)

    def _is_of_the_crews(self, job: Job) -> bool:
        return any(map(self._has_crew, self.columns.named[CREW].values(job)))

    def date_of(self, day: int) -> date:
        return self.crew_days.days[day]

    @cached_property
    def jobs(self) -> frozenset[str]:
        """Those of the chosen crews that pass the filter, on whichever day."""
        return frozenset(job.name for job in self.passing(self.columns.jobs))

    def passing(self, jobs: Iterable[Job]) -> list[Job]:
        passing = self._filter.passing(self.columns, jobs)
        return [job for job in passing if self._is_of_the_crews(job)]

    @cached_property
    def stints(self) -> dict[tuple[str, int], list[Stint]]:
        """By crew and then day. A day with no work is absent."""
        every = self.crew_days.stints
        return {
            (crew, day): kept
            for crew in self.crews
            for day in self.days
            if (kept := [s for s in every.get((crew, day), ()) if s.task.name in self.jobs])
        }

    @cached_property
    def stints_by_person(self) -> dict[tuple[str, int], list[Stint]]:
        """By person and then day. Whoever works in a chosen crew that day has their whole sheet."""
        days, chosen = self.columns.person_days, self.choice.people
        jobs = {job.name for job in self._filter.passing(self.columns, self.columns.jobs)}
        return {
            (person, day): kept
            for person in days.person_of
            if (chosen is None or person in chosen) and self.choice.jobs.allows(PERSON, person)
            for day in self.days
            if (kept := [s for s in days.stints.get((person, day), ()) if s.task.name in jobs])
            if any(map(self._has_crew, (days.crews_of(person)[0], *(s.crew for s in kept))))
        }

    @cached_property
    def tasks(self) -> list[Task]:
        """In order of time."""
        chosen = {stint.task for stints in self.stints.values() for stint in stints}
        span = self.outcome.occupancy.span
        return sorted(chosen, key=lambda task: (span(task)[0], task.row_index, task.name))

    @property
    def job_tasks(self) -> list[Task]:
        """Without the work on set-ups, which the maintenance system does not know."""
        return [task for task in self.tasks if task not in self.columns.setup_work.original]

    @cached_property
    def not_scheduled(self) -> list[Job]:
        names = *self.outcome.left_out, *self.outcome.model.set_aside
        jobs = (self.plan.job_named[name] for name in names)
        passing = self._filter.for_backlog().passing(self.columns, jobs)
        return [job for job in passing if self._is_of_the_crews(job)]

    def crew_weeks(self) -> Iterator[tuple[str, list[int]]]:
        """Each crew's chosen days in each week in which it has work. Weeks count from Start."""
        for crew, week in dict.fromkeys((crew, day // _WEEK) for crew, day in self.stints):
            yield crew, [day for day in self.days if day // _WEEK == week]

    def week_title(self, crew: str, days: list[int]) -> str:
        first = self.date_of(days[0] // _WEEK * _WEEK)
        return f"{crew}, week of {short_day(first)} {first.year}"

    @property
    def has_all_days(self) -> bool:
        return len(self.days) == len(self.crew_days.days)

    def notice(self, *, of_crews: bool = False, of_days: bool = False) -> str:
        """What a sheet must own up to. One crew's sheet need not say that others were not asked."""
        parts = [str(self._filter)] * bool(self._filter)
        if of_days and not self.has_all_days:
            days = [short_day(self.date_of(day)) for day in self.days]
            parts.insert(0, f"{DAY}: {wording.listed(days, _WEEK) or 'none'}")
        if of_crews and self.crews != self.crew_days.crews:
            parts.insert(0, f"{CREW}: {wording.listed(self.crews, 6) or 'none'}")
        return f"Filtered to {'; '.join(parts)}." * bool(parts)

    def why_empty(self) -> str:
        if self.choice.sheets == ():
            return "No sheet is chosen."
        if self.choice.sheets == (HandOut.PERSON,) and not self.plan.people:
            return "This plan has no People. Name them in the Crews tab, and Schedule."
        if not self.crews or not self.days:
            return f"No {'day' if self.crews else 'crew'} is chosen."
        notice = self.notice(of_crews=True, of_days=True)
        ahead = self.choice.look_ahead
        if self.choice.sheets == (HandOut.AHEAD,) or (ahead and self.choice.sheets is None):
            now = short_moment(self.horizon.moment(self.outcome.model.now))
            hours = (ahead or LookAhead()).hours
            return f"No work is booked in the {hours} h from Now, {now}. {notice}".strip()
        return f"There is no scheduled work in this choice. {notice}".strip()
