"""Walks docs/tutorial.md in order. The search is seeded, and tests/clocks.py counts its time."""

import re
from pathlib import Path

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from wrenchtime.core import Status, read_plan
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import CREWS
from wrenchtime.gui.studies.study_frame import StudyDialog

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
MONDAY, TUESDAY, THURSDAY = 0, 1, 3


class Reader:
    """Presses only what the tutorial names, by its label on screen."""

    def __init__(self, hands, folder):
        self.hands, self.window, self.board = hands, hands.window, hands.window.board
        self.folder = folder

    def settle(self):
        self.hands.wait_for(self.window.solver.worker)
        self.hands.qtbot.waitUntil(lambda: self.board.editable_outcome is not None)
        QApplication.processEvents()

    def reads(self, label):
        assert f"**{label}**" in " ".join(TUTORIAL.split())
        return label

    def press(self, label, within=None):
        self.hands.click_button(self.reads(label), within)
        self.settle()

    def choose_in_week_menu(self, label):
        week = next(b for b in self.board.findChildren(QPushButton) if b.text() == "Week")
        next(a for a in week.menu().actions() if a.text() == self.reads(label)).trigger()
        self.settle()

    def answer_of(self, frame):
        self.hands.qtbot.waitUntil(lambda: bool(frame.finding or frame.complaint.isVisible()))
        assert frame.finding, frame.complaint.text()
        return frame.finding

    def dialog(self):
        dialog = next(each for each in self.window.findChildren(StudyDialog) if each.isVisible())
        self.hands.qtbot.waitUntil(dialog.isActiveWindow)
        return dialog

    def print_day(self, crew, day):
        hands, week = self.hands, self.hands.week

        def press_on_day(label):
            row = next(band.row for band in week.bands() if band.row.crew == crew)
            hands.click(week, week.title_buttons(row)[self.reads(label)].center().toPoint())

        def save(dialog):
            hands.wait_for(dialog.worker)
            hands.click_button(self.reads("Save as PDF"), dialog)

        hands.click(week, hands.heading(crew, day))
        hands.in_dialog(save)
        press_on_day("Print this day…")
        press_on_day("Close")
        return " ".join(pypdf.PdfReader(self.folder / "out.pdf").pages[0].extract_text().split())

    def report_monday(self, crew):
        hands = self.hands
        hands.click(hands.week, hands.heading(crew, MONDAY), Qt.KeyboardModifier.ControlModifier)
        hands.week.setFocus()
        hands.press("D")
        self.settle()
        self.press("Done as scheduled")
        since_start = known_now(hands.plan) - hands.plan.settings.start
        assert 15 <= since_start.total_seconds() / 3600 <= 31

    def roll_on(self):
        self.choose_in_week_menu("Next week…")
        dialog = self.dialog()
        self.hands.click(dialog.frame.form.fields["assume_done"])
        notes = self.answer_of(dialog.frame).notes
        self.press("Roll on", dialog)
        return " ".join(notes)

    def sees_no_problems(self):
        assert not self.board.state.breached, self.board.outcome.breaches
        assert self.window.problem_count.text() == self.reads("No problems")
        assert not self.board.prompt.isVisible()


@pytest.fixture
def reader(hands, tmp_path, monkeypatch):
    def choose(_parent, _title, _name, kinds, *_, **__):
        return str(tmp_path / ("out.pdf" if "pdf" in kinds else "out.xlsx")), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    return Reader(hands, tmp_path)


def test_the_sample_week_ends_with_no_job_breaking_a_rule(reader, hands, window):
    board = window.board
    reader.press("Sample week")
    assert board.prompt.message.text().startswith("6 routines have a limit")
    reader.press("Release and schedule")
    reader.sees_no_problems()

    tasks = (getattr(card.holds, "task", None) for card in hands.cards() if card.day == TUESDAY)
    name = next(t.name for t in tasks if t and t.name.startswith("WO") and not t.job.deadline)
    QTest.mouseDClick(hands.week, Qt.MouseButton.LeftButton, pos=hands.card(name))
    QTest.mouseRelease(hands.week, Qt.MouseButton.LeftButton, pos=hands.card(name))
    board.state.select([name])
    hands.drag_card(name, "Mechanic", THURSDAY)
    reader.settle()
    assert hands.plan.job_named[name].pinned_start.weekday() == THURSDAY
    if board.state.breached:
        reader.press("Repair around pins")
    reader.sees_no_problems()

    reader.choose_in_week_menu("Freeze baseline")
    assert "Mechanic, Tuesday 2 March 2027" in reader.print_day("Mechanic", TUESDAY)

    hands.press("Ctrl+B")
    dialog = reader.dialog()
    hands.type("Filler seal burst\t3\tMechanic 2")
    reader.press("Run", dialog)
    reader.answer_of(dialog.frame)
    reader.press("Accept", dialog)
    reader.sees_no_problems()

    reader.report_monday("Mechanic")
    reader.sees_no_problems()
    assert "past their" not in reader.roll_on()
    reader.press("Release and schedule")
    reader.sees_no_problems()

    for page, apply in (("Optimise", "Apply ticked"), ("Release", "Release")):
        frame = window.show_page(page)
        reader.answer_of(frame)
        hands.click_button(reader.reads(apply), frame)
    window.tabs.setCurrentIndex(0)
    hands.schedule()
    reader.settle()
    reader.sees_no_problems()


def test_a_list_of_ones_own_goes_from_import_to_next_week(reader, hands, window, tmp_path):
    path = tmp_path / "backlog.csv"
    path.write_text(re.search(r"```csv backlog.csv\n(.*?)```", TUTORIAL, re.DOTALL)[1])

    def answer(wizard):
        for page, label in enumerate(("Next", "Next", "Next", "Import")):
            hands.wait_for(wizard.worker)
            for crew, size in (("Fitter", 2), ("Electrician", 1)) * (page == 2):
                wizard.plan.crew_sizes[crew].setValue(size)
                hands.wait_for(wizard.worker)
            assert wizard.next.text() == reader.reads(label)
            hands.click(wizard.next)

    hands.in_dialog(answer)
    window.filing.open(path)
    reader.settle()

    def name_them(dialog):
        dialog.typed.setPlainText("Ann\nKim")
        hands.click_button(reader.reads("Name them"), dialog)

    window.show_page("Crews")
    fitters = [crew.name for crew in hands.plan.crews].index("Fitter")
    hands.click_cell(window.editor(CREWS).view, fitters, "Crew")
    hands.in_dialog(name_them)
    hands.click_button(reader.reads("Name this crew…"))
    window.tabs.setCurrentIndex(0)
    hands.schedule()
    reader.settle()
    assert window.board.outcome.left_out

    reader.choose_in_week_menu("Freeze baseline")
    assert "Ann, Kim" in reader.print_day("Fitter", MONDAY)
    reader.report_monday("Fitter")
    reader.sees_no_problems()
    reader.roll_on()
    reader.press("Schedule", window.board.prompt)
    reader.sees_no_problems()
    assert not window.board.outcome.left_out

    hands.menu("Save")
    saved = read_plan(tmp_path / "out.xlsx")
    assert (saved.job_named["1001"].status, len(saved.people)) == (Status.DONE, 2)
