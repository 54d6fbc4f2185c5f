"""Order and loops among things that wait for each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

Name = TypeVar("Name", str, int)


def _components(waits_for: Mapping[Name, Sequence[Name]]) -> Iterator[list[Name]]:
    """Tarjan's strongly connected components, each after all that it waits for.

    Iterative, since a chain of links can be longer than Python's stack.
    """
    seen: dict[Name, int] = {}
    lowest: dict[Name, int] = {}
    open_names: list[Name] = []
    for root in waits_for:
        path = [] if root in seen else [(root, iter(waits_for[root]))]
        while path:
            name, others = path[-1]
            if name not in seen:
                seen[name] = lowest[name] = len(seen)
                open_names.append(name)
            for other in others:
                if other in waits_for and other not in seen:
                    path.append((other, iter(waits_for[other])))
                    break
                if other in lowest:
                    lowest[name] = min(lowest[name], lowest[other])
            else:
                path.pop()
                if path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[name])
                if lowest[name] == seen[name]:
                    component: list[Name] = []
                    while name in lowest:
                        component.append(open_names.pop())
                        del lowest[component[-1]]
                    yield component[::-1]


def loops(waits_for: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """Each group of names that wait for each other."""
    return [
        names
        for names in _components(waits_for)
        if len(names) > 1 or names[0] in waits_for[names[0]]
    ]


def in_order(waits_for: Mapping[Name, Sequence[Name]]) -> list[Name]:
    """The names in their given order, except that each comes after those it waits for."""
    return [name for names in _components(waits_for) for name in names]


def joined(groups: Iterable[Iterable[int]]) -> list[set[int]]:
    """The groups, with any that share a member made one."""
    merged: list[set[int]] = []
    for members in map(set, groups):
        apart = [other for other in merged if members.isdisjoint(other)]
        merged = [*apart, members.union(*(other for other in merged if other not in apart))]
    return sorted(merged, key=min)
