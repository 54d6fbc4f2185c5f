"""The plain text that spreadsheets put on the clipboard: tabs between cells, a line for each row.

Excel quotes a cell only if it holds a line break or a tab, so an opening quote may be just a
character. Others also quote a cell that holds a quote. Where the text has several readings, the
HTML that came with it decides, and failing that the shape of the block.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from html.parser import HTMLParser

Rows = list[list[str]]
_QUOTED = re.compile(r'"((?:[^"]|"")*)"(\t|\r\n?|\n|\Z)')
_BARE = re.compile(r"([^\t\r\n]*)(\t|\r\n?|\n|\Z)")
_WIDEST_SPAN = 1000


def tabbed(rows: Iterable[Iterable[str]]) -> str:
    def quoted(cell: str) -> str:
        return '"' + cell.replace('"', '""') + '"' if re.search(r'^"|[\t\r\n]', cell) else cell

    return "".join("\t".join(map(quoted, row)) + "\n" for row in rows)


def rows_in(text: str, html: str = "") -> Rows:
    if not re.search(r'(?:^|[\t\r\n])"', text):
        return _split(text, lambda _: False)
    likely, possible, literal = (
        _split(text, rule) for rule in (_is_likely_quoted, _needs_quotes, lambda _: False)
    )
    table = _Table(html).rows
    # HTML loses tabs and runs of spaces, so a reading of the text that agrees with it is better.
    for rows in (likely, possible, literal):
        if _squeezed(rows) == _squeezed(table):
            return rows
    if table and _letters(cell for row in table for cell in row) == _letters([text]):
        return table
    blocks = (rows for rows in (likely, possible, literal) if len(set(map(len, rows))) == 1)
    return next(blocks, likely)


def _needs_quotes(inside: str) -> bool:
    return bool(re.search(r'["\t\r\n]', inside))


def _is_likely_quoted(inside: str) -> bool:
    """Not so if it looks like whole rows, between a stray quote and a later inch mark."""
    return _needs_quotes(inside) and "\r" not in inside and not {"\t", "\n"} <= set(inside)


def _split(text: str, is_quoted: Callable[[str], bool]) -> Rows:
    rows: Rows = []
    place, ending = 0, "\n"
    while place < len(text) or ending == "\t":
        if ending != "\t":
            rows.append([])
        match = _QUOTED.match(text, place)
        if match and is_quoted(match[1]):
            rows[-1].append(re.sub(r"\r\n?", "\n", match[1]).replace('""', '"'))
        else:
            match = _BARE.match(text, place)
            assert match
            rows[-1].append(match[1])
        place, ending = match.end(), match[2]
    return rows


def _squeezed(rows: Sequence[Sequence[str]]) -> Rows:
    return [["".join(cell.split()) for cell in row] for row in rows]


def _letters(cells: Iterable[str]) -> str:
    return re.sub(r'[\s"]', "", "".join(cells))


class _Table(HTMLParser):
    """The cells of an HTML table, with blanks under and beside a merged one."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.rows: Rows = []
        self._open: int | None = None
        self._covered_until: dict[int, int] = {}
        """For a column, the last row that a merged cell takes up."""
        self.feed(html)
        self.rows = [[cell.replace("\xa0", " ").strip() for cell in row] for row in self.rows]

    def _skip_covered(self) -> None:
        while self._covered_until.get(len(self.rows[-1]), 0) >= len(self.rows):
            self.rows[-1].append("")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._open = None
            self._skip_covered()
        elif tag in ("td", "th") and self.rows:
            spans = {name: int(n) for name, n in attrs if n and re.fullmatch(r"[1-9]\d{0,6}", n)}
            self._open = len(self.rows[-1])
            for place in range(min(spans.get("colspan", 1), _WIDEST_SPAN)):
                last_row = len(self.rows) + spans.get("rowspan", 1) - 1
                self._covered_until[self._open + place] = last_row
            self._skip_covered()
        elif tag == "br" and self._open is not None:
            self.rows[-1][self._open] += "\n"

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            row, words = self.rows[-1], re.sub(r"[ \t\r\n]+", " ", data)
            row[self._open] += words.lstrip(" ") if row[self._open].endswith("\n") else words
