"""The header of the grid beside the bars: its columns are chosen, sized, moved and sorted."""

from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QMenu, QWidget

from wrenchtime.core.views.job_columns import JOB, JobColumn
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.widgets import menu_text, popup_menu

INDENT = 12
_MEASURED_JOBS = 40


class GridHeader(QHeaderView):
    laid_out = Signal()

    def __init__(self, parent: QWidget, state: BoardState, metrics: QFontMetrics) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._state, self._metrics = state, metrics
        self.columns: list[JobColumn] = []
        self._clicked = ""
        self._widths: list[int] = []
        """As last set from the view, to tell what the planner has changed."""
        self.setModel(model := QStandardItemModel(self))
        self._model = model
        self.setSectionsClickable(True)
        self.setSectionsMovable(True)
        self.setMinimumSectionSize(28)
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        self.setToolTip("Click to sort, drag to size or move, and right-click to choose columns")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._open_menu)
        self.sectionClicked.connect(self._sort_by)
        self.sectionResized.connect(self.laid_out)

    def rebuild(self) -> None:
        view, named = self._state.view, self._state.columns.named if self._state.columns else {}
        chosen = [(named[header], width) for header, width in view.columns if header in named]
        chosen = chosen or [(named[JOB], 0) for _ in named.keys() & {JOB}]
        self.columns = [column for column, _ in chosen]
        arrow = " ↓" if view.descending else " ↑"
        self._model.clear()
        self._model.setHorizontalHeaderLabels(
            [each.header + arrow * (each.header == view.sort_by) for each in self.columns]
        )
        indent = INDENT * len(view.group_by)
        self._widths = [
            width or self._suited_width(column) + indent * (not place)
            for place, (column, width) in enumerate(chosen)
        ]
        for place, width in enumerate(self._widths):
            self.resizeSection(place, width)
        self.laid_out.emit()

    def _suited_width(self, column: JobColumn) -> int:
        jobs, advance = self._state.scheduled, self._metrics.horizontalAdvance
        texts = map(column.text, jobs[:: 1 + len(jobs) // _MEASURED_JOBS])
        widest = min(max(map(advance, texts), default=0) + 14, advance("0") * (column.letters + 4))
        return max(widest, self.fontMetrics().horizontalAdvance(column.header) + 30)

    def cells(self) -> list[tuple[JobColumn, int, int]]:
        """Each column with its left and width, in the order shown."""
        places = map(self.logicalIndex, range(self.count()))
        return [
            (self.columns[place], self.sectionViewportPosition(place), self.sectionSize(place))
            for place in places
        ]

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._clicked = ""
        super().mouseReleaseEvent(event)
        view = self._state.view
        had = dict(zip((column.header for column in self.columns), self._widths, strict=True))
        set_to = dict(view.columns)
        columns = {
            column.header: set_to.get(column.header, 0) if width == had[column.header] else width
            for column, _, width in self.cells()
        }
        # Another plan's own columns are kept for when it is opened again.
        columns |= {header: width for header, width in view.columns if header not in columns}
        self._state.change(
            columns=tuple(columns.items()),
            sort_by=self._clicked or view.sort_by,
            descending=(self._clicked == view.sort_by and not view.descending)
            if self._clicked
            else view.descending,
        )

    def _sort_by(self, place: int) -> None:
        self._clicked = self.columns[place].header

    def _open_menu(self, point: QPoint) -> None:
        self.fill_with_columns(menu := popup_menu(self))
        menu.popup(self.mapToGlobal(point))

    def fill_with_columns(self, menu: QMenu) -> None:
        menu.clear()
        shown = [column.header for column in self.columns]
        for header in dict.fromkeys(
            [*(self._state.columns.in_use if self._state.columns else ()), *shown]
        ):
            item = menu.addAction(menu_text(header))
            item.setCheckable(True)
            item.setChecked(header in shown)
            item.setEnabled(shown != [header])
            item.toggled.connect(partial(self.set_shown, header))

    def set_shown(self, header: str, is_shown: bool) -> None:
        others = tuple(each for each in self._state.view.columns if each[0] != header)
        self._state.change(columns=others + ((header, 0),) * is_shown)
