"""Named people, and who works on which job."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from wrenchtime.core.plan.cells import Cell, Reading, as_text, loose
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.value_kinds import Moment, Name, Number, Reference, References


class Skills(References):
    """Crews. One that no other cell has named is a new crew."""

    def __init__(self) -> None:
        super().__init__("Crews")

    def parse(self, cell: Cell, reading: Reading) -> tuple[str, ...]:
        skills = super().parse(as_text(cell).replace("\n", ";"), reading)
        return tuple({loose(skill): skill for skill in skills}.values())


class Persons(References):
    """People. A comma parts two only if both are known, since Smith, J is one."""

    def __init__(self) -> None:
        super().__init__("People")

    def parse(self, cell: Cell, reading: Reading) -> tuple[str, ...]:
        names: list[str] = []
        for item in filter(None, map(str.strip, as_text(cell).replace("\n", ";").split(";"))):
            parts = [reading.known("People", part.strip()) or "" for part in item.split(",")]
            whole = reading.known("People", item)
            names += parts if all(parts) and not whole else [whole or item]
        return tuple(dict.fromkeys(names))


# fmt: off
@dataclass(frozen=True)
class Person(Record):
    name: str = column("Person", Name(), "Their name.", "", required=True)
    skills: tuple[str, ...] = column(
        "Skills", Skills(), "The crews they can work in, own trade first, as in Fitter; Welder.",
        (), required=True)
    timetable: str = column(
        "Timetable", Reference("Timetables"), "When they are present. Blank is always.", "")
    rate: float = column(
        "Rate/h", Number(), "Wages per hour. Reported, but no part of the total.", 0)
    extra_cost: float = column(
        "Extra cost/h", Number(), "Per hour that they work, as for a contractor.", 0)

    @property
    def trade(self) -> str:
        return self.skills[0] if self.skills else ""

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if not self.skills and "skills" not in self.bad:
            yield "skills", "must be filled in"


@dataclass(frozen=True)
class Assignment(Record):
    """One unbroken piece of one person's work."""

    job: str = column(
        "Job", Reference("Jobs", must_exist=False), "The job, or the work on a set-up.", "")
    person: str = column("Person", Reference("People", must_exist=False), "Who works on it.", "")
    crew: str = column("Crew", Reference("Crews", must_exist=False), "In which trade.", "")
    start: datetime | None = column("Start", Moment(), "When this piece of their work starts.")
    end: datetime | None = column("End", Moment(), "When it ends or pauses, or they go home.")
# fmt: on
