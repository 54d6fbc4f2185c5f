"""Seats people in the trades that one job needs, each in one trade: a bipartite matching."""

from collections.abc import Collection, Hashable, Mapping
from typing import Generic, TypeVar

Who = TypeVar("Who", bound=Hashable)
Trade = TypeVar("Trade", bound=Hashable)


class Seating(Generic[Who, Trade]):
    """Whoever is seated stays seated, though perhaps in another of their trades.

    So offering people in order of cost gives the cheapest seating that there is.
    """

    def __init__(self, seats: Mapping[Trade, int]) -> None:
        self.vacant = dict(seats)
        self.trade_of: dict[Who, Trade] = {}
        self._skills: dict[Who, Collection[Trade]] = {}

    @property
    def is_full(self) -> bool:
        return not any(self.vacant.values())

    def add(self, who: Who, skills: Collection[Trade]) -> bool:
        """In the first of their trades that is vacant, or else one that others can give up."""
        self._skills[who] = skills
        return self._seat(who, set())

    def _seat(self, who: Who, tried: set[Trade]) -> bool:
        trades = [each for each in self._skills[who] if each in self.vacant and each not in tried]
        for trade in trades:
            if self.vacant[trade]:
                self.vacant[trade] -= 1
                self.trade_of[who] = trade
                return True
        tried.update(trades)
        for other, trade in list(self.trade_of.items()):
            if trade in trades and self._seat(other, tried):
                self.trade_of[who] = trade
                return True
        return False
