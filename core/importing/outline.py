"""Which rows of a project's task list are summaries, and of which rows."""

from wrenchtime.core.importing.list_cells import CellReader


def summary_rows(reader: CellReader, rows: list[int]) -> dict[int, list[int]]:
    """Each summary row, with all the rows under it."""
    flagged = {row for row in rows if reader.is_yes(row, "summary")}
    levels = _levels(reader, rows) or [int(row not in flagged) for row in rows]
    under: dict[int, list[int]] = {row: [] for row in flagged}
    above: list[tuple[int, int]] = []
    for row, level in zip(rows, levels, strict=True):
        while above and above[-1][1] >= level:
            above.pop()
        for summary, _ in above:
            under.setdefault(summary, []).append(row)
        above.append((row, level))
    return under


def _levels(reader: CellReader, rows: list[int]) -> list[int]:
    table = reader.table
    stated = [table.text(row, "outline_level") for row in rows]
    if all(text.isdecimal() for text in stated):
        return list(map(int, stated))
    numbers = [table.text(row, "outline_number") for row in rows]
    known = set(numbers)
    if len(known) == len(rows) and any(n.rpartition(".")[0] in known for n in numbers if "." in n):
        return [number.count(".") for number in numbers]
    # MS Project and P6 indent what they copy. In other lists a leading space is only a slip.
    for role in ("description", "name") if table.is_project_plan else ():
        cells = [table.cell(row, role) for row in rows]
        indents = [len(c) - len(c.lstrip()) if isinstance(c, str) else 0 for c in cells]
        if sum(indent > 1 for indent in indents) * 2 >= len(rows) and len(set(indents)) > 1:
            return indents
    return []
