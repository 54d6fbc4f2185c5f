"""Preparations that jobs share, and when each is put up and taken down."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.needs_and_links import Need, Needs
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Choice, Hours, Moment, Name, Number, Reference


class Way(StrEnum):
    UP = "Up"
    DOWN = "Down"

    def of(self, setup: str) -> str:
        return f"{'Put up' if self is Way.UP else 'Take down'}: {setup}"


# fmt: off
@dataclass(frozen=True)
class Setup(Record):
    name: str = column(
        "Setup", Name(), "Preparation that jobs can share, such as a scaffold.", "", required=True)
    parent: str = column("Parent", Reference("Setups"), "The set-up that this one needs.", "")
    cost: float = column("Cost", Number(), "Paid once for each stretch of jobs that need it.", 0)
    stays_up_hours: float = column(
        "Stays up (h)", Hours(Time.CALENDAR),
        "Jobs no further apart than this share one stretch.", 0)
    duration_hours: float = column(
        "Duration (h)", Hours(Time.WORKING),
        "Putting it up. It is scheduled only where Settings say that set-ups take time.", 0)
    take_down_hours: float = column(
        "Take-down (h)", Hours(Time.WORKING), "Taking it down again.", 0, since=5)
    needs: tuple[Need, ...] = column(
        "Needs", Needs(), "Who puts it up and takes it down, such as Rigger 2.", (), since=5)
    isolates: str = column(
        "Isolates", Reference("Assets", must_exist=False),
        "The asset that is down from when it is put up until it has been taken down.", "", since=5)

    def hours(self, way: Way) -> float:
        return self.duration_hours if way == Way.UP else self.take_down_hours


@dataclass(frozen=True)
class SetupBooking(Record):
    setup: str = column("Setup", Reference("Setups", must_exist=False), "The set-up.", "")
    work: Way | None = column("Work", Choice(Way), "Whether it is put up or taken down.")
    start: datetime | None = column("Start", Moment(), "When that starts.")
    end: datetime | None = column("End", Moment(), "When it ends.")
# fmt: on
