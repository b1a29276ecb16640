"""A compiled site: its arrays, and ways to read single things from them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from enorasi_nav._native.site_view import view_of
from enorasi_nav.geo import Floats, Projection
from enorasi_nav.site.arrays import Indices, SiteArrays
from enorasi_nav.site.features import (
    Between,
    EdgeKind,
    HazardFlag,
    HazardKind,
    PathFlag,
    PathKind,
    PlaceKind,
    RoadsideFlag,
    Side,
)
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.records import (
    Edge,
    Hazard,
    Label,
    Landing,
    PathPoint,
    Place,
    Roadside,
    Snap,
    Tour,
)

_OPPOSITE_SLACK_M = 4.0
"""A mapped pavement may lie this much farther from the street than the side across from it."""


@dataclass(frozen=True, eq=False, repr=False)
class Site:
    name: str
    projection: Projection
    arrays: SiteArrays
    attribution: str = ""
    schematic: bool = False
    """Drawn for show: it must not guide a real walk."""
    outdated: bool = False
    """Compiled before streets had sides and paths had edges: it should be compiled again."""
    survey: str = ""
    """The entries of its surveys, kept so that they can be exported again."""
    language: str = ""
    """Of its names, if staff have stated it."""
    respellings: str = ""
    """For the voice, one a line: the words, a language and how to say them, between tabs."""
    time_zone: str = ""
    """Such as Europe/Athens. Empty where it is not known, as is the country's ISO code."""
    country: str = ""
    grounds: str = ""
    """The parks and enclosures that shut at times, as `hours/grounds.py` writes them."""

    @property
    def node_count(self) -> int:
        return len(self.arrays.node_xy)

    @property
    def arc_count(self) -> int:
        return len(self.arrays.arc_length_m)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        xs, ys = self.arrays.point_xy.T
        south, west = self.projection.to_lat_lon(float(xs.min()), float(ys.min()))
        north, east = self.projection.to_lat_lon(float(xs.max()), float(ys.max()))
        return west, south, east, north

    def text(self, index: int) -> str:
        start, end = self.arrays.text_start[index : index + 2]
        return self.arrays.text_utf8[start:end].tobytes().decode(errors="replace")

    def label(self, index: int) -> Label:
        arrays = self.arrays
        rows = range(arrays.label_start[index], arrays.label_start[index + 1])
        return {self.text(arrays.label_language[i]): self.text(arrays.label_text[i]) for i in rows}

    def labels(self, indices: Indices) -> list[Label]:
        """Far quicker than one by one."""
        arrays = self.arrays
        starts, content = arrays.text_start.tolist(), arrays.text_utf8.tobytes()
        rows = list(zip(arrays.label_language.tolist(), arrays.label_text.tolist(), strict=True))
        spans = zip(
            *(arrays.label_start[at].tolist() for at in (indices, indices + 1)), strict=True
        )

        def text(index: int) -> str:
            return content[starts[index] : starts[index + 1]].decode(errors="replace")

        return [{text(code): text(name) for code, name in rows[a:b]} for a, b in spans]

    def kind(self, arc: int) -> PathKind:
        return PathKind(int(self.arrays.arc_kind[arc]))

    def flags(self, arc: int) -> PathFlag:
        return PathFlag(int(self.arrays.arc_flags[arc]))

    def arc_name(self, arc: int) -> Label:
        return self.label(self.arrays.arc_label[arc])

    def arc_source(self, arc: int) -> str:
        """The map's object, such as `way/123`, if it has one."""
        return f"way/{way}" if (way := self.arrays.arc_way[arc]) else ""

    def shape(self, dart: int) -> tuple[Floats, Floats]:
        """A dart's points, and the distance along it to each."""
        start, end = self.arrays.shape_start[dart >> 1 : (dart >> 1) + 2]
        points, offsets = self.arrays.point_xy[start:end], self.arrays.point_offset_m[start:end]
        return (points[::-1], offsets[-1] - offsets[::-1]) if dart & 1 else (points, offsets)

    def xy(self, point: PathPoint) -> tuple[float, float]:
        points, offsets = self.shape(2 * point.arc)
        x, y = (float(np.interp(point.offset_m, offsets, axis)) for axis in points.T)
        return x, y

    def roadside(self, dart: int) -> Roadside | None:
        """None off the streets, on crossings, and where walkers and cars share the way."""
        arrays, arc = self.arrays, dart >> 1
        if not (lies := RoadsideFlag(int(arrays.arc_roadside[arc]))):
            return None
        hand = Side.LEFT if RoadsideFlag.ROAD_ON_LEFT in lies else Side.RIGHT
        flags = self.flags(arc)
        pavement = None
        if self.kind(arc) not in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD):
            pavement = True
        elif flags & (PathFlag.SIDEWALK | PathFlag.NO_SIDEWALK):
            pavement = PathFlag.SIDEWALK in flags
        return Roadside(
            hand.reverse if dart & 1 else hand,
            self.label(arrays.arc_street[arc]),
            RoadsideFlag.MAIN_ROAD in lies,
            RoadsideFlag.ROUNDABOUT in lies,
            pavement,
            float(arrays.arc_centre_m[arc]),
        )

    def opposite(self, point: PathPoint) -> PathPoint | None:
        """The point across the carriageway, on the same street's other side."""
        here = self._towards_road(point)
        if here is None:
            return None
        arrays = self.arrays
        centre_m = float(arrays.arc_centre_m[point.arc])
        x, y = np.add(self.xy(point), 2 * centre_m * here)
        for snap in self.near(x, y, centre_m + _OPPOSITE_SLACK_M):
            if arrays.arc_street[snap.point.arc] == arrays.arc_street[point.arc]:
                there = self._towards_road(snap.point)
                beyond_m = np.subtract(self.xy(snap.point), self.xy(point)) @ here
                if there is not None and there @ here < -0.5 and beyond_m > centre_m:
                    return snap.point
        return None

    def _towards_road(self, point: PathPoint) -> Floats | None:
        """A unit vector."""
        if (roadside := self.roadside(2 * point.arc)) is None:
            return None
        points, offsets = self.shape(2 * point.arc)
        end = int(np.clip(np.searchsorted(offsets, point.offset_m), 1, len(offsets) - 1))
        east, north = (points[end] - points[end - 1]) / (offsets[end] - offsets[end - 1])
        return np.array((-north, east) if roadside.hand is Side.LEFT else (north, -east))

    def edges_along(self, dart: int) -> list[Edge]:
        """The edges beside and ahead of one who walks the dart, by where they begin."""
        arrays, arc = self.arrays, dart >> 1
        length_m = float(arrays.arc_length_m[arc])
        edges = []
        for i in range(arrays.arc_edge_start[arc], arrays.arc_edge_start[arc + 1]):
            side = Side(int(arrays.edge_side[i]))
            from_m, to_m = float(arrays.edge_from_m[i]), float(arrays.edge_to_m[i])
            if dart & 1:
                side, from_m, to_m = side.reverse, length_m - to_m, length_m - from_m
            if side is not Side.BEHIND:
                kind = EdgeKind(int(arrays.edge_kind[i]))
                edges.append(Edge(kind, side, from_m, to_m, float(arrays.edge_away_m[i])))
        return sorted(edges, key=lambda edge: edge.from_m)

    def darts_from(self, node: int) -> list[int]:
        start, end = self.arrays.out_start[node : node + 2]
        return [int(dart) for dart in self.arrays.out_dart[start:end]]

    def hazard(self, index: int) -> Hazard:
        arrays = self.arrays
        return Hazard(
            HazardKind(int(arrays.hazard_kind[index])),
            HazardFlag(int(arrays.hazard_flags[index])),
            self.label(arrays.hazard_label[index]),
            float(arrays.hazard_reach_m[index]),
            int(arrays.hazard_lanes[index]),
            int(arrays.hazard_speed_kmh[index]),
            self.text(hours) if (hours := arrays.hazard_hours[index]) else "",
        )

    def landing(self, dart: int) -> Landing | None:
        arrays = self.arrays
        for i in np.flatnonzero(arrays.landing_dart == dart):
            return Landing(
                dart, float(arrays.landing_height[i]), self.text(arrays.landing_level[i])
            )
        return None

    def hazards_along(self, dart: int) -> list[tuple[float, int]]:
        """Distance along the dart and index of each hazard on it, in walking order."""
        arrays, arc = self.arrays, dart >> 1
        rows = range(arrays.arc_hazard_start[arc], arrays.arc_hazard_start[arc + 1])
        found = [(float(arrays.arc_hazard_offset_m[i]), int(arrays.arc_hazard[i])) for i in rows]
        length_m = float(arrays.arc_length_m[arc])
        return [(length_m - at_m, hazard) for at_m, hazard in found[::-1]] if dart & 1 else found

    def hazards_between(self, dart: int, next_dart: int) -> list[int]:
        """Indices of the hazards met at the node between two darts."""
        arrays = self.arrays
        move = arrays.move_start[dart] + self.darts_from(arrays.dart_head[dart]).index(next_dart)
        start, end = arrays.move_hazard_start[move : move + 2]
        return [int(hazard) for hazard in arrays.move_hazard[start:end]]

    @property
    def place_count(self) -> int:
        return len(self.arrays.place_id)

    def place(self, index: int) -> Place:
        arrays = self.arrays
        return Place(
            id=self.text(arrays.place_id[index]),
            name=self.label(arrays.place_label[index]),
            kind=PlaceKind(int(arrays.place_kind[index])),
            xy=(float(arrays.place_xy[index, 0]), float(arrays.place_xy[index, 1])),
            access=PathPoint(int(arrays.place_arc[index]), float(arrays.place_offset_m[index])),
            description=self.label(arrays.place_description[index]),
            other_names=tuple(self.text(arrays.place_other_names[index]).splitlines()),
            cultural_value=float(arrays.place_culture[index]),
            visit_s=float(arrays.place_visit_s[index]),
            between=Between(int(arrays.place_between[index])),
            hours=self.text(arrays.place_hours[index]),
            what=self.text(arrays.place_what[index]),
            aliases=tuple(self.text(arrays.place_aliases[index]).splitlines()),
        )

    def places_by_id(self) -> dict[str, int]:
        """Aliases too. It is made afresh, since a city's is large."""
        arrays = self.arrays
        aliased = {
            alias: place
            for place in np.flatnonzero(arrays.place_aliases).tolist()
            for alias in self.text(arrays.place_aliases[place]).splitlines()
        }
        return aliased | {self.text(text): place for place, text in enumerate(arrays.place_id)}

    @cached_property
    def places(self) -> tuple[Place, ...]:
        return tuple(self.place(index) for index in range(self.place_count))

    @cached_property
    def tours(self) -> tuple[Tour, ...]:
        starts, places = self.arrays.tour_start, self.arrays.tour_place
        return tuple(
            Tour(self.label(label), tuple(places[starts[i] : starts[i + 1]].tolist()))
            for i, label in enumerate(self.arrays.tour_label)
        )

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What was noticed while the site was compiled."""
        arrays = self.arrays
        return tuple(
            Finding(
                FindingKind(int(arrays.finding_kind[i])),
                self.text(arrays.finding_text[i]),
                None if math.isnan(x) else (x, y),
                self.text(arrays.finding_source[i]),
            )
            for i, (x, y) in enumerate(arrays.finding_xy.tolist())
        )

    def near(self, x: float, y: float, radius_m: float) -> list[Snap]:
        """Each arc within the radius, nearest first."""
        found = view_of(self).near(x, y, radius_m)
        return [Snap(PathPoint(arc, offset_m), away_m) for arc, offset_m, away_m in found]

    def nearest(self, x: float, y: float) -> Snap:
        """The nearest point of any arc, however far off."""
        arc, offset_m, away_m = view_of(self).nearest(x, y)
        return Snap(PathPoint(arc, offset_m), away_m)
