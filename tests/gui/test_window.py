import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest
from plans import job, plan, starts, workbook
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from wrenchtime.core import Crew, read_plan, write_plan
from wrenchtime.core.plan.plan import CREWS, JOBS
from wrenchtime.core.user_folders import user_folder
from wrenchtime.gui import theme
from wrenchtime.gui.application import report_unexpected
from wrenchtime.gui.autosave import abandoned_drafts
from wrenchtime.gui.tabs import TABS
from wrenchtime.gui.window import MainWindow


@pytest.fixture
def save_as(monkeypatch):
    """The system's own file dialog cannot be typed into, so its answer is given."""
    return lambda path: monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(path), "")
    )


@pytest.fixture
def opened(hands, window, tmp_path):
    write_plan(plan(job("A"), job("B")), tmp_path / "plan.xlsx")
    window.filing.open(tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


def retype(hands, text="7\n"):
    hands.click_cell(hands.window.editor(JOBS).view, 0, "Duration (h)")
    hands.type(text)


def test_a_plan_is_built_from_nothing_scheduled_dragged_undone_saved_and_reopened(
    hands, window, save_as, tmp_path
):
    hands.click_button("New plan")
    hands.click_cell(window.editor(CREWS).view, 0, "Crew")
    hands.type("Fitter\tDays\t1\n")
    hands.click_cell(window.editor(JOBS).view, 0, "Job")
    hands.type("A\tGrease\t\t\t\t3\tFitter 1\nB\tAlign\t\t\t\t2\tfitter\n")
    hands.schedule()
    monday = hands.plan.settings.start
    scheduled = hands.plan
    assert [(row.job, row.start.hour, row.start.date()) for row in scheduled.schedule] == [
        ("B", 7, monday.date()),
        ("A", 9, monday.date()),
    ]
    hands.drag_card("A", hands.plan.crews[0].name, 1)
    dragged = hands.plan
    hands.click_button("Gantt")
    hands.drag_bar("B", 2)
    hands.press("Ctrl+Z")
    assert hands.plan == dragged != scheduled
    save_as(tmp_path / "mine")
    hands.press("Ctrl+S", "Ctrl+N")
    window.filing.open(tmp_path / "mine.xlsx")
    assert hands.plan == dragged
    assert not window.document.history.canUndo()


@pytest.mark.usefixtures("endless_search")
def test_the_chart_improves_while_the_search_runs_and_the_result_is_one_step(hands, window, qtbot):
    hands.click_button("Sample week")
    hands.press("F5")
    board = window.board
    qtbot.waitUntil(
        lambda: (
            bool(board.outcome and board.outcome.by_rule)
            and board.outcome.total < 0.8 * board.outcome.by_rule.total
        )
    )
    shown = board.outcome.total
    assert (window.solver.button.text(), hands.plan.schedule) == ("Stop", ())
    hands.press("F5")
    hands.wait_for(window.solver.worker)
    qtbot.waitUntil(lambda: window.document.outcome is not None)
    assert window.document.outcome.total <= shown + 0.005
    assert window.document.history.count() == 1


@pytest.mark.usefixtures("endless_search")
def test_an_edit_during_a_solve_drops_its_result(hands, window, qtbot):
    hands.click_button("Sample week")
    with qtbot.waitSignal(window.solver.worker.improved):
        hands.press("F5")
    retype(hands)
    window.solver.worker.shut_down()
    QApplication.processEvents()
    assert (hands.plan.jobs[0].duration_hours, hands.plan.schedule) == (7, ())


@pytest.mark.usefixtures("endless_search")
def test_closing_during_a_solve_leaves_no_thread(hands, window, qtbot):
    hands.click_button("Sample week")
    with qtbot.waitSignal(window.solver.worker.reported):
        hands.press("F5")
    assert window.close()
    assert not window.solver.worker.is_busy


def test_unsaved_work_is_asked_about_and_a_half_typed_cell_is_saved(hands, window, opened):
    retype(hands)
    hands.in_dialog("Cancel")
    assert not window.close()
    retype(hands, "9")
    hands.press("Ctrl+S")
    assert read_plan(opened).jobs[0].duration_hours == 9
    assert read_plan(opened.with_name("plan.backup.xlsx")).jobs[0].duration_hours == 1


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # Qt 6.8 has no form that takes QPointF.
def test_a_dropped_file_opens_and_is_then_a_recent_file(hands, window, tmp_path, qtbot):
    write_plan(plan(job("A")), tmp_path / "R&D.xlsx")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "R&D.xlsx")])
    details = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), *details))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *details))
    qtbot.waitUntil(lambda: window.document.name == "R&D")
    window.set_theme("Dark")
    window.resize(790, 640)
    window.close()
    second = MainWindow()
    second.show()
    hands.click_button("RD.xlsx", second)
    assert (second.document.name, second.height(), theme.current()) == ("R&D", 640, theme.DARK)
    second.close()
    second.deleteLater()


def test_a_change_on_disk_offers_a_reload_and_is_not_saved_over_unasked(hands, window, opened):
    write_plan(plan(job("theirs")), opened)
    retype(hands)
    asked = hands.in_dialog("Cancel")
    hands.press("Ctrl+S")
    assert "changed on disk" in asked[0]
    window.filing.notice_change_on_disk()
    hands.in_dialog("Reload")
    hands.click_button("Reload")
    assert hands.plan.ids(JOBS) == ["theirs"]


def test_what_a_save_cannot_keep_is_said_first_and_a_copy_offered(hands, window, save_as, tmp_path):
    path = workbook(
        tmp_path / "plan.xlsx",
        Jobs=[["Job", "Duration (h)"], ["A", 1], ["B", 2]],
        Mine=[["=Jobs!B2"]],
    )
    window.filing.open(path)
    hands.click_cell(window.editor(JOBS).view, 0, "Job")
    hands.press("Ctrl+-")
    save_as(tmp_path / "copy.xlsx")
    asked = hands.in_dialog("Save a copy")
    hands.press("Ctrl+S")
    assert "#REF!" in asked[0]
    assert openpyxl.load_workbook(path)["Mine"]["A1"].value == "=Jobs!B2"
    assert read_plan(tmp_path / "copy.xlsx").ids(JOBS) == ["B"]


CRASH = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from wrenchtime.gui.window import MainWindow
application, window = QApplication([]), MainWindow()
window.filing.open(Path(sys.argv[1]))
window.document.apply("Edit", window.document.plan.with_settings(plant="Unsaved"))
window.filing.autosave.save_and_wait()
os._exit(1)
"""


def test_work_is_recovered_after_a_crash(hands, window, opened):
    subprocess.run([sys.executable, "-c", CRASH, opened], check=False)
    window.filing.offer_recovery()
    hands.click_button("Recover")
    assert (hands.plan.settings.plant, window.document.path) == ("Unsaved", opened)
    assert window.isWindowModified()
    assert abandoned_drafts() == []


def test_an_unexpected_error_is_logged_and_the_plan_kept(hands, window, opened):
    retype(hands)
    assert window.filing.autosave.timer.isActive()
    report_unexpected(window, ZeroDivisionError("oops"))
    assert "your plan is intact" in window.banner.message.text()
    assert "ZeroDivisionError: oops" in (user_folder("logs") / "errors.log").read_text()
    assert hands.plan.jobs[0].duration_hours == 7


def test_a_file_that_cannot_be_opened_leaves_the_plan_alone(hands, window, opened, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(opened.read_bytes()[:900])
    window.filing.open(tmp_path / "cut.xlsx")
    assert "cut.xlsx is not a workbook" in window.banner.message.text()
    assert window.document.path == opened


def test_every_page_fits_a_small_laptop(hands, window):
    hands.click_button("Sample week")
    for pages in TABS.values():
        for page in pages:
            window.show_page(page.title)
            QApplication.processEvents()
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700


@pytest.mark.parametrize(
    ("title", "suffix"),
    [("an Excel", ".xlsx"), ("a PDF", ".pdf"), ("dates", ".csv"), ("MS Project", ".xml")],
)
def test_reports_come_from_the_file_menu(hands, window, save_as, tmp_path, title, suffix):
    hands.open(plan(job("A"), booked={"A": 1}))
    save_as(tmp_path / "report")
    hands.menu(f"Export {title}")
    hands.wait_for(window.reporting.worker)
    assert (tmp_path / f"report{suffix}").stat().st_size > 40


def test_a_study_cannot_apply_an_outdated_answer(hands, window):
    hands.click_button("Sample week")
    window.document.apply("Trim", replace(hands.plan, scenarios=hands.plan.scenarios[:1]))
    frame = window.show_page("Compare scenarios")
    frame.form.fields["seconds"].setText("0.1")
    hands.run_study(frame)
    frame.proposals.setCurrentText("One more mechanic")
    hands.click(frame.apply_button)
    assert hands.plan.crews[-1] == Crew("Mechanic", "Days", 1, 46)
    assert starts(hands.plan)
    assert not frame.apply_button.isEnabled()
