"""Gives a schedule's jobs to the people whom a supervisor would choose.

The starts stay, and so does the price unless it can fall. Two people swap work for as long as
that brings the names nearer to what is preferred.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wrenchtime.core.scheduling.model.details import Names, Spell
from wrenchtime.core.scheduling.model.staffing import Gang, Staffing
from wrenchtime.core.scheduling.model.supply import Hand

# What counts against a choice of names, each ahead of the next. Even loads come last.
_DEARER, _ONE_MORE_ON_A_JOB, _NEW_NAME, _LENT, _ONE_MORE_ON_AN_ORDER = 1e9, 4000, 800, 100, 10
_MOST_IN_A_SWAP, _MOST_PASSES, _EVENERS_TRIED = 10, 6, 3


class _Held(NamedTuple):
    gang: Gang
    spell: Spell


class Namer:
    def __init__(self, staffing: Staffing, earlier: Names) -> None:
        self._staffing, self._model = staffing, staffing.model
        self._had = {job: {spell.person for spell in spells} for job, spells in earlier.items()}
        self._at: dict[int, dict[int, _Held]] = defaultdict(dict)
        """By person and step."""
        self._load: Counter[int] = Counter()
        for gang, spell in staffing.named_spells():
            self._index(_Held(gang, spell), +1)

    def _index(self, held: _Held, sign: int) -> None:
        steps, at = held.gang.steps_of(held.spell), self._at[held.spell.person]
        self._load[held.spell.person] += sign * len(steps)
        for step in steps:
            if sign > 0:
                at[step] = held
            else:
                del at[step]

    def improve(self, most_tries: int) -> None:
        for _ in range(_MOST_PASSES):
            spells = [_Held(*each) for each in self._staffing.named_spells()]
            is_there = (held for held in spells if held.spell in held.gang.spells)
            if (
                not sum(map(self._improve, is_there))
                or (most_tries := most_tries - len(spells)) < 0
            ):
                return

    def _improve(self, held: _Held) -> bool:
        if not self._may_change(held):
            return False
        (gang, spell), ours = held, self._model.people[held.spell.person]
        own = self._against(held, ours, is_new=False)
        others = [
            (self._against(held, hand, is_new=True) - own, self._share(hand), hand.index)
            for hand in self._staffing.pool.with_skill[spell.crew]
            if hand.heads[spell.start] and hand is not ours
        ]
        eveners, share = 0, self._share(ours)
        for rise, their_share, person in sorted(others):
            if rise == 0 and their_share < share:
                is_busy = self._staffing.busy[person] & gang.bits_of(spell)
                if is_busy and (eveners := eveners + 1) > _EVENERS_TRIED:
                    continue
            elif rise >= 0:
                break
            theirs = self._model.people[person]
            for has_whole_jobs in (False, True)[
                : 1 + (len(gang.spells) > sum(gang.seats.values()))
            ]:
                swap = self._swap_from(held, ours, theirs, has_whole_jobs=has_whole_jobs)
                if swap and self._rise(swap, ours, theirs) < -1e-9:
                    self._make(swap, ours, theirs)
                    return True
        return False

    def _share(self, hand: Hand) -> float:
        return self._load[hand.index] / max(1, hand.present_steps)

    def _may_change(self, held: _Held) -> bool:
        task, person = held.gang.task, held.spell.person
        is_carried_on = person in task.carried_on_by and held.spell.start == held.gang.steps[0]
        return not (person in task.assigned or is_carried_on or held.spell.start < self._model.now)

    def _own_weight(self, held: _Held, hand: Hand) -> float:
        """What counts against this person for this spell, whoever else is on the job."""
        gang, spell = held
        had = self._had.get(gang.task.name, ())
        weight = _LENT * (hand.skills[0] != spell.crew) + _NEW_NAME * (hand.index not in had)
        if hand.extra_cost:
            return weight + _DEARER * hand.extra_cost * gang.bits_of(spell).bit_count()
        return weight

    def _against(self, held: _Held, hand: Hand, *, is_new: bool) -> float:
        """A first look, for one spell by itself."""
        on_job = sum(spell.person == hand.index for spell in held.gang.spells)
        on_order = self._staffing.on_order[self._model.order_of(held.gang.task)][hand.index]
        return (
            self._own_weight(held, hand)
            + _ONE_MORE_ON_A_JOB * (on_job + is_new == 1)
            + _ONE_MORE_ON_AN_ORDER * (on_order + is_new == 1)
        )

    def _swap_from(
        self, first: _Held, ours: Hand, theirs: Hand, *, has_whole_jobs: bool
    ) -> list[_Held] | None:
        """All that two people must exchange for one spell to change hands; None if they cannot."""
        swap, pending = {first: None}, [first]
        while pending:
            gang, spell = held = pending.pop()
            taker = theirs if spell.person == ours.index else ours
            can_take = spell.crew in taker.skills and taker.heads[spell.start]
            if not (can_take and self._may_change(held)):
                return None
            if gang.stay(taker, spell.crew, spell.start).end != spell.end:
                return None
            at = self._at[taker.index]
            others: Iterable[_Held] = [at[step] for step in gang.steps_of(spell) if step in at]
            if has_whole_jobs:
                others = [*others, *(_Held(gang, s) for s in gang.spells if s[0] == spell.person)]
            for other in others:
                if other not in swap:
                    swap[other] = None
                    pending.append(other)
            if len(swap) > _MOST_IN_A_SWAP:
                return None
        return list(swap)

    def _handed(self, swap: list[_Held], a: Hand, b: Hand) -> Iterator[tuple[_Held, Hand, Hand]]:
        return ((held, a, b) if held.spell.person == a.index else (held, b, a) for held in swap)

    def _rise(self, swap: list[_Held], ours: Hand, theirs: Hand) -> float:
        rise, handed_over = 0.0, 0
        on_job: Counter[tuple[Gang, int]] = Counter()
        on_order: Counter[tuple[str, int]] = Counter()
        for held, giver, taker in self._handed(swap, ours, theirs):
            rise += self._own_weight(held, taker) - self._own_weight(held, giver)
            handed_over += held.gang.bits_of(held.spell).bit_count() * (1 if giver is ours else -1)
            for hand, change in ((giver, -1), (taker, 1)):
                on_job[held.gang, hand.index] += change
                on_order[self._model.order_of(held.gang.task), hand.index] += change
        for (gang, person), change in on_job.items():
            count = sum(spell.person == person for spell in gang.spells)
            rise += _ONE_MORE_ON_A_JOB * (bool(count + change) - bool(count))
        for (order, person), change in on_order.items():
            count = self._staffing.on_order[order][person]
            rise += _ONE_MORE_ON_AN_ORDER * (bool(count + change) - bool(count))
        # The change in load² / hours for each step handed over, which lies between -2 and 2.
        uneven = sum(
            ((self._load[hand.index] + change) ** 2 - self._load[hand.index] ** 2)
            / hand.present_steps
            for hand, change in ((ours, -handed_over), (theirs, handed_over))
        )
        return rise + uneven / max(1, abs(handed_over))

    def _make(self, swap: list[_Held], ours: Hand, theirs: Hand) -> None:
        for held in swap:
            self._index(held, -1)
            self._staffing.book(*held, -1)
        for (gang, spell), _, taker in self._handed(swap, ours, theirs):
            self._staffing.book(gang, new := spell._replace(person=taker.index))
            self._index(_Held(gang, new), +1)
