from datetime import datetime, time, timedelta

import pytest

from wrenchtime.core import Link, Need
from wrenchtime.core.plan.cells import AmbiguousCellError, CellError, Reading
from wrenchtime.core.plan.dates import day_first_in, parse_clock, parse_moment, parse_weekdays
from wrenchtime.core.plan.needs_and_links import Links, Needs
from wrenchtime.core.plan.plan import spellings_of
from wrenchtime.core.plan.quantities import decimal_comma_in, parse_hours, parse_number
from wrenchtime.core.plan.value_kinds import Percent, Rank


@pytest.mark.parametrize(
    "cell",
    [
        1.5,
        "1.5",
        "1,5",
        " 1,50 ",
        "1:30",
        "01:30:00",
        "1h30",
        "90 min",
        "1 h 30 min",
        "1,5 Std.",
        time(1, 30),
        timedelta(minutes=90),
    ],
)
def test_ninety_minutes(cell):
    assert parse_hours(cell, Reading()) == 1.5


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("2 days?", 16),
        ("1 Tag", 8),
        ("1 wk", 40),
        ("2 edays", 48),
        ("36:00", 36),
        (datetime(1900, 1, 1, 12), 36),
    ],
)
def test_longer_durations(cell, hours):
    assert parse_hours(cell, Reading()) == hours


@pytest.mark.parametrize(
    "cell", ["1,234.5", "1.234,5", "1 234,5", "1'234.5", "€ 1234,50", "1.2345E3"]
)
def test_numbers(cell):
    assert parse_number(cell, Reading()) == 1234.5


@pytest.mark.parametrize(
    "cell", ["two", "nan", "inf", "1e999", "1,2,3", "2-3", True, datetime(2027, 1, 5), "2 apples"]
)
def test_what_is_no_duration(cell):
    with pytest.raises(CellError):
        parse_hours(cell, Reading())


def test_a_thousand_or_one_is_decided_by_the_column_or_not_at_all():
    with pytest.raises(AmbiguousCellError):
        parse_number("1.234", Reading())
    assert parse_number("1.234", Reading(decimal_comma=decimal_comma_in(["1.234", "2,5"]))) == 1234
    assert parse_number("1.234", Reading(decimal_comma=decimal_comma_in(["1.234", "2.5"]))) == 1.234


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-02 14:00",
        "2027-03-02T14:00:00Z",
        "2027-03-02T14:00:00.000+01:00",
        "02.03.2027 14:00:00",
        "2.3.27 14:00",
        "March 2, 2027 2:00 PM",
        "Tue 3/2/27 2 pm",
        "Di 02.03.27 14:00",
        "02-Mar-27 14:00 A",
        "2 mars 2027 14h00",
        "mar. 2 de marzo de 2027 14:00",
        "2. März 2027 14:00",
        46448 + 14 / 24,
    ],
)
def test_one_moment_in_many_spellings(cell):
    assert parse_moment(cell, Reading()) == datetime(2027, 3, 2, 14)


def test_day_or_month_first_is_decided_by_the_column_or_not_at_all():
    assert (day_first_in(["3/2/27", "3/16/27"]), day_first_in(["3/2/27", "16/3/27"])) == (
        False,
        True,
    )
    assert day_first_in(["3/2/27", "2027-03-16"]) is None
    with pytest.raises(AmbiguousCellError, match="3 February or 2 March"):
        parse_moment("3/2/27", Reading())


@pytest.mark.parametrize(
    "cell", ["31.02.2027", "soon", "2027-03-02 25:00", 5, "3/2", "1/1/99999999999"]
)
def test_what_is_no_date(cell):
    with pytest.raises(CellError):
        parse_moment(cell, Reading(day_first=True))


def test_clocks_and_weekdays():
    assert {parse_clock(c) for c in ("7:00", "07:00:00", "7 am", 7, 7 / 24, "0700", "7h")} == {
        time(7)
    }
    assert parse_clock("24:00") == parse_clock(timedelta(days=1)) == time()
    assert parse_weekdays("Mon-Fri") == parse_weekdays("monday – friday") == {0, 1, 2, 3, 4}
    assert parse_weekdays("Sat-Mon") == parse_weekdays("Sa, So; Mo") == {5, 6, 0}


@pytest.mark.parametrize(
    ("cell", "rank"),
    [(1.0, 1), ("A", 1), ("P2 - Medium", 2), ("1-hoch", 1), ("Low", 4), ("very high", 1)],
)
def test_priorities(cell, rank):
    assert Rank().parse(cell, Reading()) == rank


def test_percentages():
    assert {Percent().parse(cell, Reading()) for cell in (85, 0.85, "85 %")} == {85}


def test_needs_use_the_known_crews_to_tell_a_count_from_a_name():
    reading = Reading(names={"Crews": spellings_of(["Team 2", "Mechanic", "Crane"])})
    assert Needs().parse("team 2; 3 x MECHANIC", reading) == (
        Need("Team 2", 1),
        Need("Mechanic", 3),
    )
    assert Needs().parse("Team 2 4", reading) == (Need("Team 2", 4),)
    assert Needs().parse("Mechanic 2, Crane", reading) == (Need("Mechanic", 2), Need("Crane", 1))


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("WO-7 SS+2", [Link("WO-7", "SS", 2)]),
        ("3SS+2 hrs", [Link("3", "SS", 2)]),
        ("3,4FS+4 hrs", [Link("3"), Link("4", "FS", 4)]),
        ("3EA-1,5 Std.;4AA", [Link("3", "FS", -1.5), Link("4", "SS")]),
        ("3DD+1 jour", [Link("3", "SS", 24)]),
        ("WO-7", [Link("WO-7")]),
        ("Line 3FF", [Link("Line 3FF")]),
    ],
)
def test_links(cell, links):
    reading = Reading(names={"Jobs": spellings_of(["3", "4", "WO-7", "Line 3FF"])})
    assert list(Links().parse(cell, reading)) == links
