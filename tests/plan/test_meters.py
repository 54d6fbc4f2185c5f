"""Meters, and the checks on readings and on what routines replace."""

import pytest
from plans import at, plan

from wrenchtime.core import Asset, MeterReading, Routine, find_problems
from wrenchtime.core.plan.meters import Meter

DAY = 24


def meter(*readings, usual=None):
    return Meter([(at(hours), figure) for hours, figure in readings], usual)


def test_use_is_even_between_readings_and_goes_on_beyond_them():
    pump = meter((200, 1060), (0, 1000), (100, 1010))  # 60 in 200 h.
    assert [pump.used_by(at(h)) for h in (-10, 50, 150, 300)] == pytest.approx([-3, 5, 35, 90])
    assert [pump.after_using(at(50), x) for x in (5, 30, 85)] == [at(100), at(150), at(300)]


def test_the_rate_is_that_of_the_last_90_days_or_the_last_two_readings():
    # Days 30 to 60 at 10 a day and 60 to 120 at 1 a day are 360 in 90 days.
    assert meter((0, 0), (60 * DAY, 600), (120 * DAY, 660)).rate == pytest.approx(4 / DAY)
    assert meter((0, 0), (DAY, 24), (201 * DAY, 424)).rate == pytest.approx(2 / DAY)


def test_a_meter_that_went_down_began_again_at_0():
    assert meter((0, 900), (100, 950), (200, 30)).used_by(at(200)) == 80


def test_one_that_stands_still_never_gets_there():
    assert meter((0, 5), (100, 5)).after_using(at(0), 1) is None
    assert meter((0, 0), (10, 5), (90, 5), (100, 9)).after_using(at(0), 5) == at(10)


def test_one_reading_goes_on_at_the_usual_rate():
    assert meter((0, 5), usual=0.25).after_using(at(8), 10) == at(48)
    assert meter((0, 5)).after_using(at(0), 1) is None


def problems(*readings, **sheets):
    rows = [MeterReading(asset, at(hours), figure) for asset, hours, figure in readings]
    return [(p.row, p.is_warning, p.message) for p in find_problems(plan(readings=rows, **sheets))]


def test_readings_are_checked_in_order_of_date_and_by_asset():
    assert problems(("A", 9, 20), ("B", 5, 1), ("A", 0, 10), ("B", 9, 1), ("A", 9, 20)) == []
    assert problems(("A", 9, 3), ("A", 0, 10)) == [
        (2, True, "is below the 10 before it, so it is taken as a new meter from 0")
    ]
    assert problems(("A", 0, 1), ("A", 9, 3), ("A", 9, 4)) == [
        (4, False, "differs from the reading on row 3, at the same moment")
    ]


def test_one_reading_does_not_tell_the_use():
    ((_, is_warning, message),) = problems(("A", 0, 1))
    assert is_warning and "its use is not known" in message
    assert problems(("A", 0, 1), assets=[Asset("A", running_hours=40)]) == []


def test_routines_cannot_replace_each_other():
    chain = [Routine("A", replaces=("B",)), Routine("B", replaces=("C",))]
    assert problems(routines=[*chain, Routine("C")]) == []
    assert problems(routines=[*chain, Routine("C", replaces=("A",))]) == [
        (2, False, "makes a loop of routines: A → B → C → A")
    ]
