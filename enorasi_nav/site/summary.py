"""What a site holds, in figures."""

from collections import Counter
from enum import IntEnum

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.site.arrays import Bytes
from enorasi_nav.site.features import HazardKind, PathFlag, PathKind, PlaceKind
from enorasi_nav.site.findings import FindingKind
from enorasi_nav.site.records import in_language
from enorasi_nav.site.site import Site
from enorasi_nav.text.counting import counted
from enorasi_nav.text.safe import printable


@frozen
class Summary:
    """Its fields are those of `info --json`."""

    name: str
    attribution: str
    schematic: bool
    bounds: tuple[float, float, float, float]
    junctions: int
    arcs: int
    places: int
    length_m: float
    closed_m: float
    cut_off_m: float
    """Open paths that cannot be walked to from the main network."""
    islands: int
    length_m_by_kind: dict[str, float]
    hazards_by_kind: dict[str, int]
    places_by_kind: dict[str, int]
    findings_by_kind: dict[str, int]
    tours: list[str]

    @property
    def sentence(self) -> str:
        hazards = sum(self.hazards_by_kind.values())
        return (
            f"{distance(self.length_m)} of paths, {counted(self.junctions, 'junction')}, "
            f"{counted(self.places, 'place')}, {counted(hazards, 'hazard')}."
        )

    @property
    def remarks(self) -> list[str]:
        remarks = []
        if self.islands:
            islands = counted(self.islands, "island")
            remarks.append(f"Cut off from the rest: {distance(self.cut_off_m)} in {islands}.")
        if self.findings_by_kind:
            remarks.append(f"Noticed while compiling: {listed(self.findings_by_kind)}.")
        return [*remarks, "For what to mend, run: enorasi-nav check SITE"] if remarks else []


def summarise(site: Site) -> Summary:
    arrays = site.arrays
    lengths_m = arrays.arc_length_m
    by_kind_m = np.bincount(arrays.arc_kind, lengths_m).tolist()
    return Summary(
        name=printable(site.name),
        attribution=printable(site.attribution),
        schematic=site.schematic,
        bounds=site.bounds,
        junctions=site.node_count,
        arcs=site.arc_count,
        places=site.place_count,
        length_m=round(float(lengths_m.sum()), 1),
        closed_m=round(float(lengths_m[arrays.arc_flags & int(PathFlag.CLOSED) != 0].sum()), 1),
        cut_off_m=round(float(lengths_m[arrays.arc_network > 0].sum()), 1),
        islands=max(0, int(arrays.arc_network.max())),
        length_m_by_kind={
            PathKind(kind).name.lower(): round(length_m, 1)
            for kind, length_m in enumerate(by_kind_m)
            if length_m
        },
        hazards_by_kind=_by_kind(arrays.hazard_kind, HazardKind),
        places_by_kind=_by_kind(arrays.place_kind, PlaceKind),
        findings_by_kind=_by_kind(arrays.finding_kind, FindingKind),
        tours=[printable(in_language(tour.name, "")) for tour in site.tours],
    )


def distance(length_m: float) -> str:
    return f"{length_m:.0f} m" if length_m < 1000 else f"{length_m / 1000:,.1f} km"


def listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{kind.replace('_', ' ')} {count:,}" for kind, count in counts.items())


def _by_kind(kinds: Bytes, names: type[IntEnum]) -> dict[str, int]:
    counts = Counter(kinds.tolist())
    return {kind.name.lower(): counts[kind] for kind in names if counts[kind]}
