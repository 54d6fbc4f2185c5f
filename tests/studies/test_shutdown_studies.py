"""Critical path, Shorten it and Finish by, on shutdowns small enough to work out by hand."""

import itertools
import random
from dataclasses import replace
from datetime import date, time

import pytest
from plans import DAYS, at, job, person, plan

from wrenchtime.core import Crew, Need, Period, PlanError, Setup, assess, run_study, schedule
from wrenchtime.core.methods.crew_what_ifs import with_people, with_second_shift
from wrenchtime.core.plan.calendars import open_minutes
from wrenchtime.core.plan.records import CrewKind
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling import outcome as outcome_module
from wrenchtime.core.studies.common.finishes import shutdown_to_shorten

pytestmark = pytest.mark.usefixtures("compiled")


def shutdown(*jobs, crews, hours=336, settings=(), **sheets):
    settings = {"objective": "finish"} | dict(settings)
    made = plan(*jobs, hours=hours, crews=crews, settings=settings, **sheets)
    return schedule(made, iterations=200).plan


def alike(count, hours, needs="Fitter 1", **fields):
    return [job(f"{needs[0]}{n}", hours, needs, **fields) for n in range(count)]


def gains(found):
    return {c["crew"]: (c["one_more_hours"], c["second_shift_hours"]) for c in found.data["crews"]}


def assert_delivers(proposal, finish):
    outcome = assess(proposal.plan)
    assert (outcome.finish, outcome.breaches, outcome.left_out) == (finish, (), ())


def test_critical_sets_the_lists_dates_beside_ours_with_what_they_hide():
    jobs = [each.changed(listed_start=at(7), listed_end=at(11)) for each in alike(3, 4)]
    found = run_study(shutdown(*jobs, crews=[Crew("Fitter", "Days", 1)]), "critical")
    assert found.headline == (
        "A chain of 3 steps sets the finish, Tue 2 Mar 11:00. Jobs with no float: 3 of 3."
    )
    assert found.notes == [
        "Steps that wait for people, and not for a link: Fitter (2). See Shorten it.",
        "Booked so nearly to the finish that they hold it up: Fitter 100%.",
        "The list's own dates end Mon 1 Mar 11:00, 24 h sooner. They book 8 h of work with nobody "
        "to do it, in 1 crew: Fitter would need 3 on Mon 1 Mar 07:00, and has 1.",
    ]
    assert [row[-1] for row in found.tables[1].rows] == ["+0.0", "+0.2", "+1.0"]
    steps = found.data["steps"]
    assert [step["after"] for step in steps] == [None, *found.data["chain"][:2]]
    listed, own, present = found.tables[2].pictures_of(0)[0].series
    assert (max(listed.y), max(own.y), max(present.y), max(own.x)) == (3, 1, 1, 35)


def test_a_list_of_days_alone_is_weighed_by_the_day():
    jobs = [each.changed(listed_start=at(24 * (n == 2))) for n, each in enumerate(alike(3, 6))]
    found = run_study(shutdown(*jobs, crews=[Crew("Fitter", "Days", 1)]), "critical")
    assert found.data["listed_overloads"] == [
        {"crew": "Fitter", "hours": 4, "wanted": 1.5, "present": 1}
    ]


def test_critical_reads_the_priority_rule_until_there_is_a_schedule_and_names_what_is_missing():
    found = run_study(plan(job("A", 3), job("Huge", 1, "Fitter 5")), "critical")
    assert found.data["chain"] == ["A"]
    assert [note[:20] for note in found.notes] == [
        "This is by priority ",
        "Not scheduled, and s",
        "Objective in Setting",
        "Booked so nearly to ",
    ]


def test_one_more_and_a_second_shift_gain_what_they_should():
    # Four jobs of a shift each end on Thursday at 15:00; two a day, on Tuesday at 15:00 or 23:00.
    crews = [Crew("Fitter", "Days", 1), Crew("Painter", "Days", 1)]
    made = shutdown(*alike(4, 8), *alike(1, 8, "Painter"), crews=crews, timetables=[DAYS])
    found = run_study(made, "shorten")
    assert gains(found) == {"Fitter": (48, 40), "Painter": (0, 0)}
    assert found.headline == (
        "One more in Fitter gains 2 days. A second shift for Fitter gains 40 h."
    )
    assert [row[2] for row in found.tables[0].rows] == ["0 h", "24 h"]
    assert_delivers(found.proposals[0], at(39))
    assert_delivers(found.proposals[1], at(47))
    assert len(found.proposals) == 2


def test_a_better_order_is_no_crews_gain():
    jobs = job("Short", 4), job("Feeds", 4), job("Cure", 10, "", "Feeds")
    made = plan(
        *jobs,
        hours=48,
        booked={"Short": 0, "Feeds": 4, "Cure": 8},
        settings={"objective": "finish"},
    )
    found = run_study(made, "shorten")
    assert gains(found) == {"Fitter": (0, None)}
    assert found.notes[0].startswith("Today's crews can already finish 4 h sooner")
    assert_delivers(found.proposals[0], at(14))


def test_where_the_hours_are_the_jobs_own_a_second_shift_lengthens_them():
    made = shutdown(*alike(2, 8, timetable="Days"), crews=[Crew("Fitter", size=1)])
    found = run_study(made, "shorten")
    assert gains(found) == {"Fitter": (24, 16)}
    assert_delivers(found.proposals[1], at(23))


def test_a_second_shift_keeps_the_breaks_and_days_off_of_the_first():
    rows = [
        Period("Site", frozenset(range(5)), time(8), time(12)),
        Period("Site", frozenset(range(5)), time(13), time(17)),
        Period("Site", first_day=date(2027, 3, 2), last_day=date(2027, 3, 2), open=False),
    ]
    made = with_second_shift(
        plan(job("A"), crews=[Crew("Fitter", "Site", 3)], timetables=rows), "Fitter"
    )
    own = [row for row in made.timetables if row.name == made.crews[1].timetable]
    hours = open_minutes(own, at(0), 72 * 60)[::60].nonzero()[0].tolist()
    assert hours == [17, 18, 19, 20, 22, 23, 24, 25, 65, 66, 67, 68, 70, 71]
    assert made.crews[1].size == 3 and with_second_shift(made, "Fitter") is None


def test_named_people_and_set_up_work_are_counted_in_a_gain():
    tower = Setup("Tower", needs=(Need("Fitter"),), duration_hours=1, take_down_hours=1)
    made = shutdown(
        *alike(2, 4, setup="Tower"), crews=[], people=[person("Ann")], setups=[tower],
        settings={"setups_take_time": True},
    )  # fmt: skip
    found = run_study(made, "shorten")
    assert gains(found) == {"Fitter": (4, None)}
    assert_delivers(found.proposals[0], at(6))


@pytest.mark.parametrize("study", ["shorten", "finish-by"])
def test_a_plan_that_is_not_for_a_finish_is_told_which_cell_to_change(study):
    with pytest.raises(PlanError, match=r"Objective.*must be finish"):
        run_study(plan(job("A")), study)


def needed(found):
    return {crew["crew"]: crew["needed"] for crew in found.data["crews"]}


@pytest.mark.parametrize(("by", "people"), [(8, 6), (16, 3), (23, 3), (24, 2), (400, 1)])
def test_the_fewest_people_for_six_jobs_of_eight_hours(by, people):
    made = shutdown(*alike(6, 8), crews=[Crew("Fitter", size=4)])
    found = run_study(made, "finish-by", date=at(by).replace(minute=1))
    assert needed(found) == {"Fitter": people}
    assert_delivers(found.proposals[0], found.data["finish"])
    assert found.data["finish"] <= at(by)
    again = run_study(found.proposals[0].plan, "finish-by", date=at(by).replace(minute=1))
    assert again.proposals == []


def test_a_day_with_no_time_is_met_at_its_end_and_a_shift_that_is_not_needed_goes():
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Lates", 2)]
    found = run_study(shutdown(*alike(2, 8), crews=crews), "finish-by", date="2027-03-02")
    assert found.headline == (
        "1 person can finish by the end of Tue 2 Mar: 3 fewer than today's 4. "
        "It ends Tue 2 Mar 15:00."
    )
    assert found.tables[0].rows == [["Fitter", "2 + 2", "1 + 0", "-3", "1", "job F0"]]
    assert found.notes[0] == "No fewer could do it on these shifts."


def test_a_date_that_the_links_rule_out_says_the_soonest():
    made = shutdown(
        job("A", 8), job("B", 8, after="A"), job("C", 8), crews=[Crew("Fitter", size=1)]
    )
    found = run_study(made, "finish-by", date=at(15))
    assert (found.data["possible"], found.data["finish"], found.proposals) == (False, at(16), ())
    with pytest.raises(PlanError, match="Date must be after Mon 1 Mar 00:00"):
        run_study(made, "finish-by", date=at(-3))


def test_equipment_is_added_only_where_it_must_be_and_nobody_named_is_taken_off():
    crews = [
        Crew("Crane", size=1, kind=CrewKind.EQUIPMENT),
        Crew("Lift", size=3, kind=CrewKind.EQUIPMENT),
    ]
    team = [person(name, "Welder") for name in ("Ann", "Bo")]
    jobs = *alike(4, 4, "Crane"), job("W", 1, "Welder; Lift")
    found = run_study(shutdown(*jobs, crews=crews, people=team), "finish-by", date=at(9))
    assert needed(found) == {"Crane": 2, "Lift": 3, "Welder": 2}
    assert (found.data["people"], found.notes[0]) == (2, "It also takes more equipment: Crane +1.")


def test_a_job_too_large_for_todays_crew_gets_its_people():
    made = shutdown(job("Lift", 2, "Fitter 3"), job("A"), crews=[Crew("Fitter", size=1)])
    assert needed(run_study(made, "finish-by", date=at(9))) == {"Fitter": 3}


@pytest.mark.parametrize("seed", range(4))
def test_the_fewest_people_match_trying_every_pair_of_sizes(seed):
    dice = random.Random(seed)
    jobs = [
        job(
            f"J{n}",
            dice.randint(1, 4),
            f"{dice.choice('AB')} {dice.randint(1, 2)}",
            f"J{dice.randrange(n)}" if n and dice.random() < 0.3 else "",
        )
        for n in range(8)
    ]
    made = shutdown(*jobs, crews=[Crew("A", size=3), Crew("B", size=3)], hours=40)
    by = assess(made).finish

    def is_enough(sizes):
        tried = replace(made, crews=tuple(map(Crew, "AB", ("", ""), sizes)), schedule=())
        outcome = schedule(tried, iterations=400)
        return not outcome.left_out and outcome.finish <= by

    pairs = sorted(itertools.product(range(1, 6), repeat=2), key=sum)
    assert run_study(made, "finish-by").data["people"] == sum(next(filter(is_enough, pairs)))


def test_with_many_crews_only_the_near_critical_are_tried_and_gains_are_in_hours():
    others = [Crew(f"X{n}", size=1) for n in range(12)]
    jobs = [*alike(2, 10.5), *(job(c.name, 1, c.name) for c in others), job("Long", 14, "X0")]
    made = shutdown(*jobs, crews=[Crew("Fitter", size=1), *others], settings={"step_minutes": 30})
    rows = run_study(made, "shorten").tables[0].rows
    assert rows[0] == ["Fitter", "1", "0 h", "6 h", "its day is full"]
    assert [row[3] for row in rows[1:3]] == ["0 h", "not critical"]


def test_a_crews_least_float_is_that_of_its_tightest_job():
    made = shutdown(job("A", 9), job("B", 1), crews=[Crew("Fitter", size=2)])
    found = run_study(made, "shorten")
    assert found.data["crews"][0]["least_float_hours"] == 0
    assert found.headline.startswith("More people gain nothing")


def test_two_crews_that_both_hold_up_the_finish_gain_nothing_alone():
    crews = [Crew("Fitter", size=1), Crew("Painter", size=1)]
    made = shutdown(*alike(2, 4), *alike(2, 4, "Painter"), crews=crews)
    assert run_study(made, "shorten").headline.startswith("No one change gains anything")


def test_the_least_that_could_do_counts_the_work_and_leaves_out_what_is_kept_out():
    jobs = (
        *alike(6, 8),
        job("Out", 99, keep_out=True),
        job("Next", 1, "", "Out"),
        job("Z", 1, "", "F0"),
    )
    found = run_study(shutdown(*jobs, crews=[Crew("Fitter", size=6)]), "finish-by", date=at(16))
    assert found.tables[0].rows == [["Fitter", "6", "3", "-3", "3", "its hours of work"]]


def test_a_shift_too_small_for_a_job_makes_it_pause_and_not_fail():
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Lates", 2)]
    made = shutdown(job("Big", 16, "Fitter 2"), crews=crews)
    found = run_study(made, "finish-by", date=at(39))
    assert found.tables[0].rows[0][2] == "2 + 0"
    assert_delivers(found.proposals[0], at(39))


def test_people_come_off_one_row_after_another_and_never_off_the_names():
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Days", 3), Crew("Fitter", "Lates", 4)]
    made = plan(crews=crews, people=[person("Ann", timetable="Days")])
    sizes = (
        [c.size for c in with_people(made, "Fitter", "Days", n).crews] for n in (1, -1, -3, -6)
    )
    assert list(sizes) == [[3, 3, 4], [1, 3, 4], [0, 2, 4], [0, 0, 4]]


def test_one_long_day_does_not_move_the_second_shift():
    long_day = Period(
        "Days", start=time(5), end=time(22), first_day=at(48).date(), last_day=at(48).date()
    )
    made = plan(job("A"), crews=[Crew("Fitter", "Days", 1)], timetables=[DAYS, long_day])
    second = with_second_shift(made, "Fitter").timetables[2]
    assert (second.start, second.end) == (time(15), time(23))


@pytest.mark.parametrize("study", ["shorten", "finish-by"])
def test_a_plan_with_no_crews_is_told_so(study):
    with pytest.raises(PlanError, match="No job needs a crew"):
        run_study(shutdown(job("A", 1, ""), crews=[]), study)


def test_a_long_plan_gives_years_and_a_crew_is_as_booked_as_its_jobs_hours_allow():
    jobs = (each.changed(listed_start=at(7 + 24 * n)) for n, each in enumerate(alike(2, 8)))
    crews = [Crew("Fitter", size=1, assumed_size=1)]
    made = shutdown(*(j.changed(timetable="Days") for j in jobs), crews=crews, hours=24 * 400)
    found = run_study(made, "critical")
    assert "Tue 2 Mar 2027 15:00." in found.headline and "Fitter 100%" in found.notes[1]
    assert found.notes[-1].endswith("no crew, but 1 size in Crews may be guessed from them.")
    assert "on each shift" in run_study(made, "finish-by").notes[1]


def test_a_sound_schedule_is_modelled_once_before_it_is_shortened(monkeypatch):
    made, built = shutdown(*alike(2, 4), crews=[Crew("Fitter", "Days", 1)]), []
    build = outcome_module.build_model
    monkeypatch.setattr(outcome_module, "build_model", lambda p: built.append(p) or build(p))
    outcome, notes = shutdown_to_shorten(made, Progress())
    assert (outcome.finish, notes, len(built)) == (at(15), [], 1)


def test_a_schedule_that_breaks_a_rule_is_mended_before_it_is_shortened():
    made = shutdown(*alike(2, 4), crews=[Crew("Fitter", "Days", 2)])
    found = run_study(replace(made, crews=(Crew("Fitter", "Days", 1),)), "shorten")
    assert (found.data["finish"], gains(found)["Fitter"][0]) == (at(15), 4)
    assert not any("break a rule" in note for note in found.notes)
    assert_delivers(found.proposals[0], at(11))
