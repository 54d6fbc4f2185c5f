"""Why here?: the reasons for a job's place, for the command line."""

from dataclasses import dataclass

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.study import Finding, Study


@dataclass(frozen=True)
class WhyQuestion(Record):
    job: str = column("Job", Reference("Jobs"), "The job to explain.", "", required=True)


def _why(plan: Plan, question: WhyQuestion, _: Progress) -> Finding:
    headline, *lines = assess(plan).explanation(question.job)
    return Finding(headline, {"job": question.job, "explanation": [headline, *lines]}, notes=lines)


WHY = Study(
    "Says what holds a job, and what the next best start would cost.",
    _why,
    WhyQuestion,
    prices_jobs=True,
)
