"""A side that has no room to keep off the rails is told as a crossing of them, for its length."""

from dataclasses import replace

import numpy as np

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import as_complex
from enorasi_nav.importing.streets.levels import Segments
from enorasi_nav.importing.streets.verges import ON_RAILS_M
from enorasi_nav.site.limits import MAX_HAZARD_REACH_M

_ALONG_SINE = 0.5
"""A line that crosses more steeply is off the rails within the reach of a plain crossing."""
_TOUCH_M = 0.5


def add_stretches_on_rails(network: Network, paths: Segments) -> None:
    tracks = network.track_table()
    rows = np.flatnonzero(paths.facts.has("made") & paths.facts.has("roadside"))
    tracks_xy = network.ends_xy(tracks.vertices)
    sides_xy = network.ends_xy(paths.vertices.take(rows, axis=0))
    near, track, _ = SegmentGrid(tracks_xy).near(sides_xy, ON_RAILS_M)
    found, at_m, hazards = [], [], []
    for each, row in sorted(zip(track.tolist(), rows[near].tolist(), strict=True)):
        rails = tracks[each]
        if rails.level == paths.tiers[row, 0] and not rails.fenced:
            ends = paths.starts[row], paths.ends[row], *as_complex(tracks_xy[each])
            from_m, to_m = _on_rails_m(*ends)
            if to_m - from_m > _TOUCH_M:
                reach_m = min((to_m - from_m) / 2, MAX_HAZARD_REACH_M)
                found.append(row)
                at_m.append((from_m + to_m) / 2)
                hazards.append(replace(rails.crossing, reach_m=reach_m))
    network.crossings.add(paths.vertices[found], np.array(at_m), np.fromiter(hazards, np.object_))


def _on_rails_m(start: complex, end: complex, first: complex, last: complex) -> tuple[float, float]:
    """From where to where along a line a track's segment runs beneath it."""
    first, last = ((each - start) / (end - start) * abs(end - start) for each in (first, last))
    if abs((last - first).imag) >= _ALONG_SINE * abs(last - first):
        return 0.0, 0.0
    slope = (last - first).imag / (last - first).real or 1e-9
    aside = sorted(first.real + (limit - first.imag) / slope for limit in (-ON_RAILS_M, ON_RAILS_M))
    from_m, to_m = sorted((first.real, last.real))
    return float(max(from_m, aside[0], 0.0)), float(min(to_m, aside[1], abs(end - start)))
