"""Which lines can meet: those on one level, and those round the spot where a level changes."""

from typing import NamedTuple

import numpy as np

from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Points, Rows, as_complex, is_among
from enorasi_nav.importing.table import Table
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.connectivity import Mask

Tiers = Rows
"""By line: its level, and the ramp that each of its ends is on, or 0."""

_RAMP_M = 12.0
"""So far from where a bridge or a tunnel joins a street, the two are at one height."""


class Segments(NamedTuple):
    """The network's paths at one moment."""

    vertices: Rows
    facts: Table[PathFacts]
    starts: Points
    ends: Points
    tiers: Tiers


class Levels:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.ramps: dict[int, int] = {}
        """By vertex."""
        paths, present = network.table(), network.links.present()
        raised = paths.vertices[paths.column("level") != 0]
        for vertex in present[is_among(present, raised)].tolist():
            if self._changes_level(vertex):
                self._flood(vertex)

    def tiers(self, levels: Rows, vertices: Rows) -> Tiers:
        ramps = np.zeros(len(self._network.xy), np.int32)
        ramps[list(self.ramps)] = list(self.ramps.values())
        tiers = np.empty((len(levels), 3), np.int32)
        tiers[:, 0], tiers[:, 1:] = levels, ramps.take(vertices)
        return tiers

    def place(self, vertices: Rows, tiers: Tiers, shares: np.typing.ArrayLike) -> None:
        """New vertices are on the ramp of the line that they were made from."""
        nearer, farther = np.where(np.less(shares, 0.5), tiers.T[1:], tiers.T[:0:-1])
        ramps = np.where(nearer, nearer, farther)
        self.ramps |= zip(vertices[ramps > 0].tolist(), ramps[ramps > 0].tolist(), strict=True)

    def segments(self) -> Segments:
        network = self._network
        paths = network.table()
        starts, ends = as_complex(network.ends_xy(paths.vertices)).T
        tiers = self.tiers(paths.column("level"), paths.vertices)
        return Segments(paths.vertices, paths, starts, ends, tiers)

    def _changes_level(self, vertex: int) -> bool:
        onward = self._network.links[vertex].values()
        tracks = self._network.tracks.get(vertex, {}).values()
        roads = [road for road in tracks if road.rank]
        levels = {facts.level for facts in onward} | {road.level for road in roads}
        return len(levels) > 1 and (bool(roads) or any(facts.is_street for facts in onward))

    def _flood(self, start: int) -> None:
        network = self._network
        walked_m, waiting = {start: 0.0}, [start]
        for vertex in waiting:
            for ahead in (*network.links.get(vertex, ()), *network.tracks.get(vertex, ())):
                total_m = walked_m[vertex] + network.length_m((vertex, ahead))
                if ahead not in walked_m and total_m < _RAMP_M:
                    walked_m[ahead] = total_m
                    waiting.append(ahead)
        ramp = next((self.ramps[vertex] for vertex in waiting if vertex in self.ramps), start + 1)
        self.ramps |= dict.fromkeys(waiting, ramp)


def meet(one: Tiers, ones: Rows, other: Tiers, others: Rows) -> Mask:
    """Of each pair of rows."""
    meeting: Mask = one[:, 0][ones] == other[:, 0][others]
    rows = np.flatnonzero(~meeting)
    mine, theirs = one[ones[rows], 1:, None], other[others[rows], None, 1:]
    meeting[rows] = ((mine == theirs) & (mine > 0)).any(axis=(1, 2))
    return meeting
