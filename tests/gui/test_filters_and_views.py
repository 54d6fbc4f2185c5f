import pytest
from plans import at, job, plan
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget, QTableView

from wrenchtime.core import Crew
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.filter_popup import FilterPanel
from wrenchtime.gui.theme import DARK
from wrenchtime.gui.window import MainWindow

CREWS = Crew("Fitter", "Days", 1), Crew("Welder", "Days", 1)


@pytest.fixture(params=["Week view", "Gantt"])
def board(hands, window, request):
    jobs = (
        job("A", description="Pump seal"),
        job("B", 1, "Fitter 1; Welder 1", description="Fan"),
        job("C", 1, "Welder 1", description="Pump base"),
        job("D", 3, description="Pump motor", priority=2),
        job("E", 1, "Welder 1", priority=4),
        job("F", 2, priority=1),
    )
    hands.open(plan(*jobs, hours=168, crews=CREWS, booked={"A": 7, "B": 31, "C": 55}))
    hands.click_button(request.param)
    return window.board


def pick(menu, title):
    menu.aboutToShow.emit()
    next(item for item in menu.actions() if item.text() == title).trigger()


def tick(hands, button, header, *values):
    button.menu().popup(QPoint(50, 50))
    panel = button.menu().findChildren(FilterPanel)[-1]
    panel.show_column(header)
    for value in values:
        item = panel.values.findItems(value, Qt.MatchFlag.MatchStartsWith)[0]
        hands.click(panel.values.viewport(), panel.values.visualItemRect(item).center())
    button.menu().close()


def test_a_filter_hides_jobs_and_counts_them(hands, board):
    board.state.select(["A", "C"])
    hands.choose(board.controls.crew, "Welder")
    assert (board.canvas.order(), board.backlog.order()) == (["B", "C"], ["E"])
    assert board.state.selection == ["C"]
    tick(hands, board.controls.filter, "Day", "Tue", "Wed", "Wed")
    assert (board.canvas.order(), board.backlog.order()) == (["B"], ["E"])
    said = "Showing 1 of 3 scheduled jobs.  Crew: Welder; Day: Tue 2 Mar"
    assert (board.controls.count.text(), board.controls.count.isVisible()) == (said, True)
    hands.click_button("Show all", board.controls.filter_bar)
    assert (board.canvas.order(), board.controls.count.isVisible()) == (["A", "B", "C"], False)


def test_a_job_of_two_crews_shows_under_the_chosen_one_alone(hands, board):
    hands.choose(board.controls.crew, "Welder")
    shown = board.week.table.rows if board.canvas is board.week else board.gantt.scene.groups
    assert [getattr(each, "crew", None) or each.title for each in shown] == ["Welder"]


def test_find_goes_round_the_board_and_the_backlog(hands, board):
    hands.press("Ctrl+F")
    hands.type("pump")
    assert (board.state.selection, board.search.result.text()) == ([], "3 found")
    hands.press("Return")
    seen = [(board.state.selection, board.search.result.text())]
    for key in ("Return", "F3", "Return", "Shift+F3"):
        hands.press(key)
        seen.append((board.state.selection, board.search.result.text()))
    assert seen == [([name], f"{n} of 3") for name, n in zip("ACDAD", (1, 2, 3, 1, 3), strict=True)]
    assert board.backlog.list.currentIndex().data().startswith("D ")
    hands.choose(board.controls.crew, "Welder")
    assert board.search.result.text() == "1 found, 2 filtered out"


def test_the_backlog_is_sorted_filtered_and_searched(hands, board):
    backlog = board.backlog
    assert backlog.list.jobs.names == ["F", "D", "E"]
    for title, expected in (("Shortest first", "EFD"), ("Longest first", "DFE")):
        pick(backlog.sort.menu(), title)
        assert backlog.list.jobs.names == list(expected)
    tick(hands, backlog.filter, "Crew", "Fitter")
    assert (backlog.list.jobs.names, len(board.canvas.order())) == (["D", "F"], 3)
    backlog.search.setText("motor")
    assert (backlog.list.jobs.names, backlog.count.text()[:15]) == (["D"], "Showing 1 of 3.")


def test_a_view_is_saved_in_the_plan_and_brought_back(hands, board, window):
    board.state.change(group_by=("Day",), jobs=JobFilter("pump"))
    wanted = board.state.view
    hands.in_dialog(lambda _: hands.type("Pumps\n"))
    board.controls.save_view()
    hands.open(hands.plan)
    assert (board.state.view.jobs, board.state.view.layout) == (JobFilter(), Layout.WEEK)
    pick(board.controls.views.menu(), "Pumps")
    assert (board.state.view, board.canvas.order()) == (wanted, ["A", "C"])
    board.controls.delete_view("Pumps")
    assert (hands.plan.views, window.document.history.undoText()) == ((), "Delete view")


def test_going_to_a_hidden_job_lifts_the_filter_and_print_takes_it(hands, board, qtbot):
    hands.choose(board.controls.crew, "Welder")
    board.print_wanted.disconnect()
    with qtbot.waitSignal(board.print_wanted) as wanted:
        hands.menu("Print")
    assert wanted.args[0].jobs.values == {"Crew": {"Welder"}}
    board.go_to("A")
    assert (board.state.selection, bool(board.state.view.jobs)) == (["A"], False)


def test_repair_names_the_job_that_left_the_week(hands, window):
    jobs = job("A", 8, pinned_start=7), job("B", 8)
    hands.open(plan(*jobs, crews=CREWS, booked={"A": 7, "B": 7}))
    hands.press("F6")
    hands.wait_for(window.solver.worker)
    assert window.banner.message.text() == "1 job left out (B), 0 jobs moved."
    hands.click_button("Show them")
    assert "B is not scheduled" in window.board.side.why.toPlainText()


def test_jobs_shows_when_each_is_scheduled_and_takes_no_typing_there(hands, window):
    hands.open(plan(job("A", 2), job("B"), job("C"), booked={"A": 5, "C": 1}))
    editor = window.editor(JOBS)
    model, before = editor.model, hands.plan
    ends = [model.cell_of(row, "Scheduled end").data() for row in range(3)]
    assert ends == ["2027-03-01 07:00", "", "2027-03-01 02:00"]
    editor.columns.sort(("Scheduled start", False))
    assert model.shown == [2, 0, 1]
    hands.click_cell(editor.view, 0, "Scheduled start")
    hands.press("Del")
    hands.type("x\n")
    assert hands.plan is before
    hands.click_cell(editor.view, 0, "Scheduled start")
    hands.press("Ctrl+C")
    hands.click_cell(editor.view, 2, "Pinned start")
    hands.press("Ctrl+V")
    assert hands.plan.jobs[1].pinned_start == at(1)


@pytest.mark.parametrize("lead", ["", "2027-03-01 05:00\t2027-03-01 07:00\t", "\t\t"])
def test_rows_pasted_at_the_left_line_up_with_or_without_their_dates(hands, window, lead):
    hands.open(plan(job("A", 2), booked={"A": 5}))
    view = window.editor(JOBS).view
    hands.click_cell(view, 1, "Scheduled start")
    QApplication.clipboard().setText(f"{lead}N\tNew one")
    hands.press("Ctrl+V")
    assert (hands.plan.jobs[1].name, hands.plan.jobs[1].description) == ("N", "New one")


def test_a_date_picker_shows_its_last_week(hands, window):
    hands.open(plan(job("A")))
    editor = window.editor(JOBS)
    editor.go_to(0, "Due")
    editor.view.open_picker()
    days = QApplication.activePopupWidget().findChild(QCalendarWidget).findChild(QTableView)
    last = days.model().rowCount() - 1
    bottom, room = days.rowViewportPosition(last) + days.rowHeight(last), days.viewport().height()
    QApplication.activePopupWidget().close()
    assert bottom <= room


def test_the_window_opens_within_a_small_screen(qtbot):
    qtbot.addWidget(window := MainWindow())
    window.document.open(plan(job("A"), booked={"A": 0}), "Test")
    window.show()
    assert window.screen().availableSize().width() < 1360
    assert window.screen().availableGeometry().size().boundedTo(window.size()) == window.size()


def test_a_filter_is_not_remembered_for_the_next_start(board):
    board.state.change(colour="Type", jobs=JobFilter("pump"))
    fresh = BoardState(board).view
    assert (fresh.colour, fresh.jobs) == ("Type", JobFilter())


def test_the_planners_own_scheduled_start_is_not_shown_twice(hands, window):
    hands.open(plan(job("A", extra={"Scheduled start": "mine"}), booked={"A": 5}))
    assert window.editor(JOBS).model.cell_of(0, "Scheduled start").data() == "mine"


def test_the_right_click_menu_moves_and_reassigns(hands, board, window):
    board.state.select(["A"])
    pick(board.moves.days, "Sun 7 Mar")
    assert window.statusBar().currentMessage().startswith("A cannot work on Sun 7 Mar")
    pick(board.moves.days, "Thu 4 Mar")
    pick(board.moves.crews, "Welder")
    assert (hands.plan.jobs[0].pinned_start, hands.plan.jobs[0].needs[0].crew) == (at(79), "Welder")


def test_the_results_follow_the_theme(board, window):
    window.set_theme("Dark")
    QApplication.processEvents()
    shown = board.side.measures.toHtml()
    window.set_theme("Light")
    assert DARK.stripe in shown
