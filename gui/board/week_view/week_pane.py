"""The Week view with its scroll bars."""

from PySide6.QtWidgets import QWidget

from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.week_view.week_board import WeekBoard
from wrenchtime.gui.widgets import stack, with_scroll_bar


class WeekPane(QWidget):
    def __init__(self, state: BoardState) -> None:
        super().__init__()
        self.canvas = week = WeekBoard(state)
        body = with_scroll_bar(week, week.scroll_bar)
        self.setLayout(layout := stack(body, week.day_bar, grow=body))
        layout.setSpacing(0)
        week.day_bar.rangeChanged.connect(lambda _, most: week.day_bar.setVisible(most > 0))
        week.day_bar.hide()

    def rebuild(self) -> None:
        self.canvas.rebuild()
