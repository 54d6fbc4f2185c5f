"""What can be written in Repeat, and the days on which it then falls."""

import random
from datetime import date, datetime, timedelta
from itertools import takewhile

import pytest

from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.repeat_words import EXAMPLES, Repeats

MONDAY = date(2027, 3, 1)


def read(cell):
    return Repeats().parse(cell, Reading())


# The first three days from Monday 1 March 2027, read off a calendar.
DAYS = {
    "27-03-01 27-03-02 27-03-03": "daily|1D|every day|täglich|tous les jours|diario|weekdays|"
    "Mon-Fri|Mon to Fri|daily Mon–Fri|Mo-Fr|du lundi au vendredi|de lunes a viernes|ma t/m vr|"
    "segunda a sexta-feira|lun, mar, mer|dias úteis",
    "27-03-01 27-03-08 27-03-15": "weekly|1 w|every Monday|Mondays|montags|once a week|"
    "wöchentlich|hebdomadaire|semanal|wekelijks|ogni lunedì|weekly - Mon|W|1 Week(s)",
    "27-03-01 27-03-15 27-03-29": "2W|2 weeks|fortnightly|every other week|every 2nd week|"
    "14-tägig|alle zwei Wochen|toutes les 2 semaines|om de 2 weken|every other Monday",
    "27-03-02 27-03-16 27-03-30": "2 weeks on Tue|every other Tuesday|Tue every 2 weeks",
    "27-03-01 27-03-04 27-03-08": "Mon, Thu|Mon & Thu|Mo/Do|lunes y jueves|lunedì e giovedì",
    "27-03-01 27-03-06 27-03-07": "Sat-Mon",
    "27-03-01 27-05-30 27-08-28": "90D|90 days",
    "27-03-01 27-04-01 27-05-01": "monthly|1st|first day of the month|1º de cada mes",
    "27-03-01 27-06-01 27-09-01": "3M|3m|3 MON|every 3 mon|quarterly|4 times a year|"
    "vierteljährlich|trimestral|cada 3 meses|ogni 3 mesi|per kwartaal|a cada 3 meses",
    "27-03-01 27-09-01 28-03-01": "every 6 months|6-monthly|half-yearly|semi-annual|twice a year|"
    "0.5 years|.5 y|halbjährlich|2 fois par an|2x/year|due volte all'anno",
    "27-03-01 28-03-01 29-03-01": "1Y|annual|1 an|1 año|1A|1 Mar|March 1st|yearly on 1 March",
    "27-03-01 28-09-01 30-03-01": "1.5 years|1,5 Jahre|18M",
    "27-03-01 27-04-05 27-05-03": "first Monday|every first Monday|1. Montag im Monat|"
    "premier lundi du mois|primer lunes de cada mes|primeira segunda-feira do mês|"
    "eerste maandag van de maand|primo lunedì del mese|monthly on the 1st Mon",
    "27-03-08 27-04-12 27-05-10": "2nd Mon|every second Monday of the month|segunda segunda-feira",
    "27-03-26 27-04-30 27-05-28": "last Friday of the month|letzter Freitag",
    "27-03-02 27-03-16 27-04-06": "1st and 3rd Tue|1 & 3rd Tuesday",
    "27-07-05 28-01-03 28-07-03": "first Monday of Jan, Jul|primo lunedì di gennaio e luglio|"
    "6M first Monday Jan, Jul",
    "27-03-01 27-04-01 27-05-03": "first weekday of the month",
    "27-03-12 27-04-14 27-05-14": "10th weekday",
    "27-03-15 27-04-15 27-05-15": "15th|15.|le 15 du mois|monthly on day 15|día 15|"
    "every 15th of the month|jeden 15. im Monat|every 15th day of each month",
    "27-03-15 27-06-15 27-09-15": "3M on the 15th|15th of every 3 months",
    "27-03-01 27-03-15 27-04-01": "1st, 15th|1 y 15 de cada mes",
    "27-03-31 27-04-30 27-05-31": "last day|31st|end of the month|month-end|Monatsende",
    "27-04-01 27-10-01 28-04-01": "1 Apr, 1 Oct|Apr 1, Oct 1|1. April und 1. Oktober|1-Apr; 1-Oct|"
    "every 1st day of Apr, Oct|Apr 1st and Oct 1st of each year",
    "27-04-01 27-10-15 28-04-01": "1 Apr, 15 Oct",
    "27-04-30 27-10-31 28-04-30": "Apr, Oct|half-yearly Apr, Oct|end of Apr, Oct|avril et octobre",
    "27-04-30 28-04-30 29-04-30": "April|yearly in April|every April",
    "27-04-30 29-04-30 31-04-30": "every 2 years in April",
    "28-02-29 29-02-28 30-02-28": "29 Feb",
    "27-04-05 27-04-12 27-04-19": "weekly Apr-Oct|Mon Apr-Oct|Apr-Oct weekly|"
    "wöchentlich von April bis Oktober|semanal de abril a octubre",
    # Every fifth month from March reaches July at its 8th step, December at its 9th.
    "30-07-01 30-12-01 35-07-01": "5M Jul, Dec",
    "27-03-01 27-11-01 27-12-01": "monthly from Nov to Mar",
}


@pytest.mark.parametrize("days", DAYS)
def test_each_way_of_writing_falls_on_its_days(days):
    for text in DAYS[days].split("|"):
        found = read(text).next_days(MONDAY, MONDAY)
        assert " ".join(f"{day:%y-%m-%d}" for day in found) == days, text
        assert Repeats().to_cell(read(text)) == text


REFUSED = {
    "could mean": "biweekly|bi-monthly|biannual|bimensuel|quincenal|summer|weekly in winter|"
    "every second Tuesday|working days|3J|1,000 days",
    "in Every": "8h|500 hours|30 min|hourly|every shift|10,000 km|200 starts|twice a day|0.5 days|"
    "1.5 months",
    "needs a unit": "3|1.5",
    "is a date": "2027-04-01|1.4.2027",
    "never": "31 Feb|31 Apr, 1 Oct|6M Jun-Aug",
    "does not": "32nd|0th|fifth Monday|twice a week|monthly on Monday",
    "say how often": "Apr-Oct",
    "must name": "first Monday of the quarter|last day of the year|annual Apr-Oct|first weekend",
    "counts": "weekly on the 15th|3 days on Mon",
    "more than 0": "0M",
    "100 years": "101Y",
    "must be a repeat": "as needed|2-3 weeks|monthly from Nov|monthly until Oct|-3M|3M 2W|every|"
    "1 Apr - 31 Oct|monthly except Aug|first Monday, last Friday|2 Tue|Apr-27|monthly 3|3M?",
}


@pytest.mark.parametrize("why", REFUSED)
def test_what_is_not_plain_is_refused_with_the_reason(why):
    for text in REFUSED[why].split("|"):
        with pytest.raises(CellError, match=why):
            pytest.fail(f"{text} was read as {read(text)!r}")


def test_cells_that_excel_has_converted_are_refused():
    with pytest.raises(CellError, match="is a date"):
        read(datetime(2027, 4, 1))
    with pytest.raises(CellError, match="needs a unit"):
        read(3.0)


def is_last(day, step=1):
    return (day + timedelta(days=step)).month != day.month


def weeks_apart(day, anchor):
    return ((day - anchor).days + anchor.weekday()) // 7


def months_apart(day, anchor):
    return 12 * (day.year - anchor.year) + day.month - anchor.month


def is_on(day, number):
    return day.day == number or (day.day < number and is_last(day))


RULES = {
    "10D": lambda d, a: (d - a).days % 10 == 0,
    "5M": lambda d, a: months_apart(d, a) % 5 == 0 and is_on(d, a.day),
    "2W Nov-Feb": lambda d, a: (d - a).days % 14 == 0 and d.month in (11, 12, 1, 2),
    "3 weeks on Mon, Sun": lambda d, a: weeks_apart(d, a) % 3 == 0 and d.weekday() in (0, 6),
    "Fri Jun-Aug": lambda d, a: d.weekday() == 4 and 6 <= d.month <= 8,
    "15th, 30th": lambda d, a: is_on(d, 15) or is_on(d, 30),
    "2M last Wed": lambda d, a: months_apart(d, a) % 2 == 0 and d.weekday() == 2 and is_last(d, 7),
    "2nd Sat, Sun": lambda d, a: d.weekday() > 4 and 8 <= d.day <= 14,
    "last weekday": lambda d, a: d.weekday() < 5 and is_last(d, 3 if d.weekday() == 4 else 1),
    "3Y 5 May": lambda d, a: (d.year - a.year) % 3 == 0 and (d.day, d.month) == (5, 5),
}


@pytest.mark.parametrize("text", RULES)
def test_the_days_agree_with_a_walk_through_the_calendar(text):
    rng = random.Random(1)
    for anchor in [date(2027, 1, 31), *(MONDAY + timedelta(rng.randrange(999)) for _ in range(9))]:
        first = anchor + timedelta(rng.randrange(-900, 900))
        span = [first + timedelta(n) for n in range(1200)]
        found = takewhile(span[-1].__ge__, read(text).days_from(anchor, first))
        assert list(found) == [day for day in span if RULES[text](day, anchor)]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("every Monday", 168),
        ("weekdays", 168 / 5),
        ("2 weeks on Tue", 336),
        ("Mon Jan-Jun", 336),
        ("weekly Apr-Oct", 168),
        ("1st and 3rd Tue", 8766 / 24),
        ("first weekday", 8766 / 12),
        ("3M on the 15th", 8766 / 4),
        ("1 Apr, 15 Oct", 8766 / 2),
        ("50 years in May", 8766 * 50),
    ],
)
def test_the_mean_time_between_turns(text, hours):
    assert read(text).mean_hours == pytest.approx(hours)


def test_counted_from_the_day_done_it_keeps_to_month_ends_and_waits_for_its_season():
    assert read("1M").day_after(date(2027, 1, 31)) == date(2027, 2, 28)
    assert read("weekly Apr-Oct").day_after(date(2027, 10, 28)) == date(2028, 4, 1)
    assert read("Mon, Thu").day_after(MONDAY) == date(2027, 3, 4)


def test_the_examples_offered_can_be_read():
    assert all(read(text).next_days(MONDAY, MONDAY) for text in EXAMPLES)
