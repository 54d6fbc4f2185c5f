import pytest
from plans import job, plan, starts
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QPainter

from wrenchtime.core import Crew

CREWS = Crew("Fitter", "Days", 1), Crew("Welder", "Days", 1)


@pytest.fixture
def pane(hands, window):
    jobs = (
        job("700-0010", 1, description="Isolate the feed pump", extra={"Area": "North"}),
        job("700-0020", 8, "Welder 1", description="Weld", extra={"Area": "North"}),
        job("800-0010", 4, extra={"Area": "East"}),
    )
    booked = {"700-0010": 7, "700-0020": 31, "800-0010": 107}
    hands.open(plan(*jobs, hours=168, crews=CREWS, booked=booked))
    hands.click_button("Gantt")
    return window.board.gantt_pane


def lines(gantt):
    return [getattr(line, "title", None) or line.name for line in gantt.scene.lines]


def on_header(header, place, from_right=None):
    left, width = header.sectionViewportPosition(place), header.sectionSize(place)
    return QPoint(left + (width // 2 if from_right is None else width - from_right), 20)


def test_groups_of_two_levels_fold_and_find_opens_them(hands, pane, window):
    gantt = pane.canvas
    hands.choose(pane.group_by, "Area")
    hands.choose(pane.then_by, "Order")
    assert lines(gantt) == ["East", "800", "800-0010", "North", "700", "700-0010", "700-0020"]
    assert gantt.scene.worked(gantt.scene.groups[1]) == [(7, 8), (31, 39)]
    for line in (4, 3):
        hands.click(gantt, QPoint(60, round(gantt.y_of(line + 0.5))))
    assert lines(gantt) == ["East", "800", "800-0010", "North"]
    window.board.search.setText("weld north 0020")
    assert lines(gantt)[-1] == "North"
    hands.press("F3")
    assert (lines(gantt)[-1], window.board.state.selection) == ("700-0020", ["700-0020"])


def test_columns_are_chosen_sorted_and_sized_and_stay_so(hands, pane, window):
    header, state = pane.canvas.header, window.board.state
    hands.choose(pane.group_by, "Nothing")
    header.set_shown("Area", True)
    header.set_shown("Description", False)
    assert [column.header for column, _, _ in header.cells()] == ["Job", "Start", "Area"]
    hands.click(header.viewport(), on_header(header, 2))
    assert lines(pane.canvas) == ["800-0010", "700-0010", "700-0020"]
    hands.click(header.viewport(), on_header(header, 2))
    assert lines(pane.canvas) == ["700-0010", "700-0020", "800-0010"]
    width, gutter, edge = header.sectionSize(0), pane.axis.gutter, on_header(header, 0, 1)
    hands.drag(header.viewport(), edge, edge + QPoint(40, 0))
    assert (state.view.columns[0], pane.axis.gutter) == (("Job", width + 40), gutter + 40)
    assert type(state)(state).view == state.view


def test_closed_time_folds_away_and_a_drag_crosses_it(hands, pane):
    axis = pane.axis
    assert (axis.x(31) - axis.x(15)) / axis.scale == pytest.approx(0.5)
    assert {"Mon 1 Mar", "Fri 5 Mar"} <= {title for _, _, title in axis.bands()}
    assert {label for x, label in axis.ticks() if x < axis.x(111)} == {"08", "10", "12", "14"}
    hands.drag_bar("700-0010", 8.5 + 2)
    assert starts(hands.plan)["700-0010"] == 33
    hands.click(pane.fold_closed, QPoint(6, pane.fold_closed.height() // 2))
    assert (axis.x(31) - axis.x(15)) / axis.scale == pytest.approx(16)


def test_a_job_that_runs_only_at_night_is_not_folded_out_of_sight(hands, window):
    hands.open(plan(job("Cure", 4, ""), hours=48, crews=CREWS, booked={"Cure": 20}))
    hands.click_button("Gantt")
    assert hands.gantt.axis.folds == [(0, 7), (15, 20), (24, 31), (39, 48)]


def test_a_label_stands_on_its_bar_if_it_fits_and_else_beside_it(hands, pane, monkeypatch):
    boxes, draw = {}, QPainter.drawText

    def note(painter, box, *rest):
        if box.left() > pane.axis.gutter:
            boxes[rest[-1]] = box
        draw(painter, box, *rest)

    monkeypatch.setattr(QPainter, "drawText", note)
    pane.canvas.grab()
    assert boxes["Isolate the feed pump"].left() > hands.bar("700-0010").right()
    assert hands.bar("700-0020").contains(boxes["3 Weld"])
    assert boxes["800-0010"].right() < hands.bar("800-0010").left()


def test_it_opens_where_short_jobs_can_be_taken_hold_of(hands, window):
    jobs = [job(f"J{n}", 0.25) for n in range(30)]
    booked = {each.name: 24 * n for n, each in enumerate(jobs)}
    hands.open(plan(*jobs, hours=720, booked=booked, settings={"step_minutes": 15}))
    assert hands.bar("J0").width() >= 12
    assert hands.bar("J0").left() >= hands.gantt.axis.gutter
    hands.gantt.scroll_bar.setValue(hands.gantt.scroll_bar.maximum())
    assert 24 * 8 < hands.gantt.axis.first_step / 4 < 24 * 29


def test_from_afar_the_histograms_add_up_days_and_then_weeks(hands, window):
    jobs = job("A", 3), job("B", 6), job("C", 2)
    hands.open(plan(*jobs, hours=24 * 364, crews=CREWS, booked={"A": 7, "B": 31, "C": 175}))
    hands.qtbot.waitUntil(lambda: bool(window.document.outcome and window.document.outcome.by_rule))
    pane = window.board.gantt_pane
    window.board.state.change(folds_closed_time=False)

    def told(zoom):
        pane.zoom_to(zoom)
        pane.axis.show(0, pane.axis.span)
        pane.loads.grab()
        return pane.loads.tooltip_at(QPointF(pane.axis.x(32), 8))

    assert "Tue 2 Mar<br>6 h booked of 8 h present" in told("Month")
    assert "week from Mon 1 Mar<br>9 h booked of 40 h present" in told("Quarter")
    assert pane.loads.bucket == "week"
    pane.axis.show(24, 24)
    assert "1 at work, 1 present" in pane.loads.tooltip_at(QPointF(pane.axis.x(32.5), 8))


def test_a_bar_dropped_in_a_fold_starts_after_it(hands, pane):
    hands.drag_bar("700-0020", 0.5, release=False)
    pane.canvas.drag.fitting = pane.canvas.drag.fitting[:0]
    pane.canvas.drag.point_at(pane.axis, pane.axis.x(44) + pane.canvas.drag.grip)
    assert pane.canvas.drag.move.start == 55


def test_the_folds_follow_the_crews_shown_and_the_view_stays_put(hands, window):
    crews = Crew("Fitter", "Days", 1), Crew("Welder", "Lates", 1)
    jobs = job("A", 8), job("B", 1), job("C", 1, "Welder 1")
    hands.open(plan(*jobs, hours=168, crews=crews, booked={"A": 55, "B": 56, "C": 15}))
    hands.click_button("Gantt")
    axis = hands.gantt.axis
    assert hands.gantt.scene.worked(hands.gantt.scene.groups[0]) == [(55, 63)]
    axis.show(axis.place(56), 4)
    hands.choose(window.board.controls.crew, "Fitter")
    assert (axis.folds[1], axis.first_step) == ((15, 31), 56)
