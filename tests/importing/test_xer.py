"""P6 files. Each is invented, and works Monday to Friday, 08:00 to 16:00, unless it says not."""

from pathlib import Path

import pytest
from project_files import activity, imported, march, p6_calendar, p6_project, said, times, xer

from wrenchtime.core import CrewKind, PlanError, Status, schedule

ALL_WEEK = p6_calendar(2, "All week", range(1, 8))
WEDNESDAY = [p6_project(data_date="2027-03-03 08:00")]


def begun(code, left, start="2027-03-01 08:00", **fields):
    return activity(code, 40, act_start_date=start, remain_drtn_hr_cnt=left, **fields)


def done(code, end="2027-03-01 16:00"):
    return begun(code, 0, act_end_date=end)


def needs(code, resource, people, hours=8):
    units = {"remain_qty": people * hours, "remain_qty_per_hr": people}
    return {"task_id": code, "rsrc_id": resource, **units}


@pytest.mark.parametrize(
    ("kind", "lag", "expected"),
    [
        ("FS", 0, (10, 8, 10, 16)),
        ("FS", 20, (12, 12, 15, 12)),
        ("FS", -4, (9, 12, 10, 12)),
        ("SS", 4, (8, 12, 9, 12)),
        ("FF", 8, (10, 8, 10, 16)),
        ("SF", 0, (5, 8, 5, 16)),
    ],
)
def test_each_kind_of_link(kind, lag, expected):
    """A runs on Monday 8 and Tuesday 9."""
    first = activity("A", 16, cstr_type="CS_MSOA", cstr_date="2027-03-08 08:00")
    assert times(xer(first, activity("B"), links=[("A", "B", kind, lag)]))["B"] == expected


@pytest.mark.parametrize(
    ("option", "start"),
    [("rcal_Predecessor", (10, 8)), ("rcal_Successor", (8, 8)), ("rcal_24Hour", (6, 8))],
)
def test_whose_hours_a_lag_counts(option, start):
    """A ends on Friday at 16:00. B, 16 hours later, works every day."""
    options = [{"proj_id": 1, "sched_calendar_on_relationship_lag": option}]
    file = xer(
        activity("A", 40),
        activity("B", clndr_id=2),
        links=[("A", "B", "FS", 16)],
        CALENDAR=[p6_calendar(), ALL_WEEK],
        SCHEDOPTIONS=options,
    )
    assert times(file)["B"][:2] == start


def test_a_calendar_has_its_own_exceptions_and_its_bases():
    """8 h on Monday, none on Tuesday, 2 h on Wednesday, 16 h to Friday, and 4 h on Saturday."""
    own = p6_calendar(other={3: "06:00-08:00", 6: "08:00-10:00 22:00-00:00"}, base_clndr_id=2)
    calendars = [own, p6_calendar(2, "Site", other={2: "", 3: ""})]
    assert times(xer(activity("A", 30), CALENDAR=calendars))["A"] == (1, 8, 7, 0)


def test_a_closure_is_one_row_and_two_holidays_stay_apart():
    closed = dict.fromkeys((4, 5, 8, 10), "")
    rows = imported(xer(activity("A"), CALENDAR=[p6_calendar(other=closed)])).plan.timetables
    assert [(row.first_day.day, row.last_day.day) for row in rows[1:]] == [(4, 8), (10, 10)]


def test_a_calendar_with_no_hours_is_named():
    file = xer(activity("A"), CALENDAR=[{"clndr_id": 1, "clndr_name": "Odd"}])
    assert times(file)["A"] == (1, 8, 1, 17)
    assert "no working hours" in imported(file).doubts[0]


@pytest.mark.parametrize(
    ("kind", "release", "due", "pin"),
    [
        ("CS_MSOA", march(8, 12), None, None),
        ("CS_MSOB", None, march(9, 12), None),
        ("CS_MSO", march(8, 12), march(9, 12), None),
        ("CS_MEOA", march(5, 12), None, None),
        ("CS_MEOB", None, march(8, 12), None),
        ("CS_MEO", march(5, 12), march(8, 12), None),
        ("CS_MANDSTART", None, None, march(8, 12)),
        ("CS_MANDFIN", None, None, march(5, 12)),
    ],
)
@pytest.mark.parametrize("which", ["", "2"])
def test_constraints(kind, release, due, pin, which):
    fields = {f"cstr_type{which}": kind, f"cstr_date{which}": "2027-03-08 12:00"}
    job = imported(xer(activity("A", **fields))).plan.jobs[0]
    assert (job.release, job.due, job.pinned_start, job.deadline) == (release, due, pin, None)


def test_a_mandatory_date_that_has_passed_is_now():
    late = activity("A", cstr_type="CS_MANDSTART", cstr_date="2027-03-01 08:00")
    assert imported(xer(late, PROJECT=WEDNESDAY)).plan.jobs[0].pinned_start == march(3, 8)


def test_the_files_own_dates_are_only_listed():
    file = xer(
        activity("A", early_start_date="2027-03-22 08:00", early_end_date="2027-03-22 16:00")
    )
    plan = imported(file).plan
    assert (plan.jobs[0].listed_start, plan.jobs[0].listed_end) == (march(22, 8), march(22, 16))
    assert (plan.settings.end, plan.settings.objective) == (march(23, 0), "finish")
    assert times(file)["A"] == (1, 8, 1, 16)


def test_milestones_and_level_of_effort():
    kinds = {"S": "TT_Mile", "F": "TT_FinMile", "L": "TT_LOE"}
    others = (activity(code, 400, task_type=kind) for code, kind in kinds.items())
    found = times(xer(activity("A"), *others, links=[("A", "S"), ("A", "F")]))
    assert (found["F"], found["S"]) == ((1, 16, 1, 16), (2, 8, 2, 8))
    assert found["L"] == (1, 8, 1, 16)


def test_progress_and_the_data_date():
    activities = done("A"), begun("B", 4), activity("C", remain_drtn_hr_cnt=2)
    file = xer(*activities, links=[("A", "C", "FS", 16)], PROJECT=WEDNESDAY)
    plan = imported(file).plan
    assert [job.status for job in plan.jobs] == [Status.DONE, Status.IN_PROGRESS, Status.READY]
    assert (plan.settings.now, plan.jobs[0].actual_end) == (march(3, 8), march(1, 16))
    assert (times(file)["B"], times(file)["C"]) == ((3, 8, 3, 12), (4, 8, 4, 10))


@pytest.mark.parametrize(("override", "days"), [("N", [4, 4, 4]), ("Y", [3, 3, 3])])
def test_work_out_of_turn(override, days):
    """A has not begun. B has, C follows B's start, and E follows D, which is done."""
    file = xer(
        *(activity("A"), begun("B", 8), activity("C"), done("D"), activity("E")),
        links=[("A", "B"), ("B", "C", "SS"), ("A", "D"), ("D", "E")],
        PROJECT=WEDNESDAY,
        SCHEDOPTIONS=[{"proj_id": 1, "sched_progress_override": override}],
    )
    found = times(file)
    assert [found[code][2] for code in "BCE"] == days


def test_only_the_rest_of_a_lag_follows_work_out_of_turn():
    """Of 20 h from Monday, 4 are left on Wednesday. They count from Thursday, when B goes on."""
    links = [("A", "B"), ("B", "C", "SS", 20)]
    file = xer(activity("A"), begun("B", 8), activity("C"), links=links, PROJECT=WEDNESDAY)
    assert times(file)["C"] == (4, 12, 5, 12)


def test_suspended_work_waits_to_be_resumed():
    file = xer(begun("A", 8, resume_date="2027-03-05 08:00"), PROJECT=WEDNESDAY)
    assert times(file)["A"][2:] == (5, 16)


def test_an_actual_after_the_data_date_holds_nothing_else_up():
    later = begun("A", 4, "2027-03-10 08:00"), done("B", "2027-03-12 16:00")
    file = xer(*later, activity("C"), PROJECT=WEDNESDAY)
    assert (times(file)["A"], times(file)["C"]) == ((10, 8, 10, 12), (3, 8, 3, 16))
    assert "after the data date, kept only as a listed date: 2 (A and B)" in said(imported(file))


def test_resources_roles_materials_and_money():
    kinds = {"Fitter": "RT_Labor", "Crane": "RT_Equip", "Gasket": "RT_Mat", "Cost": "RT_Equip"}
    people = {"Fitter": 2, "Crane": 0.5, "Gasket": 9, "Cost": 5000}
    sizes = {"2026-01-01 00:00": 9, "2027-01-01 00:00": 4, "2028-01-01 00:00": 7}
    made = imported(
        xer(
            activity("A"),
            RSRC=[{"rsrc_id": n, "rsrc_name": n, "rsrc_type": kind} for n, kind in kinds.items()],
            RSRCRATE=[
                {"rsrc_id": "Fitter", "start_date": d, "max_qty_per_hr": n}
                for d, n in sizes.items()
            ],
            ROLES=[{"role_id": 1, "role_name": "Welder; coded"}],
            TASKRSRC=[
                *(needs("A", *each) for each in people.items()),
                needs("A", "", 3) | {"role_id": 1},
            ],
        )
    )
    assert made.plan.jobs[0].needs == (("Fitter", 2), ("Crane", 1), ("Welder, coded", 3))
    assert [(c.size, c.assumed_size, c.kind) for c in made.plan.crews] == [
        (4, None, CrewKind.PEOPLE),
        (1, 1, CrewKind.EQUIPMENT),
        (3, 3, CrewKind.PEOPLE),
    ]
    for words in ("materials and costs: 1 (Gasket)", "left out: 1 (Cost)", "whole ones: 1 (A)"):
        assert words in said(made)


@pytest.mark.parametrize(
    ("stated", "people", "size", "words"),
    [
        (3, 2, 3, "Fitter (needs 8, has 3)"),
        (1, 1, 4, "the usual 1"),
        (2, 3, 12, "fewer than one of their jobs needs"),
        (2, 0.5, 4, "part-time"),
    ],
)
def test_a_crews_size_when_the_file_has_four_jobs_at_once(stated, people, size, words):
    dates = {"early_start_date": "2027-03-01 08:00", "early_end_date": "2027-03-01 16:00"}
    next_one = activity("E", early_start_date="2027-03-01 16:00", early_end_date="2027-03-02 16:00")
    file = xer(
        *(activity(code, **dates) for code in "ABCD"),
        next_one,
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Fitter"}],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": stated}],
        TASKRSRC=[needs(code, 1, people) for code in "ABCDE"],
    )
    made = imported(file)
    assert (made.plan.crews[0].size, made.plan.crews[0].has_assumed_size) == (size, size != stated)
    assert words in made.doubts[0]
    assert set(times(file, unlimited_crews=True).values()) == {(1, 8, 1, 16)}


def test_only_a_resource_dependent_activity_takes_its_resources_hours():
    file = xer(
        activity("A", 56),
        activity("B", 40, task_type="TT_Rsrc"),
        CALENDAR=[p6_calendar(), ALL_WEEK],
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Fitter", "clndr_id": 2}],
        TASKRSRC=[needs("A", 1, 1, 56), needs("B", 1, 1, 56)],
    )
    assert times(file, unlimited_crews=True) == {"A": (1, 8, 9, 16), "B": (1, 8, 7, 16)}


def test_wbs_codes_and_fields_become_columns():
    nodes = [("P", "Y", "", "Boiler"), ("1", "N", "P", "Drum"), ("2", "N", "1", "Inside")]
    keys = ("wbs_id", "proj_node_flag", "parent_wbs_id", "wbs_name")
    file = xer(
        activity("A", wbs_id=2, task_name='Cut 2"" pipe', priority_type="PT_Top"),
        PROJWBS=[dict(zip(keys, node, strict=True), wbs_short_name=node[0]) for node in nodes],
        ACTVTYPE=[{"actv_code_type_id": 1, "actv_code_type": "Status"}],
        ACTVCODE=[{"actv_code_id": 5, "actv_code_type_id": 1, "actv_code_name": "Scoped"}],
        TASKACTV=[{"task_id": "A", "actv_code_id": 5}],
        UDFTYPE=[
            {"udf_type_id": 1, "table_name": "TASK", "udf_type_label": "Bolts"},
            {"udf_type_id": 2, "table_name": "PROJWBS", "udf_type_label": "Not a task's"},
        ],
        UDFVALUE=[{"udf_type_id": n, "fk_id": "A", "udf_number": "2,5"} for n in (1, 2)],
        PROJCOST=[{"cost_item_id": 1}, {"cost_item_id": 2}],
    )
    made = imported(file)
    job, wbs = made.plan.jobs[0], {"WBS": "1.2", "WBS 1": "Drum", "WBS 2": "Inside"}
    assert job.extra == {**wbs, "Status in list": "Scoped", "Bolts": 2.5}
    assert (job.description, job.priority) == ('Cut 2" pipe', 1)
    assert made.account["Not carried over"] == ["Expenses: 2."]


SEVERAL = xer(
    *(activity("A"), activity("B")),
    activity("A", task_id="X", proj_id=2, early_end_date="2027-03-04 16:00"),
    *(activity(code, task_id=f"old {code}", proj_id=3) for code in "ABC"),
    links=[("X", "B")],
    PROJECT=[
        p6_project(),
        p6_project(2, "Kiln", plan_start_date="2027-03-02 08:00"),
        p6_project(3, "Boiler B1", orig_proj_id=1),
    ],
)


def test_of_several_projects_the_largest_is_read_and_the_others_are_named():
    assert times(SEVERAL) == {"A": (1, 8, 1, 16), "B": (5, 8, 5, 16)}
    assert "Kiln (1)" in imported(SEVERAL).doubts[0]
    assert "Baseline projects: 1 (Boiler B1)" in said(imported(SEVERAL))


def test_one_project_or_all_can_be_chosen_and_an_update_keeps_to_it():
    starts = {job: each[0] for job, each in times(SEVERAL, project="all").items()}
    assert starts == {"Boiler/A": 1, "Kiln/A": 2, "B": 3}
    kiln = imported(SEVERAL, project="kiln").plan
    assert [job.name for job in imported(SEVERAL, into=kiln).plan.jobs] == ["A"]
    with pytest.raises(PlanError, match="It has Boiler and Kiln"):
        imported(SEVERAL, project="Mill")


def test_loops_repeated_ids_and_lost_links_are_named():
    twin = activity("a", task_id="twin")
    file = xer(activity("A"), activity("B"), twin, links=[("A", "B"), ("B", "A"), ("Z", "A")])
    assert set(times(file)) == {"A", "B", "a #2"}
    assert [doubt.split(": ")[-1] for doubt in imported(file).doubts] == [
        "1 (B → A).",
        "1 (a).",
        "1 (A).",
    ]


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Prüfen – Café"),
        ("cp1251", "Демонтаж трубопровода и проверка задвижки"),
        ("utf-8", "检查阀门"),
        ("utf-16", "Prüfen"),
    ],
)
def test_code_pages(page, name):
    made = imported(xer(activity("A", task_name=name)).encode(page))
    assert made.plan.jobs[0].description == name
    assert (f"read as {page}" in said(made)) == page.startswith("cp")


def test_a_currency_sign_or_a_note_says_nothing_of_the_code_page():
    file = xer(activity("A"), CURRTYPE=[{"curr_symbol": "£"}], RSRC=[{"rsrc_id": 1, "note": "ï»¿"}])
    assert imported(file.encode("cp1252")).doubts == []


@pytest.mark.parametrize(
    ("hours", "shift", "step"), [(8, "08:00", 60), (8, "07:30", 30), (0.2, "08:00", 12)]
)
def test_the_step_fits_durations_and_shifts(hours, shift, step):
    file = xer(activity("A", hours), CALENDAR=[p6_calendar(hours=f"{shift}-16:00")])
    assert imported(file).plan.settings.step_minutes == step


def test_end_grows_for_a_project_of_years():
    dates = {"early_start_date": "2027-03-01 08:00", "early_end_date": "2030-03-01 16:00"}
    file = xer(
        *(activity(code, 6000, **dates) for code in "AB"),
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Fitter"}],
        TASKRSRC=[needs(code, 1, 1, 6000) for code in "AB"],
    )
    assert set(times(file, crew_sizes={"Fitter": 1})) == {"A", "B"}


def test_a_link_through_done_work_ends_as_the_last_one_does():
    links = [("A", "D"), ("D", "E", "FF")]
    file = xer(activity("A", 16), done("D"), activity("E"), links=links, PROJECT=WEDNESDAY)
    assert times(file)["E"] == (4, 8, 4, 16)


def test_a_resource_that_has_done_its_share_is_not_needed():
    resources = [{"rsrc_id": 1, "rsrc_name": "Rigger"}]
    file = xer(begun("A", 8), RSRC=resources, TASKRSRC=[needs("A", 1, 2, 0)], PROJECT=WEDNESDAY)
    assert imported(file).plan.jobs[0].needs == ()


def test_without_retained_logic_a_release_does_not_hold_work_that_has_begun():
    plan = imported(xer(begun("A", 8, resume_date="2027-03-05 08:00"), PROJECT=WEDNESDAY)).plan
    booked = schedule(plan.with_settings(retained_logic=False), method="priority").plan.schedule
    assert booked[0].end == march(3, 16)


@pytest.mark.parametrize(("units", "is_said"), [(0.5, True), (1, False)])
def test_the_hours_that_whole_people_add_are_given(units, is_said):
    file = xer(
        activity("A", 8),
        RSRC=[{"rsrc_id": 1, "rsrc_name": "Fitter"}],
        TASKRSRC=[needs("A", 1, units)],
    )
    assert ("the file's 4 h of work 8 h" in said(imported(file))) == is_said
    assert ("h of work" in " ".join(imported(file).doubts)) == is_said


@pytest.mark.parametrize(
    ("choices", "drum", "close"),
    [({}, 4, 5), ({"crew_sizes": {"Welder": 4}}, 2, 4), ({"unlimited_crews": True}, 2, 4)],
)
def test_the_manuals_boiler_runs_on_the_days_that_it_says(choices, drum, close):
    boiler = Path(__file__).parents[2] / "tools" / "pictures" / "boiler.xer"
    days = {job: span[::2] for job, span in times(boiler.read_bytes(), **choices).items()}
    assert days == {"A10": (1, 1), "A20": (2, 3), "A30": (drum, drum), "A40": (close, close)}
