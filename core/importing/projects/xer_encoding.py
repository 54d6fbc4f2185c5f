"""P6 writes its machine's Windows code page, and does not say which that is."""

import codecs
import re

from wrenchtime.core.importing.text_encodings import Decoded, decode, marked_encoding

_WESTERN = "cp1252"
_WINDOWS_PAGES = [
    *(f"cp{n}" for n in range(1250, 1259)),
    "cp874",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
]
_NAMED = (
    b"TASK",
    b"PROJWBS",
    b"RSRC",
    b"ROLES",
    b"CALENDAR",
    b"ACTVTYPE",
    b"ACTVCODE",
    b"UDFVALUE",
)
_MOST_SAMPLED = 2000


def decode_xer(content: bytes, encoding: str | None) -> Decoded:
    """It is judged by the names that are carried over. Every file has a £ or a ¥ elsewhere."""
    if encoding or b"\0" in content[:20] or marked_encoding(content) not in (None, "utf-8"):
        return decode(content, encoding)
    content = content.replace(codecs.BOM_UTF8, b"")  # P6 begins each of its notes with one.
    tables = (t for t in content.split(b"%T\t") if t[:20].split()[:1] in ([n] for n in _NAMED))
    lines = (line for table in tables for line in table.splitlines() if not line.isascii())
    cells = dict.fromkeys(c for line in lines for c in line.split(b"\t") if not c.isascii())
    sample = b"\n".join(cell[:200] for cell in list(cells)[:_MOST_SAMPLED])
    if not sample:
        return Decoded(content.decode("utf-8", "replace"), "utf-8")
    _, page, guess = decode(sample)
    if guess and page != "utf-8" and page not in _WINDOWS_PAGES:
        guess = page = _windows_page(sample)
    if guess and sample.decode(page, "replace") == sample.decode(_WESTERN, "replace"):
        guess = page = _WESTERN  # The pages share their dashes and quotation marks.
    return Decoded(content.decode(page, "replace"), page, guess)


def _windows_page(sample: bytes) -> str:
    """Western text has an accent here and there. Other scripts are runs of high bytes."""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_WINDOWS_PAGES).best()
    return best.encoding if best and re.search(rb"[\x80-\xff]{3}", sample) else _WESTERN
