"""The menu bar, with the standard shortcuts."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QMessageBox,
    QTabWidget,
    QToolButton,
    QWidget,
)

from wrenchtime.gui import theme
from wrenchtime.gui.board.board_page import BoardPage
from wrenchtime.gui.dates_dialog import send_dates_back
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.help_viewer import CONTENTS, Manual
from wrenchtime.gui.preferences import preferences, recent_files
from wrenchtime.gui.report_commands import REPORTS, ReportCommands
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.widgets import action, menu_text
from wrenchtime.samples import SAMPLES, sample_path

Key = QKeySequence.StandardKey


class Parts(Protocol):
    """What the menus work on."""

    document: Document
    filing: FileCommands
    reporting: ReportCommands
    solver: ScheduleButton
    board: BoardPage
    tabs: QTabWidget
    manual: Manual
    problem_count: QToolButton

    def show_page(self, title: str) -> QWidget: ...

    def show_help(self) -> None: ...

    def set_theme(self, mode: str) -> None: ...


def build_menus(window: QMainWindow, parts: Parts) -> list[QAction]:
    """Returns the actions that make sense only while a plan is open."""
    needing_a_plan: list[QAction] = []
    filing, board, bar = parts.filing, parts.board, window.menuBar()

    def add(
        menu: QMenu, text: str, do: Callable[[], object], *keys: str | Key, always: bool = False
    ) -> QAction:
        made = action(window, text, partial(_after_typing, do), *keys)
        menu.addAction(made)
        needing_a_plan.extend([] if always else [made])
        return made

    file = bar.addMenu("&File")
    add(file, "&New", filing.new, Key.New, always=True)
    add(file, "&Open…", filing.open, Key.Open, always=True)
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: _list_recent(recent, filing))
    samples = file.addMenu("Open sa&mple")
    for name in SAMPLES:
        add(samples, name.title(), partial(filing.open, sample_path(name)), always=True)
    add(file, "&Import a list…", filing.import_list, "Ctrl+I", always=True)
    add(file, "Import p&eople…", filing.import_people, always=True)
    file.addSeparator()
    add(file, "&Save", filing.save, Key.Save)
    add(file, "Save &as…", filing.save_as, "Ctrl+Shift+S", "F12")
    add(file, "Earlier &versions…", filing.open_earlier, always=True)
    add(file, "Save a &blank workbook…", filing.save_template, always=True)
    file.addSeparator()
    add(file, "&Print…", board.print_shown, Key.Print)
    for suffix, title in REPORTS.items():
        add(file, f"Export {title}…", partial(parts.reporting.export, suffix))
    add(file, "Send &dates back…", partial(send_dates_back, window, parts.document, filing))
    file.addSeparator()
    add(file, "E&xit", window.close, "Ctrl+Q", always=True)

    edit, history = bar.addMenu("&Edit"), parts.document.history
    undo, redo = (
        history.createUndoAction(window, "&Undo"),
        history.createRedoAction(window, "&Redo"),
    )
    undo.setShortcut(Key.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    edit.addActions([undo, redo])
    add(edit, "&Find", lambda: _find(window, board), Key.Find)
    add(edit, "&Settings", lambda: parts.show_page("Settings"), "Ctrl+,")

    plan = bar.addMenu("&Plan")
    add(plan, "&Schedule, or stop", parts.solver.toggle, "F5")
    for commands in board.commands.menus().values():
        plan.addSeparator()
        for title, (do, *keys) in commands.items():
            add(plan, title, do, *keys)

    view = bar.addMenu("&View")
    for place in range(parts.tabs.count()):
        add(
            view,
            parts.tabs.tabText(place),
            partial(parts.tabs.setCurrentIndex, place),
            f"Ctrl+{place + 1}",
        )
    add(view, "&Problems", parts.problem_count.toggle, "F8")
    add(view, "&Side panel", lambda: board.side.setVisible(board.side.isHidden()), "F9")
    view.addSeparator()
    looks = QActionGroup(window)
    for mode in theme.MODES:
        look = looks.addAction(
            add(view, f"{mode} theme", partial(parts.set_theme, mode), always=True)
        )
        look.setCheckable(True)
        look.setChecked(mode == preferences().value("theme", "System"))

    help_menu = bar.addMenu("&Help")
    helping = add(help_menu, "&Help on this page", parts.show_help, "F1", always=True)
    helping.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
    add(help_menu, "&Tutorial", partial(parts.manual.open_page, "tutorial"), always=True)
    add(help_menu, "&Contents", partial(parts.manual.open_page, CONTENTS), always=True)
    about = f"Wrenchtime {version('wrenchtime')}\nAn offline planner for plant maintenance."
    add(help_menu, "&About", lambda: QMessageBox.about(window, "Wrenchtime", about), always=True)
    return needing_a_plan


def _after_typing(do: Callable[[], object]) -> None:
    """A cell that is still being typed in is entered first, as in Excel."""
    if (focused := QApplication.focusWidget()) and focused.property("is_cell_editor"):
        focused.clearFocus()
    do()


def _list_recent(menu: QMenu, filing: FileCommands) -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(menu_text(str(path)), partial(filing.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _find(window: QWidget, board: BoardPage) -> None:
    editors = [editor for editor in window.findChildren(SheetEditor) if editor.isVisible()]
    search = editors[0].search if editors else board.search
    search.setFocus()
    search.selectAll()
