"""Lives from past work orders: each renewal of a part ends one life and begins the next."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from wrenchtime.core.methods.replacement.own_hours import Usage
from wrenchtime.core.methods.replacement.routine_terms import Terms, terms_of
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.routine_records import RENEWING, Lifetime, Policy, Routine

Dated = tuple[datetime, Job]
_YEAR = timedelta(days=365)


class Renewal(NamedTuple):
    when: datetime
    job: str
    is_failure: bool


class Measured(NamedTuple):
    start: datetime
    end: datetime
    life: Lifetime


def by_asset(jobs: Iterable[Job]) -> dict[str, list[Dated]]:
    """Those with an asset and a date, in order."""
    dated = defaultdict(list)
    for job in jobs:
        when = job.actual_start or job.actual_end or job.release or job.due or job.listed_start
        if when and job.asset and job.type != JobType.PRODUCTION:
            dated[job.asset].append((when, job))
    return {asset: sorted(dated[asset], key=lambda pair: pair[0]) for asset in sorted(dated)}


def mentions(job: Job, words: str) -> bool:
    """All the words of any part between semicolons, and none of those after a minus."""
    line = " ".join([job.description, job.type or "", *map(as_text, job.extra.values())]).casefold()

    def has(word: str) -> bool:  # At the start of a word, or air would be found in repair.
        return bool(re.search(f"(?<![a-z]){re.escape(word)}", line))

    parts = [part.split() for part in words.casefold().split(";")]
    if any(has(word[1:]) for part in parts for word in part if word[0] == "-" and word[1:]):
        return False
    wanted = [[word for word in part if word[0] != "-"] for part in parts]
    return not any(wanted) or any(part and all(map(has, part)) for part in wanted)


def is_failure(job: Job) -> bool:
    return job.type != JobType.PREVENTIVE and bool(job.type or not job.routine)


def renewals_in(dated: Iterable[Dated]) -> list[Renewal]:
    """Work orders of one day are one event, and a failure if any of them is."""
    renewals: list[Renewal] = []
    for when, job in dated:
        if renewals and renewals[-1].when.date() == when.date():
            renewals[-1] = renewals[-1]._replace(
                is_failure=renewals[-1].is_failure or is_failure(job)
            )
        else:
            renewals.append(Renewal(when, job.name, is_failure(job)))
    return renewals


def measured(
    routine: str, usage: Usage, renewals: list[Renewal], until: datetime
) -> list[Measured]:
    """The last life has not ended. A life may be of no age, where a meter stood still."""
    ends = [*renewals[1:], Renewal(until, "", is_failure=False)]
    return [
        Measured(
            a.when,
            b.when,
            Lifetime(routine, round(usage.between(a.when, b.when), 3), b.is_failure, job=a.job),
        )
        for a, b in zip(renewals, ends, strict=False)
        if b.when > a.when
    ]


def restarted(routine: Routine, latest: datetime | None) -> Routine:
    """Under the Age policy, a failure restarts the age."""
    if routine.policy == Policy.AGE and latest and latest > (routine.last_done or datetime.min):
        return routine.changed(last_done=latest)
    return routine


def _watched_until(dated: list[Dated], last_of_all: datetime) -> datetime:
    """An asset that has gone silent for longer than it ever did has left the records."""
    silence = max([_YEAR, *(b - a for (a, _), (b, _) in pairwise(dated))])
    return last_of_all if last_of_all - dated[-1][0] <= silence else dated[-1][0]


class FromHistory(NamedTuple):
    plan: Plan
    jobs: dict[str, list[Dated]]
    """Those that each routine's lives were measured from."""
    pooled: list[str]
    """Routines that were given every repair on their asset, for want of Failure words."""
    untied: list[str]
    """Routines with no life, on an asset whose repairs could be any of several routines'."""


def _could_be_fitted(terms: Terms) -> bool:
    routine = terms.routine
    is_renewed = routine.policy in RENEWING if routine.policy else bool(routine.failure_cost)
    return is_renewed and not terms.has_typed_life


def with_lives_from_history(plan: Plan) -> FromHistory:
    """Lifetimes brought up to date with the Done jobs, for routines that have no typed rows."""
    history = by_asset(job for job in plan.jobs if job.status == Status.DONE)
    until = max((dated[-1][0] for dated in history.values()), default=datetime.min)
    every = terms_of(plan, needs_meters=False)
    rivals = Counter(t.routine.asset for t in every if t.routine.policy or t.routine.failure_cost)
    result, fresh, stale = FromHistory(plan, {}, [], []), dict[tuple[str, str], Lifetime](), set()
    for terms in filter(_could_be_fitted, every):
        name, asset, words = terms.name, terms.routine.asset, terms.routine.failure_words
        dated = history.get(asset, [])
        if not all(plan.lifetimes[row].job for row in terms.lives):
            continue
        own = [
            (w, j)
            for w, j in dated
            if j.routine == name or (words and not j.routine and mentions(j, words))
        ]
        # With its planned turns alone, a part would seem never to fail.
        if not (words or any(is_failure(job) for _, job in own)):
            if not any(is_failure(job) and not job.routine for _, job in dated):
                continue
            if rivals[asset] > 1:
                result.untied.extend([name] * (not terms.lives))
                continue
            result.pooled.append(name)
            own = [(when, job) for when, job in dated if job.routine in ("", name)]
        stale |= {(name, job.name) for _, job in dated}
        if own:
            result.jobs[name] = own
            spans = measured(
                name, terms.cells.usage, renewals_in(own), _watched_until(dated, until)
            )
            fresh |= {(name, span.life.job): span.life for span in spans if span.life.age_hours}
    rows = []
    for row in plan.lifetimes:  # One whose job has left the plan is all that is left of it.
        if new := fresh.pop((row.routine, row.job), None):
            rows.append(row.changed(age_hours=new.age_hours, failed=new.failed))
        elif (row.routine, row.job) not in stale:
            rows.append(row)
    failed = {
        name: [when for when, job in own if is_failure(job)] for name, own in result.jobs.items()
    }
    routines = (restarted(r, max(failed.get(r.name, ()), default=None)) for r in plan.routines)
    return result._replace(
        plan=replace(plan, routines=tuple(routines), lifetimes=(*rows, *fresh.values()))
    )
