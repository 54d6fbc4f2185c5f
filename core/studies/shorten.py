"""Shorten it: for each crew, the hours that one more person or a second shift would gain."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.methods.crew_what_ifs import shift_sizes, with_one_more, with_second_shift
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.studies.common.finishes import in_days, shutdown_to_shorten
from wrenchtime.core.studies.common.study import Finding, NoQuestion, Proposal, Study, Table, bars

if TYPE_CHECKING:
    from wrenchtime.core.scheduling.search.repacking import Packing

_ONE_MORE, _SECOND_SHIFT = "One more", "A second shift"
_WAYS: dict[str, Callable[[Plan, str], Plan | None]] = {
    _ONE_MORE: with_one_more,
    _SECOND_SHIFT: with_second_shift,
}
_PLACINGS_IN_ALL, _MOST_PLACINGS_A_TRIAL = 8_000_000, 400_000
_MOST_ROUNDS_AS_IT_IS, _MOST_OFFERS, _MOST_BARS = 6, 6, 10
_MOST_CREWS_TO_TRY_ALL, _NEAR_CRITICAL_HOURS = 12, 8


class Gain(NamedTuple):
    crew: str
    way: str
    hours: float
    packing: "Packing"

    @property
    def title(self) -> str:
        return f"{self.way} {'in' if self.way == _ONE_MORE else 'for'} {self.crew}"


def _least_floats(outcome: Outcome) -> dict[str, float]:
    least: dict[str, float] = {}
    for task in outcome.occupancy.placed():
        hours = 0 if task.name in outcome.chain_step else outcome.floats.by_name[task.name]
        for crew, _ in task.job.needs if task.length else ():
            least[crew] = min(hours, least.get(crew, hours))
    for work in outcome.occupancy.setup_work():
        least |= {crew: 0 for crew, _ in work.job.needs if crew not in least}
    return least


def _gains(outcome: Outcome, crews: list[str], progress: Progress) -> tuple["Packing", list[Gain]]:
    """Against the best finish found with today's crews, so that more search is no crew's gain."""
    from wrenchtime.core.scheduling.search.repacking import Packing, Repacker

    plan, repacker = outcome.model.plan, Repacker(progress)
    trials = [(c, way, made) for way in _WAYS for c in crews if (made := _WAYS[way](plan, c))]
    placings = min(_PLACINGS_IN_ALL // max(2 * len(trials), 1), _MOST_PLACINGS_A_TRIAL)
    better = partial(min, key=lambda each: each.rank)
    base = Packing.of(outcome)
    for _ in range(_MOST_ROUNDS_AS_IT_IS):
        progress.check(0, "Trying today's crews")
        before, base = base, better(base, repacker.pack(plan, base, 2 * placings))
        if base is before:
            break
    found, first = [], base
    for number, (crew, way, made) in enumerate(trials):
        progress.check(number / len(trials), f"Trying {way.lower()}: {crew}")
        found.append((crew, way, packing := repacker.pack(made, first, placings)))
        if packing.rank < base.rank:
            base = better(base, repacker.pack(plan, packing, placings))
    step_hours = outcome.model.horizon.step_hours
    gains = [
        Gain(crew, way, max(base.finish - p.finish, 0) * step_hours * (p.rank < base.rank), p)
        for crew, way, p in found
    ]
    return base, sorted(gains, key=lambda gain: -gain.hours)


def _headline(outcome: Outcome, gains: list[Gain]) -> str:
    best = [next((g for g in gains if g.way == way and g.hours), None) for way in _WAYS]
    said = [f"{gain.title} gains {in_days(gain.hours)}." for gain in best if gain]
    if said:
        return " ".join(said)
    if any(step.busy_people for step in outcome.chain):
        return "No one change gains anything: other work ends as late. Try Finish by."
    return "More people gain nothing: links and dates set the finish. See Critical path."


def _shorten(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    outcome, notes = shutdown_to_shorten(plan, progress)
    horizon, least = outcome.model.horizon, _least_floats(outcome)
    is_few = len(least) <= _MOST_CREWS_TO_TRY_ALL
    tried = [crew for crew in least if is_few or least[crew] <= _NEAR_CRITICAL_HOURS]
    base, gains = _gains(outcome, tried, progress)
    hours = {(gain.crew, gain.way): gain.hours for gain in gains}
    crews = sorted(least, key=lambda c: (*(-hours.get((c, way), 0) for way in _WAYS), least[c], c))
    offers = [Proposal(g.title, g.packing.outcome().plan) for g in gains[:_MOST_OFFERS] if g.hours]
    if sooner := (outcome.occupancy.finish - base.finish) * horizon.step_hours:
        offers.append(Proposal("Today's crews", base.outcome().plan))
        notes.append(
            f"Today's crews can already finish {in_days(sooner)} sooner, on "
            f"{horizon.text(horizon.moment(base.finish))}. Gains are counted from there."
        )
    notes.append("Each gain is of one change alone, in clock hours. They do not add up.")

    def cell(crew: str, way: str) -> str:
        if (crew, way) in hours:
            return wording.hours(hours[crew, way])
        if crew not in tried:
            return "not critical"
        return "has one" if len(shift_sizes(plan, crew)) > 1 else "its day is full"

    today = {crew: " + ".join(map(str, shift_sizes(plan, crew).values())) for crew in crews}
    rows = [[c, today[c], wording.hours(least[c]), *(cell(c, way) for way in _WAYS)] for c in crews]
    drawn = crews[:_MOST_BARS]
    heights = {way: [hours.get((crew, way), 0) for crew in drawn] for way in _WAYS}
    return Finding(
        _headline(outcome, gains),
        {
            "finish": horizon.moment(base.finish),
            "crews": [
                {
                    "crew": crew,
                    "least_float_hours": least[crew],
                    "one_more_hours": hours.get((crew, _ONE_MORE)),
                    "second_shift_hours": hours.get((crew, _SECOND_SHIFT)),
                }
                for crew in crews
            ],
        },
        [Table("Hours gained", ("Crew", "Today", "Least float", *_WAYS), rows)],
        [bars("", "Hours gained", drawn, heights)] * bool(drawn),
        notes,
        offers,
    )


SHORTEN = Study(
    "Tries one more person, and a second shift, in each crew. Apply writes the change that you "
    "choose, with its schedule.",
    _shorten,
    NoQuestion,
    "Apply",
)
