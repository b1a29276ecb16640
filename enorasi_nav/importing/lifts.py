"""Finds the level at which each path leaves a lift."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from enorasi_nav._native.columns import numbers
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.draft import SiteDraft
from enorasi_nav.site.features import STAIRS, HazardKind, PathKind
from enorasi_nav.site.limits import MAX_STOREYS
from enorasi_nav.site.records import Landing


def landings_of(draft: SiteDraft, facts: list[PathFacts]) -> list[Landing]:
    assert draft.table
    ends = draft.table.nodes
    # A lift is a node, or a line whose ends count as one.
    lifts = (row.node for row in draft.node_hazards if row.hazard.kind is HazardKind.LIFT)
    lift_at = {node: {node} for node in lifts}
    for arc in np.flatnonzero(numbers(facts, "kind")[0] == PathKind.LIFT).tolist():
        shaft = {each for node in ends[arc].tolist() for each in lift_at.get(node, [node])}
        lift_at |= dict.fromkeys(shaft, shaft)
    exits = defaultdict[int, list[int]](list)
    for dart in np.flatnonzero(np.isin(ends.ravel(), [*lift_at])).tolist():
        if facts[dart >> 1].kind is not PathKind.LIFT:
            exits[min(lift_at[ends.item(dart)])].append(dart)
    return [landing for darts in exits.values() for landing in _landings(darts, facts)]


def _landings(darts: list[int], facts: Sequence[PathFacts]) -> Iterator[Landing]:
    """Levels where the map numbers them; else layers, which tell only up from down."""
    paths = {dart: facts[dart >> 1] for dart in darts}
    storeys = {dart: path.storey for dart, path in paths.items() if path.storey}
    if len(storeys) > 1:
        yield from (Landing(dart, *storey) for dart, storey in storeys.items())
        return
    for dart, path in paths.items():
        # Steps have their layer from what they pass over, and no one height.
        if path.kind not in STAIRS and abs(path.level) <= MAX_STOREYS:
            yield Landing(dart, path.level, path.storey.sign if path.storey else "")
