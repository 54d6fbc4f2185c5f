"""The smallest crews that finish by a date: all are cut back together, and then shift by shift."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from wrenchtime.core.methods.crew_what_ifs import shift_sizes, with_people
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.records import CrewKind
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.step_model import Model
from wrenchtime.core.scheduling.search.repacking import Packing, Repacker

_PLACINGS_A_TRIAL = 120_000
_SCALES, _SCALE = 128, 1.05
Sizes = dict[tuple[str, str], int]
"""By crew and timetable."""


@dataclass(frozen=True)
class Workload:
    """What one crew must cover. Hours are in steps, from Now to the date."""

    today: dict[str, int]
    kept: dict[str, int]
    """By shift, those who are never taken off: named people, and equipment."""
    hours: dict[str, int]
    work: int
    largest_job: int
    """Like `work`, less what people paid by the hour and other trades could do."""
    largest_name: str
    all_at_once: int
    is_equipment: bool

    @property
    def fewest(self) -> int:
        """No fewer people have the hours for its work, or the hands for its largest job."""
        lacking = self.work - sum(self.kept[shift] * self.hours[shift] for shift in self.kept)
        more = math.ceil(max(lacking, 0) / max(*self.hours.values(), 1))
        return max(sum(self.kept.values()) + more, self.largest_job)

    @property
    def why_no_fewer(self) -> str:
        if self.fewest == sum(self.kept.values()):
            return "today's equipment" if self.is_equipment else "named people" * bool(self.fewest)
        return (
            f"job {self.largest_name}" if self.fewest == self.largest_job else "its hours of work"
        )

    def could_do(self, sizes: dict[str, int]) -> bool:
        return (
            all(sizes[shift] >= self.kept[shift] for shift in sizes)
            and sum(sizes.values()) >= self.largest_job
            and sum(sizes[shift] * self.hours[shift] for shift in sizes) >= self.work
        )

    def scaled(self, times: float) -> dict[str, int]:
        even = max(self.work / max(sum(self.hours.values()), 1), self.largest_job, 1)
        size = min(math.ceil(even * times), self.all_at_once)
        return {shift: max(size, kept) for shift, kept in self.kept.items()}


def workloads(model: Model, last_step: int) -> dict[str, Workload]:
    """Of the crews that have work."""
    work, largest, all_at_once = Counter[int](), Counter[int](), Counter[int]()
    names: dict[int, str] = {}
    timings = (setup.timing for setup in model.setups if model.has_setup_work and setup.timing)
    used = {model.setups[setup].timing for task in model.tasks for setup in task.setups}
    setup_work = (each for timing in timings if timing in used for each in timing.work.values())
    for task in (task for task in (*model.tasks, *setup_work) if not task.is_barred):
        for index, people in task.needs:
            work[index] += people * task.length * (task.pin is None and task.can_be_moved)
            if people > largest[index]:
                largest[index], names[index] = people, task.name
            all_at_once[index] += people
    calendars, loads = Calendars(model.plan, model.horizon, model.steps), {}
    for index in sorted(largest):
        crew, span = model.crews[index], slice(model.now, last_step)
        today = shift_sizes(model.plan, crew.name)
        is_equipment = crew.kind == CrewKind.EQUIPMENT
        named = Counter(s.row.timetable for s in crew.shifts if s.person and not s.row.extra_cost)
        others = crew.able - (crew.regular if crew.regular.any() else crew.present)
        loads[crew.name] = Workload(
            today,
            today if is_equipment else {shift: named[shift] for shift in today},
            {shift: int(calendars.open(shift)[span].sum()) for shift in today},
            work[index] - int(others[span].sum()),
            largest[index] - int(others.max()),
            names[index],
            min(all_at_once[index], MOST_PEOPLE),
            is_equipment,
        )
    return loads


class FewestPeople:
    def __init__(self, model: Model, known: Packing, last_step: int, progress: Progress) -> None:
        self.plan, self._last_step, self._progress = model.plan, last_step, progress
        self._repacker, self._share = Repacker(progress), 0.0
        self.loads = workloads(model, last_step)
        self._today = {(c, t): n for c, load in self.loads.items() for t, n in load.today.items()}
        self.sizes = self._scaled(list(self.loads), _SCALES)
        self.best = self.unlimited = self._pack(self.sizes, known)
        self._known = known
        self._barred = _never_placed(model)

    @property
    def is_possible(self) -> bool:
        return self._is_in_time(self.unlimited) or self._is_in_time(self._known)

    def search(self) -> None:
        equipment = [crew for crew, load in self.loads.items() if load.is_equipment]
        people = [crew for crew in self.loads if crew not in equipment]
        if self._is_in_time(self.unlimited):
            if not self._try({key: n for key, n in self._today.items() if key[0] in equipment}):
                self._cut_together(equipment)
                self._cut_one_by_one(equipment)
            self._cut_together(people)
        if self._is_in_time(self._known) and not (
            self._is_in_time(self.best) and sum(self.sizes.values()) < sum(self._today.values())
        ):
            self.sizes, self.best = self._today, self._known
        self._cut_one_by_one(people)

    def _scaled(self, crews: list[str], scale: int) -> Sizes:
        times = _SCALE**scale if scale < _SCALES else MOST_PEOPLE
        return {(c, t): n for c in crews for t, n in self.loads[c].scaled(times).items()}

    def _cut_together(self, crews: list[str]) -> None:
        _bisect(0, _SCALES, lambda scale: self._try(self._scaled(crews, scale)))

    def _cut_one_by_one(self, crews: list[str]) -> None:
        """In small cuts at first, so that no one crew takes all the slack."""
        strides = {key: max(1, size // 4) for key, size in self.sizes.items() if key[0] in crews}
        count = len(strides)
        while strides:
            # Of two shifts of one size, the later is cut first.
            for key in sorted(strides, key=self.sizes.__getitem__)[::-1]:
                self._share = 1 - 0.9 * sum(map(bool, strides.values())) / count
                if not self._try({key: self.sizes[key] - strides[key]}):
                    strides[key] //= 2
            strides = {key: stride for key, stride in strides.items() if stride}

    def _try(self, changes: Sizes) -> bool:
        """Keep these if the work still ends in time."""
        tried = self.sizes | changes
        for crew in {crew for crew, _ in changes}:
            if not self.loads[crew].could_do({t: tried[crew, t] for t in self.loads[crew].today}):
                return False
        if tried != self.sizes:
            if not self._is_in_time(found := self._pack(tried, self.best)):
                return False
            self.sizes, self.best = tried, found
        return True

    def _pack(self, sizes: Sizes, like: Packing) -> Packing:
        self._progress.check(self._share, "Trying smaller crews")
        plan = self.plan
        # Last of all to none, since a shift with nobody on it is no longer one of the crew's.
        for (crew, timetable), size in sorted(sizes.items(), key=lambda each: -each[1]):
            if more := size - self._today[crew, timetable]:
                plan = with_people(plan, crew, timetable, more)
        return self._repacker.pack(plan, like, _PLACINGS_A_TRIAL, self._last_step)

    def _is_in_time(self, found: Packing) -> bool:
        return found.left_out <= self._barred and found.finish <= self._last_step


def _never_placed(model: Model) -> int:
    """The jobs that are kept out or wait for one that is, whatever the crews."""
    barred: set[int] = set()
    for task in model.tasks:
        if task.is_barred or (task.pin is None and any(t.before in barred for t in task.follows)):
            barred.add(task.index)
    return len(barred)


def _bisect(low: int, high: int, works: Callable[[int], bool]) -> None:
    """Try ever lower values, between one that is known to work and the lowest that might."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle) else (middle + 1, high)
