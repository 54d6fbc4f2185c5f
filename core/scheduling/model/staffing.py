"""Who of one pool is on which job, and what that leaves free."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.scheduling.model.details import UNNAMED, Spell
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.model.supply import Costs, Hand, Pool


def bits_between(start: int, end: int) -> int:
    """A set of steps is an integer's bits, so that one `&` tells whether two sets meet."""
    return (1 << end) - (1 << start)


@dataclass(slots=True, eq=False)
class Gang:
    """The people that one placed task needs from a pool, and those that it has."""

    task: Task
    seats: dict[int, int]
    """How many of each crew."""
    steps: list[int]
    """Those that it works before End."""
    bits: int
    spells: list[Spell] = field(default_factory=list)
    short_at: tuple[int, int] | None = None
    """The first step from Now in which a seat is empty, and that seat's crew."""

    def place_of(self, step: int) -> int:
        """How many steps it has worked before this one."""
        return bisect_left(self.steps, step)

    def bits_of(self, spell: Spell) -> int:
        return self.bits & bits_between(spell.start, spell.end)

    def steps_of(self, spell: Spell) -> list[int]:
        return self.steps[self.place_of(spell.start) : self.place_of(spell.end)]

    def spell_until(self, person: int, crew: int, step: int, until: int) -> Spell:
        return Spell(person, crew, step, self.steps[self.place_of(until) - 1] + 1)

    def stay(self, hand: Hand, crew: int, step: int) -> Spell:
        """Who joins a job stays until it ends or they go home."""
        return self.spell_until(hand.index, crew, step, hand.goes_home.item(step))


class Staffing:
    """It only keeps the books. `Recruiter` chooses."""

    def __init__(self, model: Model, pool: Pool, journal: Journal) -> None:
        self.model, self.pool, self.journal = model, pool, journal
        self.gangs: dict[Task, Gang] = {}
        self.short: dict[Gang, None] = {}
        self.busy = {hand.index: 0 for hand in pool.people}
        """By person, the steps that they work."""
        self.working_on: dict[tuple[int, int], dict[Gang, None]] = defaultdict(dict)
        """By person and crew. Any UNNAMED of a crew count as one."""
        self.on_order: dict[str, Counter[int]] = defaultdict(Counter)

        def zeros() -> Counts:
            return np.zeros(model.steps, np.int32)

        self.taken = {crew: zeros() for crew in pool.crews}
        """By crew, how many who have that skill are at work, in whatever trade."""
        self._wanted = {crew: zeros() for crew in pool.crews}
        self.unnamed = {crew: zeros() for crew in pool.crews}
        self._dear: dict[int, dict[float, Counts]] = {c: defaultdict(zeros) for c in pool.crews}

    def open_gang(self, task: Task, start: int) -> Gang | None:
        """Take a task on, with nobody in its seats yet. None if it needs nobody here."""
        seats = {crew: people for crew, people in task.needs if crew in self.taken}
        steps = task.worked(start).tolist() if seats else []
        if not (steps := steps[: bisect_left(steps, self.model.steps)]):
            return None
        bits = bits_between(steps[0], steps[-1] + 1)
        if steps[-1] - steps[0] >= len(steps):
            bits &= sum(bits_between(*piece) for piece in task.pieces(start))
        self._enter(gang := Gang(task, seats, steps, bits))
        return gang

    def _enter(self, gang: Gang) -> None:
        self.gangs[gang.task] = gang
        self._want(gang, +1)
        self.journal.note(self.close_gang, gang.task)

    def close_gang(self, task: Task) -> None:
        if gang := self.gangs.get(task):
            self.release(gang)
            del self.gangs[task]
            self._want(gang, -1)
            self.journal.note(self._enter, gang)

    def _want(self, gang: Gang, sign: int) -> None:
        for crew, seats in gang.seats.items():
            self._wanted[crew][gang.steps] += sign * seats

    def is_overloaded(self, gang: Gang) -> bool:
        """Whether more are wanted than are there while it works, so that no swap can help."""
        crews, steps = self.model.crews, gang.steps
        beyond = sum(self._wanted[c][steps] - crews[c].present[steps] for c in self.pool.crews)
        lacks = ((self._wanted[crew][steps] > crews[crew].able[steps]).any() for crew in gang.seats)
        return bool(np.max(beyond) > 0 or any(lacks))

    def release(self, gang: Gang) -> None:
        for spell in reversed(list(gang.spells)):
            self.book(gang, spell, -1)
        self.set_short(gang, None)

    def set_short(self, gang: Gang, at: tuple[int, int] | None) -> None:
        if at != gang.short_at:
            self.journal.note(self.set_short, gang, gang.short_at)
            gang.short_at = at
            if at:
                self.short[gang] = None
            else:
                del self.short[gang]

    def book(self, gang: Gang, spell: Spell, sign: int = 1) -> None:
        """Add a spell, or with a sign of -1 take one away."""
        self.journal.note(self.book, gang, spell, -sign)
        person, crew, start, end = spell
        if sign > 0:
            gang.spells.append(spell)
            self.working_on[person, crew][gang] = None
        else:
            gang.spells.remove(spell)
            if not any(other[:2] == (person, crew) for other in gang.spells):
                del self.working_on[person, crew][gang]
        bits = gang.bits_of(spell)
        steps = slice(start, end) if bits.bit_count() == end - start else gang.steps_of(spell)
        if person == UNNAMED:
            self.unnamed[crew][steps] += sign
            self.taken[crew][steps] += sign
            return
        hand = self.model.people[person]
        self.busy[person] ^= bits
        self.on_order[self.model.order_of(gang.task)][person] += sign
        for skill in hand.skills:
            self.taken[skill][steps] += sign
        if hand.extra_cost:
            self._dear[crew][hand.extra_cost][steps] += sign

    def steps_at_work(self, hand: Hand) -> Mask:
        packed = self.busy[hand.index].to_bytes(self.model.steps // 8 + 1, "little")
        bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
        return bits[: self.model.steps].astype(bool)

    def in_the_way(self, hand: Hand, bits: int) -> list[Gang]:
        """The gangs in which someone works in any of these steps."""
        return [
            gang
            for crew in hand.skills
            for gang in self.working_on[hand.index, crew]
            if gang.bits & bits
            and any(s[:2] == (hand.index, crew) and gang.bits_of(s) & bits for s in gang.spells)
        ]

    def named_spells(self) -> Iterator[tuple[Gang, Spell]]:
        return ((g, s) for g in self.gangs.values() for s in g.spells if s.person != UNNAMED)

    def extra_per_hour(self, crew: int) -> Costs:
        """A person is paid for being on the job, even once someone cheaper has come free."""
        rows = self.model.crews[crew].unnamed
        cost = rows.extra_per_hour(self.unnamed[crew]) if rows else np.zeros(self.model.steps)
        for rate, heads in self._dear[crew].items():
            cost += rate * heads
        return cost

    def on_overtime(self, crew: int) -> Counts:
        rows = self.model.crews[crew].unnamed
        dear = rows.on_overtime(self.unnamed[crew]) if rows else np.zeros_like(self.taken[crew])
        return sum(self._dear[crew].values(), dear)
