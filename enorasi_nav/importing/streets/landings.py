"""Where mapped paths come to a street's sides."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from enorasi_nav.importing.network import Cuts, Network
from enorasi_nav.importing.segments import Rows, are_apart
from enorasi_nav.importing.streets.centres import Lifted
from enorasi_nav.importing.streets.levels import Levels
from enorasi_nav.importing.streets.marks import is_mapped_crossing
from enorasi_nav.importing.streets.outline import RoadSurface
from enorasi_nav.importing.streets.sides import Sides
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import CLIMBS, PathFlag

_ONWARD_COSINE = math.cos(math.radians(70))
_CLEARANCE_M = 0.1


def find_tips(network: Network, lifted: Lifted) -> Rows:
    """Where a street ends and a path goes on, or a minor one ends at a path that goes by."""
    ends, others = lifted.vertices.ravel(), lifted.vertices[:, ::-1].ravel()
    rows = np.flatnonzero(np.bincount(ends)[ends] == 1)
    tips = []
    columns = ends[rows], others[rows], lifted.roads.main[lifted.road[rows // 2]]
    for end, before, is_main in zip(*(column.tolist() for column in columns), strict=True):
        if end in network.links and not is_mapped_crossing(network, end):
            ahead = network.towards(before, end).conjugate()
            turns = ((network.towards(end, v) * ahead).real for v in network.links[end])
            if max(turns) > _ONWARD_COSINE or (len(network.links[end]) > 1 and not is_main):
                tips.append(end)
    return np.array(tips, np.intp)


def land_paths(
    network: Network, levels: Levels, sides: Sides, surface: RoadSurface
) -> tuple[dict[int, tuple[int, float]], set[int]]:
    """Gives each landing's piece and share of it, and the paths' vertices that are in a street."""
    meeting = network.links.among(network.dissolved)
    chains = (
        network.links.follow(v, a, network.dissolved) for v in meeting for a in network.links[v]
    )
    from_street = {(min(pair), max(pair)) for chain in chains for pair in pairwise(chain)}
    paths = levels.segments()
    covered = surface.covers(np.r_[paths.starts, paths.ends], np.tile(paths.tiers, (2, 1)))
    in_street = set(paths.vertices.T.ravel()[covered].tolist()) - sides.tips
    hits = sides.hits(paths.starts, paths.ends, paths.tiers)
    ends = np.column_stack((sides.tail, sides.head))[hits.line]
    hits = hits.only(are_apart(paths.vertices[hits.probe], ends))
    segments = [(a, b) for a, b in paths.vertices[hits.probe].tolist()]
    joins = [
        segment in from_street or _is_joined_midway(paths.facts[row])
        for segment, row in zip(segments, hits.probe.tolist(), strict=True)
    ]
    hits = hits.only(np.array(joins, np.bool_))
    starts, along = paths.starts[hits.probe], (paths.ends - paths.starts)[hits.probe]
    clearance = np.minimum(0.5, _CLEARANCE_M / abs(along))
    points = starts + along * np.clip(hits.share, clearance, 1 - clearance)
    vertices = sides.add_stations(hits.line, hits.line_share, points).tolist()
    places = zip(hits.line.tolist(), hits.line_share.tolist(), strict=True)
    landings = dict(zip(vertices, places, strict=True))
    cuts: Cuts = defaultdict(list)
    for (a, b), vertex in zip(paths.vertices[hits.probe].tolist(), vertices, strict=True):
        cuts[a, b].append(vertex)
    network.cut(cuts)
    return landings, in_street


def _is_joined_midway(facts: PathFacts) -> bool:
    return facts.kind not in CLIMBS and PathFlag.INDOOR not in facts.flags
