import locale
from dataclasses import replace
from datetime import date, datetime, timedelta
from io import BytesIO

import openpyxl
import pytest
from hand_out_plans import awkward_week, busy_week
from hand_out_tables import parts, read, selection
from plans import job, plan

from wrenchtime.core import Crew, Need
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.hand_out_workbook import excel_hand_outs
from wrenchtime.core.reports.hand_outs import hand_outs
from wrenchtime.core.reports.pagination import table_pages
from wrenchtime.core.reports.paper import Paper, local_paper, page_numbers
from wrenchtime.core.reports.text_widths import estimated_width, wrapped
from wrenchtime.core.views.job_filter import JobFilter

TUESDAY = date(2027, 3, 2)


def where(**values):
    return JobFilter(values={header: frozenset([value]) for header, value in values.items()})


def text_of(page):
    lines = (line.entry.text for column in page.columns for line in column)
    return " ".join(" ".join(lines).split())


def workbook(source, *sheets, **choice):
    return openpyxl.load_workbook(BytesIO(excel_hand_outs(selection(source, *sheets, **choice))))


def test_every_scheduled_job_is_on_a_day_sheet():
    (table,) = parts(awkward_week(), HandOut.DAY)
    assert read(table, "From", "To", "Order", "People", "Hours", "Task") == {
        "Fitter, Monday 1 March 2027": [
            (
                "07:00",
                "15:00",
                "long",
                "2",
                "8",
                "Strip Goes on until Tue 2 Mar 09:00. Stops the asset.",
            )
        ],
        "Fitter, Tuesday 2 March 2027": [
            ("07:00", "09:00", "long", "2", "2", "Strip Continued. Stops the asset."),
            ("09:00", "11:00", "both", "1", "2", "Stops the asset. With 1 Welder."),
        ],
        "Fitter, Friday 5 March 2027": [
            ("13:00", "15:00", "over", "1", "2", "Goes on until Mon 8 Mar 10:00. Stops the asset.")
        ],
        "Welder, Tuesday 2 March 2027": [
            ("09:00", "11:00", "both", "1", "2", "Stops the asset. With 1 Fitter.")
        ],
        "Oiler, Tuesday 2 March 2027": [
            ("23:00", "Wed 02:00", "night", "1", "3", "Grease"),
            ("Wed 04:00", "Wed 05:00", "dawn", "1", "1", ""),
        ],
        "No crew, Wednesday 3 March 2027": [("08:00", "12:00", "cure", "", "4", "")],
        "No crew, Sunday 7 March 2027": [("Mon 00:00", "", "gate", "", "0", "Milestone.")],
    }
    # 2 people × 2 h and 1 × 2 h, of 3 people × 8 h.
    assert table.sections[1].summary == "Day sheet: 2 jobs, 6 h of 24 h available."
    assert table.notice == ""


@pytest.mark.parametrize("sheet", [HandOut.WEEK, HandOut.LIST, HandOut.GANTT])
def test_every_scheduled_job_is_on_the_other_sheets_too(sheet):
    made = parts(awkward_week(), sheet)
    if sheet is HandOut.WEEK:
        words = " ".join(map(text_of, made)).split()
    else:
        words = [cell.text for s in made[0].sections for row in s.rows for cell in row.cells]
    assert {"long", "both", "night", "dawn", "cure", "gate", "over"} <= set(words)
    assert "left" not in words


def test_only_columns_that_are_blank_in_the_whole_plan_are_dropped():
    (table,) = parts(awkward_week(), HandOut.DAY, crews=("Oiler",))
    assert [heading.text for heading in table.headings][3:8] == [
        *("Order", "Task", "Asset", "Location", "People")
    ]


def test_the_boards_crew_and_day_narrow_the_sheets_themselves():
    (table,) = parts(awkward_week(), HandOut.DAY, jobs=where(Crew="Fitter", Day="Tue 2 Mar"))
    assert read(table, "Order", "Asset", "Location") == {
        "Fitter, Tuesday 2 March 2027": [(n, "Feed pump (P1)", "Cellar") for n in ("long", "both")]
    }
    assert table.notice == ""


def test_a_filtered_sheet_says_so():
    (table,) = parts(awkward_week(), HandOut.DAY, crews=("Fitter",), jobs=where(Priority="1"))
    assert table.notice == "Filtered to Priority: 1."
    assert [section.summary for section in table.sections] == ["Day sheet: 1 of 2 jobs, 2 h."]
    (table,) = parts(awkward_week(), HandOut.GANTT, crews=("Oiler",), days=(TUESDAY,))
    assert table.notice == "Filtered to Crew: Oiler; Day: Tue 2 Mar."
    assert read(table, "Job") == {"Schedule, Tue 2 Mar": [("night",), ("dawn",)]}
    assert table.sections[0].days == [TUESDAY, date(2027, 3, 3)]


def test_what_is_not_scheduled_obeys_crews_and_filters_but_has_no_day():
    def left_out(**choice):
        return read(parts(awkward_week(), HandOut.LEFT_OUT, **choice)[0], "Job")["Not scheduled"]

    assert left_out(jobs=where(Day="Tue 2 Mar", Start="Tue 2 Mar 09:00")) == [("left",)]
    assert left_out(crews=("Fitter",)) == left_out(jobs=where(Priority="2")) == []


@pytest.mark.parametrize(
    ("sheets", "choice", "why"),
    [
        ((), {}, "No sheet is chosen"),
        ((HandOut.STOPS,), {"crews": ()}, "No crew is chosen"),
        ((HandOut.DAY,), {"days": ()}, "No day is chosen"),
        ((HandOut.DAY, HandOut.WEEK), {"days": (date(2027, 3, 6),)}, "no scheduled work.*Sat 6"),
    ],
)
def test_an_empty_choice_says_why(sheets, choice, why):
    with pytest.raises(PlanError, match=why):
        hand_outs(selection(awkward_week(), *sheets, **choice))


def test_a_crews_list_has_each_job_once_with_the_most_urgent_first():
    (table,) = parts(awkward_week(), HandOut.LIST, crews=("Fitter",))
    assert read(table, "Order", "Priority", "Hours") == {
        "Fitter, week of Mon 1 Mar 2027": [
            ("both", "1", "2"),
            ("over", "2", "2"),
            ("long", "3", "10"),
        ]
    }


def test_a_crews_list_tells_what_cannot_be_given_out_on_just_any_morning():
    jobs = job("A", pinned_start=30, due=48), job("B", release=50, after="A"), job("C")
    booked = {"A": 30, "B": 60, "C": 200}
    source = plan(*jobs, hours=336, booked=booked, settings={"whole_days": True})
    assert read(parts(source, HandOut.LIST)[0], "Task", "Due") == {
        "Fitter, week of Mon 1 Mar 2027": [
            ("Fixed for Tue 2 Mar 06:00.", "2 Mar 2027"),
            ("Not before Wed 3 Mar 02:00. After A.", ""),
        ],
        "Fitter, week of Mon 8 Mar 2027": [("", "")],
    }


STOP_COLUMNS = "Asset", "From", "To", "Hours down", "Production hours", "Order"
# Production needs the pump on Monday from 07:00 to 15:00, and on Tuesday from 07:00.
PUMP_STOP = [
    ("Feed pump (P1)", "Mon 1 Mar 07:00", "Tue 2 Mar 11:00", "28", "12", "long"),
    ("", "", "", "", "", "both"),
]
FAN_STOP = [("Fan", "Fri 5 Mar 13:00", "Mon 8 Mar 10:00", "69", "69", "over")]


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        ({}, FAN_STOP + PUMP_STOP),
        ({"crews": ("Welder",)}, PUMP_STOP),
        ({"days": (date(2027, 3, 6),)}, FAN_STOP),  # Nobody works on Saturday, but it is down.
        ({"crews": ("Oiler",)}, []),
    ],
)
def test_stops_are_merged_and_shown_whole(choice, rows):
    (table,) = parts(awkward_week(), HandOut.STOPS, **choice)
    assert read(table, *STOP_COLUMNS) == {"Stops by asset": rows}
    assert ("No scheduled job in this choice stops" in table.sections[0].summary) == (not rows)


def test_a_short_job_within_a_stop_does_not_end_it():
    hours = {"A": 6, "B": 1, "C": 1, "D": 1}
    jobs = (job(name, each, "", asset="Fan", stops_asset=True) for name, each in hours.items())
    (table,) = parts(plan(*jobs, booked={"A": 0, "B": 1, "C": 4, "D": 7}), HandOut.STOPS)
    assert read(table, "Hours down")["Stops by asset"] == [("6",), ("",), ("",), ("1",)]


def test_a_stop_that_runs_onto_another_page_names_its_asset_again():
    source = busy_week(60, asset="Fan", stops_asset=True)
    source = replace(
        source, schedule=tuple(source.schedule[0].changed(job=j.name) for j in source.jobs)
    )
    _, second = table_pages(parts(source, HandOut.STOPS)[0], Paper.A4, estimated_width)
    assert [row.cells[0].lines for row in second.rows[:2]] == [["Fan", "Continued."], []]


def test_a_quiet_week_has_a_column_for_each_weekday():
    (page,) = parts(awkward_week(), HandOut.WEEK, crews=("Fitter",))
    assert [column[0].entry.text[:3] for column in page.columns] == [
        "Mon",
        "Tue",
        "Wed",
        "Thu",
        "Fri",
    ]
    assert "long Strip · Feed pump · ←2×2 h both · Feed pump · 2 h" in text_of(page)
    assert page.notice == ""


@pytest.mark.parametrize("paper", Paper)
@pytest.mark.parametrize(
    ("count", "description", "notice"),
    [
        (190, "Replace drive gearbox", ""),
        (190, "Replace the drive gearbox " * 5, "assets are left off; long descriptions are cut"),
        (900, "Replace drive gearbox", "jobs of 1 h or less in a day are only counted"),
    ],
)
def test_a_crowded_week_stays_on_one_page_and_accounts_for_every_job(
    count, description, notice, paper
):
    source = busy_week(count, description=description, asset="Kiln 4")
    (page,) = parts(source, HandOut.WEEK, paper=paper)
    assert notice in page.notice
    assert bool(page.notice) == bool(notice)
    assert page.size >= 6.5
    # A4 on its side is 595 points high, less margins, title, two lines under it, and footer.
    assert max(map(len, page.columns)) * page.size * 1.25 <= paper.size[1] - 56 - 21 - 22 - 16
    words = text_of(page).split()
    listed = {each.name for each in source.jobs} & set(words)
    counted = sum(int(words[n - 1]) for n, word in enumerate(words) if word == "short")
    assert len(listed) + counted == count
    assert {each.name for each in source.jobs[::10]} <= listed
    assert not counted or (f" {counted} jobs of" in page.notice and len(listed) > 190)


def test_an_orders_operations_share_a_line_before_any_job_is_left_off():
    source = busy_week(400, lambda n: f"{7000 + n % 50}-{n // 50 + 1:03}0", description="Check")
    (page,) = parts(source, HandOut.WEEK)
    assert page.notice.startswith("To fit one page, an order's operations on one day share a line.")
    assert "7000 · 8 operations, 16 h" in text_of(page)


def test_lines_break_at_spaces_then_hyphens_then_anywhere():
    assert wrapped("ab cd efg\nh", 5, len) == ["ab cd", "efg", "h"]
    assert wrapped("CW-200-ELE08 abcdefghij", 8, len) == ["CW-200-", "ELE08", "abcdefgh", "ij"]


def test_a_description_longer_than_a_page_is_printed_whole():
    words = [f"word{n}" for n in range(1500)]
    source = plan(job("A", description=" ".join(words)), booked={"A": 1})
    pages = table_pages(parts(source, HandOut.DAY)[0], Paper.A4, estimated_width)
    lines = [line for page in pages for row in page.rows for line in row.cells[4].lines]
    assert " ".join(lines).split() == words
    assert max(sum(row.height for row in page.rows) for page in pages) < 595 - 56 - 16 - 21 - 24


@pytest.mark.parametrize(
    ("ranges", "numbers"),
    [("", [1, 2, 3, 4, 5]), ("5, 2 - 3;3", [2, 3, 5]), ("4-", [4, 5]), ("4-99", [4, 5])],
)
def test_page_ranges(ranges, numbers):
    assert page_numbers(ranges, 5) == numbers


@pytest.mark.parametrize("ranges", ["0", "3-2", "two", "6", "6-", "1-2-3"])
def test_a_senseless_page_range_is_refused(ranges):
    with pytest.raises(PlanError):
        page_numbers(ranges, 5)


@pytest.mark.parametrize(
    ("name", "paper"),
    [
        ("English_United States.1252", "Letter"),
        ("fr_CA.UTF-8", "Letter"),
        ("English_United Kingdom.1252", "A4"),
        ("C.UTF-8", "A4"),
    ],
)
def test_the_paper_follows_the_region(name, paper, monkeypatch):
    monkeypatch.setattr(locale, "setlocale", lambda _: name)
    assert local_paper() == paper


def test_day_sheets_in_excel_are_ready_to_print():
    sheet = workbook(awkward_week(), HandOut.DAY, days=(TUESDAY,), paper=Paper.LETTER).active
    rows = list(sheet.values)
    assert rows[0][:5] == ("Done", "From", "To", "Order", "Task")
    # Under the headers, each crew has a title and a summary, and then 2, 1 and 2 jobs.
    assert [rows[n][0].split(",")[0] for n in (1, 5, 8)] == ["Fitter", "Welder", "Oiler"]
    assert [each.id for each in sheet.row_breaks.brk] == [5, 8]
    assert (sheet.print_title_rows, sheet.page_setup.paperSize) == ("$1:$1", 1)
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    assert rows[10][1:4] == (timedelta(hours=23), datetime(2027, 3, 3, 2), "night")
    assert rows[3][4:9] == ("Strip\nContinued. Stops the asset.", "Feed pump (P1)", "Cellar", 2, 2)


def test_in_excel_a_planners_text_stays_text_and_any_crew_can_name_a_tab():
    crews = "=E/I [day] technicians north", "=E/I [day] technicians south"
    jobs = [job(f"={n}+1", needs="", asset="=A1", stops_asset=True) for n in (0, 1)]
    jobs = [each.changed(needs=(Need(crew, 1),)) for each, crew in zip(jobs, crews, strict=True)]
    booked = {each.name: 1 for each in jobs}
    book = workbook(plan(*jobs, crews=[Crew(c, size=1) for c in crews], booked=booked), *HandOut)
    assert len(book.sheetnames) == 9
    assert all(row[0] for row in book["Stops to filter"].values)
    cells = [cell for sheet in book for row in sheet for cell in row if "=" in str(cell.value)]
    assert {cell.data_type for cell in cells} == {"s"}
    assert len({cell.parent.title for cell in cells}) == 8


def test_the_gantt_hand_out_in_excel_fills_the_hours_worked():
    sheet = workbook(awkward_week(), HandOut.GANTT, crews=("Welder",), days=(TUESDAY,))["Gantt"]
    assert sheet["A5"].value == "both"
    # One day is cut into half hours, and the job runs from 09:00 to 11:00.
    assert [n for n, cell in enumerate(sheet[5][4:]) if cell.fill.fill_type] == [18, 19, 20, 21]


def test_a_row_in_excel_is_high_enough_for_its_lines():
    source = plan(job("A", description="one\ntwo\nthree\nfour"), booked={"A": 1})
    sheet = workbook(source, HandOut.DAY).active
    assert sheet["E4"].alignment.wrap_text
    assert sheet.row_dimensions[4].height >= 4 * 1.2 * sheet["E4"].font.size


def test_an_order_that_the_id_does_not_show_is_printed_with_it():
    jobs = job("A", extra={"Order": "7001"}), job("7002-0010")
    (table,) = parts(plan(*jobs, booked={"A": 1, "7002-0010": 2}), HandOut.DAY)
    assert list(read(table, "Order").values()) == [[("7001 A",), ("7002-0010",)]]


def test_days_that_are_apart_get_a_gantt_chart_each():
    (table,) = parts(awkward_week(), HandOut.GANTT, days=(date(2027, 3, 1), date(2027, 3, 5)))
    assert read(table, "Job") == {
        "Schedule, Mon 1 Mar": [("long",)],
        "Schedule, Fri 5 Mar": [("over",)],
    }
