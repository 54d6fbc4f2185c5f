"""How wide text is, and where its lines break. Widths are in ems: shares of the type's size."""

import unicodedata
from collections.abc import Callable
from functools import lru_cache

WidthOf = Callable[[str], float]

_NARROW, _WIDE = frozenset("fijltI.,:;'!|/·()-r \u00a0"), frozenset("mwMW@%…")


@lru_cache(maxsize=1 << 16)
def estimated_width(text: str) -> float:
    """In Arial, to within a few per cent, for where there is no font to ask."""
    return sum(map(_letter_width, text))


@lru_cache(maxsize=4096)
def _letter_width(letter: str) -> float:
    if letter in _NARROW:
        return 0.28
    if unicodedata.east_asian_width(letter) in "WF" or letter in "←→◆":
        return 1.0
    return 0.88 if letter in _WIDE else 0.69 if letter.isupper() else 0.555


def wrapped(text: str, width: float, width_of: WidthOf = estimated_width) -> list[str]:
    """Nothing is lost: a word that is wider than a line is broken."""
    if "\n" not in text and width_of(text) <= width:
        return [text] * bool(text)
    lines, space = [], width_of(" ")
    for paragraph in text.splitlines():
        line, used = "", 0.0
        for word in filter(None, paragraph.split(" ")):
            for piece in _pieces(word, width, width_of):
                if line and used + space + width_of(piece) <= width:
                    line, used = f"{line} {piece}", used + space + width_of(piece)
                else:
                    lines.append(line)
                    line, used = piece, width_of(piece)
        lines.append(line)
    return [line for line in lines if line]


def _pieces(word: str, width: float, width_of: WidthOf) -> list[str]:
    if width_of(word) <= width:
        return [word]
    pieces, used = [""], 0.0
    for letter in word:
        used += width_of(letter)
        if used > width and pieces[-1]:
            # A tag such as CW-200-ELE08 reads best broken at a hyphen.
            cut = pieces[-1].rfind("-") + 1 or len(pieces[-1])
            pieces[-1:] = pieces[-1][:cut], pieces[-1][cut:]
            used = sum(map(width_of, pieces[-1] + letter))
        pieces[-1] += letter
    return pieces
