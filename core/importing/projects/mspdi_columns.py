"""MS Project's outline, notes, custom fields and outline codes, as a task's own columns."""

from wrenchtime.core.importing.projects.file_fields import moment_in
from wrenchtime.core.importing.projects.mspdi_outline import OutlineRow
from wrenchtime.core.importing.projects.project_network import UNIQUE_ID, wbs_columns
from wrenchtime.core.importing.projects.xml_records import XmlRecord
from wrenchtime.core.plan.cells import Cell

_DEEPEST_CODE = 20


class TaskColumns:
    def __init__(self, project: XmlRecord) -> None:
        fields = project.each("ExtendedAttributes", "ExtendedAttribute")
        codes = project.each("OutlineCodes", "OutlineCode")
        self.headers = {
            each.text("FieldID"): header
            for each in (*codes, *fields)
            if (header := each.text("Alias") or each.text("FieldName"))
        }
        values = (value for code in codes for value in code.each("Values", "Value"))
        self._values = {value.text("ValueID"): value for value in values}

    def of(self, row: OutlineRow) -> dict[str, Cell]:
        task, above = row.record, [each.record for each in row.above() if each.level > 0][::-1]
        code = above[-1].text("WBS") or above[-1].text("OutlineNumber") if above else ""
        columns = wbs_columns(code, [each.text("Name") for each in above])
        for field in (*task.each("ExtendedAttribute"), *task.each("OutlineCode")):
            key, text = field.text("FieldID"), field.text("Value") or self._looked_up(field)
            columns.setdefault(self.headers.get(key, f"Field {key}"), moment_in(text) or text)
        return columns | {
            "Notes": task.text("Notes") or columns.get("Notes"),
            UNIQUE_ID: task.text("UID"),
        }

    def _looked_up(self, field: XmlRecord) -> str:
        key, parts = field.text("ValueID"), list[str]()
        while key and (value := self._values.get(key)) and len(parts) < _DEEPEST_CODE:
            parts.append(value.text("Value"))
            key = value.text("ParentValueID")
        return ".".join(parts[::-1])
