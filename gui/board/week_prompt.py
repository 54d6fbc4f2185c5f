"""The bar over the board that says what the week is waiting for, and offers to see to it."""

from collections.abc import Callable
from functools import partial

from wrenchtime.core import wording
from wrenchtime.core.methods.routines.turn_jobs import limits_without_jobs
from wrenchtime.core.methods.weekly.reported_work import Unreported, left_behind
from wrenchtime.core.methods.weekly.rollover import is_awaiting_schedule
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.studies import catalogue
from wrenchtime.gui.board.progress_commands import ProgressCommands
from wrenchtime.gui.document import Document
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.widgets import Banner


class WeekPrompt(Banner):
    def __init__(
        self, document: Document, solver: ScheduleButton, progress: ProgressCommands
    ) -> None:
        super().__init__()
        self._document, self._solver, self._progress = document, solver, progress
        self.import_list: Callable[[], object] = lambda: None
        self._told = ""
        """What it last said. Once dismissed, that is not said again."""
        self._limits: tuple[object, list[str]] = None, []
        """The routines that lack jobs, after what that was worked out from."""

    def follow(self, outcome: Outcome | None) -> None:
        text, offers = (
            self._about(outcome) if outcome and not self._solver.worker.is_busy else ("", {})
        )
        if not text:
            self.hide()
        elif text != self._told:
            self.say(text, offers)
        self._told = text

    def _about(self, outcome: Outcome) -> tuple[str, dict[str, Callable[[], object]]]:
        plan, horizon = outcome.model.plan, outcome.model.horizon
        if jobs := outcome.unreported:
            counted = wording.counted(len(jobs), "job is", "jobs are")
            told = f"{counted} overdue to start. Right-click the exceptions; the rest are:"
            return told, {
                "Done as scheduled": partial(self._progress.settle, Unreported.DONE),
                "Not started": partial(self._progress.settle, Unreported.NOT_STARTED),
            }
        if behind := left_behind(outcome):
            counted = wording.counted(len(behind), "job under way has", "jobs under way have")
            told = f"{counted} no progress up to Now. Right-click the exceptions; the rest are:"
            return told, {"Done as scheduled": partial(self._progress.settle, Unreported.DONE)}
        if is_awaiting_schedule(plan):
            rest = "release and schedule" if plan.routines else "schedule"
            return f"The week from {short_day(horizon.start)} is not scheduled yet.", {
                f"Update from a list, {rest}…": self._update_first,
                rest.capitalize(): self.release_and_schedule,
            }
        if routines := self._unreleased(plan):
            counted = wording.counted(len(routines), "routine has", "routines have")
            told = f"{counted} a limit by End, and no job yet: {wording.listed(routines)}."
            return told, {"Release and schedule": self.release_and_schedule}
        return "", {}

    def _unreleased(self, plan: Plan) -> list[str]:
        """Too slow for every drag, which changes nothing that it rests on."""
        turns = [(job.name, job.status, job.actual_end) for job in plan.jobs if job.routine]
        grounds = plan.settings, plan.routines, plan.readings, plan.assets, turns
        if grounds != self._limits[0]:
            self._limits = grounds, limits_without_jobs(plan, horizon_of(plan).end)
        return self._limits[1]

    def _update_first(self) -> None:
        before, history = self._document.plan, self._document.history
        count = history.index()
        self.import_list()
        if self._document.plan is not before and history.index() == count + 1:
            self.release_and_schedule()
        else:  # Cancelled, or opened as a new plan.
            self._told = ""
            self.follow(self._document.outcome)

    def release_and_schedule(self) -> None:
        plan: Plan = self._document.plan
        try:
            if plan.routines:
                finding = catalogue.routine_release.load().run(plan)
                self._document.apply("Release", finding.proposals[0].plan)
                self._document.said.emit(" ".join([finding.headline, *finding.notes]))
        except PlanError as error:
            self.say(f"The routines could not be released. {error.problems[0]}")
        else:
            self._solver.toggle()
