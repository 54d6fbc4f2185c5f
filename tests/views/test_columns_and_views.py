from dataclasses import replace

import pytest
from plans import at, job, plan

from wrenchtime.core import Asset, Crew, ViewSetting, assess, read_plan, write_plan
from wrenchtime.core.plan.list_records import Imported
from wrenchtime.core.scheduling.summary import summary_of
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import JobFilter, value_counts
from wrenchtime.core.views.job_groups import groups_of
from wrenchtime.core.views.saved_views import Layout, View, saved_views, view_from, with_view

PLAN = plan(
    job("700-0010", 2, "Fitter 2; Welder 1", asset="P10", extra={"Area": "North", "Crew": "x"}),
    job("700-0020", 30, asset="P9", description="Renew seal", due=5, extra={"Area": 12}),
    job("WO-4100", 1, "Welder 1", extra={"Permit": at(48)}),
    job("2027-0010", 1, "", asset="P9"),
    hours=72,
    crews=[Crew("Welder", size=1), Crew("Fitter", size=3)],
    assets=[Asset("P9", description="Feed pump", location="Hall")],
    imported=[Imported("2027-0010", order="2027-0010")],
    booked={"700-0010": 26, "700-0020": 0, "WO-4100": 50},
)


@pytest.fixture
def columns():
    return JobColumns(assess(PLAN))


def texts(columns, header):
    return [columns.named[header].text(each) for each in PLAN.jobs]


def names(jobs):
    return [each.name for each in jobs]


def test_what_the_columns_show(columns):
    assert texts(columns, "Order") == ["700", "700", "WO-4100", "2027-0010"]
    assert texts(columns, "Crew") == ["Fitter, Welder", "Fitter", "Welder", "No crew"]
    assert texts(columns, "Crew (own)") == ["x", "", "", ""]
    assert texts(columns, "Day") == ["Tue 2 Mar", "Mon 1 Mar, Tue 2 Mar", "Wed 3 Mar", ""]
    assert texts(columns, "End") == ["Tue 2 Mar 04:00", "Tue 2 Mar 06:00", "Wed 3 Mar 03:00", ""]
    assert texts(columns, "Location") == ["", "Hall", "", "Hall"]
    assert texts(columns, "Late") == ["", "yes", "", ""]
    assert texts(columns, "Permit") == ["", "", "2027-03-03", ""]


def test_only_columns_that_hold_something_are_offered(columns):
    assert {"Order", "Due", "Area", "Location"} <= set(columns.in_use)
    assert not {"Set-up", "Deadline", "Can pause", "Status"} & set(columns.in_use)
    assert "Order" not in JobColumns(assess(plan(job("A")))).in_use


@pytest.mark.parametrize(
    ("header", "up", "down"),
    [("Start", [1, 0, 2, 3], [2, 0, 1, 3]), ("Hours", [2, 3, 0, 1], [1, 0, 2, 3])],
)
def test_sorting_goes_by_value_with_blanks_last(columns, header, up, down):
    for places, descending in ((up, False), (down, True)):
        found = columns.named[header].sorted(PLAN.jobs, descending=descending)
        assert found == [PLAN.jobs[place] for place in places]


def test_numbers_inside_names_sort_as_numbers():
    made = plan(job("P10"), job("p9"), job("P100"))
    assert names(JobColumns(assess(made)).named["Job"].sorted(made.jobs)) == ["p9", "P10", "P100"]


def test_a_filter_takes_any_value_of_a_column_and_all_of_its_columns_and_words(columns):
    def passing(words="", **values):
        kept = {header: frozenset(each) for header, each in values.items()}
        return names(JobFilter(words, kept).passing(columns, PLAN.jobs))

    assert passing(Crew=["Welder", "No crew"]) == ["700-0010", "WO-4100", "2027-0010"]
    assert passing(Crew=["Welder"], Day=["Tue 2 Mar"]) == ["700-0010"]
    assert passing("FEED seal") == ["700-0020"]
    assert passing("north") == ["700-0010"]
    assert passing(Area=[""]) == ["WO-4100", "2027-0010"]
    assert passing(Gone=["x"]) == []
    assert value_counts(columns.named["Area"], PLAN.jobs) == {"12": 1, "North": 1, "": 2}


def test_two_levels_of_groups_count_each_crews_own_hours(columns):
    groups = groups_of(columns, PLAN.jobs, ("Crew", "Asset"), JobFilter())
    assert [
        (g.title, g.work_hours, [(h.title, names(h.jobs)) for h in g.groups]) for g in groups
    ] == [
        ("Welder", 3, [("Asset P10", ["700-0010"]), ("No asset", ["WO-4100"])]),
        ("Fitter", 34, [("Feed pump (P9)", ["700-0020"]), ("Asset P10", ["700-0010"])]),
        ("No crew", 1, [("Feed pump (P9)", ["2027-0010"])]),
    ]


def test_a_saved_view_comes_back_from_the_workbook(tmp_path):
    kept = {"Area": frozenset({"", "007", "=A1; b"}), "Crew": frozenset()}
    columns = (("Area", 80), ("Job", 0))
    view = View(Layout.GANTT, "Type", False, ("Order", "Area"), columns, "End", True)
    view = replace(view, jobs=JobFilter("pump seal", kept))
    made = with_view(with_view(PLAN, "mine", View()), "Other", View(group_by=()))
    write_plan(with_view(made, "Mine", view), tmp_path / "plan.xlsx")
    opened = read_plan(tmp_path / "plan.xlsx")
    assert saved_views(opened) == {"Other": View(group_by=()), "Mine": view}
    write_plan(with_view(opened, "Other", None), tmp_path / "plan.xlsx")
    assert saved_views(read_plan(tmp_path / "plan.xlsx")) == {"Mine": view}


def test_a_view_that_someone_typed_over_still_opens():
    rows = [
        ("layout ", "", "GANTT"),
        ("Show", "Job", "wide"),
        ("Show", "Due", "9" * 30),
        ("?", "", ""),
    ]
    rows += [("Group by", header, "") for header in "ABC"]
    view = view_from(ViewSetting("v", *row) for row in rows)
    assert view == View(Layout.GANTT, group_by=("A", "B"), columns=(("Job", 0), ("Due", 2000)))


def test_an_order_that_is_only_partly_scheduled_is_named():
    extra = {"Priority text": "High", "Order Description": "Test the transformer"}
    jobs = job("700-0010", extra=extra), job("700-0020"), job("800-0010"), job("900-0010")
    outcome = assess(plan(*jobs, booked={"700-0010": 0, "800-0010": 1}))
    columns = JobColumns(outcome)
    assert [columns.named["Split order"].text(each) for each in jobs] == ["yes", "yes", "", ""]
    assert (
        summary_of(outcome, outcome).notes[0].startswith("Only part of 1 order is scheduled (700)")
    )
    assert groups_of(columns, jobs, ["Order"], JobFilter())[0].title == "700  Test the transformer"
