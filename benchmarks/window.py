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
from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.application import prepare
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


def frames_a_second(board, pan):
    """Across and down at once, from the middle of the list."""
    down = board.canvas.scroll_bar
    down.setValue(down.maximum() // 3)

    def frames():
        for frame in range(40):
            pixels = 9 if frame < 20 else -9
            pan(pixels)
            down.setValue(down.value() + pixels)
            board.repaint()

    return 40 / timed(frames, repeats=1)[0]


def gantt_rates(board, zoom):
    board.state.change(layout=Layout.GANTT)
    for grouping in (("Crew",), ("Asset", "Crew"), ("Set-up",), ()):
        board.state.change(group_by=grouping)
        for folded in (True, False):
            board.gantt.fold_all(folded=folded)
            board.gantt_pane.zoom_to(zoom)
            yield frames_a_second(board, board.gantt.axis.pan)


def week_rates(board):
    board.state.change(layout=Layout.WEEK)
    week, across = board.week, board.week.day_bar
    for folded, open_day in ((True, None), (False, 2), (False, None)):
        week.fold_all(folded=folded)
        for row in week.table.rows:
            week.open_day(row.crew, open_day)
        yield frames_a_second(board, lambda pixels: across.setValue(across.value() + pixels))


def slowest_drag_step(board, count):
    """From picking up to the far corner, and so over other days and other crews."""
    canvas = board.canvas
    tasks = [task for task in board.outcome.occupancy.placed() if task.setups][:count]
    canvas.reveal(tasks[0].name)
    if canvas is board.week:
        row, day, _ = canvas.first_stint(tasks[0].name)
        canvas.fold_all(folded=False)
        canvas.begin_drag(tasks, (row.crew, day))
    else:
        canvas.begin_drag(tasks, canvas.scene.line_of[tasks[0].name])

    def step(share):
        canvas.drag_to(QPointF(150 + 800 * share, 40 + (canvas.height() - 50) * share))
        canvas.repaint()

    slowest = max(timed(partial(step, n / 50), repeats=1)[0] for n in range(51))
    canvas.end_drag(keep=False)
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
    beats = wait_until(lambda: board.state.shown)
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
    for work, rates in (
        ("the Gantt chart, a week wide", gantt_rates(board, "Week")),
        ("the Gantt chart, a quarter wide", gantt_rates(board, "Quarter")),
        ("the Week view", week_rates(board)),
    ):
        results.add(f"panning {work}, at its slowest", min(rates), 30, "frames/s", at_least=True)
    for layout in Layout:
        board.state.change(layout=layout, group_by=("Crew",))
        for count in (1, 20):
            work = f"{layout}, dragging {count}: slowest reprice and repaint"
            results.add(work, 1000 * slowest_drag_step(board, count), 50, "ms")
    document.history.setClean()
    window.close()
    return results.missed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["WRENCHTIME_HOME"]:
        sys.exit(main())
