"""Turns a list's predecessors, summaries and operation numbers into links between its jobs."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.graphs import loops
from wrenchtime.core.plan.needs_and_links import Link, Links
from wrenchtime.core.plan.plan import spellings_of
from wrenchtime.core.plan.spans import Time

_SHARE_LAG = re.compile(r"[+-]\s*[\d.,]+\s*e?%")


@dataclass
class Network:
    """What the rows turned out to be."""

    jobs: dict[int, str] = field(default_factory=dict)
    """The imported rows' job ids."""
    listed: dict[int, str] = field(default_factory=dict)
    """The id of every row, imported or not."""
    summaries: dict[int, list[int]] = field(default_factory=dict)
    closed: set[int] = field(default_factory=set)
    orders: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    chains: dict[str, list[str]] = field(default_factory=dict)
    """For each order whose operations are to follow each other, their ids in turn."""


def links_of(reader: CellReader, network: Network) -> dict[str, tuple[Link, ...]]:
    links: dict[str, list[Link]] = {name: [] for name in network.jobs.values()}
    for operations in network.chains.values():
        for before, after in pairwise(operations):
            links[after].append(Link(before))
    if "after" not in reader.table.columns:
        return {name: tuple(each) for name, each in links.items()}
    meant = dict(network.orders)
    meant |= {
        name: network.summaries.get(row, [row]) for row, name in reversed(network.listed.items())
    }
    reading = Reading(names={"Jobs": spellings_of(list(meant))})
    for row in network.listed:
        followers = [
            network.jobs[r] for r in network.summaries.get(row, [row]) if r in network.jobs
        ]
        for link in _stated_links(reader, row, reading) if followers else ():
            rows = meant.get(link.job, [])
            leaders = [network.jobs[r] for r in rows if r in network.jobs]
            if not leaders and not network.closed.intersection(rows):
                message = f"names {link.job}, which was not imported; that link was dropped"
                reader.warnings.append(reader.problem(row, "after", message))
            # A summary starts with its first row, and only its last row has to finish it.
            leaders = leaders if link.kind[0] == "F" else leaders[:1]
            for follower in followers if link.kind[1] == "S" else followers[-1:]:
                links[follower] += [
                    link._replace(job=name) for name in leaders if name not in followers
                ]
    _break_loops(reader, network, links)
    return {name: tuple(dict.fromkeys(each)) for name, each in links.items()}


def operations_in_turn(network: Network) -> dict[str, list[str]]:
    """For each order with several imported operations, their ids by number."""
    names = {
        o: [network.jobs[r] for r in rows if r in network.jobs]
        for o, rows in network.orders.items()
    }
    return {order: sorted(each, key=_naturally) for order, each in names.items() if len(each) > 1}


def _naturally(name: str) -> list[str]:
    return [part.zfill(12) for part in re.split(r"(\d+)", name)]


def _stated_links(reader: CellReader, row: int, reading: Reading) -> tuple[Link, ...]:
    text, shares = _SHARE_LAG.subn("", reader.table.text(row, "after"))
    reader.tally["lags in days"] += bool(re.search(r"[+-]\s*[\d.,]+\s*[dtjw]", text, re.IGNORECASE))
    if shares:
        reader.warnings.append(
            reader.problem(row, "after", "has a lag in percent, which was dropped")
        )
    try:
        links = Links(Time.WORKING).parse(text, reading)
    except CellError as error:
        reader.warnings.append(reader.problem(row, "after", f"{error}; its links were dropped"))
        return ()
    return links


def _break_loops(reader: CellReader, network: Network, links: dict[str, list[Link]]) -> None:
    row_of = {name: row for row, name in network.jobs.items()}
    while found := loops(
        {name: [link.job for link in each] for name, each in links.items() if each}
    ):
        for names in found:
            first = min(names, key=row_of.__getitem__)
            links[first] = [link for link in links[first] if link.job not in names]
            message = f"makes a loop of {', '.join(names)}; its link into the loop was dropped"
            reader.warnings.append(reader.problem(row_of[first], "after", message))
