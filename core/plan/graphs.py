"""Order and loops among things that wait for each other."""

from collections.abc import Iterator, Mapping, Sequence


def _components(waits_for: Mapping[str, Sequence[str]]) -> Iterator[list[str]]:
    """Tarjan's strongly connected components, each after all that it waits for.

    Iterative, since a chain of links can be longer than Python's stack.
    """
    seen: dict[str, int] = {}
    lowest: dict[str, int] = {}
    open_names: list[str] = []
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
                    component: list[str] = []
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


def in_order(waits_for: Mapping[str, Sequence[str]]) -> list[str]:
    """The names in their given order, except that each comes after those it waits for."""
    return [name for names in _components(waits_for) for name in names]
