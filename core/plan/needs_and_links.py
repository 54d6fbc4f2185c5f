"""The two kinds of cell that hold a list: the crews a job needs, and the jobs it follows."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text
from wrenchtime.core.plan.spans import CalendarSpan, Span, Time, WorkingLag
from wrenchtime.core.plan.value_kinds import Hours, Kind

MOST_PEOPLE = 10_000


class Need(NamedTuple):
    crew: str
    people: int = 1

    def __str__(self) -> str:
        return f"{self.crew} {self.people}"


class Link(NamedTuple):
    """Follow `job`. FS is from its finish to this job's start; also SS, FF and SF."""

    job: str
    kind: str = "FS"
    lag_hours: float = 0.0

    def __eq__(self, other: object) -> bool:
        """16 working hours are not 16 on the clock, though the numbers are equal."""
        if not (isinstance(other, tuple) and tuple(self) == tuple(other)):
            return False
        return isinstance(self.lag_hours, WorkingLag) == isinstance(other[2], WorkingLag)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self)

    def __str__(self) -> str:
        if isinstance(self.lag_hours, WorkingLag):
            return f"{self.job} {self.kind}{self.lag_hours:+.15g}wh"
        if isinstance(self.lag_hours, Span):
            return f"{self.job} {self.kind}{self.lag_hours.text}"
        if self.lag_hours:
            return f"{self.job} {self.kind}{self.lag_hours:+.15g}"
        return self.job if self.kind == "FS" else f"{self.job} {self.kind}"


_SEPARATOR = re.compile(r"[;\n]")
_COUNT_LAST = re.compile(r"(?P<crew>.+?)(?:\s+[x×]\s*|\s*[×*:(]\s*|\s+)(?P<people>-?[\d.,]+)\)?")
_COUNT_FIRST = re.compile(r"(?P<people>\d+)\s*[x×*]?\s+(?P<crew>.+)")

# English, German, French, Spanish, Portuguese and Italian. Several share a spelling.
_LINK_KINDS = {
    "FS": ("FS", "EA", "FD", "FC", "TI", "FI"),
    "SS": ("SS", "AA", "DD", "CC", "II"),
    "FF": ("FF", "EE", "TT"),
    "SF": ("SF", "AE", "DF", "CF", "IT", "IF"),
}
_KIND_OF = {spelling: kind for kind, spellings in _LINK_KINDS.items() for spelling in spellings}
_LAG = r"(?P<sign>[+−-])?\s*(?P<lag>[\d.,:]+\s*[^\W\d]*[.?]?)"
_WORKING_LAG = re.compile(r"(?P<amount>[\d.,:]+)\s*w(?P<unit>h|d)\.?", re.IGNORECASE)
_KIND = "|".join(_KIND_OF)
_LINK = re.compile(rf"(?P<job>.+?)(?:[\s:]+|(?<=\d))(?P<kind>{_KIND})\s*(?:{_LAG})?", re.IGNORECASE)
# For an id such as 3FI250, which has what looks like a kind of link inside it.
_LAST_KIND = re.compile(rf"(?P<job>.+) (?P<kind>FS|SS|FF|SF)(?:{_LAG})?")
_LAG_ONLY = re.compile(rf"(?P<job>.+?)(?P<kind>)(?:\s+(?=[+−-])|(?=\+)){_LAG}")


def _items(cell: Cell) -> list[str]:
    return [item.strip() for item in _SEPARATOR.split(as_text(cell)) if item.strip()]


class Needs(Kind):
    """Mechanic 2; Crane 1"""

    width = 26
    target = "Crews"

    def parse(self, cell: Cell, reading: Reading) -> tuple[Need, ...]:
        people: Counter[str] = Counter()
        for item in _items(cell):
            for need in self._parse_item(item, reading):
                people[need.crew] += need.people
        return tuple(Need(*need) for need in people.items() if need[1])

    def _parse_item(self, item: str, reading: Reading) -> list[Need]:
        need = self._parse_need(item, reading)
        if "," in item and not reading.known("Crews", need.crew):
            needs = [self._parse_need(part.strip(), reading) for part in item.split(",")]
            if all(reading.known("Crews", each.crew) for each in needs):
                return needs
        return [need]

    @staticmethod
    def _parse_need(item: str, reading: Reading) -> Need:
        counted = _COUNT_LAST.fullmatch(item) or _COUNT_FIRST.fullmatch(item)
        crew = counted and reading.known("Crews", counted["crew"])
        if not counted or (not crew and reading.known("Crews", item)):
            return Need(reading.known("Crews", item) or item)
        if not re.fullmatch(r"\d{1,9}([.,]0)?", counted["people"]):
            raise CellError("must give whole people, such as Mechanic 2; Crane 1")
        return Need(crew or counted["crew"], int(re.split("[.,]", counted["people"])[0]))

    def fault(self, value: tuple[Need, ...]) -> str | None:
        if any(not 0 < need.people <= MOST_PEOPLE for need in value):
            return f"must ask for 1 to {MOST_PEOPLE:,} of each crew"
        if len(value) > 1 and len({need.crew for need in value}) < len(value):
            return "must name each crew once"
        return None

    def to_cell(self, value: tuple[Need, ...]) -> Cell:
        return "; ".join(map(str, value)) or None

    def mentions(self, value: tuple[Need, ...]) -> tuple[str, ...]:
        return tuple(need.crew for need in value)

    def renamed(self, value: tuple[Need, ...], renames: Mapping[str, str]) -> tuple[Need, ...]:
        people: Counter[str] = Counter()
        for need in value:
            people[renames.get(need.crew, need.crew)] += need.people
        return tuple(Need(*need) for need in people.items() if need[0])


class Links(Kind):
    """WO-3; WO-7 SS+2"""

    width = 22
    target = "Jobs"

    def __init__(self, time: Time = Time.CALENDAR) -> None:
        """`time` says how long a day of lag is."""
        self._lags = Hours(time)

    def parse(self, cell: Cell, reading: Reading) -> tuple[Link, ...]:
        links = [link for item in _items(cell) for link in self._parse_item(item, reading)]
        return tuple(dict.fromkeys(links))

    def _parse_item(self, item: str, reading: Reading) -> list[Link]:
        """One link, or several with commas between them. A comma may also be a lag's decimal."""
        if "," not in item or reading.known("Jobs", item):
            return [self._parse_link(item, reading)]
        whole = _LINK.fullmatch(item) or _LAG_ONLY.fullmatch(item)
        if whole and reading.known("Jobs", whole["job"]):
            return [self._parse_link(item, reading)]
        parts = [part.strip() for part in item.split(",") if part.strip()]
        return [self._parse_link(part, reading) for part in parts]

    def _parse_link(self, item: str, reading: Reading) -> Link:
        match = _LAST_KIND.fullmatch(item)
        if not (match and reading.known("Jobs", match["job"])):
            match = _LINK.fullmatch(item) or _LAG_ONLY.fullmatch(item)
        if not match or reading.known("Jobs", item):
            return Link(reading.known("Jobs", item) or item)
        typed, sign = match["lag"] or "0", 1 if match["sign"] in ("+", None) else -1
        try:
            lag = self.lag(typed, sign)
        except CellError:
            raise CellError(
                "has a lag that is not a number of hours, as in WO-7 SS+2 or WO-7 FS+16wh"
            ) from None
        return Link(
            reading.known("Jobs", match["job"]) or match["job"],
            _KIND_OF[(match["kind"] or "FS").upper()],
            lag,
        )

    def lag(self, typed: str, sign: int) -> float:
        reading = Reading(decimal_comma="," in typed)
        if working := _WORKING_LAG.fullmatch(typed):
            amount = working["amount"] + " d" * (working["unit"].lower() == "d")
            return WorkingLag(sign * Hours(Time.WORKING).parse(amount, reading) + 0.0)
        lag = self._lags.parse(typed, reading)
        if isinstance(lag, Span):  # With a point, since commas can part links.
            text = ("+" if sign > 0 else "-") + lag.text.replace(",", ".")
            return CalendarSpan(sign * lag, text, sign * lag.months)
        return sign * lag

    def fault(self, value: tuple[Link, ...]) -> str | None:
        if any(link.kind not in _LINK_KINDS for link in value):
            return "must use the link kinds FS, SS, FF and SF"
        if any(not abs(link.lag_hours) <= 1e6 for link in value):
            return "must have lags of at most 1,000,000 hours"
        return None

    def to_cell(self, value: tuple[Link, ...]) -> Cell:
        return "; ".join(map(str, value)) or None

    def mentions(self, value: tuple[Link, ...]) -> tuple[str, ...]:
        return tuple(link.job for link in value)

    def renamed(self, value: tuple[Link, ...], renames: Mapping[str, str]) -> tuple[Link, ...]:
        links = (link._replace(job=renames.get(link.job, link.job)) for link in value)
        return tuple(link for link in links if link.job)
