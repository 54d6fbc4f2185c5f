"""What the window says when a search ends before its time."""

from plans import job, plan


def test_the_window_says_that_it_stopped_early(window, hands, qtbot):
    hands.open(plan(*(job(f"J{n}", waiting_cost=n) for n in range(1, 16))))
    window.document.said.connect((said := []).append)
    with qtbot.waitSignal(window.solver.landed):
        hands.press("F5")
    assert "stopped early" in said[-1]
