"""An XML file as records: each element that has others inside it, with their texts by name."""

import re
from xml.parsers import expat

from wrenchtime.core.importing.projects.file_fields import MOST_HOURS, Fields, refusal
from wrenchtime.core.plan.problems import PlanError

_DEEPEST, _MOST_RECORDS = 40, 2_000_000
_NUMBER = r"(\d{1,12}(?:[.,]\d{1,20})?)"
_DURATION = re.compile(
    rf"(-?)P(?:0Y)?(?:0M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)
_BULKY = "TimephasedData"
"""Work and cost day by day, which can be most of a file."""


class XmlRecord(Fields):
    __slots__ = ("children", "file", "line", "source", "tag", "texts")

    def __init__(self, tag: str, line: int, file: str, source: str) -> None:
        self.tag, self.line, self.file, self.source = tag, line, file, source
        self.texts: dict[str, str] = {}
        self.children: list[XmlRecord] = []

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def says(self, name: str, *, usual: bool = False) -> bool:
        return text.lower() in ("1", "true") if (text := self.text(name)) else usual

    def whole(self, name: str, usual: int = 0) -> int:
        number = self.number(name)
        return usual if number is None else int(number)

    def hours(self, name: str, most: float = MOST_HOURS) -> float | None:
        if not (text := self.text(name)):
            return None
        if not (found := _DURATION.fullmatch(text)):
            raise self.refuse(name, "is not a duration such as PT8H0M0S")
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in found.groups("0")[1:])
        if (total := 24 * days + hours + minutes / 60 + seconds / 3600) > most:
            raise self.refuse(name, f"is over the limit of {most:,.0f} hours")
        return 0.0 if found[1] else total

    def each(self, *path: str) -> list["XmlRecord"]:
        found = [self]
        for tag in path:
            found = [child for record in found for child in record.children if child.tag == tag]
        return found

    def refuse(self, name: str, message: str) -> PlanError:
        rest = self.source.split("\n", self.line - 1)[-1]
        line = self.line + rest.count("\n", 0, max(0, rest.find(f"<{name}>")))
        return refusal(self.file, line, f"in {name} {message}.", self.text(name))


def root_of(text: str, file: str) -> XmlRecord:
    """Raises PlanError for XML that is not well formed, or that has a DOCTYPE."""
    parser, top = expat.ParserCreate(), XmlRecord("", 1, file, text)
    records, pieces = [top], list[str]()
    # Most elements hold only text, so one becomes a record when another begins inside it.
    last, last_line, count = "", 0, 0

    def begin(tag: str, _: object) -> None:
        nonlocal last, last_line, count
        if last:
            record = XmlRecord(last.rpartition(":")[2], last_line, file, text)
            if last != _BULKY:
                records[-1].children.append(record)
                count += 1
            records.append(record)
            if len(records) > _DEEPEST or count > _MOST_RECORDS:
                limits = f"{_MOST_RECORDS:,} records, {_DEEPEST} deep"
                raise refusal(file, last_line, f"The file is over the limit of {limits}.")
        last, last_line = tag, parser.CurrentLineNumber
        pieces.clear()

    def end(tag: str) -> None:
        nonlocal last
        if last:
            records[-1].texts[tag.rpartition(":")[2] if ":" in tag else tag] = "".join(pieces)
            last = ""
        else:
            records.pop()

    def refuse_doctype(*_: object) -> None:
        message = "The file has a DOCTYPE, which MS Project never writes. It is not read."
        raise refusal(file, parser.CurrentLineNumber, message)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = begin, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, refuse_doctype
    body = text.lstrip()
    try:
        # Nothing may come before the declaration, but the lines must keep their numbers.
        parser.Parse(text[: len(text) - len(body)] + _without_declaration(body), True)
    except expat.ExpatError as error:
        raise refusal(
            file, error.lineno, f"The XML is damaged: {expat.ErrorString(error.code)}."
        ) from None
    except UnicodeError:
        raise PlanError(f"{file} has characters that XML cannot hold.") from None
    return top.children[0] if top.children else top


def _without_declaration(text: str) -> str:
    return re.sub(r"\A<\?xml[^>\n]{0,200}\?>", "", text[:300]) + text[300:]
