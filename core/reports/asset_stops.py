"""The stops that production must give, by asset."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from wrenchtime.core import wording
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.reports.crew_sheets import ORDER_AND_TASK, JobCells, in_use, order_entry
from wrenchtime.core.reports.hand_out_choice import TITLES, HandOut
from wrenchtime.core.reports.hand_out_tables import (
    Entry,
    Heading,
    Row,
    Section,
    Table,
    hours_entry,
    moment_entry,
    text_entry,
)
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.job_columns import CREW


@dataclass
class AssetStop:
    """An unbroken time for which an asset is down, in steps."""

    asset: str
    start: int
    end: int
    tasks: list[Task]


def _parts_of_stops(selection: Selection) -> Iterator[AssetStop]:
    """Each job that stops an asset, and each stretch of a set-up that isolates one."""
    occupancy = selection.outcome.occupancy
    shown = {work: task for task, work in selection.columns.setup_work.original.items()}
    for task in occupancy.placed():
        if task.stops:
            yield AssetStop(task.job.asset, *occupancy.span(task), [task])
    for stretch in occupancy.stretches:
        work = [shown[each] for each in (stretch.up, stretch.down) if each and each in shown]
        if (asset := selection.plan.setups[stretch.setup].isolates) and (work or stretch.jobs):
            yield AssetStop(asset, *stretch.span, [*work, *stretch.jobs])


def asset_stops(selection: Selection) -> list[AssetStop]:
    """Those with a chosen job, each whole: half a stop would mislead production."""
    occupancy, moment = selection.outcome.occupancy, selection.horizon.moment
    of_asset: dict[str, list[AssetStop]] = defaultdict(list)
    for part in sorted(_parts_of_stops(selection), key=lambda part: part.start):
        stops = of_asset[part.asset]
        if not stops or part.start > stops[-1].end:
            stops.append(AssetStop(part.asset, part.start, part.end, []))
        stops[-1].end = max(stops[-1].end, part.end)
        tasks = dict.fromkeys([*stops[-1].tasks, *part.tasks])
        stops[-1].tasks = sorted(tasks, key=lambda task: (occupancy.span(task)[0], task.row_index))
    worked_on, days = set(selection.tasks), list(map(selection.date_of, selection.days))

    def is_chosen(stop: AssetStop) -> bool:
        # The asset stays down on a day when its job is paused.
        first, last = moment(stop.start).date(), (moment(stop.end) - timedelta(seconds=1)).date()
        is_down = any(first <= day <= last for day in days)
        return any(t in worked_on or (is_down and t.name in selection.jobs) for t in stop.tasks)

    assets = sorted(of_asset, key=lambda asset: selection.plan.asset_title(asset).casefold())
    return [stop for asset in assets for stop in of_asset[asset] if is_chosen(stop)]


def stops_table(selection: Selection) -> Table:
    plan, horizon, columns = selection.plan, selection.horizon, selection.columns
    stops = asset_stops(selection)
    places: JobCells = {
        Heading("Asset", share=2): lambda job: text_entry(plan.asset_title(job.asset))
    }
    places |= in_use(
        selection, {Heading("Location", share=2): lambda job: text_entry(columns.location(job))}
    )
    # The model's own timetables end at End, and a stop may not.
    calendars = Calendars(plan, horizon, max((stop.end for stop in stops), default=0))
    rows, lost_hours = [], 0.0
    for stop in stops:
        asset = plan.asset_named.get(stop.asset)
        needed = calendars.open(asset.timetable if asset else "")[stop.start : stop.end]
        lost_hours += (lost := int(needed.sum()) * horizon.step_hours)
        where = [cell(stop.tasks[0].job.changed(asset=stop.asset)) for cell in places.values()]
        when = (
            moment_entry(horizon.moment(stop.start)),
            moment_entry(horizon.moment(stop.end)),
            hours_entry((stop.end - stop.start) * horizon.step_hours),
            hours_entry(lost),
        )
        for place, job in enumerate(task.job for task in stop.tasks):
            crews = text_entry(columns.named[CREW].text(job))
            work = order_entry(selection, job), text_entry(job.description), crews
            if not place:
                rows.append(Row((*where, *when, *work)))
                continue
            again = where[0]._replace(note="Continued."), *where[1:], *when[:2], Entry(), Entry()
            rows.append(Row((*[Entry()] * len(again), *work), at_top=(*again, *work)))
    notice = selection.notice(of_crews=True, of_days=True)
    if stops:
        assets = wording.counted(len({stop.asset for stop in stops}), "asset")
        summary = (
            f"{wording.counted(len(stops), 'stop')} of {assets}, with {wording.hours(lost_hours)} "
            "while production needs them."
        ) + " Each stop is shown whole, with all its jobs." * bool(notice)
    else:
        summary = f"No scheduled job {'in this choice ' * bool(notice)}stops an asset."
    headings = (
        *places,
        Heading("From"),
        Heading("To"),
        Heading("Hours down", is_figure=True),
        Heading("Production hours", is_figure=True),
        *ORDER_AND_TASK,
        Heading("Crews", share=2),
    )
    return Table(HandOut.STOPS, headings, [Section(TITLES[HandOut.STOPS], summary, rows)], notice)
