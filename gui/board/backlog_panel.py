"""The jobs that are left out, late or set aside, to sort, filter, search and drag from."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QModelIndex, QSignalBlocker, Signal
from PySide6.QtWidgets import QLineEdit, QMenu, QTabBar, QWidget

from wrenchtime.core.plan.records import Job
from wrenchtime.core.views.job_columns import CREW, OF_THE_SCHEDULE
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.gui.board.backlog_list import BacklogList
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.filter_popup import FilterPanel, put_in_menu
from wrenchtime.gui.board.job_canvas import JobCanvas
from wrenchtime.gui.widgets import button, having, label, menu_button, menu_text, panel, row, stack

LEFT_OUT, LATE, SET_ASIDE = KINDS = "Left out", "Late", "Set aside"
_MOST_URGENT = "Most urgent first"


class Backlog(QWidget):
    chosen = Signal(str)

    def __init__(self, state: BoardState, canvas: Callable[[], JobCanvas[Any]]) -> None:
        super().__init__()
        self._state, self.list = state, BacklogList(canvas)
        self._all: dict[str, list[Job]] = {kind: [] for kind in KINDS}
        self._shown = dict(self._all)
        self._filter, self._sorting = JobFilter(), (_MOST_URGENT, False)
        self.kinds = QTabBar(drawBase=False, usesScrollButtons=False)
        self.kinds.setProperty("role", "tight")
        for kind in KINDS:
            self.kinds.addTab(kind)
        self.kinds.setTabToolTip(0, "Drag a job from here onto the board, or from there to here")
        self.kinds.setTabToolTip(2, "Waiting, or not yet due: neither scheduled nor priced")
        self.search = having(QLineEdit(), placeholderText="Search", clearButtonEnabled=True)
        self.sort = menu_button("Sort", self._fill_sorting)
        self.filter = menu_button("Filter", self._fill_filter)
        self.count = label(role="faint", wrap=True)
        controls = row(self.search, self.sort, self.filter, grow=self.search)
        self._show_all = button("Show all", self.forget)
        self._counting = panel(row(self.count, self._show_all, grow=self.count))
        self.setLayout(
            layout := stack(self.kinds, controls, self._counting, self.list, grow=self.list)
        )
        layout.setSpacing(3)
        self.kinds.currentChanged.connect(self._show_kind)
        self.search.textChanged.connect(self.rebuild)
        self.list.selectionModel().currentChanged.connect(self._choose)
        self.list.clicked.connect(self._choose)

    @property
    def _kind(self) -> str:
        return KINDS[self.kinds.currentIndex()]

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.list.jobs.names[index.row()])

    def forget(self) -> None:
        self._filter, self._sorting = JobFilter(), (_MOST_URGENT, False)
        self.search.clear()
        self.rebuild()

    def order(self) -> list[str]:
        """The jobs here that are not on the board."""
        return [job.name for kind in (LEFT_OUT, SET_ASIDE) for job in self._shown[kind]]

    def reveal(self, job: str) -> None:
        for kind in (LEFT_OUT, SET_ASIDE):
            if job in (names := [each.name for each in self._shown[kind]]):
                self.kinds.setCurrentIndex(KINDS.index(kind))
                with QSignalBlocker(self.list.selectionModel()):
                    self.list.setCurrentIndex(self.list.jobs.index(names.index(job)))
                self.list.scrollTo(self.list.currentIndex())
                self.list.viewport().update()

    def rebuild(self) -> None:
        self._all = {kind: [] for kind in KINDS}
        if columns := self._state.columns:
            outcome, named = columns.outcome, columns.outcome.model.task_named
            for kind, names in ((LEFT_OUT, outcome.left_out), (LATE, outcome.late)):
                tasks = sorted((named[n] for n in names), key=lambda t: (not t.required, t.rank))
                self._all[kind] = [task.job for task in tasks]
            self._all[SET_ASIDE] = [columns.plan.job_named[n] for n in outcome.model.set_aside]
        self._shown = {kind: self._chosen_from(kind) for kind in KINDS}
        for place, kind in enumerate(KINDS):
            self.kinds.setTabText(place, f"{kind} {len(self._all[kind]):,}")
        self._show_kind()

    def _chosen_from(self, kind: str) -> list[Job]:
        jobs, columns, board = self._all[kind], self._state.columns, self._state.view.jobs
        if not columns:
            return jobs
        for each in (board if kind == LATE else board.for_backlog(), self._filter):
            jobs = each.passing(columns, jobs)
        jobs = JobFilter(self.search.text()).passing(columns, jobs)
        header, descending = self._sorting
        if header == _MOST_URGENT or header not in columns.named:
            return jobs
        return columns.named[header].sorted(jobs, descending=descending)

    def _show_kind(self) -> None:
        shown, total = self._shown[self._kind], len(self._all[self._kind])
        own = f"  {self._filter}" * bool(self._filter)
        self.count.setText(f"Showing {len(shown):,} of {total:,}.{own}")
        self._counting.setVisible(len(shown) < total or bool(self._filter))
        self._show_all.setVisible(bool(self._filter or self.search.text()))
        self.list.show_jobs(self._state.columns, [job.name for job in shown], self._sorting[0])

    def sort_by(self, header: str, *, descending: bool) -> None:
        self._sorting = header, descending
        self.rebuild()
        self.list.scrollToTop()

    def _fill_sorting(self, menu: QMenu) -> None:
        menu.clear()
        headers = self._state.columns.in_use if self._state.columns else []
        headers = [each for each in headers if each not in OF_THE_SCHEDULE or self._kind == LATE]
        for title, sorting in (
            (_MOST_URGENT, (_MOST_URGENT, False)),
            ("Longest first", ("Hours", True)),
            ("Shortest first", ("Hours", False)),
        ):
            self._offer(menu, title, *sorting)
        for title, descending in (("Up by", False), ("Down by", True)):
            by = menu.addMenu(title)
            for header in headers:
                self._offer(by, header, header, descending)

    def _offer(self, menu: QMenu, title: str, header: str, descending: bool) -> None:
        item = menu.addAction(menu_text(title), lambda: self.sort_by(header, descending=descending))
        item.setCheckable(True)
        item.setChecked((header, descending) == self._sorting)

    def set_filter(self, chosen: JobFilter) -> None:
        self._filter = chosen
        self.rebuild()

    def _fill_filter(self, menu: QMenu) -> None:
        if columns := self._state.columns:
            made = FilterPanel(columns, self._all[self._kind], self._filter, self.set_filter)
            put_in_menu(menu, made, next(iter(self._filter.values), CREW))
