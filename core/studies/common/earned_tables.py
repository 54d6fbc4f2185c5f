"""The S-curve's pictures, tables and figures."""

from collections.abc import Sequence
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.earned_hours import Curves, EarnedHours, Standing
from wrenchtime.core.methods.estimates import percent
from wrenchtime.core.methods.job_earnings import Earning, Earnings
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.studies.common.study import Chart, Dates, Mark, Series, Table

ALL_CREWS = "All crews"


def _hours(amount: float) -> str:
    return wording.hours(round(amount, 1))


def _signed(amount: float) -> str:
    return ("+" if amount >= 0.05 else "−" if amount <= -0.05 else "") + _hours(abs(amount))


def figures_of(standing: Standing) -> dict[str, Any]:
    hours = {f"{name}_hours": round(value, 2) for name, value in standing._asdict().items()}
    return hours | {
        "ahead_hours": round(standing.ahead, 2),
        "percent_planned": round(100 * standing.share(standing.planned), 2),
        "percent_complete": round(100 * standing.share(standing.earned), 2),
        "spi": standing.spi and round(standing.spi, 3),
    }


class EarnedTables:
    def __init__(self, earnings: Earnings, hours: EarnedHours, finishes: Sequence[Mark]) -> None:
        self._earnings, self._hours, self._finishes = earnings, hours, finishes
        self._horizon = earnings.forecast.model.horizon
        self.crews = sorted(hours.by_crew.items(), key=lambda c: (c[1].standing.ahead, c[0]))
        """The furthest behind first."""

    def _when(self, time: float | None) -> str:
        moment = self._horizon.moment((time or 0) / self._horizon.step_hours)
        return "" if time is None else self._horizon.text(moment)

    def chart(self, title: str, curves: Curves) -> Chart:
        times, now, standing = self._hours.times, self._hours.now, curves.standing
        so_far, earned = slice(now + 1), curves.earned + curves.earned_on_added
        to_go = slice(now, int(times.searchsorted(curves.finish or times[now])) + 1)
        series = [
            Series("Earned", times[so_far], curves.earned[so_far]),
            Series("Planned", times, curves.planned),
            Series("Forecast", times[to_go], earned[now] + curves.forecast[to_go]),
        ]
        if standing.earned_on_added:
            series.append(Series("Earned, with added work", times[so_far], earned[so_far]))
        if standing.cancelled:
            series.append(Series("Cancelled", times, curves.cancelled))
        own = [Mark("Forecast", curves.finish)] if curves.finish is not None else []
        marks = [Mark("Now", times[now]), *(self._finishes if curves is self._hours.whole else own)]
        return Chart("", "", f"{title} (h)", series, marks, dates=Dates(self._horizon.start))

    def by_crew(self) -> Table:
        crews = [(ALL_CREWS, self._hours.whole), *self.crews]
        rows = [
            [
                name,
                *map(_hours, (each.total, each.planned, each.earned)),
                _signed(each.ahead),
                "" if each.spi is None else f"{each.spi:.2f}",
                percent(each.share(each.earned)) * bool(each.total),
                *(_hours(amount) * bool(amount) for amount in (each.added, each.cancelled)),
                self._when(curves.finish),
            ]
            for name, curves in crews
            for each in [curves.standing]
        ]
        headers = "Crew", "Planned in all", "Planned by Now", "Earned", "Ahead", "SPI", "Complete"
        headers_after = "Added", "Cancelled", "Forecast finish"
        return Table("By crew", headers + headers_after, rows, lambda n: [self.chart(*crews[n])])

    def _about(self, each: Earning) -> list[str]:
        return [each.job.name, each.job.description, each.job.text(JOBS.column("needs"))]

    def _forecast_end(self, each: Earning) -> str:
        return self._when(each.forecast[-1].end if each.forecast else None)

    def behind(self) -> Table:
        standing = self._hours.by_job
        late = (each for each in self._earnings.jobs if standing[each.job.name].ahead < 0)
        rows = [
            [
                *self._about(each),
                _hours(-standing[each.job.name].ahead),
                self._when(each.planned[-1].end),
                self._forecast_end(each),
            ]
            for each in sorted(late, key=lambda each: standing[each.job.name].ahead)
        ]
        headers = "Job", "Description", "Needs", "Behind", "Planned end", "Forecast end"
        return Table("Jobs behind", headers, rows)

    def changes(self) -> Table:
        rows = [
            [
                *self._about(each),
                "cancelled" if each.is_cancelled else "added",
                _hours(own.added + own.cancelled),
                _hours(own.earned_on_added) * (not each.is_cancelled),
                self._forecast_end(each),
            ]
            for each in self._earnings.jobs
            for own in [self._hours.by_job[each.job.name]]
            if each.is_cancelled or not each.planned
        ]
        headers = "Job", "Description", "Needs", "Change", "Work", "Earned", "Forecast end"
        return Table("Added and cancelled", headers, rows)
