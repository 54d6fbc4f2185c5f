from datetime import date, datetime, timedelta

import pytest
from routine_lists import doubts_of, how_often, imported, named

from wrenchtime.core import CountsFrom


def one(header, cells, **choices):
    return imported(f"PM No;Task;{header}\nP1;Check belts;{cells}\n", **choices)


@pytest.mark.parametrize(
    ("header", "cells", "meant"),
    [
        ("Frequency", "3M", "3 months"),
        ("Frequency", "Q", "3 months"),
        ("Frequency", "HY", "6 months"),
        ("Frecuencia", "Semanal", "1 week"),
        ("Frequency", "first Monday", "first Monday"),
        ("FREQUENCY;FREQUNIT", "2;YEARS", "2 years"),
        ("Cycle;Unit", "6;MON", "6 months"),
        ("Zyklus;Einheit", "2;WK", "2 weeks"),
        ("Perform Every;Period UOM", "3;Weeks", "3 weeks"),
        ("Interval;Frequency type", "2;Monthly", "2 months"),
        ("Interval (days)", "30.0", "30 days"),
        ("frequency_months", "18", "18 months"),
        ("Frequency (times per year)", "4", "3 months"),
        ("Frequency per year", "52", "1 week"),
        ("Interval", "500 running hours", 500),
        ("Interval", "10.000 km", 10_000),
        ("Interval", "every 1,500 h", 1500),
        ("Cycle;Unit", "250;H", 250),
        ("Interval", "6 months or 500 hrs, whichever comes first", ("6 months", 500)),
        ("Interval", "2000h / 1Y", ("1 year", 2000)),
        ("Interval (km);Interval (months)", "15000;12", ("1 year", 15_000)),
        ("Frequency;Frequency unit;Meter frequency;Meter unit", "0;DAYS;400;CYCLES", 400),
        ("Plan", "monthly", "1 month"),
    ],
)
def test_a_frequency_is_read_with_its_unit(header, cells, meant):
    assert how_often(one(header, cells).plan) == {"P1": meant}


@pytest.mark.parametrize(
    ("header", "text", "why"),
    [
        ("Frequency", "biweekly", "could mean twice a week or every two weeks"),
        ("Frequency", "SA", "could mean Saturday or semi-annual"),
        ("Frequency", "30", "has no unit"),
        ("Frecuencia anual", "12", "has no unit"),
        ("Frequency", "as required", "is not known"),
        ("Frequency", "500 h/month", "is not known"),
        ("Frequency", "weekly or monthly", "is not known"),
    ],
)
def test_a_doubtful_frequency_is_named_kept_and_can_be_settled(header, text, why):
    made = one(header, text)
    assert how_often(made.plan) == {"P1": None}
    assert made.plan.routines[0].extra["Frequency in list"] == text
    assert made.doubts[0].text.startswith(f'Row 2, under "{header}": "{text}" {why}')
    settled = one(header, text, into=made.plan, values={"frequency": {text.upper(): "2W"}})
    assert how_often(settled.plan) == {"P1": "2 weeks"}
    assert "Frequency in list" not in settled.plan.routines[0].extra


def test_the_planners_unit_is_only_for_numbers_that_have_none():
    listed = "PM No;Task;Frequency;Frequency unit\nP1;Oil it;30;\nP2;Wash it;2;weeks\nP3;Look;;\n"
    made = imported(listed, frequency_unit="days")
    assert how_often(made.plan) == {"P1": "30 days", "P2": "2 weeks", "P3": None}
    assert "No frequency for 1 routine: P3." in doubts_of(made)


def test_q_is_in_doubt_among_spanish_codes():
    made = imported("Código;Tarea;Frecuencia\nP1;Limpiar;Q\nP2;Engrasar;T\nP3;Mirar;M\n")
    assert how_often(made.plan) == {"P1": None, "P2": None, "P3": "1 month"}


def test_a_meter_that_the_plan_lacks_is_named_and_its_unit_kept():
    made = imported("PM No;Asset;Task;Interval\nP1;Van;Change oil;15000 km\n")
    assert made.plan.routines[0].every_hours.text == "15000 km"
    assert "No meter readings for 1 routine" in doubts_of(made)


def test_ticks_make_a_routine_each_and_the_longer_replace_the_shorter():
    made = imported(
        "Machine,Task,Monthly,Daily,Weekly,Last done\n"
        "Saw,Clean,●,✓,x,2027-02-26\nSaw,Align,3M,-,no,\nSaw,Oil,15,☐,0,\n"
    )
    routines = named(made.plan)
    assert how_often(made.plan) == {
        "Saw: Clean (1 day)": "1 day",
        "Saw: Clean (1 week)": "1 week",
        "Saw: Clean (1 month)": "1 month",
        "Saw: Align": "3 months",
        "Saw: Oil": None,
    }
    assert [r.replaces for r in made.plan.routines[:3]] == [
        (),
        ("Saw: Clean (1 day)",),
        ("Saw: Clean (1 day)", "Saw: Clean (1 week)"),
    ]
    assert [r.last_done for r in made.plan.routines[:3]] == [datetime(2027, 2, 26), None, None]
    assert routines["Saw: Oil"].extra["Frequency in list"] == "15 under Monthly"
    assert "No date to count from for 4 routines" in doubts_of(made)


def test_hours_replace_hours_and_not_days():
    plan = imported("PM No,Task,Daily,250 h,1000 h\nP1,Service it,x,x,x\n").plan
    assert {r.name: r.replaces for r in plan.routines} == {
        "P1 (1 day)": (),
        "P1 (250 hours)": (),
        "P1 (1000 hours)": ("P1 (250 hours)",),
    }


def test_codes_in_one_cell_are_as_ticks():
    assert how_often(one("Frequency", "M/W").plan) == {
        "P1 (1 week)": "1 week",
        "P1 (1 month)": "1 month",
    }


def test_ticked_weekdays_and_named_months_are_one_routine():
    (rounds,) = one("Mon;Tue;Wed;Thu;Fri", "x;;;x;").plan.routines
    assert rounds.repeat.weekdays == (0, 3)
    listed = "Subject,Visit 1,Visit 2\nFire doors,April,October,by law\nLadders,May,\n"
    made = imported(listed.replace("Visit 2", "Visit 2,"))
    assert [r.repeat.months for r in made.plan.routines] == [(4, 10), (5,)]


def calendar(*rows, headers=range(1, 53)):
    lines = [["Asset", "Task", *map(str, headers)]]
    for task, marks in rows:
        lines.append(["Fan", task, *(marks.get(n + 1, "") for n in range(len(headers)))])
    return "".join(",".join(line) + "\n" for line in lines)


def test_a_calendar_of_weeks_gives_the_spacing_and_the_first_turn():
    made = imported(
        calendar(
            ("Grease", dict.fromkeys((3, 16, 29, 42), "x")),
            ("Belts", dict.fromkeys(range(5, 53, 6), "x")),
            ("Paint", {2: "x"}),
            ("Wash", dict.fromkeys((1, 5, 9, 14, 18, 22, 27, 31, 35, 40, 44, 48), "x")),
            ("Odd", {10: "D", 14: "D"}),
        )
    )
    assert list(how_often(made.plan).values()) == ["3 months", "6 weeks", "1 year", "1 month", None]
    # 1 March 2027 is the Monday of week 9.
    assert [r.first_due for r in made.plan.routines[:4]] == [
        date(2027, 4, 23),
        date(2027, 3, 19),
        date(2028, 1, 14),
        date(2027, 3, 5),
    ]
    assert made.plan.routines[0].counts_from == CountsFrom.CALENDAR
    assert made.plan.routines[4].extra["Frequency in list"] == "weeks 10, 14"


def test_a_turn_that_is_overdue_stays_due_while_its_marks_stay():
    listed = calendar(("Grease", dict.fromkeys((3, 16, 29, 42), "x")))
    later = imported(listed).plan.with_settings(
        start=datetime(2027, 5, 3), end=datetime(2027, 5, 10)
    )
    assert imported(listed, into=later).plan.routines[0].first_due == date(2027, 4, 23)


def test_codes_in_a_calendar_of_months_are_a_routine_each():
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    marks = {2: "Q", 5: "A", 8: "Q", 11: "Q"}
    quarterly, yearly = imported(calendar(("Service", marks), headers=months)).plan.routines
    assert (str(quarterly.repeat), quarterly.first_due) == ("3 months", date(2027, 5, 31))
    assert (str(yearly.repeat), yearly.replaces) == ("1 year", (quarterly.name,))


def test_four_weeks_under_each_month():
    months = ["Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Sep", "Oct", "Nov", "Dic"]
    marks = ["x" if n % 8 == 1 else "" for n in range(48)]
    listed = f"Equipo,Actividad,{',,,,'.join(months)},,,\n,{',1,2,3,4' * 12}\n"
    (routine,) = imported(listed + f"Torno,Lubricar,{','.join(marks)}\n").plan.routines
    assert (str(routine.repeat), routine.first_due) == ("2 months", date(2027, 3, 14))


def test_the_planners_unit_is_not_the_meters():
    made = one("Frequency;Meter frequency", "6;500", frequency_unit="months")
    assert how_often(made.plan) == {"P1": "6 months"}
    assert made.plan.routines[0].extra["Frequency in list"] == "500"


def test_a_calendar_of_dates_gives_a_written_frequency_its_first_turn():
    sundays = [date(2027, 2, 28) + timedelta(weeks=n) for n in range(12)]
    mondays = [day + timedelta(days=1) for day in sundays]
    for days in (sundays, mondays):
        made = one(";".join(["Frequency", *map(str, days)]), "6M;;;x" + ";" * 9)
        (routine,) = made.plan.routines
        assert (str(routine.repeat), routine.first_due) == ("6 months", date(2027, 3, 19))
