"""The schedule in a planner's units, beside the priority rule and the list's own dates."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QTextBrowser

from wrenchtime.core.scheduling.summary import Summary
from wrenchtime.gui import theme
from wrenchtime.gui.board.strokes import font_like


class MeasuresPanel(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFont(font_like(self.font(), 0.9))
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)

    def show_summary(self, summary: Summary) -> None:
        colours, rows = theme.current(), []
        for place, (title, *figures) in enumerate(summary.table):
            look = f"color:{colours.faint}" if not place else f"background:{colours.stripe}"
            cells = "".join(f"<td align='right'>{escape(figure)}</td>" for figure in figures)
            style = look if not place or place % 2 else ""
            rows.append(f"<tr style='{style}'><td>{escape(title)}</td>{cells}</tr>")
        notes = "".join(
            f"<p style='margin:4px 2px; color:{colours.faint}'>{escape(note)}</p>"
            for note in summary.notes
        )
        scrolled = self.verticalScrollBar().value()
        self.setHtml(
            f"<table width='100%' cellspacing=0 cellpadding=2>{''.join(rows)}</table>{notes}"
        )
        self.verticalScrollBar().setValue(scrolled)
