"""A project file's names, made fit to be ids in a plan."""

import re
from collections import Counter

from wrenchtime.core.plan.cells import loose

_LONGEST_NAME, _LONGEST_TEXT = 120, 8000
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def tidy(text: str) -> str:
    """As a workbook's cell can hold it."""
    return _UNPRINTABLE.sub(" ", text[:_LONGEST_TEXT]).strip()


class UniqueNames:
    """No two names that it gives differ only in case, and none has the ; that parts a list."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def name(self, wanted: str) -> tuple[str, bool]:
        """The name, and whether it had to be numbered."""
        name = stem = " ".join(tidy(wanted[:_LONGEST_NAME]).replace(";", ",").split()) or "No name"
        while loose(name) in self._taken:
            self._repeats[loose(stem)] += 1
            name = f"{stem} #{self._repeats[loose(stem)] + 1}"
        self._taken.add(loose(name))
        return name, name != stem
