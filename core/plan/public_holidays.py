"""Public holidays by country and region, from the holidays library.

That is imported only when it is wanted, so that a plan with none does not wait for it.
"""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from functools import cache

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text, plain
from wrenchtime.core.plan.value_kinds import Kind

# The library's list for the whole of it has neither Easter Monday nor a summer holiday.
_ONLY_BY_REGION = "GB"
_NOT_A_PLACE = "must be a country, with its region if it has one, such as Germany, Bayern"


@dataclass(frozen=True)
class Place:
    country: str
    region: str
    """Both are ISO 3166 codes."""
    text: str = field(compare=False)

    def holiday_on(self, day: date) -> str:
        """Its name, or nothing."""
        return _holidays_in(self.country, self.region, day.year).get(day, "")


@cache
def _holidays_in(country: str, region: str, year: int) -> dict[date, str]:
    import holidays

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of years for which it has only the fixed dates.
        return dict(holidays.country_holidays(country, region or None, year, language="en_US"))


@cache
def _names_by_region(country: str) -> dict[str, list[str]]:
    import holidays

    return holidays.country_holidays(country).get_subdivision_aliases()


@cache
def countries() -> dict[str, str]:
    """Codes by name."""
    from holidays.registry import COUNTRIES

    def spaced(name: str) -> str:
        words = re.sub(r"(?<=[a-z])(?<!Mc)(?=[A-Z])|(?<=DR)", " ", name)
        return re.sub(r" (And|Of|The)\b", lambda small: small[0].lower(), words)

    return {spaced(name): code for name, code, *_ in COUNTRIES.values()}


def regions_of(country: str) -> dict[str, str]:
    """Codes by name."""
    aliases = _names_by_region(country)
    return dict(sorted((max([code, *names], key=len), code) for code, names in aliases.items()))


def place_names() -> list[str]:
    return sorted([*countries(), *regions_of(_ONLY_BY_REGION)])


def needs_a_region(country: str) -> bool:
    return country == _ONLY_BY_REGION


@cache
def _country_spelt() -> dict[str, str]:
    from holidays.registry import COUNTRIES

    codes = {plain(each): names[1] for names in COUNTRIES.values() for each in names}
    return codes | {plain(name): code for name, code in countries().items()}


def _region_spelt(country: str) -> dict[str, str]:
    aliases = _names_by_region(country)
    return {plain(name): code for code, names in aliases.items() for name in (code, *names)}


def _hint(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name.title(), known, 1, 0.75)
    return f". Did you mean {close[0]}?" if close else ""


def place_named(text: str) -> Place:
    """Such as `Ireland`, `Germany, Bayern`, `DE-BY` or `Scotland`. Raises CellError."""
    nation = re.sub(r" (uk|gb|united kingdom)$", "", plain(text))
    if region := _region_spelt(_ONLY_BY_REGION).get(nation):
        return Place(_ONLY_BY_REGION, region, text)
    is_country = plain(text) in _country_spelt()
    name, *rest = [text] if is_country else re.split(r"\s*[-,;:/(]\s*", text, maxsplit=1)
    if not (country := _country_spelt().get(plain(name))):
        raise CellError(_NOT_A_PLACE + _hint(name, place_names()))
    part, regions = "".join(rest).rstrip(")"), regions_of(country)
    region = _region_spelt(country).get(plain(part), "")
    if not region and (part or needs_a_region(country)):
        if not regions:
            raise CellError(f"must be {name} alone, whose regions have no lists of their own")
        listed = wording.listed(list(regions), 20)
        raise CellError(f"must name a region of {name}: {listed}{_hint(part, regions)}")
    return Place(country, region, text)


class Places(Kind):
    width = 24

    def parse(self, cell: Cell, reading: Reading) -> Place:
        return place_named(as_text(cell))

    def fault(self, value: Place) -> str | None:
        return None if isinstance(value, Place) else _NOT_A_PLACE

    def to_cell(self, value: Place | None) -> Cell:
        return value.text if isinstance(value, Place) else value
