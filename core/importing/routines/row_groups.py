"""What a home-made list leaves to its layout: headings, and an asset named once for many rows."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from wrenchtime.core.excel.headers import is_totals_row, squashed
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.routines.frequencies import known_frequencies
from wrenchtime.core.importing.routines.marks import is_tick_header
from wrenchtime.core.importing.vocabulary import words_for
from wrenchtime.core.plan.cells import as_text, loose, plain

_LONGEST_SERIAL = 3


@dataclass
class Group:
    asset: str = ""
    section: str = ""
    frequency: str = ""


@dataclass
class Layout:
    passed_over: dict[int, str] = field(default_factory=dict)
    """The rows that are no routines, each with what it is."""
    group_of: dict[int, Group] = field(default_factory=dict)
    """For each of the other rows, what the headings above it say."""
    asset_row: dict[int, int] = field(default_factory=dict)
    """For a row that leaves its asset blank, the row above that names it."""


def layout_of(
    table: ListTable, says_how_often: Callable[[int], bool], wanted: bool | None
) -> Layout:
    """`wanted` is the planner's word on whether the rows are grouped by asset."""
    layout, headings = Layout(), dict[int, str]()
    headers = {squashed(header) for header in table.headers}
    is_grouped = wanted
    for row, below in pairwise([*table.rows, 0]):
        if what := _furniture(table, row, headers):
            layout.passed_over[row] = what
            continue
        text = _heading(table, row, below, says_how_often(row))
        # A grouped list opens with a heading. In any other, a lone text is a note or a task.
        is_grouped = bool(text) if is_grouped is None else is_grouped
        if text and not _is_lone_task(table, row, text, is_grouped):
            headings[row] = text
            layout.passed_over[row] = "is a heading or a note"
    rows = [row for row in table.rows if row in headings or row not in layout.passed_over]
    group, has_assets = Group(), "asset" in table.columns
    for is_heading, run in groupby(rows, key=headings.__contains__):
        if is_heading:
            group = _under(group, [headings[row] for row in run], bool(is_grouped))
        else:
            layout.group_of |= dict.fromkeys(run, group)
    if has_assets:
        _place_under_assets(table, layout, headings)
    else:
        _tell_namesakes_apart(layout)
    if has_assets and (_names_each_asset_once(table, layout) if wanted is None else wanted):
        named = None
        for row in layout.group_of:
            named = row if table.text(row, "asset") else named
            if named not in (None, row) and not layout.group_of[row].asset:
                layout.asset_row[row] = named or row
    return layout


def _furniture(table: ListTable, row: int, headers: set[str]) -> str:
    texts = _texts(table, row)
    same = sum(
        as_text(c) == p.header for c, p in zip(table.rows[row], table.profiles, strict=False) if c
    )
    if same > 1 and 2 * sum(squashed(text) in headers for text in texts) > len(texts):
        is_named = any(table.text(row, role) for role in table.columns)
        if not is_named or any(
            table.text(row, role) == table.header(role) for role in table.columns
        ):
            return "repeats the header"
    is_numbered = any(map(str.isdecimal, table.text(row, "name")))
    return "is a row of totals" if not is_numbered and is_totals_row(table.rows[row]) else ""


def _texts(table: ListTable, row: int) -> list[str]:
    cells = table.rows[row] if row else ()
    return [text for cell in cells if (text := " ".join(as_text(cell).split()))]


def _heading(table: ListTable, row: int, below: int, says_how_often: bool) -> str:
    """A lone text, perhaps after a serial: A above 1 and 2, or 3 above 3.1."""
    texts = _texts(table, row)
    if len(texts) == 2 and len(serial := texts[0]) <= _LONGEST_SERIAL and not says_how_often:
        is_in_turn = serial.isdecimal() and "".join(_texts(table, below)[:1]) in (
            str(int(serial) + 1),
            "",
        )
        is_own = serial in (table.text(row, "name"), table.text(row, "asset"))
        texts = texts if is_in_turn or is_own else texts[1:]
    return texts[0] if len(texts) == 1 and len(table.headers) > 1 else ""


def _is_lone_task(table: ListTable, row: int, text: str, is_grouped: bool) -> bool:
    """Where headings do not name the assets, it is one whose frequency was left out."""
    is_ungrouped = "asset" in table.columns or not is_grouped
    return is_ungrouped and bool(table.text(row, "description")) and not frequency_in_heading(text)


def frequency_in_heading(heading: str) -> str:
    """Weekly, or Weekly checks."""
    words = [word for word in heading.split() if plain(word) not in words_for("chores")]
    text = " ".join(words).strip(" :")
    return text if len(text) > 1 and is_tick_header(text) and known_frequencies(text) else ""


def _under(group: Group, headings: list[str], names_assets: bool) -> Group:
    """Of two headings together, the upper is the section and the lower is the asset."""
    frequency = next(filter(None, map(frequency_in_heading, reversed(headings))), "")
    names = [text for text in headings if not frequency_in_heading(text) and names_assets]
    section = names[-2] if len(names) > 1 else group.section
    return Group(names[-1] if names else group.asset, section, frequency or group.frequency)


def _place_under_assets(table: ListTable, layout: Layout, headings: dict[int, str]) -> None:
    """Where rows name their own assets, a heading says where those are."""
    is_in_column = any(table.text(row, "asset") for row in headings)
    is_filled = any(table.text(row, "asset") for row in layout.group_of)
    if is_filled or not is_in_column:
        for row, group in layout.group_of.items():
            layout.group_of[row] = Group("", group.asset, group.frequency)


def _tell_namesakes_apart(layout: Layout) -> None:
    sections = defaultdict(set)
    for group in layout.group_of.values():
        sections[loose(group.asset)].add(group.section)
    for row, group in layout.group_of.items():
        if len(sections[loose(group.asset)]) > 1 and group.section:
            name = f"{group.asset} ({group.section})"
            layout.group_of[row] = Group(name, group.section, group.frequency)


def _names_each_asset_once(table: ListTable, layout: Layout) -> bool:
    """A system's export has ids, and its blank asset means that the work is on a location."""
    assets = [table.text(row, "asset") for row in layout.group_of]
    named = list(filter(None, assets))
    is_once = not any(a and a == b for a, b in pairwise(assets))
    is_sparse = 2 * len(named) <= len(assets)
    is_placed = any(
        table.text(row, "location") and not table.text(row, "asset") for row in layout.group_of
    )
    is_export = "name" in table.columns and (is_placed or not is_sparse)
    return bool(named and assets[0]) and is_once and not is_export
