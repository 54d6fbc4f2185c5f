"""`wrenchtime dates`."""

from argparse import ArgumentParser, Namespace

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core import wording
from wrenchtime.core.importing.dates_back import dates_account
from wrenchtime.core.importing.dates_back.dated_files import suggested_name, write_dates
from wrenchtime.core.importing.dates_back.dated_list import dated_list
from wrenchtime.core.progress import Progress


def declare(_: str, parser: ArgumentParser) -> Handler:
    runner.add_plan_argument(parser)
    runner.add_output_argument(
        parser, "ending in .xlsx, .csv, .txt or .tsv; without it, only a preview"
    )
    parser.add_argument(
        "--changed", action="store_true", help="only the rows that differ from the list's"
    )
    return _dates


def _dates(options: Namespace, _: Progress) -> Answer:
    dated = dated_list(runner.open_plan(options.plan))
    suggested, notes, count = suggested_name(dated.copy), dates_account.notes(dated), 0
    ending = f'Nothing was saved: -o names the file to write, such as "{suggested}".'
    warnings: list[str] = []
    if path := options.output:
        count, *said = write_dates(dated, path, options.plan, changed_only=options.changed)
        runner.warn(warnings := list(filter(None, said)))
        ending = f"Saved {path}, with {wording.counted(count, 'row')}."
    columns = [f"  {line}" for line in dates_account.column_lines(dated)]
    data = {
        "file": options.output,
        "suggested_file": suggested,
        "list": dated.copy.name,
        "rows": len(dated.rows),
        "changed": len(dated.changed),
        "written": count,
        "columns": dates_account.filled_columns(dated),
        "added": [column.header for column in dated.added],
        "not_scheduled": dated.not_scheduled,
        "not_in_list": dated.not_in_list,
        "from_earlier_list": dated.from_earlier_list,
        "skipped": dated.copy.closed + dated.copy.other_skipped,
        "deleted": dated.deleted,
        "new_crews": list(dated.crews.written),
        "needs_not_written": dated.crews.unwritten,
        "flagged": dated.flagged,
        "notes": [*notes, *warnings],
    }
    return Answer(data, [dates_account.headline(dated), *columns, *notes, ending])
