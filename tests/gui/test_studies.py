from dataclasses import replace

import openpyxl
import pytest
from plans import job, plan
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from wrenchtime.core import read_plan, schedule
from wrenchtime.core.plan.plan import ROUTINES
from wrenchtime.gui.studies.study_frame import StudyDialog
from wrenchtime.gui.tabs import TABS
from wrenchtime.samples import sample_path

ANSWERS = {"seconds": 0.1, "routine": "PM-117", "uptime": 1200, "plays": 200}
PAGES = [page for pages in TABS.values() for page in pages]
STUDIES = [page.title for page in PAGES if not page.sheets and page.title != "Leave"]


@pytest.fixture(scope="module")
def week(compiled):
    return schedule(read_plan(sample_path("week")), iterations=5000).plan


@pytest.mark.parametrize("title", STUDIES)
def test_each_study_answers_with_a_picture_and_applies_as_one_step(hands, window, week, title):
    if title in (page.title for page in TABS["Shutdown"]):
        week = schedule(read_plan(sample_path("shutdown")), iterations=100).plan
    hands.open(week)
    frame = window.show_page(title)
    question = frame.form.record()
    frame.form.fill(replace(question, **{k: v for k, v in ANSWERS.items() if hasattr(question, k)}))
    finding = hands.run_study(frame)
    assert frame.headline.text() == finding.headline != ""
    assert finding.pictures or finding.tables[0].pictures_of(0)
    window.grab()  # Painting is where a bad picture would fail.
    if title == "Crew organisation":  # The sample's best is a way of working.
        assert not frame.apply_button.isEnabled()
    elif frame.study.apply_label:
        hands.click(frame.apply_button)
        assert hands.plan == finding.proposals[0].plan != week
        hands.press("Ctrl+Z")
        assert hands.plan == week


def test_the_routines_tab_opens_on_the_review_whose_ticks_choose_what_is_applied(
    hands, window, week, tmp_path, monkeypatch
):
    hands.open(week)
    tab = window.tabs.widget(1 + list(TABS).index("Routines"))
    window.tabs.setCurrentWidget(tab)
    assert tab.list.currentItem().text() == "Optimise"
    frame = window.show_page("Optimise")
    whole = hands.run_study(frame)
    table, (name, *_) = frame.tables.widget(0), whole.tables[0].rows[0]
    assert frame.caption.text().startswith(name)
    table.setFocus()
    hands.press("Space")
    assert frame.headline.text().startswith(f"{len(whole.tables[0].ticks) - 1} of ")
    report = tmp_path / "sign.xlsx"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(report), ""))
    hands.click(frame.report_button)
    assert [row[0] for row in openpyxl.load_workbook(report)["Not accepted"].values][2:] == [name]
    hands.click(frame.apply_button)
    pairs = zip(hands.plan.routines, whole.proposals[0].plan.routines, strict=True)
    assert [mine.name for mine, all_ticked in pairs if mine != all_ticked] == [name]
    assert hands.run_study(frame).headline == "The one change is not ticked."
    editor = window.editor(ROUTINES)
    row = next(n for n, each in enumerate(hands.plan.routines) if each.life_from)
    model = editor.model
    tips = (
        model.index(row, c).data(Qt.ItemDataRole.ToolTipRole) for c in range(model.columnCount())
    )
    assert sum("Fitted to Lifetimes" in (tip or "") for tip in tips) == 5


def test_the_single_studies_are_folded_under_a_heading(hands, window, qtbot):
    hands.open(plan(job("A")))
    window.tabs.setCurrentWidget(tab := window.tabs.widget(1 + list(TABS).index("Routines")))

    def listed():
        items = map(tab.list.item, range(tab.list.count()))
        return [item.text().strip() for item in items if not item.isHidden()]

    assert (tab.list.currentItem().text(), listed()[-1]) == ("Routines", "▸ Single studies")
    heading = tab.list.visualItemRect(tab.list.item(len(listed()) - 1)).center()
    qtbot.mouseClick(tab.list.viewport(), Qt.MouseButton.LeftButton, pos=heading)
    assert (tab.list.currentItem().text(), listed()[-1]) == ("Routines", "Cycle")


def test_a_break_in_is_typed_seen_and_accepted(hands, window, qtbot):
    hands.open(plan(job("A", 2, waiting_cost=1), booked={"A": 0}))
    hands.press("Ctrl+B")
    dialog = window.findChild(StudyDialog)
    qtbot.waitUntil(dialog.isActiveWindow)
    for text in ("Jam", "3", "Fitter 1"):
        hands.type(text)
        hands.press("Tab")
    dialog.frame.form.fill(replace(dialog.frame.form.record(), seconds=0.1))
    assert "1 job moved" in hands.run_study(dialog.frame).headline
    hands.click(dialog.frame.apply_button)
    assert sorted(row.start.hour for row in hands.plan.schedule) == [0, 3]


@pytest.mark.usefixtures("endless_search")
def test_a_running_study_is_cancelled(hands, window, week):
    hands.open(week)
    frame = window.show_page("Compare scenarios")
    hands.click(frame.run_button)
    assert frame.run_button.text() == "Cancel"
    hands.click(frame.run_button)
    frame.worker.shut_down()
    QApplication.processEvents()
    assert (frame.run_button.text(), frame.finding) == ("Run", None)


def test_f1_opens_the_page_for_what_is_in_front(hands, window, qtbot):
    def page_after_f1():
        hands.press("F1")
        assert window.manual.browser.toPlainText()
        window.manual.hide()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return window.manual.browser.source().fileName()

    assert page_after_f1() == "tutorial.md"
    hands.open(plan(job("A")))
    assert page_after_f1() == "board.md"
    for page in PAGES:
        window.show_page(page.title)
        assert page_after_f1() == f"{page.manual}.md"
    hands.menu("Risk…")
    qtbot.waitUntil((dialog := window.findChild(StudyDialog)).isActiveWindow)
    assert page_after_f1() == "risk.md"
    dialog.reject()
