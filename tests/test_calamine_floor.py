"""What older releases of python-calamine got wrong, so that a run at the floors would notice."""

from io import BytesIO
from zipfile import ZipFile

import xlsxwriter

from wrenchtime.core.importing.list_formats import read_list


def first_cell(file):
    return read_list(file.getvalue(), "list").grids[0].rows[0][0]


def workbook_with(value, shown="General"):
    with xlsxwriter.Workbook(file := BytesIO()) as book:
        book.add_worksheet().write(0, 0, value, book.add_format({"num_format": shown}))
    return file


def test_a_date_beyond_the_year_9999_does_not_crash():
    assert first_cell(workbook_with(3e6, "yyyy-mm-dd")) == 3e6


def test_excels_escaped_characters_are_read():
    assert first_cell(workbook_with("a\rb_x000D_")) == "a\rb_x000D_"


def test_a_tab_in_an_ods_cell_still_parts_its_words():
    with ZipFile(file := BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<table:table table:name="List"><table:table-row>'
            '<table:table-cell office:value-type="string"><text:p>Oil<text:tab/>pump</text:p>'
            "</table:table-cell></table:table-row></table:table>",
        )
    assert first_cell(file) == "Oil\tpump"
