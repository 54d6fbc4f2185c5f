"""The sheets that cover all crews at once: the Gantt chart, and what is not scheduled."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import groupby

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.reports.hand_out_choice import TITLES, HandOut
from wrenchtime.core.reports.hand_out_tables import (
    Entry,
    Heading,
    Row,
    Section,
    Table,
    moment_entry,
    text_entry,
)
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.summary import summary_of

_MOST_DAYS_A_PAGE = 17
_JOB = Heading("Job"), Heading("Description", share=5)


def _spans(days: list[int]) -> Iterator[list[int]]:
    """Days that follow each other, in even parts that fit across a page."""
    for _, pairs in groupby(enumerate(days), lambda pair: pair[1] - pair[0]):
        run = [day for _, day in pairs]
        size = -(-len(run) // -(-len(run) // _MOST_DAYS_A_PAGE))
        yield from (run[first : first + size] for first in range(0, len(run), size))


def gantt_table(selection: Selection) -> Table:
    """The last column is left blank for the bars."""
    outcome, moment = selection.outcome, selection.horizon.moment
    notice = selection.notice(of_crews=True, of_days=True)
    headline = () if notice else summary_of(outcome, outcome.by_rule or outcome).headline
    sections = []
    for span in _spans(selection.days):
        stints = [s for (_, day), each in selection.stints.items() if day in span for s in each]
        if not stints:
            continue
        shown, days = {stint.task for stint in stints}, list(map(selection.date_of, span))
        title = " to ".join(dict.fromkeys(map(short_day, (days[0], days[-1]))))
        if (moment(max(stint.end for stint in stints)) - timedelta(seconds=1)).date() > days[-1]:
            days.append(days[-1] + timedelta(days=1))  # The last night shift ends in it.
        rows = [
            Row(
                (
                    text_entry(task.name),
                    text_entry(task.job.description),
                    *(moment_entry(moment(step)) for step in outcome.occupancy.span(task)),
                    Entry(),
                ),
                task,
            )
            for task in selection.tasks
            if task in shown
        ]
        summary = " ".join(headline) or f"{wording.counted(len(rows), 'job')}."
        sections.append(Section(f"Schedule, {title}", summary, rows, days))
    headings = *_JOB, Heading("Start"), Heading("End"), Heading("", least=340)
    return Table(HandOut.GANTT, headings, sections, notice)


def not_scheduled_table(selection: Selection) -> Table:
    # Finding a reason tries jobs in other places. On a copy, no other thread sees that.
    reason, notice = replace(selection.outcome).reason, selection.notice(of_crews=True)
    rows = [
        Row([text_entry(text) for text in (job.name, job.description, reason(job.name))])
        for job in selection.not_scheduled
    ]
    summary = (
        f"{wording.counted(len(rows), 'open job')} not in this schedule."
        if rows
        else f"Every open job {'in this choice ' * bool(notice)}is scheduled."
    )
    section = Section(TITLES[HandOut.LEFT_OUT], summary, rows)
    return Table(HandOut.LEFT_OUT, (*_JOB, Heading("Why", share=5)), [section], notice)
