"""Tries whole stretches out and in, at their true price, which the search can only estimate."""

from collections.abc import Callable, Sequence

from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.rules.prices import change_from, cheapest_start


def try_stretches(goal: Goal, occupancy: Occupancy, has_time: Callable[[], bool]) -> None:
    """Drop each stretch that does not pay, and bring in each job under a set-up that does."""

    def make_if_it_pays(moves: Sequence[tuple[Task, int]]) -> None:
        faults = occupancy.count_faults()
        rise = sum(charge.amount for charge in change_from(occupancy, list(moves)))
        for task, start in moves:
            rise += goal.cost_of_move(task, start)
            rise -= goal.cost_of_move(task, occupancy.starts[task.index])
        if rise < 0 or any(task.must_be_placed for task, _ in moves):
            with occupancy.journal.trial() as trial:
                occupancy.move_all(moves, may_push=False)
                trial.is_kept = occupancy.count_faults() <= faults

    for jobs in [stretch.jobs for stretch in occupancy.stretches]:
        jobs = occupancy.with_followers([task for task in jobs if occupancy.is_placed(task)])
        if jobs and has_time() and not any(task.must_be_placed for task in jobs):
            make_if_it_pays([(task, LEFT_OUT) for task in jobs])
    for task in goal.model.tasks:
        if task.setups and not occupancy.is_placed(task) and has_time():
            start = cheapest_start(occupancy, task, occupancy.fitting(task))
            if start is not None:
                make_if_it_pays([(task, start)])
