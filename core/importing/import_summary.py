"""An import's result in words: what became of every row, and what changed in the plan."""

import re
from collections import Counter, defaultdict

from wrenchtime.core import wording
from wrenchtime.core.importing.importer import Backlog, Skipped
from wrenchtime.core.importing.network_account import lag_notes, overhead_notes
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.supporting_records import Supplies
from wrenchtime.core.plan.dates import show_weekdays
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import Problem
from wrenchtime.core.plan.records import Period, Purpose

_MOST_TOLD_APART = 3
"""More lines of one kind than this are given as one."""


def headline(backlog: Backlog) -> str:
    rows, jobs = wording.counted(len(backlog.table.rows), "row"), backlog.current_jobs
    assumed = sum(job.work_hours for job in jobs if job.has_assumed_duration)
    work = f"{wording.hours(sum(job.work_hours for job in jobs))} of work"
    work += f", {wording.hours(assumed)} of it assumed" * bool(assumed)
    closed = len(backlog.jobs) - len(jobs)
    work += f"; {wording.counted(closed, 'job')} done or cancelled" * bool(closed)
    imported, skipped = wording.counted(len(backlog.jobs), "job"), len(backlog.skipped)
    return f"Of {rows}: {imported} imported ({work}), {skipped:,} skipped."


def account(backlog: Backlog, merge: Merge) -> dict[str, list[str]]:
    """Lines under headings, to follow the doubts. A heading with nothing to say is left out."""
    sections = {
        "The plan": notes(backlog, merge),
        "Skipped": skipped_lines(backlog.skipped),
        "Cells not understood": cell_lines(backlog.warnings),
    }
    if merge.is_update:
        sections |= {
            "New": [f"{job} {merge.plan.job_named[job].description}" for job in merge.new],
            "Changed": [f"{job}: {'; '.join(changes)}" for job, changes in merge.changed.items()],
            "Your edits, kept": [f"{job}: {'; '.join(edits)}" for job, edits in merge.kept.items()],
            "Gone from the list": [
                f"{job} (its Status is {merge.plan.job_named[job].status})" for job in merge.gone
            ],
        }
    return {heading: lines for heading, lines in sections.items() if lines}


def shift_in_words(period: Period) -> str:
    if not (period.start and period.end):
        return "round the clock, every day"
    return f"{show_weekdays(period.days)} {period.start:%H:%M}-{period.end:%H:%M}"


def shift_notes(plan: Plan, added: Supplies) -> list[str]:
    new = (period for period in plan.timetables if period.name in added.timetables)
    return [f"The list gives no shifts. {each.name} is {shift_in_words(each)}." for each in new]


def notes(backlog: Backlog, merge: Merge) -> list[str]:
    """What was done as a matter of course."""
    plan, tally, found = merge.plan, backlog.reader.tally, []
    statuses = Counter(plan.job_named[name].status for name in merge.listed)
    if statuses:
        found.append(f"{', '.join(f'{each}: {n:,}' for each, n in statuses.most_common())}.")
    if merge.not_begun:
        count = wording.counted(merge.not_begun, "job")
        found.append(f"Listed as in progress, but not yet begun, and so Ready: {count}.")
    if not merge.is_update:
        horizon = horizon_of(plan)
        found.append(
            f"The schedule runs from {horizon.start:%Y-%m-%d} to {horizon.end:%Y-%m-%d} in steps "
            f"of {horizon.step_minutes} minutes. Change that in Settings."
        )
    if plan.settings.purpose == Purpose.SHUTDOWN:
        found.append("The list's dates are only for comparing. End grows until all the work fits.")
    found += merge.assignees.notes + shift_notes(plan, merge.added)
    if setups := merge.added.setups:
        found.append(f"These set-ups cost nothing until you say: {wording.listed(setups)}.")
    if "name" not in backlog.table.columns:
        found.append("The list has no ids, so its rows were numbered.")
    if encoding := backlog.file.guessed_encoding:
        found.append(f"The file does not state its encoding. It was read as {encoding}.")
    found += overhead_notes(backlog, merge) + lag_notes(backlog, merge)
    if tally["whole days"]:
        found.append("A finish date with no time was taken as the end of that day.")
    return found


def _rows(numbers: list[int]) -> str:
    return f"{len(numbers):,} rows ({wording.listed(list(map(str, numbers)), 5)})"


def skipped_lines(skipped: list[Skipped]) -> list[str]:
    alike = defaultdict(list)
    for each in skipped:
        alike[re.sub(r"row \d+", "an earlier row", each.why)].append(each)
    lines = []
    for why, group in alike.items():
        if len(group) > _MOST_TOLD_APART:
            lines.append(f"{_rows([each.row for each in group])}: each {why}")
        else:
            lines += [f"Row {s.row}{f' ({s.job})' if s.job else ''}: {s.why}" for s in group]
    return lines


def cell_lines(warnings: list[Problem]) -> list[str]:
    alike = defaultdict(list)
    for problem in warnings:
        # What a message says before it names anything, and how it ends, tell its kind.
        words = problem.message.split()
        alike[problem.column, words[0], words[-1].isalpha() and words[-1]].append(problem)
    lines = []
    for first, *rest in alike.values():
        if len(rest) >= _MOST_TOLD_APART:
            rows = _rows([problem.row or 0 for problem in (first, *rest)])
            lines.append(f"{first.column}, {rows}, such as: {first.sentence}")
        else:
            lines += [f"Row {p.row}, {p.column}: {p.sentence}" for p in (first, *rest)]
    return lines
