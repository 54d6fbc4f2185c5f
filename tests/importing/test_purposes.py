"""What is being planned, and the account of an import. All lists here are invented."""

from datetime import datetime, timedelta

import pytest
from lists import backlog_of, columns, doubts_of, plan_of
from plans import START, at

from wrenchtime.cli import main
from wrenchtime.core import read_plan, schedule
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.plan_merge import into_plan
from wrenchtime.core.importing.plan_purposes import suggested_purpose, suggested_start
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import next_monday
from wrenchtime.core.plan.records import Purpose

WEEK = {"purpose": Purpose.WEEK, "start": START}
SHUTDOWN = columns(
    Order=[1, 1, 2, 2, 3],
    Operation=[10, 20, 10, 20, 10],
    Text=["Open", "Close", "Site supervision", "Fire watch", "Clean"],
    Trade=["MECH", "MECH", "SITE", "SITE", "MECH"],
    Hours=[10, 10, 40, 40, 50],
    Earliest_start=["01.03.2027", "19.03.2027", "01.03.2027", "08.03.2027", "01.03.2027"],
    Latest_finish=["02.03.2027"] * 5,
)


def test_a_week_takes_the_most_urgent_of_an_aged_backlog(run, tmp_path):
    source, out = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    numbers = range(1, 31)
    dates = [f"15.06.{2020 + n % 7}" for n in numbers]
    ranks = [1 + n % 3 for n in numbers]
    source.write_text(columns(Order=numbers, Hours=[4] * 30, Start=dates, Priority=ranks))
    week = ["--for", "week", "--start", "2027-03-01", "--crew", "Maintenance=1"]
    assert run("import", source, *week, "-o", out)[0] == 0
    plan = schedule(read_plan(out), method="priority").plan
    assert (plan.settings.start, plan.settings.end) == (START, at(168))
    assert sorted(int(row.job) for row in plan.schedule) == list(range(3, 31, 3))


@pytest.mark.parametrize(
    ("kind", "day", "is_held"),
    [
        ("PM", -30, False),
        ("PM", 2, True),
        ("", 2, True),
        ("CM", 2, False),
        ("PM", 5, False),
        ("PM", 20, True),
        ("", 20, False),
    ],
)
def test_which_dates_hold_a_job_back_in_a_week(kind, day, is_held):
    listed = at(24 * day)
    job = plan_of(f"Order,Hours,Type,Start\n1,1,{kind},{listed:%Y-%m-%d}\n", **WEEK).jobs[0]
    assert (job.listed_start, job.release) == (listed, listed if is_held else None)


def test_a_shutdowns_dates_are_no_constraints_and_its_end_grows():
    sizes = {"MECH": 1, "SITE": 2}
    plan = plan_of(SHUTDOWN, purpose=Purpose.SHUTDOWN, crew_sizes=sizes)
    assert {(job.release, job.due) for job in plan.jobs} == {(None, None)}
    assert (plan.settings.start, plan.settings.objective) == (START, "finish")
    # The one fitter has 70 hours, round the clock. The overheads only span them.
    outcome = schedule(plan.with_settings(end=at(24)), method="priority")
    assert (outcome.left_out, outcome.finish_hours, outcome.plan.settings.end) == ((), 70, at(72))
    assert outcome.listed_measures.jobs == 3
    fixed = plan.with_settings(end=at(24), purpose=None)
    assert len(schedule(fixed, method="priority").left_out) == 1


def test_end_does_not_grow_for_a_job_that_no_time_would_help():
    plan = plan_of(SHUTDOWN, purpose=Purpose.SHUTDOWN, crew_sizes={"MECH": 1, "SITE": 0})
    assert schedule(plan, method="priority").plan.settings.end == plan.settings.end


@pytest.mark.parametrize(
    ("choice", "linked"), [(None, ["1-20"]), (True, ["1-20", "2-20"]), (False, [])]
)
def test_whether_operations_follow_each_other(choice, linked):
    jobs = backlog_of(SHUTDOWN, links_operations=choice).jobs
    assert [job.name for job in jobs if job.after] == linked


def test_the_lists_own_dates_are_release_and_due():
    job = plan_of(SHUTDOWN).jobs[1]
    assert (job.release, job.due) == (datetime(2027, 3, 19), datetime(2027, 3, 2, 23, 59))
    assert (job.listed_start, job.listed_end) == (job.release, job.due)


def test_a_plain_limit_is_one_in_a_shutdown_too():
    text = "Order;Hours;Start no earlier than;Due date\n1;1;03.03.2027;05.03.2027 12:00\n"
    job = plan_of(text, purpose=Purpose.SHUTDOWN, start=START).jobs[0]
    assert (job.release, job.due) == (at(48), at(108))


def test_issued_work_has_not_begun():
    text = columns(
        Order=[1, 2, 3],
        Hours=[2] * 3,
        Status=["INPRG"] * 3,
        Target_start=["22.02.2027", "24.03.2027", "24.03.2027"],
        Actual_start=["", "", "26.02.2027"],
    )
    assert [j.status for j in plan_of(text, **WEEK).jobs] == ["In progress", "Ready", "In progress"]


@pytest.mark.parametrize(
    ("name", "text", "purpose"),
    [
        ("list.csv", SHUTDOWN, "week"),
        ("Kiln outage.csv", SHUTDOWN, "shutdown"),
        ("list.csv", "Order;Op;Hours;Revision\n1;10;1;SD27\n1;20;1;SD27\n", "shutdown"),
        ("list.csv", "ID;Name;Duration;Predecessors\n1;Oil;1 h;\n2;Test;1 h;1\n", "shutdown"),
    ],
)
def test_what_is_suggested(name, text, purpose):
    assert suggested_purpose(backlog_of(text, name)) == purpose


def test_the_week_suggested_is_the_next_one_unless_the_list_is_for_a_later():
    def suggested(**dates):
        cells = {
            h: [f"{next_monday() + timedelta(days=d):%Y-%m-%d}" for d in dates[h]] for h in dates
        }
        backlog = backlog_of(columns(Order=[1, 2], Hours=[1, 1], **cells))
        return (suggested_start(backlog, Purpose.WEEK) - next_monday()).days

    assert suggested(Start=[-300, 30]) == 0
    assert suggested(Start=[16, 30]) == 14
    assert suggested(Start=[-300, 30], Created=[-310, 25]) == 28


def test_a_guessed_crew_does_this_weeks_work_and_a_quarter_of_the_rest():
    # 64 h + 512 h / 4 = 192 h, at 32 usable hours each.
    starts = ["02.03.2027"] * 8 + ["02.03.2026"] * 64
    (crew,) = plan_of(columns(Order=range(1, 73), Hours=[8] * 72, Start=starts), **WEEK).crews
    assert (crew.size, crew.has_assumed_size) == (6, True)


def test_jobs_of_minutes_get_a_step_that_does_not_eat_the_week():
    assert plan_of(columns(Order=[1, 2], Minutes=[10, 20]), **WEEK).settings.step_minutes == 5


def test_an_update_reads_dates_as_before_and_keeps_what_the_planner_typed():
    def week(hours, name):
        cells = {"Hours": [hours, 0, 4], "Start": ["15.06.2026"] * 3, "Asset_name": [name] * 3}
        return columns(Order=[1, 2, 3], Asset=["P1"] * 3, **cells)

    plan = with_jobs_changed(plan_of(week(0, "Old pump"), **WEEK), {"2": {"duration_hours": 7}})
    merge = into_plan(plan, backlog_of(week(1, "New pump")), Choices())
    assert [(j.duration_hours, j.has_assumed_duration, j.release) for j in merge.plan.jobs] == [
        (1, False, None),
        (7, False, None),
        (4, False, None),
    ]
    assert (merge.changed, merge.kept) == ({"1": ["Duration (h): 4 → 1"]}, {})
    assert [asset.description for asset in merge.plan.assets] == ["Old pump"]


def test_the_account_leads_with_doubt_and_groups_repeats(tmp_path, capsys):
    count = 500
    (tmp_path / "list.csv").write_text(
        columns(
            Order=[7, 7, *range(100, 98 + count)],
            Op=[10, 20, *[10] * (count - 2)],
            Hours=[3600, *[2] * (count - 1)],
            Status=["Zed", "Open"] * (count // 4) + ["Closed"] * (count // 2),
            Due_date=[f"soon {n}" for n in range(count)],
            Zq=[3] * count,
        )
    )
    assert main(["import", str(tmp_path / "list.csv")]) == 0
    printed = capsys.readouterr().out
    first = printed.split("\n\n")[1]
    assert first.startswith("Check first")
    for said in ('"Zed" (125)', "7-10 (3,600 h)", "jobs: Zq", "1 link added", "250 cells"):
        assert said in first
    assert len(printed.splitlines()) < 40


def test_two_readings_under_a_header_that_was_only_judged_do_not_stop_the_import():
    text = "Order,Hours,Plnd Start Dt\n1,1,3/2/27\n"
    assert backlog_of(text).jobs[0].listed_start is None
    assert "day_first" in [doubt.remedy for doubt in doubts_of(text)]
    told = "Order,Hours,Plnd Start Dt,Changed on\n1,1,3/2/27,2/25/27\n"
    assert backlog_of(told).jobs[0].listed_start == datetime(2027, 3, 2)


def test_an_estimate_that_drops_out_of_the_list_stays_in_the_plan():
    plan = plan_of("Order;Hours\n1;6\n2;1\n")
    job = into_plan(plan, backlog_of("Order;Hours\n1;\n2;1\n"), Choices()).plan.jobs[0]
    assert (job.duration_hours, job.has_assumed_duration) == (6, False)


def test_a_size_that_was_given_is_no_guess_and_a_job_too_large_for_it_is_named():
    text, sizes = "Order;Hours;People;Asset;Downtime\n1;1;3;Kiln;yes\n", {"Maintenance": 2}
    plan = plan_of(text, crew_sizes=sizes)
    assert (plan.crews[0].assumed_size, plan.assets[0].name) == (None, "Kiln")
    assert any("1 (3 of Maintenance)" in d.text for d in doubts_of(text, crew_sizes=sizes))


def test_end_grows_to_a_job_that_is_released_after_it():
    text = "Order;Hours;Not before\n1;2;10.03.2027\n"
    plan = plan_of(text, purpose=Purpose.SHUTDOWN, start=START)
    assert schedule(plan, method="priority").measures.finish == at(9 * 24 + 2)
