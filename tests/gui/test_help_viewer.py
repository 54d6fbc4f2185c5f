import re
from importlib.resources import files

import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtWidgets import QApplication

from wrenchtime.gui.help_viewer import Manual
from wrenchtime.samples import sample_path


def top_line(manual):
    QApplication.processEvents()
    return manual.browser.cursorForPosition(QPoint(20, 6)).block().text()


@pytest.fixture
def manual(hands):
    yield hands.window.manual
    hands.window.manual.close()


def test_a_page_opens_at_its_heading_or_else_at_the_top(manual):
    for name, line in (
        ("importing#next-weeks-list", "Next week's list"),
        ("importing#lags", "Lags"),
        ("importing", "Importing"),
        ("running-a-shutdown#nothing-such", "Running a shutdown"),
    ):
        manual.open_page(name)
        assert top_line(manual) == line


def test_a_link_lands_on_its_heading_and_back_returns(manual):
    manual.open_page("running-a-shutdown#example")
    manual.browser.setSource(QUrl("importing.md#what-is-open"))
    assert top_line(manual) == "What is open"
    manual.browser.backward()
    assert top_line(manual) == "Example"


def test_every_heading_that_the_manual_links_to_has_an_anchor(manual):
    pages = [page for page in files("wrenchtime.docs").iterdir() if page.name.endswith(".md")]
    for page in pages:
        for name, heading in re.findall(r"\]\((?:([\w-]+)\.md)?#(.+?)\)", page.read_text("utf-8")):
            manual.open_page(name or page.name.removesuffix(".md"))
            assert f'<a name="{heading}">' in manual.browser.toHtml(), page.name


def test_f1_in_send_dates_back_opens_its_section(hands):
    hands.window.filing.open(sample_path("week"))

    def answer(dialog):
        hands.wait_for(dialog.worker)
        hands.press("F1")
        assert top_line(dialog.findChild(Manual)) == "Dates back to the source"
        dialog.findChild(Manual).close()
        dialog.reject()

    seen = hands.in_dialog(answer)
    hands.menu("Send dates back")
    assert seen


@pytest.mark.parametrize("name", ["importing", "importing#what-is-open", "costs#size"])
def test_every_paragraph_is_drawn(manual, name):
    manual.open_page("importing#dates-back-to-the-source")
    manual.open_page(name)
    document = manual.browser.document()
    document.documentLayout().documentSize()  # Asking for it finishes the layout.
    blocks = map(document.findBlockByNumber, range(document.blockCount()))
    assert [each.text() for each in blocks if each.text() and not each.layout().lineCount()] == []
