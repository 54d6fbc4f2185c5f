"""Hand-outs as the text that they hold."""

from wrenchtime.core.reports.hand_out_choice import HandOutChoice
from wrenchtime.core.reports.hand_outs import hand_outs
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.reports.report_contents import columns_to_report
from wrenchtime.core.reports.selection import Selection


def selection(source, *sheets, paper=Paper.A4, **choice):
    return Selection(columns_to_report(source), HandOutChoice(sheets, paper=paper, **choice))


def parts(source, sheet, **choice):
    return list(hand_outs(selection(source, sheet, **choice)))


def read(table, *headers):
    """By section, the text and note of these columns in each row."""
    places = [[heading.text for heading in table.headings].index(header) for header in headers]
    return {
        section.title: [
            tuple(f"{row.cells[n].text} {row.cells[n].note}".strip() for n in places)
            for row in section.rows
        ]
        for section in table.sections
    }
