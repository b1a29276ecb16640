"""From what a user types for a place, a name, an id or `LAT,LON`, to a point on the paths."""

import math
import re
from dataclasses import field

import numpy as np

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import bearing_deg, distance_m
from enorasi_nav.site.categories import what_it_is
from enorasi_nav.site.connectivity import NO_NETWORK
from enorasi_nav.site.features import PathFlag
from enorasi_nav.site.names import fold_name, name_index
from enorasi_nav.site.records import Label, PathPoint, Snap, in_language
from enorasi_nav.site.site import Site
from enorasi_nav.text.numbers import parse_lat_lon
from enorasi_nav.text.safe import printable, quoted

FARTHEST_POSITION_M = 500.0
"""A position farther than this from every path is a slip, not a place on the site."""
_CONNECTED_PATH_BONUS_M = 15.0
"""About a GPS error: within it, a path of the main network is likelier meant than a cut-off one."""
_MAX_SUGGESTIONS = 5
_MAX_NAMESAKES = 10
_SIMILAR_ENOUGH = 0.6
_STREET_HINT_M = 40.0
_COMPASS = (
    "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west",
)  # fmt: skip
_ANGLE = r"""[NSEW+−-]?\s*\d[\d.°º'′"″ ]*+[NSEW]?"""
_POSITIONS = (
    re.compile(rf"(?:geo:)?\(?\s*({_ANGLE})\s*[,;]\s*({_ANGLE})\s*\)?", re.IGNORECASE),
    re.compile(r"([+-]?\d+[.,]\d+)\s*[,;\s]\s*([+-]?\d+[.,]\d+)"),
)


@frozen
class Target:
    point: PathPoint
    """Where a route touches it."""
    xy: tuple[float, float]
    name: Label = field(default_factory=dict)
    place: int | None = None
    visit_s: float = 0.0


def resolve(site: Site, text: str) -> Target:
    """The place or position that the text means; an InputError says why there is none."""
    text = text.strip()
    position = next(filter(None, (form.fullmatch(text) for form in _POSITIONS)), None)
    if position and not name_index(site).with_id(text):
        try:
            return at_position(site, *parse_lat_lon(position[1], position[2]))
        except ValueError as error:
            raise InputError(f"{quoted(text)} is not a position: {error}.") from None
    index = find_place(site, text)
    place = site.place(index)
    return Target(place.access, place.xy, place.name, index, place.visit_s)


def at_position(site: Site, lat: float, lon: float) -> Target:
    xy = site.projection.to_xy(lat, lon)
    nearest = site.nearest(*xy)
    if nearest.distance_m > FARTHEST_POSITION_M:
        raise InputError(_explain_far(site, lat, lon, nearest))

    def remoteness_m(snap: Snap) -> float:
        network = site.arrays.arc_network[snap.point.arc]
        # A path with a locked gate on it may still be open as far as the gate.
        gated = network == NO_NETWORK and PathFlag.CLOSED not in site.flags(snap.point.arc)
        share = 0.0 if network == 0 else 0.5 if gated else 1.0
        return snap.distance_m + share * _CONNECTED_PATH_BONUS_M

    snaps = site.near(*xy, nearest.distance_m + _CONNECTED_PATH_BONUS_M)
    return Target(min(snaps, key=remoteness_m).point, xy)


def find_place(site: Site, text: str) -> int:
    """The index of the one place with this id or name, in any language, case or accents."""
    matches = matching_places(site, text)
    if len(matches) == 1:
        return matches[0]
    if matches:
        lines = [
            f"  {printable(site.place(index).id)}: {describe_place(site, index)}"
            for index in matches[:_MAX_NAMESAKES]
        ]
        if len(matches) > _MAX_NAMESAKES:
            lines.append(f"  and {len(matches) - _MAX_NAMESAKES} more; see enorasi-nav places.")
        heading = f"{len(matches)} places are called {quoted(text)}. Give the id of one:"
        raise InputError("\n".join([heading, *lines]))
    if similar := similar_names(site, text):
        advice = "Did you mean " + ", or ".join(f'"{name}"' for name in similar) + "?"
    elif site.place_count:
        advice = "List the places with: enorasi-nav places SITE"
    else:
        advice = "The site has no places: give a position as LAT,LON."
    raise InputError(f"No place is called {quoted(text)}. {advice}")


def matching_places(site: Site, text: str) -> list[int]:
    """An id outranks a name, and a name outranks an other name."""
    index = name_index(site)
    exact = index.with_id(text.strip()) or index.called(fold_name(text))
    return exact or index.called_otherwise(text)


def similar_names(site: Site, text: str) -> list[str]:
    """Names that hold the text or are spelt much like it, best first."""
    import difflib

    wanted = fold_name(text)[:100]
    scores: dict[str, float] = {}
    for key, name in name_index(site).sharing_letters(wanted):
        likeness = difflib.SequenceMatcher(None, wanted, key).ratio()
        words = key.split()
        by_word = [
            max(difflib.SequenceMatcher(None, part, word).ratio() for word in words)
            for part in wanted.split()
        ]
        score = max(likeness, 0.85 * sum(by_word) / len(by_word)) + (wanted in key)
        if score >= _SIMILAR_ENOUGH:
            scores[printable(name)] = score + likeness / 100
    return sorted(scores, key=lambda name: -scores[name])[:_MAX_SUGGESTIONS]


def describe_place(site: Site, index: int) -> str:
    """Its name and kind, and enough of where it is to tell it from a namesake."""
    place = site.place(index)
    streets = (site.arc_name(snap.point.arc) for snap in site.near(*place.xy, _STREET_HINT_M))
    street = in_language(next(filter(None, streets), {}), "en")
    lat, lon = site.projection.to_lat_lon(*place.xy)
    from_centre = place.xy - np.median(site.arrays.node_xy, axis=0)
    side = _COMPASS[round(bearing_deg(*from_centre) / 45) % len(_COMPASS)]
    parts = [
        in_language(place.name, "en"),
        what_it_is(place.kind, place.what).replace("_", " "),
        street and f"by {street}",
        f"{math.hypot(*from_centre):.0f} m {side} of the site's centre",
        f"at {lat:.6f},{lon:.6f}",
    ]
    return printable(", ".join(filter(None, parts)))


def _explain_far(site: Site, lat: float, lon: float, nearest: Snap) -> str:
    edge = site.projection.to_lat_lon(*site.xy(nearest.point))
    away_m = distance_m(lat, lon, *edge)
    away = f"{away_m:,.0f} m" if away_m < 2000 else f"{away_m / 1000:,.0f} km"
    message = f"{lat:.7g},{lon:.7g} is outside the site, {away} from its nearest path."
    if abs(lon) <= 90:
        swapped = site.nearest(*site.projection.to_xy(lon, lat))
        if swapped.distance_m <= FARTHEST_POSITION_M:
            return f"{message} Latitude and longitude look swapped: give LAT,LON."
    return f"{message} The nearest point of the site is {edge[0]:.5f},{edge[1]:.5f}."
