"""What a look-ahead says of a job besides its times: its state, what it waits for, its float."""

from collections import defaultdict
from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.reports.hand_out_tables import Entry, text_entry
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task
from wrenchtime.core.views.job_columns import OVERDUE, UNDER_WAY

_MOST_WAITS = 4


class LookAheadCells:
    def __init__(self, selection: Selection) -> None:
        self._columns, self._outcome = selection.columns, selection.outcome
        self._model, self._plan = selection.outcome.model, selection.plan
        self._put_up_for: dict[Task, list[Task]] = defaultdict(list)
        for work, original in self._columns.setup_work.original.items():
            for task in self._columns.setup_work.serves[work] if original.way == Way.UP else ():
                self._put_up_for[task].append(work)

    def span(self, task: Task) -> tuple[int, int] | None:
        occupancy = self._outcome.occupancy
        is_booked = isinstance(task, SetupTask) or occupancy.is_placed(task)
        return occupancy.span(task) if is_booked else None

    def _when(self, step: int) -> str:
        """With its date only where the weekday alone could mislead."""
        horizon, moment = self._model.horizon, self._model.horizon.moment(step)
        is_near = -24 <= (step - self._model.now) * horizon.step_hours < 5 * 24
        return f"{moment:%a %H:%M}" if is_near else horizon.text(moment)

    def is_under_way(self, task: Task) -> bool:
        return task.start < self._model.now if isinstance(task, SetupTask) else task.in_progress

    def is_overdue(self, task: Task) -> bool:
        span = self.span(task)
        return bool(span and span[0] < self._model.now) and not self.is_under_way(task)

    def is_critical(self, task: Task) -> bool:
        name = self._columns.setup_work.original.get(task, task).name
        return name in self._outcome.chain_step

    def hours_late(self, task: Task) -> float:
        """How long after its baseline start it began, or can begin."""
        promised, span = self._columns.baseline_start(task.job), self.span(task)
        booked = span and self._model.horizon.moment(max(span[0], self._model.now))
        start = task.job.actual_start if task.in_progress else booked
        return max(0, (start - promised).total_seconds() / 3600) if start and promised else 0

    def state(self, task: Task, *, is_first: bool) -> Entry:
        """`is_first` is false where it goes on from an earlier shift of the sheet."""
        if not is_first:
            return Entry("Continues")
        late = round(self.hours_late(task), 1)
        if self.is_under_way(task):
            left = f"{wording.hours(task.job.hours_left)} left." * (task.pin is None)
            return text_entry(UNDER_WAY, [left, f"Began {wording.hours(late)} late." * bool(late)])
        if self.is_overdue(task) and (span := self.span(task)):
            return text_entry(OVERDUE, [f"Booked {self._when(span[0])}."])
        return Entry(f"Starts {wording.hours(late)} late" if late else "Starts")

    def waits_for(self, task: Task) -> Entry:
        if task.in_progress and not self._plan.settings.retained_logic:
            return Entry()
        waits = list(dict.fromkeys(self._waits(task)))
        more = [f"And {len(waits) - _MOST_WAITS} more."] * (len(waits) > _MOST_WAITS)
        return text_entry("\n".join(waits[:_MOST_WAITS]), more)

    def _waits(self, task: Task) -> Iterator[str]:
        for link in self._plan.links.get(task.name, ()):
            before, at_end = self._plan.job_named[link.job], link.kind[0] == "F"
            if not before.is_closed and (at_end or not before.is_under_way):
                about = self._expected(before, at_end=at_end)
                yield "To finish: " * (link.kind[1] == "F") + f"{link.job}, {about}"
        for work in self._put_up_for.get(task, ()):
            yield f"{work.job.description}, {self._expected(work.job, at_end=True)}"

    def _expected(self, job: Job, *, at_end: bool) -> str:
        task = self._columns.task_of(job.name)
        if not (task and (span := self.span(task))):
            return "not scheduled"
        if self.is_overdue(task):
            return OVERDUE.lower()
        return f"{'ends' if at_end else 'starts'} {self._when(span[at_end])}"

    def float_of(self, task: Task, *, is_first: bool) -> Entry:
        hours = self._outcome.floats.by_name.get(task.name)
        if self.is_critical(task):
            step = self._outcome.chain_step.get(
                self._columns.setup_work.original.get(task, task).name
            )
            return text_entry("CRITICAL", [f"Step {step}" * bool(step)])
        if hours is None:
            return Entry()
        latest = self._when(self._outcome.floats.late_starts[task.index])
        start_by = f"Start by {latest}" * (is_first and not task.in_progress)
        return text_entry(wording.hours(hours), [start_by])
