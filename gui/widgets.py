"""Small building blocks, so that every part of the window looks and behaves alike."""

from collections.abc import Callable, Iterable
from html import escape
from typing import TypeVar

from PySide6.QtCore import QByteArray, QMargins, QSize, Qt
from PySide6.QtGui import QAction, QFocusEvent, QKeySequence
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollBar,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from wrenchtime.gui.preferences import preferences

Widget = TypeVar("Widget", bound=QWidget)
Item = QWidget | QLayout | None
"""None stretches."""


def having(widget: Widget, **properties: object) -> Widget:
    """Set Qt properties in passing. The constructors' stubs lack the inherited ones."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def open_at(window: QWidget, width: int, height: int) -> None:
    """That size, or as near as the screen allows with a title bar. Scaling makes screens small."""
    room = window.screen().availableSize().shrunkBy(QMargins(8, 40, 8, 8))
    window.resize(room.boundedTo(QSize(width, height)))


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that shows its text as it is, even if that looks like HTML."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def tooltip(*lines: str) -> str:
    return "<qt>" + "<br>".join(escape(line) for line in lines if line) + "</qt>"


def menu_text(text: str) -> str:
    """In a menu or on a button, & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, on_click: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setToolTip(tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: on_click())
    return made


def combo(items: Iterable[str], on_change: Callable[[], object]) -> QComboBox:
    made = QComboBox()
    made.addItems(list(items))
    made.currentIndexChanged.connect(lambda: on_change())
    return made


class ListedOnOpening(QComboBox):
    """A drop-down whose choices cost too much to keep up to date while it is shut."""

    def __init__(self, choices: Callable[[], list[str]]) -> None:
        super().__init__()
        self._choices = choices
        self.setMaxVisibleItems(24)
        self.setMinimumContentsLength(10)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def show_choice(self, text: str) -> None:
        if self.findText(text) < 0:
            self.addItem(text)
        self.setCurrentText(text)

    def list_choices(self) -> None:
        current = self.currentText()
        self.clear()
        self.addItems(self._choices())
        self.show_choice(current)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def showPopup(self) -> None:
        self.list_choices()
        super().showPopup()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:  # The arrow keys need them too.
            self.list_choices()
        super().focusInEvent(event)


def menu_button(title: str, fill: Callable[[QMenu], object] | None = None) -> QPushButton:
    """`fill` is called each time that its menu opens."""
    made = QPushButton(title)
    made.setMenu(menu := QMenu(made))
    if fill:
        menu.aboutToShow.connect(lambda: fill(menu))
    return made


def action(
    owner: QWidget,
    text: str,
    on_trigger: Callable[[], object],
    *keys: str | QKeySequence.StandardKey,
    local: bool = False,
) -> QAction:
    """An action on the owner. A local one's keys work only while the owner has the focus."""
    made = QAction(text, owner)
    bindings = (
        [QKeySequence(k)] if isinstance(k, str) else QKeySequence.keyBindings(k) for k in keys
    )
    made.setShortcuts(list({key.toString(): key for each in bindings for key in each}.values()))
    if local:
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    made.triggered.connect(lambda: on_trigger())
    owner.addAction(made)
    return made


def popup_menu(parent: QWidget) -> QMenu:
    menu = QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    return menu


def _filled(layout: QBoxLayout, items: Iterable[Item], margin: int, grow: Item) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(item is grow))
        else:
            layout.addWidget(item, int(item is grow))
    return layout


def row(*items: Item, margin: int = 0, grow: Item = None) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin, grow)


def stack(*items: Item, margin: int = 0, grow: Item = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin, grow)


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def with_scroll_bar(canvas: QWidget, bar: QScrollBar) -> QWidget:
    beside = row(canvas, bar, grow=canvas)
    beside.setSpacing(0)
    return panel(beside)


def split(name: str, *parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Widgets with their first sizes. Its position is remembered under its name."""
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    made.setChildrenCollapsible(False)
    for place, (widget, size) in enumerate(parts):
        made.addWidget(widget)
        made.setStretchFactor(place, int(size == max(each for _, each in parts)))
    made.setSizes([size for _, size in parts])
    if isinstance(state := preferences().value(f"splitters/{name}"), QByteArray):
        made.restoreState(state)
    made.splitterMoved.connect(
        lambda: preferences().setValue(f"splitters/{name}", made.saveState())
    )
    return made


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str | None:
    """The answer chosen, or None for Cancel. The first is the default."""
    box = QMessageBox(
        QMessageBox.Icon.Question, "Wrenchtime", f"{question}\n\n{detail}".strip(), parent=parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next(
        (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), None
    )


class Banner(QFrame):
    """A message across the top of the window, with what can be done about it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.message = label(wrap=True)
        self._offers = row()
        self.setLayout(
            row(
                self.message,
                self._offers,
                button("Dismiss", self.hide),
                margin=6,
                grow=self.message,
            )
        )
        self.hide()

    def say(self, text: str, offers: dict[str, Callable[[], object]] | None = None) -> None:
        while (item := self._offers.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        for title, take in (offers or {}).items():
            offer = button(title, self.hide)
            offer.clicked.connect(lambda _=False, take=take: take())
            self._offers.addWidget(offer)
        self.message.setText(text)
        self.show()
