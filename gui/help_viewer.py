"""The manual, read from the files that ship with the program."""

from importlib.resources import files

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from wrenchtime.gui.widgets import action, button, open_at, row, stack

CONTENTS = "index"
_PICTURE_WIDTH = 800


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        found = super().loadResource(kind, name)
        if not QUrl(name).path().endswith(".png") or not found:
            return found
        picture, ratio = QImage.fromData(found), self.devicePixelRatioF()
        width = min(picture.width(), _PICTURE_WIDTH) * ratio
        picture = picture.scaledToWidth(int(width), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wrenchtime manual")
        self.browser = _Browser(openExternalLinks=False)
        self.browser.document().setDocumentMargin(16)
        self.browser.sourceChanged.connect(self._space_tables)
        self._search = QLineEdit(placeholderText="Find on this page")
        self._search.returnPressed.connect(self._find)
        back = button("Back", self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        contents = button("Contents", lambda: self.open_page(CONTENTS))
        for each in (back, contents):
            each.setAutoDefault(False)
        tools = row(back, contents, None, self._search)
        self.setLayout(stack(tools, self.browser, margin=8, grow=self.browser))
        open_at(self, _PICTURE_WIDTH + 90, 680)

    def open_page(self, name: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(str(files("wrenchtime.docs") / f"{name}.md")))
        self.show()
        self.raise_()
        self.activateWindow()

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(self.browser.textCursor().MoveOperation.Start)
            self.browser.find(self._search.text())

    def _space_tables(self) -> None:
        for table in self.browser.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setTopMargin(8)
                look.setBorderCollapse(True)
                look.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                table.setFormat(look)


def give_help(dialog: QDialog, page: str) -> None:
    """The window's own F1, and its manual, are out of reach behind a modal dialog."""
    action(
        dialog, "Help", lambda: (dialog.findChild(Manual) or Manual(dialog)).open_page(page), "F1"
    )
