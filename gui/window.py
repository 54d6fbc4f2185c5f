"""The main window: the tabs, the problems panel, and what ties them to the document."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QWidget,
)

from wrenchtime.core.plan.columns import Sheet
from wrenchtime.core.plan.plan import SHEET_NAMED
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.gui import theme
from wrenchtime.gui.board.board_page import BoardPage
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.help_viewer import Manual
from wrenchtime.gui.menus import build_menus
from wrenchtime.gui.preferences import preferences
from wrenchtime.gui.problems_panel import ProblemsPanel, count_in_words
from wrenchtime.gui.report_commands import ReportCommands
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.tabs import TABS, Tab
from wrenchtime.gui.welcome import welcome_page
from wrenchtime.gui.widgets import Banner, having, open_at, panel, split, stack
from wrenchtime.gui.worker import Worker

_MESSAGE_MS = 12_000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        theme.apply_theme(str(preferences().value("theme", "System")))
        self.document, self.banner = Document(self), Banner()
        self.filing = FileCommands(self, self.document, self.banner)
        self.reporting = ReportCommands(self, self.document, self.filing)
        self.solver = ScheduleButton(self.document)
        self.board = BoardPage(self.document, self.solver)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.board, "Schedule")
        for title, pages in TABS.items():
            self.tabs.addTab(Tab(self.document, pages), title)
        self.tabs.setCornerWidget(self.solver)
        self.problems = ProblemsPanel(self.document)
        self._workspace = split("problems", (self.tabs, 640), (self.problems, 90), vertical=True)
        self.problems.hide()
        self._pages = QStackedWidget()
        self._pages.addWidget(welcome_page(self.filing))
        self._pages.addWidget(self._workspace)
        self.setCentralWidget(panel(stack(self.banner, self._pages, grow=self._pages)))
        self.problem_count = having(QToolButton(), autoRaise=True, checkable=True)
        self.problem_count.toggled.connect(self.problems.setVisible)
        self.statusBar().addPermanentWidget(self.problem_count)
        self.problem_count.hide()
        self._has_just_opened = False
        self.manual = Manual(self)
        self._needing_a_plan = build_menus(self, parts=self)
        self._connect()
        self.setAcceptDrops(True)
        self._refresh_title()
        open_at(self, 1360, 740)
        if isinstance(geometry := preferences().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.filing.offer_recovery()

    def _connect(self) -> None:
        document = self.document
        document.opened.connect(self._on_opened)
        document.assessed.connect(self._on_assessed)
        document.said.connect(self._say)
        document.history.cleanChanged.connect(self._refresh_title)
        self.reporting.worker.refused.connect(lambda error: self.banner.say(str(error)))
        self.problems.chosen.connect(self.go_to_problem)
        self.board.cell_wanted.connect(self.go_to)
        self.board.prompt.import_list = self.filing.import_list
        for tab in self.tabs.findChildren(Tab):
            tab.roster_wanted.connect(self.filing.import_people)
        self.board.print_wanted.connect(self.reporting.print_schedule)
        self.solver.started.connect(lambda: self.tabs.setCurrentWidget(self.board))
        self.solver.worker.refused.connect(self._on_refused)
        self.solver.jobs_left.connect(self._tell_jobs_left)

    def _say(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MS)
        self._refresh_title()

    def _tell_jobs_left(self, text: str, jobs: list[str]) -> None:
        self.banner.say(text, {"Show them": lambda: self.board.show_left_out(jobs)})
        self.document.changed.connect(self.banner.hide, Qt.ConnectionType.SingleShotConnection)

    def _refresh_title(self) -> None:
        name = self.document.name
        self.setWindowTitle(f"{name}[*] – Wrenchtime" if name else "Wrenchtime[*]")
        self.setWindowModified(self.document.is_modified)
        for action in self._needing_a_plan:
            action.setEnabled(bool(name))

    def _on_opened(self) -> None:
        self._pages.setCurrentWidget(self._workspace)
        self.tabs.setCurrentIndex(0 if self.document.plan.jobs else 1)
        self.problem_count.show()
        self.problem_count.setChecked(False)
        self.statusBar().clearMessage()
        self._has_just_opened = True
        self._refresh_title()

    def _on_assessed(self) -> None:
        assessment = self.document.assessment
        self.problem_count.setText(count_in_words(assessment.problems))
        if not assessment.problems or self._has_just_opened:
            self.problem_count.setChecked(bool(assessment.problems))
        self._has_just_opened = False

    def _on_refused(self, error: PlanError) -> None:
        if not error.problems[0].sheet:
            self.banner.say(str(error))
            return
        self.problem_count.setChecked(True)
        self._say(f"Mend the data first: {count_in_words(list(error.problems))}, listed above.")

    def set_theme(self, mode: str) -> None:
        preferences().setValue("theme", mode)
        theme.apply_theme(mode)
        self.problems.refresh()

    def show_help(self) -> None:
        """Open the manual at whatever is in front."""
        tab = self.tabs.currentWidget()
        page = tab.manual if isinstance(tab, Tab) else "board"
        active = QApplication.activeWindow()
        of_dialog = active.property("manual") if active else None
        self.manual.open_page(of_dialog or (page if self.document.name else "tutorial"))

    def show_page(self, title: str) -> QWidget:
        """Bring a page to the front, by its title or by the name of a sheet that it edits."""
        for tab in self.findChildren(Tab):
            for place, page in enumerate(tab.pages):
                if title in (page.title, *(sheet.name for sheet in page.sheets)):
                    self.tabs.setCurrentWidget(tab)
                    return tab.show_page(place)
        self.tabs.setCurrentWidget(self.board)
        return self.board

    def editor(self, sheet: Sheet) -> SheetEditor | None:
        page = self.show_page(sheet.name)
        editors = [page] if isinstance(page, SheetEditor) else page.findChildren(SheetEditor)
        return next((editor for editor in editors if editor.sheet is sheet), None)

    def go_to(self, sheet: Sheet, position: int, header: str) -> None:
        if editor := self.editor(sheet):
            editor.go_to(position, header)

    def go_to_problem(self, problem: Problem) -> None:
        if problem.job:
            self.tabs.setCurrentWidget(self.board)
            self.board.go_to(problem.job)
        elif problem.sheet in SHEET_NAMED:
            self.go_to(SHEET_NAMED[problem.sheet], problem.index or 0, problem.column)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, so that the file manager is not left waiting on a dialog.
        QTimer.singleShot(0, self, lambda: self.filing.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.may_close():
            event.ignore()
            return
        self.filing.autosave.close()
        for worker in self.findChildren(Worker):
            worker.shut_down()
        preferences().setValue("geometry", self.saveGeometry())
