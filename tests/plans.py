"""Short ways to write small plans. Times are hours from Monday 1 March 2027, 00:00."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl

from wrenchtime.core import (
    Absence,
    Asset,
    Crew,
    Job,
    Link,
    Need,
    Period,
    Person,
    Plan,
    Settings,
    Setup,
)
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.needs_and_links import Links, Needs
from wrenchtime.core.plan.records import Booking, JobType

START = datetime(2027, 3, 1)
DAYS = Period("Days", frozenset(range(5)), time(7), time(15))
LATES = Period("Lates", frozenset(range(5)), time(15), time(23))


def at(hours):
    return START + timedelta(hours=hours)


def hour_of(moment):
    return (moment - START) / timedelta(hours=1)


def due_of(job):
    """The end of a day is written as 23:59, and counted with as midnight."""
    return job.due and job.due + timedelta(minutes=job.due.time() == time(23, 59))


def job(name, hours=1, needs="Fitter 1", after="", **fields):
    """A job with every cost typed in: nothing but a deferral cost of 1,000 unless given."""
    for field in ("release", "due", "deadline", "pinned_start", "actual_start", "actual_end"):
        if fields.get(field) is not None:
            fields[field] = at(fields[field])
    costs = {"waiting_cost": 0, "late_cost": 0, "early_cost": 0, "deferral_cost": 1000}
    return Job(
        name,
        duration_hours=hours,
        needs=Needs().parse(needs, Reading()),
        after=Links().parse(after, Reading()),
        **costs | fields,
    )


def plan(*jobs, hours=24, crews=None, booked=None, settings=None, **sheets):
    """One fitter who is always there, unless crews are given."""
    return Plan(
        Settings(**{"start": START, "end": at(hours), "step_minutes": 60} | (settings or {})),
        jobs=jobs,
        crews=(Crew("Fitter", size=1),) if crews is None else tuple(crews),
        schedule=tuple(Booking(name, at(start)) for name, start in (booked or {}).items()),
        **{name: tuple(rows) for name, rows in ({"timetables": (DAYS, LATES)} | sheets).items()},
    )


def starts(plan):
    return {booking.job: int(hour_of(booking.start)) for booking in plan.schedule if booking.start}


def random_plan(seed, jobs=4, hours=8, objective="cost"):
    """A plan that uses every rule, with no date out of reach and no pin."""
    dice = random.Random(seed)

    def maybe(chance, value):
        return value if dice.random() < chance else None

    def some_job(number):
        earlier = f"J{dice.randrange(number)}" if number and dice.random() < 0.35 else None
        link = Link(
            earlier, dice.choice(["FS", "FS", "FS", "SS", "FF", "SF"]), dice.choice([0, 0, 1, -1])
        )
        release = dice.choice([0, 0, -2, 1, 3])
        return Job(
            f"J{number}",
            type=maybe(0.2, JobType.PRODUCTION),
            asset=dice.choice(["", "Pump", "Pump", "Fan"]),
            setup=dice.choice(["", "Area", "Lid", "Lid"]),
            duration_hours=dice.choice([0, 1, 1, 1, 2, 2, 2, 3]),
            needs=dice.choice(
                [
                    (),
                    (Need("A", 1),),
                    (Need("A", 1),),
                    (Need("A", 2),),
                    (Need("A", 1), Need("B", 1)),
                ]
            ),
            timetable=maybe(0.2, "Broken") or "",
            can_pause=dice.random() < 0.6,
            stops_asset=dice.random() < 0.5,
            release=at(release),
            due=maybe(0.7, at(dice.randint(1, hours + 2))),
            after=(link,) if earlier else (),
            priority=dice.randint(1, 4),
            waiting_cost=dice.choice([0, 1, 4]),
            late_cost=dice.choice([0, 7, 20]),
            early_cost=dice.choice([0, 0, 3]),
            deferral_cost=dice.choice([15, 60, 200]),
        )

    return plan(
        *map(some_job, range(jobs)),
        hours=hours,
        settings={
            "objective": objective,
            "carry_over": objective == "cost" and dice.random() < 0.25,
        },
        crews=[
            Crew("A", "", 1),
            Crew("A", "Broken", dice.randint(0, 1)),
            Crew("A", "", dice.randint(0, 1), extra_cost=dice.choice([4, 15])),
            Crew("B", dice.choice(["", "Broken"]), 1, extra_cost=dice.choice([0, 2])),
        ],
        absences=[Absence("A", at(1), at(2), 1)] * dice.randint(0, 1),
        timetables=[Period("Broken"), Period("Broken", start=time(3), end=time(5), open=False)],
        assets=[Asset("Pump", dice.choice(["", "Broken"]), dice.choice([5, 12]))],
        setups=[
            Setup("Area", "", 20, dice.randint(0, 2)),
            Setup("Lid", "Area", 11, dice.randint(0, 1)),
        ],
    )


def workbook(path, **sheets):
    """Write sheets of rows with a library that is not the product's writer."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def person(name, skills="Fitter", timetable="", **fields):
    return Person(name, tuple(skills.split("; ")), timetable, **fields)


def who(plan):
    """By job, the people on it."""
    people = {}
    for row in plan.assignments:
        people.setdefault(row.job, set()).add(row.person)
    return people


def with_random_people(plan, seed, people=3):
    """People for crews A, B and C: with two trades, shifts, leave, extra costs and chosen jobs."""
    dice = random.Random(seed)
    hours = int(hour_of(plan.settings.end))
    team = [
        Person(
            f"P{number}",
            tuple(dice.sample("AABC", 1) if dice.random() < 0.4 else dice.sample("ABC", 2)),
            dice.choice(["", "", "Broken", "Early", "Late"]),
            extra_cost=dice.choice([0, 0, 0, 6]),
        )
        for number in range(people)
    ]
    if dice.random() < 0.25:
        team = [each.changed(skills=each.skills[:1], extra_cost=0) for each in team]
    crews = [Crew(name, size=0) for name in "ABC"]
    crews += [Crew("A", dice.choice(["", "Late"]), 1, extra_cost=dice.choice([0, 9]))] * (
        dice.random() < 0.4
    )

    def staffed(job):
        needs = dice.choice([job.needs, job.needs, (Need("B"),), (Need("C"), Need("A"))])
        able = [each.name for each in team if needs and needs[0].crew in each.skills]
        assigned = (dice.choice(able),) if able and dice.random() < 0.15 else ()
        return job.changed(needs=needs, assigned=assigned)

    leave = (dice.randrange(hours) for _ in range(dice.randint(0, people // 2 + 1)))
    return replace(
        plan,
        jobs=tuple(map(staffed, plan.jobs)),
        crews=tuple(crews),
        people=tuple(team),
        absences=tuple(
            Absence("", at(first), at(first + dice.randint(1, 4)), person=dice.choice(team).name)
            for first in leave
        ),
        timetables=(
            *plan.timetables,
            Period("Early", start=time(20), end=time(5)),
            Period("Late", start=time(4), end=time(21)),
        ),
    )


def with_timed_setups(plan, seed):
    dice = random.Random(seed)
    setups = (
        setup.changed(
            stays_up_hours=dice.choice([0, 1, 3, 12]),
            duration_hours=dice.choice([0, 1, 1, 2]),
            take_down_hours=dice.choice([0, 1]),
            needs=dice.choice([(), (Need("A"),), (Need("A"),), (Need("B"),)]),
            isolates=dice.choice(["", "", "Pump"]),
        )
        for setup in plan.setups
    )
    return replace(plan, setups=tuple(setups)).with_settings(setups_take_time=True)
