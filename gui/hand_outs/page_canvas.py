"""Text and lines on a page, placed in points, whatever the device."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from wrenchtime.core.reports.paper import FONT, LEADING
from wrenchtime.gui.theme import LIGHT

INK, FAINT, RULE, WASH = "#000000", "#4a525c", "#8a94a0", LIGHT.closed
FINENESS = 10
"""A font's size in pixels is a whole number, so the painter counts tenths of a point."""
_MEASURED_SIZE = 100
_ALIKE = "Liberation Sans", "Helvetica", "Nimbus Sans"
"""Their letters are as wide as Arial's."""


def _font(pixels: int, *, bold: bool = False) -> QFont:
    font = QFont([FONT, *_ALIKE])
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


class FontWidths(dict[str, float]):
    """Each text's width in ems, measured once."""

    def __init__(self) -> None:
        self._metrics = QFontMetricsF(_font(_MEASURED_SIZE))

    def __missing__(self, text: str) -> float:
        self[text] = self._metrics.horizontalAdvance(text) / _MEASURED_SIZE
        return self[text]


class PageCanvas:
    def __init__(self, painter: QPainter) -> None:
        self._painter = painter
        self._type = (0.0, False, "")

    def set_type(self, size: float, *, bold: bool = False, colour: str = INK) -> None:
        if (size, bold) != self._type[:2]:
            font = _font(round(size * FINENESS), bold=bold)
            self._painter.setFont(font)
            self._metrics = QFontMetricsF(font)
        self._type = size, bold, colour

    def width_of(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text) / FINENESS

    def text(self, left: float, top: float, room: float, text: str, *, right: bool = False) -> None:
        """One line. If it is too long for its room it is squeezed, and never cut."""
        size, _, colour = self._type
        painter, width = self._painter, self.width_of(text)
        left += max(room - width, 0) * right
        origin = QPointF(left, top + size * (LEADING / 2 + 0.34)) * FINENESS
        painter.setPen(QColor(colour))
        if width <= room:
            painter.drawText(origin, text)
            return
        painter.save()
        painter.translate(origin)
        painter.scale(room / width, 1)
        painter.drawText(QPointF(), text)
        painter.restore()

    def line(self, since: tuple[float, float], until: tuple[float, float], colour: str) -> None:
        self._painter.setPen(QPen(QColor(colour), 0.4 * FINENESS))
        self._painter.drawLine(QLineF(QPointF(*since) * FINENESS, QPointF(*until) * FINENESS))

    def box(self, box: QRectF, *, fill: str = "", edge: str = "") -> None:
        self._painter.setPen(QPen(QColor(edge), 0.5 * FINENESS) if edge else Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        self._painter.drawRect(QRectF(box.topLeft() * FINENESS, box.size() * FINENESS))
