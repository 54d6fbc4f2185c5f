"""A drag in any view: the move that it would make, and what it says about itself."""

from wrenchtime.core import wording
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.explanations.reasons import change_in_words
from wrenchtime.core.scheduling.manual_moves import Move, Preview
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.rules.breaches import when

_MOST_LINES = 3


def _effort(job: Job) -> str:
    crews = wording.listed([wording.people(need.people, need.crew) for need in job.needs])
    return f"{wording.hours(job.hours_left)}{' of ' * bool(crews)}{crews}"


class Drag:
    def __init__(self, move: Move) -> None:
        self.move, self.by_keys = move, False
        self.preview = Preview([], [])
        self.names = {task.name for task in move.tasks}

    @property
    def breaks_a_rule(self) -> bool:
        return any(not breach.is_excused for breach in self.preview.breaches)

    @property
    def refusal(self) -> str:
        """Why it cannot be dropped where it is, if it cannot."""
        return ""

    def leave_out(self) -> None:
        if self.move.start != LEFT_OUT:
            self.move.leave_out()
            self.preview = self.move.preview()

    def place(self) -> str:
        start = self.move.start
        return "Leave out" if start == LEFT_OUT else when(self.move.occupancy, start)

    def lines(self) -> list[tuple[str, str]]:
        """What to show beside it, each line with the name of its colour."""
        if self.refusal:
            return [(f"✖ {self.refusal}", "error")]
        tasks, preview = self.move.tasks, self.preview
        who = tasks[0].name if len(tasks) == 1 else wording.counted(len(tasks), "job")
        noun = self.move.outcome.model.total_noun
        change = (
            f"{noun} {wording.signed_money(preview.total)}"
            if preview.changes
            else f"no change in {noun}"
        )
        lines = [(f"{who} · {self.place()} · {change}", "text")]
        lines += [
            (change_in_words(c), "good" if c.amount < 0 else "warning")
            for c in preview.changes[:_MOST_LINES]
        ]
        work, occupancy = preview.extra_work, self.move.occupancy
        lines += [
            (
                f"+ {each.name} · {when(occupancy, each.start)} · {_effort(each.job)}",
                "warning",
            )
            for each in work[: _MOST_LINES + 1]
        ]
        lines += [
            (f"{job} goes to {wording.listed(people)}", "faint")
            for job, people in preview.handed_on[:_MOST_LINES]
        ]
        if (more := len(preview.handed_on) - _MOST_LINES) > 0:
            lines.append((f"and {wording.counted(more, 'more job')} would change hands", "faint"))
        lines += [
            (f"✖ {breach.job} {breach.text}", "error") for breach in preview.breaches[:_MOST_LINES]
        ]
        return lines + [("Enter drops it here. Esc puts it back.", "faint")] * self.by_keys
