"""The week under way, from the board: marking work done, moving Now, and asking what happened."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtWidgets import QWidget

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.reported_work import (
    Unreported,
    marked_done,
    settled,
    with_now,
    with_report,
)
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import with_jobs_changed, with_status_followed
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job, JobType
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.widgets import ask

_PROGRESS = ("status", "actual_start", "actual_end", "remaining_hours")
_ANSWERS = {
    "Leave them": Unreported.LEAVE,
    "Done as scheduled": Unreported.DONE,
    "Not started": Unreported.NOT_STARTED,
}


class ProgressCommands:
    def __init__(
        self, page: QWidget, document: Document, outcome: Callable[[], Outcome | None]
    ) -> None:
        self._page, self._document, self._outcome = page, document, outcome
        self._left_alone: set[str] = set()
        """The jobs that the planner has been asked about, and has left."""
        document.opened.connect(self._left_alone.clear)

    def _apply(self, title: str, plan: Plan) -> None:
        before = known_now(self._document.plan)
        self._document.apply(title, plan)
        if (now := known_now(plan)) != before:
            self._document.said.emit(f"Now is {short_moment(now)}. Nothing new starts before it.")

    def mark_done(self, outcome: Outcome, tasks: list[Task], until: int | None = None) -> None:
        self._apply("Mark done", marked_done(outcome, tasks, datetime.now(), until))

    def record(self, job: Job) -> None:
        document = self._document
        is_repair = job.type in (JobType.CORRECTIVE, JobType.EMERGENCY)
        # A repair that renews a routine's part restarts its age.
        fields = (*_PROGRESS, *["routine"] * (is_repair and bool(document.plan.routines)))
        answer = ask_for(self._page, document, f"Progress of {job.name}", job, fields)
        if isinstance(answer, Job):
            answer = with_status_followed(job, answer)
            said, outcome = {name: getattr(answer, name) for name in fields}, self._outcome()
            plan = (
                with_report(outcome, job.name, said)
                if outcome
                else with_jobs_changed(document.plan, {job.name: said})
            )
            self._apply("Record progress", plan)

    def move_now(self, now: datetime) -> None:
        try:
            self._apply("Move Now", with_now(self._document.plan, now))
        except PlanError as error:
            self._document.said.emit(str(error))

    def settle(self, answer: Unreported) -> None:
        if outcome := self._outcome():
            self._apply("Record progress", settled(outcome, answer))

    def ask_before_search(self) -> bool:
        """Once for all the work that is booked before Now and not reported. False to cancel."""
        outcome = self._outcome()
        if not outcome or self._left_alone.issuperset(jobs := outcome.unreported):
            return True
        now = short_moment(outcome.model.horizon.moment(outcome.model.now))
        answer = ask(
            self._page,
            f"{wording.counted(len(jobs), 'job was', 'jobs were')} booked before Now, {now}, and "
            f"not reported: {wording.listed(jobs, 6)}.",
            "Those that were not started are scheduled again. To record exceptions first, cancel.",
            *_ANSWERS,
        )
        if answer and _ANSWERS[answer] == Unreported.LEAVE:
            self._left_alone.update(jobs)
        elif answer:
            self.settle(_ANSWERS[answer])
        return answer is not None
