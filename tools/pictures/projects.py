"""The pictures of imports and of a shutdown."""

import re
import tempfile
from datetime import datetime
from pathlib import Path

from pictures.camera import IMAGES, answered_page, open_sample, save, settle
from PySide6.QtCore import QDate

from wrenchtime.core import Choices, import_list, schedule
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.plan.records import Purpose
from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.importing.project_wizard import ProjectWizard
from wrenchtime.gui.importing.wizard import ImportWizard
from wrenchtime.gui.window import MainWindow

BOILER = Path(__file__).with_name("boiler.xer")
"""The invented project of project-files.md."""


def _lists_on(page: str, folder: Path) -> list[Path]:
    """A page's own example lists, as files, so that its pictures cannot drift from them."""
    text = (IMAGES.parent / f"{page}.md").read_text(encoding="utf-8")
    lists = dict(re.findall(r"^```csv (\S+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    for name, rows in lists.items():
        (folder / name).write_text(rows, encoding="utf-8")
    return [folder / name for name in lists]


def _list_wizard(window: MainWindow, folder: Path) -> None:
    (wizard := ImportWizard(window, _lists_on("importing", folder)[0], None)).show()
    settle(lambda: wizard.worker.is_busy)
    wizard.plan.start.setDate(QDate(2027, 3, 1))
    settle(lambda: wizard.worker.is_busy)
    wizard.resize(900, 570)
    save(wizard, "import-columns")
    wizard.pages.setCurrentIndex(wizard.pages.count() - 1)
    wizard.setFixedSize(800, 310)
    save(wizard, "import-check")
    wizard.reject()


def _project_wizard(window: MainWindow) -> None:
    (wizard := ProjectWizard(window, BOILER, None)).show()
    settle(lambda: wizard.worker.is_busy)
    wizard.resize(940, 370)
    save(wizard, "import-project")
    wizard.reject()


def _s_curve(window: MainWindow, folder: Path) -> None:
    before, tuesday = _lists_on("running-a-shutdown", folder)
    choices = Choices(
        purpose=Purpose.SHUTDOWN,
        start=datetime(2027, 3, 1),
        shifts="Days",
        crew_sizes={"Fitter": 2},
    )
    promised = frozen(schedule(import_list(before, choices).plan, method="priority").plan)
    plan = import_list(tuesday, into=promised).plan.with_settings(now=datetime(2027, 3, 2, 11))
    window.document.history.setClean()
    window.document.open(plan, "repair")
    window.resize(1110, 700)
    save(answered_page(window, "S-curve"), "s-curve")


def take(window: MainWindow) -> None:
    open_sample(window, "shutdown")
    window.board.side.details.setCurrentIndex(0)
    window.board.state.change(layout=Layout.GANTT, group_by=("Asset",))
    save(window, "gantt")

    window.resize(1100, 760)
    save(answered_page(window, "Critical path"), "critical-path")

    with tempfile.TemporaryDirectory() as folder:
        _list_wizard(window, Path(folder))
        _project_wizard(window)
        _s_curve(window, Path(folder))
