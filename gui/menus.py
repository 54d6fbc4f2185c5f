"""The menu bar, with the standard shortcuts."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from wrenchtime.gui import theme
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.manual import CONTENTS
from wrenchtime.gui.preferences import preferences, recent_files
from wrenchtime.gui.report_commands import REPORTS
from wrenchtime.gui.widgets import action, menu_text
from wrenchtime.samples import SAMPLES, sample_path

if TYPE_CHECKING:
    from wrenchtime.gui.window import MainWindow

Key = QKeySequence.StandardKey


def build_menus(window: "MainWindow") -> list[QAction]:
    """Returns the actions that make sense only while a plan is open."""
    needing_a_plan: list[QAction] = []
    filing, board, bar = window.filing, window.board, window.menuBar()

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
    recent.aboutToShow.connect(lambda: _list_recent(recent, window))
    samples = file.addMenu("Open sa&mple")
    for name in SAMPLES:
        add(samples, name.title(), partial(filing.open, sample_path(name)), always=True)
    add(file, "&Import a list…", filing.import_list, "Ctrl+I", always=True)
    file.addSeparator()
    add(file, "&Save", filing.save, Key.Save)
    add(file, "Save &as…", filing.save_as, "Ctrl+Shift+S", "F12")
    add(file, "Earlier &versions…", filing.open_earlier, always=True)
    add(file, "Save a &blank workbook…", filing.save_template, always=True)
    file.addSeparator()
    add(file, "&Print…", window.reporting.print_schedule, Key.Print)
    for suffix, title in REPORTS.items():
        add(file, f"Export {title}…", partial(window.reporting.export, suffix))
    file.addSeparator()
    add(file, "E&xit", window.close, "Ctrl+Q", always=True)

    edit, history = bar.addMenu("&Edit"), window.document.history
    undo, redo = (
        history.createUndoAction(window, "&Undo"),
        history.createRedoAction(window, "&Redo"),
    )
    undo.setShortcut(Key.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    edit.addActions([undo, redo])
    add(edit, "&Find", lambda: _find(window), Key.Find)
    add(edit, "&Settings", lambda: window.show_page("Settings"), "Ctrl+,")

    plan = bar.addMenu("&Plan")
    add(plan, "&Schedule, or stop", window.solver.toggle, "F5")
    for commands in board.commands.menus().values():
        plan.addSeparator()
        for title, (do, *keys) in commands.items():
            add(plan, title, do, *keys)

    view = bar.addMenu("&View")
    for place in range(window.tabs.count()):
        add(
            view,
            window.tabs.tabText(place),
            partial(window.tabs.setCurrentIndex, place),
            f"Ctrl+{place + 1}",
        )
    add(view, "&Problems", window.problem_count.toggle, "F8")
    view.addSeparator()
    looks = QActionGroup(window)
    for mode in theme.MODES:
        look = looks.addAction(
            add(view, f"{mode} theme", partial(window.set_theme, mode), always=True)
        )
        look.setCheckable(True)
        look.setChecked(mode == preferences().value("theme", "System"))

    help_menu = bar.addMenu("&Help")
    helping = add(help_menu, "&Help on this page", window.show_help, "F1", always=True)
    helping.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
    add(help_menu, "&Tutorial", partial(window.manual.open_page, "tutorial"), always=True)
    add(help_menu, "&Contents", partial(window.manual.open_page, CONTENTS), always=True)
    about = f"Wrenchtime {version('wrenchtime')}\nAn offline planner for plant maintenance."
    add(help_menu, "&About", lambda: QMessageBox.about(window, "Wrenchtime", about), always=True)
    return needing_a_plan


def _after_typing(do: Callable[[], object]) -> None:
    """A cell that is still being typed in is entered first, as in Excel."""
    if (focused := QApplication.focusWidget()) and focused.property("is_cell_editor"):
        focused.clearFocus()
    do()


def _list_recent(menu: QMenu, window: "MainWindow") -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(menu_text(str(path)), partial(window.filing.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _find(window: "MainWindow") -> None:
    editors = [editor for editor in window.findChildren(SheetEditor) if editor.isVisible()]
    search = editors[0].search if editors else window.board.search
    search.setFocus()
    search.selectAll()
