"""The light and the dark look."""

from dataclasses import dataclass

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

MODES = ("System", "Light", "Dark")


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    stripe: str
    closed: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    selection: str
    good: str
    warning: str
    warning_wash: str
    error: str
    error_wash: str
    series: tuple[str, ...]
    """After Okabe and Ito, whose colours stay apart without colour vision."""


# fmt: off
LIGHT = Theme(
    window="#f2f4f7", paper="#ffffff", stripe="#f8f9fb", closed="#e9ecf0", line="#d3d8df",
    text="#1b2430", faint="#5f6b7a", accent="#1a66b3", on_accent="#ffffff", selection="#cfe3f8",
    good="#00805e", warning="#8a5a00", warning_wash="#fff3d1", error="#bf2b1c",
    error_wash="#fde3df", series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
)
DARK = Theme(
    window="#22272e", paper="#2b313a", stripe="#2f363f", closed="#1c2026", line="#444d59",
    text="#e6eaf0", faint="#a0abb9", accent="#6cb8ea", on_accent="#10202e", selection="#34506e",
    good="#4fd1a5", warning="#f2c35e", warning_wash="#4a3d1c", error="#ff8878",
    error_wash="#55302d", series=("#56b4e9", "#e69f00", "#2fc49a", "#e08fbd", "#f0e442", "#f07a35"),
)
# fmt: on

_STYLE = """
QToolTip {{ background: {paper}; color: {text}; border: 1px solid {line}; padding: 4px; }}
QPushButton, QToolButton[framed="true"] {{
    background: {paper}; border: 1px solid {line}; border-radius: 4px; padding: 4px 10px; }}
QPushButton:hover, QToolButton[framed="true"]:hover, QPushButton:focus {{ border-color: {accent}; }}
QPushButton:pressed {{ background: {selection}; }}
QPushButton:disabled, QToolButton:disabled {{ color: {faint}; background: {window}; }}
QPushButton[role="primary"]:enabled {{
    background: {accent}; color: {on_accent}; border-color: {accent}; font-weight: 600; }}
QPushButton[role="card"] {{ text-align: left; padding: 9px 14px; }}
QPushButton[role="switch"] {{ border-radius: 0; }}
QPushButton[role="switch"]:checked {{ background: {selection}; border-color: {accent}; }}
QTabBar[role="tight"]::tab {{ padding: 5px 6px; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {line}; }}
QTabBar::tab {{
    padding: 7px 13px; border: 0; border-bottom: 2px solid transparent; color: {faint}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:hover {{ color: {text}; }}
QAbstractItemView, QTextBrowser {{ border: 1px solid {line}; }}
QTreeView::item {{ padding: 2px 0; }}
QListWidget::item {{ padding: 3px; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {faint}; background: {paper}; }}
QRadioButton::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {faint}; border-radius: 7px; }}
QTreeView::item:selected, QListWidget::item:selected {{ background: {selection}; color: {text}; }}
QTableView {{ gridline-color: {line}; }}
QHeaderView {{ border: 0; background: {window}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {window}; color: {faint}; border: 0; padding: 3px 6px;
    border-right: 1px solid {line}; border-bottom: 1px solid {line}; }}
QListWidget[role="pages"] {{ background: {window}; border: 0; outline: 0; }}
QListWidget[role="pages"]::item {{ padding: 6px 8px; border-radius: 4px; }}
QListWidget[role="pages"]::item:selected {{ background: {selection}; color: {text}; }}
QLabel[role="title"] {{ font-size: 22pt; font-weight: 600; }}
QLabel[role="headline"] {{ font-size: 11pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="faint"] {{ color: {faint}; }}
QLabel[role="error"] {{ color: {error}; }}
QLineEdit {{ background: {paper}; border: 1px solid {line}; border-radius: 3px; padding: 2px; }}
QLineEdit:focus {{ border-color: {accent}; }}
QTableView QLineEdit, QAbstractSpinBox QLineEdit {{ border: 0; border-radius: 0; padding: 0; }}
QLineEdit[bad="true"] {{ background: {error_wash}; }}
QFrame[role="banner"] {{ background: {warning_wash}; }}
QProgressBar {{ border: 0; background: {line}; max-height: 6px; border-radius: 3px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QStatusBar::item {{ border: 0; }}
"""


def current() -> Theme:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def arrow_down() -> QIcon:
    """In a grey that shows on both themes; the style's own arrow is black."""
    picture = QPixmap(64, 64)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#86909c"))
        painter.drawPolygon([QPoint(16, 24), QPoint(48, 24), QPoint(32, 44)])
    return QIcon(picture)


def apply_theme(mode: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if mode == "Dark" or (mode == "System" and system_is_dark) else LIGHT
    style = _STYLE.format(**vars(theme))
    if application.styleSheet() == style:
        return
    palette, role = QPalette(QColor(theme.paper), QColor(theme.window)), QPalette.ColorRole
    for colour, roles in (
        (theme.paper, (role.Base, role.ToolTipBase)),
        (theme.stripe, (role.AlternateBase,)),
        (
            theme.text,
            (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText),
        ),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Link, role.Accent)),
        (theme.faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.faint, 0.7))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(style)
