"""Chooses the way to put one tree's routines into packages."""

from enum import StrEnum

from wrenchtime.core.methods.grouping.clusters import (
    MOST_FREQUENCIES_FOR_SUBSETS,
    Clusterer,
    Clustering,
)
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress

_MOST_MILP_CHOICES = 12_000


class PackageMethod(StrEnum):
    BEST = "best"
    DYNAMIC = "dynamic"
    MILP = "milp"
    TOP_DOWN = "top-down"
    BOTTOM_UP = "bottom-up"


def cluster(
    clusterer: Clusterer, method: PackageMethod, seconds: float, progress: Progress
) -> Clustering:
    is_small = len(clusterer.frequencies) <= MOST_FREQUENCIES_FOR_SUBSETS
    is_exact = method in (PackageMethod.BEST, PackageMethod.DYNAMIC)
    if method == PackageMethod.TOP_DOWN or (is_exact and clusterer.has_common_setups):
        return clusterer.top_down()
    if method == PackageMethod.BOTTOM_UP:
        return clusterer.bottom_up()
    if is_exact and is_small:
        return clusterer.by_subsets()
    if method == PackageMethod.DYNAMIC:
        raise PlanError(
            f"{clusterer.tree.name} has {len(clusterer.frequencies)} different limits, and the "
            f"dynamic program takes at most {MOST_FREQUENCIES_FOR_SUBSETS}. Choose best or milp."
        )
    known = min(clusterer.bottom_up(), clusterer.top_down(), key=lambda each: each.rate)
    if method == PackageMethod.MILP:
        return clusterer.by_milp(known, 60, progress)
    is_in_reach = seconds > 0 and clusterer.worthwhile_places().sum() <= _MOST_MILP_CHOICES
    return (
        clusterer.by_milp(known, seconds, progress)
        if is_in_reach and not known.is_proven
        else known
    )
