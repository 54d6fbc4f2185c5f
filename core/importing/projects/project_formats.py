"""Tells a project file by its content, and says what to do with one that cannot be read."""

import re
from enum import Enum, auto
from pathlib import Path

from wrenchtime.core.excel.grids import OLD_EXCEL, ZIP, read_file
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.projects.link_bundles import bundle_links
from wrenchtime.core.importing.projects.mspdi_reader import read_mspdi
from wrenchtime.core.importing.projects.project_network import ProjectNetwork
from wrenchtime.core.importing.projects.xer_encoding import decode_xer
from wrenchtime.core.importing.projects.xer_reader import read_xer
from wrenchtime.core.importing.text_encodings import decode, marked_encoding
from wrenchtime.core.plan.problems import PlanError

_MOST_BYTES, _OPENING_BYTES = 300_000_000, 8192
_XER = re.compile(r"\s*(ERMHDR|%T\t)")
_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?(?:\w+:)?([A-Za-z]\w*)[\s>/\[]")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_SAVE_AS_XML = (
    "In MS Project, choose File, Save As, and the type XML Format. Then import that file."
)


class _Format(Enum):
    XER = auto()
    MSPDI = auto()
    MPP = auto()
    MPX = auto()
    P6_XML = auto()
    DAMAGED_XER = auto()


_ADVICE = {
    _Format.MPP: f"is in MS Project's own format, which cannot be read. {_SAVE_AS_XML}",
    _Format.MPX: f"is in MS Project's old MPX format, which cannot be read. {_SAVE_AS_XML}",
    _Format.P6_XML: (
        "is P6's own XML, which cannot be read. In P6, choose File, Export, and Primavera PM "
        "(XER) or Microsoft Project XML. Then import that file."
    ),
    _Format.DAMAGED_XER: "is no XER file: line 1 lacks ERMHDR. Export it from P6 again.",
}


def _format_of(path: Path) -> _Format | None:
    try:
        with path.open("rb") as file:
            opening = file.read(_OPENING_BYTES)
    except OSError:
        return None  # Whoever reads it next says why it cannot be read.
    ending = path.suffix.lower()
    if opening.startswith(OLD_EXCEL):
        content = read_file(path)
        # A workbook can have a project embedded in it.
        is_workbook = "Workbook\0".encode("utf-16-le") in content
        is_project = b"MSProject." in content or ending in (".mpp", ".mpt")
        return _Format.MPP if is_project and not is_workbook else None
    text = opening.decode(marked_encoding(opening) or "latin-1", "ignore")
    text = text.replace("\0", "").lstrip("\ufeff")
    if _XER.match(text):
        return _Format.XER
    if text.lstrip().startswith("<") and (root := _ROOT.search(_COMMENT.sub("", text))):
        return {"Project": _Format.MSPDI, "APIBusinessObjects": _Format.P6_XML}.get(root[1])
    if re.match(r"MPX[,;]", text):
        return _Format.MPX
    by_name = {".mpp": _Format.MPP, ".mpt": _Format.MPP, ".xer": _Format.DAMAGED_XER}
    return None if opening.startswith(ZIP) else by_name.get(ending)


def is_project_file(path: Path) -> bool:
    """Raises PlanError, which says what to do, for one in a format that cannot be read."""
    found = _format_of(path)
    if found in _ADVICE:
        raise PlanError(f"{path.name} {_ADVICE[found]}")
    return found is not None


def read_project(path: Path, choices: Choices) -> ProjectNetwork:
    if len(content := read_file(path)) > _MOST_BYTES:
        raise PlanError(
            f"{path.name} is over the limit of {_MOST_BYTES // 10**6} MB for a project."
        )
    is_xer = _format_of(path) == _Format.XER
    text, _, guess = (decode_xer if is_xer else decode)(content, choices.encoding)
    if is_xer:
        network = read_xer(text.replace("\0", ""), path.name, choices.project)
    elif choices.project:
        raise PlanError(f"{path.name} has one project, so there is none to choose.")
    else:
        network = read_mspdi(text.rstrip("\0\x1a"), path.name)
    network.guessed_encoding = guess
    bundle_links(network)
    return network
