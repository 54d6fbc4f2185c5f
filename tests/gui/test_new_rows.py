"""A run of typing and Tabs in the + row fills one new row and changes no other."""

from dataclasses import replace
from datetime import time

import pytest
from plans import DAYS, LATES, job, plan
from PySide6.QtWidgets import QApplication, QPushButton

from wrenchtime.core import Period
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.plan import JOBS, SETTINGS, TIMETABLES
from wrenchtime.core.plan.public_holidays import place_named
from wrenchtime.gui.tabs import TABS

SHEETS = [s for pages in TABS.values() for p in pages for s in p.sheets if s is not SETTINGS]


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.name)
def test_every_editor(hands, window, sheet):
    first = sheet.columns[0]
    rows = tuple(sheet.record().typed(first, name, Reading()) for name in ("4", "5"))
    for state in ("plain", "empty", "sorted", "filtered", "searched"):
        before = () if state == "empty" else rows
        hands.open(plan().with_records(sheet, before))
        editor = window.editor(sheet)
        model = editor.model
        model.sorting = (first.header, True) if state == "sorted" else None
        model.filters = {first.header: {"4"}} if state == "filtered" else {}
        model.search = "4" * (state == "searched")
        model.refilter()
        hands.click_cell(editor.view, len(model.shown), first.header)
        hands.type("7\t8\t9\t")
        *others, new = hands.plan.records(sheet)
        assert tuple(others) == before, state
        typed = [new.text(column).removesuffix(":00").lstrip("0") for column in sheet.columns[:3]]
        assert typed == ["7", "8", "9"], state


def test_a_new_timetable_is_typed_in_and_becomes_the_chosen_one(hands, window):
    hands.open(plan())
    page = window.show_page("Timetables")
    hands.click_cell(window.editor(TIMETABLES).view, 1, "Timetable")
    hands.type("Rota\tMon-Thu\t6\t14\n\tFri\t6\t12\n")
    rota = Period("Rota", frozenset(range(4)), time(6), time(14))
    friday = replace(rota, days=frozenset({4}), end=time(12))
    assert (hands.plan.timetables, page.name) == ((DAYS, LATES, rota, friday), "Rota")


def test_tab_does_not_wrap_from_the_last_cell_to_the_first_row(hands, window):
    hands.open(plan())
    hands.click_cell(window.editor(TIMETABLES).view, 1, "Public holidays")
    hands.type("\tIreland\n")
    assert hands.plan.timetables == (DAYS, LATES, Period("Days", public_holidays=place_named("IE")))


def test_the_cursor_keeps_its_cell_when_columns_or_rows_come_and_go(hands, window):
    hands.open(plan(job("A"), job("B", extra={"Old": "x", "Owner": "Stores"}), job("C")))
    editor = window.editor(JOBS)
    hands.click_cell(editor.view, 1, "Old")
    hands.press("F2", "Backspace", "Shift+Tab")  # Its last value goes, and the column with it.
    assert editor.view.currentIndex().row() == 1
    hands.click_cell(editor.view, 2, "Description")
    window.document.apply("", replace(hands.plan, jobs=hands.plan.jobs[1:]))
    hands.type("Third\n")
    assert [each.description for each in hands.plan.jobs] == ["", "Third"]


def test_rows_pasted_with_a_new_column_stay_in_view_under_a_search(hands, window):
    hands.open(plan(job("A")))
    editor = window.editor(JOBS)
    editor.model.search = "nothing"
    editor.model.refilter()
    QApplication.clipboard().setText("Job\tDuration\tOwner\nX\t1\tStores\n")
    hands.click_cell(editor.view, 0, "Job")
    hands.press("Ctrl+V")
    hands.type("\tPasted\n")
    assert [each.description for each in hands.plan.jobs] == ["", "Pasted"]


def test_the_cursor_stays_on_its_line_when_the_row_is_deleted(hands, window):
    hands.open(plan(job("A"), job("B"), job("C")))
    hands.click_cell(window.editor(JOBS).view, 1, "Description")
    hands.press("Ctrl+-")
    hands.type("Next\n")
    assert [each.description for each in hands.plan.jobs] == ["", "Next"]


def test_a_space_typed_after_clicking_delete_deletes_nothing_more(hands, window):
    hands.open(plan(*map(job, "ABCD")))
    editor = window.editor(JOBS)
    hands.click_cell(editor.view, 0, "Description")
    delete = next(each for each in editor.findChildren(QPushButton) if each.text() == "Delete")
    delete.setFocus()
    hands.click(delete)
    hands.type("fix the seal\n")
    assert hands.plan.ids(JOBS) == ["B", "C", "D"]
