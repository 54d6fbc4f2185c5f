"""Takes the manual's screenshots from the real window. With no display, use xvfb-run."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from wrenchtime.core import Need
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.studies import catalogue
from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.application import prepare
from wrenchtime.gui.studies.study_frame import StudyFrame
from wrenchtime.gui.window import MainWindow
from wrenchtime.samples import sample_path

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def pause() -> None:
    """QTest.qWait would keep Python's lock, and starve the search."""
    QTimer.singleShot(500, (loop := QEventLoop()).quit)
    loop.exec()


def settle(is_busy: Callable[[], bool] = lambda: False) -> None:
    pause()
    while is_busy():
        pause()
    pause()


def save(widget: QWidget, name: str) -> None:
    settle()
    widget.grab().save(str(IMAGES / f"{name}.png"))


def answer(frame: StudyFrame) -> None:
    settle(lambda: frame.worker.is_busy)
    frame.run()
    settle(lambda: frame.worker.is_busy)


def take(window: MainWindow) -> None:
    window.filing.open(sample_path("week"))
    settle()
    window.solver.toggle()
    settle(lambda: window.solver.worker.is_busy)
    save(window, "board")

    board = window.board
    board.controls.by_person.click()
    save(window, "people")
    board.controls.by_person.click()
    assert board.outcome
    sharing = (task for task in board.outcome.occupancy.placed() if task.setups and task.stops)
    board.go_to(max(sharing, key=lambda task: task.length).name)
    board.side.show_why()
    save(window, "why")

    dialog = board.commands.open_study(catalogue.break_in)
    form, needs = dialog.frame.form, (Need("Mechanic", 2),)
    form.fill(replace(form.record(), description="Filler jammed", hours=3, needs=needs))
    answer(dialog.frame)
    save(dialog, "break-in")
    dialog.reject()

    review = window.show_page("Optimise")
    assert isinstance(review, StudyFrame)
    answer(review)
    fitted = next(n for n, row in enumerate(review.finding.tables[0].rows) if "failures" in row[6])
    review.tables.widget(0).selectRow(fitted)
    save(window, "optimise")

    plan, rota = window.document.plan, ROTA_PRESETS["2 days, 2 nights, 4 off"]
    first = horizon_of(plan).start.date()
    rows = rota.rows(rota.team_names("Team"), first, time(6), first)
    window.document.apply("Rota", replace(plan, timetables=(*rows, *plan.timetables)))
    window.show_page("Timetables")
    save(window, "rota")

    window.document.history.setClean()
    window.filing.open(sample_path("shutdown"))
    settle()
    window.solver.toggle()
    settle(lambda: window.solver.worker.is_busy)
    board.side.details.setCurrentIndex(0)
    board.state.change(layout=Layout.GANTT, group_by=("Asset",))
    save(window, "gantt")

    critical = window.show_page("Critical path")
    assert isinstance(critical, StudyFrame)
    answer(critical)
    save(window, "critical-path")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["WRENCHTIME_HOME"] = home
        IMAGES.mkdir(exist_ok=True)
        prepare(application := QApplication([]))
        (main := MainWindow()).show()
        main.set_theme("Light")
        take(main)
        main.document.history.setClean()
        main.close()
