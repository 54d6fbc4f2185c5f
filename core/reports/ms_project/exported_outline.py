"""The rows of MS Project's task sheet: summaries by WBS or by order, and the tasks under them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.work_orders import order_text, orders_of
from wrenchtime.core.reports.ms_project.exported_tasks import ExportedTask, TaskKind

_Path = tuple[tuple[str, str], ...]
"""The summaries above a task, from the top: what tells each from its neighbours, and its title."""
_APART = {TaskKind.SETUP: "Set-ups", TaskKind.LEFT_OUT: "Not scheduled"}
_DEEPEST, _MOST_BLANK_ROWS, _LARGEST_UID = 20, 1000, 10**8


@dataclass(eq=False)
class SheetRow:
    title: str = ""
    task: ExportedTask | None = None
    """None for a summary."""
    number: tuple[int, ...] = ()
    """Its outline number."""
    under: dict[object, "SheetRow"] = field(default_factory=dict)
    id: int = 0
    uid: int = 0

    def rows(self) -> Iterator["SheetRow"]:
        for row in self.under.values():
            yield row
            yield from row.rows()

    @property
    def tasks(self) -> list[ExportedTask]:
        return [row.task for row in (self, *self.rows()) if row.task]


def sheet_rows(plan: Plan, tasks: list[ExportedTask]) -> list[SheetRow]:
    jobs = [task for task in tasks if task.kind not in _APART]
    paths, top = _by_wbs(jobs) or _by_order(plan, jobs), SheetRow()
    for task in tasks:
        parent = top
        apart = [(task.kind, _APART[task.kind])] if task.kind in _APART else []
        for key, title in (*(apart or paths[task][:_DEEPEST]), (task, "")):
            if key not in parent.under:
                number = (*parent.number, len(parent.under) + 1)
                parent.under[key] = SheetRow(title, task if key is task else None, number)
            parent = parent.under[key]
    rows = list(top.rows())
    _give_ids(rows)
    _give_uids(plan, rows)
    return rows


def _by_wbs(tasks: list[ExportedTask]) -> dict[ExportedTask, _Path]:
    """By a column for each level, as WBS 1 and WBS 2, or else by a code such as A.1.2."""
    own = dict.fromkeys(header for task in tasks for header in task.job.extra)
    headers = [header for header in own if header.upper().startswith("WBS")]
    levels = sorted((h for h in headers if h[-1].isdecimal()), key=lambda h: (len(h), h))

    def text(task: ExportedTask, header: str) -> str:
        return as_text(task.job.extra.get(header))

    if levels or not headers:
        return {t: tuple((x, x) for h in levels if (x := text(t, h))) for t in tasks if levels}
    code, *others = sorted(headers, key=lambda header: "name" in header.lower())
    codes = {task: list(filter(None, text(task, code).split("."))) for task in tasks}
    # MS Project gives each task a code of its own, and P6 that of its summary.
    is_own = not others and len(set(map(tuple, codes.values()))) == len(tasks)
    names = {tuple(codes[task]): text(task, others[-1]) for task in tasks if others}
    return {
        task: tuple(
            (parts[n], f"{'.'.join(parts[: n + 1])} {names.get(tuple(parts[: n + 1]), '')}".strip())
            for n in range(len(parts) - (is_own and parts[-1:] != [] and parts[-1].isdecimal()))
        )
        for task, parts in codes.items()
    }


def _by_order(plan: Plan, tasks: list[ExportedTask]) -> dict[ExportedTask, _Path]:
    orders = orders_of(plan)
    sizes = Counter(orders.values())
    return {
        task: ((order, f"{order} {order_text(task.job)}".strip()),) * (sizes[order] > 1)
        for task in tasks
        for order in [orders[task.job.name]]
    }


def _whole(text: str) -> int:
    """0 unless it is a small whole number."""
    is_number = text.isascii() and text.isdecimal() and len(text) < len(str(_LARGEST_UID))
    return int(text) if is_number else 0


def _give_ids(rows: list[SheetRow]) -> None:
    """An ID is a row's number. Blank rows make it the job's id, if they can for all the jobs."""
    following = 0
    for row in reversed(rows):
        is_job = row.task and row.task.kind not in _APART
        row.id = following = _whole(row.task.job.name) if row.task and is_job else following - 1
    for place, row in enumerate(rows):  # Set-ups and what is not scheduled come last.
        if place and row.tasks[0].kind in _APART:
            row.id = rows[place - 1].id + 1
    ids = [0, *(row.id for row in rows)]
    if ids != sorted(set(ids)) or ids[-1] > len(rows) + _MOST_BLANK_ROWS:
        for number, row in enumerate(rows, 1):
            row.id = number


def _give_uids(plan: Plan, rows: list[SheetRow]) -> None:
    """A job keeps the Unique ID that it came with, or else goes by its row in Jobs."""
    known = {job.name: _whole(as_text(job.extra.get("Unique ID"))) for job in plan.jobs}
    repeats, unused = Counter(known.values()), count(max(known.values(), default=0) + 1)
    uids = {name: uid if uid and repeats[uid] == 1 else next(unused) for name, uid in known.items()}
    for row in rows:
        row.uid = (uids.get(row.task.job.name) if row.task else None) or next(unused)
