"""Turns a list's predecessors, summaries and operation numbers into links between its jobs."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_lags import ListLinks, Share
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.graphs import loops
from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.plan import spellings_of


@dataclass
class Network:
    """What the rows turned out to be."""

    jobs: dict[int, str] = field(default_factory=dict)
    """The imported rows' job ids."""
    listed: dict[int, str] = field(default_factory=dict)
    """The id of every row, imported or not."""
    summaries: dict[int, list[int]] = field(default_factory=dict)
    closed: set[int] = field(default_factory=set)
    unlisted: frozenset[str] = frozenset()
    """The ids that a link may name, though no row has them."""
    linked_elsewhere: set[str] = field(default_factory=set)
    """The ids that links do name, and no row has."""
    orders: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    chains: dict[str, list[str]] = field(default_factory=dict)
    """For each order whose operations are to follow each other, their ids in turn."""
    hours: dict[str, float] = field(default_factory=dict)
    """Each job's duration."""
    lag_units: list[float] = field(default_factory=list)
    """If any lag named no unit, those of the durations. It was read in the first."""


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
    parser = ListLinks(reader)
    summary_named = {network.listed[row]: row for row in network.summaries}
    for row in network.listed:
        followers = [
            network.jobs[r] for r in network.summaries.get(row, [row]) if r in network.jobs
        ]
        for link in _stated_links(reader, row, parser, reading) if followers else ():
            rows = meant.get(link.job, [])
            leaders = [network.jobs[r] for r in rows if r in network.jobs]
            if not rows:
                network.linked_elsewhere.add(link.job)
                # A lag in percent needs the duration, which only a row gives.
                if link.job in network.unlisted and not isinstance(link.lag_hours, Share):
                    leaders = [link.job]
            if not leaders and not network.closed.intersection(rows):
                message = f"names {link.job}, which was not imported; that link was dropped"
                reader.warnings.append(reader.problem(row, "after", message))
            # A summary starts with its first row, and only its last row has to finish it.
            leaders = leaders if link.kind[0] == "F" else leaders[:1]
            made = [link._replace(job=name) for name in leaders if name not in followers]
            if isinstance(link.lag_hours, Share):
                whole = None
                if (summary := summary_named.get(link.job)) is not None:
                    whole = reader.value(summary, "duration_hours", parser.duration_units[0]) or 0
                hours = [network.hours[each.job] if whole is None else whole for each in made]
                made = [
                    each._replace(lag_hours=link.lag_hours.of(own))
                    for each, own in zip(made, hours, strict=True)
                ]
                if made and whole == 0:
                    message = f"has a lag in percent of {link.job}, which has no duration"
                    reader.warnings.append(reader.problem(row, "after", message))
            for follower in followers if link.kind[1] == "S" else followers[-1:]:
                links[follower] += made
    network.lag_units = parser.duration_units if parser.bare_lags else []
    _break_loops(reader, network, links)
    return {name: tuple(dict.fromkeys(each)) for name, each in links.items()}


def operations_in_turn(network: Network) -> dict[str, list[str]]:
    """For each order with several open operations, their ids by number."""
    names = {
        o: [network.jobs[r] for r in rows if r in network.jobs and r not in network.closed]
        for o, rows in network.orders.items()
    }
    return {order: sorted(each, key=_naturally) for order, each in names.items() if len(each) > 1}


def _naturally(name: str) -> list[str]:
    return [part.zfill(12) for part in re.split(r"(\d+)", name)]


def _stated_links(
    reader: CellReader, row: int, parser: ListLinks, reading: Reading
) -> tuple[Link, ...]:
    try:
        links = parser.parse(reader.table.text(row, "after"), reading)
        if fault := parser.fault(links):
            raise CellError(fault)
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
