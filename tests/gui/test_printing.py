from datetime import date

import openpyxl
import pypdf
import pytest
from hand_out_plans import awkward_week, busy_week, pdf_pages
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog

from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.gui.hand_outs import printers
from wrenchtime.gui.help_viewer import Manual

DAYS = HandOutChoice((HandOut.DAY,))


@pytest.fixture(autouse=True)
def tray(tmp_path, monkeypatch):
    """The only printer, which has Letter paper, prints to this file."""

    def connect(_):
        printer = QPrinter()
        printer.setOutputFileName(str(tmp_path / "tray.pdf"))
        return printer

    monkeypatch.setattr(printers, "installed", lambda: ["Workshop"])
    monkeypatch.setattr(printers, "usual_paper", lambda _: Paper.LETTER)
    monkeypatch.setattr(printers, "connect", connect)
    return tmp_path / "tray.pdf"


@pytest.fixture
def in_dialog(hands, window):
    """Opens the dialog, does something in it, and leaves once its work is done."""
    hands.open(awkward_week())

    def run(choice, do):
        def answer(dialog):
            do(dialog)
            hands.wait_for(dialog.worker)
            dialog.reject()

        hands.in_dialog(answer)
        window.reporting.print_schedule(choice)

    return run


@pytest.fixture
def press(hands):
    return lambda text: lambda dialog: hands.click_button(text, dialog)


def save_to(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def test_one_click_prints_a_crews_day(in_dialog, press, tray, window):
    in_dialog(HandOutChoice((HandOut.DAY,), ("Welder",), (date(2027, 3, 2),)), press("Print"))
    (page,) = pdf_pages(tray)
    assert page.startswith("Welder, Tuesday 2 March 2027")
    assert pypdf.PdfReader(tray).pages[0].mediabox[2:] == [792, 612]
    assert window.statusBar().currentMessage().startswith("Sent 1 page")


def test_the_page_range_and_the_copies_are_honoured(in_dialog, press, tray):
    def do(dialog):
        dialog.ranges.setText("9")
        assert "only 7 pages" in dialog.preview.message
        assert not dialog.print_button.isEnabled()
        dialog.ranges.setText("2,5")
        assert dialog.count.text() == "2 of 7 pages"
        dialog.copies.setValue(2)
        press("Print")(dialog)

    in_dialog(DAYS, do)
    assert [page[-11:] for page in pdf_pages(tray)] == ["Page 2 of 7", "Page 5 of 7"] * 2


def test_the_system_dialogs_range_is_honoured(in_dialog, press, tray, monkeypatch):
    def choose(dialog):
        dialog.printer().setPrintRange(QPrinter.PrintRange.PageRange)
        dialog.printer().setFromTo(3, 4)
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", choose)
    in_dialog(DAYS, press("More"))
    assert [page[-11:] for page in pdf_pages(tray)] == ["Page 3 of 7", "Page 4 of 7"]


def test_with_no_printer_it_offers_a_pdf(in_dialog, press, tmp_path, monkeypatch):
    monkeypatch.setattr(printers, "installed", list)
    save_to(monkeypatch, tmp_path / "out.pdf")

    def do(dialog):
        assert not dialog.print_button.isEnabled()
        assert dialog.pdf_button.isDefault()
        dialog.ranges.setText("6-")
        press("Save as PDF")(dialog)

    in_dialog(DAYS, do)
    assert [page[:7] for page in pdf_pages(tmp_path / "out.pdf")] == ["No crew"] * 2


def test_the_ticks_and_the_boards_filter_change_the_preview(in_dialog, hands):
    def do(dialog):
        ticks = dialog.ticks
        assert dialog.count.text() == "3 pages"
        assert [crew for crew, box in ticks.crews.boxes.items() if box.isVisible()] == ["Fitter"]
        ticks.filtered.click()
        assert dialog.count.text() == "7 pages"
        hands.click(ticks.crews.none)
        assert dialog.preview.message == "No crew is chosen."
        assert not any(b.isEnabled() for b in (dialog.pdf_button, dialog.excel_button))
        ticks.crews.boxes["Oiler"].click()
        assert dialog.count.text() == "1 page"

    fitters = JobFilter(values={"Crew": frozenset(["Fitter"])})
    in_dialog(HandOutChoice((HandOut.DAY,), jobs=fitters), do)


def test_the_sheets_that_the_planner_chose_are_offered_again(
    in_dialog, press, tmp_path, monkeypatch
):
    def choose_lists(dialog):
        for sheet, box in dialog.ticks.sheets.items():
            if box.isChecked() != (sheet is HandOut.LIST):
                box.click()
        press("Save as Excel")(dialog)

    save_to(monkeypatch, tmp_path / "out.xlsx")
    in_dialog(None, choose_lists)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == ["Crew lists"]
    in_dialog(DAYS, press("Print"))
    offered = []
    in_dialog(None, lambda dialog: offered.extend(dialog.ticks.choice().sheets))
    assert offered == [HandOut.LIST]


def test_a_file_that_cannot_be_written_leaves_the_choice_open(
    in_dialog, press, hands, tmp_path, monkeypatch
):
    def do(dialog):
        press("Save as PDF")(dialog)
        hands.wait_for(dialog.worker)
        assert "out.pdf" in dialog.complaint.text()
        assert dialog.isVisible()
        assert dialog.pdf_button.isEnabled()

    save_to(monkeypatch, tmp_path / "no folder" / "out.pdf")
    in_dialog(DAYS, do)


def test_a_large_layout_never_lands_on_a_later_choice(in_dialog, hands):
    def do(dialog):
        hands.wait_for(dialog.typesetter)
        assert dialog.print_button.isEnabled()
        dialog.ticks.sheets[HandOut.LIST].click()
        assert not dialog.print_button.isEnabled()
        dialog.ticks.days.none.click()
        hands.wait_for(dialog.typesetter)
        assert dialog.preview.message == "No day is chosen."

    hands.open(busy_week(900))
    in_dialog(DAYS, do)


def test_the_dialog_fits_a_small_laptop_and_has_its_help(in_dialog, hands):
    def do(dialog):
        assert dialog.minimumSizeHint().width() <= 1280
        assert dialog.minimumSizeHint().height() <= 650
        hands.press("F1")
        assert dialog.findChild(Manual).browser.toPlainText().startswith("Hand-outs")
        dialog.findChild(Manual).close()

    in_dialog(HandOutChoice(jobs=JobFilter("pump " * 99)), do)


def test_the_preview_shows_the_pages_of_the_range(in_dialog):
    def do(dialog):
        pictures = []
        for number in "121":
            dialog.ranges.setText(number)
            pictures.append(dialog.preview.viewport().grab().toImage())
        assert pictures[0] == pictures[2] != pictures[1]

    in_dialog(DAYS, do)


def test_the_look_ahead_asks_how_far_and_by_what(in_dialog, press, tray):
    def do(dialog):
        fields = dialog.ticks.look_ahead
        assert fields.isHidden()
        for sheet in (HandOut.DAY, HandOut.AHEAD):
            dialog.ticks.sheets[sheet].click()
        assert not fields.isHidden()
        fields.hours.setValue(12)
        fields.by.setCurrentText("Location")
        press("Print")(dialog)

    in_dialog(DAYS, do)
    (page,) = pdf_pages(tray)
    assert page.startswith("Cellar, Mon 1 Mar 00:00 to Tue 2 Mar 07:00")
    assert "Mon 1 Mar 07:00 to Tue 07:00" in page
