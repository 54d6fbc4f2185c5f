"""Cuts a table into pages: its columns' widths, its cells' lines, and where each page ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wrenchtime.core.reports.hand_out_tables import Entry, Row, Section, Table
from wrenchtime.core.reports.paper import LEADING, Paper
from wrenchtime.core.reports.text_widths import WidthOf, wrapped

# In points.
TYPE_SIZE, TITLE_SIZE, PADDING = 8.5, 14, 3
LINE = TYPE_SIZE * LEADING
TITLE_HEIGHT, HEADINGS_HEIGHT = 21, 2 * LINE + PADDING
_HANDWRITING_HEIGHT, _SUBHEADING_HEIGHT = 20, LINE + PADDING
_WIDEST_UNWRAPPED = 120
_MOST_LINES_A_ROW = 30
"""More would fit neither a page nor a row in Excel."""
BOLD = 1.1
"""How much wider bold type is."""


class CellLines(NamedTuple):
    entry: Entry
    lines: list[str]
    plain: int
    """How many of the lines are its text. The rest are its note."""


class PageRow(NamedTuple):
    row: Row
    cells: list[CellLines]
    height: float
    is_joined: bool
    """It goes on from the row above."""

    @property
    def is_subheading(self) -> bool:
        return not self.cells


@dataclass
class TablePage:
    table: Table
    section: Section
    widths: list[float]
    headings: list[list[str]]
    """The lines of each."""
    part: int
    parts: int = 1
    rows: list[PageRow] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.section.title + f" ({self.part} of {self.parts})" * (self.parts > 1)


def head_lines(text: str, paper: Paper) -> list[str]:
    """A summary or a notice, as it stands under a page's title."""
    return wrapped(text, paper.width / TYPE_SIZE / BOLD)


def _column_widths(table: Table, total: float, width_of: WidthOf) -> list[float]:
    def points(text: str) -> float:
        return width_of(text) * TYPE_SIZE + 2 * PADDING + 1

    rows = [row.at_top or row.cells for section in table.sections for row in section.rows]
    least, wanted = [], []
    for place, heading in enumerate(table.headings):
        texts = {text for row in rows for text in (row[place].text, row[place].note)}
        widest = max(map(points, texts), default=0)
        head = max([heading.least, *(points(word) * BOLD for word in heading.text.split())])
        least.append(head if heading.share else max(head, min(widest, _WIDEST_UNWRAPPED)))
        wanted.append(max(least[-1], widest * bool(heading.share)))
    widths, spare = list(least), total - sum(least)
    shares = {n: head.share for n, head in enumerate(table.headings) if wanted[n] > least[n]}
    # Those that want least are served first, so that the others get what they leave.
    for place in sorted(shares, key=lambda n: (wanted[n] - least[n]) / shares[n]):
        due = max(spare, 0) * shares[place] / sum(shares.values())
        widths[place] = min(wanted[place], least[place] + due)
        spare -= widths[place] - least[place]
        del shares[place]
    widths[-1] += max(spare, 0)
    return [width * total / sum(widths) for width in widths]


class _Layout:
    def __init__(self, table: Table, paper: Paper, width_of: WidthOf, spare: float) -> None:
        self.table, self.paper, self.width_of = table, paper, width_of
        self.height = paper.height - spare
        self.widths = _column_widths(table, paper.width, width_of)
        self.ems = [(width - 2 * PADDING) / TYPE_SIZE for width in self.widths]
        self.headings = [
            wrapped(heading.text, ems / BOLD, width_of)
            for heading, ems in zip(table.headings, self.ems, strict=True)
        ]

    def _cell(self, entry: Entry, ems: float) -> CellLines:
        lines = wrapped(entry.text, ems, self.width_of)
        return CellLines(entry, lines + wrapped(entry.note, ems, self.width_of), len(lines))

    def _pieces(self, row: Row, entries: Sequence[Entry]) -> Iterator[PageRow]:
        """One, unless a description runs to half a page or more."""
        cells = list(map(self._cell, entries, self.ems))
        tallest = max(1, *(len(cell.lines) for cell in cells))
        for first in range(0, tallest, _MOST_LINES_A_ROW):
            height = min(tallest - first, _MOST_LINES_A_ROW) * LINE + PADDING
            yield PageRow(
                row,
                cells if tallest <= _MOST_LINES_A_ROW else [_part(c, first) for c in cells],
                max(height + PADDING, _HANDWRITING_HEIGHT) if self.table.is_written_on else height,
                is_joined=first > 0 or row.at_top is not None,
            )

    def pages(self, section: Section) -> list[TablePage]:
        texts = section.summary, self.table.notice
        head = sum(len(head_lines(text, self.paper)) for text in texts) * LINE
        room = self.height - TITLE_HEIGHT - head - PADDING - HEADINGS_HEIGHT
        pages, used = [TablePage(self.table, section, self.widths, self.headings, 1)], 0.0
        for row in section.rows:
            for place, piece in enumerate(self._pieces(row, row.cells)):
                is_new = bool(used) and row.under != pages[-1].rows[-1].row.under
                if used and used + piece.height + _SUBHEADING_HEIGHT * is_new > room:
                    part, used = len(pages) + 1, 0
                    pages.append(TablePage(self.table, section, self.widths, self.headings, part))
                    if row.at_top and not place:
                        piece = next(self._pieces(row, row.at_top))
                if row.under and (is_new or not used):
                    pages[-1].rows.append(PageRow(row, [], _SUBHEADING_HEIGHT, is_joined=False))
                    used += _SUBHEADING_HEIGHT
                pages[-1].rows.append(piece)
                used += piece.height
        for page in pages:
            page.parts = len(pages)
        return pages


def _part(cell: CellLines, first: int) -> CellLines:
    lines, plain = cell.lines[first : first + _MOST_LINES_A_ROW], max(cell.plain - first, 0)
    if lines == cell.lines:
        return cell
    entry = Entry(" ".join(lines[:plain]), note=" ".join(lines[plain:]))
    return CellLines(entry, lines, plain)


def table_pages(table: Table, paper: Paper, width_of: WidthOf, spare: float = 0) -> list[TablePage]:
    """`spare` is a height to leave free on each page."""
    layout = _Layout(table, paper, width_of, spare)
    return [page for section in table.sections for page in layout.pages(section)]
