"""A list's whole way into a plan, in one call."""

import os
from dataclasses import dataclass
from pathlib import Path

from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import doubts_about
from wrenchtime.core.importing.import_summary import account
from wrenchtime.core.importing.importer import Backlog, backlog_in
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.list_table import find_table
from wrenchtime.core.importing.plan_merge import Merge, as_new_plan, into_plan
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Status


@dataclass(frozen=True)
class ListImport:
    """Its properties are public API. Its fields are not."""

    backlog: Backlog
    merge: Merge
    choices: Choices

    @property
    def plan(self) -> Plan:
        return self.merge.plan

    @property
    def doubts(self) -> list[str]:
        """What could be wrong, gravest first."""
        return [doubt.text for doubt in doubts_about(self.backlog, self.merge)]

    @property
    def account(self) -> dict[str, list[str]]:
        """What became of every row, under headings."""
        return account(self.backlog, self.merge)


def import_list(
    path: str | os.PathLike[str],
    choices: Choices | None = None,
    *,
    into: Plan | None = None,
    gone: Status | None = None,
) -> ListImport:
    """A new plan from an exported list, or the plan `into` brought up to date.

    Answers saved from an earlier import fill in what `choices` leaves out. Jobs that the list no
    longer has get the status `gone`. Raises PlanError if it cannot be read without a choice.
    """
    given, path = choices or Choices(), Path(path)
    file = read_list(read_file(path), path.name, given.encoding)
    table = find_table(file, given)
    used = saved_answers.recall(table, given, into)
    backlog = backlog_in(file, table if used == given else find_table(file, used), used)
    merge = into_plan(into, backlog, used, gone) if into else as_new_plan(backlog, used)
    return ListImport(backlog, merge, used)
