"""Optimise: history, lives, intervals and grouping in one run, with a tick for each change."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.optimisation.cadences import shared_setups
from wrenchtime.core.methods.optimisation.review import Review, review
from wrenchtime.core.methods.optimisation.steps import why_held
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.methods.replacement.work_history import FromHistory, with_lives_from_history
from wrenchtime.core.methods.routines.crew_year import regular_hours_by_week
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import References
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common import review_tables as tables
from wrenchtime.core.studies.common.cadence_changes import Change
from wrenchtime.core.studies.common.cautions import held_notes, life_notes
from wrenchtime.core.studies.common.life_pictures import cost_chart, life_plot
from wrenchtime.core.studies.common.study import Finding, Picture, Proposal, Study, Table
from wrenchtime.core.studies.common.yearly_costs import in_currency

_ON_THE_FRONT_PAGE = 8


@dataclass(frozen=True)
class ReviewQuestion(Record):
    keep: tuple[str, ...] = column(
        "Leave alone",
        References("Routines"),
        "Routines that must stay as they are, with ; between. The rest are fitted around them.",
        (),
    )


def _finite(every: float) -> float | None:
    return every if every < math.inf else None


class _Answer:
    """All that does not hang on the ticks is worked out once."""

    def __init__(
        self, plan: Plan, history: FromHistory, found: Review, kept: frozenset[str]
    ) -> None:
        self._plan, self._history, self._review, self._kept = plan, history, found, kept
        whole = self._whole = Change(found.plan, found.today, found.changes, found.pricer)
        self._ranked = sorted(
            found.today,
            key=lambda t: (t not in whole.taken, -round(whole.saving_on(t), 2), not t.is_priced),
        )
        self._regular = {
            crew: float(weeks.sum())
            for crew, weeks in regular_hours_by_week(plan, whole.crew_hours).items()
        }

    def _row(self, terms: Terms) -> list[str]:
        row = tables.routine_row(self._whole, terms)
        return [*row[:-1], "You asked to keep it."] if terms.name in self._kept else row

    @cached_property
    def _rows(self) -> list[list[str]]:
        lacking = (
            [
                t.name,
                t.typed.description,
                "",
                "",
                "",
                "",
                "Not reviewed",
                "",
                f"{problem.column}: {problem.sentence}.",
            ]
            for t, problem in self._review.unreviewed.items()
        )
        return [*map(self._row, self._ranked), *lacking]

    @cached_property
    def _sources(self) -> list[Table]:
        return [tables.unit_cost_table(self._ranked), tables.past_jobs_table(self._history)]

    def _pictures(self, row: int) -> list[Picture]:
        if row >= len(self._ranked):
            return []
        terms, whole = self._ranked[row], self._whole
        old, new = whole.today[terms], whole.after[terms]
        places = {"Today": old.every} | ({} if old.every == new.every else {"Proposed": new.every})
        is_sharing = terms in shared_setups(whole.after)
        chart = cost_chart(terms, places, terms.setups * (not is_sharing), new.window or 0)
        chart = replace(chart, title=chart.title + ", less set-ups" * is_sharing)
        return [chart, life_plot(terms)] if terms.is_priced else [chart]

    def _headline(self, change: Change) -> str:
        offered, count = len(self._whole.taken), len(change.taken)
        if not offered and not any(
            terms.routine.failure_cost or terms.is_priced or terms.setups for terms in self._ranked
        ):
            return "There is nothing to weigh yet: no routine has a Failure cost or a set-up."
        if not offered:
            cost = in_currency(self._plan, sum(change.whole_year[0].cost))
            return f"Nothing is worth changing. These routines cost {cost} a year."
        if not count:
            return (
                f"None of the {offered:,} changes is ticked."
                if offered > 1
                else "The one change is not ticked."
            )
        low, high = change.range
        which = (
            wording.counted(count, "change")
            if count == offered
            else f"{count:,} of {offered:,} changes"
        )
        if change.saving < 0:
            more = in_currency(self._plan, -change.saving)
            return f"{which} would cost {more} a year more: a package is half ticked."
        likely = f", likely {wording.money(low)} to {wording.money(high)}" * (high - low >= 1)
        return (
            f"{which} {'saves' if offered == 1 else 'save'} "
            f"{in_currency(self._plan, change.saving)} a year of "
            f"{wording.money(sum(change.whole_year[0].cost))}{likely}."
        )

    @cached_property
    def _data_notes(self) -> list[str]:
        history, unreviewed = self._history, list(self._review.unreviewed.values())
        new = len(history.plan.lifetimes) - len(self._plan.lifetimes)
        lifeless = [
            t.name
            for t in self._ranked
            if t.routine.failure_cost and not (t.is_priced or why_held(t))
        ]
        notes = {
            "To weigh their failures, give these a life, Lifetimes or Failure words": lifeless,
            "Not used, since these names in Lifetimes are no routine's": sorted(
                {row.routine for row in self._plan.lifetimes}
                - {r.name for r in self._plan.routines}
            ),
            "With no Failure words, every repair on its asset counts as a failure": history.pooled,
            "Past repairs are not used, until Failure words says which are whose": history.untied,
        }
        return [
            *(f"{note}: {wording.listed(names)}." for note, names in notes.items() if names),
            *(
                f"Not reviewed: {wording.counted(len(unreviewed), 'routine')}. {first}."
                for first in unreviewed[:1]
            ),
            *life_notes(self._ranked),
            *held_notes(
                t for t in self._ranked if t.setups or t.routine.policy or not t.has_fixed_dates
            ),
            *["Ranges allow for doubt in fitted lives, and none in typed lives or costs."]
            * any(terms.is_priced for terms in self._whole.taken),
            *[f"Apply adds {wording.counted(new, 'life', 'lives')} from past jobs to Lifetimes."]
            * (new > 0),
        ]

    def _overloads(self, change: Change) -> list[str]:
        over = [
            crew
            for crew, (old, new) in change.crew_hours.items()
            if new > max(old + 0.5, self._regular[crew])
        ]
        return [f"That is more than the regular hours of {wording.listed(over)}."] * bool(over)

    def _as_data(self, change: Change, terms: Terms) -> dict[str, Any]:
        old, new = change.today[terms], change.after[terms]
        return {
            "routine": terms.name,
            "today": _finite(old.every),
            "interval": _finite(new.every),
            "window": new.window,
            "package": new.package,
            "changed": terms in change.taken,
            "yearly_saving": change.saving_on(terms),
            "saving_range": change.range_on(terms),
            "crew_hours_change": change.hours_on(terms),
            "evidence": tables.evidence_of(terms),
            "failures": terms.belief.failures if terms.is_priced and terms.belief else None,
        }

    def _data(self, change: Change) -> dict[str, Any]:
        old, new = (year.cost for year in change.whole_year)
        return {
            "yearly_saving": change.saving,
            "saving_range": change.range,
            "today_yearly_cost": sum(old),
            "yearly_cost": sum(new),
            "today_cost_parts": old._asdict(),
            "cost_parts": new._asdict(),
            "crews": [
                {"crew": crew, "today_hours": a, "hours": b, "regular_hours": self._regular[crew]}
                for crew, (a, b) in change.crew_hours.items()
            ],
            "routines": [self._as_data(change, terms) for terms in change.today],
            "not_reviewed": [
                {"routine": terms.name, "why": str(problem)}
                for terms, problem in self._review.unreviewed.items()
            ],
        }

    def finding(self, ticked: Collection[int] | None = None) -> Finding:
        offered = range(len(self._whole.taken))
        rows = [row for row in offered if ticked is None or row in ticked]
        taken = {self._ranked[row]: self._whole.taken[self._ranked[row]] for row in rows}
        change = self._whole if len(rows) == len(offered) else replace(self._whole, taken=taken)
        ticks = {row: self._ranked[row] in taken for row in offered}
        figures = [tables.yearly_cost_table(change), tables.crew_hours_table(change, self._regular)]
        notes = change.notes()
        notes[1:1] = self._overloads(change)
        return Finding(
            self._headline(change),
            self._data(change),
            [
                Table("Routines", tables.ROUTINE_HEADERS, self._rows, self._pictures, ticks),
                *figures,
                *self._sources,
            ],
            notes=[*notes, *self._data_notes],
            proposals=[Proposal("optimised", change.applied)] * (change.applied != self._plan),
            with_ticks=self.finding,
            report=partial(self._report, change, figures),
        )

    def _report(self, change: Change, figures: list[Table]) -> list[Table]:
        """Only what is ticked, and priced as ticked."""
        accepted = [
            tables.routine_row(change, terms) for terms in self._ranked if terms in change.taken
        ]
        declined = [
            self._row(t) for t in self._ranked if t in self._whole.taken and t not in change.taken
        ]
        largest = [
            [f"{row[0]} {row[1]}".strip(), *row[2:5]] for row in accepted[:_ON_THE_FRONT_PAGE]
        ]
        return [
            Table(
                f"The {len(largest)} largest of {len(accepted):,} changes"
                if len(accepted) > len(largest)
                else "The changes",
                ("Change", *tables.ROUTINE_HEADERS[2:5]),
                largest,
            ),
            Table("Changes", tables.ROUTINE_HEADERS, accepted),
            *figures,
            Table("Not accepted", tables.ROUTINE_HEADERS, declined),
            Table("Unchanged", tables.ROUTINE_HEADERS, self._rows[len(self._whole.taken) :]),
            *self._sources,
        ]


def _optimise(plan: Plan, question: ReviewQuestion, progress: Progress) -> Finding:
    history, kept = with_lives_from_history(plan), frozenset(question.keep)
    found = review(history.plan, kept, progress)
    if not found.today:
        raise PlanError(found.unreviewed.values())
    return _Answer(plan, history, found, kept).finding()


OPTIMISE = Study(
    "Reviews every routine on its whole cost: its past failures, its interval, and what it is done "
    "with. Tick the changes that you accept.",
    _optimise,
    ReviewQuestion,
    "Apply ticked",
    is_instant=True,
    report_title="Review of preventive maintenance",
    has_pictures_beside=True,
)
