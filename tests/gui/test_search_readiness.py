"""How the window gets the search ready, and what it says when one ends before its time."""

import subprocess
import sys

from clocks import HANG_SECONDS
from plans import job, plan


def test_the_window_says_that_it_stopped_early(window, hands, qtbot):
    hands.open(plan(*(job(f"J{n}", waiting_cost=n) for n in range(1, 16))))
    window.document.said.connect((said := []).append)
    with qtbot.waitSignal(window.solver.landed):
        hands.press("F5")
    assert "stopped early" in said[-1]


OPENING = """
from PySide6.QtCore import QMetaObject, Qt
from wrenchtime.gui import application

def prepare(progress):
    print("began", flush=True)
    QMetaObject.invokeMethod(application.QApplication.instance(), "quit", Qt.QueuedConnection)
    print("stopped", progress.stop.wait(), flush=True)

application.wait_until_compiled = prepare
application.open_window(None)
"""


def test_the_window_gets_the_search_ready_as_it_opens_and_gives_up_as_it_closes():
    said = subprocess.check_output([sys.executable, "-c", OPENING], text=True, timeout=HANG_SECONDS)
    assert said.split() == ["began", "stopped", "True"]
