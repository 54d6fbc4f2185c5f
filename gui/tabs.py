"""Which pages each tab holds. A page is built when it is first shown."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from wrenchtime.core.plan import plan as sheets
from wrenchtime.core.plan.columns import Sheet
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.setup_tree import setups_page
from wrenchtime.gui.editors.sheet_editor import SheetEditor, priorities_page, settings_page
from wrenchtime.gui.editors.timetables_page import TimetablesPage
from wrenchtime.gui.studies.study_frame import StudyFrame
from wrenchtime.gui.widgets import row, split


class Page(NamedTuple):
    title: str
    manual: str
    """Its page of the manual."""
    build: Callable[[Document], QWidget]
    sheets: tuple[Sheet, ...] = ()


def _table(sheet: Sheet, manual: str = "editing") -> Page:
    return Page(sheet.name, manual, partial(SheetEditor, sheet=sheet), (sheet,))


def _study(title: str, manual: str, name: str) -> Page:
    return Page(title, manual, partial(StudyFrame, name=name))


def _two_tables(upper: Sheet, lower: Sheet, document: Document) -> QWidget:
    parts = (SheetEditor(document, upper), 400), (SheetEditor(document, lower), 240)
    return split(upper.name, *parts, vertical=True)


TABS = {
    "Jobs": (
        _table(sheets.JOBS),
        Page("Settings", "workbook", settings_page, (sheets.SETTINGS,)),
        Page("Priorities", "costs", priorities_page, (sheets.PRIORITIES,)),
        _study("Backlog", "weekly-routine", "studies.backlog_review:REVIEW"),
    ),
    "Crews": (
        Page(
            "Crews",
            "editing",
            partial(_two_tables, sheets.CREWS, sheets.ABSENCES),
            (sheets.CREWS, sheets.ABSENCES),
        ),
        _study("Levelling", "levelling", "studies.levelling:LEVELLING"),
        _table(sheets.BREAKDOWNS, "breakdowns"),
        _study("Crew size", "breakdowns", "studies.crew_size:CREW_SIZE"),
        _study("Which rule?", "breakdowns", "studies.dispatch_rules:WHICH_RULE"),
        _study("Which organisation?", "breakdowns", "studies.crew_organisation:ORGANISATION"),
        _table(sheets.SCENARIOS, "weekly-routine"),
        _study(
            "Compare scenarios", "weekly-routine", "studies.scenario_comparison:COMPARE_SCENARIOS"
        ),
    ),
    "Setups": (Page("Setups", "editing", setups_page, (sheets.SETUPS,)),),
    "Timetables": (Page("Timetables", "editing", TimetablesPage, (sheets.TIMETABLES,)),),
    "Assets": (
        _table(sheets.ASSETS),
        Page(
            "Defects and stops",
            "slots",
            partial(_two_tables, sheets.DEFECTS, sheets.STOPS),
            (sheets.DEFECTS, sheets.STOPS),
        ),
        _study("Slots", "slots", "studies.planned_stops:SLOTS"),
        _study("Production run", "production", "studies.production_run:PRODUCTION"),
    ),
    "Routines": (
        _table(sheets.ROUTINES, "routines"),
        _table(sheets.LIFETIMES, "lives"),
        _study("Lives from history", "lives", "studies.failure_history:HISTORY"),
        _study("Fit lives", "lives", "studies.weibull_fit:FIT"),
        _study("Intervals", "intervals", "studies.intervals:INTERVALS"),
        _study("Promises", "promises", "studies.availability:PROMISES"),
        _study("Packages", "packages", "studies.packages:PACKAGES"),
        _study("Cycle", "cycle", "studies.cycle:CYCLE"),
        _study("Release", "routines", "studies.release:RELEASE"),
        _study("Forecast", "routines", "studies.release:FORECAST"),
    ),
}


class Tab(QWidget):
    def __init__(self, document: Document, pages: tuple[Page, ...]) -> None:
        super().__init__()
        self._document, self.pages = document, pages
        self._built: dict[int, QWidget] = {}
        self._stack, self.list = QStackedWidget(), QListWidget()
        self.list.setProperty("role", "pages")
        self.list.addItems([page.title for page in pages])
        self.list.setFixedWidth(self.fontMetrics().horizontalAdvance("Which organisation?") + 32)
        self.list.setCurrentRow(0)
        self.list.currentRowChanged.connect(self.show_page)
        self.setLayout(row(self.list, self._stack, margin=8, grow=self._stack))
        if len(pages) == 1:
            self.list.hide()

    @property
    def manual(self) -> str:
        return self.pages[self.list.currentRow()].manual

    def show_page(self, place: int) -> QWidget:
        if place not in self._built:
            self._built[place] = self.pages[place].build(self._document)
            self._stack.addWidget(self._built[place])
        self.list.setCurrentRow(place)
        self._stack.setCurrentWidget(self._built[place])
        return self._built[place]

    def showEvent(self, event: QShowEvent) -> None:
        self.show_page(self.list.currentRow())
