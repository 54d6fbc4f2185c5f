import pytest
from lists import backlog_of, columns, doubts_of, plan_of
from plans import START, at

from wrenchtime.core import Choices, read_plan, schedule
from wrenchtime.core.importing.doubts import Remedy, doubts_about
from wrenchtime.core.importing.plan_merge import into_plan
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.records import Purpose

SHUTDOWN = {"purpose": Purpose.SHUTDOWN, "start": START}
ORDERS = columns(
    Order=[1, 1, 1, 2, 2],
    Operation=["0010", "0020", "0030", "0010", "0020"],
    Text=["Open", "Hold the ladder", "Close", "Site supervision", "Tool store attendant"],
    Trade=["MECH", "MECH", "MECH", "MECH", "SITE"],
    People=[1, 1, 1, 6, 2],
    Hours=[4, 6, 4, 300, 300],
)


def spanning(plan):
    return [job.name for job in plan.jobs if job.is_overhead]


def links(plan):
    return {job.name: job.after[0].job for job in plan.jobs if job.after}


def said(text, **choices):
    return [d.text for d in doubts_of(text, **choices) if d.remedy == Remedy.OVERHEADS]


def singles(*more, **own):
    names, hours = zip(*[("Fit a seal", 4)] * 5, *more, strict=True)
    return columns(Order=range(1, len(names) + 1), Text=names, Hours=hours, **own)


def test_guessed_overheads_size_no_crew_and_set_no_end():
    plan = plan_of(ORDERS, **SHUTDOWN)
    assert spanning(plan) == ["2-0010", "2-0020"]
    assert {crew.name: crew.size for crew in plan.crews} == {"MECH": 1, "SITE": 1}
    assert plan.settings.end == at(24)
    assert schedule(plan, method="priority").finish_hours == 14
    assert said(ORDERS, **SHUTDOWN)[0].startswith("Guessed to be overheads: 2 (")
    assert not any(
        "never done" in d.text or "Over 200" in d.text for d in doubts_of(ORDERS, **SHUTDOWN)
    )


def test_an_overhead_does_not_set_the_start():
    dates = ["2027-03-08"] * 5 + ["2027-03-01"]
    plan = plan_of(singles(("Supervision", 80), Start=dates), purpose=Purpose.SHUTDOWN)
    assert (plan.settings.start, plan.settings.end) == (at(168), at(192))


def test_nothing_is_guessed_for_a_week():
    week = {"purpose": Purpose.WEEK, "start": START}
    assert (spanning(plan_of(ORDERS, **week)), said(ORDERS, **week)) == ([], [])
    assert any("side by side" in doubt.text for doubt in doubts_of(ORDERS, **week))


@pytest.mark.parametrize(
    "column",
    [
        {"Activity_Type": ["Task Dependent"] * 5 + ["Level of Effort", "Task Dependent"]},
        {"Work_type": ["PM"] * 7, "task_type": ["TT_Task"] * 5 + ["TT_LOE", "TT_Task"]},
        {"Level_of_effort": [""] * 5 + ["Yes", ""]},
        {"Spans_shutdown": ["no"] * 5 + ["yes", "no"]},
    ],
)
def test_a_list_that_tells_is_believed(column):
    text = singles(("Crane hire", ""), ("Supervision", 80), **column)
    for choices in ({}, SHUTDOWN):
        plan = plan_of(text, **choices)
        assert (spanning(plan), plan.jobs[5].duration_hours) == (["6"], None)
    assert not any("not known" in doubt.text for doubt in doubts_of(text))
    assert spanning(plan_of(text, overheads={"6": False})) == []


def test_a_long_job_is_guessed_only_by_its_words():
    text = singles(("Daily round", 100), ("Rewind the stator", 90))
    assert spanning(plan_of(text, **SHUTDOWN)) == ["6"]
    assert "finish: 7 (Rewind the stator, 90 h)." in said(text, **SHUTDOWN)[1]
    assert said(text, overheads={"6": True, "7": False}, **SHUTDOWN) == []


@pytest.mark.parametrize(
    "text",
    [
        singles(("Supervision", 80), ("Start up", 1), Predecessors=[""] * 6 + ["6"]),
        singles(("Fit management panel", 40), ("Reline", 90)),
        "Order,Text,Hours\n6,Supervision,80\n",
        columns(
            Order=[6] * 6, Operation=range(10, 70, 10), Text=["Daily round"] * 6, Hours=[8] * 6
        ),
    ],
)
def test_what_is_doubtful_stays_work_and_is_asked_about(text):
    assert spanning(plan_of(text, **SHUTDOWN)) == []
    assert " 6 (" in said(text, **SHUTDOWN)[0]


def test_a_long_job_that_a_chain_outlasts_is_not_asked_about():
    text = singles(("Rewind", 50), ("Strip", 30), ("Reline", 30), Predecessors=[""] * 7 + ["7"])
    assert said(text, **SHUTDOWN) == []


def test_a_jobs_answer_outranks_its_orders():
    plan = plan_of(ORDERS, overheads={"1": True, "1-30": False, "2-0010": False}, **SHUTDOWN)
    assert spanning(plan) == ["1-0010", "1-0020", "2-0020"]


def test_operations_follow_each_other_past_an_overhead():
    assert links(plan_of(ORDERS, overheads={"1-0020": True})) == {"1-0030": "1-0010"}


def test_one_order_can_differ_from_the_rest():
    assert links(plan_of(ORDERS, in_turn={"1": False})) == {}
    plan = plan_of(ORDERS, links_operations=False, in_turn={"2": True}, **SHUTDOWN)
    assert (links(plan), spanning(plan)) == ({"2-0020": "2-0010"}, [])


def test_an_update_keeps_what_was_set_in_jobs_and_says_so():
    edited = with_jobs_changed(plan_of(ORDERS, **SHUTDOWN), {"2-0010": {"is_overhead": False}})
    choices = Choices(overheads={"2": True})
    backlog = backlog_of(ORDERS, overheads=choices.overheads)
    merge = into_plan(edited, backlog, choices)
    assert spanning(merge.plan) == ["2-0020"]
    assert any("as you set it in Jobs: 2-0010" in d.text for d in doubts_about(backlog, merge))


def test_the_command_line_marks_and_the_plan_remembers(run, tmp_path):
    source, out = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    source.write_text(ORDERS)
    marks = ["--overhead", "1-0020", "--overhead", "2=no", "--in-turn", "2=no", "--overhead", "9"]
    code, _, errors = run("import", source, "--for", "shutdown", *marks, "-o", out)
    assert (code, errors.count("names"), "--overhead names 9" in errors) == (0, 1, True)
    assert run("import", source, "--into", out, "-o", out)[1]["changed"] == {}
    assert (spanning(read_plan(out)), links(read_plan(out))) == (["1-0020"], {"1-0030": "1-0010"})
    for _ in range(2):
        run("import", source, "--into", out, "-o", out, *["--overhead", "1-20=no"] * (not _))
        assert spanning(read_plan(out)) == []
    assert len([a for a in read_plan(out).list_answers if a.about == "overhead"]) == 3


def test_a_mark_is_not_carried_to_other_work_with_the_same_id(run, tmp_path):
    source, out = tmp_path / "list.csv", tmp_path / "plan.xlsx"
    for name, given, marked in (
        ("Crane hire", ["--overhead", "6", "--remember"], ["6"]),
        ("Crane hire", [], ["6"]),
        ("Reline the kiln", [], []),
    ):
        source.write_text(singles((name, 8)).replace("Order", "Zork"))
        run("import", source, *given, *["--map", "Zork=Job"] * bool(given), "-o", out)
        assert spanning(read_plan(out)) == marked


def test_an_order_that_other_work_waits_for_is_not_guessed():
    text = columns(
        Order=[1, 1, 2],
        Operation=[10, 20, 10],
        Text=["Supervision", "Gas watch", "Start up"],
        Hours=[80, 80, 4],
        Predecessors=["", "", "1-20"],
    )
    assert spanning(plan_of(text, **SHUTDOWN)) == ["1-10"]


def test_an_overhead_does_not_hide_what_rounding_costs():
    # Steps of 15 minutes would add half to jobs of 10.
    text = singles(("Supervision", 400)).replace(";4\n", ";10 min\n")
    assert plan_of(text, **SHUTDOWN).settings.step_minutes == 5
