"""The wizard's last page: what could be wrong, and then what became of every row."""

from html import escape

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTextBrowser

from wrenchtime.core.importing.doubts import Doubt, Remedy
from wrenchtime.gui import theme
from wrenchtime.gui.importing.proposal import ProposedImport

_MOST_LINES = 300
_TABS = {
    Remedy.JOBS: "Jobs",
    Remedy.TIMETABLES: "Timetables",
    Remedy.ROUTINES: "Routines",
    Remedy.ASSETS: "Assets",
    Remedy.PEOPLE: "People",
}


class AccountPage(QTextBrowser):
    remedy_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.document().setDocumentMargin(10)
        self.anchorClicked.connect(lambda url: self.remedy_wanted.emit(url.toString()))

    def show_proposal(self, made: ProposedImport) -> None:
        self.show_account(made.doubts, made.account, "list")

    def show_account(self, doubts: list[Doubt], account: dict[str, list[str]], source: str) -> None:
        rows = [
            f"<tr style='background:{theme.current().warning_wash}'><td>{escape(doubt.text)}</td>"
            f"<td align='right' width='130'>{_link(doubt.remedy)}</td></tr>"
            for doubt in doubts
        ]
        table = f"<table width='100%' cellspacing=2 cellpadding=4>{''.join(rows)}</table>"
        parts = [
            f"<b>Check first</b>{table}"
            if rows
            else f"<b>Nothing in the {source} looks doubtful.</b>"
        ]
        for heading, lines in account.items():
            shown = list(map(escape, lines[:_MOST_LINES]))
            shown += [f"… and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
            parts.append(f"<p><b>{heading}</b><br>{'<br>'.join(shown)}</p>")
        self.setHtml("".join(parts))


def _link(remedy: Remedy) -> str:
    return f"Later, in {_TABS[remedy]}" if remedy in _TABS else f"<a href='{remedy}'>Change</a>"
