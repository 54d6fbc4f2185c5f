"""An xlsx file as the zip of XML parts that it is. Parts that are not edited keep their bytes."""

import posixpath
import zipfile
from io import BytesIO
from typing import Any

from lxml import etree

from wrenchtime.core.plan.problems import PlanError

Element = Any
MOST_UNPACKED_BYTES = 500_000_000

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_TYPES = "[Content_Types].xml"
_PLAIN_STYLES = (
    '<styleSheet xmlns="{}"><fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
    '<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_EMPTY_WORKBOOK = {
    _TYPES: f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.'
    'relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_SPREADSHEET}.sheet.main+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    "</Relationships>",
    "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
    "<bookViews><workbookView/></bookViews><sheets/></workbook>",
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"/>',
}
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def child(parent: Element, name: str, /, **attributes: object) -> Element:
    """Append an element in the parent's namespace."""
    tag = parent.tag[: parent.tag.find("}") + 1] + name
    return etree.SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})


def check_size(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > MOST_UNPACKED_BYTES:
        raise PlanError(f"The file unpacks to {size / 1e6:,.0f} MB, over the limit of 500 MB.")


class Package:
    def __init__(self, content: bytes | None = None) -> None:
        self._trees: dict[str, Element] = {}
        self.parts = {name: text.encode() for name, text in _EMPTY_WORKBOOK.items()}
        if content is not None:
            with zipfile.ZipFile(BytesIO(content)) as archive:
                check_size(archive)
                self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.workbook = self.related("", "officeDocument")[0]

    def read(self, part: str) -> Element:
        """A part's XML, for looking at only."""
        if part in self._trees:
            return self._trees[part]
        parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
        return etree.fromstring(self.parts[part], parser)

    def edit(self, part: str) -> Element:
        """A part's XML, which is written back on saving."""
        return self._trees.setdefault(part, self.read(part))

    @staticmethod
    def _relations_part(part: str) -> str:
        folder, name = posixpath.split(part)
        return posixpath.join(folder, "_rels", f"{name}.rels")

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the part of each relation, by its id."""
        if self._relations_part(part) not in self.parts:
            return {}
        return {
            relation.get("Id"): (
                relation.get("Type").rpartition("/")[2],
                posixpath.normpath(
                    posixpath.join("/", posixpath.dirname(part), relation.get("Target"))
                ).lstrip("/"),
            )
            for relation in self.read(self._relations_part(part)).iterfind("{*}Relationship")
        }

    def related(self, part: str, kind: str) -> list[str]:
        found = self._relations(part).values()
        return [target for each, target in found if each == kind and target in self.parts]

    def sheets(self) -> dict[str, str]:
        """The part of each sheet, by name."""
        relations = self._relations(self.workbook)
        return {
            sheet.get("name"): relations[value][1]
            for sheet in self.read(self.workbook).iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and value in relations and relations[value][1] in self.parts
        }

    @property
    def counts_from_1904(self) -> bool:
        properties = self.read(self.workbook).find("{*}workbookPr")
        return properties is not None and properties.get("date1904") in ("1", "true")

    @property
    def has_macros(self) -> bool:
        return bool(self.related(self.workbook, "vbaProject"))

    def styles(self) -> str:
        if not self.related(self.workbook, "styles"):
            self._add_part("styles", "styles", _PLAIN_STYLES)
        return self.related(self.workbook, "styles")[0]

    def unused_title(self, name: str) -> str:
        """A chart sheet may have the name. Names are read without punctuation, so _ tells apart."""
        sheets = self.read(self.workbook).iterfind("{*}sheets/{*}sheet")
        taken = {sheet.get("name").casefold() for sheet in sheets}
        while name.casefold() in taken:
            name += "_"
        return name

    def add_sheet(self, name: str, *, hidden: bool = False) -> str:
        number = 1
        while any(part.endswith(f"worksheets/sheet{number}.xml") for part in self.parts):
            number += 1
        blank = '<worksheet xmlns="{}"><sheetData/></worksheet>'
        relation = self._add_part(f"worksheets/sheet{number}", "worksheet", blank)
        sheets = self.edit(self.workbook).find("{*}sheets")
        sheet_id = max((int(sheet.get("sheetId")) for sheet in sheets), default=0) + 1
        sheet = child(sheets, "sheet", name=name, sheetId=sheet_id)
        sheet.set(f"{{{self._relation_namespace()}}}id", relation)
        if hidden:
            sheet.set("state", "hidden")
        return self.sheets()[name]

    def _relation_namespace(self) -> str:
        """Strict workbooks use another one than ordinary workbooks."""
        kinds = (relation.get("Type", "") for relation in self.read("_rels/.rels"))
        return str(next(k for k in kinds if k.endswith("/officeDocument")).rpartition("/")[0])

    def _add_part(self, name: str, kind: str, xml: str) -> str:
        part = posixpath.join(posixpath.dirname(self.workbook), f"{name}.xml")
        self.parts[part] = xml.format(etree.QName(self.read(self.workbook)).namespace).encode()
        content_type = f"{_SPREADSHEET}.{kind}+xml"
        child(self.edit(_TYPES), "Override", PartName=f"/{part}", ContentType=content_type)
        taken = self._relations(self.workbook)
        relation = next(f"rId{n}" for n in range(1, len(taken) + 2) if f"rId{n}" not in taken)
        relations = self.edit(self._relations_part(self.workbook))
        kind = f"{self._relation_namespace()}/{kind}"
        child(relations, "Relationship", Id=relation, Type=kind, Target=f"{name}.xml")
        return relation

    def recalculate_on_opening(self) -> None:
        """Formulas keep their saved values, which Excel is asked to bring up to date."""
        workbook = self.edit(self.workbook)
        settings = workbook.find("{*}calcPr")
        if settings is None:
            last = [each for each in workbook if local_name(each) in _BEFORE_CALCULATION][-1]
            last.addnext(settings := child(workbook, "calcPr"))
        settings.set("fullCalcOnLoad", "1")
        # Excel calls a file damaged if this list of formula cells is out of date.
        for part in self.related(self.workbook, "calcChain"):
            del self.parts[part]
            for listing in (self.edit(_TYPES), self.edit(self._relations_part(self.workbook))):
                for entry in list(listing):
                    if entry.get("PartName") == f"/{part}" or entry.get("Type", "").endswith(
                        "/calcChain"
                    ):
                        listing.remove(entry)

    def to_bytes(self, *, as_xlsm: bool = False) -> bytes:
        kind = "application/vnd.ms-excel.sheet.macroEnabled" if as_xlsm else f"{_SPREADSHEET}.sheet"
        for entry in self.edit(_TYPES):
            if entry.get("PartName") == f"/{self.workbook}":
                entry.set("ContentType", f"{kind}.main+xml")
        buffer = BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in self.parts.items():
                if name in self._trees:
                    tree = self._trees[name]
                    content = etree.tostring(tree, encoding="UTF-8", standalone=True)
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 4)
        return buffer.getvalue()
