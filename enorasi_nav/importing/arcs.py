"""Merges the network's segments into arcs, so that a node is a real junction or a real change."""

import math
from itertools import permutations

import numpy as np

from enorasi_nav._native.columns import distinct, numbers
from enorasi_nav.errors import InputError
from enorasi_nav.importing.along import OFF_THE_ROAD_M, hazards_along
from enorasi_nav.importing.crossings import Passages
from enorasi_nav.importing.junctions import Move
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Rows, is_among
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.connectivity import owners, segment_firsts
from enorasi_nav.site.draft import ArcHazards, ArcTable, NodeHazard, SiteDraft
from enorasi_nav.site.features import HazardKind, PathKind
from enorasi_nav.site.findings import FindingKind
from enorasi_nav.site.limits import MAX_BRANCHES, MAX_JUNCTIONS
from enorasi_nav.site.records import Hazard

_WHOLE_FLIGHT_M = 0.5
"""A count of steps holds only for an arc this near in length to the flight that was counted."""
_TOLD_AT_AN_END = (HazardKind.SURVEYED, HazardKind.TAGGED, HazardKind.LADDER)


def check_junctions(network: Network, draft: SiteDraft) -> None:
    _check_count(int((network.links.degrees(network.links.present()) != 2).sum()), "")
    for graph in (network.links, network.tracks):
        present = graph.present()
        for vertex in present[graph.degrees(present) > MAX_BRANCHES].tolist():
            lat, lon = draft.projection.to_lat_lon(*network.xy[vertex])
            raise InputError(
                f"More than the limit of {MAX_BRANCHES} lines meet at {lat:.6f},{lon:.6f}."
            )


def _check_count(junctions: int, when: str) -> None:
    if junctions > MAX_JUNCTIONS:
        raise InputError(
            f"The map has {junctions:,} junctions{when}, over the limit of {MAX_JUNCTIONS:,}. "
            "Choose a part of it with --bbox W,S,E,N."
        )


def add_arcs(network: Network, passages: dict[int, Passages], draft: SiteDraft) -> list[PathFacts]:
    """Give the draft its nodes, arcs and hazards; gives the facts of each arc."""
    arcs = _Arcs(network)
    eventful = np.array(sorted(network.hazards.keys() | passages.keys()), np.intp)
    vertices, nodes = distinct(arcs.ends.ravel())
    _check_count(len(vertices), " once its streets have two sides")
    plain, others = arcs.plain_crossings(eventful)
    met = [
        (arc, offset_m, hazard)
        for arc in others.tolist()
        for offset_m, hazard in hazards_along(network, passages, arcs.chain(arc))
    ]
    darts = np.flatnonzero(is_among(arcs.ends.ravel(), eventful))
    columns = arcs.ends.ravel()[darts], arcs.nexts.ravel()[darts], nodes[darts], darts
    leaving: dict[tuple[int, int], dict[int, int]] = {}
    for vertex, ahead, node, dart in zip(*(column.tolist() for column in columns), strict=True):
        leaving.setdefault((vertex, node), {})[ahead] = dart
    for (vertex, node), dart_to in sorted(leaving.items()):
        around, found = passages.get(vertex) or (list(network.links[vertex]), [])
        branches, hazards = [dart_to.get(v, -1) for v in around], network.hazards.get(vertex, [])
        if len(branches) == 1:
            # No move passes a dead end, but a drop there must still be told.
            tip = branches[0] >> 1, math.inf if branches[0] & 1 else 0.0
            met += [(*tip, h) for h in hazards if h.kind in _TOLD_AT_AN_END]
        else:
            found = [(h, _every_move(network, vertex, around, h)) for h in hazards] + found
        draft.node_hazards += [NodeHazard(node, h, branches, ms) for h, ms in found if ms]
    xy = network.xy.array()
    draft.table = ArcTable(
        xy.take(vertices, axis=0),
        nodes.reshape(-1, 2),
        arcs.starts,
        xy.take(arcs.points, axis=0),
        arcs.facts,
        arcs.step_counts(),
        np.zeros(len(arcs.facts)),
        ArcHazards(*map(np.concatenate, zip(plain, ArcHazards.of(met), strict=True))),
    )
    return arcs.facts


class _Arcs:
    """The vertices of all arcs, end to end in `points`."""

    def __init__(self, network: Network) -> None:
        self._network = network
        points, starts, codes = network.links.chains()
        self.facts = [*map(network.links.line, codes.tolist())]
        loops = np.flatnonzero(points[starts[:-1]] == points[starts[1:] - 1])
        for arc in loops.tolist():
            if not (facts := self.facts[arc]).made:
                message = "A path comes back to where it began."
                network.report(FindingKind.LOOP, message, points[starts[arc]], facts.source)
        # A loop is two arcs, so that either way round has its own pair of nodes.
        middles = starts[loops] + np.diff(starts)[loops] // 2
        for arc, at in zip(loops[::-1].tolist(), middles[::-1].tolist(), strict=True):
            self.facts.insert(arc + 1, network.links[points[at]][points.item(at + 1)])
        self._counts, self._fords = numbers(self.facts, "step_count", "ford")
        self.points = np.insert(points, middles, points[middles])
        starts = np.sort(np.concatenate((starts, middles + 1)), kind="stable")
        added = np.isin(np.arange(len(starts)), loops + np.arange(len(loops)) + 1)
        self.starts = (starts + np.cumsum(added) - added).astype(np.int32)
        self.ends = self.points[np.column_stack((self.starts[:-1], self.starts[1:] - 1))]
        self.nexts = self.points[np.column_stack((self.starts[:-1] + 1, self.starts[1:] - 2))]

    def chain(self, arc: int) -> list[int]:
        chain: list[int] = self.points[self.starts[arc] : self.starts[arc + 1]].tolist()
        return chain

    def step_counts(self) -> Rows:
        counts = np.zeros(len(self.facts), np.int32)
        for arc in np.flatnonzero(self._counts).tolist():
            if (facts := self.facts[arc]).flight:
                length_m = self._network.length_m(self.chain(arc))
                counts[arc] = facts.step_count * (abs(facts.flight[1] - length_m) < _WHOLE_FLIGHT_M)
        return counts

    def plain_crossings(self, eventful: Rows) -> tuple[ArcHazards, Rows]:
        """Most of a city's hazards: one line over one carriageway, and nothing else.

        Gives those, and the other arcs that have any.
        """
        network, crossings, arc_of = self._network, self._network.crossings, owners(self.starts)
        firsts = segment_firsts(self.starts)
        segments = np.column_stack((self.points[firsts], self.points[firsts + 1]))
        row, counts = crossings.rows(segments)
        has_any = self._fords > 0
        has_any[arc_of[firsts[counts > 0]]] = True
        inner = firsts[is_among(segments[:, 0], eventful)]
        has_any[arc_of[inner[inner != self.starts[arc_of[inner]]]]] = True

        single = np.flatnonzero((counts == 1) & (np.diff(self.starts) == 2)[arc_of[firsts]])
        single = single[~np.logical_or(*is_among(segments, network.hazards).T)[single]]
        at_m, hazards = crossings.at_m[row[single]], crossings.hazards[row[single]]
        segments = segments.take(single, axis=0)
        length_m = np.hypot(*np.diff(network.ends_xy(segments), axis=1)[:, 0].T)
        (reach_m,) = numbers(hazards.tolist(), "reach_m")
        fits = abs(at_m - length_m / 2) + reach_m + OFF_THE_ROAD_M < length_m / 2
        at_m = np.where(np.less(*segments.T), at_m, length_m - at_m)
        arcs = arc_of[firsts[single[fits]]]
        has_any[arcs] = False
        return ArcHazards(arcs, at_m[fits], hazards[fits]), np.flatnonzero(has_any)


def _every_move(network: Network, vertex: int, around: list[int], hazard: Hazard) -> list[Move]:
    """A gate on the node where a path leaves a road or a square is not met by those who go by."""
    onward = network.links[vertex]
    passing = {v for v, facts in onward.items() if facts.traffic or facts.kind is PathKind.SQUARE}
    if len(passing) == len(onward) or hazard.kind is HazardKind.SURVEYED:
        passing = set()
    moves = (move for move in permutations(onward, 2) if not passing.issuperset(move))
    return [(around.index(came), around.index(goes)) for came, goes in moves]
