"""The manual, read from the files that ship with the program."""

import re
from collections import Counter
from importlib.resources import files

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor, QTextTable, QTextTableFormat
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
        self.browser.sourceChanged.connect(self._lay_out)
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
        """`name` is a page, or a page and one of its headings, as in "costs#size"."""
        page, _, heading = name.partition("#")
        address = QUrl.fromLocalFile(str(files("wrenchtime.docs") / f"{page}.md"))
        if heading:
            address.setFragment(heading)
        self.show()  # First, since where a heading lies depends on the window's width.
        self.browser.setSource(address)
        self.raise_()
        self.activateWindow()

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(self.browser.textCursor().MoveOperation.Start)
            self.browser.find(self._search.text())

    def _lay_out(self, address: QUrl) -> None:
        document = self.browser.document()
        # Laid out change by change, a long page loses some of its paragraphs.
        document.setLayoutEnabled(False)
        self._space_tables()
        self._name_headings()
        document.setLayoutEnabled(True)
        if address.hasFragment():
            self.browser.scrollToAnchor(address.fragment())

    def _name_headings(self) -> None:
        """Qt's Markdown gives headings no anchors. These are spelt as GitHub spells them."""
        block, seen = self.browser.document().begin(), Counter[str]()
        while block.isValid():
            if block.blockFormat().headingLevel():
                name = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
                look, cursor = QTextCharFormat(), QTextCursor(block)
                look.setAnchor(True)
                look.setAnchorNames([f"{name}-{seen[name]}" if seen[name] else name])
                seen[name] += 1
                cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(look)
            block = block.next()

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
