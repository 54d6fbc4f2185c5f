"""The pictures of imports and of a shutdown."""

from pictures.camera import answered_page, open_sample, save

from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.window import MainWindow


def take(window: MainWindow) -> None:
    open_sample(window, "shutdown")
    window.board.side.details.setCurrentIndex(0)
    window.board.state.change(layout=Layout.GANTT, group_by=("Asset",))
    save(window, "gantt")

    answered_page(window, "Critical path")
    save(window, "critical-path")
