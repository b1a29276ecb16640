"""A site as plain records, before it is packed into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from enorasi_nav.geo import Floats, Projection
from enorasi_nav.site.features import PathFlag, PathKind, RoadsideFlag
from enorasi_nav.site.findings import Finding
from enorasi_nav.site.records import Edge, Hazard, Label, Landing, Outline, PathPoint, Place, Tour


@dataclass(slots=True)
class DraftArc:
    start: int
    end: int
    shape_xy: Sequence[tuple[float, float]]
    """From the start node to the end node, both included; no point repeats the one before."""
    kind: PathKind = PathKind.FOOTWAY
    flags: PathFlag = field(default=PathFlag(0))
    risk: float = 0.0
    culture: float = 0.0
    name: Label = field(default_factory=dict)
    step_count: int = 0
    roadside: RoadsideFlag = field(default=RoadsideFlag(0))
    street: Label = field(default_factory=dict)
    centre_m: float = 0.0
    way: int = 0
    hours: str = ""


class ArcHazards(NamedTuple):
    arc: NDArray[Any]
    offset_m: Floats
    hazard: NDArray[np.object_]

    @classmethod
    def of(cls, rows: Sequence[tuple[int, float, Hazard]]) -> "ArcHazards":
        kinds = enumerate((np.int32, np.float64, np.object_))
        return cls(*(np.fromiter((row[at] for row in rows), kind) for at, kind in kinds))


class ArcTable(NamedTuple):
    """Nodes, arcs and their hazards as columns, for a city's are too many to be records."""

    node_xy: Floats
    nodes: NDArray[Any]
    """By arc: its start and its end."""
    shape_start: NDArray[np.int32]
    point_xy: Floats
    facts: list[Any]
    """By arc, and shared by many: whatever has the other fields of a `DraftArc`."""
    step_count: NDArray[Any]
    culture: Floats
    hazards: ArcHazards


@dataclass(slots=True)
class NodeHazard:
    node: int
    hazard: Hazard
    branches: Sequence[int] = ()
    """Darts that leave the node. With none, every move through the node meets the hazard."""
    moves: Sequence[tuple[int, int]] = ()
    """Indices into `branches`: the one come by, and the one taken."""


@dataclass(slots=True)
class SiteDraft:
    name: str
    projection: Projection
    node_xy: list[tuple[float, float]] = field(default_factory=list)
    arcs: list[DraftArc] = field(default_factory=list)
    arc_hazards: list[tuple[PathPoint, Hazard]] = field(default_factory=list)
    node_hazards: list[NodeHazard] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    tours: list[Tour] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    attribution: str = ""
    schematic: bool = False
    edges: list[tuple[int, Edge]] = field(default_factory=list)
    """Each with its arc."""
    outlines: list[Outline] = field(default_factory=list)
    landings: list[Landing] = field(default_factory=list)
    time_zone: str = ""
    country: str = ""
    grounds: str = ""
    table: ArcTable | None = None
    """In place of `node_xy`, `arcs` and `arc_hazards`."""
