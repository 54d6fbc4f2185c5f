"""Settles what each column of a list of routines means."""

from collections.abc import Mapping, Set

from wrenchtime.core.importing.column_profiles import Profile
from wrenchtime.core.importing.column_roles import Judge, Meanings, as_description
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.routines.frequencies import (
    is_bare_number,
    known_frequencies,
    meter_named,
    sounds_like_frequency,
    unit_in_header,
)
from wrenchtime.core.importing.routines.marks import grid_in, is_tick_header, mark_in
from wrenchtime.core.importing.vocabulary import SHARED_ROLES, Subject, words_for, words_in
from wrenchtime.core.plan.cells import Cell, as_text, plain
from wrenchtime.core.plan.dates import MONTH_NAMED
from wrenchtime.core.plan.routine_records import CountsFrom

_LONGEST_MARK = 12


def counts_from_in(text: str) -> CountsFrom | None:
    is_fixed, floats = (bool(words_in(text) & words_for(name)) for name in ("fixed", "floating"))
    return None if is_fixed == floats else CountsFrom.CALENDAR if is_fixed else CountsFrom.LAST_DONE


def routine_meanings(
    profiles: list[Profile], chosen: Mapping[int, str], unused: Set[str]
) -> Meanings:
    shared = {place: role for place, role in chosen.items() if role in SHARED_ROLES}
    found = _marked_columns(profiles)
    shared |= {p: role for p, role in found.items() if p not in chosen and role not in unused}
    judge = _RoutineJudge(profiles, {**chosen, **dict.fromkeys(shared, "")}, {*unused, "ticks"})
    judge.found.shared = shared
    judge.take_id()
    judge.take_frequencies()
    judge.take_by_header()
    judge.tell_texts_apart()
    judge.take_by_cells()
    judge.take_units()
    return judge.found


def _marked_columns(profiles: list[Profile]) -> dict[int, str]:
    grid = grid_in([profile.header for profile in profiles])
    marked = dict.fromkeys(grid.slots if grid else (), "calendar")
    ticked = [
        place
        for place, profile in enumerate(profiles)
        if place not in marked and is_tick_header(profile.header) and _holds_ticks(profile)
    ]
    return marked | dict.fromkeys(ticked if len(ticked) > 1 else (), "ticks")


def _holds_ticks(profile: Profile) -> bool:
    """Under Month or Days, numbers and names are no ticks. Under Monthly, anything short is."""
    is_noun = bool(unit_in_header(profile.header)) and not any(map(str.isdecimal, profile.header))

    def is_tick(cell: Cell) -> bool:
        return len(mark := mark_in(cell)) <= (1 if is_noun else _LONGEST_MARK) and not (
            is_noun and mark in set("23456789")
        )

    return not profile.filled or profile.share(is_tick) > 0.7


def _as_frequency(profile: Profile) -> float:
    def is_one(cell: Cell) -> bool:
        return any(
            each.repeat and not each.repeat.names_its_days
            for each in known_frequencies(as_text(cell))
        )

    is_about_else = ideas_in(profile.header, Subject.ROUTINES) & {"other", "priority", "duration"}
    is_letter = len(profile.counts) == 1 and len(profile.examples()[0]) == 1
    share = profile.share(is_one)
    return 0 if is_about_else or is_letter or share < 0.7 else share * profile.fill


def _as_unit(profile: Profile) -> float:
    def is_one(cell: Cell) -> bool:
        return not any(map(str.isdecimal, t := as_text(cell))) and sounds_like_frequency(f"2 {t}")

    return profile.share(is_one) >= 0.7


def _is_metered(profile: Profile) -> bool:
    return (
        bool(meter_named(unit_in_header(profile.header)))
        or profile.share(lambda cell: any(each.every for each in known_frequencies(as_text(cell))))
        > 0.7
    )


class _RoutineJudge(Judge):
    subject = Subject.ROUTINES

    def take_id(self) -> None:
        """A plan's number may stand on many rows. A count of the rows is no id."""
        worths = {}
        for place, worth in self._claimants("name").items():
            profile, claim = self.profiles[place], self.claims[place]["name"]
            is_count = "count" in ideas_in(profile.header) and profile.fit("people") > 0.5
            is_count |= "count" in ideas_in(profile.header) and profile.is_row_count
            is_telling = profile.fill * profile.variety > 0.9 and not is_count
            if profile.filled and (is_telling or not claim.is_weak):
                worths[place] = worth
        if worths and "name" not in self.columns:
            place = max(worths, key=worths.__getitem__)
            self._take("name", place, is_guess=self.claims[place]["name"].has_unknown_word)

    def take_frequencies(self) -> None:
        """Of two columns, one goes by the calendar and one by a meter."""
        claimants = self._claimants("frequency")
        for place in sorted(claimants, key=lambda place: -claimants[place]):
            profile = self.profiles[place]
            is_second = len(claimants) > 1 and _is_metered(profile)
            role = "meter_frequency" if is_second else "frequency"
            is_unit = "frequency_unit" in self.claims[place] or (
                len(claimants) > 1 and not unit_in_header(profile.header) and _names_units(profile)
            )
            if role not in self.columns and not is_unit and profile.filled:
                self._take(role, place, is_guess=self.claims[place]["frequency"].has_unknown_word)
        for role in ("meter_frequency", "frequency_unit", "meter_unit"):
            self._take_claimant(role)
        for amount, unit in (("frequency", "frequency_unit"), ("meter_frequency", "meter_unit")):
            if amount in self.columns and unit not in self.columns:
                self._take_unit_for(self.columns[amount], unit)
        if "frequency" not in self.columns and self._ours("frequency_unit"):
            self._take("frequency", self.columns["frequency_unit"])

    def _take_unit_for(self, amount: int, role: str) -> None:
        """SAP heads every unit Unit, and puts it just right of its amount."""
        profile = self.profiles[amount]
        if unit_in_header(profile.header) or not profile.share(
            lambda c: is_bare_number(as_text(c))
        ):
            return
        for place in sorted(self.free, key=lambda place: place != amount + 1):
            ideas = ideas_in(self.profiles[place].header, self.subject)
            is_near = place == amount + 1 or ideas in ({"unit"}, {"frequency"})
            if is_near and _as_unit(self.profiles[place]):
                self._take(role, place, is_guess="unit" not in ideas)
                return

    def take_by_cells(self) -> None:
        columns, shared = self.columns, self.found.shared
        if not shared and columns.keys().isdisjoint(("frequency", "meter_frequency")):
            self._take_best("frequency", _as_frequency)
        if not shared and "frequency" not in columns:
            shared |= {p: "ticks" for p in self.free if self.profiles[p].share(_is_month) > 0.9}
        if self._ours("counts_from") and not self._says_how_it_counts():
            self._drop("counts_from")
        self._take_best("counts_from", lambda p: p.share(_is_fixed_or_floating) >= 0.8)
        if self._ours("routine_cost") and not self.profiles[columns["routine_cost"]].share(
            _has_digit
        ):
            self._drop("routine_cost")
        if self._ours("asset") and self.profiles[columns["asset"]].fit("people") > 0.9:
            self.found.guessed.add("asset")  # Small numbers may say how many there are.
        if "asset" not in columns and self._ours("asset_text"):
            self._take("asset", columns["asset_text"])
        if self._ours("operation") and "name" not in columns:
            self._drop("operation")
        self._take_best("description", _as_task)

    def _says_how_it_counts(self) -> bool:
        profile = self.profiles[self.columns["counts_from"]]
        return bool(profile.fit("yes or no") or profile.share(lambda c: counts_from_in(as_text(c))))


def _as_task(profile: Profile) -> float:
    return 0 if "other" in ideas_in(profile.header, Subject.ROUTINES) else as_description(profile)


def _names_units(profile: Profile) -> bool:
    """Days and Weeks do, and Daily and Weekly do not."""
    return profile.share(lambda c: as_text(c).isalpha() and unit_in_header(f"({as_text(c)})")) > 0.7


def _is_month(cell: Cell) -> bool:
    return plain(as_text(cell)) in MONTH_NAMED


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdecimal, as_text(cell)))


def _is_fixed_or_floating(cell: Cell) -> bool:
    return plain(as_text(cell)) in ("fixed", "floating", "variable")
