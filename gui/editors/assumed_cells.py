"""Which cells are guesses, and what a blank one is taken to be."""

from wrenchtime.core.plan.cells import written
from wrenchtime.core.plan.columns import Column, Record
from wrenchtime.core.plan.records import Crew, Job, Settings
from wrenchtime.core.plan.routine_records import FITTED_FIGURES, Routine
from wrenchtime.gui.document import Document


def why_not_a_fact(record: Record, column: Column | str) -> str:
    """Empty for a cell that was typed or listed."""
    field = "" if isinstance(column, str) else column.field
    if isinstance(record, Routine) and record.life_from and field in ("life", *FITTED_FIGURES):
        # Imported late: it needs scipy, and the window opens without that.
        from wrenchtime.core.methods.life.life_cells import holds_a_fit

        return "Fitted to Lifetimes. Type over it to make it your own." * holds_a_fit(record)
    is_guess = (
        isinstance(record, Job) and field == "duration_hours" and record.has_assumed_duration
    ) or (isinstance(record, Crew) and field == "size" and record.has_assumed_size)
    return "Assumed, since the list gave none. Type the real one." * is_guess


def assumed_text(document: Document, record: Record, column: Column) -> str:
    outcome = document.assessment.outcome
    if not outcome:
        return ""
    horizon = outcome.model.horizon
    if isinstance(record, Settings):
        return written(getattr(horizon, column.field, None), document.notation)
    task = outcome.model.task_named.get(record.name) if isinstance(record, Job) else None
    if not task:
        return ""
    assumed = {
        "priority": task.rank,
        "waiting_cost": task.waiting_cost / horizon.step_hours,
        "late_cost": task.late_cost / horizon.step_hours,
        "deferral_cost": task.deferral_cost,
    }
    figure = round(assumed[column.field], 2) if column.field in assumed else None
    return written(figure, document.notation)
