"""Rotas and public holidays, on dates read from a calendar. Plans start on Monday 1 March 2027."""

from dataclasses import replace
from datetime import date, datetime, time

import numpy as np
import pytest
from plans import DAYS, START, at, job, plan, starts

from wrenchtime.core import Absence, Crew, Period, find_problems, read_plan, schedule, write_plan
from wrenchtime.core.plan.calendars import Calendars, clock_text, open_minutes, weekly_hours
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import TIMETABLES
from wrenchtime.core.plan.public_holidays import countries, place_named, regions_of
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.plan.timetable_month import timetable_days
from wrenchtime.core.plan.timetable_week import minutes_of, with_holiday, with_ordinary_week

PATTERN = TIMETABLES.column("pattern")
NIGHTS = {"start": time(18), "end": time(6)}


def rota(text, first=date(2027, 3, 1), **cells):
    cells = {"start": time(6), "end": time(18)} | cells
    return Period("T", first_day=first, pattern=PATTERN.parse(text, Reading()), **cells)


def march(*rows):
    return timetable_days(plan(timetables=rows), rows[0].name, date(2027, 3, 1), 31)


def worked(*rows):
    return [each.day.day for each in march(*rows) if each.shifts]


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("4 on, 4 off", "####...."),
        ("Four on four off", "####...."),
        ("4ON/4OFF", "####...."),
        ("4-on-4-off", "####...."),
        ("4 nights on, then 3 days off.", "####..."),
        ("3 days, 1 off", "###."),
        ("2 off; 2 on; 1 off", "..##."),
        ("1 week on and 2 days off", "#######.."),
        ("2 on, 1 rest day", "##."),
        ("Week on, week off", "#######......."),
        ("12 on, 1 off", "############."),
    ],
)
def test_patterns_as_people_write_them(text, days):
    read = PATTERN.parse(text, Reading())
    assert ("".join(".#"[on] for on in read.days), PATTERN.kind.to_cell(read)) == (days, text)


@pytest.mark.parametrize(
    ("cell", "why"),
    [
        *((text, "which days are on") for text in ("2-2-3", 4, "4 on", "0 on, 4 off", "Panama")),
        *((text, "which days are on") for text in ("4 on, 4 off, mostly", "2 weeks, 1 off")),
        ("4.5 on, 2 off", "which days are on"),
        (datetime(2003, 2, 2), "turned into a date"),
        ("2 days, 2 nights, 4 off", '"2 on, 6 off" for the days; "2 off, 2 on, 4 off" for the n'),
        ("300 on, 67 off", "within 366 days"),
    ],
)
def test_patterns_that_are_not_guessed_at(cell, why):
    with pytest.raises(CellError, match=why):
        PATTERN.parse(cell, Reading())


def test_a_pattern_counts_from_first_day_and_within_the_rows_other_limits():
    assert worked(rota("2 on, 8 off", date(2027, 2, 28))) == [1, 10, 11, 20, 21, 30, 31]
    assert worked(rota("2 on, 8 off", date(2027, 3, 12), last_day=date(2027, 3, 22))) == [
        12,
        13,
        22,
    ]
    fortnightly = rota("1 week on, 1 week off", days=frozenset({0, 4}))
    assert worked(fortnightly) == [1, 5, 15, 19, 29]


def test_a_night_belongs_to_the_day_on_which_it_begins():
    night = rota("1 on, 3 off", date(2027, 2, 28), **NIGHTS)
    assert np.flatnonzero(open_minutes([night], START, 1440)).tolist() == list(range(360))
    assert [each.shifts for each in march(night)[:5]] == [[], [], [], [(1080, 1800)], []]
    assert [each.shifts for each in march(Period("T"))] == [[(0, 1440)]] * 31


def test_jobs_are_booked_on_the_days_on(compiled):
    jobs = [job(name, 12, can_pause=False) for name in "ABCD"]
    rows = [rota("2 on, 3 off", date(2027, 2, 28))]
    made = plan(*jobs, hours=168, crews=[Crew("Fitter", "T", 1)], timetables=rows)
    assert sorted(starts(schedule(made, iterations=200).plan).values()) == [6, 102, 126]


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ([rota("4 on, 4 off")], 42),
        ([rota("4 on, 4 off", date(2027, 3, 7), last_day=date(2027, 3, 9), **NIGHTS)], 42),
        ([rota("4 on, 4 off", date(2027, 3, 8))], 0),
        ([rota("1 on, 2 off"), rota("1 on, 3 off", **NIGHTS)], 28 + 21),
        ([Period("T"), Period("T", open=False, public_holidays=place_named("Ireland"))], 168),
    ],
)
def test_hours_a_week_are_the_cycles_average(rows, hours):
    assert weekly_hours(plan(timetables=rows), "T", START) == pytest.approx(hours)


@pytest.mark.parametrize("preset", ROTA_PRESETS.values(), ids=ROTA_PRESETS)
def test_a_presets_teams_cover_each_shift_once(preset):
    names = preset.team_names("Team")
    rows = list(preset.rows(names, date(2027, 6, 9), time(7), date(2027, 2, 28)))
    teams = [open_minutes([r for r in rows if r.name == n], START, 56 * 1440) for n in names]
    day = [1] * 1440 if "N" in preset.cycle else [0] * 420 + [1] * 720 + [0] * 300
    assert np.array_equal(sum(teams), day * 56)
    assert {weekly_hours(plan(timetables=rows), name, START) for name in names} == {42}
    before, first = timetable_days(plan(timetables=rows), "Team A", date(2027, 6, 8), 2)
    assert (before.shifts, first.shifts) == (
        [],
        [(420, 1140) if preset.cycle[0] == "D" else (1140, 1860)],
    )


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        *((text, ("DE", "BY")) for text in ("Germany, Bayern", "de-by", "DEU (bayern)")),
        *((text, ("GB", "SCT")) for text in ("Scotland", "UK, Scotland", "GB-SCT", "Scotland, UK")),
        ("Germany, Baden-Württemberg", ("DE", "BW")),
        ("Guinea-Bissau", ("GW", "")),
        ("united states", ("US", "")),
    ],
)
def test_places(text, codes):
    assert (place_named(text).country, place_named(text).region) == codes


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Irland", "Did you mean Ireland"),
        ("Scotlnd", "Did you mean Scotland"),
        ("UK", "England, Northern Ireland, Scotland"),
        ("Germany, Bavaria", "Bayern"),
        ("Ireland, Cork", "Ireland alone"),
    ],
)
def test_places_that_are_not_guessed_at(text, why):
    with pytest.raises(CellError, match=why):
        place_named(text)


def test_every_place_on_offer_reads_back():
    for name, country in countries().items():
        for part, region in regions_of(country).items():
            place = place_named(f"{name}, {part}")
            assert (place.country, place.region) == (country, region)
        assert country == "GB" or place_named(name).country == country


def closed_for(text, *rows):
    holiday = Period(public_holidays=place_named(text))
    return with_holiday(plan(timetables=rows), [rows[0].name], holiday)


@pytest.mark.parametrize(
    ("text", "days"), [("England", [26, 29]), ("Scotland", [26]), ("Ireland", [17, 29])]
)
def test_public_holidays_close_their_days(text, days):
    """Easter is on 28 March."""
    rows = closed_for(text, DAYS).timetables
    assert sorted(set(worked(DAYS)) - set(worked(*rows))) == days
    assert [each.day.day for each in march(*rows) if each.holiday] == days


def test_holidays_come_every_year_and_outlast_painting():
    painted = with_ordinary_week(closed_for("England", DAYS), "Days", minutes_of([Period()]))
    days = timetable_days(painted, "Days", date(2029, 12, 24), 10)
    assert [each.day.day for each in days if not each.shifts] == [25, 26, 1]


def test_a_holiday_takes_its_own_night_and_not_the_one_before():
    days = march(*closed_for("Ireland", Period("T", **NIGHTS)).timetables)
    assert [each.hours for each in days[15:18]] == [12, 0, 12]


def test_closing_again_overrides_and_adds_no_second_row():
    once = closed_for("Ireland", DAYS)
    again = closed_for("Ireland", *once.timetables, DAYS)
    assert again.timetables == (DAYS, *once.timetables)


@pytest.mark.parametrize(
    ("row", "header"),
    [
        (rota("4 on, 4 off", None), "First day"),
        (Period("T", public_holidays=place_named("Ireland")), "Open"),
    ],
)
def test_half_a_row_names_its_cell(row, header):
    assert [problem.column for problem in find_problems(plan(timetables=[row]))] == [header]


@pytest.mark.parametrize("rows", [(rota("Four on four off"),), closed_for("IE", DAYS).timetables])
def test_only_a_plan_that_uses_them_is_format_4(rows, tmp_path):
    write_plan(plan(timetables=rows), path := tmp_path / "plan.xlsx")
    saved = read_plan(path)
    assert (saved.timetables, saved.settings.format) == (rows, 4)
    write_plan(replace(saved, timetables=(DAYS,)), path)
    assert read_plan(path).settings.format == 1


def test_a_row_may_open_hours_on_public_holidays_only():
    cover = Period("T", start=time(8), end=time(12), public_holidays=place_named("Ireland"))
    assert (find_problems(plan(timetables=[cover])), worked(cover)) == ([], [17, 29])


def test_an_unreadable_first_day_is_not_also_called_blank():
    row = rota("4 on, 4 off").typed(TIMETABLES.column("first_day"), "soon", Reading())
    assert [field for field, _ in row.faults()] == ["first_day"]


def test_the_longest_cycle():
    assert len(rota("300 on, 66 off").pattern.days) == 366


def test_a_day_ends_at_24_and_a_night_in_the_morning():
    assert [clock_text(minute) for minute in (0, 1440, 1830)] == ["00:00", "24:00", "06:30"]


@pytest.mark.parametrize(
    ("whole_days", "until", "away"),
    [
        (True, 48, range(42, 54)),
        (False, 48, [*range(24, 30), *range(42, 48)]),
        (True, 44, [*range(24, 30), 42, 43]),
    ],
)
def test_a_days_leave_on_a_rota_takes_that_days_night(whole_days, until, away):
    made = plan(
        hours=96,
        crews=[Crew("Fitter", "T", 2)],
        timetables=[rota("4 on, 4 off", **NIGHTS)],
        absences=[Absence("Fitter", at(24), at(until), 1)],
        settings={"whole_days": whole_days},
    )
    (shift,) = Calendars(made, horizon_of(made), 96).shifts("Fitter")
    assert np.flatnonzero(shift.heads == 1).tolist() == list(away)


GOOD_FRIDAY = DAYS.changed(first_day=date(2027, 3, 26))
FORTNIGHTLY = rota("1 week on, 1 week off", days=DAYS.days)


@pytest.mark.parametrize(
    ("row", "headers"),
    [
        (GOOD_FRIDAY, ["Last day"]),
        (GOOD_FRIDAY.changed(last_day=date(2027, 3, 26)), []),
        (GOOD_FRIDAY.changed(first_day=date(2027, 3, 25)), []),
        (FORTNIGHTLY, []),
        (FORTNIGHTLY.changed(first_day=date(2027, 3, 4)), ["First day"]),
        (rota("1 week on, 1 week off", date(2027, 3, 4)), []),
        (rota("4 on, 4 off", date(2027, 3, 4), days=DAYS.days), []),
    ],
)
def test_likely_slips_are_warned_of(row, headers):
    made = plan(timetables=[*closed_for("Scotland", DAYS).timetables, row])
    assert [each.column for each in find_problems(made) if each.is_warning] == headers
