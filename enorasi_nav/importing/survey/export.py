"""A site's places, hazards, survey and tours, as the rows of a survey."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.osm.model import OSM_ATTRIBUTION
from enorasi_nav.importing.survey.entries import FROM_MAP
from enorasi_nav.importing.survey.kept import (
    ENTRY_ID,
    OF_THE_PLACE,
    Geometry,
    Kept,
    kept_in,
    point_geometry,
)
from enorasi_nav.importing.survey.listed import Placed, columns_of, placed_hazards
from enorasi_nav.importing.survey.matching import MATCH_M
from enorasi_nav.importing.tags.hours import hours_columns
from enorasi_nav.naming.letters import tidy
from enorasi_nav.naming.respellings import Respellings
from enorasi_nav.site.features import HazardKind, PlaceKind
from enorasi_nav.site.limits import MAX_HAZARD_REACH_M
from enorasi_nav.site.records import Place
from enorasi_nav.site.site import Site


@frozen
class ExportRow:
    cells: dict[str, str]
    geometry: Geometry | None


def place_rows(site: Site, places: Sequence[Place]) -> Iterator[ExportRow]:
    surveyed: defaultdict[str, list[Kept]] = defaultdict(list)
    for kept in kept_in(site):
        for identity in kept.places:
            surveyed[identity].append(kept)
    for place in places:
        entries = surveyed[place.id]
        ids = {"id": place.id}
        if entries and (map_id := entries[0].places[place.id]) != place.id:
            ids["map_id"] = map_id
        yield from (
            ExportRow(each.tags | ids, each.geometry) for each in entries if not each.is_place
        )
        if (own := [each for each in entries if each.is_place]) or not entries:
            row = _place_row(site, place, own)
            yield ExportRow(row.cells | ids, row.geometry)


def other_rows(site: Site) -> Iterator[ExportRow]:
    kept, ids = kept_in(site), {place.id for place in site.places}
    yield from (ExportRow(each.tags, each.geometry) for each in kept if ids.isdisjoint(each.places))
    respellings = Respellings(site.respellings).by_words
    for tour in site.tours:
        stops = _listed([site.places[index].id for index in tour.places])
        cells = {"type": "tour", **columns_of("name", tour.name), "stops": stops}
        for form in tour.name.values():
            cells |= columns_of("pronunciation", respellings.get(tidy(form), {}))
        yield ExportRow(cells, None)
    for each in sorted(_of_the_map(site, kept), key=lambda each: each.hazard.kind):
        at = point_geometry(*site.projection.to_lat_lon(*each.xy))
        yield ExportRow(each.tags | _from_map(site), at)


def _place_row(site: Site, place: Place, entries: list[Kept]) -> ExportRow:
    cells = {} if entries else _from_map(site)
    cells |= {"kind": place.what} if place.what else {}
    geometry = point_geometry(*site.projection.to_lat_lon(*place.xy))
    for each in entries:
        cells |= {k: t for k, t in each.tags.items() if k.partition(":")[0] not in OF_THE_PLACE}
        # The surveyor's own word may say more than the kind does, as "tree" does.
        for word in (each.tags.get(key, "") for key in ("type", "kind")):
            if word.lower() not in ("", place.kind.name.lower()):
                cells["kind"] = word
        if each.geometry and not each.geometry["type"].endswith("Point"):
            geometry = each.geometry
    if entries:
        cells[ENTRY_ID] = " ".join(each.tags[ENTRY_ID] for each in entries)
    cells |= columns_of("name", place.name) | columns_of("description", place.description)
    cells |= {"type": place.kind.name.lower(), "other_names": _listed(place.other_names)}
    cells |= hours_columns(place.hours)
    if place.kind is PlaceKind.SIGHT or place.cultural_value or place.visit_s:
        cells["cultural_value"] = f"{round(place.cultural_value, 6):g}"
        cells["visit_minutes"] = f"{place.visit_s / 60:.8g}"
    return ExportRow(cells, geometry)


def _from_map(site: Site) -> dict[str, str]:
    credit = OSM_ATTRIBUTION if OSM_ATTRIBUTION in site.attribution else ""
    # An older site cannot tell its map's rows from its survey's.
    return {"source": FROM_MAP, "attribution": site.attribution if site.outdated else credit}


def _listed(names: Sequence[str]) -> str:
    """As `split_list` will part them."""
    if any(";" in name for name in names):
        return "\n".join(names if len(names) > 1 else [*names, *names])
    return "; ".join(names) + ";" * (len(names) == 1 and any(mark in names[0] for mark in ",|"))


def _of_the_map(site: Site, kept: list[Kept]) -> list[Placed]:
    """The hazards that no entry of the survey accounts for."""
    placed = placed_hazards(site)
    tree = shapely.STRtree([shapely.Point(each.xy) for each in placed])
    surveyed: set[int] = set()
    for entry in (each for each in kept if each.hazards and each.geometry):
        shape = shapely.transform(
            shapely.geometry.shape(entry.geometry or {}),
            lambda at: np.column_stack(site.projection.to_xy(at[:, 1], at[:, 0])),
        )
        is_spread = "radius_m" in entry.tags
        for part in shapely.get_parts(shape):
            reach_m = MATCH_M + MAX_HAZARD_REACH_M * is_spread
            for kind in entry.hazards:
                near = [
                    r for r in tree.query(part, "dwithin", reach_m) if placed[r].hazard.kind == kind
                ]
                if (
                    near
                    and part.geom_type == "Point"
                    and kind != HazardKind.SURVEYED
                    and not is_spread
                ):
                    near = [min(near, key=lambda r: math.dist(placed[r].xy, part.coords[0]))]
                surveyed.update(near)
    return [each for row, each in enumerate(placed) if row not in surveyed]
