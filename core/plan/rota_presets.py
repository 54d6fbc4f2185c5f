"""Well-known rotas, and the timetables of the teams that work them."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from string import ascii_uppercase
from typing import NamedTuple

from wrenchtime.core.plan.records import Period
from wrenchtime.core.plan.rotas import Rota


class RotaPreset(NamedTuple):
    cycle: str
    """A letter for each day: D for a day shift, N for a night, and - for a day off."""
    teams: int
    """How many it takes to have somebody on every shift."""
    stagger: int
    """The days from one team's cycle to the next team's."""

    def team_names(self, name: str) -> list[str]:
        return [f"{name} {letter}" for letter in ascii_uppercase[: self.teams]]

    def rows(self, names: list[str], begins: date, opens: time, since: date) -> Iterator[Period]:
        """Twelve-hour shifts. The first team begins a cycle on `begins`; all apply by `since`."""
        length = len(self.cycle)
        closes = (datetime.combine(begins, opens) + timedelta(hours=12)).time()
        for team, name in enumerate(names):
            own = begins + timedelta(days=team * self.stagger)
            first = since - timedelta(days=(since - own).days % length)
            for letter, start, end in (("D", opens, closes), ("N", closes, opens)):
                if letter in self.cycle:
                    rota = Rota.of(tuple(day == letter for day in self.cycle))
                    yield Period(name, start=start, end=end, first_day=first, pattern=rota)


ROTA_PRESETS = {
    "4 on, 4 off": RotaPreset("DDDD----", teams=2, stagger=4),
    "2-2-3": RotaPreset("DD--DDD--DD---", teams=2, stagger=7),
    "2 days, 2 nights, 4 off": RotaPreset("DDNN----", teams=4, stagger=2),
    "4 days, 4 off, 4 nights, 4 off": RotaPreset("DDDD----NNNN----", teams=4, stagger=4),
    "DuPont": RotaPreset("NNNN---DDD-NNN---DDDD-------", teams=4, stagger=7),
}
