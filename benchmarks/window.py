"""How the window keeps up at 4,000 jobs: python benchmarks/window.py (needs a display)"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise

from plants import invented_plant
from PySide6.QtCore import QEventLoop, QPointF, QTimer
from PySide6.QtWidgets import QApplication
from stopwatch import Results, timed

from wrenchtime.core import Progress
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled
from wrenchtime.gui.application import prepare
from wrenchtime.gui.board.scene import ROW_MODES
from wrenchtime.gui.window import MainWindow

OPEN_AND_QUIT = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from wrenchtime.cli import main
from wrenchtime.gui.window import MainWindow
MainWindow.paintEvent = lambda *_: QTimer.singleShot(0, QApplication.quit)
main([])
"""


def wait_until(is_done):
    """Run the event loop, and give the times at which it got round to a 5 ms timer."""
    loop, timer, beats = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), is_done() and loop.quit()))
    timer.start()
    loop.exec()
    return beats


def frames_a_second(board):
    def pan():
        for frame in range(40):
            board.axis.pan(9 if frame < 20 else -9)
            board.repaint()

    return 40 / timed(pan, repeats=1)[0]


def slowest_drag_step(board, count):
    gantt, scene = board.gantt, board.gantt.scene
    tasks = [task for task in scene.occupancy.placed() if task.setups][:count]
    gantt.begin_drag(tasks, 3)

    def step(x):
        gantt.drag_to(QPointF(x, 200))
        gantt.repaint()

    slowest = max(timed(partial(step, x), repeats=1)[0] for x in range(200, 900, 14))
    gantt.end_drag(keep=False)
    return slowest


def main():
    results = Results()
    for work, arguments, target in (
        ("`wrenchtime --help`", ["-m", "wrenchtime.cli", "--help"], 0.3),
        ("the window opens", ["-c", OPEN_AND_QUIT], 2),
    ):
        command = partial(
            subprocess.run, [sys.executable, *arguments], capture_output=True, check=True
        )
        results.add(work, timed(command)[0], target)
    application = QApplication([])
    prepare(application)
    wait_until_compiled(Progress())
    window = MainWindow()
    window.resize(1366, 728)
    window.show()
    board, document, plan = window.board, window.document, invented_plant(4000, 13)
    document.open(plan, "Benchmark")
    wait_until(lambda: document.outcome and document.outcome.by_rule)
    window.solver.toggle()
    beats = wait_until(lambda: len(board.gantt.scene.task))
    results.add("first schedule on screen", beats[-1] - beats[0], 1)
    beats += wait_until(
        lambda: document.plan is not plan and document.outcome and document.outcome.by_rule
    )
    results.add(
        "longest stall during a 10 s solve",
        1000 * max(b - a for a, b in pairwise(beats)),
        200,
        "ms",
    )
    for zoom in ("Week", "Quarter"):
        rates = []
        for mode in ROW_MODES:
            board.rows_by.setCurrentText(mode)
            board.zoom_to(zoom)
            rates.append(frames_a_second(board))
        results.add(
            f"panning a {zoom.lower()}, slowest kind of row",
            min(rates),
            30,
            "frames/s",
            at_least=True,
        )
    board.rows_by.setCurrentText("Crew")
    for count in (1, 20):
        results.add(
            f"dragging {count}: slowest reprice and repaint",
            1000 * slowest_drag_step(board, count),
            50,
            "ms",
        )
    document.history.setClean()
    window.close()
    return results.missed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["WRENCHTIME_HOME"]:
        sys.exit(main())
