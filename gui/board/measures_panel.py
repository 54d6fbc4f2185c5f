"""The schedule in a planner's units, beside the priority rule and the list's own dates."""

from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QTextBrowser

from wrenchtime.core.scheduling.summary import Summary
from wrenchtime.gui import theme
from wrenchtime.gui.board.strokes import font_like


class MeasuresPanel(QTextBrowser):
    _summary: Summary | None = None

    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFont(font_like(self.font(), 0.9))
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._summary:
            self.show_summary(self._summary)  # Its colours are written into its text.

    def show_summary(self, summary: Summary) -> None:
        self._summary = summary
        colours, rows = theme.current(), []
        for place, (title, *figures) in enumerate(summary.table):
            look = f"color:{colours.faint}" if not place else f"background:{colours.stripe}"
            cells = "".join(
                f"<td align='right' style='padding-left:6px'>{escape(figure)}</td>"
                for figure in figures
            )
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
