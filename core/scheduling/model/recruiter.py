"""Fills the seats of placed jobs with people, so that nobody is in two places."""

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.matching import Seating
from wrenchtime.core.scheduling.model.details import UNNAMED, Names, Spell
from wrenchtime.core.scheduling.model.staffing import Gang, Staffing, bits_between
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.model.supply import Hand, next_change

# How many gangs may be staffed again to fill one seat. A real shortage uses them all up.
_TRIES_EACH, _TRIES_IN_ALL, _FEWEST_TRIES = 80, 3000, 4


class _Offer(NamedTuple):
    """Someone who could join a gang. The lowest rank is asked first."""

    rank: tuple[float, ...]
    who: tuple[int, ...]
    """A person, or UNNAMED with a crew and a number."""
    skills: tuple[int, ...]
    in_the_way: Sequence[Gang] = ()


class _Pushing(NamedTuple):
    """While seats may be filled by taking people off other jobs."""

    dice: random.Random
    times_pushed: Counter[Gang]
    pushed: list[Gang]


class Recruiter:
    def __init__(self, staffing: Staffing, names: Names) -> None:
        """`names` are from an earlier schedule, and are kept where they can be."""
        self.staffing, self._model, self._names = staffing, staffing.model, names
        self._promised: dict[int, int] = defaultdict(int)
        """By person, the steps in which `names` have them at work."""
        self._held: dict[int, int] = defaultdict(int)
        """Those of them that are for the work on set-ups, which is placed after its jobs."""
        setup_work = self._model.titles_of_setup_work
        for job, spells in names.items():
            for person, _, start, end in spells:
                if person in staffing.busy and end > 0:
                    self._promised[person] |= (bits := bits_between(max(0, start), end))
                    self._held[person] |= bits if job in setup_work else 0
        crews = ((crew, self._model.crews[crew].unnamed) for crew in staffing.pool.crews)
        self._rows = {crew: (rows, next_change(rows.present)) for crew, rows in crews if rows}

    def forget_promises(self) -> None:
        """Once all that `names` speak of is placed, their other hours are anybody's."""
        was_held = any(self._held.values())
        self._promised.clear()
        self._held.clear()
        for gang in (short := list(self.staffing.short) if was_held else []):
            self.staffing.release(gang)
        self.staff(short)

    def staff(self, gangs: Sequence[Gang], *, may_push: bool = True) -> None:
        """A gang that cannot be filled keeps those it can get, and is marked short."""
        begun = [gang for gang in gangs if gang.task.carried_on_by]
        self._sweep([gang for gang in begun if not self._as_named(gang)])
        rest = [g for g in gangs if not (g.task.carried_on_by or self._as_named(g))]
        self._sweep([gang for gang in rest if gang.task.assigned])
        self._sweep([gang for gang in rest if not gang.task.assigned])
        short = [gang for gang in gangs if gang.short_at] if may_push else []
        for gang in short:
            tries = max(_FEWEST_TRIES, min(_TRIES_EACH, _TRIES_IN_ALL // len(short)))
            if gang.short_at and not self.staffing.is_overloaded(gang):
                self._make_room(gang, tries)

    def staff_afresh(self) -> None:
        """In a pool whose heads can be counted, this fills every seat that the counts allow."""
        for gang in (gangs := list(self.staffing.gangs.values())):
            self.staffing.release(gang)
        self._sweep(gangs)

    def _as_named(self, gang: Gang) -> bool:
        """Give a gang the very people that it had, if they can still work it by the rules."""
        staffing, spells = self.staffing, list[Spell]()
        for person, crew, start, end in sorted(self._names.get(gang.task.name, ())):
            hand, place = self._model.people[person], gang.place_of(start)
            while crew in gang.seats and place < gang.place_of(end):
                step = gang.steps[place]
                if crew not in hand.skills or not hand.heads[step]:
                    return False
                if not (spells and spells[-1][:2] == (person, crew) and spells[-1].end > step):
                    spells.append(gang.stay(hand, crew, step))
                place = gang.place_of(spells[-1].end)
        own: dict[int, int] = defaultdict(int)
        for spell in spells:
            if (staffing.busy[spell.person] | own[spell.person]) & gang.bits_of(spell):
                return False
            own[spell.person] |= gang.bits_of(spell)
        if not spells or own.keys() & gang.task.taken_from:
            return False
        if any(own[person] != gang.bits for person in self._assigned(gang)):
            return False
        if (unnamed := self._rest_from_rows(gang, spells)) is None:
            return False
        for spell in (*spells, *unnamed):
            staffing.book(gang, spell)
        return True

    def _rest_from_rows(self, gang: Gang, spells: list[Spell]) -> list[Spell] | None:
        """Heads from the Crews rows for the seats that these leave. None if that cannot be."""
        whole, rest = (gang.steps[0], gang.steps[-1] + 1), []
        for crew, seats in gang.seats.items():
            own = [spell for spell in spells if spell.crew == crew]
            if len(own) == seats and all(spell[2:] == whole for spell in own):
                continue
            empty = np.full(len(gang.steps), seats)
            for spell in own:
                empty[gang.place_of(spell.start) : gang.place_of(spell.end)] -= 1
            if empty.min() < 0 or (empty > self._spare_in_rows(crew, gang.steps)).any():
                return None
            for seat in range(empty.max()):
                edges = np.flatnonzero(np.diff(empty > seat, prepend=False, append=False)).tolist()
                for first, last in zip(edges[::2], edges[1::2], strict=True):
                    rest.append(Spell(UNNAMED, crew, gang.steps[first], gang.steps[last - 1] + 1))
        return rest

    def _spare_in_rows(self, crew: int, steps: list[int]) -> np.ndarray:
        if crew not in self._rows:
            return np.zeros(len(steps), np.int32)
        spare: np.ndarray = self._rows[crew][0].present[steps] - self.staffing.unnamed[crew][steps]
        return spare

    def _assigned(self, gang: Gang) -> list[int]:
        return [person for person in gang.task.assigned if person in self.staffing.busy]

    def _sweep(self, gangs: Sequence[Gang], pushing: _Pushing | None = None) -> None:
        """Fill seats in order of time. Work that goes on has its pick before work that begins."""
        queue = [(g.steps[0], not g.task.in_progress, n) for n, g in enumerate(gangs)]
        heapq.heapify(queue)
        while queue:
            step, _, number = heapq.heappop(queue)
            gang = gangs[number]
            is_full = self._fill(gang, step, pushing)
            until = min(s.end for s in gang.spells if s.end > step) if is_full else step + 1
            if (place := gang.place_of(until)) < len(gang.steps):
                heapq.heappush(queue, (gang.steps[place], False, number))

    def _fill(self, gang: Gang, step: int, pushing: _Pushing | None) -> bool:
        staffing, vacant = self.staffing, dict(gang.seats)
        for spell in gang.spells:
            vacant[spell.crew] -= spell.end > step
        seating: Seating[tuple[int, ...], int] = Seating(vacant)
        seated: dict[tuple[int, ...], _Offer] = {}
        wanted = [crew for crew in vacant if vacant[crew]]
        offers = [
            *self._people(gang, step, wanted, pushing),
            *self._heads(gang, step, vacant, pushing),
        ]
        for offer in sorted(offers, key=lambda offer: offer.rank):
            if seating.is_full:
                break
            if seating.add(offer.who, offer.skills):
                seated[offer.who] = offer
        for other in dict.fromkeys(g for offer in seated.values() for g in offer.in_the_way):
            assert pushing
            staffing.release(other)
            pushing.times_pushed[other] += 1
            pushing.pushed.append(other)
        for (person, *_), crew in seating.trade_of.items():
            if person != UNNAMED:
                staffing.book(gang, gang.stay(self._model.people[person], crew, step))
            elif head := self._spell_from_rows(gang, crew, step):
                staffing.book(gang, head)
            else:
                seating.vacant[crew] += 1
        on_it = [spell.person for spell in gang.spells if spell.end > step]
        lacking = [crew for crew in vacant if seating.vacant[crew]]
        lacking += [self._model.people[p].skills[0] for p in self._assigned(gang) if p not in on_it]
        if lacking and not gang.short_at and step >= self._model.now:
            staffing.set_short(gang, (step, lacking[0]))
        return not lacking

    def _people(
        self, gang: Gang, step: int, wanted: list[int], pushing: _Pushing | None
    ) -> Iterator[_Offer]:
        staffing, task = self.staffing, gang.task
        had = {spell.person for spell in self._names.get(task.name, ())}
        began = {spell.person for spell in gang.spells}
        first_choice = task.assigned + (task.carried_on_by if step == gang.steps[0] else ())
        on_order = staffing.on_order[self._model.order_of(task)]
        stays: dict[int, int] = {}
        for hand in dict.fromkeys(h for crew in wanted for h in staffing.pool.with_skill[crew]):
            person, home = hand.index, hand.goes_home.item(step)
            if home == step:
                continue
            if home not in stays:
                stays[home] = gang.bits & bits_between(step, home)
            if task.row_index != LEFT_OUT and self._held.get(person, 0) & stays[home]:
                continue
            in_the_way: list[Gang] = []
            if staffing.busy[person] & stays[home]:
                in_the_way = staffing.in_the_way(hand, stays[home]) if pushing else [gang]
                if gang in in_the_way or not all(self._can_spare(g, hand) for g in in_the_way):
                    continue
            first = (
                person not in first_choice,
                _trouble(in_the_way, pushing) + 10 * (person in task.taken_from),
                person not in had and bool(self._promised.get(person, 0) & stays[home]),
                hand.extra_cost,
                person not in began,
                person not in had,
            )
            load = staffing.busy[person].bit_count() / hand.present_steps
            is_lent = hand.skills[0] not in wanted
            then = (is_lent, not on_order[person], self._model.demand_for[person], load)
            yield _Offer((*first, *then), (person,), hand.skills, in_the_way)

    def _heads(
        self, gang: Gang, step: int, vacant: dict[int, int], pushing: _Pushing | None
    ) -> Iterator[_Offer]:
        """From the Crews rows. They come after the trade's own people, and before lent ones."""
        for crew in vacant.keys() & self._rows.keys():
            rows, used = self._rows[crew][0], self.staffing.unnamed[crew].item(step)
            costs = [
                shift.row.extra_cost
                for shift in rows.shifts
                for _ in range(min(shift.heads.item(step), used + vacant[crew]))
            ][used : used + vacant[crew]]
            for number, cost in enumerate(costs):
                rank = (True, _trouble([], pushing), False, cost, True, True, 0.5)
                yield _Offer(rank, (UNNAMED, crew, number), (crew,))
            others = self._holding_rows(crew, step) if pushing else ()
            for number, other in enumerate(other for other in others if other is not gang):
                yield _Offer(
                    (True, _trouble([other], pushing)),
                    (UNNAMED, crew, -1 - number),
                    (crew,),
                    [other],
                )

    def _holding_rows(self, crew: int, step: int) -> Iterator[Gang]:
        for gang in self.staffing.working_on[UNNAMED, crew]:
            own = (s for s in gang.spells if s[:2] == (UNNAMED, crew))
            is_there = gang.bits >> step & 1 and any(s.start <= step < s.end for s in own)
            if is_there and not self._has_begun(gang):
                yield gang

    def _spell_from_rows(self, gang: Gang, crew: int, step: int) -> Spell | None:
        """Heads have no names to keep, so one serves while one is to be had at no extra cost."""
        rows, changes = self._rows[crew]
        is_paid = self.staffing.unnamed[crew][step] >= rows.regular[step]
        until = step + 1 if is_paid else changes.item(step)
        steps = gang.steps[gang.place_of(step) : gang.place_of(until)]
        full = np.flatnonzero(self._spare_in_rows(crew, steps) <= 0)
        until = steps[full[0]] if len(full) else until
        return gang.spell_until(UNNAMED, crew, step, until) if until > step else None

    def _has_begun(self, gang: Gang) -> bool:
        return gang.steps[0] < self._model.now

    def _can_spare(self, gang: Gang, hand: Hand) -> bool:
        is_theirs = hand.index in (*gang.task.assigned, *gang.task.carried_on_by)
        return not (is_theirs or self._has_begun(gang))

    def _make_room(self, short: Gang, tries: int) -> None:
        """Take people off other jobs, and fill those in turn. All is put back if that fails."""
        pushing = _Pushing(random.Random(short.steps[0]), Counter(), [short])
        was_short = set(self.staffing.short) - {short}
        with self.staffing.journal.trial() as trial:
            for _ in range(tries):
                gang = pushing.pushed.pop(0)
                for way in (None, pushing):
                    self.staffing.release(gang)
                    self._sweep([gang], way)
                    if not gang.short_at or gang in was_short:
                        break
                else:
                    pushing.pushed.append(gang)
                if not pushing.pushed:
                    trial.is_kept = True
                    return


def _trouble(in_the_way: Sequence[Gang], pushing: _Pushing | None) -> float:
    """Pushing the same gangs again and again goes in circles, and chance breaks those."""
    if not pushing:
        return 0
    return sum(1 + pushing.times_pushed[gang] for gang in in_the_way) + 1.5 * pushing.dice.random()
