"""Critical path: what sets the finish, each job's float, and what the list's own dates hide."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.listed_loads import Overload, listed_overloads
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.booked_shares import booked_shares
from wrenchtime.core.scheduling.critical.critical_chain import ChainStep
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.studies.common.finishes import in_days, schedule_to_read
from wrenchtime.core.studies.common.study import (
    Block,
    Chart,
    Dates,
    Finding,
    NoQuestion,
    Picture,
    Series,
    Strip,
    Study,
    Table,
)

_NEARLY_FULL = 0.95


def _kind(step: ChainStep) -> str:
    return "Waited for people" if step.busy_people else "Followed on"


def _chain_picture(outcome: Outcome) -> Strip:
    horizon = outcome.model.horizon
    return Strip(
        "",
        "",
        [f"{step.task.name}  {step.task.job.description}"[:40] for step in outcome.chain],
        [Block(row, s.start, s.end, _kind(s)) for row, s in enumerate(outcome.chain)],
        dates=Dates(horizon.start, horizon.step_hours),
        is_one_to_a_row=True,
    )


def _chain_table(outcome: Outcome) -> Table:
    moment, strip = outcome.model.horizon.moment, _chain_picture(outcome)
    rows = [
        [
            step.task.name,
            step.task.job.description,
            outcome.model.horizon.text(moment(step.start)),
            outcome.model.horizon.text(moment(step.end)),
            wording.hours(step.float_hours),
            step.waited_for,
        ]
        for step in outcome.chain
    ]
    headers = "Job", "Description", "Start", "End", "Float", "Waited for"
    return Table("The chain", headers, rows, lambda _: [strip])


def _jobs(outcome: Outcome) -> list[dict[str, Any]]:
    moment, floats = outcome.model.horizon.moment, outcome.floats
    jobs: list[dict[str, Any]] = [
        {
            "job": task.name,
            "float_hours": floats.by_name[task.name],
            "start": moment(outcome.starts[task.index]),
            "late_start": moment(floats.late_starts[task.index]),
            "listed_start": task.job.listed_start,
        }
        for task in outcome.occupancy.placed()
    ]
    return sorted(jobs, key=lambda job: (job["float_hours"], job["start"]))


def _float_table(outcome: Outcome, jobs: list[dict[str, Any]]) -> Table:
    plan = outcome.model.plan

    def beside_the_list(job: dict[str, Any]) -> list[str]:
        if not (listed := job["listed_start"]):
            return ["", ""]
        return [
            outcome.model.horizon.text(listed),
            f"{(job['start'] - listed).total_seconds() / 86_400:+,.1f}",
        ]

    is_listed = any(job["listed_start"] for job in jobs)
    rows = [
        [
            job["job"],
            plan.job_named[job["job"]].description,
            wording.hours(job["float_hours"]),
            outcome.model.horizon.text(job["start"]),
            outcome.model.horizon.text(job["late_start"]),
            *beside_the_list(job) * is_listed,
        ]
        for job in jobs
    ]
    headers = "Job", "Description", "Float", "Start", "Latest start"
    return Table("Float", (*headers, *("Listed start", "Moved by (days)") * is_listed), rows)


def _load_picture(outcome: Outcome, overload: Overload) -> list[Picture]:
    layers = {
        "As listed": overload.listed_heads,
        "Scheduled": overload.own_heads,
        "Present": overload.present_heads,
    }
    used = int(np.flatnonzero(overload.listed_heads + overload.own_heads)[-1]) + 1
    times = np.repeat(overload.edges[: used + 1], 2)[1:-1]
    series = [
        Series(name, times, np.repeat(heads[:used], 2), "dashed" if name == "Present" else "line")
        for name, heads in layers.items()
    ]
    return [Chart(overload.crew, "", "People", series, dates=Dates(outcome.model.horizon.start))]


def _overload_table(outcome: Outcome, overloads: list[Overload]) -> Table:
    return Table(
        "Overloads in the list's dates",
        ("Crew", "Work with nobody for it", "Worst at", "People wanted", "Present"),
        [
            [
                o.crew,
                wording.hours(o.hours),
                outcome.model.horizon.text(o.worst),
                f"{o.wanted:g}",
                f"{o.present:g}",
            ]
            for o in overloads
        ],
        lambda row: _load_picture(outcome, overloads[row]),
    )


def _against_the_list(outcome: Outcome, overloads: list[Overload]) -> list[str]:
    listed = outcome.listed_measures
    if not (listed and listed.finish):
        return []
    hours = (outcome.finish - listed.finish).total_seconds() / 3600
    gap = f"{in_days(abs(hours))} {'sooner' if hours > 0 else 'later'}" if hours else "the same"
    said = f"The list's own dates end {outcome.model.horizon.text(listed.finish)}, {gap}."
    if not overloads:
        guesses = sum(row.has_assumed_size for row in outcome.model.plan.crews)
        caution = f", but {wording.counted(guesses, 'size')} in Crews may be guessed from them"
        return [f"{said} They overload no crew{caution * bool(guesses)}."]
    beyond, worst = sum(each.hours for each in overloads), overloads[0]
    return [
        f"{said} They book {wording.hours(round(beyond))} of work with nobody to do it, in "
        f"{wording.counted(len(overloads), 'crew')}: {worst.crew} would need {worst.wanted:g} on "
        f"{outcome.model.horizon.text(worst.worst)}, and has {worst.present:g}."
    ]


def _chain_notes(outcome: Outcome) -> list[str]:
    chain = outcome.chain
    waits = Counter(step.busy_people for step in chain if step.busy_people)
    crews = wording.listed([f"{name} ({count})" for name, count in waits.most_common()], 4)
    guessed = [step.task.name for step in chain if step.task.job.has_assumed_duration]
    sizes = [row.name for row in outcome.model.plan.crews if row.has_assumed_size]
    is_for_cost = outcome.model.plan.settings.objective != Objective.FINISH
    full = [f"{crew} {x:.0%}" for crew, x in booked_shares(outcome).items() if x >= _NEARLY_FULL]
    notes = {
        "Objective in Settings is not finish, so jobs may wait on purpose.": is_for_cost,
        f"Steps that wait for people, and not for a link: {crews}. See Shorten it.": waits,
        f"Booked so nearly to the finish that they hold it up: {wording.listed(full, 6)}.": full,
        f"These durations on the chain are guesses: {wording.listed(guessed)}.": guessed,
        "The sizes of crews on the chain are guesses. Check them in Crews.": waits.keys() & sizes,
    }
    return [note for note, applies in notes.items() if applies]


def _critical(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    outcome, notes = schedule_to_read(plan, progress)
    chain, jobs, overloads = outcome.chain, _jobs(outcome), listed_overloads(outcome)
    moment, listed = outcome.model.horizon.moment, outcome.listed_measures
    befores = [None, *(before.task.name for before, _ in pairwise(chain))]
    tight = sum(not job["float_hours"] for job in jobs)
    return Finding(
        f"A chain of {wording.counted(len(chain), 'step')} sets the finish, "
        f"{outcome.model.horizon.text(outcome.finish)}. "
        f"Jobs with no float: {tight:,} of {len(jobs):,}.",
        {
            "finish": outcome.finish,
            "chain": [step.task.name for step in chain if step.task.can_be_moved],
            "steps": [
                {
                    "job": step.task.name,
                    "start": moment(step.start),
                    "end": moment(step.end),
                    "after": before,
                    "through": step.tie and step.tie.cause.value,
                    "waited_for": step.waited_for,
                }
                for before, step in zip(befores, chain, strict=False)
            ],
            "jobs": jobs,
            "listed_finish": listed and listed.finish,
            "listed_overloads": [
                {"crew": o.crew, "hours": o.hours, "wanted": o.wanted, "present": o.present}
                for o in overloads
            ],
        },
        [_chain_table(outcome), _float_table(outcome, jobs), _overload_table(outcome, overloads)],
        notes=[*notes, *_chain_notes(outcome), *_against_the_list(outcome, overloads)],
    )


CRITICAL = Study(
    "Finds the chain of jobs that sets the finish, through crews as well as links, and how far "
    "each other job can slip.",
    _critical,
    NoQuestion,
    is_instant=True,
)
