"""The pages as they will print. Only those in view are drawn."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from wrenchtime.gui import theme
from wrenchtime.gui.hand_outs.printed_pages import PrintedPages

_GAP = 10


class PagePreview(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.pages: PrintedPages | None = None
        self.numbers: list[int] = []
        self.message = ""
        self.setAccessibleName("Preview")
        self.setMinimumSize(420, 300)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def show_pages(self, pages: PrintedPages, numbers: list[int]) -> None:
        self.pages, self.numbers, self.message = pages, numbers, ""
        self._fit(0)

    def say(self, message: str) -> None:
        self.pages, self.numbers, self.message = None, [], message
        self._fit(0)

    def _sheet(self, place: int) -> QRectF:
        """Where a page is, before scrolling."""
        width, height = self.pages.paper.size if self.pages else (1, 1)
        view = self.viewport().size()
        tall = min(view.height() - 2 * _GAP, (view.width() - 2 * _GAP) * height // width)
        wide = tall * width / height
        return QRectF((view.width() - wide) / 2, _GAP + place * (tall + _GAP), wide, tall)

    def _fit(self, share: float) -> None:
        bar = self.verticalScrollBar()
        bar.setMaximum(max(0, int(self._sheet(len(self.numbers)).top()) - self.viewport().height()))
        bar.setPageStep(int(self._sheet(0).height()) + _GAP)
        bar.setSingleStep(40)
        bar.setValue(round(share * bar.maximum()))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        bar = self.verticalScrollBar()
        self._fit(bar.value() / max(bar.maximum(), 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        view, scrolled = QRectF(self.viewport().rect()), self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, QColor(theme.current().line))
            if not self.pages:
                painter.setPen(QColor(theme.current().text))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(view.adjusted(40, 0, -40, 0), flags, self.message)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place in range(scrolled // self.verticalScrollBar().pageStep(), len(self.numbers)):
                sheet = self._sheet(place).translated(0, -scrolled)
                if sheet.top() > view.bottom():
                    break
                painter.fillRect(sheet, Qt.GlobalColor.white)
                self.pages.draw(painter, self.numbers[place], sheet)
