"""A schedule's names in full: for every crew with People, whether or not the search used them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wrenchtime.core.plan.calendars import Shift
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.model.details import UNNAMED, Names, Spell
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.naming import Namer
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.roster import Roster
from wrenchtime.core.scheduling.model.staffing import Staffing
from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.scheduling.model.supply import Costs, CrewSupply, Pool

# Spells looked at, over all passes. Later passes mostly even out loads.
_TRIES_FOR_BETTER_NAMES = 20_000


def _staffed(occupancy: Occupancy, pool: Pool, names: Names) -> Staffing:
    """One pool on this schedule's starts, with these names where they can be kept."""
    roster = Roster(occupancy.model, [pool], names, Journal())
    is_counted = pool.crews[0] not in occupancy.model.by_name
    tasks = (*occupancy.placed(), *occupancy.setup_work())
    roster.take_on(((task, occupancy.span(task)[0]) for task in tasks), may_push=not is_counted)
    roster.forget_promises()
    if is_counted and roster.count_short():
        roster.recruiters[0].staff_afresh()
    return roster.staffings[0]


def _extra_cost(staffing: Staffing) -> Costs:
    return sum(
        (staffing.extra_per_hour(c) for c in staffing.pool.crews), np.zeros(staffing.model.steps)
    )


def _best_of(kept: Staffing, found: Staffing) -> Names:
    """The old names for each run of hours in which they serve at no more cost, else the new.

    Nobody's spell goes through a time when the whole pool is away, so the runs do not interact.
    """
    crews, names = kept.model.crews, defaultdict(list)
    is_worse, dearer = np.zeros(kept.model.steps, bool), _extra_cost(kept) - _extra_cost(found)
    lacking = np.zeros(kept.model.steps, int)
    for sign, staffing in ((1, kept), (-1, found)):
        for gang in staffing.short:
            lacking[gang.steps] += sign
    for start, end in runs(np.any([crews[crew].present for crew in kept.pool.crews], axis=0)):
        is_worse[start:end] = (lacking[start:end] > 0).any() or dearer[start:end].sum() > 1e-6
    for staffing in (kept, found):
        for gang, spell in staffing.named_spells():
            if is_worse[spell.start] == (staffing is found):
                names[gang.task.name].append(spell)
    return names


def preferred_names(occupancy: Occupancy) -> Names:
    """The last schedule's names where they cost no more, improved by swaps. See `Namer`."""
    model, names = occupancy.model, defaultdict(list)
    for pool in model.pools:
        staffing = found = occupancy.roster.of.get(pool.crews[0])
        if found is None or model.booked.names:
            staffing = _staffed(occupancy, pool, model.booked.names)
        assert staffing
        if found and staffing is not found:
            both = _staffed(occupancy, pool, _best_of(staffing, found))
            is_dearer = _extra_cost(both).sum() > _extra_cost(found).sum() + 1e-6
            staffing = found if is_dearer or len(both.short) > len(found.short) else both
        with staffing.journal.trial():
            share = len(pool.people) / len(model.people)
            Namer(staffing, model.booked.names).improve(int(share * _TRIES_FOR_BETTER_NAMES))
            for gang, spell in staffing.named_spells():
                names[gang.task.name].append(spell)
    return dict(names)


class NamedWork:
    """Who does what in one schedule."""

    def __init__(self, occupancy: Occupancy, names: Names) -> None:
        self.occupancy, self._model = occupancy, occupancy.model
        self.spells: dict[Task, list[Spell]] = defaultdict(list)
        """In order of start. They include UNNAMED heads of the crews that have People."""
        for pool in self._model.pools:
            staffing = occupancy.roster.of.get(pool.crews[0])
            if staffing is None:
                own = (s for spells in names.values() for s in spells if s.crew in pool.crews)
                staffing = _staffed(
                    occupancy, pool, names if any(own) else self._model.booked.names
                )
            for task, gang in staffing.gangs.items():
                self.spells[task] += gang.spells
        for task in self._model.past.values():
            self.spells[task] += self._as_reported(task)
        for spells in self.spells.values():
            spells.sort(key=lambda spell: (spell.start, spell.person == UNNAMED, spell.person))

    def _as_reported(self, task: PastTask) -> Iterator[Spell]:
        """As booked. Work done at quite another time goes to those who had it and were in."""
        booked, now = self._model.booked.names.get(task.name, ()), self._model.now
        booked = [spell for spell in booked if task.job.is_closed or spell.start < now]
        during = [(s, task.steps[(s.start <= task.steps) & (task.steps < s.end)]) for s in booked]
        if any(len(steps) for _, steps in during):
            for spell, steps in (each for each in during if len(each[1])):
                yield spell._replace(start=int(steps[0]), end=int(steps[-1]) + 1)
            return
        for person, crew in dict.fromkeys(spell[:2] for spell in booked):
            hand = self._model.people[person]
            steps = task.steps[hand.heads[task.steps] > 0]
            for home in np.unique(hand.goes_home[steps]):
                stay = steps[hand.goes_home[steps] == home]
                yield Spell(person, crew, int(stay[0]), int(stay[-1]) + 1)

    def names(self) -> Names:
        names: dict[str, list[Spell]] = defaultdict(list)
        for task, spells in self.spells.items():
            if not isinstance(task, PastTask):
                names[task.name] += [spell for spell in spells if spell.person != UNNAMED]
        return dict(names)

    def pieces(self, task: Task, spell: Spell) -> Iterator[tuple[int, int]]:
        """The start and end of each unbroken piece of a spell."""
        for start, end in task.pieces(self.occupancy.span(task)[0]):
            if start < spell.end and end > spell.start:
                yield max(start, spell.start), min(end, spell.end)

    def crews(self) -> list[CrewSupply]:
        """Each crew with the hours that people were lent moved to where they work them."""
        model = self._model
        crews = [replace(crew, shifts=list(crew.shifts), lent=[]) for crew in model.crews]
        lent: dict[tuple[int, int], np.ndarray] = defaultdict(
            lambda: np.zeros(model.steps, np.int32)
        )
        for task, spells in self.spells.items():
            for spell in spells:
                if spell.person != UNNAMED and model.people[spell.person].skills[0] != spell.crew:
                    for start, end in self.pieces(task, spell):
                        lent[spell.person, spell.crew][start:end] = 1
        for (person, crew), heads in lent.items():
            hand = model.people[person]
            own = crews[hand.skills[0]].shifts
            place = next(n for n, shift in enumerate(own) if shift.person == hand.name)
            heads = np.minimum(heads, own[place].heads)
            own[place] = replace(own[place], heads=own[place].heads - heads)
            crews[crew].shifts.append(Shift(own[place].row, heads, hand.name))
        return crews
