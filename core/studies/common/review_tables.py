"""The tables of a review of the routines."""

import math

from wrenchtime.core import wording
from wrenchtime.core.methods.optimisation.cadences import Cadence, goes_by_its_limit
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.methods.replacement.work_history import FromHistory, is_failure
from wrenchtime.core.studies.common.cadence_changes import Change, signed_hours
from wrenchtime.core.studies.common.study import Table

ROUTINE_HEADERS = (
    "Routine", "Description", "Today", "Proposed", "Saves a year", "Range", "Evidence",
    "Crew hours", "Why",
)  # fmt: skip
COST_TITLES = ("Typed Cost", "Labour", "Downtime", "Set-ups", "Failures")


def evidence_of(terms: Terms) -> str:
    if not terms.is_priced:
        return "None" if terms.awaits_a_life else "Fixed limit"
    if not (belief := terms.belief):
        return "Typed life"
    return f"{belief.evidence}: {wording.counted(belief.failures, 'failure')}"


def _spoken(terms: Terms, cadence: Cadence, *, with_window: bool, in_hours: bool = False) -> str:
    if terms.has_fixed_dates and terms.typed.repeat:
        return str(terms.typed.repeat)
    said, window = terms.cells.spoken(cadence.every), cadence.window
    if in_hours and cadence.every < math.inf and said != terms.shown(cadence.every):
        said = f"{terms.shown(cadence.every)} ({said})"
    return said + (f", up to {terms.cells.spoken(window)} early" if with_window and window else "")


def routine_row(change: Change, terms: Terms) -> list[str]:
    old, new = change.today[terms], change.after[terms]
    is_changed, saving = terms in change.taken, change.saving_on(terms)
    typed = terms.routine.every_hours or old.every
    # Beside a Today that is no round time, weeks alone could not be compared.
    in_hours = typed < math.inf and terms.cells.spoken(typed) == terms.shown(typed)
    with_window = not old.at(new.every).has_times_of(new)
    low, high = change.range_on(terms)
    return [
        terms.name,
        terms.routine.description,
        _spoken(
            terms,
            old._replace(every=typed),
            with_window=with_window,
        ),
        (
            "the same"
            if new.has_times_of(old) and not goes_by_its_limit(terms)
            else _spoken(terms, new, with_window=with_window, in_hours=in_hours)
        )
        * is_changed,
        wording.money(saving) * (abs(saving) >= 0.005),
        f"{wording.money(low)} to {wording.money(high)}" * (high - low >= 0.005),
        evidence_of(terms),
        signed_hours(change.hours_on(terms)) * bool(is_changed and terms.routine.needs),
        change.why(terms),
    ]


def yearly_cost_table(change: Change) -> Table:
    old, new = (year.cost for year in change.whole_year)
    lines = [*zip(COST_TITLES, old, new, strict=True), ("Total", sum(old), sum(new))]
    rows = [
        [title, wording.money(a), wording.money(b), wording.signed_money(b - a)]
        for title, a, b in lines
    ]
    return Table("Cost a year", ("Part", "Today", "Proposed", "Change"), rows)


def crew_hours_table(change: Change, regular: dict[str, float]) -> Table:
    old, new = change.whole_year
    rows = [
        [
            crew,
            *(f"{hours[crew]:,.0f}" for hours in (old.planned_hours, new.planned_hours)),
            *(f"{hours[crew]:,.0f}" for hours in (old.repair_hours, new.repair_hours)),
            signed_hours(after - before),
            f"{regular[crew]:,.0f}",
            f"{after / regular[crew]:.0%}" if regular[crew] else "",
        ]
        for crew, (before, after) in change.crew_hours.items()
    ]
    headers = ("Crew", "PMs today", "PMs after", "Repairs today", "Repairs after")
    return Table("Crew hours a year", (*headers, "Change", "Regular hours", "Share"), rows)


def past_jobs_table(history: FromHistory) -> Table:
    rows = [
        [
            name,
            job.name,
            f"{when:%Y-%m-%d}",
            job.description,
            "a failure" if is_failure(job) else "a planned turn",
        ]
        for name, dated in history.jobs.items()
        for when, job in dated
    ]
    return Table("Past jobs", ("Routine", "Job", "Date", "Description", "Counts as"), rows)


def unit_cost_table(routines: list[Terms]) -> Table:
    rows = []
    for terms in routines:
        kinds = [("Doing it", terms.planned, terms.setups)]
        kinds += [("A failure", terms.failure, terms.failure_setups)] if terms.is_priced else []
        for kind, parts, setups in kinds:
            figures = (parts.typed, parts.labour, parts.downtime, setups, parts.total + setups)
            left_out = f"Downtime of {wording.money(parts.downtime_left_out)} is not added."
            rows.append(
                [
                    terms.name,
                    kind,
                    *map(wording.money, figures),
                    left_out * bool(parts.downtime_left_out),
                ]
            )
    headers = ("Routine", "Once", "Typed", "Labour", "Downtime", "Set-ups", "Total", "Note")
    return Table("Cost of one", headers, rows)
