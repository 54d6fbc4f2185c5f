"""Draws a study's charts and strips."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any, cast

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from wrenchtime.core.studies.common.study import Chart, Picture, Strip
from wrenchtime.gui import theme
from wrenchtime.gui.studies.date_axis import label_in_dates
from wrenchtime.gui.widgets import having, panel, row, stack

_SYMBOLS = ("o", "s", "t", "d", "star", "p")
_DASHES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DashDotLine,
    Qt.PenStyle.DotLine,
)
_LONGEST_TICK = 32
_AROUND_A_STRIP, _UNDER_A_STRIP = 140, 140


def stacked_pictures(pictures: Sequence[Picture]) -> QWidget:
    return panel(
        stack(*(having(_canvas([each], is_wide=False), minimumHeight=150) for each in pictures))
    )


def picture_widget(pictures: Sequence[Picture]) -> QWidget:
    upper, first = _scrolled(_canvas(pictures)), pictures[0]
    if not (isinstance(first, Strip) and first.under):
        return upper
    lower = having(
        _canvas([first.under]), minimumHeight=_UNDER_A_STRIP, maximumHeight=_UNDER_A_STRIP
    )
    span = np.concatenate([np.asarray(series.x, float) for series in first.under.series])
    (ticks,) = _ticks(list(enumerate(first.rows)))
    widest = max([40, *(upper.fontMetrics().horizontalAdvance(text) for _, text in ticks)])
    for canvas in (upper.widget(), lower):
        plot = cast(Any, canvas).getItem(0, 0)
        plot.getAxis("left").setWidth(widest + 24)
        plot.setXRange(span.min() - 0.5, span.max() + 0.5, padding=0)
        plot.setMouseEnabled(False, False)
    upper.setMinimumHeight(230)
    upper.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    beside = row(lower)
    beside.setContentsMargins(0, 0, upper.verticalScrollBar().sizeHint().width(), 0)
    both = stack(upper, beside, grow=upper)
    both.setSpacing(0)
    return panel(both)


def _scrolled(canvas: QWidget) -> QScrollArea:
    scrolled = having(QScrollArea(), widgetResizable=True, minimumHeight=204)
    scrolled.setFrameShape(QScrollArea.Shape.NoFrame)
    scrolled.setWidget(canvas)
    return scrolled


def _canvas(pictures: Sequence[Picture], *, is_wide: bool = True) -> Any:
    colours, across = theme.current(), 4 if is_wide else 3
    pg.setConfigOptions(antialias=True, background=colours.paper, foreground=colours.faint)
    canvas = pg.GraphicsLayoutWidget()
    for place, picture in enumerate(pictures):
        # A long strip scrolls, so its key and its dates go where it opens.
        is_long = isinstance(picture, Strip) and picture.is_one_to_a_row
        plot = canvas.addPlot(int(is_long), place, enableMenu=False)
        plot.setTitle(escape(picture.title) or None, color=colours.text, size="10pt")
        plot.titleLabel.setMinimumWidth(0)
        plot.titleLabel.updateMin = lambda: None  # Or a long title would push the plot out of view.
        if picture.dates:
            label_in_dates(plot, picture.dates, "top" if is_long else "bottom")
        else:
            plot.setLabel("bottom", escape(picture.x_title))
        for side in ("left", "bottom"):
            plot.getAxis(side).enableAutoSIPrefix(False)
            plot.getAxis(side).tickStrings = _with_separators
        legend = pg.LegendItem(
            colCount=across, labelTextColor=colours.text, horSpacing=24 if is_wide else 6
        )
        if isinstance(picture, Chart):
            _draw_chart(plot, legend, picture)
        else:
            _draw_strip(plot, legend, picture)
        if legend.items:
            canvas.addItem(legend, 1 - is_long, place)
            canvas.ci.layout.setAlignment(legend, Qt.AlignmentFlag.AlignHCenter)
            legend.setMaximumWidth(legend.layout.preferredWidth())
            legend.setMaximumHeight(24 * (1 + (len(legend.items) - 1) // across))
        for number, mark in enumerate(picture.marks):
            style = {
                "position": 0.94 - 0.14 * number,
                "color": colours.text,
                "fill": theme.tint(colours.paper, 0.85),
            }
            pen = pg.mkPen(colours.text, style=Qt.PenStyle.DashLine)
            text = mark.label.replace("{", "(").replace("}", ")")
            plot.addItem(pg.InfiniteLine(mark.x, pen=pen, label=text, labelOpts=style))
        canvas.ci.layout.setColumnStretchFactor(place, 1)
    rows = max(len(picture.rows) if isinstance(picture, Strip) else 0 for picture in pictures)
    canvas.setMinimumHeight(max(200, _AROUND_A_STRIP + rows * canvas.fontMetrics().height()))
    canvas.wheelEvent = lambda event: event.ignore()  # The wheel scrolls, and does not zoom.
    return canvas


def _with_separators(values: Sequence[float], _scale: float, spacing: float) -> list[str]:
    decimals = max(0, math.ceil(-math.log10(spacing)))
    return [f"{round(value, decimals) + 0:,.{decimals}f}" for value in values]


def _ticks(ticks: Sequence[tuple[float, str]]) -> list[list[tuple[float, str]]]:
    return [
        [
            (x, text if len(text) <= _LONGEST_TICK else text[: _LONGEST_TICK - 1] + "…")
            for x, text in ticks
        ]
    ]


def _draw_chart(plot: Any, legend: Any, chart: Chart) -> None:
    colours = theme.current()
    plot.setLabel("left", escape(chart.y_title))
    plot.showGrid(y=True, alpha=0.15)
    for side, ticks in (("bottom", chart.x_ticks), ("left", chart.y_ticks)):
        if ticks:
            plot.getAxis(side).setTicks(_ticks(ticks))
    if chart.band:
        band = pg.LinearRegionItem(
            chart.band, movable=False, brush=theme.tint(colours.good, 0.15), pen=pg.mkPen(None)
        )
        plot.addItem(band)
    groups = sum(series.style == "bars" for series in chart.series)
    for place, series in enumerate(chart.series):
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        colour = colours.series[place % len(colours.series)]
        if series.style == "bars":
            width = 0.8 * (float(np.diff(x).min()) if len(x) > 1 else 0.5) / groups
            shift = (place - (groups - 1) / 2) * width
            item = pg.BarGraphItem(
                x=x + shift, height=y, width=width, brush=colour, pen=pg.mkPen(None)
            )
        elif series.style == "points":
            item = pg.ScatterPlotItem(
                x, y, symbol=_SYMBOLS[place % 6], brush=colour, pen=None, size=8
            )
        else:
            dash = (
                Qt.PenStyle.DashLine if series.style == "dashed" else _DASHES[(place - groups) % 4]
            )
            item = pg.PlotDataItem(
                x, y, pen=pg.mkPen(colour, width=2, style=dash), connect="finite"
            )
            if series.style == "marked":
                item.setData(
                    x,
                    y,
                    symbol=_SYMBOLS[place % 6],
                    symbolBrush=colour,
                    symbolPen=None,
                    symbolSize=7,
                )
        if len(x) and not np.isnan(y).all():
            plot.addItem(item)
        if series.label:
            legend.addItem(item, escape(series.label))


def _draw_strip(plot: Any, legend: Any, strip: Strip) -> None:
    colours = theme.current()
    plot.invertY()
    plot.getAxis("left").setTicks(_ticks(list(enumerate(strip.rows))))
    plot.showGrid(x=True, alpha=0.15)
    for place, kind in enumerate(dict.fromkeys(block.kind for block in strip.blocks)):
        rows, starts, ends = np.array(
            [block[:3] for block in strip.blocks if block.kind == kind], float
        ).T
        colour = colours.series[place % len(colours.series)]
        is_dense = len(rows) > 60
        pen = pg.mkPen(colour if is_dense or place or strip.is_one_to_a_row else colours.paper)
        item = pg.BarGraphItem(x0=starts, x1=ends, y=rows, height=0.7, brush=colour, pen=pen)
        plot.addItem(item)
        if strip.is_one_to_a_row and (is_moment := starts == ends).any():
            marks = {"symbol": "d", "size": 11, "brush": colour, "pen": None}
            plot.addItem(pg.ScatterPlotItem(starts[is_moment], rows[is_moment], **marks))
        if kind:
            legend.addItem(item, escape(kind))
    plot.setYRange(-0.7, max(len(strip.rows), 3) - 0.3, padding=0.02 if len(strip.rows) < 30 else 0)
