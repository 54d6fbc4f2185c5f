"""Invented plants of any size, loaded to about 110% of their regular hours."""

import math
import random
from dataclasses import replace
from datetime import datetime, time, timedelta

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

START = datetime(2027, 3, 1)
WEEKDAYS = frozenset(range(5))
TRADE_SHARES = {"Mechanic": 0.42, "Electrician": 0.26, "Instrument": 0.18, "Welder": 0.14}
TIMETABLES = (
    Period("Days", WEEKDAYS, time(7), time(15)),
    Period("Lates", WEEKDAYS, time(15), time(23)),
    Period("Saturday", frozenset({5}), time(7), time(15)),
    Period("Long week", WEEKDAYS, time(5), time(21)),
    Period("Four days", frozenset({0, 1, 3, 4})),
)


def invented_plant(jobs, weeks, seed=0, step_minutes=60, cost_scale=1.0):
    dice = random.Random(seed)
    units = [f"Unit {n // 5 + 1}.{n % 5 + 1}" for n in range(max(3, jobs // 30))]
    areas = {unit: f"Isolate {unit.partition('.')[0]}" for unit in units}
    setups = [
        Setup(area, "", cost_scale * dice.randint(15, 50) * 10)
        for area in dict.fromkeys(areas.values())
    ]
    setups += [
        Setup(f"Open {u}", areas[u], cost_scale * dice.randint(6, 40) * 10, dice.choice([0, 16]))
        for u in units
    ]
    assets = [
        Asset(
            u,
            dice.choice(["Days", "Long week", "Four days"]),
            cost_scale * dice.choice([25, 60, 120, 250]),
        )
        for u in units
    ]
    backlog = []
    for number in range(jobs):
        before = backlog[-1] if backlog and dice.random() < 0.1 else None
        backlog.append(
            _job(
                dice,
                number,
                before.asset if before else dice.choice(units),
                weeks,
                before,
                cost_scale,
            )
        )
    crews, absences = [], []
    for trade in TRADE_SHARES:
        hours = sum(
            job.duration_hours * n.people for job in backlog for n in job.needs if n.crew == trade
        )
        heads = max(3, round(hours / (1.1 * 40 * weeks)))
        lates = heads // 3
        crews += [Crew(trade, "Days", max(3, heads - lates), 55), Crew(trade, "Lates", lates, 60)]
        crews.append(Crew(trade, "Saturday", max(1, lates), 0, 80 * cost_scale))
        away = START + timedelta(days=dice.randrange(7 * weeks))
        absences.append(Absence(trade, away, away + timedelta(days=2)))
    crews.append(Crew("Crane", "Days", math.ceil(jobs / weeks / 150), kind="Equipment"))
    return Plan(
        Settings(
            start=START,
            end=START + timedelta(weeks=weeks),
            step_minutes=step_minutes,
            plant="Invented",
        ),
        *map(tuple, (backlog, crews, absences, TIMETABLES, assets, setups)),
    )


def _job(dice, number, unit, weeks, before, cost_scale):
    trade = dice.choices(list(TRADE_SHARES), TRADE_SHARES.values())[0]
    hours, people = dice.choice([1, 1, 2, 2, 3, 4, 4, 6, 8, 12]), dice.choice([1, 1, 1, 2, 2, 3])
    priority, is_preventive = dice.choices([1, 2, 3, 4], [4, 16, 45, 35])[0], dice.random() < 0.55
    release = (
        before.release
        if before
        else START + timedelta(days=max(0, dice.randint(-4, 7 * weeks - 3)))
    )
    due = release + timedelta(days=dice.randint(1, 3) * (1 + priority))
    weight = (
        cost_scale
        * hours
        * people
        * dice.uniform(0.6, 1.4)
        * {1: 12, 2: 3, 3: 0.6, 4: 0.15}[priority]
    )
    opens = dice.random() < 0.35
    is_statutory = is_preventive and not before and priority < 4 and dice.random() < 0.08
    return Job(
        f"WO-{number + 1:05}",
        f"{'Service' if is_preventive else 'Repair'} on {unit}",
        "Preventive" if is_preventive else "Corrective",
        asset=unit,
        setup=f"Open {unit}" if opens else "",
        duration_hours=hours,
        needs=(Need(trade, people), *[Need("Crane")] * (hours <= 4 and dice.random() < 0.07)),
        can_pause=hours > 4,
        stops_asset=opens and dice.random() < 0.8,
        release=release,
        due=due,
        deadline=due + timedelta(days=7) if is_statutory else None,
        after=(Link(before.name),) if before else (),
        priority=priority,
        waiting_cost=0 if is_preventive else round(weight / 4, 2),
        late_cost=round(weight, 2),
        early_cost=0.2 * cost_scale * is_preventive,
        deferral_cost=round(45 * cost_scale * hours * people + 40 * weight),
    )


def with_people(plan, second_trades=0.0, seed=0):
    """Each head of the plan's crews as a named person. A share of them get a second trade."""
    dice, people = random.Random(seed), []
    rows = [row for row in plan.crews if row.kind == "People" and row.timetable]
    trades = list(dict.fromkeys(row.name for row in rows))
    for row in rows:
        for _ in range(row.size):
            name = f"{row.name} {len(people) + 1}"
            people.append(Person(name, (row.name,), row.timetable, row.rate, row.extra_cost))
    for place in dice.sample(range(len(people)), round(second_trades * len(people))):
        own = people[place].skills
        other = dice.choice([trade for trade in trades if trade not in own])
        people[place] = people[place].changed(skills=(*own, other))
    # A crew's absence takes one head off every shift, so it becomes one person's on each.
    absences = [
        Absence("", absence.start, absence.end, person=name)
        for absence in plan.absences
        for name in {p.timetable: p.name for p in people if p.trade == absence.crew}.values()
    ]
    others = tuple(row for row in plan.crews if row not in rows)
    return replace(plan, crews=others, people=tuple(people), absences=tuple(absences))


def with_timed_setups(plan):
    """An area takes an electrician an hour each way. A unit takes a mechanic as long."""
    setups = (
        setup.changed(
            duration_hours=1,
            take_down_hours=1,
            needs=(Need("Mechanic" if setup.parent else "Electrician"),),
        )
        for setup in plan.setups
    )
    return replace(plan, setups=tuple(setups)).with_settings(setups_take_time=True)
