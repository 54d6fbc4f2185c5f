"""How the board is set, and how such a view is kept in the plan under a name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum

from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.view_records import ViewSetting
from wrenchtime.core.views.job_columns import (
    CHAIN_STEP,
    CREW,
    FLOAT,
    FLOAT_BAND,
    JOB,
    ON_THE_CHAIN,
    PERSON,
    START,
)
from wrenchtime.core.views.job_filter import JobFilter

MOST_GROUP_LEVELS = 2
_WIDEST_COLUMN = 2000


class Layout(StrEnum):
    WEEK = "Week view"
    GANTT = "Gantt"


@dataclass(frozen=True)
class View:
    layout: Layout = Layout.WEEK
    colour: str = "Priority"
    folds_closed_time: bool = True
    group_by: tuple[str, ...] = (CREW,)
    columns: tuple[tuple[str, int], ...] = ((JOB, 0), ("Description", 0), (START, 0))
    """Each header with its width in pixels; 0 to suit what it holds."""
    sort_by: str = START
    descending: bool = False
    jobs: JobFilter = field(default_factory=JobFilter)

    @property
    def is_by_person(self) -> bool:
        """The Week view then has a row for each person, as the Gantt chart has a heading."""
        return self.group_by[:1] == (PERSON,)


_BY_FLOAT = View(Layout.GANTT, FLOAT, columns=(*View.columns, (FLOAT, 0)))
READY_MADE_VIEWS = {
    "Critical path": replace(
        _BY_FLOAT,
        group_by=(),
        columns=((CHAIN_STEP, 0), *View.columns),
        sort_by=CHAIN_STEP,
        jobs=JobFilter().only(FLOAT_BAND, [ON_THE_CHAIN]),
    ),
    "Float": _BY_FLOAT,
}


def settings_of(name: str, view: View) -> Iterator[ViewSetting]:
    yield ViewSetting(name, "Layout", "", view.layout.value)
    yield ViewSetting(name, "Colour", "", view.colour)
    yield ViewSetting(name, "Closed time", "", "folded" if view.folds_closed_time else "shown")
    yield from (ViewSetting(name, "Group by", header) for header in view.group_by)
    yield from (ViewSetting(name, "Show", head, str(width or "")) for head, width in view.columns)
    yield ViewSetting(name, "Sort by", view.sort_by, "down" if view.descending else "up")
    for header, kept in view.jobs.values.items():
        yield from (ViewSetting(name, "Only", header, value) for value in sorted(kept))
        if not kept:
            yield ViewSetting(name, "None of", header)
    if view.jobs.words.strip():
        yield ViewSetting(name, "Words", "", view.jobs.words.strip())


def view_from(rows: Iterable[ViewSetting]) -> View:
    """A view only chooses what is looked at, so a setting that makes no sense is passed over."""
    under, usual = defaultdict[str, list[ViewSetting]](list), View()
    for row in rows:
        under[loose(row.setting)].append(row)
    last = {setting: each[-1].value for setting, each in under.items()}
    kept: dict[str, frozenset[str]] = {row.header: frozenset() for row in under["none of"]}
    for row in under["only"]:
        kept[row.header] = kept.get(row.header, frozenset()) | {row.value}
    widths = {
        row.header: min(int(row.value), _WIDEST_COLUMN) if row.value.isdecimal() else 0
        for row in under["show"]
    }
    return View(
        Layout.GANTT if loose(last.get("layout", "")) == "gantt" else Layout.WEEK,
        last.get("colour", usual.colour),
        loose(last.get("closed time", "")) != "shown",
        tuple(row.header for row in under["group by"])[:MOST_GROUP_LEVELS],
        tuple(widths.items()) or usual.columns,
        under["sort by"][-1].header if under["sort by"] else usual.sort_by,
        loose(last.get("sort by", "")) == "down",
        JobFilter(last.get("words", ""), kept),
    )


def saved_views(plan: Plan) -> dict[str, View]:
    names = dict.fromkeys(row.name for row in plan.views if row.name)
    return {name: view_from(row for row in plan.views if row.name == name) for name in names}


def with_view(plan: Plan, name: str, view: View | None) -> Plan:
    """The plan with this view saved over any of that name. None deletes it."""
    others = (row for row in plan.views if loose(row.name) != loose(name))
    return replace(plan, views=(*others, *(settings_of(name, view) if view else ())))
