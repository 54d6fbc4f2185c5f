"""Which pages each tab holds. A page is built when it is first shown."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from wrenchtime.core.plan import plan as sheets
from wrenchtime.core.plan.columns import Sheet
from wrenchtime.core.studies.catalogue import Place, studies_in
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.crews_page import crews_page
from wrenchtime.gui.editors.leave_page import LeavePage
from wrenchtime.gui.editors.people_page import PeoplePage
from wrenchtime.gui.editors.setup_tree import setups_page
from wrenchtime.gui.editors.sheet_editor import SheetEditor, priorities_page, settings_page
from wrenchtime.gui.editors.timetables_page import TimetablesPage
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.studies.study_frame import StudyFrame
from wrenchtime.gui.widgets import action, button, row, split


class Page(NamedTuple):
    title: str
    manual: str
    """Its page of the manual."""
    build: Callable[[Document], QWidget]
    sheets: tuple[Sheet, ...] = ()
    is_listed: bool = True
    is_single_study: bool = False
    """Such pages come last in their tab, folded away under a heading."""


def _table(sheet: Sheet, manual: str = "editing") -> Page:
    return Page(sheet.name, manual, partial(SheetEditor, sheet=sheet), (sheet,))


def _written_with_the_schedule(sheet: Sheet) -> Page:
    """Nobody types these, but a cell spoilt in Excel must be within reach of its problem."""
    return _table(sheet)._replace(is_listed=False)


def _studies(place: Place) -> list[Page]:
    entries = sorted(studies_in(place), key=lambda entry: entry.part_of)
    return [
        Page(e.title, e.manual, partial(StudyFrame, entry=e), is_single_study=bool(e.part_of))
        for e in entries
    ]


def _two_tables(upper: Sheet, lower: Sheet, document: Document) -> QWidget:
    parts = (SheetEditor(document, upper), 400), (SheetEditor(document, lower), 240)
    return split(upper.name, *parts, vertical=True)


def _routines_page(document: Document) -> QWidget:
    def import_routines() -> None:
        for filing in editor.window().findChildren(FileCommands):
            filing.import_list(routines=True)

    editor = SheetEditor(document, sheets.ROUTINES)
    tip = "From a list of PMs: a system's export, or a sheet of your own"
    editor.toolbar.insertWidget(3, button("Import…", import_routines, tip=tip))
    return editor


TABS = {
    "Jobs": (
        _table(sheets.JOBS),
        Page("Settings", "workbook", settings_page, (sheets.SETTINGS,)),
        Page("Priorities", "costs", priorities_page, (sheets.PRIORITIES,)),
        *_studies(Place.JOBS_TAB),
    ),
    "Crews": (
        Page("Crews", "editing", crews_page, (sheets.CREWS, sheets.ABSENCES)),
        Page("People", "team", PeoplePage, (sheets.PEOPLE,)),
        Page("Leave", "team", LeavePage),
        _written_with_the_schedule(sheets.ASSIGNMENTS),
        _table(sheets.BREAKDOWNS, "breakdowns"),
        _table(sheets.SCENARIOS, "weekly-routine"),
        *_studies(Place.CREWS_TAB),
    ),
    "Setups": (
        Page("Setups", "setups", setups_page, (sheets.SETUPS,)),
        _written_with_the_schedule(sheets.SETUP_WORK),
    ),
    "Timetables": (Page("Timetables", "timetables", TimetablesPage, (sheets.TIMETABLES,)),),
    "Assets": (
        _table(sheets.ASSETS),
        Page(
            "Defects and stops",
            "planned-stops",
            partial(_two_tables, sheets.DEFECTS, sheets.STOPS),
            (sheets.DEFECTS, sheets.STOPS),
        ),
        *_studies(Place.ASSETS_TAB),
    ),
    "Routines": (
        *_studies(Place.ROUTINES_TAB)[:1],
        Page("Routines", "routines", _routines_page, (sheets.ROUTINES,)),
        _table(sheets.READINGS, "routines"),
        _table(sheets.LIFETIMES, "weibull-fit"),
        *_studies(Place.ROUTINES_TAB)[1:],
    ),
    "Shutdown": (*_studies(Place.SHUTDOWN_TAB),),
}


class Tab(QWidget):
    roster_wanted = Signal()

    def __init__(self, document: Document, pages: tuple[Page, ...]) -> None:
        super().__init__()
        self._document, self.pages = document, pages
        self._built: dict[int, QWidget] = {}
        self._stack, self.list = QStackedWidget(), QListWidget()
        self.list.setProperty("role", "pages")
        self._items = [
            QListWidgetItem("    " * page.is_single_study + page.title) for page in pages
        ]
        self._heading, self._is_unfolded, self._current = QListWidgetItem(), False, 0
        for page, item in zip(pages, self._items, strict=True):
            if page.is_single_study and not self._heading.listWidget():
                self.list.addItem(self._heading)
            self.list.addItem(item)
        titles = (page.title for each in TABS.values() for page in each)
        self.list.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, titles)) + 32)
        self.list.setCurrentRow(0)
        self.list.currentItemChanged.connect(self._choose)
        self.list.itemClicked.connect(self._fold)
        action(
            self.list,
            "Fold",
            lambda: self._fold(self.list.currentItem()),
            "Return",
            "Space",
            local=True,
        )
        self.setLayout(row(self.list, self._stack, margin=8, grow=self._stack))
        self._list_pages()

    def _list_pages(self) -> None:
        self._heading.setText(f"{'▾' if self._is_unfolded else '▸'} Single studies")
        for place, (page, item) in enumerate(zip(self.pages, self._items, strict=True)):
            is_folded = page.is_single_study and not self._is_unfolded
            item.setHidden((is_folded or not page.is_listed) and place != self._current)
        self.list.setHidden(sum(not item.isHidden() for item in self._items) == 1)

    def _choose(self, item: QListWidgetItem) -> None:
        if item is not self._heading:
            self.show_page(next(n for n, each in enumerate(self._items) if each is item))

    def _fold(self, item: QListWidgetItem) -> None:
        if item is self._heading:
            self._is_unfolded = not self._is_unfolded
            self.show_page(self._current)

    @property
    def manual(self) -> str:
        return self.pages[self._current].manual

    def show_page(self, place: int) -> QWidget:
        if place not in self._built:
            self._built[place] = page = self.pages[place].build(self._document)
            self._stack.addWidget(page)
            if isinstance(page, PeoplePage):
                page.roster_wanted.connect(self.roster_wanted)
        self._current = place
        self._list_pages()
        self.list.setCurrentItem(self._items[place])
        self._stack.setCurrentWidget(self._built[place])
        return self._built[place]

    def showEvent(self, event: QShowEvent) -> None:
        # With no routines there is nothing to optimise, and their sheet is the place to begin.
        is_empty = (
            self.pages[self._current].title == "Optimise" and not self._document.plan.routines
        )
        self.show_page(self._current + (is_empty and not self._built))
