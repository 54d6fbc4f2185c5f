"""Puts a backlog into a plan: a new one, or last week's, keeping the planner's edits."""

import json
import re
from dataclasses import dataclass, field, replace
from datetime import timedelta

from wrenchtime.core import wording
from wrenchtime.core.importing.fitting import fit_horizon, guess_crews
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.table import Choices
from wrenchtime.core.plan.cells import Reading, as_text
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.lists import Need
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Asset, Crew, Imported, Job, Setup, Status
from wrenchtime.core.plan.template import DAY_SHIFT, new_plan


@dataclass
class Merge:
    plan: Plan
    new: list[str] = field(default_factory=list)
    changed: dict[str, list[str]] = field(default_factory=dict)
    """For each job, what changed, as in "Priority: 3 → 1"."""
    kept: dict[str, list[str]] = field(default_factory=dict)
    """For each job, the planner's edits that stand against a change in the list."""
    gone: list[str] = field(default_factory=list)
    new_crews: list[Crew] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def as_new_plan(backlog: Backlog, choices: Choices) -> Merge:
    start, end = fit_horizon(backlog.jobs)
    empty = replace(new_plan(), timetables=()).with_settings(start=start, end=end)
    merge = _Merger(empty, backlog).merge(choices, None)
    merge.plan = with_horizon_written(merge.plan)
    merge.notes.append(
        f"The schedule runs from {start:%Y-%m-%d} to {end:%Y-%m-%d} in steps of "
        f"{merge.plan.settings.step_minutes} minutes. Change that in Settings."
    )
    if later := sum(bool(job.release and job.release > end) for job in backlog.jobs):
        merge.notes.append(
            f"Not yet due, since they start after that: {wording.counted(later, 'job')}."
        )
    return merge


def into_plan(plan: Plan, backlog: Backlog, choices: Choices, gone: Status | None = None) -> Merge:
    """Update by id. Jobs that an earlier list had and this one lacks get the status `gone`."""
    if "name" not in backlog.table.columns:
        raise PlanError(
            "The list has no column of ids, so its rows cannot be matched to the plan's."
        )
    return _Merger(plan, backlog).merge(choices, gone)


def _cells(job: Job) -> dict[str, str]:
    """What differs from a blank row, as text by header."""
    own = {c.header: job.text(c) for c in JOBS.columns[1:] if getattr(job, c.field) != c.default}
    return own | {header: as_text(cell)[:100] for header, cell in job.extra.items()}


def _remembered(plan: Plan) -> dict[str, dict[str, str]]:
    remembered = {}
    for row in plan.imported:
        try:
            remembered[row.job] = dict(json.loads(row.cells))
        except (ValueError, TypeError):
            continue  # Someone has typed over it: the job is treated as never imported.
    return remembered


def _with_ids_of(plan: Plan, backlog: Backlog) -> Backlog:
    """Excel drops leading zeros when it saves a CSV, so 71-10 is the plan's 00071-0010."""

    def unpadded(name: str) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)", "", name)

    listed = {job.name for job in backlog.jobs}
    known = {unpadded(name): name for name in plan.job_named if name not in listed}

    def meant(name: str) -> str:
        return name if name in plan.job_named else known.get(unpadded(name), name)

    return replace(
        backlog,
        jobs=[
            replace(
                j, name=meant(j.name), after=tuple(k._replace(job=meant(k.job)) for k in j.after)
            )
            for j in backlog.jobs
        ],
        closed={meant(name): status for name, status in backlog.closed.items()},
        skipped=[each._replace(job=meant(each.job)) for each in backlog.skipped],
    )


class _Merger:
    def __init__(self, plan: Plan, backlog: Backlog) -> None:
        self.plan, self.backlog = plan, _with_ids_of(plan, backlog)
        self.result = Merge(plan)
        self.before = _remembered(plan)

    def merge(self, choices: Choices, gone: Status | None) -> Merge:
        plan, result = self.plan, self.result
        listed = {job.name: self._in_plan_spelling(job) for job in self.backlog.jobs}
        seen = {skipped.job for skipped in self.backlog.skipped} | listed.keys()
        cells, jobs = {name: _cells(job) for name, job in listed.items()}, []
        for job in plan.jobs:
            if job.name in listed:
                job = self._updated(job, listed[job.name])
            elif job.name in self.backlog.closed and not job.is_closed:
                status = self.backlog.closed[job.name]
                result.changed[job.name] = [f"Status: {job.status} → {status}"]
                job = job.changed(status=status)
                cells[job.name] = self.before.get(job.name, {}) | {"Status": status}
            elif (
                job.name not in seen
                and not job.is_closed
                and (job.name in self.before or not self.before)
            ):
                result.gone.append(job.name)
                job = job.changed(status=gone) if gone else job
            jobs.append(job)
        result.new = [name for name in listed if name not in plan.job_named]
        jobs += [listed[name] for name in result.new]
        rows = {row.job: row for row in plan.imported if row.job in plan.job_named}
        for name, each in cells.items():
            text = json.dumps(each, ensure_ascii=False)[:32_000]
            rows[name] = rows.get(name, Imported(name)).changed(cells=text)
        result.plan = replace(plan, jobs=tuple(jobs), imported=tuple(rows.values()))
        self._add_what_jobs_name(list(listed.values()), choices)
        return result

    def _in_plan_spelling(self, job: Job) -> Job:
        known = Reading(names=self.plan.names).known
        needs = tuple(Need(known("Crews", crew) or crew, people) for crew, people in job.needs)
        return replace(job, needs=needs, asset=known("Assets", job.asset) or job.asset)

    def _updated(self, job: Job, listed: Job) -> Job:
        """A cell follows the list unless the planner has changed it since the last import."""
        ours, theirs, before = _cells(job), _cells(listed), self.before.get(job.name)
        fields = {column.header: column.field for column in JOBS.columns}
        for header in dict.fromkeys([*theirs, *(before or ())]):
            mine, new = ours.get(header, ""), theirs.get(header, "")
            old = mine if before is None else before.get(header, "")
            if new in (mine, old):
                continue
            if mine != old or (header == "Pinned start" and mine):
                kept = f"{header}: {mine or 'blank'} (the list says {new or 'blank'})"
                self.result.kept.setdefault(job.name, []).append(kept)
                continue
            change = f"{header}: {mine or 'blank'} → {new or 'blank'}"
            self.result.changed.setdefault(job.name, []).append(change)
            if header in fields:
                job = job.changed(**{fields[header]: getattr(listed, fields[header])})
            else:
                extra = {**job.extra, header: listed.extra.get(header)}
                job = replace(job, extra={h: cell for h, cell in extra.items() if cell is not None})
        return job

    def _add_what_jobs_name(self, listed: list[Job], choices: Choices) -> None:
        result = self.result
        plan, horizon = result.plan, horizon_of(result.plan)
        jobs = [plan.job_named[job.name] for job in listed]
        weeks = (horizon.end - horizon.start) / timedelta(weeks=1)
        guessed = guess_crews(jobs, max(weeks, 1), choices.crew_sizes)
        result.new_crews = [crew for crew in guessed if crew.name not in plan.names["Crews"]]

        def unknown(sheet: str, names: list[str]) -> list[str]:
            return [name for name in dict.fromkeys(names) if name and name not in plan.names[sheet]]

        shifts = [crew.timetable for crew in result.new_crews]
        timetables = unknown("Timetables", shifts + [job.timetable for job in jobs])
        setups = unknown("Setups", [job.setup for job in jobs])
        assets = unknown("Assets", [job.asset for job in jobs if job.stops_asset])
        result.plan = replace(
            plan,
            crews=(*plan.crews, *result.new_crews),
            timetables=(*plan.timetables, *(replace(DAY_SHIFT, name=name) for name in timetables)),
            setups=(*plan.setups, *map(Setup, setups)),
            assets=(*plan.assets, *map(Asset, assets)),
        )
        if result.new_crews:
            sizes = wording.listed([f"{crew.name} {crew.size}" for crew in result.new_crews], 12)
            result.notes.append(f"The list gives no crew sizes. Check these guesses: {sizes}.")
        if timetables:
            names = wording.listed(timetables)
            result.notes.append(
                f"The list gives no shifts. {names}: Mon-Fri 07:00-15:00, in Timetables."
            )
        if setups:
            result.notes.append(
                f"These set-ups cost nothing until you say: {wording.listed(setups)}."
            )
