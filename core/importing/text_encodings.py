"""Bytes to text, for files that do not say how they are encoded."""

import codecs
import locale
import re
from typing import NamedTuple

from wrenchtime.core.plan.problems import PlanError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""<[^>]*(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_WESTERN_SIGNS = frozenset("äöüßÄÖÜéèêëàâçîïôùûœÉÈÀÇáíóúñÁÍÓÚÑ¿¡ºª°µ€£±²³½¼×øØåÅæãõ–—’“”…«»\u00a0")


class Decoded(NamedTuple):
    text: str
    encoding: str
    guess: str | None = None
    """What to call the encoding, if it had to be guessed."""


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    if encoding:
        try:
            return Decoded(content.decode(encoding).removeprefix("\ufeff"), encoding)
        except (LookupError, UnicodeError):
            raise PlanError(f"The file cannot be read as {encoding}.") from None
    for candidate in _evident_encodings(content):
        try:
            return Decoded(content.decode(candidate).removeprefix("\ufeff"), candidate)
        except (LookupError, UnicodeError):
            continue
    lenient = content.decode("utf-8", errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        return Decoded(lenient, "utf-8", "utf-8, with a few damaged letters")
    guess = _legacy_encoding(content)
    return Decoded(content.decode(guess, errors="replace"), guess, guess)


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, with its byte order."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def _evident_encodings(content: bytes) -> list[str]:
    marked = [name for mark, name in _MARKS if content.startswith(mark)]
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if even + odd > min(len(content), 2000) / 5:
        marked.append("utf-16-le" if odd > even else "utf-16-be")
    declared = _DECLARED.search(content[:2000])
    return [*marked, "utf-8", *([declared[1].decode()] if declared else [])]


def _legacy_encoding(content: bytes) -> str:
    high = bytes(byte for byte in content[:500_000] if byte > 127)

    def western_share(page: str) -> float:
        signs = high.decode(page, errors="replace")
        return sum(sign in _WESTERN_SIGNS for sign in signs) / max(len(signs), 1)

    # Western text has an accent here and there. Other scripts are runs of high bytes.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", content[:500_000])))
    western = max(_WESTERN_PAGES, key=western_share)
    if in_runs < len(high) / 3 and western_share(western) > 0.8:
        return western
    # Most likely the file was written in this machine's own Windows code page.
    own = locale.getencoding()
    if own.startswith("cp") and own not in _WESTERN_PAGES:
        return own
    from charset_normalizer import from_bytes

    best = from_bytes(content).best()
    return best.encoding if best else western
