"""A schedule in a few sentences and one table, beside the priority rule and the list's dates."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.records import JobType, Objective
from wrenchtime.core.scheduling.booked_shares import booked_shares
from wrenchtime.core.scheduling.explanations.idle_warnings import how_busy, what_idle_ignores
from wrenchtime.core.scheduling.explanations.measures import Measures
from wrenchtime.core.scheduling.outcome import Outcome, reaches
from wrenchtime.core.scheduling.rules.prices import PART_TITLES

# A bound further off than this says more about the bound than about the schedule.
_WIDEST_TELLING_GAP_PERCENT = 15
_CENT = 0.005
STOPPED_EARLY = "The search stopped early: each fresh start led to this same result."


class Summary(NamedTuple):
    headline: list[str]
    """What is scheduled, and how that compares. It never rests on assumed costs."""
    notes: list[str]
    table: list[list[str]]
    """The measures, under a row of headers."""

    @property
    def lines(self) -> list[str]:
        return [*self.headline, *self.notes]


def summary_of(outcome: Outcome, rule: Outcome, bound: float | None = None) -> Summary:
    """`rule` is the priority rule's schedule for the same plan."""
    with_pins, rule, settings = rule, rule.unpinned, outcome.model.plan.settings
    headline, notes = [_counts(outcome)], list[str]()
    is_scored = bool(outcome.jobs_with_assumed_costs)
    if settings.objective == Objective.FINISH:
        headline.append(_finish(outcome, rule))
        notes += _busiest_crew(outcome)
    elif settings.objective == Objective.IDLE:
        figure = f"Idle and delay come to {wording.hours(outcome.objective)}"
        headline.append(_against_rule(figure, outcome.objective, rule.objective))
    elif is_scored:
        headline.append(_differences(outcome.measures, rule.measures))
    else:
        headline.append(_money("Costs", outcome, rule))
    if (is_scored or settings.objective != Objective.COST) and (outcome.money or rule.money):
        notes.append(_money("Entered costs come to", outcome, rule))
    if is_scored and settings.objective == Objective.COST:
        notes.append(
            f"Costs are assumed for {wording.counted(outcome.jobs_with_assumed_costs, 'job')}, "
            f"so the total is a score, not money: {wording.money(outcome.total)} against "
            f"{wording.money(rule.total)} by priority number. Lower is better."
        )
    if why := _why_dearer(outcome, with_pins):
        notes.append(why)
    elif (more := len(rule.required_left_out) - len(outcome.required_left_out)) > 0:
        notes.append(f"The rule leaves out {wording.counted(more, 'more required job')}.")
    guesses = _guesses(outcome)
    bound = outcome.bound if bound is None else bound
    lowers_a_score = is_scored and settings.objective == Objective.COST
    if unreported := outcome.unreported:
        jobs = wording.counted(len(unreported), "job")
        notes.insert(0, f"Booked before Now, not reported, and left in place: {jobs}.")
    if split := outcome.split_orders:
        notes.insert(
            0,
            f"Only part of {wording.counted(len(split), 'order')} is scheduled "
            f"({wording.listed(split)}). Check that none leaves an asset isolated or open: "
            "filter by Split order.",
        )
    if broken := len({breach.job for breach in outcome.breaches if not breach.is_excused}):
        jobs = wording.counted(broken, "job breaks", "jobs break")
        headline.append(f"It cannot be worked as it is: {jobs} a rule.")
    elif outcome.required_left_out and settings.objective == Objective.FINISH:
        first = outcome.required_left_out[0]
        notes.insert(0, f"{first} is left out: {outcome.reason(first)}.")
    elif reaches(outcome.objective, bound):
        is_certain = not guesses and not lowers_a_score
        headline[-1] += " Proven best." if is_certain else " Proven best on what is assumed."
    # Most of an old backlog's score is lateness that has happened, so any bound is near it.
    elif bound and bound >= _CENT and outcome.objective > 0 and not lowers_a_score:
        gap = math.ceil(100 - 100 * bound / outcome.objective)
        if gap <= _WIDEST_TELLING_GAP_PERCENT:
            lowered = {Objective.COST: "cost", Objective.FINISH: "time to finish"}
            noun = lowered.get(settings.objective, "sum of idle and delay")
            notes.append(f"The {noun} is within {gap}% of the least that is possible.")
    if settings.objective == Objective.IDLE:
        headline.append(how_busy(outcome.occupancy))
        notes += what_idle_ignores(outcome.occupancy)
    if outcome.stopped_early:
        notes.append(STOPPED_EARLY)
    if guesses:
        notes.append(f"It rests on {guesses}.")
    return Summary(headline, notes, _table(outcome, rule))


def cost_rows(outcome: Outcome, rule: Outcome) -> list[tuple[str, float, float]]:
    """Each part for both schedules: first the money, then what is assumed, then their sum."""
    rule, currency = rule.unpinned, outcome.model.plan.settings.currency
    if not outcome.jobs_with_assumed_costs:
        parts = [(title, outcome.parts[p], rule.parts[p]) for p, title in PART_TITLES.items()]
        return [*parts, (f"Total {currency}".strip(), outcome.total, rule.total)]
    entered = [
        (title, outcome.parts[p] - outcome.assumed_parts[p], rule.parts[p] - rule.assumed_parts[p])
        for p, title in PART_TITLES.items()
    ]
    assumed = [
        (f"{title}, assumed", outcome.assumed_parts[p], rule.assumed_parts[p])
        for p, title in PART_TITLES.items()
    ]
    rows = [*entered, (f"Entered costs {currency}".strip(), outcome.money, rule.money), *assumed]
    shown = [row for row in rows if max(row[1:]) >= _CENT]
    return [*shown, ("Score, not money", outcome.total, rule.total)]


def _counts(outcome: Outcome) -> str:
    measures = outcome.measures
    text = (
        f"{measures.jobs:,} of {wording.counted(len(outcome.model.tasks), 'job')} scheduled, "
        f"{wording.hours(measures.work_hours)} of work"
    )
    if measures.late:
        text += f", {measures.late:,} late"
    if outcome.required_left_out:
        text += f", {len(outcome.required_left_out):,} required left out"
    done = sum(task.job.is_closed for task in outcome.model.past.values())
    return f"{text}." + f" {done:,} more {'is' if done == 1 else 'are'} done." * bool(done)


def _finish(outcome: Outcome, rule: Outcome) -> str:
    horizon, saved = outcome.model.horizon, rule.objective - outcome.objective
    end = horizon.text(horizon.moment(outcome.finish_hours / horizon.step_hours))
    if outcome.required_left_out:
        return f"It does not finish. What is scheduled ends {end}."
    figure = f"Finishes {end}"
    if rule.required_left_out:
        return f"{figure}. By priority number it does not finish."
    if abs(saved) < _CENT:
        return f"{figure}, the same as by priority number."
    change = f"{wording.hours(abs(saved))} {'sooner' if saved > 0 else 'later'}"
    return f"{figure}: {change} than by priority number."


def _busiest_crew(outcome: Outcome) -> Iterator[str]:
    shares = booked_shares(outcome)
    if len(shares) > 1:
        busiest = max(shares, key=shares.__getitem__)
        yield f"The busiest crew is {busiest}, {shares[busiest]:.0%} booked up to the end."


def _money(opening: str, outcome: Outcome, rule: Outcome) -> str:
    figure = f"{opening} {wording.money(outcome.money)} {outcome.model.plan.settings.currency}"
    return _against_rule(figure.rstrip(), outcome.money, rule.money)


def _against_rule(figure: str, ours: float, rules: float) -> str:
    saved = rules - ours
    if abs(saved) < _CENT:
        return f"{figure}, the same as by priority number."
    share = f" ({abs(saved) / rules:.0%})" if rules >= _CENT else ""
    change = f"{wording.money(abs(saved))}{share} {'less' if saved > 0 else 'more'}"
    return f"{figure}: {change} than by priority number."


def _differences(ours: Measures, rules: Measures) -> str:
    """Losses as well as gains."""

    def count(change: int, one: str, many: str) -> Iterator[str]:
        if change:
            noun = one if abs(change) == 1 else many
            yield f"{abs(change):,} {'more' if change > 0 else 'fewer'} {noun}"

    def hours(change: float, noun: str) -> Iterator[str]:
        if abs(change) >= _CENT:
            yield f"{wording.hours(abs(change))} {'more' if change > 0 else 'less'} {noun}"

    urgent = f"priority {ours.urgent_priority}"
    # Doing an overdue job makes nothing later than leaving it out does.
    missed = [side.late + side.due_but_left_out for side in (ours, rules)]
    done = ours.urgent_done_by, rules.urgent_done_by
    is_comparable = ours.urgent_left_out == rules.urgent_left_out
    later = (
        (done[0] - done[1]).total_seconds() / 3600 if done[0] and done[1] and is_comparable else 0
    )
    found = [
        *count(rules.urgent_left_out - ours.urgent_left_out, f"{urgent} job", f"{urgent} jobs"),
        *[f"{urgent} done {wording.hours(abs(later))} {'later' if later > 0 else 'sooner'}"]
        * bool(later),
        *count(ours.jobs - rules.jobs, "job in all", "jobs in all"),
        *count(missed[0] - missed[1], "late", "late"),
        *hours(ours.stop_hours - rules.stop_hours, "stop"),
        *count(ours.setups - rules.setups, "set-up", "set-ups"),
        *hours(ours.overtime_hours - rules.overtime_hours, "overtime"),
    ]
    if not found:
        return "As many jobs, and as many on time, as by priority number."
    return f"Against priority number: {', '.join(found)}."


def _why_dearer(outcome: Outcome, with_pins: Outcome) -> str:
    """Empty if the rule is no better, in the objective or in money."""
    model, rule = outcome.model, with_pins.unpinned
    is_worse = outcome.objective > rule.objective + _CENT
    if not is_worse and outcome.money <= rule.money + _CENT:
        return ""
    objective = model.plan.settings.objective
    is_later = is_worse and objective == Objective.FINISH
    opening = f"It is {'later' if is_later else 'dearer'} than by priority number because"
    if (more := len(rule.required_left_out) - len(outcome.required_left_out)) > 0:
        return f"{opening} it does {wording.counted(more, 'more required job')}."
    if not is_worse:
        aims = {
            Objective.COST: "it does more of the urgent work, or does it sooner",
            Objective.FINISH: "it aims to finish soonest",
            Objective.IDLE: "it weighs only idle hours and delay",
        }
        return f"{opening} {aims[objective]}."
    jobs = [task.job for task in model.tasks]
    pinned, kept_out = sum(bool(j.pinned_start) for j in jobs), sum(j.keep_out for j in jobs)
    held = [
        *[f"{wording.counted(pinned, 'job')} pinned"] * bool(pinned),
        *[f"{wording.counted(kept_out, 'job')} kept out"] * bool(kept_out),
    ]
    steered = [
        *["the frozen baseline"] * bool(model.plan.baseline),
        *["the levelled load"] * any(job.aim_from and job.aim_to for job in jobs),
        *["the gaps that Buffer keeps free"] * any(job.buffer_hours for job in jobs),
    ]
    is_stale = not steered and outcome.objective > with_pins.objective + _CENT
    causes = held + steered
    cause = f"of {wording.listed(causes, 5)}" if causes else "it was made for an earlier plan"
    return f"{opening} {cause}." + " Schedule again to improve it." * is_stale


def _guesses(outcome: Outcome) -> str:
    model = outcome.model
    durations = sum(task.job.has_assumed_duration for task in model.tasks)
    sizes = sum(crew.has_assumed_size for crew in model.plan.crews)
    stale = len(model.plan.source.stale_in(model.plan)) if model.plan.source else 0
    counts = (
        (durations, "assumed duration"),
        (sizes, "assumed crew size"),
        (stale, "out-of-date formula value"),
    )
    return wording.listed([wording.counted(count, noun) for count, noun in counts if count])


def _table(outcome: Outcome, rule: Outcome) -> list[list[str]]:
    sides = {"Schedule": outcome.measures, "By priority": rule.measures}
    if listed := rule.listed_measures:
        sides["As listed"] = listed
    ours = outcome.measures
    urgent = f"Priority {ours.urgent_priority}"

    def moment(when: datetime | None) -> str:
        return f"{when.day} {when:%b %H:%M}" if when else ""

    def number(count: int) -> str:
        return f"{count:,}"

    has_dues = any(t.job.due and t.job.type == JobType.PREVENTIVE for t in outcome.model.tasks)
    wants_finish = outcome.model.plan.settings.objective == Objective.FINISH
    rows: list[tuple[str, str, Callable[..., str]]] = [
        ("Jobs", "jobs", number),
        ("Work", "work_hours", wording.hours),
        *[("Finish", "finish", moment)] * wants_finish,
        (f"{urgent} done", "urgent_done_by", moment),
        (f"{urgent} left out", "urgent_left_out", number),
        ("Late", "late", number),
        ("Due, left out", "due_but_left_out", number),
        (f"PMs {'on time' if has_dues else 'scheduled'}, of {ours.pms:,}", "pms_on_time", number),
        ("Listed, left out", "listed_but_left_out", number),
        ("Stops", "stop_hours", wording.hours),
        ("Set-ups", "setups", number),
        ("Overtime", "overtime_hours", wording.hours),
        ("Overbooked", "overload_hours", wording.hours),
    ]
    table = [["", *sides]]
    for title, name, shown in rows:
        values = [getattr(side, name) for side in sides.values()]
        if any(values) or name == "jobs" or (name == "pms_on_time" and ours.pms):
            table.append([title, *map(shown, values)])
    return table
