"""Putting up and taking down, dressed as jobs so that the board and the sheets can show them."""

from collections import Counter
from dataclasses import replace

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import unused_id
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task
from wrenchtime.core.scheduling.outcome import Outcome


class SetupWorkJobs:
    def __init__(self, outcome: Outcome, *, with_past: bool) -> None:
        """Set-up 4.2 is the second stretch of the fourth set-up, and stays so all week."""
        model, occupancy = outcome.model, outcome.occupancy
        self._plan = model.plan
        jobs = {work: each.jobs for each in occupancy.stretches for work in (each.up, each.down)}
        self.original: dict[Task, SetupTask] = {}
        self.serves: dict[Task, list[Task]] = {}
        """The jobs of its stretch."""
        times_down = Counter[int]()
        for work in sorted(occupancy.setup_work(), key=lambda work: work.span):
            number = f"{work.setup + 1}.{times_down[work.setup] + 1}"
            times_down[work.setup] += work.way == Way.DOWN
            is_shown = work.start < model.steps and (with_past or work.span[1] > model.now)
            if work.length and is_shown:
                self.original[shown := self._as_job(work, number, jobs.get(work, []))] = work
                self.serves[shown] = jobs.get(work, [])
        self.named = {task.name: task for task in self.original}

    def _as_job(self, work: SetupTask, number: str, jobs: list[Task]) -> SetupTask:
        assets = {task.job.asset for task in jobs}
        job = work.job.changed(
            name=unused_id(f"Set-up {number} {work.way.lower()}", self._plan.job_named),
            description=work.name,
            asset=work.job.asset or (assets.pop() if len(assets) == 1 else ""),
        )
        return replace(work, job=job, rank=min((task.rank for task in jobs), default=work.rank))

    def purpose(self, task: Task) -> str:
        """Such as "For WO-1 and WO-2."."""
        names = wording.listed([job.name for job in self.serves[task]])
        is_up = self.original[task].way == Way.UP
        return f"{'For' if is_up else 'After'} {names}." if names else ""
