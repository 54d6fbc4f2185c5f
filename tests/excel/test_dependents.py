"""The rarer things that point at a sheet's cells, each through one edit."""

import re
import zipfile
from dataclasses import replace
from io import BytesIO

import openpyxl
import pytest
import xlsxwriter
from workbooks import PIXEL

from wrenchtime.core import Job, read_plan, write_plan


@pytest.fixture
def book(tmp_path):
    book = xlsxwriter.Workbook(tmp_path / "plan.xlsx")
    sheet = book.add_worksheet("Jobs")
    for number, row in enumerate([["Job", "Duration (h)"], ["A", 1], ["B", 2], ["C", 3]]):
        sheet.write_row(number, 0, row)
    return book


@pytest.fixture
def sheet(book):
    return book.worksheets()[0]


def without_first(jobs):
    return jobs[1:]


def with_a_column(jobs):
    return (jobs[0].changed(description="Grease"), *jobs[1:])


def saved(book, edit, **more_parts):
    """The losses, and all of the saved file's XML as one text."""
    book.close()
    with zipfile.ZipFile(book.filename, "a") as archive:
        for name, content in more_parts.items():
            archive.writestr(name, content)
    plan = read_plan(book.filename)
    losses = write_plan(replace(plan, jobs=edit(plan.jobs)), book.filename)
    with zipfile.ZipFile(book.filename) as archive:
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        return losses, b"".join(parts).decode()


def test_links_and_page_breaks_follow_and_a_name_for_the_row_above_does_not(book, sheet):
    book.add_worksheet("Mine").write_url("A1", "internal:Jobs!A4")
    sheet.set_h_pagebreaks([3])
    book.define_name("Above", "=Jobs!$B1048576")
    book.define_name("TwoBelow", "=Jobs!$B3")
    _, xml = saved(book, without_first)
    for kept in ('location="Jobs!A3"', '<brk id="2"', ">Jobs!$B1048576<", ">Jobs!$B3<"):
        assert kept in xml


def test_a_pivot_table_takes_in_new_jobs(book):
    source = (
        '<pivotCacheDefinition><worksheetSource ref="A1:B4" sheet="Jobs"/></pivotCacheDefinition>'
    )
    part = {"xl/pivotCache/pivotCacheDefinition1.xml": source}
    assert 'worksheetSource ref="A1:B5"' in saved(book, lambda jobs: (*jobs, Job("D")), **part)[1]


def test_no_empty_list_is_left_for_excel_to_repair(book, sheet):
    sheet.data_validation("B2", {"validate": "integer", "criteria": ">", "value": 0})
    sheet.write_url("A2", "internal:Jobs!A4", string="A")
    sheet.add_sparkline("D2", {"range": "Jobs!B2:B4"})
    saved(book, without_first)
    with zipfile.ZipFile(book.filename) as archive:
        xml = archive.read("xl/worksheets/sheet1.xml")
    assert not re.search(b"dataValidations|hyperlinks|sparklineGroup", xml)


def test_a_small_chart_outlives_the_row_that_it_stood_on(book, sheet):
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Jobs!$B$2:$B$4"})
    chart.set_size({"width": 60, "height": 15})
    sheet.insert_chart("E2", chart)
    losses, xml = saved(book, without_first)
    assert (losses, "graphicFrame" in xml) == ([], True)


def test_a_picture_in_a_cell_that_is_typed_over_is_named(book, sheet):
    sheet.write("C1", "Description")
    sheet.embed_image("C2", "pixel.png", {"image_data": BytesIO(PIXEL)})
    assert saved(book, with_a_column)[0] == ["the picture in Jobs C2, now a new value"]


def test_the_print_area_takes_in_a_new_column(book, sheet):
    sheet.print_area("A1:B4")
    assert ">Jobs!$A$1:$C$4<" in saved(book, with_a_column)[1]


def test_an_empty_merged_cell_makes_way_for_a_new_column(book, sheet):
    sheet.merge_range("C2:D3", "", book.add_format())
    saved(book, with_a_column)
    jobs = openpyxl.load_workbook(book.filename)["Jobs"]
    assert (jobs["C2"].value, str(jobs.merged_cells)) == ("Grease", "D2:E3")


def test_a_filter_keeps_to_its_column_when_one_goes_in_before_it(book, sheet):
    sheet.write_column("D1", ["Note", "x", "y", "x"])
    sheet.autofilter("A1:D4")
    sheet.filter_column("D", "x == x")
    _, xml = saved(book, with_a_column)
    assert '<autoFilter ref="A1:E4"><filterColumn colId="4"' in xml
