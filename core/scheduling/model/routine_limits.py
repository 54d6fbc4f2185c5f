"""The longest gap allowed between a routine's turns, and the jobs that it binds."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.past_work import last_done
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.plan.routine_clocks import RoutineClock, replacers_of

NEVER = 2**30


@dataclass(frozen=True, eq=False)
class Limit:
    routine: str
    row_index: int
    clock: RoutineClock
    horizon: Horizon
    last_done: datetime | None
    jobs: list[str]
    """Its turns that are to be scheduled, and those of routines that replace it, by date."""

    def runs_out(self, ended: int | None) -> int:
        """The step by which the next turn must end, after one that ended then or was last done."""
        since = self.last_done if ended is None else self.horizon.moment(ended)
        moment = self.clock.limit_after(since) if since else None
        return min(self.horizon.step_down(moment), NEVER) if moment else NEVER


def limits_of(plan: Plan, horizon: Horizon, to_schedule: Collection[str]) -> Iterator[Limit]:
    """For routines that have had a job here. Others may be released by another system."""
    turns = defaultdict(list)
    for job in plan.jobs if plan.routines else ():
        if job.routine and job.type not in (JobType.CORRECTIVE, JobType.EMERGENCY):
            turns[job.routine].append(job)
    done, replacers = last_done(plan) if turns else {}, replacers_of(plan)
    for index, routine in enumerate(plan.routines):
        jobs = [
            job for name in (routine.name, *replacers.get(routine.name, ())) for job in turns[name]
        ]
        if jobs and (clock := RoutineClock(plan, routine)).limit:
            dated = sorted(
                (job.due or datetime.max, job.name) for job in jobs if job.name in to_schedule
            )
            names = [name for _, name in dated]
            yield Limit(routine.name, index, clock, horizon, done.get(routine.name), names)
