"""Float and overheads on the board."""

import pytest
from plans import job, plan, starts

from wrenchtime.core import Crew, Status, run_study
from wrenchtime.gui.board.job_text import job_card

JOBS = (
    job("A", 4),
    job("B", 46),
    job("Near", 42, "Painter"),
    job("Middling", 10, ""),
    job("Far", 9, ""),
    job("Watch", 1, is_overhead=True),
)


@pytest.fixture
def board(hands, window):
    hands.open(
        plan(
            *JOBS,
            hours=168,
            crews=[Crew("Fitter", size=1), Crew("Painter", size=1)],
            booked={"A": 0, "B": 4, "Near": 0, "Middling": 0, "Far": 0, "Watch": 0},
            settings={"objective": "finish"},
        )
    )
    return window.board


def test_float_is_a_colour_a_column_and_a_filter(board):
    board.controls.show_view("Float")
    columns = board.state.columns
    assert [board.state.fill(columns.task_of(each.name)).title for each in JOBS] == [
        "Critical path", "Critical path", "Up to 8 h", "Up to 40 h", "Over 40 h", "Spans it all",
    ]  # fmt: skip
    assert list(map(columns.named["Float"].text, JOBS)) == ["0 h", "0 h", "8 h", "40 h", "41 h", ""]
    assert list(map(columns.named["Chain step"].text, JOBS[:3])) == ["1", "2", ""]
    board.controls.show_view("Critical path")
    assert board.gantt.order() == ["A", "B"]


def test_a_jobs_card_gives_its_float_or_what_it_waited_for(board):
    columns = board.state.columns
    cards = {j.name: job_card(columns.crew_days, columns.task_of(j.name)) for j in JOBS}
    assert "Critical. It waited for: Fitter, busy on A" in cards["B"]
    assert "Float 8 h" in cards["Near"] and "50 h, 1 Fitter" in cards["Watch"]


@pytest.mark.parametrize("layout", ["Week view", "Gantt"])
def test_an_overhead_can_be_chosen_and_asked_about_but_not_moved(hands, board, layout):
    hands.click_button(layout)
    before = hands.plan
    board.go_to("Watch")
    board.side.show_why()
    if layout == "Gantt":
        hands.drag_bar("Watch", 5)
    else:
        hands.drag_card("Watch", "Fitter", 3)
    hands.press("Ctrl+Right", "Delete")
    board.grab()
    assert board.state.selection == ["Watch"] and hands.plan == before


def test_an_overhead_follows_the_finish_and_lives_through_a_week(hands, board):
    hands.click_button("Gantt")
    hands.drag_bar("B", 6)
    assert board.outcome.overheads["Watch"].span == (0, starts(hands.plan)["B"] + 46) != (0, 50)
    made = hands.plan
    for study, answers in (("freeze", {}), ("progress", {"now": "2027-03-02 06:00"}), ("roll", {})):
        made = run_study(made, study, **answers).proposals[0].plan
        run_study(made, "review")
    assert made.job_named["Watch"].status == Status.READY
