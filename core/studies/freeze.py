"""Freeze baseline: this schedule becomes the week's promise."""

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, NoQuestion, Proposal, Study


def _freeze(plan: Plan, _: NoQuestion, __: Progress) -> Finding:
    after = frozen(plan)
    headline = f"The baseline holds {wording.counted(len(after.baseline), 'job')}."
    return Finding(headline, {"jobs": len(after.baseline)}, proposals=[Proposal("frozen", after)])


FREEZE = Study("Fixes this schedule as the week's promise.", _freeze, NoQuestion, "Freeze")
