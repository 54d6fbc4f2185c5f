from dataclasses import replace

import pytest
from hands import LEFT
from plans import at, job, plan, starts
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from wrenchtime.core import Crew, Routine, Status
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.methods.weekly.rollover import rolled
from wrenchtime.core.studies.common.study import Dates
from wrenchtime.gui.studies.date_axis import date_ticks

CREWS = (Crew("Fitter", "Days", 1),)


@pytest.fixture(params=["Week view", "Gantt"])
def board(hands, window, request):
    jobs = [job(name, 8, waiting_cost=cost) for name, cost in (("A", 3), ("B", 2), ("C", 1))]
    hands.open(frozen(plan(*jobs, hours=168, crews=CREWS, booked={"A": 7, "B": 31, "C": 55})))
    hands.click_button(request.param)
    return window.board


def progress_of(board):
    return [board.state.columns.named["Progress"].text(each) for each in board.state.scheduled]


def test_done_work_stays_on_the_board_and_cannot_be_dragged(hands, board, window):
    board.state.select(["A"])
    board.canvas.setFocus()
    hands.press("D")
    assert (board.canvas.order(), progress_of(board)) == (["A", "B", "C"], ["Done", "", ""])
    assert window.statusBar().currentMessage().startswith("Now is Mon 1 Mar 15:00")
    done = hands.plan
    if board.canvas is board.week:
        hands.drag_card("A", "Fitter", 4)
        hands.drag_card("B", "Fitter", 0)
    else:
        hands.drag_bar("A", 20)
    assert hands.plan is done
    board.go_to("A")
    board.side.show_why()
    board.grab()
    assert "A is done: Mon 1 Mar 07:00 to Mon 1 Mar 15:00." in board.side.why.toPlainText()


def drag_now(hands, canvas, hour):
    tag = canvas.now_tag().center().toPoint()
    hands.drag(canvas, tag, QPoint(round(canvas.x_of_step(hour)), tag.y()), release=False)
    canvas.grab()
    QTest.mouseRelease(canvas, LEFT)


def test_now_is_dragged_and_the_work_behind_it_is_asked_about(hands, board):
    drag_now(hands, board.canvas, 35)
    assert hands.plan.settings.now == at(35)
    assert progress_of(board) == ["Overdue to start", "Overdue to start", ""]
    hands.click_button("Done as scheduled")
    assert (progress_of(board), board.prompt.isVisible()) == (["Done", "Under way", ""], False)
    board.grab()
    drag_now(hands, board.canvas, 9)
    assert hands.plan.settings.now == at(35)


@pytest.mark.parametrize(("answer", "first"), [("Leave them", 7), ("Not started", 31)])
def test_schedule_asks_once(hands, window, answer, first):
    made = plan(job("A", 8), hours=48, crews=CREWS, booked={"A": 7}, settings={"now": at(20)})
    hands.open(made)
    asked = hands.in_dialog(answer)
    hands.schedule()
    hands.schedule()
    assert "1 job was booked before Now, Mon 1 Mar 20:00" in asked[0]
    assert starts(hands.plan) == {"A": first}


def test_a_card_says_which_day_was_promised(hands, window, monkeypatch):
    hands.open(frozen(plan(job("A"), hours=168, crews=CREWS, booked={"A": 31})))
    assert "was Tue" not in hands.painted(hands.week, monkeypatch)
    hands.drag_card("A", "Fitter", 3)
    assert "was Tue" in hands.painted(hands.week, monkeypatch)


def test_after_next_week_one_click_releases_and_schedules(hands, window):
    greasing = Routine("R", duration_hours=1, every_hours=200, last_done=at(20))
    made = plan(job("A"), hours=168, crews=CREWS, booked={"A": 7}, routines=[greasing])
    hands.open(rolled(made)[0])
    board = window.board
    assert board.prompt.message.text() == "The week from Mon 8 Mar is not scheduled yet."
    assert (board.side.summary.text(), board.side.costs.tree.topLevelItemCount()) == (
        "Not scheduled yet.",
        0,
    )
    hands.click_button("Release and schedule")
    hands.wait_for(window.solver.worker)
    assert (set(starts(hands.plan)), board.prompt.isVisible()) == ({"A", "R 2027-03-10"}, False)


def test_a_limit_that_runs_out_this_week_is_offered_for_release(hands, window):
    # Last done on 1 February, so 30 days run out on 3 March.
    test = Routine("R", duration_hours=1, limit_hours=720, last_done=at(-28 * 24))
    hands.open(plan(job("A"), hours=168, crews=CREWS, routines=[test]))
    prompt = window.board.prompt
    assert prompt.message.text() == "1 routine has a limit by End, and no job yet: R."
    hands.click_button("Release and schedule")
    hands.wait_for(window.solver.worker)
    assert (set(starts(hands.plan)), prompt.isVisible()) == ({"A", "R 2027-03-03"}, False)


def test_a_job_of_three_days_is_reported_a_day_at_a_time(hands, window):
    hands.open(plan(job("A", 20), hours=168, crews=CREWS, booked={"A": 7}))
    hands.click(hands.week, hands.heading("Fitter", 0), Qt.KeyboardModifier.ControlModifier)
    hands.week.setFocus()
    hands.press("D")
    assert (hands.plan.settings.now, hands.plan.jobs[0].remaining_hours) == (at(15), 12)
    window.board.commands.progress.move_now(at(39))
    assert window.board.prompt.message.text().startswith("1 job under way has no progress")
    hands.click_button("Done as scheduled")
    assert (hands.plan.jobs[0].remaining_hours, window.board.prompt.isVisible()) == (4, False)


def test_a_days_hours_take_the_place_of_a_job_that_was_selected(hands, board):
    hands.click_button("Week view")
    board.state.select(["C"])
    for day in (0, 1):
        hands.click(hands.week, hands.heading("Fitter", day), Qt.KeyboardModifier.ControlModifier)
    assert (board.state.selection, board.state.selected_until) == (["B", "A"], 39)


def test_the_one_step_can_begin_with_a_list(hands, window):
    hands.open(rolled(plan(job("A"), hours=168, booked={"A": 7}))[0])
    prompt, document = window.board.prompt, window.document
    prompt.import_list = lambda: None  # As when the wizard is cancelled.
    hands.click_button("Update from a list")
    assert (prompt.isVisible(), window.solver.worker.is_busy) == (True, False)
    closed = hands.plan.jobs[0].changed(status=Status.CANCELLED), job("New")
    prompt.import_list = lambda: document.apply("Import", replace(hands.plan, jobs=closed))
    hands.click_button("Update from a list")
    hands.wait_for(window.solver.worker)
    assert set(starts(hands.plan)) == {"New"}


def test_a_plots_axis_reads_in_dates():
    assert date_ticks(Dates(at(0), 24), -1, 15, most=3) == [
        (0, "Mon 1 Mar"),
        (7, "Mon 8 Mar"),
        (14, "Mon 15 Mar"),
    ]
    assert date_ticks(Dates(at(20)), 0, 12, most=2) == [(4, "Tue 2 Mar"), (10, "Tue 06:00")]
    assert date_ticks(Dates(at(0), 24), 0, 200, most=3) == [(31, "Apr 2027"), (122, "Jul 2027")]


def test_an_actual_start_in_the_form_begins_the_job(hands, board):
    board.state.select(["B"])
    board.canvas.setFocus()
    hands.in_dialog(lambda _: hands.type("\t2027-03-02 08:00\n"))
    hands.press("R")
    assert (hands.plan.jobs[1].status, board.outcome.model.now) == (Status.IN_PROGRESS, 32)


def test_work_marked_done_by_mistake_goes_back_to_the_backlog(hands, board):
    for key in "DN":
        board.state.select(["A"])
        board.canvas.setFocus()
        hands.press(key)
    first = hands.plan.jobs[0]
    assert (first.status, first.actual_start, first.actual_end) == (Status.READY, None, None)
    assert starts(hands.plan) == {"B": 31, "C": 55}
