"""A routine's limit as a rule: where a schedule passes it, and how the search is kept within it."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.routine_limits import Limit
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, StepLink, Task


class Overrun(NamedTuple):
    task: Task
    text: str
    is_excused: bool


def _placed_turns(occupancy: Occupancy, limit: Limit) -> list[Task]:
    tasks = (occupancy.model.task_named[job] for job in limit.jobs)
    return sorted(filter(occupancy.is_placed, tasks), key=lambda task: occupancy.ends[task.index])


def overruns(occupancy: Occupancy, limit: Limit) -> Iterator[Overrun]:
    """The turns that end too long after the one before."""
    horizon = limit.horizon
    before: Task | None = None
    places = {job: place for place, job in enumerate(limit.jobs)}
    for task in _placed_turns(occupancy, limit):
        end, ended = occupancy.ends[task.index], occupancy.ends[before.index] if before else None
        if end > (runs_out := limit.runs_out(ended)):
            since = horizon.moment(ended) if ended is not None else limit.last_done
            assert since
            gap = wording.hours((horizon.moment(end) - since).total_seconds() / 3600)
            text = (
                f"ends {gap} after {before.name if before else 'it was last done'}; "
                f"the limit of {limit.routine} runs out {short_moment(horizon.moment(runs_out))}"
            )
            # No schedule does better if it cannot end in time even after the latest turn before.
            is_next = before is not None and places[task.name] - places[before.name] == 1
            latest = ended
            if before and is_next and before.pin is None and not before.rushed:
                latest = int(before.openings().ends.max(initial=ended or 0))
            ends = (
                [end]
                if task.pin is not None and not task.job.pinned_start
                else task.openings().ends
            )
            yield Overrun(task, text, not len(ends) or bool(ends[0] > limit.runs_out(latest)))
        before = task


def lapse(occupancy: Occupancy, limit: Limit) -> int | None:
    """The step at which the limit runs out with no turn to follow, if that is before End."""
    last = _placed_turns(occupancy, limit)[-1:]
    runs_out = limit.runs_out(occupancy.ends[last[0].index] if last else None)
    return runs_out if runs_out < occupancy.model.steps else None


def _put_off(occupancy: Occupancy, limit: Limit, turns: list[Task]) -> bool:
    """Close the gap before the last of these turns by doing the others later, if that can be."""

    def keeps(place: int) -> bool:
        ended = occupancy.ends[turns[place - 1].index] if place else None
        return occupancy.ends[turns[place].index] <= limit.runs_out(ended)

    # A gap that is too long already may grow, within that turn's own Deadline.
    to_keep = {place for place in range(len(turns)) if keeps(place)} | {len(turns) - 1}
    for place in reversed(range(len(turns))):
        if place not in to_keep or keeps(place):
            return True
        before = turns[place - 1]
        if not place or before.pin is not None or before.rushed:
            return False
        occupancy.move(before, LEFT_OUT)
        openings, end = occupancy.fitting(before), occupancy.ends[turns[place].index]
        first = bisect_left(openings.ends.tolist(), end, key=limit.runs_out)
        if not any(occupancy.settle(before, int(start)) for start in openings.starts[first:]):
            return False
    return True


def close_gaps(occupancy: Occupancy) -> None:
    """Each turn at its earliest can leave the next out of reach, as over a weekend."""
    for limit in occupancy.model.limits:
        turns = _placed_turns(occupancy, limit)
        for place, (before, task) in enumerate(pairwise(turns)):
            if occupancy.ends[task.index] > limit.runs_out(occupancy.ends[before.index]):
                faults = occupancy.count_faults()
                with occupancy.journal.trial() as trial:
                    is_closed = _put_off(occupancy, limit, turns[: place + 2])
                    trial.is_kept = is_closed and occupancy.count_faults() <= faults


def with_limits_as_links(model: Model, example: Occupancy) -> Model:
    """The model for the search, held to each gap that the example schedule keeps.

    A turn may end no sooner than a limit before the next one does: that is a link from the later
    to the earlier, with a lag below zero. Against a turn that cannot move it is a plain date.
    """
    tasks: dict[int, Task] = {}

    def own(task: Task) -> Task:
        copy = replace(task, follows=list(task.follows), leads=list(task.leads))
        return tasks.setdefault(task.index, copy)

    def is_fixed(task: Task) -> bool:
        return task.pin is not None or task.rushed

    for limit in model.limits:
        turns = [task for job in limit.jobs if example.is_placed(task := model.task_named[job])]
        for before, task in zip([None, *turns], turns, strict=False):
            end, ended = example.ends[task.index], example.ends[before.index] if before else None
            if before is None or is_fixed(before):
                runs_out = limit.runs_out(ended)
                if end <= runs_out < task.latest_end and not is_fixed(task):
                    own(task).latest_end = min(own(task).latest_end, runs_out)
                continue
            ends = before.openings().ends
            if not len(ends):
                continue
            gap = min(limit.runs_out(int(at)) - int(at) for at in (ends[0], ends[-1]))
            if ended is None or end - ended > gap or ends[0] + gap >= task.latest_end:
                continue
            if is_fixed(task):
                first = before.openings().between(0, model.steps, end - gap, 2**30).starts[0]
                own(before).earliest = max(own(before).earliest, int(first))
            elif task.index < before.index:
                link = StepLink(task.index, before.index, True, True, -gap)
                own(task).leads.append(link)
                own(before).follows.append(link)
    return replace(model, tasks=[tasks.get(t.index, t) for t in model.tasks]) if tasks else model
