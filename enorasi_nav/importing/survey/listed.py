"""The map's own hazards as rows of a survey.

Such a row says that the hazard is there. Read back, it adds only what the site would lack without
it, so nothing is doubled, and nothing is lost if the row was edited or the map has changed.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.network import XY
from enorasi_nav.importing.survey.columns import is_unread
from enorasi_nav.importing.survey.entries import Entry, Survey
from enorasi_nav.importing.survey.matching import MATCH_M
from enorasi_nav.importing.survey.words import Role, word_for, yes_or_no
from enorasi_nav.site.connectivity import move_darts, owners
from enorasi_nav.site.features import CROSSINGS, HazardFlag, HazardKind
from enorasi_nav.site.records import Hazard, Label, PathPoint
from enorasi_nav.site.site import Site

_TYPES = {kind: kind.name.lower() for kind in HazardKind} | {
    HazardKind.ROAD_CROSSING: "crossing",
    HazardKind.SURVEYED: "hazard",
    HazardKind.TAGGED: "hazard",
}
_KINDS = {name: kind for kind, name in _TYPES.items()}
_SAME_SPOT_M = 3.0


@frozen
class Placed:
    hazard: Hazard
    xy: XY

    @property
    def tags(self) -> dict[str, str]:
        hazard = self.hazard
        tags = {"type": _TYPES[hazard.kind]}
        tags |= columns_of("name" if hazard.kind in CROSSINGS else "text", hazard.label)
        return tags | ({"locked": "yes"} if HazardFlag.BLOCKS in hazard.flags else {})


def columns_of(key: str, label: Label) -> dict[str, str]:
    return {f"{key}:{language}".rstrip(":"): text for language, text in label.items()}


def placed_hazards(site: Site) -> list[Placed]:
    """One for each thing on the ground, however many moves meet it."""
    arrays = site.arrays
    along = zip(owners(arrays.arc_hazard_start), arrays.arc_hazard_offset_m, strict=True)
    nodes = arrays.dart_head[move_darts(arrays)[0][owners(arrays.move_hazard_start)]]
    spots = [
        *(site.xy(PathPoint(*at)) for at in along),
        *map(tuple, arrays.node_xy[nodes].tolist()),
    ]
    indices = np.concatenate((arrays.arc_hazard, arrays.move_hazard)).tolist()
    hazards = {index: site.hazard(index) for index in set(indices)}
    placed = (Placed(hazards[index], xy) for index, xy in zip(indices, spots, strict=True))
    return list({(*map(round, each.xy), *each.tags.items()): each for each in placed}.values())


def set_aside(surveys: Sequence[Survey]) -> list[tuple[Survey, Entry]]:
    listed = [(survey, e) for survey in surveys for e in survey.entries if is_listed(e)]
    for survey in surveys:
        survey.entries = [entry for entry in survey.entries if not is_listed(entry)]
    return listed


def take_back(listed: list[tuple[Survey, Entry]], site: Site) -> bool:
    """Returns to their surveys the rows that say more than the site does. Whether any did."""
    placed = placed_hazards(site)
    tree = shapely.STRtree([shapely.Point(each.xy) for each in placed])
    any_taken = False
    for survey, entry in listed:
        xy = site.projection.to_xy(*entry.points[0])
        near = [placed[row] for row in tree.query(shapely.Point(xy), "dwithin", MATCH_M)]
        for tags in _news(entry, list(_namesakes(entry, xy, near))):
            entry.tags, any_taken = tags, True
            survey.entries.append(entry)
    return any_taken


def is_listed(entry: Entry) -> bool:
    tags = entry.tags
    is_point = len(entry.positions) == len(entry.points) == 1 and not entry.problem
    return is_point and entry.is_from_map and tags.get("type", "").lower() in _KINDS


def _namesakes(entry: Entry, xy: XY, near: list[Placed]) -> Iterator[Placed]:
    for each in near:
        # Where a crossing lies depends on how wide its road is taken to be.
        is_here = each.hazard.kind in CROSSINGS or math.dist(each.xy, xy) <= _SAME_SPOT_M
        if is_here and _TYPES[each.hazard.kind] == entry.tags["type"].lower():
            yield each


def _news(entry: Entry, namesakes: list[Placed]) -> Iterator[dict[str, str]]:
    """The entry that the row amounts to, if any."""
    said = {key: text for key, text in entry.tags.items() if not is_unread(key, or_idle=True)}
    kind = said.pop("type").lower()
    if "locked" in said:
        said["locked"] = "no" if yes_or_no(said["locked"]) is False else "yes"
    word = word_for(kind)
    has_word = word and word.role is Role.HAZARD
    own = {"type": kind} if has_word else {"type": "hazard", "text": kind}
    if not namesakes and _KINDS[kind] in CROSSINGS and all(key.startswith("name") for key in said):
        # Most are worked out from the streets, and a stale one would lead over a road.
        entry.problem = "the map has no crossing there now; to add one, empty the cell under source"
        yield entry.tags
        return
    if not namesakes:
        entry.guesses.append("the map has no such hazard there, so it was added")
        yield own | said
        return
    changes = (said.items() - ({"locked": "no"} | each.tags).items() for each in namesakes)
    fewest = min(changes, key=len)
    changed = dict(sorted(fewest))
    if changed and all(key.startswith(("text", "description")) for key in changed):
        yield {"type": "hazard", **changed}
    elif changed:
        yield own | said
