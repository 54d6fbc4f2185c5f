"""Which pages each tab holds. A page is built when it is first shown."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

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
from wrenchtime.gui.widgets import button, row, split


class Page(NamedTuple):
    title: str
    manual: str
    """Its page of the manual."""
    build: Callable[[Document], QWidget]
    sheets: tuple[Sheet, ...] = ()
    is_listed: bool = True


def _table(sheet: Sheet, manual: str = "editing") -> Page:
    return Page(sheet.name, manual, partial(SheetEditor, sheet=sheet), (sheet,))


def _written_with_the_schedule(sheet: Sheet) -> Page:
    """Nobody types these, but a cell spoilt in Excel must be within reach of its problem."""
    return _table(sheet)._replace(is_listed=False)


def _studies(place: Place) -> list[Page]:
    return [Page(e.title, e.manual, partial(StudyFrame, entry=e)) for e in studies_in(place)]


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
        Page("Routines", "routines", _routines_page, (sheets.ROUTINES,)),
        _table(sheets.READINGS, "routines"),
        _table(sheets.LIFETIMES, "weibull-fit"),
        *_studies(Place.ROUTINES_TAB),
    ),
}


class Tab(QWidget):
    roster_wanted = Signal()

    def __init__(self, document: Document, pages: tuple[Page, ...]) -> None:
        super().__init__()
        self._document, self.pages = document, pages
        self._built: dict[int, QWidget] = {}
        self._stack, self.list = QStackedWidget(), QListWidget()
        self.list.setProperty("role", "pages")
        self.list.addItems([page.title for page in pages])
        titles = (page.title for each in TABS.values() for page in each)
        self.list.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, titles)) + 32)
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(self.show_page)
        self.setLayout(row(self.list, self._stack, margin=8, grow=self._stack))
        self._list_pages(0)

    def _list_pages(self, current: int) -> None:
        listed = [page.is_listed or place == current for place, page in enumerate(self.pages)]
        for place, is_listed in enumerate(listed):
            self.list.setRowHidden(place, not is_listed)
        self.list.setHidden(sum(listed) == 1)

    @property
    def manual(self) -> str:
        return self.pages[self.list.currentRow()].manual

    def show_page(self, place: int) -> QWidget:
        if place not in self._built:
            self._built[place] = page = self.pages[place].build(self._document)
            self._stack.addWidget(page)
            if isinstance(page, PeoplePage):
                page.roster_wanted.connect(self.roster_wanted)
        self._list_pages(place)
        self.list.setCurrentRow(place)
        self._stack.setCurrentWidget(self._built[place])
        return self._built[place]

    def showEvent(self, event: QShowEvent) -> None:
        self.show_page(self.list.currentRow())
