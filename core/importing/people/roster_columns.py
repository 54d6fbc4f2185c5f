"""Settles what each column of a roster means."""

import re
from collections.abc import Callable, Mapping, Set

from wrenchtime.core.importing.column_profiles import Profile, is_date
from wrenchtime.core.importing.column_roles import Judge, Meanings
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.people.roster_words import (
    is_contractor,
    level_in,
    roster_words,
    tick_in,
)
from wrenchtime.core.importing.vocabulary import SHARED_ROLES, Subject, words_in
from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text
from wrenchtime.core.plan.plan import TIMETABLES

NAMING_ROLES = frozenset(("name", "first_name", "last_name", "number"))
_HIGHEST_LEVEL = 5
_FEWEST_LETTERED = 3
_MOSTLY = 0.7


def roster_meanings(
    profiles: list[Profile], chosen: Mapping[int, str], unused: Set[str]
) -> Meanings:
    singles = {place: "" if role in SHARED_ROLES else role for place, role in chosen.items()}
    judge = _RosterJudge(profiles, singles, unused)
    judge.found.shared = {place: role for place, role in chosen.items() if role in SHARED_ROLES}
    judge.take_flags()
    judge.take_names()
    judge.take_trades()
    judge.take_marks()
    judge.take_what_is_left()
    return judge.found


def is_mark(cell: Cell) -> bool:
    level = level_in(text := as_text(cell))
    if level is None:
        return tick_in(text) is not None
    return level <= _HIGHEST_LEVEL or level in (25, 50, 75, 100)


def _mostly(test: Callable[[str], object]) -> Callable[[Profile], bool]:
    return lambda profile: profile.share(lambda cell: test(as_text(cell))) >= _MOSTLY


_holds_marks = _mostly(is_mark)
_holds_ticks = _mostly(lambda text: tick_in(text) is not None)
_holds_employment = _mostly(lambda text: is_contractor(text) is not None)
_holds_letters = _mostly(lambda text: len(text) == 1)
_holds_shifts = _mostly(lambda t: len(t) < 3 or words_in(t) & roster_words("shift"))


def _holds_figures(profile: Profile) -> bool:
    return profile.share(lambda cell: re.search(r"\d", as_text(cell))) > 0


def _holds_words(profile: Profile) -> bool:
    return bool(profile.filled) and not _holds_marks(profile)


def _could_be_a_skill(header: str) -> bool:
    """A rota has marks too, but under its days."""
    if not re.search(r"[^\W\d]{2}", header) or is_date(header):
        return False
    try:
        TIMETABLES.column("days").parse(header.split()[0], Reading())
    except CellError:
        return not words_in(re.sub("(?<=[a-z])(?=[A-Z])", " ", header)) & roster_words("no_skill")
    return False


class _RosterJudge(Judge):
    subject = Subject.PEOPLE

    @property
    def free(self) -> list[int]:
        return [place for place in super().free if place not in self.found.shared]

    def _ideas(self, place: int) -> frozenset[str]:
        return ideas_in(self.profiles[place].header, self.subject)

    def _claiming(self, role: str, *, is_weak: bool = False) -> list[int]:
        """The free columns that are headed so, the likeliest first."""
        claims = {p: self.claims[p][role] for p in self.free if role in self.claims[p]}
        places = (p for p in claims if claims[p].is_weak == is_weak and self.profiles[p].filled)
        return sorted(places, key=lambda place: -claims[place].score)

    def _take_if(
        self, role: str, suits: Callable[[Profile], object] = bool, *, is_weak: bool = False
    ) -> None:
        for place in self._claiming(role, is_weak=is_weak):
            is_odd, profile = self.claims[place][role].has_unknown_word, self.profiles[place]
            # Shift handover, over ticks, is a skill.
            if (
                role not in self.columns
                and suits(profile)
                and not (is_odd and _holds_marks(profile))
            ):
                is_far_fetched = is_weak and role in ("skills", "timetable")
                self._take(role, place, is_guess=is_odd or is_far_fetched)

    def take_flags(self) -> None:
        """Before the marks, which they look like."""
        self._take_if("is_own_trade", _holds_ticks)
        self._take_if("leaves", _mostly(lambda text: is_date(text) or "9999" in text))
        self._take_if("inactive", _holds_ticks)
        self._take_if("employment", lambda p: _holds_employment(p) or _is_flag_of_contractors(p))
        for place in self._claiming("status"):
            if "employment" not in self.columns and _holds_employment(self.profiles[place]):
                self._take("employment", place)
        self._take_if("status")
        self._take_if("employment")
        self._take_if("employment", _holds_employment, is_weak=True)
        self._take_if("vendor", _holds_words)
        self._take_if("extra_cost", _holds_figures)
        self._take_if("wage", _holds_figures)
        self._take_if("timetable")

    def take_names(self) -> None:
        def is_text(profile: Profile) -> bool:
            return _holds_words(profile) and profile.fit("text") > 0.6

        def is_number(profile: Profile) -> bool:
            """A count of the rows means somebody else next month."""
            ideas = ideas_in(profile.header, self.subject)
            is_count = profile.is_row_count and "count" in ideas
            is_code = profile.phrases < 0.5 and ("id" in ideas or not _holds_marks(profile))
            return is_code and not is_count and profile.fill > 0.5 and profile.variety > 0.2

        self._take_if("number", lambda profile: profile.phrases < 0.5)
        # Name, first name is one column, and claims both.
        self._take_if(
            "name", lambda p: is_text(p) and "first" not in ideas_in(p.header, self.subject)
        )
        self._take_if("first_name", is_text)
        self._take_if("last_name", is_text)
        for role in ("first_name", "last_name"):
            self._take_if(role, is_text, is_weak=True)
        self._take_if("number", is_number, is_weak=True)
        self._take_if("name", _holds_words)
        has_several_rows = any(
            self.profiles[place].variety < 0.9
            for role, place in self.columns.items()
            if role in ("name", "number")
        )
        if has_several_rows:
            self._take_if("level", _holds_marks)

    def take_trades(self) -> None:
        def is_trades(profile: Profile) -> bool:
            return _holds_words(profile) and not profile.fit("date")

        self._take_if("skills", is_trades)
        for place in sorted({*self._claiming("skills"), *self._claiming("more_skills")}):
            claims = (self.claims[place].get(role) for role in ("skills", "more_skills"))
            is_sure = any(claim and not claim.has_unknown_word for claim in claims)
            # Craft name only spells out Craft.
            if is_sure and is_trades(self.profiles[place]) and "name" not in self._ideas(place):
                self.found.shared[place] = "more_skills"

    def take_marks(self) -> None:
        """One such column alone is more likely something else."""
        teams = self._claiming("timetable", is_weak=True)
        headed = [p for p in self.free if p not in teams]
        headed = [p for p in headed if _could_be_a_skill(self.profiles[p].header)]
        marked = [p for p in headed if _holds_marks(self.profiles[p])]
        lettered = [p for p in headed if _holds_letters(self.profiles[p])]
        if len({*lettered, *marked}) >= _FEWEST_LETTERED and len({*lettered} - {*marked}) > 1:
            marked += lettered
        # One slip among a few marks does not take a column out of the matrix.
        marked += [
            p
            for p in headed
            if {p - 1, p + 1} & {*marked} and self.profiles[p].share(is_mark) >= 0.5
        ]
        if len({*marked}) > 1:
            self.found.shared |= dict.fromkeys(sorted(marked), "marks")

    def take_what_is_left(self) -> None:
        """A Team or a Crew may be a trade or a shift. A job title is a trade for want of one."""
        self._take_if("timetable", _holds_shifts, is_weak=True)
        if not self.found.shared:
            self._take_if("skills", _holds_words, is_weak=True)
            for place in self.free:
                is_unit = self._ideas(place) & {"department", "group"}
                if is_unit and "skills" not in self.columns and _holds_words(self.profiles[place]):
                    self._take("skills", place, is_guess=True)
        self._take_if("timetable", is_weak=True)
        is_matrix = "marks" in self.found.shared.values()
        for place in self.free if is_matrix else ():
            profile = self.profiles[place]
            if NAMING_ROLES.isdisjoint(self.columns) and not profile.header and profile.fit("text"):
                self._take("name", place, is_guess=True)


def _is_flag_of_contractors(profile: Profile) -> bool:
    return "contractor" in ideas_in(profile.header, Subject.PEOPLE) and _holds_ticks(profile)
