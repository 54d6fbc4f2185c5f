"""An import's result in words: what became of every row, and what changed in the plan."""

from collections import Counter

from wrenchtime.core import wording
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.merging import Merge


def headline(backlog: Backlog) -> str:
    jobs, work = wording.counted(len(backlog.jobs), "job"), wording.hours(backlog.work_hours)
    rows = wording.counted(len(backlog.table.rows), "row")
    return f"Of {rows}: {jobs} imported ({work} of work), {len(backlog.skipped):,} skipped."


def account(backlog: Backlog, merge: Merge, *, is_update: bool) -> dict[str, list[str]]:
    """Lines under headings. A heading with nothing to say is left out."""
    repeats = Counter(skipped.why for skipped in backlog.skipped)
    rows_with = {
        why: [str(s.row) for s in backlog.skipped if s.why == why]
        for why in repeats
        if repeats[why] > 5
    }
    sections = {
        "Assumed": [*backlog.notes, *merge.notes],
        "Skipped": [
            *(
                f"{len(rows):,} rows ({wording.listed(rows, 8)}): each {why}"
                for why, rows in rows_with.items()
            ),
            *(
                f"Row {row}{f' ({job})' if job else ''}: {why}"
                for row, job, why in backlog.skipped
                if why not in rows_with
            ),
        ],
        "Cells not understood": [
            f"Row {p.row}, {p.column}: {p.sentence}" for p in backlog.warnings
        ],
    }
    if is_update:
        sections |= {
            "New": [f"{job} {merge.plan.job_named[job].description}" for job in merge.new],
            "Changed": [f"{job}: {'; '.join(changes)}" for job, changes in merge.changed.items()],
            "Your edits, kept": [f"{job}: {'; '.join(edits)}" for job, edits in merge.kept.items()],
            "Gone from the list": [
                f"{job} (its Status is {merge.plan.job_named[job].status})" for job in merge.gone
            ],
        }
    return {heading: lines for heading, lines in sections.items() if lines}
