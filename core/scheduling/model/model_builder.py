"""Turns a valid plan into the scheduler's model, settling the real-life cases on the way."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from wrenchtime.core.plan.assumed_costs import PriorityCosts
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.horizon import MOST_STEPS, horizon_of
from wrenchtime.core.plan.needs_and_links import Link, Need
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Asset, Job, JobType, Objective, Status
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.plan.spans import later
from wrenchtime.core.scheduling.model.booked_names import (
    booked_names,
    carry_on,
    with_needs_of_assigned,
)
from wrenchtime.core.scheduling.model.details import Details
from wrenchtime.core.scheduling.model.lags import PastLags, lag_worker
from wrenchtime.core.scheduling.model.progress_so_far import ProgressSoFar, held_by
from wrenchtime.core.scheduling.model.routine_limits import Limit, limits_of
from wrenchtime.core.scheduling.model.setup_timing import Begun, SetupTimings, booked_work
from wrenchtime.core.scheduling.model.staffed_hours import StaffedHours, needs_names
from wrenchtime.core.scheduling.model.step_model import (
    LEFT_OUT,
    AssetUse,
    Calendar,
    Model,
    Openings,
    OverheadTask,
    PastTask,
    SetupTask,
    SetupUse,
    StepLink,
    Task,
)
from wrenchtime.core.scheduling.model.supply import CrewSupply, hands_of, pools_of


def build_model(plan: Plan) -> Model:
    return _Builder(plan).build()


def with_gang(model: Model, task: Task, needs: tuple[Need, ...], assigned: tuple[str, ...]) -> Task:
    """The task as it would be with other crews or people, and so in their hours."""
    if (needs, assigned) == (task.job.needs, task.job.assigned):
        return task
    job = task.job.changed(needs=needs, assigned=assigned)
    if not task.length:
        return replace(task, job=job)
    calendars = Calendars(model.plan, model.horizon, len(task.calendar.workable))
    names = [crew.name for crew in model.crews]
    return replace(
        task,
        job=job,
        needs=tuple((names.index(need.crew), need.people) for need in needs),
        assigned=tuple(hand.index for hand in model.people if hand.name in assigned),
        carried_on_by=(),
        calendar=Calendar(StaffedHours(model.plan, calendars).workable(job)),
    )


class _Builder:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.horizon = horizon_of(plan)
        self.steps = self.horizon.steps
        self.now = min(self.horizon.step_up(known_now(plan)), self.steps)
        self.priorities = PriorityCosts(plan)
        longest = max(
            (job.hours_left for job in plan.jobs if job.is_open_work),
            default=0,
        )
        # A one-shift job takes a little over four times its duration on the clock.
        overrun = min(self.horizon.steps_up(336 + 6 * longest), MOST_STEPS)
        self.calendars = Calendars(plan, self.horizon, self.steps + overrun)
        self.staffed_hours = StaffedHours(plan, self.calendars)
        self.crews = [self._crew(name) for name in plan.ids(CREWS)]
        self.person_index = {person.name: index for index, person in enumerate(plan.people)}
        self.crew_index = {crew.name: index for index, crew in enumerate(self.crews)}
        self.asset_index: dict[str, int] = {}
        self.assets: list[AssetUse] = []
        self.setup_index = {setup.name: index for index, setup in enumerate(plan.setups)}
        self.setups = [
            SetupUse(
                row.name, row.cost, min(self.horizon.steps_down(row.stays_up_hours), self.steps)
            )
            for row in plan.setups
        ]
        self._calendar_for: dict[object, Calendar] = {}
        self._calendar_with: dict[bytes, Calendar] = {}
        self._longest_stop: dict[object, int] = {}
        self.progress = ProgressSoFar(plan, self.horizon, self.now, self._calendar, self.crew_index)
        self.lags = PastLags(plan)
        self.has_setup_work = plan.settings.setups_take_time and bool(plan.setups)

    def build(self) -> Model:
        progress = self.progress
        open_jobs = {
            job.name: (row, progress.as_it_stands(with_needs_of_assigned(self.plan, job)))
            for row, job in enumerate(self.plan.jobs)
            if not (job.is_closed or (job.is_overhead and job.is_to_be_scheduled))
        }
        set_aside = {
            name: why for name, (_, job) in open_jobs.items() if (why := self._why_set_aside(job))
        }
        waits_for = {
            name: [link.job for link in self.plan.links[name]]
            for name in open_jobs
            if name not in set_aside
        }
        limits = list(limits_of(self.plan, self.horizon, waits_for))
        _put_later_turns_first(waits_for, limits)
        tasks: dict[str, Task] = {}
        for name in in_order(waits_for):
            row, job = open_jobs[name]
            tasks[name] = self._task(job, len(tasks), row)
            self._add_links(tasks[name], tasks, set_aside)
            progress.hold_in_the_past(tasks[name], tasks)
        for limit in limits:
            for name in limit.jobs:
                tasks[name].limits.append(limit)
        past = list(progress.past_tasks(self.priorities.rank))
        ordered = list(tasks.values())
        names = booked_names(self.plan, self.horizon, self.crew_index)
        carry_on(ordered, names, self.now)
        past_setup_work = self._time_setups(ordered, past) if self.has_setup_work else []
        lost_ties = self._settle_dates(ordered)
        for task in ordered:
            task.deferral_cost = self._deferral_cost(task)
        setup_work = booked_work(self.plan, self.horizon) if self.has_setup_work else ()
        return Model(
            self.plan,
            self.horizon,
            ordered,
            self.crews,
            self.assets,
            self.setups,
            set_aside,
            lost_ties,
            self.now,
            {task.name: task for task in past},
            held_by(past, self.crews),
            limits,
            self._crews_by_name(ordered),
            self.has_setup_work,
            past_setup_work,
            Details(names, [work for work in setup_work if work.start >= self.now]),
            list(self._overheads()),
        )

    def _overheads(self) -> Iterator[OverheadTask]:
        for row, job in enumerate(self.plan.jobs):
            if job.is_overhead and job.is_to_be_scheduled:
                calendar, rank = self._calendar(job), self.priorities.rank(job)
                if not len(calendar.steps):  # It takes nobody, so its crews need not be large.
                    calendar = self._calendar(Job(timetable=job.timetable))
                yield OverheadTask.of(job, row, rank, (), calendar, None, 0, calendar.steps[:0])

    def _crew(self, name: str) -> CrewSupply:
        own, lent = (
            [replace(shift, heads=shift.heads[: self.steps]) for shift in shifts]
            for shifts in (self.calendars.shifts(name), self.calendars.lent(name))
        )
        return CrewSupply(name, own[0].row.kind, own, lent)

    def _crews_by_name(self, tasks: list[Task]) -> frozenset[int]:
        work = [task for each in self.setups if each.timing for task in each.timing.work.values()]
        pools = pools_of(hands_of(self.plan, self.crews))
        hard = (pool for pool in pools if needs_names(pool, self.crews, [*tasks, *work]))
        return frozenset(crew for pool in hard for crew in pool.crews)

    def _time_setups(self, tasks: list[Task], past: list[PastTask]) -> list[SetupTask]:
        """Give each set-up its work, and hold jobs back for it. Returns what is past of it."""
        begun = list(self._begun_under_setups(tasks, past))
        known = SetupTimings(self.plan, self.horizon, self.now, self._work_on, begun)
        for task in tasks:
            if task.setups and task.pin is None and not task.in_progress:
                ready = known.first_start(task)
                task.waits_for_setups = ready > task.earliest
                task.earliest = max(task.earliest, ready)
        timings = known.timings({setup for task in tasks for setup in task.setups}, self._asset)
        self.setups = [s._replace(timing=t) for s, t in zip(self.setups, timings, strict=True)]
        return known.past

    def _begun_under_setups(self, tasks: list[Task], past: list[PastTask]) -> Iterator[Begun]:
        for done in (done for done in past if done.job.setup in self.setup_index):
            yield Begun(self.setup_index[done.job.setup], done.span[0], is_under_way=False)
        for task in (task for task in tasks if task.setups):
            start = self.now if task.pin is None else task.pin
            if task.in_progress:
                began = task.job.actual_start
                start = min(start, self.horizon.step_nearest(began)) if began else start
                yield Begun(task.setups[0], start, is_under_way=True)
            elif start < self.now:
                yield Begun(task.setups[0], start, task.end(start) > self.now)

    def _work_on(self, setup: int, way: Way) -> SetupTask:
        row = self.plan.setups[setup]
        job = Job(
            way.of(row.name),
            asset=row.isolates,
            duration_hours=row.hours(way),
            needs=row.needs,
            waiting_cost=0,
            late_cost=0,
            deferral_cost=0,
        )
        work = SetupTask(**self._task(job, LEFT_OUT, LEFT_OUT).as_fields(), setup=setup, way=way)
        return replace(work, job=job.changed(setup=row.name))

    def _why_set_aside(self, job: Job) -> str:
        if job.status == Status.WAITING:
            return "its status is Waiting"
        if job.status == Status.IN_PROGRESS:
            return ""
        if job.pinned_start:
            is_later = self.horizon.step_nearest(job.pinned_start) >= self.steps + (
                not job.hours_left
            )
            return f"pinned to {short_moment(job.pinned_start)}, after End" if is_later else ""
        if job.release and job.release > self.horizon.end:
            return f"not yet due: released {short_moment(job.release)}"
        return ""

    def _task(self, job: Job, index: int, row_index: int) -> Task:
        horizon, settings = self.horizon, self.plan.settings
        length = max(horizon.steps_up(job.hours_left), int(job.hours_left > 0))
        running = job.status == Status.IN_PROGRESS
        release = horizon.step_up(job.release) if job.release else 0
        pin = horizon.step_nearest(job.pinned_start) if job.pinned_start and not running else None
        arrives = horizon.step_up(later(horizon.start, job.lead_hours)) if job.lead_hours else 0
        earliest = (
            max(0, release * settings.retained_logic) if running else max(0, release, arrives)
        )
        latest_end = self.calendars.steps - 1 if settings.carry_over or running else self.steps
        has_deadline = job.deadline is not None and job.deadline <= horizon.end
        produces = bool(length and job.asset) and job.type == JobType.PRODUCTION
        stops = bool(length and job.asset) and job.stops_asset
        chain = self.plan.setup_chain(job.setup) if length else []
        assigned = filter(self.person_index.__contains__, job.assigned)
        return Task(
            job=job,
            index=index,
            row_index=row_index,
            rank=self.priorities.rank(job),
            length=length,
            needs=tuple((self.crew_index[n.crew], n.people) for n in job.needs) if length else (),
            calendar=self._calendar(job if length else _as_milestone(job)),
            can_pause=job.can_pause or running,
            asset=self._asset(job.asset) if produces or stops else None,
            stops=stops,
            produces=produces,
            setups=tuple(self.setup_index[s.name] for s in chain if s.cost or self.has_setup_work),
            assigned=tuple(map(self.person_index.__getitem__, assigned)) if length else (),
            release=release,
            earliest=earliest if pin is not None and pin >= 0 else max(earliest, self.now),
            latest_start=self.steps - bool(length),
            latest_end=latest_end,
            due=horizon.position(job.due) if job.due else None,
            pin=None if pin is None or pin < 0 else pin,
            required=running
            or pin is not None
            or has_deadline
            or settings.objective == Objective.FINISH,
            waiting_cost=0 if running else self.priorities.waiting(job) * horizon.step_hours,
            late_cost=self.priorities.late(job) * horizon.step_hours,
            early_cost=(job.early_cost or 0) * horizon.step_hours,
            rushed=running if pin is None else pin < 0,
        )

    def _calendar(self, job: Job) -> Calendar:
        key = (job.timetable, job.needs, job.assigned)
        if key not in self._calendar_for:
            workable = self.staffed_hours.workable(job)
            pattern = np.packbits(workable).tobytes()
            if pattern not in self._calendar_with:
                self._calendar_with[pattern] = Calendar(workable)
            self._calendar_for[key] = self._calendar_with[pattern]
        return self._calendar_for[key]

    def _asset(self, name: str) -> int:
        if name not in self.asset_index:
            row = self.plan.asset_named.get(name, Asset(name))
            needed = self.calendars.open(row.timetable)[: self.steps]
            cost = row.downtime_cost * self.horizon.step_hours
            self.asset_index[name] = len(self.assets)
            self.assets.append(AssetUse(name, cost, row.timetable, needed))
        return self.asset_index[name]

    def _add_links(self, task: Task, earlier: dict[str, Task], set_aside: dict[str, str]) -> None:
        if task.in_progress and not self.plan.settings.retained_logic:
            return
        for link in self.plan.links[task.name]:
            happened, to_end = self.progress.time_of(link), link.kind[1] == "F"
            if task.in_progress and not happened and link.job not in earlier:
                continue
            if link.job in set_aside and not task.in_progress:
                task.blocked_by = task.blocked_by or link.job
            elif happened and not (to_end and link.job in earlier):
                self._wait_out_lag(task, link, happened)
                if link.job in earlier and earlier[link.job].follows:
                    self._follow_what_is_left(task, earlier[link.job], link, happened)
            elif link.job in earlier:
                self._follow(task, earlier[link.job], link, self.horizon.steps_up(link.lag_hours))

    def _follow(self, task: Task, before: Task, link: Link, lag: int) -> None:
        counted = lag_worker(self.plan, task.job, link)
        step_link = StepLink(
            before.index,
            task.index,
            from_end=link.kind[0] == "F",
            to_end=link.kind[1] == "F",
            lag=lag,
            calendar=self._calendar(counted) if counted else None,
        )
        task.follows.append(step_link)
        before.leads.append(step_link)

    def _follow_what_is_left(self, task: Task, before: Task, link: Link, began: datetime) -> None:
        """The rest of a job begun out of turn waits, and so does what follows its start."""
        if before.in_progress:
            ready = max(self.now, self.horizon.step_up(self.lags.end_of(task.job, link, began)))
            counted = lag_worker(self.plan, task.job, link)
            steps = self._calendar(counted).steps_between(self.now, ready) if counted else None
            self._follow(task, before, link, ready - self.now if steps is None else len(steps))

    def _wait_out_lag(self, task: Task, link: Link, happened: datetime) -> None:
        if link.lag_hours > 0:
            ready = self.horizon.step_up(self.lags.end_of(task.job, link, happened))
            if link.kind[1] == "F" and ready > 0:
                every = task.calendar.openings(task.length, task.can_pause)
                starts = every.between(0, self.steps, ready, self.calendars.steps).starts
                ready = int(starts[0]) if len(starts) else self.steps + 1
            task.earliest = max(task.earliest, ready)

    def _settle_dates(self, tasks: list[Task]) -> list[StepLink]:
        """Apply deadlines, and find the dates that are out of reach even with the crews free."""
        soonest: dict[int, tuple[int, int]] = {}
        lost: list[StepLink] = []
        for task in tasks:
            if task.pin is not None:
                soonest[task.index] = task.pin, task.end(task.pin)
                lost += _settle_links_into_pin(task, tasks, soonest)
            elif task.job.deadline or task.leads:
                openings = _openings_with_crews_free(task, soonest)
                if len(openings.starts):
                    soonest[task.index] = int(openings.starts[0]), int(openings.ends[0])
            if task.job.deadline:
                deadline = self.horizon.step_down(task.job.deadline)
                out_of_reach = task.index in soonest and soonest[task.index][1] > deadline
                if task.pin is None and task.required and (out_of_reach or deadline <= 0):
                    task.rushed = task.rushed or deadline <= self.steps
                if not task.rushed:
                    task.latest_end = min(task.latest_end, deadline)
        return lost

    def _deferral_cost(self, task: Task) -> float:
        job = task.job
        if job.deferral_cost is not None:
            return job.deferral_cost
        # A milestone counts as an hour's work, so that leaving it out is never free.
        cost = self.priorities.row(job).deferral_cost * (job.work_hours or 1)
        cost += sum(self.setups[setup].cost for setup in task.setups)
        for timing in filter(None, (self.setups[setup].timing for setup in task.setups)):
            if timing.isolates is not None:
                asset = self.assets[timing.isolates]
                stops = (self._worst_stop(each, asset) for each in (task, *timing.work.values()))
                cost += asset.downtime_cost * sum(stops)
        if task.due is not None:
            cost += task.early_cost * max(0, task.due - task.earliest)
        if task.stops and task.asset is not None:
            cost += self.assets[task.asset].downtime_cost * self._worst_stop(
                task, self.assets[task.asset]
            )
        return cost

    def _worst_stop(self, task: Task, asset: AssetUse) -> int:
        """The most production steps that the job can cost, wherever it starts."""
        key = (task.calendar, task.length, task.can_pause, asset.timetable)
        if key not in self._longest_stop:
            every = task.calendar.openings(task.length, task.can_pause)
            starts, ends, _ = every.between(0, self.steps, 0, self.calendars.steps)
            needed = np.concatenate(([0], np.cumsum(asset.needed)))
            lost = needed[np.minimum(ends, self.steps)] - needed[starts]
            self._longest_stop[key] = int(lost.max(initial=0))
        return self._longest_stop[key]


def _as_milestone(job: Job) -> Job:
    """A milestone needs nobody, and most can fall in closed time."""
    return Job(timetable=job.timetable * job.is_start_milestone)


def _put_later_turns_first(waits_for: dict[str, list[str]], limits: list[Limit]) -> None:
    """The search links a turn as if it followed the next. Turns with links keep their order."""
    linked = {name for job, befores in waits_for.items() if befores for name in (job, *befores)}
    for limit in limits:
        for sooner, following in pairwise(job for job in limit.jobs if job not in linked):
            waits_for[sooner].append(following)


def _openings_with_crews_free(task: Task, soonest: dict[int, tuple[int, int]]) -> Openings:
    openings = task.openings()
    if task.is_barred or any(link.before not in soonest for link in task.follows):
        return openings.where(slice(0))
    first = [0, 0]
    for link in task.follows:
        bound = link.soonest(soonest[link.before][link.from_end])
        first[link.to_end] = max(first[link.to_end], bound)
    return openings.between(first[0], task.latest_start, first[1], task.latest_end)


def _settle_links_into_pin(
    task: Task, tasks: list[Task], soonest: dict[int, tuple[int, int]]
) -> list[StepLink]:
    """A pin stays. What it follows must come first or, if it cannot, as early as it can."""
    lost = []
    for link in list(task.follows):
        before = tasks[link.before]
        before.holds_up_pin = True
        times = soonest.get(link.before)
        if times and link.soonest(times[link.from_end]) > soonest[task.index][link.to_end]:
            before.rushed = before.pin is None
            before.leads.remove(link)
            task.follows.remove(link)
            lost.append(link)
    return lost
