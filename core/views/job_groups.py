"""Jobs under headings, a level for each column that they are grouped by."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.work_orders import order_text
from wrenchtime.core.views.crew_days import NO_CREW
from wrenchtime.core.views.job_columns import CREW, ORDER, PERSON, JobColumns, SortKey
from wrenchtime.core.views.job_filter import JobFilter

GroupPath = tuple[tuple[str, str], ...]
"""A header and a value for each level, from the top."""


@dataclass
class Group:
    path: GroupPath
    title: str
    jobs: list[Job]
    groups: list["Group"]
    own_hours: float | None = None

    @property
    def person(self) -> str:
        return dict(self.path).get(PERSON, "")

    @cached_property
    def work_hours(self) -> float:
        """Under a crew or a person, only their share of a job counts."""
        if self.own_hours is not None:
            return self.own_hours
        crew = dict(self.path).get(CREW, NO_CREW)
        if crew == NO_CREW:
            return sum(job.work_hours for job in self.jobs)
        needs = ((job, need) for job in self.jobs for need in job.needs if need.crew == crew)
        return sum(job.hours_left * need.people for job, need in needs)

    def with_those_under(self) -> Iterator["Group"]:
        yield self
        for group in self.groups:
            yield from group.with_those_under()


def groups_of(
    columns: JobColumns,
    jobs: Sequence[Job],
    headers: Sequence[str],
    chosen: JobFilter,
    above: GroupPath = (),
) -> list[Group]:
    """Jobs keep their order. One with two crews is under both, unless the filter hides one."""
    if not headers:
        return []
    header, members, places = headers[0], defaultdict(list), dict[str, SortKey]()
    for job in jobs:
        for place, value in columns.named[header].entries(job):
            if chosen.allows(header, value):
                members[value].append(job)
                places[value] = place
    values = list(members)  # An order's number means nothing, so orders follow their jobs.
    if header == CREW:
        values.sort(key=[*columns.crew_days.crews, NO_CREW].index)
    elif header == PERSON:  # Those with no work too, so that they can be given some.
        days = columns.person_days
        everyone = [name for name in days.person_of if chosen.allows_row(days, name)]
        values = [name for name in (*everyone, "") if name in members or (name and not above)]
    elif header != ORDER:
        values.sort(key=places.__getitem__)
    return [
        Group(
            path := (*above, (header, value)),
            _title(columns, header, value, members[value]),
            members[value],
            groups_of(columns, members[value], headers[1:], chosen, path),
            _hours_of(columns, dict(path).get(PERSON, ""), members[value]),
        )
        for value in values
    ]


def _hours_of(columns: JobColumns, person: str, jobs: list[Job]) -> float | None:
    if not person:
        return None
    days, names = columns.person_days, {job.name for job in jobs}
    stints = (
        stint for day in range(len(days.days)) for stint in days.stints.get((person, day), ())
    )
    return sum(stint.hours for stint in stints if stint.task.name in names)


def _title(columns: JobColumns, header: str, value: str, jobs: list[Job]) -> str:
    if not value:
        return f"No {header.lower()}"
    if header == PERSON:
        return f"{value} · {', '.join(columns.person_days.crews_of(value))}"
    if header == ORDER:
        assets = {columns.asset_name(job) for job in jobs}
        about = order_text(jobs[0]) or (assets.pop() if len(assets) == 1 else "")
        return f"{value}  {about}".strip()
    return f"{header} {value}" if len(value) <= 3 and header != CREW else value
