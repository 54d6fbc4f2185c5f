"""Tables that set schedules beside each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import Moved
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import PART_TITLES
from wrenchtime.core.studies.common.study import Table


def moves_table(plan: Plan, moves: Sequence[Moved], title: str = "Changes") -> Table:
    rows = [
        [
            job,
            plan.job_named[job].description,
            *(short_moment(m) if m else "left out" for m in times),
        ]
        for job, *times in sorted(moves, key=lambda move: bool(move.after))
    ]
    return Table(title, ("Job", "Description", "Was", "Now"), rows)


def side_by_side(outcomes: Mapping[str, Outcome], more: Mapping[str, Sequence[str]]) -> Table:
    each = outcomes.values()
    rows = {
        **{
            title: [wording.money(o.parts[part]) for o in each]
            for part, title in PART_TITLES.items()
        },
        "Total": [wording.money(o.total) for o in each],
        **more,
        "Jobs left out": [f"{len(o.left_out):,}" for o in each],
        "Of those, required": [f"{len(o.required_left_out):,}" for o in each],
        "Jobs late": [f"{len(o.late):,}" for o in each],
        "Finish": [wording.hours(o.finish_hours) for o in each],
    }
    return Table(
        "Side by side", ("", *outcomes), [[title, *cells] for title, cells in rows.items()]
    )


def percent_used(share: float | None) -> str:
    return "" if share is None or np.isnan(share) else f"{share:.0%}"
