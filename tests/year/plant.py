"""An invented plant with a routine of every kind, as the account and as the product know it."""

from datetime import date, datetime, time

from plans import DAYS, START
from year.account import DAY, HOUR, Account, Rule

from wrenchtime.core import Asset, CountsFrom, Crew, MeterReading, Need, Plan, Routine, Settings
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.repeat_words import Repeats

CREWS = {"Fitter": 3, "Electrician": 1, "Operator": 2}
HOURS_A_WEEK = {"Press": 100}
METERED_A_WEEK = {"Truck": 900, "Compressor": 85}
_WEARS = {"life": "Weibull", "shape": 2.5, "scale_hours": 1500, "failure_cost": 4000}


def is_on_duty(crew, moment):
    return crew == "Operator" or (moment.weekday() < 5 and 7 <= moment.hour < 15)


def _first_monday_of_quarter(day):
    return day.weekday() == 0 and day.day <= 7 and day.month in (1, 4, 7, 10)


def _summer_friday(day):
    return day.weekday() == 4 and 5 <= day.month <= 9


def _rules(dice):
    def ago(most_days):
        day = START.date() - dice.randint(1, most_days) * DAY
        return datetime.combine(day, time(dice.randint(8, 15), dice.choice([0, 0, 20])))

    def soon(most_days):
        return START.date() + dice.randrange(most_days) * DAY

    fixed, family, overhauled = {"on_calendar": True}, soon(28), ago(300)
    named = fixed | {"first_due": START.date()}
    # fmt: off
    return [
        Rule("Weekly", every=168, last_done=ago(6)),
        Rule("Daily", "Operator", 1, every=24, last_done=START - dice.randint(1, 20) * HOUR),
        Rule("Limited", hours=3, every=240, limit=300, last_done=ago(12)),
        Rule("Seal", hours=4, every=600, has_policy=True, last_done=ago(25)),
        Rule("Gauge", "Electrician", every=336, window=72, first_due=soon(14), **fixed),
        Rule("Press oil", asset="Press", every=250, last_done=ago(17)),
        Rule("Tyres", asset="Truck", every=2500, last_done=ago(18)),
        Rule("Filter", asset="Compressor", every=500, repeat="6 weeks", days=42, last_done=ago(40)),
        Rule("Grease", repeat="2 weeks", days=14, last_done=ago(20)),
        Rule("Belts", hours=5, repeat="3M", months=3, first_due=soon(60)),
        Rule("Drains", repeat="2 weeks", days=14, first_due=soon(14), **fixed),
        Rule("Alarms", "Electrician", repeat="1M", months=1, limit=800,
             first_due=date(2027, 3, 31), **fixed),
        Rule("Round", hours=1, repeat="weekdays", falls_on=lambda day: day.weekday() < 5, **named),
        Rule("Sprinklers", repeat="first Monday of Jan, Apr, Jul, Oct",
             falls_on=_first_monday_of_quarter, **named),
        Rule("Mowing", repeat="weekly Apr-Oct", days=7, season=range(4, 11),
             last_done=datetime(2026, 10, 28, 12)),
        Rule("Tower", "Operator", repeat="Fri May-Sep", falls_on=_summer_friday, **named),
        Rule("Fan 1M", repeat="1M", months=1, first_due=family, **fixed),
        Rule("Fan 3M", hours=4, repeat="3M", months=3, replaces="Fan 1M",
             first_due=family.replace(month=4), **fixed),
        Rule("Fan 1Y", hours=7, repeat="1 year", months=12, replaces="Fan 3M",
             first_due=family.replace(month=7), **fixed),
        Rule("Lift 1M", repeat="1M", months=1, last_done=ago(28)),
        Rule("Lift 3M", hours=4, repeat="3M", months=3, replaces="Lift 1M", last_done=ago(80)),
        Rule("Lift 1Y", hours=7, repeat="1 year", months=12, replaces="Lift 3M",
             last_done=overhauled),
        Rule("Mixer A", every=336, package="Mixer", last_done=ago(13)),
        Rule("Mixer B", every=672, package="Mixer", last_done=ago(27)),
        Rule("Mixer C", "Electrician", every=1100, package="Mixer", last_done=ago(40)),
    ]
    # fmt: on


def routine_of(rule):
    return Routine(
        rule.name,
        asset=rule.asset,
        duration_hours=rule.hours,
        needs=(Need(rule.crew),),
        cost=300,
        every_hours=rule.every,
        repeat=Repeats().parse(rule.repeat, Reading()) if rule.repeat else None,
        counts_from=CountsFrom.CALENDAR if rule.on_calendar and not rule.falls_on else None,
        first_due=None if rule.falls_on else rule.first_due,
        replaces=(rule.replaces,) * bool(rule.replaces),
        limit_hours=rule.limit,
        window_hours=rule.window,
        last_done=rule.last_done,
        package=rule.package,
        **({"policy": "Age"} | _WEARS if rule.has_policy else {}),
    )


def readings_of(account):
    return tuple(
        MeterReading(asset, *point)
        for asset, points in account.readings.items()
        for point in points
    )


def new_plant(dice, weeks_ahead):
    rules = _rules(dice)
    readings = {
        asset: [(START - 70 * DAY, 5000), (START - 3 * DAY, 5000 + 10 * rate)]
        for asset, rate in METERED_A_WEEK.items()
    }
    account = Account(rules, HOURS_A_WEEK, readings)
    return account, Plan(
        Settings(
            start=START,
            end=START + 7 * weeks_ahead * DAY,
            step_minutes=60,
            whole_days=dice.random() < 0.5,
        ),
        crews=tuple(
            Crew(name, "" if name == "Operator" else "Days", size) for name, size in CREWS.items()
        ),
        timetables=(DAYS,),
        assets=(Asset("Press", running_hours=HOURS_A_WEEK["Press"]), *map(Asset, METERED_A_WEEK)),
        routines=tuple(map(routine_of, rules)),
        readings=readings_of(account),
    )
