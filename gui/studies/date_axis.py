"""A plot's axis that is labelled in dates, though its values are days or hours from a moment."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import takewhile

import pyqtgraph as pg
from dateutil import rrule

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.studies.common.study import Dates

_PIXELS_A_TICK = 95
# Hours between ticks, and the rule that gives them.
_SPACINGS: tuple[tuple[float, Mapping[str, object]], ...] = (
    *((n, {"freq": rrule.HOURLY, "byhour": range(0, 24, n)}) for n in (1, 2, 3, 6, 12)),
    (24, {"freq": rrule.DAILY}),
    (48, {"freq": rrule.DAILY, "interval": 2}),
    *((168 * n, {"freq": rrule.WEEKLY, "interval": n, "byweekday": 0}) for n in (1, 2)),
    *(
        (730 * n, {"freq": rrule.MONTHLY, "bymonthday": 1, "bymonth": range(1, 13, n)})
        for n in (1, 2, 3, 6)
    ),
    *((8766 * n, {"freq": rrule.YEARLY, "interval": n, "byyearday": 1}) for n in (1, 5, 50)),
)
_FURTHEST_HOURS = 8766 * 500


def date_ticks(dates: Dates, low: float, high: float, most: float) -> list[tuple[float, str]]:
    unit = timedelta(hours=dates.unit_hours)
    reach = _FURTHEST_HOURS / dates.unit_hours
    first, last = (dates.origin + min(max(x, -reach), reach) * unit for x in (low, high))
    wanted = (last - first) / timedelta(hours=1) / max(most, 2)
    hours, rule = next(
        (each for each in _SPACINGS if each[0] >= max(wanted, dates.unit_hours)), _SPACINGS[-1]
    )
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    moments = rrule.rrule(dtstart=midnight, **rule)  # type: ignore[arg-type]

    def text(moment: datetime) -> str:
        if hours < 24:
            return f"{moment:%a %H:%M}" if moment.hour else short_day(moment)
        return short_day(moment) if hours < 730 else f"{moment:%b %Y}"

    within = takewhile(lambda moment: moment <= last, moments)
    return [((moment - dates.origin) / unit, text(moment)) for moment in within if moment >= first]


def label_in_dates(plot: pg.PlotItem, dates: Dates, side: str = "bottom") -> None:
    plot.hideAxis("bottom")
    plot.showAxis(side)

    def relabel() -> None:
        view = plot.getViewBox()
        low, high = view.viewRange()[0]
        ticks = date_ticks(dates, low, high, view.width() / _PIXELS_A_TICK)
        plot.getAxis(side).setTicks([ticks])

    plot.getViewBox().sigXRangeChanged.connect(relabel)
    plot.getViewBox().sigResized.connect(relabel)
