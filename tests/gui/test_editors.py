from datetime import date, time

import pytest
from plans import at, job, plan
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget, QListWidget, QSpinBox

from wrenchtime.core import Absence, Asset, Crew, Link, Need, Period, Setup, read_plan, write_plan
from wrenchtime.core.plan.plan import ASSETS, CREWS, JOBS, SETTINGS, SETUPS
from wrenchtime.gui.editors.setup_tree import SetupTree

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def jobs(hands, window):
    rows = (
        job("A", 2, priority=3),
        job("B", 10, after="A SS+1", priority=1),
        job("C", 1, description="Oil pump"),
    )
    hands.open(plan(*rows, booked={"A": 0}))
    return window.editor(JOBS).view


def column(hands, field):
    return [getattr(each, field) for each in hands.plan.jobs]


def test_typing_edits_and_enter_moves_down(hands, jobs, window):
    hands.click_cell(jobs, 0, "Duration (h)")
    hands.type("90 min\n2:30\n")
    assert column(hands, "duration_hours") == [1.5, 2.5, 1]
    hands.press("Ctrl+Z")
    assert column(hands, "duration_hours") == [1.5, 10, 1]
    hands.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert column(hands, "duration_hours") == [2, 10, 1]
    assert not window.isWindowModified()


def test_a_block_is_pasted_as_one_step_and_copied_as_text(hands, jobs, window):
    QApplication.clipboard().setText('000310\t"=Check\n""relay"""\r\nD\tplain\r\n')
    hands.click_cell(jobs, 3, "Job")
    hands.press("Ctrl+V")
    assert column(hands, "name")[3:] == ["000310", "D"]
    assert window.document.history.count() == 1
    hands.click_cell(jobs, 3, "Job")
    hands.click_cell(jobs, 3, "Description", SHIFT)
    hands.press("Ctrl+C")
    assert QApplication.clipboard().text() == '000310\t"=Check\n""relay"""\n'
    assert QApplication.clipboard().mimeData().html().count("mso-number-format") == 2


def test_a_block_with_headers_finds_its_columns(hands, jobs):
    QApplication.clipboard().setText(
        "Duration\tJob\tDue\tOwner\n3\tX\t3/2/27\tStores\n4\tY\t3/16/27\t\n"
    )
    hands.click_cell(jobs, 3, "Job")
    hands.press("Ctrl+V")
    new = hands.plan.jobs[3]
    assert (new.name, new.duration_hours, new.due, new.extra) == (
        "X",
        3,
        at(48),  # Through 2 March.
        {"Owner": "Stores"},
    )


def test_fill_down_clear_and_editing_many_rows_at_once(hands, jobs):
    hands.click_cell(jobs, 0, "Priority")
    hands.click_cell(jobs, 2, "Priority", SHIFT)
    hands.press("Ctrl+D")
    assert column(hands, "priority") == [3, 3, 3]
    hands.type("2")
    hands.press("Ctrl+Return")
    assert column(hands, "priority") == [2, 2, 2]
    hands.press("Del")
    assert column(hands, "priority") == [None] * 3
    assert jobs.currentIndex().data() == "3"
    assert jobs.currentIndex().data(Qt.ItemDataRole.FontRole).italic()


def test_rows_are_duplicated_and_deleting_says_what_refers_to_them(hands, jobs):
    hands.click_cell(jobs, 0, "Job")
    hands.click_button("Duplicate")
    assert column(hands, "name") == ["A", "A (2)", "B", "C"]
    hands.click_cell(jobs, 0, "Job")
    asked = hands.in_dialog("Delete")
    hands.press("Ctrl+-")
    assert "Jobs (1): B" in asked[0]
    assert (column(hands, "after"), hands.plan.schedule) == ([(), (), ()], ())


def test_sorting_filtering_and_searching_change_the_view_and_not_the_plan(
    hands, jobs, window, qtbot
):
    editor = window.editor(JOBS)
    hands.click_cell(jobs, 0, "Duration (h)")
    hands.click_button("Sort and filter")
    menu = QApplication.activePopupWidget()
    hands.click(menu, menu.actionGeometry(menu.actions()[1]).center())
    assert editor.model.shown == [1, 0, 2]
    hands.click_cell(jobs, 0, "Description")
    hands.type("Longest\n")
    assert column(hands, "description") == ["", "Longest", "Oil pump"]

    hands.click_cell(jobs, 0, "Priority")
    hands.click_button("Sort and filter")
    menu = QApplication.activePopupWidget()
    menu.findChild(QListWidget).item(1).setCheckState(Qt.CheckState.Unchecked)
    hands.click_button("Filter", menu)
    assert editor.model.shown == [0, 2]
    hands.press("Ctrl+F")
    hands.type("pump OIL")
    qtbot.waitUntil(lambda: editor.model.shown == [2])
    assert column(hands, "name") == ["A", "B", "C"]


def test_a_hidden_column_is_not_copied(hands, jobs, window):
    window.editor(JOBS).columns.set_shown("Description", False)
    hands.click_cell(jobs, 2, "Job")
    hands.click_cell(jobs, 2, "Type", SHIFT)
    hands.press("Ctrl+C")
    assert QApplication.clipboard().text() == "C\t\n"


def test_a_bad_cell_is_marked_says_why_and_is_saved(hands, jobs, window, tmp_path):
    hands.click_cell(jobs, 1, "Duration (h)")
    hands.type("<b>ages\n")
    cell = jobs.sheet_model.cell_of(1, "Duration (h)")
    assert cell.data() == "✖ <b>ages"
    assert "&lt;b&gt;ages&quot; must be a number of hours" in cell.data(Qt.ItemDataRole.ToolTipRole)
    write_plan(hands.plan, tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx").jobs == hands.plan.jobs

    hands.press("Ctrl+1")
    hands.click(window.solver.button)
    hands.wait_for(window.solver.worker)
    hands.click(
        window.problems.viewport(), window.problems.visualItemRect(window.problems.item(0)).center()
    )
    assert jobs.isVisible()
    assert jobs.currentIndex() == cell


def test_pickers_for_needs_dates_and_references(hands, jobs):
    hands.click_cell(jobs, 0, "Needs")
    hands.press("Alt+Down")
    QApplication.activePopupWidget().findChild(QSpinBox).setValue(3)
    hands.click_button("Set", QApplication.activePopupWidget())
    hands.click_cell(jobs, 0, "Due")
    hands.press("Alt+Down")
    QApplication.activePopupWidget().findChild(QCalendarWidget).setSelectedDate(QDate(2027, 3, 3))
    hands.click_button("Set", QApplication.activePopupWidget())
    hands.click_cell(jobs, 0, "Timetable")
    hands.press("Alt+Down")
    names = QApplication.activePopupWidget().findChild(QListWidget)
    hands.click(names.viewport(), names.visualItemRect(names.item(1)).center())
    first = hands.plan.jobs[0]
    assert (first.needs, first.due, first.timetable) == ((Need("Fitter", 3),), at(72), "Lates")


def test_renaming_a_job_takes_links_and_bookings_along_even_after_a_clash(hands, jobs):
    hands.click_cell(jobs, 0, "Job")
    hands.type("C\n")
    assert "already the id" in jobs.sheet_model.cell_of(0, "Job").data(Qt.ItemDataRole.ToolTipRole)
    hands.click_cell(jobs, 0, "Job")
    hands.type("Z\n")
    assert (hands.plan.jobs[1].after, hands.plan.schedule[0].job) == ((Link("Z", "SS", 1),), "Z")


def test_renaming_crews_assets_and_set_ups(hands, window):
    sheets = {
        "assets": [Asset("Kiln")],
        "setups": [Setup("Area"), Setup("Lid", "Area")],
        "absences": [Absence("Fitter", at(0), at(1))],
    }
    hands.open(
        plan(
            job("A", asset="Kiln", setup="Area"),
            crews=[Crew("Fitter", "Days", 1), Crew("Fitter", "Lates", 1)],
            **sheets,
        )
    )
    for sheet, header, name in ((ASSETS, "Asset", "Oven"), (SETUPS, "Setup", "Hall")):
        hands.click_cell(window.editor(sheet).view, 0, header)
        hands.type(f"{name}\n")
    hands.click_cell(window.editor(CREWS).view, 0, "Crew")
    hands.in_dialog(lambda _: (hands.press("Ctrl+A"), hands.type("Millwright\n")))
    window.editor(CREWS).rename()
    first = hands.plan.jobs[0]
    assert (first.asset, first.setup, hands.plan.setups[1].parent) == ("Oven", "Hall", "Hall")
    assert {first.needs[0].crew, hands.plan.absences[0].crew, *hands.plan.ids(CREWS)} == {
        "Millwright"
    }


def test_a_set_up_is_dragged_under_another_but_never_into_a_loop(hands, window):
    hands.open(plan(job("A", setup="Lid"), setups=[Setup("Area", cost=100), Setup("Lid", cost=40)]))
    tree = window.show_page("Setups").findChild(SetupTree)
    QApplication.processEvents()

    def drag(name, onto):
        hands.drag(
            tree.viewport(), *(tree.visualItemRect(tree.items[n]).center() for n in (name, onto))
        )

    drag("Lid", "Area")
    assert [setup.parent for setup in hands.plan.setups] == ["", "Area"]
    assert (tree.items["Lid"].text(2), tree.items["Area"].text(4)) == ("140", "1")
    drag("Area", "Lid")
    assert hands.plan.setups[0].parent == ""
    assert "loop" in window.statusBar().currentMessage()


def test_a_timetable_is_painted_and_keeps_its_holiday(hands, window):
    hands.open(plan(crews=[Crew("Fitter", "Days", 1)]))
    page = window.show_page("Timetables")
    QApplication.processEvents()
    hands.in_dialog(lambda _: hands.type("2027-03-26\n"))
    hands.click_button("Add holiday")
    saturday = [
        page.hours.grid.rectangle(5, minute, minute + 30).center().toPoint()
        for minute in (480, 690)
    ]
    hands.drag(page.hours.grid, *saturday)
    holiday = Period("Days", first_day=date(2027, 3, 26), last_day=date(2027, 3, 26), open=False)
    assert [row for row in hands.plan.timetables if row.name == "Days"] == [
        Period("Days", frozenset(range(5)), time(7), time(15)),
        Period("Days", frozenset({5}), time(8), time(12)),
        holiday,
    ]
    hands.click_button("Continuous")
    assert page.hours.grid.week.all()
    assert window.document.history.count() == 3


def test_settings_are_typed_like_any_cell(hands, window):
    hands.open(plan())
    window.go_to(SETTINGS, 0, "Loading (%)")
    hands.type("85%\n")
    assert hands.plan.settings.loading_percent == 85
