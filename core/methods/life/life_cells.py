"""A life as the Routines sheet holds it, and whether it was typed there or fitted."""

import math
from typing import Any

from wrenchtime.core.methods.life.distributions import Life
from wrenchtime.core.plan.routine_records import FITTED_FIGURES, Family, LifeFrom, Routine


def _figures(life: Life) -> dict[str, float | None]:
    values = zip(FITTED_FIGURES, (life.shape, life.scale, life.mean, life.sd), strict=True)
    return {name: float(f"{x:.7g}") if 0 < x < 1e12 else None for name, x in values}


def life_columns(life: Life, *, is_kind_chosen: bool) -> dict[str, Any]:
    source = LifeFrom.THIS_KIND if is_kind_chosen else LifeFrom.LIFETIMES
    return {"life": life.family, "life_from": source, **_figures(life)}


def holds_a_fit(routine: Routine) -> bool:
    """A fit writes four figures that agree to many digits, which typing over any of them undoes.

    So a fit is known even in a workbook from before Life from.
    """
    if not (routine.life and routine.shape and routine.scale_hours):
        return False
    if Life(routine.life, routine.shape, 1).is_spread_beyond(1e6):
        return False
    written = _figures(Life(routine.life, routine.shape, float(routine.scale_hours)))
    return all(
        math.isclose(getattr(routine, name) or 0, figure or 0, rel_tol=1e-4)
        for name, figure in written.items()
    )


def chosen_kind(routine: Routine) -> Family | None:
    """The kind of life that the planner asked to have fitted."""
    has_figures = routine.scale_hours or routine.mean_life_hours
    return routine.life if routine.life_from == LifeFrom.THIS_KIND or not has_figures else None
