"""Tells which of a plan's people each person in a roster is, and names the new ones."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from wrenchtime.core.importing.people.roster_rows import ListedPerson
from wrenchtime.core.importing.person_names import (
    Directory,
    bare_name,
    name_key,
    number_key,
    number_of,
)
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.plan import Plan


def plan_names_for(
    listed: Sequence[ListedPerson], plan: Plan, listed_as: Mapping[str, str]
) -> list[str]:
    """`listed_as` has, for the plan's people, the name that the last roster gave them."""
    names = _by_number(listed, plan, listed_as)
    matched = set(names.values())
    directory = Directory(p for p in plan.person_named.values() if p.name not in matched)
    left = (place for place in range(len(listed)) if place not in names)
    meant = {place: directory.named(listed[place].title) for place in left}
    claims = Counter(name for each in meant.values() for name in each)
    names |= {p: each[0] for p, each in meant.items() if len(each) == 1 and claims[each[0]] == 1}
    namesakes = Counter(name_key(person.title) for person in listed)
    taken = set(map(loose, plan.person_named))
    for place, person in enumerate(listed):
        if place in names:
            continue
        name, count = person.title, 1
        if (
            person.name
            and person.number
            and (namesakes[name_key(name)] > 1 or loose(name) in taken)
        ):
            name = f"{name} ({person.number})"
        # One of the plan's, told apart by number when the roster last had two of that name.
        if name in plan.person_named and name not in names.values():
            names[place] = name
            continue
        while loose(name) in taken:
            count += 1
            name = f"{person.title} ({count})"
        names[place] = name
        taken.add(loose(name))
    return [names[place] for place in range(len(listed))]


def _by_number(
    listed: Sequence[ListedPerson], plan: Plan, listed_as: Mapping[str, str]
) -> dict[int, str]:
    """A number alone is not enough where the names have nothing in common: it may be a new one."""
    numbered = defaultdict(list)
    for person in plan.person_named.values():
        numbered[number_key(number_of(person))].append(person)
    names: dict[int, str] = {}
    for place, each in enumerate(listed):
        words = set(name_key(each.name).split())
        for person in numbered[number_key(each.number)] if each.number else ():
            known = name_key(f"{bare_name(person.name)} {listed_as.get(person.name, '')}").split()
            is_nameless = not words or person.name == number_of(person)
            if (is_nameless or words.intersection(known)) and person.name not in names.values():
                names.setdefault(place, person.name)
    return names
