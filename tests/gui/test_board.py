import pytest
from hands import LEFT, NO_KEYS
from plans import at, job, plan, starts
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from wrenchtime.core import Crew, Setup, read_plan, schedule
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Status
from wrenchtime.core.scheduling.summary import Summary
from wrenchtime.gui.board.backlog_list import REASON
from wrenchtime.gui.board.fills import FILLS
from wrenchtime.gui.studies.study_frame import StudyDialog
from wrenchtime.samples import sample_path

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def board(hands, window):
    jobs = (
        job("A", 2, setup="Lid", description="<i>Seal</i>"),
        job("B", 2, setup="Lid"),
        job("C", 2, waiting_cost=1),
        job("D", 3, deferral_cost=0, waiting_cost=0, needs="Fitter 1"),
    )
    hands.open(plan(*jobs, setups=[Setup("Lid", cost=420)], booked={"A": 2, "B": 10, "C": 14}))
    hands.click_button("Gantt")
    window.board.gantt_pane.axis.show(0, 24)
    return window.board


def test_a_drag_lights_what_fits_prices_the_move_and_pins_on_the_drop(hands, board, window):
    hands.drag_bar("B", -6, release=False)
    drag = board.gantt.drag
    assert drag.fitting.tolist() == [0, *range(4, 13), *range(16, 23)]
    assert ("−420: shares Lid", "good") in drag.lines()
    board.gantt.grab()
    QTest.mouseRelease(board.gantt, LEFT)
    assert (hands.plan.jobs[1].pinned_start, starts(hands.plan)["B"]) == (at(4), 4)
    assert (window.document.outcome.total, window.document.history.count()) == (420 + 14, 1)


def test_escape_puts_the_bar_back(hands, board, window):
    board.gantt.setFocus()
    hands.drag_bar("B", -6, release=False)
    hands.press("Esc")
    QTest.mouseRelease(board.gantt, LEFT)
    assert not window.document.is_modified


def test_a_drop_that_breaks_a_rule_is_marked_and_repair_moves_only_the_other_job(
    hands, board, window
):
    hands.drag_bar("B", 5)
    assert "overloads Fitter" in board.gantt.tooltip_at(hands.bar("B").center())
    assert board.state.breached == {"B", "C"}
    hands.click_button("Repair around pins")
    hands.wait_for(window.solver.worker)
    after = starts(hands.plan)
    assert (after["A"], after["B"], after["C"], window.document.outcome.breaches) == (2, 15, 0, ())


def test_several_bars_move_together(hands, board):
    hands.click(board.gantt, hands.bar("B").center().toPoint())
    hands.click(board.gantt, hands.bar("C").center().toPoint(), CONTROL)
    hands.drag_bar("C", 3, release=False)
    assert board.gantt.drag.fitting.tolist() == [4, *range(8, 23)]
    QTest.mouseRelease(board.gantt, LEFT)
    assert starts(hands.plan) == {"A": 2, "B": 13, "C": 17}


def test_a_rubber_band_selects_and_keys_move_as_one_gesture(hands, board, window):
    box = hands.bar("B").toRect()
    hands.drag(board.gantt, box.bottomLeft() + QPoint(-9, 8), box.center())
    board.gantt.setFocus()
    hands.press("Right", "Right", "Ctrl+Right", "Return")
    assert (starts(hands.plan)["B"], window.document.history.count()) == (16, 1)
    hands.press("P")
    assert (hands.plan.jobs[1].pinned_start, starts(hands.plan)["B"]) == (None, 16)


def test_dragging_the_end_changes_the_duration(hands, board):
    end = QPointF(hands.bar("A").right() - 1, hands.bar("A").center().y()).toPoint()
    hands.drag(board.gantt, end, end + QPoint(round(3 * board.gantt.axis.scale), 0))
    assert (hands.plan.jobs[0].duration_hours, hands.plan.schedule[0].end) == (5, at(7))


def test_jobs_are_dragged_from_and_to_the_unscheduled_list(hands, board):
    backlog, gantt = board.backlog.list, board.gantt
    assert backlog.jobs.index(0).data(REASON) == "doing it costs 0, deferring it 0"
    target = gantt.mapToGlobal(QPoint(round(board.gantt.axis.x(18)), 80))
    hands.drag(backlog.viewport(), QPoint(40, 10), backlog.viewport().mapFromGlobal(target))
    assert hands.plan.jobs[3].pinned_start == at(18)
    over_list = gantt.mapFromGlobal(backlog.mapToGlobal(QPoint(40, 40)))
    hands.drag(gantt, hands.bar("A").center().toPoint(), over_list)
    assert (backlog.jobs.names, hands.plan.jobs[0].keep_out) == (["A"], True)
    assert "A" in schedule(hands.plan, iterations=500).left_out


def test_a_histogram_column_selects_its_jobs_at_any_zoom(hands, board):
    for zoom, left in (("Day", 0), ("Shift", 9), ("Hour", 11)):
        board.state.select([])
        board.gantt_pane.zoom_to(zoom)
        board.gantt.axis.show(left, board.gantt.axis.span)
        x = round(board.gantt.axis.x(11.5))
        assert hands.bar("B").left() < x < hands.bar("B").right()
        assert (
            board.gantt_pane.loads.mapToGlobal(QPoint(x, 0)).x()
            == board.gantt.mapToGlobal(QPoint(x, 0)).x()
        )
        hands.click(board.gantt_pane.loads, QPoint(x, 20))
        assert board.state.selection == ["B"]


def test_why_here_and_the_tooltip_show_text_as_text(hands, board):
    hands.click(board.gantt, hands.bar("A").center().toPoint())
    QTest.mouseDClick(board.gantt, LEFT, NO_KEYS, hands.bar("A").center().toPoint())
    why = board.side.why.toPlainText()
    assert why.startswith("<i>Seal</i>")
    assert "starting Mon 1 Mar 08:00 would cost 420 less (−420: shares Lid)" in why
    assert "&lt;i&gt;Seal" in board.gantt.tooltip_at(hands.bar("A").center())


def test_the_cost_drills_down_to_a_job(hands, board):
    tree = board.side.costs.tree
    setups = tree.findItems("Set-ups", Qt.MatchFlag.MatchExactly)[0]
    setups.setExpanded(True)
    setups.child(0).setExpanded(True)
    leaf = setups.child(0).child(1)
    assert (setups.text(1), setups.text(2), leaf.text(0), leaf.text(1)) == (
        "840",
        "420",
        "B",
        "420",
    )
    tree.scrollToItem(leaf)
    hands.click(tree.viewport(), tree.visualItemRect(leaf).center())
    assert board.state.selection == ["B"]


@pytest.mark.parametrize("sample", ["week", "shutdown"])
def test_every_view_shows_every_scheduled_job(hands, window, sample):
    outcome = schedule(read_plan(sample_path(sample)), iterations=500)
    hands.open(outcome.plan)
    board, pictures = window.board, set()
    setup_work = [row for row in outcome.plan.setup_work if row.end > row.start]
    assert len(board.state.columns.setup_work.named) == len(setup_work)
    scheduled = sorted(
        [*(r.job for r in outcome.plan.schedule), *board.state.columns.setup_work.named]
    )
    hands.click_button("Week view")
    assert sorted(board.week.order()) == scheduled
    hands.click_button("Gantt")
    for grouping, colour, zoom in zip(
        (("Crew", "Day"), ("Asset",), ("Set-up", "Crew"), ()),
        FILLS,
        ("Quarter", "Day", "Week", "Hour"),
        strict=True,
    ):
        board.state.change(group_by=grouping, colour=colour)
        board.state.select(board.gantt.order()[:5])
        board.gantt_pane.zoom_to(zoom)
        assert sorted(board.gantt.order()) == scheduled
        assert len(board.gantt.scene.line_of) == len(scheduled)
        pictures.add(bytes(board.grab().toImage().constBits()))
    assert len(pictures) == 4


def test_the_weekly_routine(hands, window):
    jobs = [job(name, 8, waiting_cost=cost) for name, cost in (("A", 2), ("B", 1))]
    hands.open(plan(*jobs, hours=168, crews=[Crew("Fitter", "Days", 1)], booked={"B": 7, "A": 31}))
    hands.menu("Freeze baseline")
    hands.schedule()
    assert starts(hands.plan) == {"B": 7, "A": 31}
    hands.click(hands.week, hands.card("B"))
    hands.press("D")
    assert (hands.plan.jobs[1].status, hands.plan.jobs[1].actual_end) == (Status.DONE, at(15))
    hands.click(hands.week, hands.card("A"))
    hands.in_dialog(lambda _: (hands.press("Ctrl+A"), hands.type("In progress\t\t\t3\n")))
    hands.press("R")
    hands.menu("Next week")
    frame = window.findChild(StudyDialog).frame
    assert "Schedule compliance: 50%" in hands.run_study(frame).notes[0]
    hands.click(frame.apply_button)
    assert (hands.plan.settings.start, hands.plan.jobs[0].hours_left) == (at(168), 3)


def test_undoing_a_bad_cell_wakes_the_board_again(hands, board, window):
    window.document.apply("Typing", hands.plan.with_settings(end=at(-1)))
    assert "problems" in board.gantt.notice()
    hands.press("Ctrl+Z")
    hands.drag_bar("B", -6)
    assert (board.gantt.notice(), starts(hands.plan)["B"]) == ("", 4)


@pytest.mark.parametrize("layout", ["Week view", "Gantt"])
def test_keys_lead_from_a_job_to_its_reason_and_to_its_row(hands, window, layout):
    hands.open(plan(job("A"), job("B"), booked={"A": 0, "B": 1}))
    hands.click_button(layout)
    window.board.canvas.setFocus()
    hands.press("Down", "Down", "W")
    assert "B runs from Mon 1 Mar 01:00" in window.board.side.why.toPlainText()
    assert window.board.side.details.currentWidget() is window.board.side.why
    hands.press("F2")
    assert window.tabs.tabText(window.tabs.currentIndex()) == "Jobs"
    assert window.editor(JOBS).view.selected_positions() == [1]


def test_results_are_shown_whole_on_a_small_screen(hands, window, qtbot):
    side = window.board.side
    hands.open(plan(job("A"), booked={"A": 0}))
    side.show_why()
    hands.open(plan(job("B"), booked={"B": 0}))
    assert side.details.currentWidget() is side.measures
    table = [["", "Schedule", "By priority"], *[["Jobs", "1", "1"]] * 7]
    side.measures.show_summary(Summary([], ["A note that takes two lines here. " * 2] * 2, table))
    for _ in range(5):
        QApplication.processEvents()
    assert side.details.height() > 210
    assert side.measures.verticalScrollBar().maximum() == 0
