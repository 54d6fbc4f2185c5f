"""Finding one job its people, in the kernels. Only crews that are staffed by name have seats."""

from wrenchtime.core.scheduling.search.flat_arrays import NOBODY, Array
from wrenchtime.core.scheduling.search.jit import apart, inner
from wrenchtime.core.scheduling.search.seat_arrays import People, Seated

ALWAYS = 256
"""A mood's `keeps` and `shuffles` are chances out of this."""
_NEWCOMER, _UNREACHED = -1, -2
_KEPT, _USUAL, _PUT_OFF = range(3)


@inner
def _chance(whim: int, key: int) -> int:
    """The same for as long as the whim lasts, so that a start is staffed as it was priced."""
    mixed = ((key + 1) * 40503 + whim) * 2654435761 & 0x7FFFFFFF
    return ((mixed ^ mixed >> 15) * 2246822519 >> 20) % ALWAYS


@inner
def _tier(seated: Seated, job: Array, group: int, place: int, is_keeping: bool) -> int:
    count = job.seats_to - job.seats_from
    for seat in range(count if is_keeping else 0):
        if seated.kept[job.who_from + place * count + seat] == group:
            return _KEPT
    mood = seated.mood[0]
    is_put_off = mood.shuffles and _chance(mood.whim, job.who_from * 131 + group) < mood.shuffles
    return _PUT_OFF if is_put_off else _USUAL


@inner
def _vacancy(people: People, seats: Array, job: Array, group: int, place: int) -> int:
    """An empty seat for someone of this group, or for one who would make way; or NOBODY."""
    count, queued, done, mover = job.seats_to - job.seats_from, 0, 0, _NEWCOMER
    for seat in range(count):
        seats[seat].reached_from = _UNREACHED
    while True:
        own = people.groups[group if mover == _NEWCOMER else seats[mover].holder]
        for n in range(own.skills_from, own.skills_to):
            for seat in range(count):
                is_open = seats[seat].since == place and seats[seat].reached_from == _UNREACHED
                if is_open and people.seat_crews[job.seats_from + seat] == people.skills[n]:
                    seats[seat].reached_from = mover
                    if seats[seat].holder == NOBODY:
                        return seat
                    seats[queued].queue = seat
                    queued += 1
        if done == queued:
            return NOBODY
        mover, done = seats[done].queue, done + 1


@inner
def _sit(seats: Array, seat: int, group: int, until: int) -> None:
    """Each on the way to the empty seat moves along one."""
    while seats[seat].reached_from != _NEWCOMER:
        mover = seats[seats[seat].reached_from]
        seats[seat].holder, seats[seat].until = mover.holder, mover.until
        seat = seats[seat].reached_from
    seats[seat].holder, seats[seat].until = group, until


@inner
def _note_blocker(
    seated: Seated, steps: Array, group: int, first: int, home: int, held: int
) -> None:
    """Of the groups that were found busy, remember about the one that is nearest to being free."""
    mood = seated.mood[0]
    blocked_for = _chance(mood.whim, group)
    for place in range(first, len(steps)):
        blocked_for += (
            ALWAYS // 3 * (steps[place] < home and seated.spare[group, steps[place]] <= held)
        )
    if mood.blocker == NOBODY or blocked_for < mood.blocked_for:
        mood.blocker, mood.blocked_at, mood.blocked_for = group, steps[first], blocked_for


@inner
def _stay(people: People, seated: Seated, steps: Array, group: int, place: int, held: int) -> int:
    """The place up to which one more of a group can serve. Someone named stays, or never comes."""
    home, until = people.goes_home[group, steps[place]], place
    if people.groups[group].cost and not people.groups[group].is_named:
        home = steps[place] + 1  # A paid head gives way as soon as someone cheaper is free.
    is_seeking = seated.mood[0].seeks_blocker and held < people.groups[group].size
    while until < len(steps) and steps[until] < home:
        if seated.spare[group, steps[until]] <= held:
            if is_seeking:
                _note_blocker(seated, steps, group, until, home, held)
            return place if people.groups[group].is_named else until
        until += 1
    return until


@inner
def _fill_at(people: People, seated: Seated, job: Array, steps: Array, place: int) -> bool:
    """Fill the seats that are empty after so many steps of work."""
    seats, mood, count, vacant = seated.seats, seated.mood[0], job.seats_to - job.seats_from, 0
    for seat in range(count):
        if seats[seat].until <= place:
            seats[seat].holder, seats[seat].since = NOBODY, place
            vacant += 1
    is_keeping = mood.keeps > 0 and _chance(mood.whim, job.who_from) < mood.keeps
    first_tier = _KEPT if is_keeping else _USUAL
    for tier in range(first_tier, _PUT_OFF + (mood.shuffles > 0)):
        for n in range(job.candidates_from, job.candidates_to):
            group, must = people.candidates[n].group, people.candidates[n].must_until > place
            is_full = seated.spare[group, steps[place]] <= 0 and not (must or mood.seeks_blocker)
            if is_full or people.goes_home[group, steps[place]] == steps[place]:
                continue
            if tier != (first_tier if must else _tier(seated, job, group, place, is_keeping)):
                continue
            held = 0
            for seat in range(count):
                held += seats[seat].holder == group
            for _ in range(vacant):
                if must:
                    mood.blocker = NOBODY
                seat = _vacancy(people, seats, job, group, place)
                until = (
                    place if seat == NOBODY else _stay(people, seated, steps, group, place, held)
                )
                if until == place:
                    break
                _sit(seats, seat, group, until)
                held, vacant = held + 1, vacant - 1
            if must and not held:
                return False
            if not vacant:
                return True
    return False


@apart
def fill_seats(people: People, seated: Seated, job: Array, steps: Array) -> bool:
    """Choose people for a job that is lifted out and would work these steps, and write `who`.

    If they cannot be had, a mood that seeks a blocker says of one group where it was busy.
    """
    seats, count, place = seated.seats, job.seats_to - job.seats_from, 0
    for seat in range(count):
        seats[seat].until = 0
    while place < len(steps):
        seated.mood[0].blocker = NOBODY
        if not _fill_at(people, seated, job, steps, place):
            return False
        until = len(steps)
        for seat in range(count):
            until = min(until, seats[seat].until)
        for later in range(place, until):
            for seat in range(count):
                seated.who[job.who_from + later * count + seat] = seats[seat].holder
        place = until
    return True


@apart
def book_seats(
    people: People, seated: Seated, free: Array, job: Array, steps: Array, sign: int
) -> None:
    count = job.seats_to - job.seats_from
    for place, step in enumerate(steps):
        for seat in range(count):
            group = seated.who[job.who_from + place * count + seat]
            seated.spare[group, step] -= sign
            for n in range(people.groups[group].skills_from, people.groups[group].skills_to):
                free[people.skills[n], step] -= sign


@inner
def seats_cost(people: People, seated: Seated, job: Array, steps_worked: int) -> float:
    cost = 0.0
    for n in range(steps_worked * (job.seats_to - job.seats_from)):
        cost += people.groups[seated.who[job.who_from + n]].cost
    return cost


@inner
def copy_seats(job: Array, source: Array, target: Array) -> None:
    for n in range(job.who_from, job.who_to):
        target[n] = source[n]


@inner
def seats_differ(job: Array, one: Array, other: Array) -> bool:
    for n in range(job.who_from, job.who_to):  # noqa: SIM110, since numba has no generators here
        if one[n] != other[n]:
            return True
    return False
