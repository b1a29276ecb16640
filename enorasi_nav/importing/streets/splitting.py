"""The stages by which centre lines give way to sides and crossings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from shapely.geometry.base import BaseGeometry

from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Lines, Rows, as_complex
from enorasi_nav.importing.shapes import once_each, sides_of
from enorasi_nav.importing.streets.casts import Caster
from enorasi_nav.importing.streets.centres import Centres, Lifted, lift
from enorasi_nav.importing.streets.events import carry_aside
from enorasi_nav.importing.streets.handover import MappedPavements
from enorasi_nav.importing.streets.kerbs import add_street_crossings
from enorasi_nav.importing.streets.landings import find_tips
from enorasi_nav.importing.streets.laying import StreetLayer
from enorasi_nav.importing.streets.legs import Legs
from enorasi_nav.importing.streets.levels import Levels
from enorasi_nav.importing.streets.made import crossing_facts
from enorasi_nav.importing.streets.marks import Marks, node_marks
from enorasi_nav.importing.streets.mending import Mender, Spares
from enorasi_nav.importing.streets.outline import RoadSurface
from enorasi_nav.importing.streets.overlaid import join_overlaid
from enorasi_nav.importing.streets.pavements import name_pavements
from enorasi_nav.importing.streets.rails import add_stretches_on_rails
from enorasi_nav.importing.streets.sides import Sides
from enorasi_nav.importing.streets.tidying import merge_slivers, prune, trim
from enorasi_nav.importing.streets.verges import survey
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import OF_TRAINS, HazardFlag, PathKind

_ALONG = 0.7
"""The cosine of the widest angle at which a crossing still carries a road on."""


class Streets:
    """Making one splits the network's streets. `add_crossings` is for when it is final."""

    def __init__(
        self, network: Network, levels: Levels, lifted: Lifted, walls: Sequence[BaseGeometry]
    ) -> None:
        self._network, self._levels = network, levels
        barriers, paths = Lines(*as_complex(sides_of(walls)[0]).T), levels.segments()
        tips = find_tips(network, lifted)
        lifted, self._verges = survey(network, lifted, paths, barriers, tips)
        self._centres = centres = Centres(network, lifted, tips)
        name_pavements(network, centres, paths, barriers)
        surface = RoadSurface(centres, self._verges.offset_m)
        self._sides = sides = Sides(network, levels, centres, surface.outline(), self._verges.kind)
        network.dissolved = set(once_each(centres.tail).tolist()) - sides.tips

        self._legs = legs = Legs(network, levels, sides, surface)
        self._marks = Marks(network, centres, legs.at)
        with_paths = {v for v in legs.at if any(not f.traffic for f in network.links[v].values())}
        carry_aside(network, sides, with_paths)
        legs.resolve()
        if not network.links:
            sides.keep_some()
        caster = Caster(network, sides, self._verges, legs, self._marks, barriers)
        casts = caster.cast(levels)

        spares, pavements = Spares(), MappedPavements(network, levels)
        spares.add_lines(legs.removed)
        layer = StreetLayer(network, sides, legs, spares)
        layer.open_mouths(casts)
        layer.lay_sides(self._verges)
        ways_over = [crossing_facts(road) for road in centres.roads.rows[::2]]
        layer.lay_crossings(casts, ways_over)
        layer.lay_medians(casts, caster)
        ends = layer.at_pavements(casts)
        pavements.join(ends, centres, barriers)
        legs.keep_ways_over()
        prune(network, spares)
        trim(network, spares, [*ends, *sorted(legs.landings.keys() | legs.in_street)])
        self._spare_centres(spares, layer.moved, ways_over)
        mender = Mender(network, spares)
        mender.mend(levels.segments())
        self._told = set(sides.tips)
        for way in mender.restored:
            self._warn_of_carriageway(way)
        merge_slivers(network, legs.landings.keys())

    def add_crossings(self) -> None:
        network, paths = self._network, self._levels.segments()
        add_street_crossings(network, paths, self._centres, self._verges, self._marks, self._told)
        # A line may touch a bend or a junction of centre lines, and cross none of them.
        for vertex in network.links.among(network.dissolved):
            if vertex not in self._told and not _is_between_kerbs(network, vertex):
                self._warn_at(vertex)
        add_stretches_on_rails(network, paths)
        self._add_mouths()

    def _spare_centres(self, spares: Spares, moved: Rows, spokes: list[PathFacts]) -> None:
        """The last resort: each centre line, and a spoke to its junction from each side's start."""
        centres, sides = self._centres, self._sides
        rows = centres.roads.rows[::2]
        facts = [road.facts or spoke for road, spoke in zip(rows, spokes, strict=True)]
        half = np.flatnonzero(centres.roads.open[centres.road][::2]) * 2
        spares.add(centres.tail[half], centres.head[half], centres.road[half] // 2, facts)
        first = np.flatnonzero(np.diff(sides.side, prepend=-1) != 0)
        first = first[centres.roads.open[centres.road[sides.half[first]]]]
        ends = moved[sides.tail[first]], centres.tail[sides.side[first]]
        spares.add(*ends, centres.road[sides.half[first]] // 2, spokes)

    def _warn_of_carriageway(self, way: list[int]) -> None:
        """A way that came back by a centre line has a crossing where it joins and leaves it."""
        on_centre = [vertex in self._network.dissolved for vertex in way]
        for at, vertex in enumerate(way):
            if on_centre[at] and vertex not in self._told:
                is_junction = len(self._centres.leaving([vertex])) > 2
                if is_junction or not all(on_centre[max(at - 1, 0) : at + 2]):
                    self._warn_at(vertex)
                self._told.add(vertex)

    def _warn_at(self, vertex: int) -> None:
        network, centres = self._network, self._centres
        roads = (
            centres.roads.rows[road].traffic for road in centres.road[centres.leaving([vertex])]
        )
        street = max(roads, key=lambda traffic: traffic.rank).crossing
        marks = node_marks(network.tags.get(vertex, {})) & ~OF_TRAINS
        network.hazards[vertex].append(replace(street, flags=street.flags | marks))

    def _add_mouths(self) -> None:
        """A road that ends at a side is still crossed there, so it keeps a stub as a track."""
        network, centres = self._network, self._centres
        links = network.links
        for chain, facts in self._legs.mouths:
            assert facts.traffic
            for before, vertex in pairwise(chain):
                onward = links.get(vertex, {})
                # A street's pavement runs on past a drive.
                if facts.traffic.is_drive and any(f.made and f.roadside for f in onward.values()):
                    break
                if any(each.traffic for each in onward.values()):
                    over = (v for v, each in onward.items() if each.kind is PathKind.CROSSING)
                    inward = network.towards(vertex, before).conjugate()
                    ahead = (v for v in over if (network.towards(vertex, v) * inward).real > _ALONG)
                    network.add_track([vertex, next(ahead, before)], facts.traffic)
                    break
        for half in centres.leaving(list(self._sides.tips)).tolist():
            street = centres.roads.rows[centres.road[half]].traffic
            unmapped = replace(street.crossing, flags=street.crossing.flags | HazardFlag.UNMAPPED)
            tip, inward = int(centres.tail[half]), int(centres.head[half])
            network.tips[tip] = inward, replace(street, crossing=unmapped)


def split_streets(network: Network, walls: Sequence[BaseGeometry]) -> Streets | None:
    join_overlaid(network)
    levels = Levels(network)
    lifted = lift(network, levels)
    return lifted and Streets(network, levels, lifted, walls)


def _is_between_kerbs(network: Network, vertex: int) -> bool:
    for other in network.links[vertex]:
        along_m = 0.0 if vertex < other else network.length_m((vertex, other))
        over = network.crossings.on(vertex, other)
        if any(abs(at_m - along_m) <= hazard.reach_m for at_m, hazard in over):
            return True
    return False
