"""Who works at the sample brewery, and when. The people are invented."""

from datetime import date, time

from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.records import Crew, CrewKind, Period
from wrenchtime.core.plan.rotas import Rotas

WEEKDAYS = frozenset(range(5))
_FOUR_ON = Rotas().parse("4 on, 4 off", Reading())
SHIFTS = (
    Period("Days", WEEKDAYS, time(7), time(15)),
    Period("Lates", WEEKDAYS, time(15), time(23)),
    Period("Saturday", frozenset({5}), time(7), time(15)),
    Period("Rota A", start=time(7), end=time(19), first_day=date(2027, 2, 27), pattern=_FOUR_ON),
    Period("Rota B", start=time(7), end=time(19), first_day=date(2027, 2, 23), pattern=_FOUR_ON),
)
_TEAM = """
Anna|Mechanic|Days|46
Ben|Mechanic|Days|46
Carlos|Mechanic; Welder|Days|48
Dara|Mechanic|Days|46
Emeka|Mechanic|Days|46
Freya|Mechanic|Days|46
Goran|Mechanic|Lates|50
Hana|Mechanic|Lates|50
Ivo|Mechanic|Lates|50
Jonas|Mechanic|Rota A|52
Kiran|Mechanic|Rota B|52
Lena|Electrician|Days|49
Marek|Electrician; Instrument tech|Days|51
Nadia|Electrician|Lates|53
Omar|Instrument tech|Days|52
Priya|Instrument tech; Electrician|Lates|56
Rosa|Welder; Mechanic|Days|47
"""
PEOPLE = tuple(
    Person(name, tuple(skills.split("; ")), timetable, float(rate))
    for name, skills, timetable, rate in (line.split("|") for line in _TEAM.strip().splitlines())
)
# Overtime and the contract welder have no names: whoever is called in does the work.
CREWS = (
    Crew("Mechanic", "Saturday", 3, 0, 69),
    Crew("Electrician", "Saturday", 1, 0, 74),
    Crew("Welder", "Lates", 1, 0, 85),
    Crew("Scissor lift", "", 1, 12, kind=CrewKind.EQUIPMENT),
)
