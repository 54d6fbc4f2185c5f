"""File, Earlier versions."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QWidget

from wrenchtime.core.excel.versions import FOLDER, Version, contents_of, versions_of
from wrenchtime.core.progress import Progress
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.widgets import button, having, label, open_at, row, stack
from wrenchtime.gui.worker import Worker


class VersionsDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.versions = versions_of(path)
        self.list = having(QTreeWidget(), rootIsDecorated=False)
        self.list.setHeaderLabels(["Replaced on", "Holds"])
        self.list.setColumnWidth(0, 210)
        for when in (version.replaced_at for version in self.versions):
            QTreeWidgetItem(self.list, [f"{when:%a} {when.day} {when:%b %Y, %H:%M:%S}", "…"])
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self.list.itemActivated.connect(self.accept)
        opener = button("Open a copy", self.accept, "primary")
        opener.setEnabled(bool(self.versions))
        about = f'Each save keeps the file that it replaces, in "{FOLDER}" beside it.'
        about += " There is none yet." * (not self.versions)
        buttons = row(None, opener, button("Cancel", self.reject))
        self.setLayout(stack(label(about, wrap=True), self.list, buttons, margin=12))
        self.setWindowTitle(f"Earlier versions of {path.name}")
        give_help(self, "editing")
        open_at(self, 760, 400)
        self.worker = Worker(self)
        self.worker.improved.connect(self._describe)
        self.finished.connect(self.worker.shut_down)
        self.worker.start(self._look_inside)

    def _look_inside(self, progress: Progress) -> None:
        for line, version in enumerate(self.versions):
            progress.check(line / len(self.versions), "")
            progress.on_best((line, contents_of(version)))

    def _describe(self, found: tuple[int, str]) -> None:
        if item := self.list.topLevelItem(found[0]):
            item.setText(1, found[1])


def choose_version(parent: QWidget, path: Path) -> Version | None:
    dialog = VersionsDialog(parent, path)
    chosen = dialog.versions[dialog.list.currentIndex().row()] if dialog.exec() else None
    dialog.deleteLater()
    return chosen
