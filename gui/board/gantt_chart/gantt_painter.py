"""Paints the bars of the Gantt chart, for the lines in view."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, StepLink, Task
from wrenchtime.core.views.job_columns import SETUP
from wrenchtime.core.views.job_groups import Group
from wrenchtime.gui import theme
from wrenchtime.gui.board import strokes
from wrenchtime.gui.board.fills import DONE_FILL, SETUP_FILL, Fill
from wrenchtime.gui.board.gantt_chart import backdrop
from wrenchtime.gui.board.gantt_chart.backdrop import span_boxes
from wrenchtime.gui.board.gantt_chart.bar_drag import BarDrag
from wrenchtime.gui.board.gantt_chart.gantt_view import GanttView
from wrenchtime.gui.board.gantt_chart.scene import Scene
from wrenchtime.gui.board.job_text import progress_sign
from wrenchtime.gui.board.strokes import draw_label, draw_shape, fill_all

_MOST_LINKS = 150
_LABEL_GAP = 6


class GanttPainter:
    def __init__(self, painter: QPainter, view: GanttView, scene: Scene) -> None:
        self.painter, self.view, self.scene, self.axis = painter, view, scene, view.axis
        self.colours, self.state = theme.current(), view.state
        lines = view.lines_between(view.ruler_height, view.height())
        self.jobs = [(number, line) for number, line in lines if isinstance(line, Task)]
        self.groups = [(number, line) for number, line in lines if isinstance(line, Group)]
        self.selection = set(self.state.selection)

    def paint(self) -> None:
        painter, view, top = self.painter, self.view, self.view.ruler_height
        chart = QRectF(self.axis.gutter, top, self.axis.width, view.height())
        painter.setClipRect(chart)
        self._closed_time()
        backdrop.draw_grid(painter, self.axis, top, view.height())
        painter.setClipping(False)
        self._lines()
        painter.setClipRect(chart)
        self._stretches()
        if view.drag:
            self._fitting_starts(view.drag)
        # Under the bars and their labels, or they would strike them out.
        self._links([task for _, task in self.jobs if view.shows_links], 0.3)
        self._links([task for _, task in self.jobs if task.name in self.selection], 0.95)
        painter.setFont(view.small_font)
        for number, group in self.groups:
            self._summary_bar(group, number)
        for number, task in self.jobs:
            self._job(task, number)
        if view.drag:
            self._ghosts(view.drag)
        backdrop.draw_today(painter, self.axis, top, view.height())

    def _boxes(self, spans: list[tuple[int, int]], line: int, inset: float = 3) -> list[QRectF]:
        top, height = self.view.y_of(line) + inset, self.view.line_height - 2 * inset
        boxes = span_boxes(self.axis, spans, top, height)
        return [QRectF(box.left(), top, max(box.width(), 2), height) for box in boxes]

    def _closed_time(self) -> None:
        spans, closed = dict[object, list[tuple[float, float]]](), list[QRectF]()
        for number, task in self.jobs:
            if task.calendar not in spans:
                spans[task.calendar] = backdrop.closed_spans(self.axis, task.calendar.workable)
            top, height = self.view.y_of(number), self.view.line_height
            closed += [QRectF(left, top, width, height) for left, width in spans[task.calendar]]
        fill_all(self.painter, closed, theme.tint(self.colours.closed, 0.7))

    def _lines(self) -> None:
        """What lies under a whole line, through the grid and the chart."""
        view, colours = self.view, self.colours

        def whole(numbers: list[int]) -> list[QRectF]:
            return [QRectF(0, view.y_of(n), view.width(), view.line_height) for n in numbers]

        found = [n for n, task in self.jobs if task.name in self.state.found]
        selected = [n for n, task in self.jobs if task.name in self.selection]
        fill_all(self.painter, whole([n for n, _ in self.groups]), theme.tint(colours.faint, 0.1))
        fill_all(self.painter, whole(found), colours.warning_wash)
        fill_all(self.painter, whole(selected), theme.tint(colours.selection, 0.8))
        self.painter.setPen(theme.tint(colours.line, 0.45))
        bottoms = (view.y_of(number + 1) - 1 for number, _ in (*self.jobs, *self.groups))
        self.painter.drawLines([QLineF(0, y, view.width(), y) for y in bottoms])

    def _stretches(self) -> None:
        """When a set-up is up: on its heading, and all the way down for the selected job's."""
        colour = self.colours.series[3]
        for number, group in self.groups:
            if group.path[-1][0] == SETUP:
                up = self._boxes(self.scene.stretches(group.path[-1][1]), number, 0)
                fill_all(self.painter, up, theme.tint(colour, 0.4))
        for task in self.state.placed_selection()[:1]:
            up = span_boxes(self.axis, self.scene.stretches(task.job.setup), 0, self.view.height())
            fill_all(self.painter, up, theme.tint(colour, 0.14))

    def _hours_of(self, person: str, line: int) -> None:
        """When someone is in, and their leave."""
        present, days = self.scene.people[person].heads, self.scene.columns.person_days
        fill_all(
            self.painter,
            self._boxes(runs(present > 0), line, 1),
            theme.tint(self.colours.good, 0.2),
        )
        self.painter.setPen(QColor(self.colours.warning))
        for box in self._boxes(runs(days.leave(person) > 0), line, 1):
            self.painter.fillRect(box, QColor(self.colours.warning_wash))
            draw_label(self.painter, box.adjusted(3, 0, 0, 0), "Leave" * (box.width() > 40))

    def _summary_bar(self, group: Group, line: int) -> None:
        """Thick where some job is under way, and thin between."""
        worked, colour = self.scene.worked(group), self.colours.faint
        if group.person:
            self._hours_of(group.person, line)
        if not worked:
            return
        whole, thin = (worked[0][0], worked[-1][1]), self.view.line_height / 2 - 1
        fill_all(self.painter, self._boxes([whole], line, thin), colour)
        fill_all(self.painter, self._boxes(worked, line, thin - 3), colour)
        for x, inward in zip(self.axis.x(whole).tolist(), (6, -6), strict=True):
            corner = QPointF(x, self.view.y_of(line + 0.5))
            draw_shape(self.painter, corner, [(0, -4), (inward, -4), (inward, 3), (0, 8)], colour)

    def _job(self, task: Task, line: int) -> None:
        painter, colours, fill = self.painter, self.colours, self.state.fill(task)
        start, _ = self.scene.span(task)
        whole = self.view.bar_box(task, line).adjusted(0, 3, 0, -3)
        pieces = self._boxes(task.pieces(start), line)
        if task.name in self.selection and not task.job.is_closed:
            self._window(task, line)
        self._baseline(task, line)
        if (begun := self.scene.model.past.get(task.name)) and begun is not task:
            fill_all(painter, self._boxes(begun.pieces(begun.span[0]), line), DONE_FILL.colour)
        painter.setOpacity(0.3 if self.view.drag and task.name in self.view.drag.names else 1)
        if not task.length:
            draw_shape(painter, whole.center(), [(-7, 0), (0, -7), (7, 0), (0, 7)], colours.text)
            whole.adjust(-8, 0, 8, 0)
        else:
            if len(pieces) != 1 or pieces[0].width() < whole.width():
                thin = self.view.line_height / 2 - 0.5
                fill_all(painter, self._boxes([self.scene.span(task)], line, thin), colours.faint)
            if person := self.scene.person_at[line]:  # What others do of it is pale.
                fill_all(painter, pieces, theme.tint(fill.colour, 0.3))
                own = self.scene.spans_for(task, person)
                cut = ((max(a, c), min(b, d)) for a, b in task.pieces(start) for c, d in own)
                pieces = self._boxes(
                    [(since, until) for since, until in cut if since < until], line
                )
            fill_all(painter, pieces, fill.colour)
        self._label(task, fill, whole, pieces if task.length else [])
        edge = whole.intersected(QRectF(-20, whole.top(), self.view.width() + 40, whole.height()))
        if task.is_unreported and edge.isValid():
            strokes.draw_outline(painter, edge, colours.warning, style=Qt.PenStyle.DashLine)
        if task.name in self.state.breached and edge.isValid():
            painter.setPen(QPen(QColor(colours.error), 2))
            painter.setBrush(QBrush(QColor(colours.error), Qt.BrushStyle.BDiagPattern))
            painter.drawRect(edge)
        if task.name in self.selection and edge.isValid():
            strokes.draw_outline(painter, edge.adjusted(-0.5, -1, 0, 1), colours.text)
        is_pinned, is_late = bool(task.job.pinned_start), self.scene.outcome.is_late(task)
        strokes.draw_marks(painter, whole, is_pinned=is_pinned, is_late=is_late)
        painter.setOpacity(1)

    def _label(self, task: Task, fill: Fill, whole: QRectF, pieces: list[QRectF]) -> None:
        """On the bar if it fits, else beside it. A bar out of view is pointed at from the edge."""
        painter, left, right = self.painter, self.axis.gutter, self.view.width()
        text, asset = task.job.description or task.name, self.scene.columns.asset_name(task.job)
        text = progress_sign(task) + " ".join(
            (text if asset in text else f"{text} · {asset}").split()
        )
        width = painter.fontMetrics().horizontalAdvance(text) + 2
        chart = QRectF(left, whole.top(), right - left, whole.height())
        if not left < whole.right() or not whole.left() < right:
            self._point_at_bar(text, chart, is_later=whole.left() >= right)
            return
        widest = max((p.intersected(chart) for p in pieces), key=QRectF.width, default=QRectF())
        before = QRectF(chart.topLeft(), QPointF(whole.left() - _LABEL_GAP, chart.bottom()))
        after = QRectF(QPointF(whole.right() + _LABEL_GAP, chart.top()), chart.bottomRight())
        painter.setPen(QColor(fill.ink))
        if widest.width() - 18 >= min(width, max(before.width(), after.width())):
            draw_label(painter, widest.adjusted(4, 0, -1, 0), f"{fill.sign} {text}")
            return
        if widest.width() >= 9:
            painter.drawText(widest, Qt.AlignmentFlag.AlignCenter, fill.sign)
        if after.width() < min(width, before.width()):
            after = before.adjusted(max(0, before.width() - width), 0, 0, 0)
            if task.follows:  # The link into the bar would strike it out.
                painter.fillRect(after, theme.tint(self.colours.paper, 0.85))
        painter.setPen(QColor(self.colours.text))
        draw_label(painter, after, text)

    def _point_at_bar(self, text: str, chart: QRectF, *, is_later: bool) -> None:
        sign = 1 if is_later else -1
        tip = QPointF(chart.center().x() + sign * (chart.width() / 2 - 4), chart.center().y())
        draw_shape(self.painter, tip, [(0, 0), (-6 * sign, -4), (-6 * sign, 4)], self.colours.faint)
        self.painter.setPen(QColor(self.colours.faint))
        side = strokes.RIGHT_MIDDLE if is_later else strokes.LEFT_MIDDLE
        self.painter.drawText(chart.adjusted(14, 0, -14, 0), side, text)

    def _baseline(self, task: Task, line: int) -> None:
        """Its shadow, under the bar."""
        if (row := self.scene.columns.baseline.get(task.name)) and row.start:
            steps = [
                self.axis.horizon.position(moment) for moment in (row.start, row.end or row.start)
            ]
            boxes = span_boxes(self.axis, steps, self.view.y_of(line + 1) - 4, 3)
            fill_all(self.painter, boxes, theme.tint(self.colours.text, 0.55))

    def _window(self, task: Task, line: int) -> None:
        """A bracket from Release to Due."""
        if task.due is None and not task.earliest:
            return
        end = self.scene.span(task)[0] if task.due is None else max(task.due, task.earliest)
        top, height = self.view.y_of(line) + 2, self.view.line_height - 4
        for box in span_boxes(self.axis, [task.earliest, end], top, height):
            sides = [(box.topLeft(), box.bottomLeft()), (box.bottomLeft(), box.bottomRight())]
            sides += [(box.bottomRight(), box.topRight())] * (task.due is not None)
            self.painter.setPen(QColor(self.colours.faint))
            self.painter.drawLines([QLineF(*side) for side in sides])

    def _links(self, tasks: list[Task], opacity: float) -> None:
        links = {link for task in tasks for link in (*task.follows, *task.leads)}
        for link in links if len(links) <= _MOST_LINKS else ():
            if all(self.scene.model.tasks[end].name in self.scene.line_of for end in link[:2]):
                self._link(link, opacity)

    def _link(self, link: StepLink, opacity: float) -> None:
        scene, view, colours = self.scene, self.view, self.colours
        is_kept = scene.occupancy.keeps(link)
        ends = ((link.before, link.from_end), (link.after, link.to_end))
        xs = self.axis.x([scene.occupancy.time_of(*end) for end in ends]).clip(
            -50, view.width() + 50
        )
        ys = [view.y_of(scene.line_of[scene.model.tasks[index].name] + 0.5) for index, _ in ends]
        # A line to somewhere out of sight says nothing, unless it is asked for or broken.
        if is_kept and opacity < 0.5 and not all(view.ruler_height < y < view.height() for y in ys):
            return
        since, until = (
            QPointF(x, min(max(y, -50), view.height() + 50)) for x, y in zip(xs, ys, strict=True)
        )
        colour = theme.tint(colours.text, opacity) if is_kept else QColor(colours.error)
        self.painter.setPen(QPen(colour, 1))
        self.painter.drawPolyline([since, QPointF(since.x(), until.y()), until])
        draw_shape(self.painter, until, [(1, 0), (-4, -3), (-4, 3)], colour)

    def _fitting_starts(self, drag: BarDrag) -> None:
        top, height = self.view.ruler_height, self.view.height()
        for band_height, opacity in ((height, 0.2), (5, 1.0)):
            boxes = span_boxes(self.axis, drag.lit_spans, top, band_height)
            fill_all(self.painter, boxes, theme.tint(self.colours.good, opacity))

    def _ghosts(self, drag: BarDrag) -> None:
        is_bad = drag.breaks_a_rule or drag.refusal
        edge = self.colours.error if is_bad else self.colours.text
        for work in drag.preview.extra_work:
            boxes = self._boxes(work.pieces(work.start), drag.line)
            fill_all(self.painter, boxes, theme.tint(SETUP_FILL.colour, 0.75))
        self.painter.setPen(QPen(QColor(edge), 2))
        for task, start in drag.move.placing():
            if start != LEFT_OUT and (boxes := self._boxes(task.pieces(start), drag.line_of(task))):
                self.painter.setBrush(QColor(self.state.fill(task, task.end(start)).colour))
                self.painter.drawRects(boxes)
