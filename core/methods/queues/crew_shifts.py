"""A crew's shifts: who is on duty when, at what wage, and the rows for another number."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.plan.calendars import Mask, usual_minutes
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import CREWS, PEOPLE, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Crew


def heads_by_timetable(rows: Sequence[Crew]) -> Counter[str]:
    heads: Counter[str] = Counter()
    for row in rows:
        heads[row.timetable] += row.size or 0
    return heads


def shared_out(total: int, sizes: Sequence[int]) -> list[int]:
    """Whole numbers in about the same proportions, by the largest remainder."""
    weights = sizes if any(sizes) else [1] + [0] * (len(sizes) - 1)
    parts = [divmod(total * weight, sum(weights)) for weight in weights]
    lucky = sorted(range(len(parts)), key=lambda n: -parts[n][1])
    left = total - sum(whole for whole, _ in parts)
    return [whole + (n in lucky[:left]) for n, (whole, _) in enumerate(parts)]


def with_size(row: Crew, size: int) -> Crew:
    return row if size == row.size else row.changed(size=size, assumed_size=None)


@dataclass(frozen=True, eq=False)
class Shifts:
    plan: Plan
    crew: str

    @cached_property
    def rows(self) -> list[Crew]:
        """Its regular rows; or all of them, for a crew that is only ever paid by the hour.

        Each person whose own trade it is counts as a row.
        """
        rows = [row for row in self.plan.crew_rows if row.name == self.crew]
        staffed = [row for row in rows if row.size] or rows
        is_hourly = all(row.extra_cost for row in staffed)
        return [row for row in rows if bool(row.extra_cost) == is_hourly]

    @cached_property
    def places(self) -> list[int]:
        """Where those of its rows that are not people stand in Crews."""
        return [n for n, row in enumerate(self.plan.crews) if row in self.rows]

    @cached_property
    def staff(self) -> Counter[str]:
        """Heads by timetable. A shift of nobody counts only if there is no other."""
        heads = heads_by_timetable(self.rows)
        return +heads or heads

    @cached_property
    def unnamed(self) -> Counter[str]:
        return heads_by_timetable([self.plan.crews[place] for place in self.places])

    @cached_property
    def _open(self) -> Mask:
        return usual_minutes(self.plan, list(self.staff), horizon_of(self.plan).start)

    @cached_property
    def _on_duty(self) -> Mask:
        """[timetable, minute on duty]"""
        return self._open[:, self._open.any(axis=0)]

    @cached_property
    def hours(self) -> dict[str, float]:
        """In a week, by timetable."""
        return dict(zip(self.staff, (168 * self._open.mean(axis=1)).tolist(), strict=True))

    @cached_property
    def duty_hours(self) -> float:
        """In a week."""
        return float(168 * self._on_duty.shape[1] / self._open.shape[1])

    def heads(self, staff: Mapping[str, int]) -> Values:
        """How many of these are there in each minute on duty, until the rotas come round."""
        return np.asarray(np.array([staff.get(name, 0) for name in self.staff]) @ self._on_duty)

    @cached_property
    def mean_heads(self) -> float:
        return float(self.heads(self.staff).mean())

    @cached_property
    def wage(self) -> float:
        """What a person-hour costs on average."""
        rows = [row for row in self.rows if row.timetable in self.staff]
        weights = [(row.size or 0) * self.hours[row.timetable] for row in rows]
        rates = [row.rate + row.extra_cost for row in rows]
        if rate := float(np.average(rates, weights=weights if any(weights) else None)):
            return rate
        plan, why = self.plan, "must be more than 0, to weigh wages against waiting"
        row = next((row for row in rows if row.size), rows[0])
        if row in plan.crews:
            raise PlanError([problem_at(plan, CREWS, plan.crews.index(row), "rate", why)])
        index = next(n for n, person in enumerate(plan.people) if self.crew in person.skills)
        raise PlanError([problem_at(plan, PEOPLE, index, "rate", why)])

    def cover(
        self, people: int, least: Mapping[str, int], most: Mapping[str, int] | None = None
    ) -> Counter[str] | None:
        """By timetable, the heads that keep so many on duty in the fewest person-hours.

        Today's are kept if none are fewer. None if it cannot be done within `most`.
        """
        low = np.array([least.get(name, 0) for name in self.staff])
        high = np.inf if most is None else np.array([most.get(name, 0) for name in self.staff])
        changes = np.diff(self._on_duty, prepend=False).any(axis=0)
        minutes, today = self._on_duty.sum(axis=1), np.array(list(self.staff.values()))
        found = optimize.milp(
            minutes,
            constraints=optimize.LinearConstraint(self._on_duty[:, changes].T * 1.0, people),
            integrality=np.ones(len(minutes)),
            bounds=optimize.Bounds(low, high),
            options={"mip_rel_gap": 0, "node_limit": 2000},
        )
        if found.x is None:
            return None
        heads = np.where(minutes, found.x.round(), np.minimum(today, high)).astype(int)
        is_covered = self.heads(self.staff).min() >= people and (today <= high).all()
        if is_covered and minutes @ today <= minutes @ heads:
            heads = today
        return Counter(dict(zip(self.staff, heads.tolist(), strict=True)))

    def with_people_on_duty(self, people: int, *, may_cut: bool) -> Plan:
        """Only unnamed heads come and go."""
        named = self.staff - self.unnamed
        wanted = self.cover(people, named if may_cut else self.staff) or self.staff
        crews = list(self.plan.crews)
        for timetable, heads in wanted.items():
            unnamed = heads - named[timetable]
            if places := [n for n in self.places if crews[n].timetable == timetable]:
                sizes = shared_out(unnamed, [crews[n].size or 0 for n in places])
                for place, size in zip(places, sizes, strict=True):
                    crews[place] = with_size(crews[place], size)
                    if size and named[timetable] and not crews[place].rate:
                        crews[place] = crews[place].changed(rate=self._like(timetable).rate)
            elif unnamed:
                crews.append(self._like(timetable).changed(size=unnamed))
        return replace(self.plan, crews=tuple(crews))

    def _like(self, timetable: str) -> Crew:
        """A row of nobody, paid as the people of that shift are."""
        rows = [row for row in self.rows if row.timetable == timetable]
        rows = [row for row in rows if row.size] or rows
        return rows[0].changed(size=0, rate=round(sum(row.rate for row in rows) / len(rows), 2))

    def with_loading(self, percent: float) -> Plan:
        """People take the Loading of their crew's row, so a crew with none gets one of nobody."""
        crews = list(self.plan.crews)
        for place in self.places:
            crews[place] = crews[place].changed(loading_percent=percent)
        if not self.places:
            crews.append(self._like(self.rows[0].timetable).changed(loading_percent=percent))
        return replace(self.plan, crews=tuple(crews))
