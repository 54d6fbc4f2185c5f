"""The costs assumed for jobs that have none of their own."""

from statistics import median_low

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Priority

# Steep, so that a long urgent job still goes before several short routine ones.
BUILT_IN_PRIORITIES = (
    Priority(1, waiting_cost=250, late_cost=1000, deferral_cost=5000),
    Priority(2, waiting_cost=15, late_cost=100, deferral_cost=600),
    Priority(3, waiting_cost=1, late_cost=10, deferral_cost=70),
    Priority(4, waiting_cost=0.1, late_cost=2, deferral_cost=25),
    Priority(5, waiting_cost=0.01, late_cost=0.5, deferral_cost=10),
)


class PriorityCosts:
    """Looks up a job's row in Priorities, or else the nearest built-in one."""

    def __init__(self, plan: Plan) -> None:
        self._rows = {row.rank: row for row in plan.priorities if row.rank is not None}
        self._middle = median_low(self._rows) if self._rows else 3

    def rank(self, job: Job) -> int:
        return self._middle if job.priority is None else job.priority

    def row(self, job: Job) -> Priority:
        rank = self.rank(job)
        return self._rows.get(rank) or BUILT_IN_PRIORITIES[min(max(rank, 1), 5) - 1]

    def waiting(self, job: Job) -> float:
        return self.row(job).waiting_cost if job.waiting_cost is None else job.waiting_cost

    def late(self, job: Job) -> float:
        return self.row(job).late_cost if job.late_cost is None else job.late_cost


def has_assumed_costs(job: Job) -> bool:
    late_matters = job.due is not None and job.late_cost is None
    return job.waiting_cost is None or job.deferral_cost is None or late_matters
