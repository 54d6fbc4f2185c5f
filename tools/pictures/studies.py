"""The pictures of the routines and of the studies."""

from pictures.camera import answer, answered_page, open_sample, save
from PySide6.QtWidgets import QSplitter

from wrenchtime.core import schedule
from wrenchtime.core.studies.catalogue import STUDIES
from wrenchtime.gui.studies.study_frame import StudyDialog
from wrenchtime.gui.window import MainWindow


def save_study(window: MainWindow, command: str, name: str, chart: int, table: int) -> None:
    """In a window of its own, which the manual shrinks less. The heights are in pixels."""
    (dialog := StudyDialog(window, window.document, STUDIES[command])).show()
    answer(dialog.frame)
    body = dialog.frame.findChild(QSplitter)
    dialog.resize(dialog.width(), dialog.height() - body.height() + chart + table)
    body.setSizes([chart, table])
    save(dialog, name)
    dialog.close()


def take(window: MainWindow) -> None:
    open_sample(window, "week", is_scheduled=False)
    review = answered_page(window, "Optimise")
    fitted = next(n for n, row in enumerate(review.finding.tables[0].rows) if "failures" in row[6])
    review.tables.widget(0).selectRow(fitted)
    save(window, "optimise")
    save_study(window, "release", "release", 300, 200)
    save_study(window, "fit", "weibull-fit", 330, 150)
    save_study(window, "intervals", "intervals", 300, 180)
    save_study(window, "cycle", "cycle", 380, 180)
    save_study(window, "production", "production", 280, 180)

    # As in the pages' examples, since the priority rule gives the same on any machine.
    window.document.apply("Schedule", schedule(window.document.plan, method="priority").plan)
    save_study(window, "risk", "risk", 260, 180)
    save_study(window, "level", "levelling", 260, 200)
