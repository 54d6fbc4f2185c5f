"""The soonest finish under other crews, found quickly by starting from a known order of jobs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Calendars, Counts
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.search.arrays import pinned_solution
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.driver import improve
from wrenchtime.core.scheduling.search.genetic_algorithm import Population, empty_population, evolve
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.rng import new_rng

_FEWEST_CHILDREN, _MOST_CHILDREN, _CHILDREN_A_MEMBER, _MOST_MEMBERS = 8, 2000, 20, 60
_ROUNDS = 8
_STEPS_A_PLACING = 10  # A longer job takes that much longer to place.
_UNTRIED = 2.0**70  # Only the guide's order is used, and any child takes its place.
_MOVES_WITH_SETUP_WORK = 400


class Packing(NamedTuple):
    plan: Plan
    schedule: Schedule
    starts: Mapping[str, int]
    left_out: int
    finish: int

    @property
    def rank(self) -> tuple[int, int]:
        return self.left_out, self.finish

    @classmethod
    def of(cls, outcome: Outcome) -> "Packing":
        starts = {task.name: outcome.starts[task.index] for task in outcome.model.tasks}
        schedule, finish = outcome.occupancy.schedule, outcome.occupancy.finish
        return cls(outcome.model.plan, schedule, starts, len(outcome.left_out), finish)

    def outcome(self) -> Outcome:
        starts, details = self.schedule
        found = Outcome(build_model(self.plan), tuple(starts), details=details)
        return found.with_preferred_names()


class Repacker:
    """Its effort is counted and not timed, so the same question gets the same answer."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._generator = progress, np.random.default_rng(0)
        self._last: Problem | None = None

    def pack(self, plan: Plan, like: Packing, placings: int, good_enough: int = 0) -> Packing:
        """`placings` is about how many jobs it may place. It stops at a finish that will do."""
        problem, more = self._problem_for(plan)
        model = problem.goal.priced
        guide = [like.starts.get(task.name, LEFT_OUT) for task in model.tasks]
        if model.has_setup_work:
            return self._with_setup_work(problem.goal, guide, like)
        effort = max(len(guide), sum(task.length for task in model.tasks) // _STEPS_A_PLACING)
        children = int(np.clip(placings // effort, _FEWEST_CHILDREN, _MOST_CHILDREN))
        first = problem.choice(Schedule(problem.goal.model.pinned_starts))
        solution = pinned_solution(problem.model, problem.seats, first.who)
        for crew, heads in more.items():
            solution.free[crew] += heads
        population, rng = empty_population(1, solution), new_rng(self._generator)
        population.starts[0], population.fitness[0] = guide, _UNTRIED
        for done in range(_ROUNDS):
            if done == 1:  # The guide has its true fitness by now, and can meet new blood.
                size = int(np.clip(children // _CHILDREN_A_MEMBER, 1, _MOST_MEMBERS))
                population = _grown(population, empty_population(size, solution))
            evolve(problem.data, solution, population, rng, children // _ROUNDS)
            if population.fitness.min() <= good_enough or self._progress.stopped:
                break
        member = population.fitness.argmin()
        found = problem.schedule(Choice(population.starts[member], population.who[member]))
        pairs = list(zip(model.tasks, found.starts, strict=True))
        ends = [task.end(start) for task, start in pairs if start != LEFT_OUT]
        starts = {task.name: start for task, start in pairs}
        return Packing(plan, found, starts, len(pairs) - len(ends), max(ends, default=0))

    def _with_setup_work(self, goal: Goal, guide: list[int], like: Packing) -> Packing:
        known = by_priority(goal.model, guide, like.schedule.details).schedule
        first = min(known, goal.rule_schedule, key=lambda each: goal.score(*each))
        budget = Budget(0, _MOVES_WITH_SETUP_WORK * len(guide), self._progress.part(0, 0, ""))
        found = improve(goal, first, budget, 0, lambda _: None).schedule
        return Packing.of(Outcome(goal.priced, tuple(found.starts), details=found.details))

    def _problem_for(self, plan: Plan) -> tuple[Problem, dict[int, Counts]]:
        """The last one will do, with more or fewer heads, if no job's working hours change."""
        if self._last and (more := _more_heads(self._last, plan)) is not None:
            return self._last, more
        goal = Goal(build_model(plan))
        self._last = Problem.of(goal, Schedule(goal.model.pinned_starts))
        return self._last, {}


def _grown(one: Population, many: Population) -> Population:
    half = (len(many.fitness) + 1) // 2
    many.starts[:half], many.who[:half], many.fitness[:half] = one.starts, one.who, one.fitness
    return many


def _more_heads(problem: Problem, plan: Plan) -> dict[int, Counts] | None:
    model, old = problem.model, problem.model.plan
    is_plain = not (plan.people or model.has_setup_work or problem.goal.rush_by)
    if not is_plain or model.allowance is not None or replace(plan, crews=old.crews) != old:
        return None
    calendars = Calendars(plan, model.horizon, model.steps)
    more = {}
    for index, crew in enumerate(model.crews):
        if [shift.row for shift in crew.shifts] != [r for r in plan.crews if r.name == crew.name]:
            able = calendars.able(crew.name)
            most = problem.data.needs["people"][problem.data.needs["crew"] == index].max(initial=0)
            if (np.minimum(able, most) != np.minimum(crew.able, most)).any():
                return None
            more[index] = able - crew.able
    return more
