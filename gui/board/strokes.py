"""Small things that every view draws alike."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from wrenchtime.gui import theme

LEFT_MIDDLE = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT_MIDDLE = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def font_like(font: QFont, scale: float = 1, *, bold: bool = False) -> QFont:
    made = QFont(font)
    made.setPointSizeF(font.pointSizeF() * scale)
    made.setBold(bold)
    return made


def fill_all(painter: QPainter, rectangles: list[QRectF], colour: QColor | str) -> None:
    if rectangles:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRects(rectangles)


def draw_label(painter: QPainter, box: QRectF, text: str) -> None:
    shown = painter.fontMetrics().elidedText(
        " ".join(text.split()), Qt.TextElideMode.ElideRight, int(box.width())
    )
    painter.drawText(box, LEFT_MIDDLE, shown)


def wrapped(painter: QPainter, text: str, width: float, most_lines: int) -> list[str]:
    """Broken between words. The last line takes all that is left."""
    words, lines, advance = text.split(), list[str](), painter.fontMetrics().horizontalAdvance
    while len(lines) < most_lines - 1 and advance(" ".join(words)) > width:
        count = next(n for n in range(1, len(words) + 1) if advance(" ".join(words[:n])) > width)
        lines.append(" ".join(words[: max(1, count - 1)]))
        words = words[max(1, count - 1) :]
    return [*lines, " ".join(words)]


def draw_outline(
    painter: QPainter,
    box: QRectF,
    colour: str,
    width: float = 2,
    style: Qt.PenStyle = Qt.PenStyle.SolidLine,
) -> None:
    painter.setPen(QPen(QColor(colour), width, style))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)


def draw_shape(
    painter: QPainter, centre: QPointF, corners: Iterable[tuple[float, float]], colour: QColor | str
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(theme.current().paper), 0.6))
    painter.setBrush(QColor(colour))
    painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def draw_fold_arrow(painter: QPainter, centre: QPointF, *, is_open: bool) -> None:
    corners = [(-4.5, -2.5), (4.5, -2.5), (0, 3.5)] if is_open else [(-2, -5), (4, 0), (-2, 5)]
    draw_shape(painter, centre, corners, theme.current().faint)


def draw_marks(painter: QPainter, box: QRectF, *, is_pinned: bool, is_late: bool) -> None:
    colours = theme.current()
    if is_pinned:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colours.paper), 1.2))
        painter.setBrush(QColor(colours.text))
        painter.drawEllipse(box.topLeft() + QPointF(1, 2), 3.8, 3.8)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    if is_late:
        draw_shape(painter, box.topRight(), [(0, -1), (-8, -1), (0, 7)], colours.error)


def draw_callout(
    painter: QPainter, within: QRectF, beside: QRectF, lines: list[tuple[str, str]]
) -> None:
    """Under the box that it speaks of, or over it where there is no room."""
    colours, metrics = theme.current(), painter.fontMetrics()
    widest = max(metrics.horizontalAdvance(text) for text, _ in lines)
    width, height = min(widest + 18, within.width() - 8), len(lines) * metrics.height() + 10
    top = beside.bottom() + 10
    if top + height >= within.height():
        top = max(0, min(beside.top(), within.height()) - height - 8)
    box = QRectF(max(2, min(beside.left(), within.width() - width - 4)), top, width, height)
    painter.setPen(QColor(colours.faint))
    painter.setBrush(QColor(colours.paper))
    painter.drawRect(box)
    line = QRectF(box.left() + 8, top + 5, width - 12, metrics.height())
    for text, tone in lines:
        painter.setPen(QColor(getattr(colours, tone)))
        draw_label(painter, line, text)
        line.translate(0, metrics.height())
