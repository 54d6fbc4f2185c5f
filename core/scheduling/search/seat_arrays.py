"""People as flat arrays for the kernels, and a schedule's names to and from those arrays.

People who are alike in every way are one group, and the search only says from which group each
seat is filled in each step. That leaves it fewer choices that make no difference.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.scheduling.model.details import UNNAMED, Names, Spell
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task
from wrenchtime.core.scheduling.model.supply import Hand, next_change
from wrenchtime.core.scheduling.search.flat_arrays import (
    NEVER,
    NOBODY,
    Array,
    extend,
    record,
    rows_of,
)

GROUP = record(floats="cost", ints="skills_from skills_to size", flags="is_named")
CANDIDATE = record(ints="group must_until")
SEAT = record(ints="holder since until reached_from queue")
MOOD = record(ints="whim keeps shuffles blocker blocked_at blocked_for", flags="seeks_blocker")


class People(NamedTuple):
    """What does not change during a search."""

    groups: Array
    skills: Array
    goes_home: Array
    """[group, step]: where a stay that has reached this step ends."""
    seat_crews: Array
    candidates: Array
    """For a job, the groups to try in order. One must be on it for its first `must_until` steps."""


class Seated(NamedTuple):
    """One thread's choice of people."""

    who: Array
    """[job.who_from + steps worked so far × its seats + seat]: a group."""
    kept: Array
    """The same, as last accepted."""
    spare: Array
    """[group, step]"""
    seats: Array
    """Room to work in, for one job at a time."""
    mood: Array
    """One record: how far to stray from the usual order, and who was last found busy."""


class _Group(NamedTuple):
    people: list[Hand]
    """Nobody, for a row of Crews."""
    skills: tuple[int, ...]
    extra_cost: float
    heads: Counts


class SeatArrays:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._groups = list(self._find_groups())
        self._group_of = {h.index: n for n, group in enumerate(self._groups) for h in group.people}
        self._seats = [
            [crew for crew, people in task.needs if crew in model.by_name for _ in range(people)]
            for task in model.tasks
        ]
        sizes = [len(self._seats[t.index]) * min(t.length, model.steps) for t in model.tasks]
        self._sizes = np.array(sizes, np.int64)
        self._who_from = [0, *np.cumsum(self._sizes).tolist()]
        seat_crews: list[int] = []
        candidates: list[tuple[int, int]] = []
        known: dict[object, dict[str, int | bool]] = {}
        self.job_fields: list[dict[str, int | bool]] = []
        for task, seats in zip(model.tasks, self._seats, strict=True):
            key = (task.needs, task.assigned, task.carried_on_by) if seats else None
            if key not in known:
                own = self._candidates(task, set(seats))
                slices = (*extend(seat_crews, seats), *extend(candidates, own))
                names = ("seats_from", "seats_to", "candidates_from", "candidates_to")
                known[key] = dict(zip(names, slices, strict=True))
                known[key]["may_pay"] = any(self._groups[group].extra_cost for group, _ in own)
            first, last = self._who_from[task.index : task.index + 2]
            self.job_fields.append(known[key] | {"who_from": first, "who_to": last})
        skills: list[int] = []
        groups = [
            (
                each.extra_cost * model.horizon.step_hours,
                *extend(skills, each.skills),
                each.heads.max(),
                bool(each.people),
            )
            for each in self._groups
        ]
        steps = np.arange(model.steps)
        homes = [np.where(each.heads, next_change(each.heads), steps) for each in self._groups]
        self.people = People(
            np.array(groups, GROUP),
            np.array(skills, np.int32),
            rows_of(homes, model.steps),
            np.array(seat_crews, np.int32),
            np.array(candidates, CANDIDATE),
        )

    def _find_groups(self) -> Iterator[_Group]:
        model = self._model
        singled_out = {p for task in model.tasks for p in (*task.assigned, *task.carried_on_by)}
        for task in (task for task in model.tasks if task.pin is not None and task.pin < model.now):
            singled_out.update(spell.person for spell in model.booked.names.get(task.name, ()))
        for pool in (pool for pool in model.pools if pool.crews[0] in model.by_name):
            crews = set(pool.crews)
            own = {t.calendar for t in model.tasks if not crews.isdisjoint(dict(t.needs))}
            # Spells with gaps in them can interlock, so that a group has the heads but no names.
            is_apart = pool.stays_over(calendar.steps for calendar in own)
            alike: dict[object, list[Hand]] = defaultdict(list)
            for hand in pool.people:
                is_single = is_apart or hand.index in singled_out
                likeness = hand.skills, hand.extra_cost, hand.heads.tobytes()
                alike[hand if is_single else likeness].append(hand)
            for people in alike.values():
                first = people[0]
                yield _Group(people, first.skills, first.extra_cost, first.heads * len(people))
            for crew in pool.crews:
                rows = model.crews[crew].unnamed
                for shift in rows.shifts if rows else ():
                    yield _Group([], (crew,), shift.row.extra_cost, shift.heads)

    def _candidates(self, task: Task, crews: set[int]) -> list[tuple[int, int]]:
        """Those who must be on it, then the cheapest, own trade and least sought after."""

        def must_until(group: _Group) -> int:
            people = {hand.index for hand in group.people}
            return NEVER if people & {*task.assigned} else int(bool(people & {*task.carried_on_by}))

        def rank(number: int) -> tuple[float, ...]:
            group = self._groups[number]
            demand = self._model.demand_for[group.people[0].index] if group.people else 0
            return -must_until(group), group.extra_cost, group.skills[0] not in crews, demand

        able = [n for n, group in enumerate(self._groups) if not crews.isdisjoint(group.skills)]
        return [(number, must_until(self._groups[number])) for number in sorted(able, key=rank)]

    def _table(self, who: Array, task: Task, start: int) -> tuple[Counts, Array]:
        """The steps that a task works before End, and a view of its [step, seat] in `who`."""
        steps, seats = task.worked(start), len(self._seats[task.index])
        steps = steps[steps < self._model.steps]
        first = self._who_from[task.index]
        return steps, who[first : first + len(steps) * seats].reshape(len(steps), seats)

    def _placed(self, starts: Sequence[int]) -> Iterator[tuple[Task, int]]:
        for task, start in zip(self._model.tasks, starts, strict=True):
            if start != LEFT_OUT and self._seats[task.index]:
                yield task, int(start)

    def who_in(self, occupancy: Occupancy) -> Array:
        who = np.full(self._who_from[-1], NOBODY, np.int32)
        spare = rows_of([group.heads for group in self._groups], self._model.steps)
        rows: dict[int, list[int]] = defaultdict(list)
        for number, group in enumerate(self._groups):
            rows[group.skills[0]] += [] if group.people else [number]
        for task, start in self._placed(occupancy.starts):
            _, table = self._table(who, task, start)
            crews = self._seats[task.index]
            for gang in occupancy.roster.gangs_of(occupancy.model.tasks[task.index]):
                for person, crew, since, until in sorted(
                    gang.spells, key=lambda spell: spell.start
                ):
                    first, last = gang.place_of(since), gang.place_of(until)
                    seat = next(
                        n for n, c in enumerate(crews) if c == crew and table[first, n] == NOBODY
                    )
                    if person != UNNAMED:
                        table[first:last, seat] = self._group_of[person]
                        continue
                    for place in range(first, last):
                        step = gang.steps[place]
                        table[place, seat] = row = next(n for n in rows[crew] if spare[n, step])
                        spare[row, step] -= 1
            # The kernels check no index, and only ever read the seats of jobs that can move.
            assert task.pin is not None or NOBODY not in table, task.name
        return who

    def names_in(self, starts: Sequence[int], who: Array) -> Names:
        """Each group's stays, in order of time, go to whichever of its people is free."""
        stays = []
        for task, start in self._placed(starts):
            steps, table = self._table(who, task, start)
            for crew, groups in zip(self._seats[task.index], table.T.tolist(), strict=True):
                place = 0
                while place < len(groups):
                    group, step, after = groups[place], steps.item(place), place + 1
                    if group != NOBODY and self._groups[group].people:
                        after = int(steps.searchsorted(self.people.goes_home[group, step]))
                        stays.append((step, steps.item(after - 1) + 1, group, crew, task.name))
                    place = after
        names: dict[str, list[Spell]] = defaultdict(list)
        free_from: dict[int, int] = defaultdict(int)
        for start, end, group, crew, job in sorted(stays):
            person = min(
                (hand.index for hand in self._groups[group].people), key=free_from.__getitem__
            )
            free_from[person] = end
            names[job].append(Spell(person, crew, start, end))
        return dict(names)

    def with_pins_seated(self, who: Array) -> Seated:
        spare = rows_of([group.heads for group in self._groups], self._model.steps)
        pins = self._model.pinned_starts
        for task, start in self._placed(pins):
            steps, table = self._table(who, task, start)
            places, seats = np.nonzero(table != NOBODY)
            np.subtract.at(spare, (table[places, seats], steps[places]), 1)
        most_seats = max(map(len, self._seats), default=0)
        # The spare records keep two threads off one cache line.
        return Seated(
            who.copy(), who.copy(), spare, np.zeros(most_seats + 4, SEAT), np.zeros(8, MOOD)
        )

    def free(self, seated: Seated, crew: int) -> Counts:
        """How many with this skill are at no job."""
        able = [number for number, group in enumerate(self._groups) if crew in group.skills]
        free: Counts = seated.spare[able].sum(axis=0)
        return free

    def by_job(self, values: Array) -> Array:
        """One value for each job, spread over its part of `who`."""
        return np.repeat(values, self._sizes)
