"""What each person does on each day. Crews that have no names keep their rows."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from wrenchtime.core.plan.calendars import Calendars, Counts, day_turns_at
from wrenchtime.core.scheduling.model.details import UNNAMED
from wrenchtime.core.scheduling.model.occupancy import running_total
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.model.supply import Hand
from wrenchtime.core.views.crew_days import NO_CREW, CrewDays, DayLoad, Stint, day_loads


class PersonDays(CrewDays):
    """Wherever `CrewDays` takes a crew, this takes a row's title."""

    @cached_property
    def person_of(self) -> dict[str, Hand]:
        """By trade, and within that as in People."""
        trades = {crew: place for place, crew in enumerate(self._crews)}
        model = self.outcome.model
        people = sorted(model.people, key=lambda hand: trades[model.crews[hand.skills[0]].name])
        return {hand.name: hand for hand in people}

    @cached_property
    def _rest_of(self) -> dict[str, str]:
        """By crew, the title of the row for whoever of it has no name."""
        crews = self.outcome.model.crews
        named = {crews[skill].name for hand in self.person_of.values() for skill in hand.skills}
        has_rest = {crew.name for crew in crews if crew.unnamed}
        has_rest |= {crew for crew, _ in self._unnamed_stints}
        return {
            crew: f"{crew}, unnamed" if crew in named or crew in self.person_of else crew
            for crew in self._crews
            if crew in has_rest or crew not in named
        }

    @cached_property
    def _crew_of(self) -> dict[str, str]:
        return {row: crew for crew, row in self._rest_of.items()}

    @property
    def crews(self) -> list[str]:
        return [*self.person_of, *self._crew_of]

    def crews_of(self, row: str) -> list[str]:
        if hand := self.person_of.get(row):
            return [self.outcome.model.crews[skill].name for skill in hand.skills]
        return [self._crew_of[row]]

    def _day_turns_at(self, row: str) -> int:
        plan = self.outcome.model.plan
        if person := plan.person_named.get(row):
            return day_turns_at(each for each in plan.timetables if each.name == person.timetable)
        return super()._day_turns_at(self._crew_of.get(row, row))

    @cached_property
    def _by_crew(self) -> CrewDays:
        return CrewDays(self.outcome, self.tasks, self.setup_work)

    @cached_property
    def _unnamed_stints(self) -> dict[tuple[str, int], list[Stint]]:
        """By crew and day: the work that named people do not wholly cover."""
        found = defaultdict(list)
        for (crew, day), stints in self._by_crew.stints.items():
            for stint in stints:
                steps = self._steps_of(stint)
                heads = np.full(len(steps), stint.people)
                for person, own, start, end in self.spells_of(stint.task):
                    if person != UNNAMED and own == self._index.get(crew):
                        heads -= (start <= steps) & (steps < end)
                if crew == NO_CREW or not len(steps) or heads.max() > 0:
                    found[crew, day].append(stint._replace(people=int(heads.max(initial=0))))
        return dict(found)

    def _steps_of(self, stint: Stint) -> Counts:
        steps = stint.task.worked(self.outcome.occupancy.span(stint.task)[0])
        return steps[(stint.start <= steps) & (steps < min(stint.end, self.horizon.steps))]

    @cached_property
    def stints(self) -> dict[tuple[str, int], list[Stint]]:
        found = defaultdict(list)
        for task in self.tasks:
            for row, day, stint in self._of_people(task):
                found[row, day].append(stint)
        for (crew, day), stints in self._unnamed_stints.items():
            found[self._rest_of[crew], day] = stints
        return {key: sorted(each, key=lambda stint: stint.start) for key, each in found.items()}

    def _of_people(self, task: Task) -> Iterator[tuple[str, int, Stint]]:
        model, spells = self.outcome.model, self.spells_of(task)
        every = task.worked(self.outcome.occupancy.span(task)[0]) if spells else np.zeros(0, int)
        for person, crew in dict.fromkeys(spell[:2] for spell in spells if spell.person != UNNAMED):
            name, is_own = model.people[person].name, np.zeros(len(every), bool)
            for spell in (spell for spell in spells if spell[:2] == (person, crew)):
                is_own |= (spell.start <= every) & (every < spell.end)
            places = np.flatnonzero(is_own)
            days = np.searchsorted(self.borders(name), every[places], "right") - 1
            for day in np.unique(days).tolist():
                own = places[days == day]
                # The job's last step takes off what rounding up to a step put on.
                rounded_up = task.length * self.horizon.step_hours - self.hours_of(task)
                is_last = own[-1] == len(every) - 1
                hours = len(own) * self.horizon.step_hours - rounded_up * is_last
                times = int(every[own[0]]), int(every[own[-1]]) + 1
                flags = bool(own[0]), not is_last
                stint = Stint(*times, task, 1, hours, *flags, model.crews[crew].name)
                yield name, min(day, len(self.days) - 1), stint

    @cached_property
    def _busy(self) -> dict[tuple[int, int], Counts]:
        """By person; or by UNNAMED and a crew."""
        busy: dict[tuple[int, int], Counts] = defaultdict(
            lambda: np.zeros(self.horizon.steps, np.int32)
        )
        named = self.outcome.named_work
        for task, spells in named.spells.items():
            for spell in (spell for spell in spells if spell.person != UNNAMED):
                for start, end in named.pieces(task, spell):
                    busy[spell.person, UNNAMED][start:end] += 1
                    busy[UNNAMED, spell.crew][start:end] += 1
        return busy

    def _loads(self, row: str) -> list[DayLoad]:
        if hand := self.person_of.get(row):
            busy, present = np.minimum(self._busy[hand.index, UNNAMED], hand.heads), hand.heads
            regular = present * (not hand.extra_cost)
        elif (crew := self._index.get(self._crew_of[row])) is None:
            return super()._loads(NO_CREW)
        else:
            rows = self.outcome.model.crews[crew].unnamed
            busy = np.maximum(self.outcome.occupancy.busy[crew] - self._busy[UNNAMED, crew], 0)
            present, regular = (rows.present, rows.regular) if rows else (0 * busy, 0 * busy)
        return day_loads(busy, regular, present, self.borders(row), self.horizon)

    def leave(self, row: str) -> Counts:
        """1 in the steps that a person would be there but for an absence."""
        plan, hand = self.outcome.model.plan, self.person_of[row]
        due_in: Counts = self._calendars.open(plan.people[hand.index].timetable) - hand.heads
        return due_in

    @cached_property
    def _calendars(self) -> Calendars:
        return Calendars(self.outcome.model.plan, self.horizon, self.horizon.steps)

    def days_on_leave(self, row: str) -> set[int]:
        if row not in self.person_of:
            return set()
        away = np.diff(
            running_total(self.leave(row))[np.clip(self.borders(row), 0, self.horizon.steps)]
        )
        return set(np.flatnonzero(away).tolist())
