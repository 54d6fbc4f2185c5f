"""Day 0 is Monday 1 March 2027. Ann works Days, 07:00 to 15:00, and Ned nights, 22:00 to 06:00."""

import random
from dataclasses import replace
from datetime import date, time, timedelta

import pytest
from plans import DAYS, at, hour_of, person, plan

from wrenchtime.core import Absence, Crew, Period, read_plan, write_plan
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.leave_days import Away, TeamDays
from wrenchtime.core.plan.leave_edits import with_leave, without_leave
from wrenchtime.core.plan.public_holidays import place_named
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS

NIGHTS = Period("Nights", start=time(22), end=time(6))
PEOPLE = person("Ann", timetable="Days"), person("Ned", timetable="Nights"), person("Al", "Welder")


def day(number):
    return date(2027, 3, 1) + timedelta(days=number)


def away(name, since, until, **own):
    return Absence("", at(since), at(until), person=name, extra=own)


def team(*absences, whole_days=True, **more):
    sheets = {"people": PEOPLE, "timetables": (DAYS, NIGHTS), "crews": ()} | more
    return plan(hours=15 * 24, absences=absences, settings={"whole_days": whole_days}, **sheets)


def hours(made):
    return [(hour_of(row.start), hour_of(row.end)) for row in made.absences]


def shown(made, name, count=7):
    signs = {Away.NO: ".", Away.PART: "p", Away.WHOLE: "L"}
    return "".join(signs[each.away] for each in TeamDays(made, day(0), count).of(name))


def test_a_stroke_writes_a_row_for_each_person():
    made = with_leave(team(), ["Ann", "Al"], day(1), day(2))
    assert made.absences == (away("Ann", 24, 72), away("Al", 24, 72))
    assert (shown(made, "Ann"), shown(made, "Al"), shown(made, "Ned")) == (".LL....",) * 2 + (
        "." * 7,
    )
    assert with_leave(made, ["Ann"], day(1), day(1)) == made


def test_rows_on_both_sides_are_joined_and_keep_the_planners_cells():
    rows = away("Ann", 0, 24), away("Al", 24, 48), away("Ann", 72, 96, Why="Course")
    made = with_leave(team(*rows), ["Ann"], day(1), day(4))
    assert made.absences == (rows[1], away("Ann", 0, 120, Why="Course"))


def test_rows_whose_own_cells_differ_stay_apart():
    rows = away("Ann", 0, 24, Why="Sick"), away("Ann", 72, 96, Why="Course")
    made = with_leave(team(*rows), ["Ann"], day(1), day(2))
    assert made.absences == (away("Ann", 0, 72, Why="Sick"), rows[1])


def test_a_row_rubbed_out_in_the_middle_becomes_two(tmp_path):
    write_plan(team(away("Ann", 0, 120, Why="Course"), away("Al", 0, 120)), tmp_path / "a.xlsx")
    made = without_leave(read_plan(tmp_path / "a.xlsx"), ["Ann"], day(2), day(2))
    rows = away("Ann", 0, 48, Why="Course"), away("Ann", 72, 120, Why="Course"), away("Al", 0, 120)
    assert [row.row for row in made.absences] == [2, None, 3]
    write_plan(made, tmp_path / "a.xlsx")
    assert read_plan(tmp_path / "a.xlsx").absences == rows
    assert without_leave(made, ["Ann"], day(-3), day(9)).absences == rows[2:]


def test_part_days_crews_absences_and_unreadable_rows_are_left_alone():
    rows = away("Ann", 33, 36), Absence("Fitter", at(0), at(96)), Absence(person="Ann")
    assert shown(team(*rows), "Ann") == ".p....."
    painted = with_leave(team(*rows), ["Ann"], day(0), day(2))
    assert (painted.absences, shown(painted, "Ann")) == ((*rows, away("Ann", 0, 72)), "LLL....")
    assert without_leave(painted, ["Ann"], day(0), day(6)).absences == rows


def test_leave_from_noon_keeps_its_afternoon():
    made = team(away("Ann", 12, 96))
    assert shown(made, "Ann") == "pLLL..."
    assert hours(without_leave(made, ["Ann"], day(0), day(2))) == [(12, 24), (72, 96)]


def test_hours_that_take_the_whole_shift_are_a_whole_day_and_leave_no_scrap():
    made = team(away("Ann", 31, 39), away("Ann", 64, 87))  # Wednesday's begins after her shift.
    assert shown(made, "Ann") == ".L.L..."
    assert without_leave(made, ["Ann"], day(1), day(3)).absences == ()


@pytest.mark.parametrize(("whole_days", "written"), [(True, (24, 72)), (False, (30, 78))])
def test_nights_go_with_the_day_they_begin_whatever_the_setting(whole_days, written):
    made = with_leave(team(whole_days=whole_days), ["Ned"], day(1), day(2))
    assert (hours(made), shown(made, "Ned")) == ([written], ".LL....")
    assert hours(with_leave(made, ["Ned"], day(3), day(3))) == [(written[0], written[1] + 24)]


def test_midnights_cut_nights_in_two_with_whole_days_off():
    assert shown(team(away("Ned", 24, 72), whole_days=False), "Ned") == "pLp...."


@pytest.mark.parametrize("seed", range(12))
def test_the_scheduler_takes_off_just_the_days_painted(seed):
    dice, taken = random.Random(seed), {"Ann": set(), "Ned": set()}
    made = team(whole_days=seed % 2 == 0)
    for _ in range(12):
        names, first = dice.sample(sorted(taken), dice.randint(1, 2)), dice.randrange(11)
        days, gives = range(first, first + dice.randint(1, 4)), dice.random() < 0.6
        made = (with_leave if gives else without_leave)(made, names, day(first), day(days[-1]))
        for name in names:
            taken[name] = taken[name] | set(days) if gives else taken[name] - set(days)
    worked = {
        "Ann": {24 * d + h for d in range(14) for h in range(7, 15) if d % 7 < 5},
        "Ned": {24 * d + h for d in range(-1, 14) for h in range(22, 30) if 24 * d + h >= 0},
    }
    for shift in Calendars(made, horizon_of(made), 14 * 24 + 6).shifts("Fitter"):
        theirs = taken[shift.person]
        assert set(shift.heads.nonzero()[0]) == {
            hour for hour in worked[shift.person] if (hour - 6) // 24 not in theirs
        }
        rows = [row for row in made.absences if row.person == shift.person]
        assert len(rows) == sum(each - 1 not in theirs for each in theirs)


def test_rotas_and_public_holidays_show():
    rota = ROTA_PRESETS["2 days, 2 nights, 4 off"].rows(["Rota"], day(0), time(6), day(0))
    holidays = Period("Days", open=False, public_holidays=place_named("Ireland"))
    people = PEOPLE[0], person("Rae", timetable="Rota")
    days = TeamDays(team(people=people, timetables=(DAYS, holidays, *rota)), day(0), 21)
    kinds = ["N" if d.is_night else "D" if d.hours.shifts else "." for d in days.of("Rae")]
    assert "".join(kinds[:10]) == "DDNN....DD"
    patricks = days.of("Ann")[16].hours
    assert (patricks.shifts, "Patrick" in patricks.holiday) == ([], True)


def test_turnout_counts_the_unnamed_and_takes_off_every_absence():
    absences = (
        away("Ned", 24, 48),
        away("Ann", 57, 60),
        Absence("Fitter", at(72), at(96), 1, "Days"),
    )
    made = team(
        *absences, crews=[Crew("Fitter", "Days", 2), Crew("Crane", "", 1, kind="Equipment")]
    )
    made = replace(made, people=(*PEOPLE[:2], person("Al", "Welder; Fitter")))
    days = TeamDays(made, day(0), 6)
    # Ann, Ned and two more. Ned is off on Tuesday, and one unnamed on Thursday. Ned works Saturday.
    assert days.turnout("Fitter") == [
        (4, 4, 2),
        (4, 3, 2),
        (4, 4, 2),
        (4, 3, 1),
        (4, 4, 2),
        (1, 1, 0),
    ]
    assert days.everyone() == [5, 4, 5, 4, 5, 2]


def test_a_part_day_that_ends_at_midnight_is_not_joined():
    made = with_leave(team(away("Ann", 12, 24)), ["Ann"], day(1), day(1))
    assert hours(made) == [(12, 24), (24, 48)]


def test_a_part_day_under_leave_shows_as_leave_in_either_order():
    rows = away("Ann", 0, 24), away("Ann", 9, 10)
    assert shown(team(*rows), "Ann") == shown(team(*reversed(rows)), "Ann") == "L......"


def test_someone_with_no_timetable_keeps_a_part_day_too():
    assert hours(without_leave(team(away("Al", 20, 48)), ["Al"], day(1), day(1))) == [(20, 24)]
