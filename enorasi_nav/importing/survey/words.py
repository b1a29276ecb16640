"""The words by which surveyors say what an entry is."""

import difflib
import re
from enum import Enum, auto
from functools import lru_cache

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.tags.paths import HIGHWAYS
from enorasi_nav.importing.tags.what import SURVEY_WORDS
from enorasi_nav.site.categories import CATEGORY_OF
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.text.tables import fold


class Role(Enum):
    PLACE = auto()
    ENTRANCE = auto()
    HAZARD = auto()
    CHANGE = auto()
    """Of the risk, the cultural value or the closure of paths that are there already."""
    PATH = auto()
    """Or any other line or area of the ground: a road, a wall, a square."""
    TOUR = auto()
    CORRECTION = auto()
    """Of a pavement, a crossing, an edge or what stands on a square, and nothing more."""
    HOURS = auto()
    """Of the whole site, or of the grounds that it outlines."""
    PRONUNCIATION = auto()
    """Of some words, wherever they stand."""


@frozen
class Word:
    role: Role
    place: PlaceKind | None = None
    tags: str = ""
    """The OpenStreetMap tags that it stands for."""


ANY_PLACE = Word(Role.PLACE)
ANY_HAZARD = Word(Role.HAZARD)
STEPS = Word(Role.PATH, tags="highway=steps")
CROSSING = Word(Role.HAZARD, tags="highway=crossing")
CLOSURE = Word(Role.CHANGE, tags="closed=yes")
_SELF_DESCRIBING = (
    "step σκαλι σκαλοπατι pothole hole drop cliff ditch trench pit puddle branch "
    "overhang slippery uneven roots τρυπα λακκουβα γκρεμος κλαδι"
)
"""Hazards whose word is worth saying, unlike "hazard" itself."""
_MEANINGS = {
    "place poi stop point σημειο": ANY_PLACE,
    "sight monument attraction museum landmark exhibit temple church statue ruin viewpoint "
    "city_gate αξιοθεατο μνημειο μουσειο ναος": Word(Role.PLACE, PlaceKind.SIGHT),
    "toilet wc restroom lavatory τουαλετα τουαλετες": Word(Role.PLACE, PlaceKind.TOILET),
    "water drinking_water drinking_fountain water_fountain tap νερο βρυση": Word(
        Role.PLACE, PlaceKind.WATER
    ),
    "bench benches seat παγκακι": Word(Role.PLACE, PlaceKind.BENCH),
    "exit way_out εξοδος": Word(Role.PLACE, PlaceKind.EXIT),
    "other shop cafe restaurant parking information αλλο": Word(Role.PLACE, PlaceKind.OTHER),
    "entrance εισοδος": Word(Role.ENTRANCE),
    "hazard danger danger_area dangerous warning caution obstacle skull_and_crossbones κινδυνος "
    f"εμποδιο προσοχη {_SELF_DESCRIBING}": ANY_HAZARD,
    "gate door πυλη πορτα": Word(Role.HAZARD, tags="barrier=gate"),
    "locked_gate closed_gate gate_locked gate_closed locked_door κλειδωμενη_πυλη κλειστη_πυλη "
    "κλειδωμενη_πορτα": Word(Role.HAZARD, tags="barrier=gate locked=yes"),
    "bollard κολωνακι": Word(Role.HAZARD, tags="barrier=bollard"),
    "turnstile": Word(Role.HAZARD, tags="barrier=turnstile"),
    "stile": Word(Role.HAZARD, tags="barrier=stile"),
    "kerb curb κρασπεδο": Word(Role.HAZARD, tags="barrier=kerb"),
    "barrier μπαρα": Word(Role.HAZARD, tags="barrier=yes"),
    "ladder ανεμοσκαλα": Word(Role.HAZARD, tags="highway=ladder"),
    "pier jetty προβλητα": Word(Role.PATH, tags="man_made=pier"),
    "ford": Word(Role.HAZARD, tags="ford=yes"),
    "crossing crosswalk road_crossing zebra_crossing pedestrian_crossing διαβαση": CROSSING,
    "level_crossing rail_crossing railway_crossing": Word(Role.HAZARD, tags="railway=crossing"),
    "tram_crossing": Word(Role.HAZARD, tags="railway=tram_crossing"),
    "risk change": Word(Role.CHANGE),
    "closed closed_path closure blocked no_entry κλειστο κλειστη κλειστος": CLOSURE,
    "path new_path footpath walkway ramp pavement sidewalk walking hiking μονοπατι ραμπα": Word(
        Role.PATH
    ),
    "stairs stair staircase stairway σκαλα σκαλες σκαλια σκαλοπατια κλιμακα": STEPS,
    "bridge footbridge γεφυρα": Word(Role.PATH, tags="bridge=yes"),
    "tunnel underpass σηραγγα": Word(Role.PATH, tags="tunnel=yes"),
    "street δρομος οδος": Word(Role.PATH, tags="highway=road"),
    "main_road major_road λεωφορος": Word(Role.PATH, tags="highway=secondary"),
    "railway rail railroad": Word(Role.PATH, tags="railway=rail"),
    "tram tramway": Word(Role.PATH, tags="railway=tram"),
    "river stream canal ποταμι ρεμα": Word(Role.PATH, tags="waterway=stream"),
    "lake pond λιμνη": Word(Role.PATH, PlaceKind.SIGHT, "natural=water"),
    "tree δεντρο": Word(Role.PLACE, PlaceKind.SIGHT, "natural=tree"),
    "boundary outline οριο": Word(Role.PATH, tags="boundary=yes"),
    "square plaza πλατεια": Word(Role.PATH, tags="highway=pedestrian"),
    "wall fence hedge railing τοιχος φραχτης καγκελα": Word(Role.PATH, tags="barrier=wall"),
    "hours opening_hours site_hours whole_site ωραριο": Word(Role.HOURS),
    "pronunciation respelling προφορα": Word(Role.PRONUNCIATION),
    "tour περιηγηση ξεναγηση": Word(Role.TOUR),
}
_WORDS = {
    name: Word(Role.PLACE, PlaceKind.SIGHT if CATEGORY_OF[what] == "sights" else PlaceKind.OTHER)
    for name, what in SURVEY_WORDS.items()
}
_WORDS |= {name: Word(Role.PATH, tags=f"highway={name}") for name in HIGHWAYS}
_WORDS |= {fold(name): word for names, word in _MEANINGS.items() for name in names.split()}
SHUT = ("closed", "locked", "blocked", "shut", "κλειστο", "κλειστη", "κλειδωμενη")
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "1_0", "x", "ναι", "αληθεσ", *SHUT), True),
    **dict.fromkeys(("no", "n", "false", "0", "0_0", "open", "οχι", "ψευδεσ"), False),
    **dict.fromkeys(("unlocked", "ανοιχτο", "ανοιχτη", "ανοικτο", "ανοικτη"), False),
}
_MISSPELT = 0.8
_MUST_NOT_BE_MISSED = ("hazard", "closed", "entrance", "toilet", "stairs", "crossing")
_MAX_CHARACTERS = 60
_NAME_HEAD = re.compile(r"([^:]*?)[\s#\d]*(?:(?::| - ).*)?")


def yes_or_no(text: str) -> bool | None:
    return _ANSWERS.get(fold(text))


def word_for(text: str) -> Word | None:
    """The meaning of a known word or its plural."""
    folded = fold(text[:_MAX_CHARACTERS])
    return _WORDS.get(folded) or _WORDS.get(folded.removesuffix("s"))


@lru_cache(maxsize=1024)
def likely_word(text: str) -> str:
    """The known word that a phrase or a misspelling stands for, if missing it would do harm."""
    folded = fold(text[:_MAX_CHARACTERS])
    parts = {part: word for part in folded.split("_") if (word := word_for(part))}
    if "locked" in folded.split("_") and "gate" in parts:
        return "locked gate"
    for wanted in (CLOSURE, STEPS, CROSSING, ANY_HAZARD):
        for part in (part for part, word in parts.items() if word == wanted):
            return part
    # The last word of "accessible toilet" says what it is; the first of "water clock" does not.
    if (last := folded.rpartition("_")[2]) in parts:
        return last
    return "".join(difflib.get_close_matches(folded, _MUST_NOT_BE_MISSED, 1, _MISSPELT))


def word_in_name(name: str) -> Word | None:
    """A receiver may offer nothing but a name: "Steps 2", "WC" or "Hazard: low branch"."""
    word = word_for(head_of(name))
    is_telling = word and (
        word in (STEPS, CLOSURE)
        or word.role is Role.HAZARD
        or word.place in (PlaceKind.TOILET, PlaceKind.WATER, PlaceKind.BENCH, PlaceKind.EXIT)
    )
    return word if is_telling else None


def head_of(name: str) -> str:
    """The name without its number, or what follows a colon or a dash."""
    head = _NAME_HEAD.fullmatch(name[:_MAX_CHARACTERS])
    return head[1].lower() if head else ""


def describes_hazard(text: str) -> bool:
    """Whether a type, such as "low branch", tells a walker more than that there is a hazard."""
    parts = fold(text[:_MAX_CHARACTERS]).split("_")
    telling = fold(_SELF_DESCRIBING).split("_")
    return any(
        part in telling or part.removesuffix("s") in telling for part in parts if part != "steps"
    )
