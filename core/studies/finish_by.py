"""Finish by: the fewest people who get the shutdown done by a date."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import TYPE_CHECKING

from wrenchtime.core import wording
from wrenchtime.core.plan.calendars import weekly_hours
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import Until
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.studies.common.finishes import shutdown_to_shorten
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table, bars

if TYPE_CHECKING:
    from wrenchtime.core.methods.fewest_people import FewestPeople, Workload

_MOST_BARS, _MOST_HOURS_A_WEEK = 12, 84


@dataclass(frozen=True)
class FinishQuestion(Record):
    date: datetime | None = column(
        "Date", Until(), "When it must be over. Blank is when the schedule ends now."
    )


def _by_shift(sizes: Iterable[int]) -> str:
    return " + ".join(map(str, sizes))


def _by(date: datetime, outcome: Outcome) -> str:
    text = outcome.model.horizon.text
    if date.time() != time():
        return text(date)
    return f"the end of {text(date - timedelta(days=1)).removesuffix(' 00:00')}"


def _assumptions(plan: Plan, loads: dict[str, "Workload"]) -> list[str]:
    start = horizon_of(plan).start
    shifts = {shift for load in loads.values() if not load.is_equipment for shift in load.today}
    notes = {
        "These are people at work at one time. Work round the clock takes that many on each "
        "shift.": any(weekly_hours(plan, shift, start) > _MOST_HOURS_A_WEEK for shift in shifts),
        "Some of today's sizes are guesses.": any(row.has_assumed_size for row in plan.crews),
        "Nobody who is named in People is taken off.": plan.people,
        "Fewer people leave less float. See Risk before you commit to them.": True,
    }
    return [note for note, applies in notes.items() if applies]


def _out_of_reach(date: datetime, unlimited: Outcome, notes: list[str]) -> Finding:
    result = f"it ends {unlimited.model.horizon.text(unlimited.finish)}"
    why = "Links, dates and working hours set that: see Critical path, or try a second shift."
    if left := unlimited.left_out:
        result = f"{wording.listed(left)} would be left out"
        why = f"{left[0]}: {unlimited.reason(left[0])}."
    return Finding(
        f"No number of people finishes by {_by(date, unlimited)}. With as many as the jobs can "
        f"use, {result}.",
        {"possible": False, "finish": unlimited.finish, "people": None, "crews": []},
        notes=[why, *notes],
    )


def _answer(date: datetime, fewest: "FewestPeople", notes: list[str]) -> Finding:
    found, loads = fewest.best.outcome(), fewest.loads
    shifts = {crew: [fewest.sizes[crew, shift] for shift in loads[crew].today] for crew in loads}
    today = {crew: sum(load.today.values()) for crew, load in loads.items()}
    needed = {crew: sum(sizes) for crew, sizes in shifts.items()}
    change = {crew: needed[crew] - today[crew] for crew in loads}
    people = [crew for crew, load in loads.items() if not load.is_equipment]
    now, then = (sum(each[crew] for crew in people) for each in (today, needed))
    bound = sum(loads[crew].fewest for crew in people)
    crews = sorted(loads, key=lambda crew: (-abs(change[crew]), crew))
    gap = f"{abs(then - now):,} {'more' if then > now else 'fewer'} than today's {now:,}"
    if more := [f"{c} {change[c]:+}" for c in crews if c not in people and change[c]]:
        notes = [f"It also takes more equipment: {wording.listed(more, 6)}.", *notes]
    proof = f"These are the fewest found. The work itself rules out fewer than {bound:,}."
    rows = [
        [
            crew,
            _by_shift(loads[crew].today.values()),
            _by_shift(shifts[crew]),
            f"{change[crew]:+}" * bool(change[crew]),
            str(loads[crew].fewest),
            loads[crew].why_no_fewer,
        ]
        for crew in crews
    ]
    drawn = crews[:_MOST_BARS]
    heights = {"Today": [today[c] for c in drawn], "Needed": [needed[c] for c in drawn]}
    return Finding(
        f"{wording.counted(then, 'person', 'people')} can finish by {_by(date, found)}: "
        f"{gap if then != now else 'as many as today'}. "
        f"It ends {found.model.horizon.text(found.finish)}.",
        {
            "possible": True,
            "finish": found.finish,
            "people": then,
            "crews": [{"crew": c, "today": today[c], "needed": needed[c]} for c in crews],
        },
        [
            Table(
                "Crews, by shift",
                ("Crew", "Today", "Needed", "Change", "No fewer than", "Because of"),
                rows,
            )
        ],
        [bars("", "People", drawn, heights)] * bool(drawn),
        [
            *notes,
            "No fewer could do it on these shifts." if then == bound else proof,
            *_assumptions(fewest.plan, loads),
        ],
        [Proposal("fewest", found.plan)] * (found.model.plan.crews != fewest.plan.crews),
    )


def _finish_by(plan: Plan, question: FinishQuestion, progress: Progress) -> Finding:
    from wrenchtime.core.methods.fewest_people import FewestPeople
    from wrenchtime.core.scheduling.search.repacking import Packing

    outcome, notes = shutdown_to_shorten(plan, progress)
    date, horizon = question.date or outcome.finish, outcome.model.horizon
    if date <= (now := horizon.moment(outcome.model.now)):
        raise PlanError(f"Date must be after {horizon.text(now)}.")
    if date > horizon.end:
        outcome = assess(outcome.plan.with_settings(end=date))
    fewest = FewestPeople(outcome.model, Packing.of(outcome), horizon.step_down(date), progress)
    if not fewest.is_possible:
        return _out_of_reach(date, fewest.unlimited.outcome(), notes)
    fewest.search()
    return _answer(date, fewest, notes)


FINISH_BY = Study(
    "Finds the fewest people in each crew who finish by a date. Apply writes those sizes, with "
    "their schedule.",
    _finish_by,
    FinishQuestion,
    "Apply",
)
