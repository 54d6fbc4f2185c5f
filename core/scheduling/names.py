"""A schedule's names in full: for every crew with People, whether or not the search used them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wrenchtime.core.plan.calendars import Shift
from wrenchtime.core.scheduling.model.details import UNNAMED, Names, Spell
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.naming import Namer
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.roster import Roster
from wrenchtime.core.scheduling.model.staffing import Staffing
from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.scheduling.model.supply import CrewSupply, Pool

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


def _extra_cost(staffing: Staffing) -> float:
    return round(sum(float(staffing.extra_per_hour(c).sum()) for c in staffing.pool.crews), 6)


def preferred_names(occupancy: Occupancy) -> Names:
    """The last schedule's names where they cost no more, improved by swaps. See `Namer`."""
    model, names = occupancy.model, defaultdict(list)
    for pool in model.pools:
        found = occupancy.roster.of.get(pool.crews[0])
        if found is None or model.booked.names:
            kept = _staffed(occupancy, pool, model.booked.names)
            is_no_worse = found is None or (
                len(kept.short) <= len(found.short) and _extra_cost(kept) <= _extra_cost(found)
            )
            found = kept if is_no_worse else found
        assert found
        with found.journal.trial():
            share = len(pool.people) / len(model.people)
            Namer(found, model.booked.names).improve(int(share * _TRIES_FOR_BETTER_NAMES))
            for gang, spell in found.named_spells():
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
        """Work that was done is put down to those who had it, in the hours they were there."""
        booked = self._model.booked.names.get(task.name, ())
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
