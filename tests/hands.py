"""Works the window as a planner does: with mouse and key events only."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Hands:
    def __init__(self, window, qtbot):
        self.window, self.qtbot, self.gantt = window, qtbot, window.board.gantt
        self.week = window.board.week

    @property
    def plan(self):
        return self.window.document.plan

    def open(self, plan):
        self.window.document.open(plan, "Test")
        QApplication.processEvents()
        self.qtbot.waitUntil(self._is_assessed)

    def _is_assessed(self):
        assessment = self.window.document.assessment
        has_all = not assessment.outcome or assessment.outcome.by_rule
        return assessment.plan is self.plan and bool(has_all)

    def _focus(self):
        QApplication.processEvents()
        # With no window manager, nothing gives the focus back when a pop-up closes.
        if not (QApplication.focusWindow() and QApplication.focusWindow().isVisible()):
            self.window.activateWindow()
            QApplication.processEvents()
        return QApplication.focusWidget() or self.window

    def press(self, *combinations):
        for text in combinations:
            combination = QKeySequence(text)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
        if not QApplication.activePopupWidget():  # Off screen, a pop-up would close itself.
            QApplication.processEvents()

    def type(self, text):
        for letter in text:
            if letter in "\t\n":
                self.press("Tab" if letter == "\t" else "Return")
            else:
                QTest.keyClicks(self._focus(), letter)

    def click(self, widget, point=None, keys=NO_KEYS):
        QTest.mouseClick(widget, LEFT, keys, point or widget.rect().center())
        QApplication.processEvents()

    def click_button(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        self.click(
            next(b for b in buttons if b.isVisible() and b.text().replace("&", "").startswith(text))
        )

    def click_cell(self, view, row, header, keys=NO_KEYS):
        cell = view.sheet_model.cell_of(view.sheet_model.position(row), header)
        view.scrollTo(cell)
        self.click(view.viewport(), view.visualRect(cell).center(), keys)
        view.setFocus()

    def drag(self, widget, start, end, release=True):
        QTest.mousePress(widget, LEFT, NO_KEYS, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(widget, point)
        if release:
            QTest.mouseRelease(widget, LEFT, NO_KEYS, end)

    def bar(self, job):
        task = self.gantt.scene.columns.task_of(job)
        return self.gantt.bar_box(task, self.gantt.scene.line_of[job])

    def cards(self):
        return [card for band in self.week.bands() for card in self.week.cards_in(band)]

    def card(self, job, crew=None):
        """The middle of its first card in view."""
        cards = (c for c in self.cards() if hasattr(c.holds, "task") and crew in (None, c.crew))
        return next(card.box for card in cards if card.holds.task.name == job).center().toPoint()

    def heading(self, crew, day):
        top = next(band.heading.top() for band in self.week.bands() if band.row.crew == crew)
        return dict(self.week.day_boxes(top, 16))[day].center().toPoint()

    def drag_card(self, job, crew, day, release=True):
        self.drag(self.week, self.card(job), self.heading(crew, day), release)

    def painted(self, widget, monkeypatch):
        """Every text that it draws."""
        texts, draw = [], QPainter.drawText
        with monkeypatch.context() as patch:
            patch.setattr(QPainter, "drawText", lambda *all: (texts.append(all[-1]), draw(*all)))
            widget.grab()
        return "|".join(texts)

    def choose(self, box, text):
        """From a drop-down."""
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        QApplication.processEvents()

    def drag_bar(self, job, hours, release=True):
        start = self.bar(job).center().toPoint()
        self.drag(
            self.gantt, start, start + QPoint(round(hours * self.gantt.axis.scale), 0), release
        )

    def menu(self, text):
        next(
            a for a in self.window.actions() if a.text().replace("&", "").startswith(text)
        ).trigger()
        QApplication.processEvents()

    def in_dialog(self, do):
        """Have the next modal dialog answered. Gives a list that receives its text."""
        seen = []

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(10, self.window, answer)
                return
            seen.append(" ".join(each.text() for each in dialog.findChildren(QLabel)))
            try:
                dialog.activateWindow()
                self.click_button(do, dialog) if isinstance(do, str) else do(dialog)
            except BaseException:
                dialog.reject()
                raise

        QTimer.singleShot(0, self.window, answer)
        return seen

    def wait_for(self, worker):
        self.qtbot.waitUntil(lambda: not worker.is_busy)

    def schedule(self):
        self.click(self.window.solver.button)
        self.wait_for(self.window.solver.worker)

    def run_study(self, frame):
        if not frame.worker.is_busy:
            self.click(frame.run_button)
        self.wait_for(frame.worker)
        assert frame.finding, frame.complaint.text()
        return frame.finding
