import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from wrenchtime.gui.window import MainWindow


@pytest.fixture
def window(qtbot, compiled):
    window = MainWindow()
    window.resize(1366, 728)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    window.solver.time.setCurrentText("2 s")
    yield window
    # The offscreen platform frees its clipboard after Python has ended, and would crash.
    QApplication.clipboard().clear()
    window.document.history.setClean()
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def hands(window, qtbot):
    from hands import Hands

    return Hands(window, qtbot)
