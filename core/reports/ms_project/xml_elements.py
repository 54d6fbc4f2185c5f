"""Values as MS Project XML spells them. Elements come out in the order in which they are given."""

import re
from collections.abc import Iterable
from datetime import datetime
from xml.sax.saxutils import escape

LONGEST_NAME = 255
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROL_PICTURES = 0x2400


class Xml(str):
    """Finished elements, as against text."""

    __slots__ = ()


Value = Xml | str | float | datetime | Iterable[Xml] | None


def _stand_in(found: re.Match[str]) -> str:
    """XML cannot hold these at all, so a control character becomes its picture, such as ␇."""
    code = ord(found[0])
    return chr(_CONTROL_PICTURES + code) if code < ord(" ") else "\ufffd"


def elements(**values: Value) -> Xml:
    """None gives no element. A list gives one element for each of its items."""
    lines = []
    for tag, value in values.items():
        if isinstance(value, Xml):
            lines.append(f"<{tag}>\n{value}</{tag}>\n")
        elif isinstance(value, str):
            lines.append(f"<{tag}>{escape(_NOT_XML.sub(_stand_in, value))}</{tag}>\n")
        elif isinstance(value, datetime):
            lines.append(f"<{tag}>{value.isoformat(timespec='seconds')}</{tag}>\n")
        elif isinstance(value, int | float):
            lines.append(f"<{tag}>{value:.15g}</{tag}>\n")
        elif value is not None:
            lines += [f"<{tag}>\n{each}</{tag}>\n" for each in value]
    return Xml("".join(lines))


def duration(minutes: int) -> str:
    return f"PT{minutes // 60}H{minutes % 60}M0S"


def one_line(text: str, longest: int = LONGEST_NAME) -> str:
    line = re.sub(r"[\t\r\n]+", " ", text).strip()
    return line if len(line) <= longest else f"{line[: longest - 1]}…"


def distinct_names(names: Iterable[str], longest: int) -> list[str]:
    """Brackets and list separators mean something else in a resource's name."""
    found: dict[str, str] = {}
    for name in names:
        base = name.translate(str.maketrans("[],;", "()//"))
        unused, number = one_line(base, longest), 1
        while unused.casefold() in found:
            number += 1
            unused = f"{one_line(base, longest - 6)} #{number}"
        found[unused.casefold()] = unused
    return list(found.values())
