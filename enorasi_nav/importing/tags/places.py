"""From tags to the kind of a place, its names and its worth."""

from enorasi_nav.importing.tags.hazards import is_shut
from enorasi_nav.importing.tags.values import Tags, bars_walkers, clean, label
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.records import Label

SIGHT_CULTURE = 0.5
SIGHT_VISIT_S = 120.0
"""Time to hear a description and take the place in, where no survey says otherwise."""

_AMENITIES = {
    "toilets": PlaceKind.TOILET,
    "drinking_water": PlaceKind.WATER,
    "water_point": PlaceKind.WATER,
    "bench": PlaceKind.BENCH,
}
_SIGHTS = {
    "tourism": {
        "attraction": 0.7, "museum": 0.7, "gallery": 0.5, "zoo": 0.5, "aquarium": 0.5,
        "viewpoint": 0.3, "artwork": 0.3,
    },
    "historic": {
        "archaeological_site": 0.7, "castle": 0.7, "palace": 0.7, "temple": 0.7, "ruins": 0.6,
        "monument": 0.6, "memorial": 0.25, "wayside_cross": 0.2, "boundary_stone": 0.1,
    },
    "amenity": {"place_of_worship": 0.4, "theatre": 0.4, "arts_centre": 0.3, "fountain": 0.3},
    "leisure": {"garden": 0.3, "park": 0.3},
}  # fmt: skip
_RENOWN = {"wikipedia": 0.15, "wikidata": 0.05, "heritage": 0.1}
_NAMED_THINGS = frozenset({
    "amenity", "shop", "tourism", "leisure", "building", "office", "craft", "man_made", "natural",
    "healthcare", "public_transport",
})  # fmt: skip
_NAMED_VALUES = (
    ("highway", "bus_stop"), ("place", "square"), ("railway", "station"), ("railway", "halt"),
    ("railway", "tram_stop"), ("railway", "subway_entrance"), ("landuse", "cemetery"),
)  # fmt: skip
_OTHER_NAMES = frozenset({
    "alt_name", "old_name", "short_name", "official_name", "loc_name", "int_name", "reg_name",
})  # fmt: skip
_ENTRANCE_RANKS = {"main": 0, "yes": 1, "entrance": 1, "shop": 1, "secondary": 2}


def place_kind(tags: Tags) -> PlaceKind | None:
    """None for what is no place. Only toilets, water and benches count without a name."""
    if "amenity" in tags and (kind := _AMENITIES.get(tags["amenity"])):
        unfit = bars_walkers(tags) or (
            kind is PlaceKind.WATER and tags.get("drinking_water") == "no"
        )
        return None if unfit else kind
    if "name" in tags or [key for key in tags if key[:5] == "name:"]:
        if cultural_value(tags):
            return PlaceKind.SIGHT
        if not _NAMED_THINGS.isdisjoint(tags) or any(tags.get(k) == v for k, v in _NAMED_VALUES):
            return PlaceKind.OTHER
    return PlaceKind.WATER if tags.get("drinking_water") == "yes" else None


def cultural_value(tags: Tags) -> float:
    value = max(values.get(tags.get(key, ""), 0.0) for key, values in _SIGHTS.items())
    if not value and (tags.get("historic", "no") != "no" or "heritage" in tags):
        value = SIGHT_CULTURE
    return value and min(1.0, value + sum(more for key, more in _RENOWN.items() if key in tags))


def description(tags: Tags) -> Label:
    """What is written for blind visitors comes after what is written for all."""
    general, blind = label(tags, "description"), label(tags, "blind:description")
    general = general or label(tags, "inscription")
    return {
        language: " ".join(filter(None, (general.get(language), blind.get(language))))
        for language in {**general, **blind}
    }


def other_names(tags: Tags) -> tuple[str, ...]:
    lists = (text for key, text in tags.items() if key.partition(":")[0] in _OTHER_NAMES)
    return tuple(dict.fromkeys(filter(None, (clean(n) for text in lists for n in text.split(";")))))


def entrance_rank(tags: Tags) -> int | None:
    """Lower is better; None where visitors cannot come in."""
    if is_shut(tags):
        return None
    if "entrance" in tags:
        return _ENTRANCE_RANKS.get(tags["entrance"])
    return 1 if tags.get("barrier", "").endswith(("gate", "entrance", "turnstile")) else None


def is_grounds(tags: Tags) -> bool:
    """Whether an area is one that people tour, so that its gates are exits."""
    return "building" not in tags and (
        tags.get("leisure") in ("park", "garden", "nature_reserve")
        or tags.get("tourism") in ("attraction", "museum", "zoo", "theme_park")
        or tags.get("landuse") == "cemetery"
        or "historic" in tags
    )
