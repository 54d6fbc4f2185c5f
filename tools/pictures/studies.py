"""The pictures of the routines and of the studies."""

from pictures.camera import answered_page, open_sample, save

from wrenchtime.gui.window import MainWindow


def take(window: MainWindow) -> None:
    open_sample(window, "week")
    review = answered_page(window, "Optimise")
    fitted = next(n for n, row in enumerate(review.finding.tables[0].rows) if "failures" in row[6])
    review.tables.widget(0).selectRow(fitted)
    save(window, "optimise")
