from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from routine_lists import START, doubts_of, how_often, imported, named

from wrenchtime.core import Asset, Choices, CountsFrom, Need, PlanError, import_list

MAXIMO = (
    "PMNUM,DESCRIPTION,ASSETNUM,LOCATION,STATUS,FREQUENCY,FREQUNIT,NEXTDATE,LASTCOMPDATE,"
    "USETARGETDATE,JPNUM,CREW\n"
    "1001,Service chiller,CH1,ROOF,ACTIVE,3,MONTHS,2027-03-10,2026-12-09,1,JP7,HVAC\n"
    "1002,Sweep the yard,,YARD,ACTIVE,2,WEEKS,2027-03-03,,0,JP8,SITE\n"
    "1003,Old boiler check,B1,CELLAR,INACTIVE,1,YEARS,,,0,JP9,HVAC\n"
)


def test_a_maximo_list():
    made = imported(MAXIMO)
    chiller, yard = made.plan.routines
    assert (chiller.name, chiller.description, chiller.asset) == ("1001", "Service chiller", "CH1")
    assert (chiller.first_due, chiller.last_done) == (date(2027, 3, 10), datetime(2026, 12, 9))
    assert (chiller.counts_from, yard.counts_from) == (CountsFrom.CALENDAR, CountsFrom.LAST_DONE)
    assert (chiller.needs, chiller.extra["JPNUM"]) == ((Need("HVAC", 1),), "JP7")
    assert yard.asset == "YARD"
    assert made.plan.assets == (Asset("CH1", location="ROOF"),)
    assert (made.plan.settings.start, made.plan.jobs) == (START, ())
    assert made.headline == "Of 3 rows: 2 routines imported, 1 skipped (1 inactive)."


def test_a_home_made_list_with_every_column():
    made = imported(
        "No.;Equipment;Equipment name;Component;Task;How often;Time (min);People;Trade;"
        "Shutdown required;Cost;Schedule type;Enabled\n"
        "1;P-1;Feed pump;Coupling;Grease it;monthly;30;2;Fitter;yes;12,50;Floating;yes\n"
        "2;P-1;Feed pump;Motor;Megger it;yearly;;1;Sparks;no;;Fixed;yes\n"
        "3;P-1;Feed pump;Seal;Renew it;yearly;90;1;Fitter;no;;Fixed;no\n",
        default_hours=None,
    )
    grease, megger = made.plan.routines
    assert (grease.name, grease.description) == ("P-1: Coupling: Grease it", "Coupling: Grease it")
    assert (grease.duration_hours, grease.needs) == (0.5, (Need("Fitter", 2),))
    assert (grease.stops_asset, grease.cost, grease.counts_from) == (True, 12.5, "Last done")
    assert (megger.duration_hours, megger.extra["Assumed duration (h)"]) == (1, 1)
    assert made.plan.asset_named["P-1"].description == "Feed pump"


def test_a_new_crew_can_do_a_week_of_its_routines():
    # 7 × 8 h + 9 h is 65 h a week, and two people fill 80% of 80 h, which is 64.
    listed = "PM No,Task,Frequency,Hours\nP1,Rounds,daily,8\nP2,Wash down,weekly,9\n"
    assert [crew.size for crew in imported(listed).plan.crews] == [3]


def test_sap_packages_and_calls():
    made = imported(
        "Maintenance plan;Text;Equipment;Cycle;Unit;Planned date;Completion date\n"
        "4711;Service;700;1;MON;15.01.2027;16.01.2027\n4711;Service;700;1;MON;15.04.2027;\n"
        "4711;Service;700;1;MON;15.02.2027;17.02.2027\n4711;Service;700;1;MON;15.03.2027;\n"
        "4711;Service;700;1;YR;15.09.2027;\n"
    )
    assert {r.name: (r.last_done, r.first_due) for r in made.plan.routines} == {
        "4711 (1 month)": (datetime(2027, 2, 17), date(2027, 3, 15)),
        "4711 (1 year)": (None, date(2027, 9, 15)),
    }


GROUPED = (
    "Line 2,,,\nS.No,Task,Frequency,\n,,Daily,Weekly\nPACKING,,,\nA,Wrapper,,\n1,Clean eyes,x,\n"
    "2,Check film,,\n3,Oil chain,,x\nB,Taper,,\n1,Clean eyes,,x\nDESPATCH,,,\nA,Wrapper,,\n"
    "1,Clean eyes,x,\n"
)


def test_headings_name_the_assets_under_two_rows_of_headers():
    made = imported(GROUPED)
    assert how_often(made.plan) == {
        "Wrapper (PACKING): Clean eyes": "1 day",
        "Wrapper (PACKING): Check film": None,
        "Wrapper (PACKING): Oil chain": "1 week",
        "Taper: Clean eyes": "1 week",
        "Wrapper (DESPATCH): Clean eyes": "1 day",
    }
    assert made.plan.asset_named["Taper"].location == "PACKING"
    assert "Headings were taken as the assets" in doubts_of(made)
    assert {r.asset for r in imported(GROUPED, has_groups=False).plan.routines} == {""}


def test_a_lone_text_in_a_list_with_no_groups_names_no_asset():
    listed = "PM No,Task,Frequency\nP1,Oil it,W\nsee below,,\nP2,Wash it,M\n,Dry it,\n"
    made = imported(listed)
    assert {r.name: r.asset for r in made.plan.routines} == {"P1": "", "P2": "", "Dry it": ""}


def test_a_heading_can_say_how_often():
    listed = "Asset,Task\nDaily checks,\nOven,Wipe seals\nMonthly checks,\nOven,Test trip\n"
    assert how_often(imported(listed).plan) == {
        "Oven: Wipe seals": "1 day",
        "Oven: Test trip": "1 month",
    }


def test_an_asset_on_its_first_row_only_holds_for_the_rest():
    listed = "Machine,Task,Frequency\nLathe,Oil ways,W\n,Level it,A\nMill,Oil ways,W\n"
    assert [r.asset for r in imported(listed).plan.routines] == ["Lathe", "Lathe", "Mill"]
    assert imported(listed, has_groups=False).plan.routines[1].asset == ""
    each_row = listed.replace("Lathe,", "Lathe,Wipe it,D\nLathe,")
    assert imported(each_row).plan.routines[2].asset == ""


def test_merged_cells_and_sheets_of_one_workbook():
    book = openpyxl.Workbook()
    for title in ("Weekly", "Monthly"):
        sheet = book.create_sheet(title)
        for row in (("Machine", "Task"), ("Press", f"Look {title}"), (None, f"Listen {title}")):
            sheet.append(row)
        sheet.merge_cells("A2:A3")
    book.save(content := BytesIO())
    first = imported(content.getvalue(), sheet="Weekly", has_groups=False).plan
    both = imported(content.getvalue(), into=first, sheet="Monthly")
    assert [(r.asset, str(r.repeat)) for r in both.plan.routines[1::2]] == [
        ("Press", "1 week"),
        ("Press", "1 month"),
    ]
    assert both.merge.gone == []


def test_made_ids_do_not_depend_on_the_order_of_the_rows():
    long = "Open the guard and look closely at the whole length of the "
    rows = [f"Belt,Hall 1,{long}top,W", f"Belt,Hall 1,{long}underside,W", "Hose,Hall 1,Test,A"]
    rows += ["Hose,Hall 2,Test,A"]

    def ids(lines):
        plan = imported("\n".join(["Asset,Location,Task,Frequency", *lines])).plan
        return {r.name: r.description for r in plan.routines}

    assert ids(rows) == ids(rows[::-1])
    assert list(ids(rows))[2:] == ["Hose: Test (Hall 1)", "Hose: Test (Hall 2)"]


def test_repeats_totals_and_strange_statuses_are_accounted_for():
    header = "Asset,Task,Frequency,Status,Note\n"
    made = imported(
        f"{header}Fan,Oil it,W,Overdue,a\nFan,Oil it,W,Overdue,a\n{header}Fan,Oil it,W,ZZ,b\n"
        "Fan,Wash it,W,Not active,\nTotal,,,,3\n"
    )
    assert list(named(made.plan)) == ["Fan: Oil it", "Fan: Oil it #2"]
    assert [s.why for s in made.found.skipped] == [
        "repeats row 2",
        "repeats the header",
        "is inactive",
        "is a row of totals",
    ]
    assert 'taken as Active: "ZZ" (1)' in doubts_of(made)


def test_dates_with_two_readings_are_asked_about():
    listed = "Asset,Task,Frequency,Last service\nFan,Oil it,M,03/02/2027\n"
    with pytest.raises(PlanError, match="3 February or 2 March"):
        imported(listed)
    assert imported(listed, day_first=True).plan.routines[0].last_done == datetime(2027, 2, 3)


@pytest.mark.parametrize(
    ("listed", "is_said"),
    [
        (MAXIMO, True),
        ("Task,Daily,Weekly\nWipe it down,x,\n", True),
        ("Work order,Description,Frequency\n77,Oil it,monthly\n", False),
        ("Id,Description,Due date\n77,Oil it,2027-03-03\n", False),
    ],
)
def test_jobs_that_look_like_pms_say_so_first(listed, is_said, tmp_path):
    (path := tmp_path / "list.csv").write_text(listed)
    found = import_list(path, Choices(default_hours=1))
    assert found.plan.jobs and not found.plan.routines
    assert found.doubts[0].startswith("This looks like a list of PMs") == is_said


def test_flags_for_floating_and_out_of_service_and_a_shifted_row():
    made = imported(
        "PM No,Task,Frequency,Floating,Out of service\nP1,Oil it,W,yes,no\nP2,Wash it,W,no,no\n"
        "P3,Dry it,W,no,yes\nP4,Look, listen,W,no,no\n"
    )
    assert {r.name: r.counts_from for r in made.plan.routines} == {
        "P1": CountsFrom.LAST_DONE,
        "P2": CountsFrom.CALENDAR,
    }
    assert "more cells than the header: 1 row" in doubts_of(made)


def test_rows_with_no_id_are_never_taken_for_turns_of_one_routine():
    listed = "Asset,Task,Frequency,Last done\nHose,Test,A,2026-05-01\nHose,Test,A,2026-09-01\n"
    assert list(named(imported(listed).plan)) == ["Hose: Test", "Hose: Test #2"]
