"""What every set of pictures needs: waiting for the window, and saving what it shows."""

from collections.abc import Callable
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from wrenchtime.gui.studies.study_frame import StudyFrame
from wrenchtime.gui.window import MainWindow
from wrenchtime.samples import sample_path

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"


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
    """In 256 colours, which takes a third of the room in the installer."""
    settle()
    widget.grab().save(str(path := IMAGES / f"{name}.png"))
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1000).save(
        path
    )


def answer(frame: StudyFrame) -> None:
    settle(lambda: frame.worker.is_busy)
    frame.run()
    settle(lambda: frame.worker.is_busy)


def open_sample(window: MainWindow, name: str, *, is_scheduled: bool = True) -> None:
    window.document.history.setClean()
    window.filing.open(sample_path(name))
    settle()
    if is_scheduled:
        window.solver.toggle()
        settle(lambda: window.solver.worker.is_busy)
    window.board.prompt.hide()  # It offers to release the routines, in every picture.


def answered_page(window: MainWindow, title: str) -> StudyFrame:
    frame = window.show_page(title)
    assert isinstance(frame, StudyFrame)
    answer(frame)
    return frame
