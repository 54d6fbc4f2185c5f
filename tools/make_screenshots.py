"""Takes the manual's screenshots from the real window. With no display, use xvfb-run.

Name one or more sets of pictures to take only those.
"""

import os
import sys
import tempfile

from pictures import board, projects, studies
from PySide6.QtWidgets import QApplication

from wrenchtime.gui.application import prepare
from wrenchtime.gui.window import MainWindow

SETS = {"board": board.take, "studies": studies.take, "projects": projects.take}

if __name__ == "__main__":
    prepare(application := QApplication([]))
    for name in sys.argv[1:] or SETS:
        with tempfile.TemporaryDirectory() as home:
            os.environ["WRENCHTIME_HOME"] = home
            (window := MainWindow()).show()
            window.set_theme("Light")
            SETS[name](window)
            window.document.history.setClean()
            window.close()
