"""The controls that set the board's view: its layout, its filter, and the views that are saved."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QFrame, QMenu, QSizePolicy, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.value_kinds import Kind
from wrenchtime.core.views.job_columns import CREW, PERSON
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.saved_views import READY_MADE_VIEWS, Layout, saved_views, with_view
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.filter_popup import FilterPanel, put_in_menu
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.widgets import (
    ListedOnOpening,
    button,
    having,
    label,
    menu_button,
    menu_text,
    panel,
    row,
)

_ALL_CREWS = "All crews"


@dataclass(frozen=True)
class ViewName(Record):
    name: str = column("Name", Kind(), "A view of that name is replaced.", "", required=True)


class ViewControls:
    def __init__(self, page: QWidget, document: Document, state: BoardState) -> None:
        self._page, self._document, self._state = page, document, state
        self._name = ""
        self._layouts, only_one = {}, QButtonGroup(page)
        for layout in Layout:
            made = button(layout.value, partial(state.change, layout=layout), "switch")
            only_one.addButton(having(made, checkable=True))
            self._layouts[layout] = made
        self.switch = panel(buttons := row(*self._layouts.values()))
        buttons.setSpacing(0)
        self.by_person = having(button("By person", self._toggle_people, "switch"), checkable=True)
        self.by_person.setToolTip("A row for each person, in place of each crew")
        self.crew = ListedOnOpening(lambda: [_ALL_CREWS, *self._crews()])
        self.crew.setAccessibleName("Crew")
        self.crew.activated.connect(self._choose_crew)
        self.filter = menu_button("Filter", self._fill_filter)
        self.views = menu_button("Views", self._fill_views)
        self.count = label()
        self.count.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.filter_bar = having(QFrame(), role="banner")
        show_all = button("Show all", lambda: state.change(jobs=JobFilter()))
        self.filter_bar.setLayout(line := row(self.count, show_all, margin=2, grow=self.count))
        line.insertSpacing(0, 4)
        state.changed.connect(self._follow_state)
        self._follow_state()

    def _follow_state(self) -> None:
        state, chosen = self._state, self._state.view.jobs
        self._layouts[state.view.layout].setChecked(True)
        self.by_person.setChecked(state.is_by_person)
        self.by_person.setVisible(state.has_people)
        crews = chosen.values.get(CREW)
        self.crew.show_choice(
            _ALL_CREWS
            if crews is None
            else next(iter(crews))
            if len(crews) == 1
            else wording.counted(len(crews), "crew")
        )
        work = state.columns.setup_work.named if state.columns else {}
        shown, every = (
            sum(j.name not in work for j in js) for js in (state.shown, state.scheduled)
        )
        self.count.setText(
            f"Showing {shown:,} of {wording.counted(every, 'scheduled job')}.  {chosen}"
        )
        self.filter_bar.setVisible(bool(chosen))

    def _toggle_people(self) -> None:
        self._state.change(group_by=(CREW if self._state.is_by_person else PERSON,))

    def _crews(self) -> list[str]:
        return self._state.columns.crew_days.crews if self._state.columns else []

    def _choose_crew(self, place: int) -> None:
        crews = [self.crew.currentText()] if place else None
        if not crews or crews[0] in self._crews():
            self._state.change(jobs=self._state.view.jobs.only(CREW, crews))

    def _fill_filter(self, menu: QMenu) -> None:
        state = self._state
        if columns := state.columns:
            jobs = state.scheduled or columns.jobs
            made = FilterPanel(columns, jobs, state.view.jobs, lambda to: state.change(jobs=to))
            put_in_menu(menu, made, next(iter(state.view.jobs.values), CREW))

    def _fill_views(self, menu: QMenu) -> None:
        menu.clear()
        views = saved_views(self._document.plan)
        for name, view in (READY_MADE_VIEWS | views).items():
            item = menu.addAction(menu_text(name), partial(self.show_view, name))
            item.setCheckable(True)
            item.setChecked(view == self._state.view)
        menu.addSeparator()
        menu.addAction("Save this view…", self.save_view)
        deleting = menu.addMenu("Delete")
        deleting.setEnabled(bool(views))
        for name in views:
            deleting.addAction(menu_text(name), partial(self.delete_view, name))

    def show_view(self, name: str) -> None:
        self._name = name
        self._state.set_view((READY_MADE_VIEWS | saved_views(self._document.plan))[name])

    def save_view(self) -> None:
        document, view = self._document, self._state.view
        answer = ask_for(self._page, document, "Save this view", ViewName(self._name))
        if isinstance(answer, ViewName):
            self._name = answer.name
            tidy = replace(view, jobs=replace(view.jobs, words=view.jobs.words.strip()))
            document.apply("Save view", with_view(document.plan, answer.name, tidy))
            document.said.emit(f"The view {answer.name} is kept in this workbook, under Views.")

    def delete_view(self, name: str) -> None:
        self._document.apply("Delete view", with_view(self._document.plan, name, None))
