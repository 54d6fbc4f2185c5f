"""P6's WBS, activity codes and user-defined fields, as activities' own columns."""

from collections.abc import Iterator

from wrenchtime.core.importing.projects.file_fields import moment_in
from wrenchtime.core.importing.projects.plan_names import UniqueNames
from wrenchtime.core.importing.projects.project_network import Activity, wbs_columns
from wrenchtime.core.importing.projects.xer_tables import XerRow, XerTables
from wrenchtime.core.plan.cells import Cell

_DEEPEST_WBS = 50


class WbsTree:
    def __init__(self, tables: XerTables) -> None:
        self._nodes = tables.by("PROJWBS", "wbs_id")
        self._columns: dict[str, dict[str, Cell]] = {}

    def columns(self, key: str) -> dict[str, Cell]:
        if key not in self._columns:
            path = self._path(key)
            code = ".".join(node.text("wbs_short_name") for node in path)
            self._columns[key] = wbs_columns(code, [node.text("wbs_name") for node in path])
        return dict(self._columns[key])

    def _path(self, key: str) -> list[XerRow]:
        """From the top, without the node that stands for the whole project."""
        path: dict[str, XerRow] = {}
        while (node := self._nodes.get(key)) and key not in path and len(path) < _DEEPEST_WBS:
            if node.text("proj_node_flag") == "Y":
                break
            path[key], key = node, node.text("parent_wbs_id")
        return list(path.values())[::-1]


def add_codes_and_fields(tables: XerTables, activities: dict[str, Activity]) -> None:
    """A global code, a project's code and a field can share a name. Each keeps its own column."""
    names, headers = UniqueNames(), dict[XerRow, str]()
    for header in dict.fromkeys(h for activity in activities.values() for h in activity.columns):
        names.name(header)
    for key, kind, header, cell in (*_codes(tables), *_user_fields(tables)):
        if activity := activities.get(key):
            if kind not in headers:
                headers[kind] = names.name(header)[0]
            activity.columns[headers[kind]] = cell


def _codes(tables: XerTables) -> Iterator[tuple[str, XerRow, str, Cell]]:
    kinds = tables.by("ACTVTYPE", "actv_code_type_id")
    codes = {
        key: (
            kind,
            kind.text("actv_code_type"),
            row.text("actv_code_name") or row.text("short_name"),
        )
        for key, row in tables.by("ACTVCODE", "actv_code_id").items()
        if (kind := kinds.get(row.text("actv_code_type_id")))
    }
    for row in tables.rows["TASKACTV"]:
        if code := codes.get(row.text("actv_code_id")):
            yield row.text("task_id"), *code


def _user_fields(tables: XerTables) -> Iterator[tuple[str, XerRow, str, Cell]]:
    kinds = tables.by("UDFTYPE", "udf_type_id")
    for row in tables.rows["UDFVALUE"]:
        kind, day = kinds.get(row.text("udf_type_id")), row.text("udf_date")
        if kind and kind.text("table_name") == "TASK":
            cell = row.text("udf_text") or moment_in(day) or day or row.number("udf_number")
            header = kind.text("udf_type_label") or kind.text("udf_type_name")
            yield row.text("fk_id"), kind, header, cell
