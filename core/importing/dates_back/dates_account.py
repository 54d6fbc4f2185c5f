"""What a planner is told about the dates that go back."""

from collections.abc import Iterator

from wrenchtime.core.importing.dates_back.dated_list import DatedList
from wrenchtime.core.wording import counted, listed

_HOLDS = {
    "listed_start": "Start",
    "listed_start_time": "Start time",
    "listed_end": "End",
    "listed_end_time": "End time",
}


def headline(dated: DatedList) -> str:
    rows = counted(len(dated.rows), "row")
    return f"{dated.copy.name}: {rows}, {len(dated.changed):,} changed."


def filled_columns(dated: DatedList) -> dict[str, str]:
    """By header, what goes in each."""
    dates = {column.header: _HOLDS[column.role] for column in dated.columns}
    return dates | {dated.copy.headers[at]: "Crew" for at in dated.crews.written.values()}


def column_lines(dated: DatedList) -> list[str]:
    added = {column.header for column in dated.added}
    return [
        f"{holds} → {header}" + " (a new column)" * (header in added)
        for header, holds in filled_columns(dated).items()
    ]


def notes(dated: DatedList) -> list[str]:
    return [*_doubts(dated), *_about_columns(dated), *_about_rows(dated)]


def _jobs(names: list[str], what: str) -> Iterator[str]:
    if names:
        yield f"{what}: {counted(len(names), 'job')} ({listed(names)})."


def _doubts(dated: DatedList) -> Iterator[str]:
    yield from _jobs(dated.flagged, "Scheduled against a rule, and sent as they stand")
    if split := dated.split_orders:
        yield (
            f"Only part of {counted(len(split), 'order')} is scheduled ({listed(split)}). "
            "The other operations keep their listed dates."
        )
    yield from _jobs(
        dated.crews.unwritten, "Needs changed in a way that the list cannot show; change by hand"
    )
    for column in dated.columns:
        if column.role in dated.copy.guessed and not column.is_added:
            holds = _HOLDS[column.role].lower()
            yield f'The import only guessed that "{column.header}" is the {holds}. Check that.'
        if column.is_unlike_list:
            yield f'The list does not show how it writes "{column.header}", so the year is first.'
    if dated.guessed_language:
        yield f"The list's dates do not tell their language. {dated.guessed_language} is used."


def _about_columns(dated: DatedList) -> Iterator[str]:
    for role in dated.copy.spared:
        yield (
            f'"{dated.copy.header(role)}" may be a limit or an actual, so it stays as it is. To '
            f"fill it, import the list again and say that it is the Listed {_HOLDS[role].lower()}."
        )
    if added := dated.added:
        lacking = listed([_HOLDS[column.role].lower() for column in added], 4)
        told = f"The list has no column for the {lacking}, so "
        told += "one is added at the right." if len(added) == 1 else "they are added at the right."
        has_own = len(added) < len(dated.columns)
        yield told + " Only the list's own columns make a row count as changed." * has_own
    if swapped := [f'"{column.header}"' for column in dated.columns if column.is_swapped]:
        yield f"Excel had swapped day and month in {listed(swapped)}. All its dates are text again."
    yield from _jobs(list(dated.crews.written), "With a new crew")


def _about_rows(dated: DatedList) -> Iterator[str]:
    copy = dated.copy
    yield from _jobs(dated.not_scheduled, "Not scheduled, so with their listed dates")
    yield from _jobs(dated.from_earlier_list, "From an earlier list, so at the end")
    yield from _jobs(dated.not_in_list, "Left out, as in the plan but not in the list")
    if summaries := sum(map(len, dated.summaries.values())):
        yield f"Sent as listed, unless only changed rows go: {counted(summaries, 'summary row')}."
    left_out = {
        "closed work": copy.closed,
        "skipped at import for other reasons": copy.other_skipped,
        "deleted from the plan": dated.deleted,
    }
    yield from (f"Left out, as {why}: {counted(n, 'row')}." for why, n in left_out.items() if n)
