"""Settles what each column means, from its header's claims and its cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from wrenchtime.core.importing.column_profiles import Profile, date_in, hours_in
from wrenchtime.core.importing.header_words import Claim, claims_of, ideas_in, known_role
from wrenchtime.core.importing.value_words import status_meant, type_meant, urgency_in
from wrenchtime.core.importing.vocabulary import Subject, roles_of
from wrenchtime.core.plan.cells import Cell, as_text

_BORNE_OUT = 0.6
"""The fit that a weak claim needs."""
_AGAINST_THE_CELLS = 0.2
"""The fit of a known header over cells that cannot be read, which are then reported one by one."""
CLOCKS = {
    "listed_start": ("listed_start_time",),
    "listed_end": ("listed_end_time", "due_time"),
    "release": ("listed_start_time",),
    "due": ("due_time", "listed_end_time"),
}
"""The roles in which a date may have its time of day."""
ADDED_HEADERS = {
    "listed_start": "Wrenchtime start",
    "listed_start_time": "Wrenchtime start time",
    "listed_end": "Wrenchtime end",
    "listed_end_time": "Wrenchtime end time",
}
"""By role, the columns that a list gains if it has none for the dates that go back."""
_TAKEN_APART = ("name", "second_id", "call")
_ONLY_IF_CHOSEN = ("assigned",)
"""Many columns can say who does the work, and assignees.py finds them among those kept."""
_KINDS_OF_DATE = frozenset(("earliest", "latest", "basic", "target", "planned", "estimated"))


@dataclass
class Meanings:
    columns: dict[str, int] = field(default_factory=dict)
    """By role."""
    guessed: set[str] = field(default_factory=set)
    """The roles that rest on the cells alone, or on a header that is only half understood."""
    subject: Subject = Subject.JOBS
    shared: dict[int, str] = field(default_factory=dict)
    """By place, the columns whose role others have too."""


def meanings_of(profiles: list[Profile], chosen: Mapping[int, str], unused: Set[str]) -> Meanings:
    """`chosen` is the planner's word on some columns. An empty role keeps a column unread."""
    roles = {header: role for role, header in ADDED_HEADERS.items()}
    settled = {*chosen.values(), *unused}
    added = {place: roles[p.header] for place, p in enumerate(profiles) if p.header in roles}
    ours = {place: "" if role in settled else role for place, role in added.items()}
    judge = Judge(profiles, {**ours, **chosen}, unused)
    judge.take_id()
    judge.take_by_header()
    judge.tell_texts_apart()
    judge.take_by_cells()
    judge.pair_up()
    return judge.found


class Judge:
    subject = Subject.JOBS

    def __init__(
        self, profiles: list[Profile], chosen: Mapping[int, str], unused: Set[str]
    ) -> None:
        self.roles = roles_of(self.subject)
        self.profiles, self.chosen, self.unused = profiles, chosen, unused
        self.found = Meanings(
            {role: place for place, role in chosen.items() if role}, subject=self.subject
        )
        self.columns = self.found.columns
        self.claims = [claims_of(profile.header, self.subject) for profile in profiles]

    @property
    def free(self) -> list[int]:
        taken = {*self.columns.values(), *self.chosen}
        return [place for place in range(len(self.profiles)) if place not in taken]

    def _take(self, role: str, place: int, *, is_guess: bool = False) -> None:
        if role in self.unused:
            return
        self._drop(*(other for other, at in self.columns.items() if at == place))
        self.columns[role] = place
        (self.found.guessed.add if is_guess else self.found.guessed.discard)(role)

    def _drop(self, *roles: str) -> None:
        for role in roles:
            del self.columns[role]
            self.found.guessed.discard(role)

    def _ours(self, role: str) -> list[int]:
        """The role's column, unless it has none or the planner chose it."""
        return [p for r, p in self.columns.items() if r == role and p not in self.chosen]

    def _worth(self, role: str, place: int, claim: Claim) -> float:
        profile, holds = self.profiles[place], self.roles[role].holds
        fit = profile.fit(holds)
        if (claim.is_weak or claim.has_unknown_word) and (fit < _BORNE_OUT or not profile.filled):
            return 0
        if holds in ("date", "hours") and known_role(profile.header, self.subject) == role:
            fit = max(fit, _AGAINST_THE_CELLS)
        if role == "actual_end" and _cannot_be_actual(profile, self.claims[place]):
            return 0
        # A column that is nearly full is as good as a full one.
        fullness = 0.7 + 0.3 * min(1, 1.25 * profile.fill) if profile.filled else 0.4
        variety = 0.9 + 0.1 * min(1, 5 * profile.variety) if role == "description" else 1
        return claim.score * fit * fullness * variety

    def _claimants(self, role: str) -> dict[int, float]:
        claims = ((place, self.claims[place].get(role)) for place in self.free)
        worths = {place: self._worth(role, place, claim) for place, claim in claims if claim}
        return {place: worth for place, worth in worths.items() if worth}

    def _take_claimant(self, role: str, claimed_as: str = "") -> None:
        if role not in self.columns and (left := self._claimants(claimed_as or role)):
            self._take(role, max(left, key=left.__getitem__))

    def take_id(self) -> None:
        """The id is the column that is filled and tells the rows apart, alone or with a step."""
        if "name" in self.columns:
            return
        steps = (
            [self.columns["operation"]]
            if "operation" in self.columns
            else self._claimants("operation")
        )
        worths = {}
        for place, worth in self._claimants("name").items():
            profile, claim = self.profiles[place], self.claims[place]["name"]
            telling = profile.fill * profile.variety
            for step in (step for step in steps if step != place):
                telling = max(telling, _telling_together(profile, self.profiles[step]))
            if profile.filled and (telling > _BORNE_OUT or not claim.is_weak):
                # A count of the rows means something else next week.
                worths[place] = (
                    worth * telling * (0.5 if claim.is_weak and profile.is_row_count else 1)
                )
        if worths:
            place = max(worths, key=worths.__getitem__)
            self._take("name", place, is_guess=self.claims[place]["name"].has_unknown_word)

    def take_by_header(self) -> None:
        roles = [
            r
            for r in self.roles
            if r not in (*self.columns, *_TAKEN_APART, *_ONLY_IF_CHOSEN)
            and self.roles[r].holds != "clock"
        ]
        if "name" not in self.columns:
            roles = [role for role in roles if role not in ("operation", "suboperation")]
        worths = {role: self._claimants(role) for role in roles}
        # Beside no hours, a bare Quantity counts parts.
        if not any(role in self.columns or worths.get(role) for role in ("duration_hours", "work")):
            people = worths.get("people", {}).items()
            worths["people"] = {p: w for p, w in people if not self.claims[p]["people"].is_weak}
        ranked = sorted((-w, place, role) for role in worths for place, w in worths[role].items())
        for _, place, role in ranked:
            if role not in self.columns and place not in self.columns.values():
                claim = self.claims[place][role]
                is_far_fetched = claim.is_weak and role in ("crew", "priority", "listed_start")
                # "Overhead" may also mean work above head height.
                is_far_fetched |= "overhead" in self.profiles[place].header.lower()
                self._take(role, place, is_guess=claim.has_unknown_word or is_far_fetched)

    def tell_texts_apart(self) -> None:
        """SAP heads the order's text, the asset's and the location's all "Description"."""
        columns = self.columns
        bare = [
            place
            for place in (*self.free, *self._ours("description"))
            if ideas_in(self.profiles[place].header) in ({"text"}, {"name"}, {"name", "count"})
            and self.profiles[place].fit("text")
        ]
        for owner, role in (("asset", "asset_text"), ("location", "location_text")):
            beside = columns.get(owner, -2) + 1
            if beside not in bare or role in columns:
                continue
            others = self._claimants("description").keys() | {columns.get("description", beside)}
            is_spare = others - {beside} or "operation_text" in columns
            if is_spare and _follows(self.profiles[beside], self.profiles[beside - 1]) > 0.9:
                self._take(role, beside)
        self._take_claimant("description")
        if "operation" in columns and "name" in columns and "operation_text" not in columns:
            self._find_operation_text()

    def _find_operation_text(self) -> None:
        """Whatever it is called, the operation's text is the one that changes within an order."""
        order, columns = self.profiles[self.columns["name"]], self.columns
        if "description" in columns and _follows(self.profiles[columns["description"]], order) < 1:
            return
        for place in (*self.free, *(() if "asset" in columns else self._ours("asset_text"))):
            profile = self.profiles[place]
            is_text = "text" in ideas_in(profile.header) and profile.phrases > 0.5
            if is_text and profile.fill > 0.8 and _follows(profile, order) < 0.5:
                self._take("operation_text", place, is_guess=True)
                return

    def take_by_cells(self) -> None:
        """For what matters most, a header that means nothing to us is no reason to give up."""
        columns = self.columns
        if not columns.keys() & {"status", "operation_status", "user_status"}:
            self._take_best("status", _as_status)
        self._take_best("priority", _as_priority)
        self._take_best("type", _as_type)
        if not columns.keys() & {"duration_hours", "work"}:
            self._take_best("duration_hours", _as_duration)
        elif {"duration_hours", "work"} <= columns.keys():
            self._take_best("people", self._as_people)
        if "operation_text" not in columns:
            if (
                self._ours("name")
                and "description" not in columns
                and self.profiles[columns["name"]].phrases >= 0.5
            ):
                self._take("description", columns["name"])
            self._take_best("description", as_description)
        self._take_best("name", _as_id)
        if columns.keys().isdisjoint(("name", "description", "operation_text")):
            for role in ("name", "description"):  # Odd cells are better than no list at all.
                self._take_best(role, partial(_score_of_header, role))

    def _take_best(self, role: str, worth_of: Callable[[Profile], float]) -> None:
        if role not in self.columns:
            worths = {p: worth_of(self.profiles[p]) for p in self.free if self.profiles[p].filled}
            if any(worths.values()):
                self._take(role, max(worths, key=worths.__getitem__), is_guess=True)

    def _as_people(self, profile: Profile) -> float:
        """Small whole numbers are people if they turn the duration into the work."""
        if profile.fit("people") < 0.9 or len(profile.counts) < 2:
            return 0
        cells = (
            self.profiles[self.columns[role]].cells[:200] for role in ("duration_hours", "work")
        )
        rows = [
            (hours_in(people) or 0) * (hours_in(duration) or 0) / work
            for people, duration, cell in zip(profile.cells, *cells, strict=False)
            if (work := hours_in(cell))
        ]
        return len(rows) > 2 and sum(0.9 < each < 1.1 for each in rows) > 0.9 * len(rows)

    def take_units(self) -> None:
        columns = self.columns
        for amount, unit in (("duration_hours", "duration_unit"), ("work", "work_unit")):
            beside = columns.get(amount, -2) + 1  # SAP puts each unit just right of its amount.
            is_open = beside in self.free or (self._ours("unit") and beside == columns["unit"])
            if (
                is_open
                and unit not in columns
                and self.profiles[beside].filled
                and self.profiles[beside].fit("unit") > 0.9
            ):
                self._take(unit, beside)

    def pair_up(self) -> None:
        """Columns that only make sense with another, or that stand in for a missing one."""
        columns = self.columns
        self.take_units()
        for date, clock in ((each, c) for each, clocks in CLOCKS.items() for c in clocks):
            if date in columns and clock not in columns:
                kind = ideas_in(self.profiles[columns[date]].header) & _KINDS_OF_DATE
                for place in self._claimants(clock):
                    own = ideas_in(self.profiles[place].header) & _KINDS_OF_DATE
                    if own == kind or (not own and clock not in columns):
                        self._take(clock, place)
        stand_ins = (
            ("status", "operation_status"),
            ("status", "user_status"),
            ("asset", "asset_text"),
            ("location", "location_text"),
            ("description", "operation_text"),
        )
        for role, stand_in in stand_ins:
            if role not in columns and self._ours(stand_in):
                self._take(role, columns[stand_in], is_guess=stand_in in self.found.guessed)
        lacks_text = "description" in columns and self.profiles[columns["description"]].fill < 0.95
        if lacks_text:
            self._take_claimant("second_text", "description")
        has_gaps = "name" in columns and self.profiles[columns["name"]].fill < 1
        if has_gaps and "operation" not in columns:
            self._take_claimant("second_id")
            self._take_best("second_id", _as_second_id)
        if "second_id" in columns:
            self._take_claimant("call")


def _telling_together(order: Profile, step: Profile) -> float:
    """The share of rows that an order and a step tell apart. An order holds for the rows below."""
    pairs, last = set(), None
    for cell, number in zip(order.cells, step.cells, strict=True):
        last = last if cell is None else cell
        pairs.add((last, number) if last is not None and number is not None else None)
    return len(pairs - {None}) / max(len(order.cells), 1)


def _follows(text: Profile, key: Profile) -> float:
    """Of the keys that come more than once, the share that always have the same text."""
    texts: dict[Cell, list[Cell]] = defaultdict(list)
    for cell, owner in zip(text.cells[:3000], key.cells, strict=False):
        if owner is not None:
            texts[owner].append(cell)
    repeated = [len(set(each)) == 1 for each in texts.values() if len(each) > 1]
    return sum(repeated) / len(repeated) if repeated else 1


def _cannot_be_actual(profile: Profile, claims: Mapping[str, Claim]) -> bool:
    """One date on every row is today's, and a "Completion date" that lies ahead is a target."""
    if len(profile.counts) == 1 and profile.filled > 5 and profile.fill > 0.95:
        return True
    today = datetime.now()
    return "listed_end" in claims and profile.share(lambda c: (date_in(c) or today) > today) > 0.2


def _score_of_header(role: str, profile: Profile) -> float:
    return claims_of(profile.header).get(role, Claim(0)).score


def _as_status(profile: Profile) -> float:
    if not profile.has_few_values or not profile.fit("status"):
        return 0
    share = profile.share(lambda cell: status_meant(as_text(cell)))
    is_about_else = ideas_in(profile.header) & {"type", "category", "asset", "priority"}
    kinds = len({status_meant(as_text(cell)) for cell in profile.counts} - {None})
    is_status = share >= 0.8 or (share >= 0.5 and kinds > 1)
    return share * profile.fill if is_status and not is_about_else else 0


def _as_priority(profile: Profile) -> float:
    is_about_else = ideas_in(profile.header) & {"other", "asset", "type"}
    if is_about_else or not profile.has_few_values or len(profile.counts) < 2:
        return 0
    return profile.share(lambda c: len(as_text(c)) < 20 and urgency_in(as_text(c))) >= 0.9


def _as_type(profile: Profile) -> float:
    if (
        not profile.has_few_values
        or len({type_meant(as_text(c)) for c in profile.counts} - {None}) < 2
    ):
        return 0
    return profile.share(lambda cell: len(as_text(cell)) < 30 and type_meant(as_text(cell))) >= 0.7


def _as_duration(profile: Profile) -> float:
    def has_unit(cell: Cell) -> bool:
        return bool(re.search(r"\d\s*(h|min)", as_text(cell).lower()) and hours_in(cell))

    is_about_else = ideas_in(profile.header) & {"other", "actual", "downtime", "start", "finish"}
    names_a_unit = ideas_in(profile.header) in ({"hours"}, {"minutes"}) and profile.is_amounts
    return not is_about_else and (names_a_unit or profile.share(has_unit) >= 0.8)


def as_description(profile: Profile) -> float:
    if profile.phrases < 0.5 or profile.fill < 0.5 or not profile.fit("text"):
        return 0
    return profile.fill * profile.variety * (0.5 if ideas_in(profile.header) else 1)


def _as_second_id(profile: Profile) -> float:
    is_id = ideas_in(profile.header) - {"count"} == {"id"} and profile.fit("id") == 1
    return profile.fill if is_id and profile.variety > 0.8 and not profile.is_row_count else 0


def _as_id(profile: Profile) -> float:
    least_variety = 0.9 if "id" in ideas_in(profile.header) else 1
    is_telling = profile.filled > 2 and profile.fill >= 0.95 and profile.variety >= least_variety
    if not is_telling or profile.fit("id") < 1:
        return 0
    is_about_else = ideas_in(profile.header) - {
        "id",
        "count",
        "order",
        "notification",
        "work",
        "maintenance",
        "preventive",
    }
    is_code = profile.share(lambda cell: re.fullmatch(r"\S*\d\S*", as_text(cell))) == 1
    return 0 if is_about_else or not is_code else 0.5 if profile.is_row_count else 1
