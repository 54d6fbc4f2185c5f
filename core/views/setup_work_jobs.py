"""Putting up and taking down, dressed as jobs so that the board and the sheets can show them."""

from dataclasses import replace

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import unused_id
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task
from wrenchtime.core.scheduling.outcome import Outcome


class SetupWorkJobs:
    def __init__(self, outcome: Outcome) -> None:
        self._plan, occupancy = outcome.model.plan, outcome.occupancy
        stretches = sorted(occupancy.stretches, key=lambda each: (each.span, each.setup))
        serving = [([each.up, each.down], each.jobs) for each in stretches]
        serving[:0] = [([work], []) for work in outcome.model.past_setup_work]
        self.original: dict[Task, SetupTask] = {}
        self.serves: dict[Task, list[Task]] = {}
        """The jobs of its stretch."""
        for number, (works, jobs) in enumerate(serving, 1):
            for work in works:
                if work and work.length and work.start < outcome.model.steps:
                    self.original[shown := self._as_job(work, number, jobs)] = work
                    self.serves[shown] = jobs
        self.named = {task.name: task for task in self.original}

    def _as_job(self, work: SetupTask, number: int, jobs: list[Task]) -> SetupTask:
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
