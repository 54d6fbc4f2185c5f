"""The paper that hand-outs are laid out for, in points, and which of its pages are wanted."""

import locale
import re
from enum import StrEnum

from wrenchtime.core import wording
from wrenchtime.core.plan.problems import PlanError

MARGIN = 28
FOOTER = 16
FONT = "Arial"
LEADING = 1.25
"""From one line to the next, as a share of the type's size."""

# As Linux and as Windows name them.
_LETTER_COUNTRIES = re.compile(
    r"[_-](US|CA|MX|CL|CO|CR|GT|PA|PH|PR|VE|United States|Canada|Mexico|Chile|Colombia|Costa Rica"
    r"|Guatemala|Panama|Philippines|Puerto Rico|Venezuela)\b"
)
_RANGE = re.compile(r"(\d{1,6})(?:([-–])(\d{0,6}))?")


class Paper(StrEnum):
    """Always on its side."""

    A4 = "A4"
    LETTER = "Letter"

    @property
    def size(self) -> tuple[int, int]:
        return (842, 595) if self is Paper.A4 else (792, 612)

    @property
    def width(self) -> int:
        """Between the margins."""
        return self.size[0] - 2 * MARGIN

    @property
    def height(self) -> int:
        """From the top margin to the footer."""
        return self.size[1] - 2 * MARGIN - FOOTER


def local_paper() -> Paper:
    # With no second argument this only asks. `getlocale` would take C.UTF-8 for American.
    return Paper.LETTER if _LETTER_COUNTRIES.search(locale.setlocale(locale.LC_CTYPE)) else Paper.A4


def page_numbers(ranges: str, count: int) -> list[int]:
    """The pages that 2-3,5 or 4- means, from 1, in order and once each. Blank is all."""
    numbers: set[int] = set()
    for part in re.findall(r"[^,;\s]+", re.sub(r"\s*([-–])\s*", r"\1", ranges)):
        found = _RANGE.fullmatch(part)
        first = int(found[1]) if found else 0
        last = int(found[3] or max(count, first)) if found and found[2] else first
        if not 1 <= first <= last:
            raise PlanError(f"“{part}” is not a range of pages. Write them as 2-3,5.")
        if first > count:
            raise PlanError(f"There is no page {first}, only {wording.counted(count, 'page')}.")
        numbers.update(range(first, min(last, count) + 1))
    return sorted(numbers or range(1, count + 1))
