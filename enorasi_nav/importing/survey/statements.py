"""What a surveyor's everyday words state of a pavement, a crossing or an open edge."""

import cmath
import math
from typing import Literal

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.survey.words import yes_or_no
from enorasi_nav.importing.tags.values import Tags, label
from enorasi_nav.site.features import EdgeKind
from enorasi_nav.text.safe import quoted
from enorasi_nav.text.tables import fold, word_set

Hand = Literal["left", "right", "both"] | complex
"""As the line was drawn, or a compass direction as a unit vector of east and north."""


@frozen
class Pavement:
    exists: bool
    side: Hand
    only: bool = False
    """The other side has none."""


@frozen
class SurveyedCrossing:
    tags: Tags
    """All that there is of its control, in OpenStreetMap's terms. Empty if no road is there."""


@frozen
class OpenEdge:
    kind: EdgeKind | None
    """None where the map's edge is fenced, or is not there."""
    side: Hand | None


Statement = Pavement | SurveyedCrossing | OpenEdge


_NO = word_set("no not none without missing removed gone χωρίς δεν όχι καμία κανένα")
_FILLERS = word_set(
    "a the on to with has is here at of side sides only η το με στα στη υπάρχει πλευρά"
)
_PAVEMENT = word_set("pavement pavements sidewalk sidewalks πεζοδρόμιο πεζοδρόμια")
_CROSSING = word_set("crossing crosswalk cross pedestrian διάβαση διέλευση πεζών")
_FORBIDDEN = word_set("forbidden prohibited banned barred απαγορεύεται απαγορευμένη")
_LIGHTS = word_set(
    "light lights signal signals signalled signalised signalized pelican puffin toucan "
    "φανάρι φανάρια σηματοδότης σηματοδότη"
)
_SOUND = word_set("audible sound beeping beeps acoustic ηχητικό ηχητικά")
_MARKED = word_set("zebra marked markings stripes ζέβρα διαγράμμιση")
_ISLAND = word_set("island refuge νησίδα")
_BARE = word_set("unmarked uncontrolled informal nothing")
_CONTROLS = _FORBIDDEN | _LIGHTS | _SOUND | _MARKED | _ISLAND | _BARE
_OF_CROSSINGS = _CROSSING | _CONTROLS | _NO | word_set("traffic road do and but control σήμα")
_TRAFFIC = word_set("traffic φανάρι φανάρια σηματοδότης")
_NO_ROAD = word_set("no road")
_ROADS = word_set("road street main major δρόμος οδός λεωφόρος")
_EDGE = word_set("edge edges quay quayside unfenced unguarded brink χείλος άκρη προκυμαία")
_FENCED = word_set("fenced guarded railed protected περιφραγμένη περιφραγμένο")
_EDGE_KINDS = {
    EdgeKind.QUAY: word_set("quay quayside pier dock harbour προκυμαία προβλήτα"),
    EdgeKind.WATER: word_set("water waters river canal lake pond sea νερό νερού ποτάμι θάλασσα"),
    EdgeKind.CLIFF: word_set("cliff γκρεμός γκρεμού"),
    EdgeKind.PLATFORM: word_set("platform αποβάθρα αποβάθρας"),
    EdgeKind.DROP: word_set("drop ditch fall κενό"),
}
_FALLS = frozenset().union(*_EDGE_KINDS.values())
_DRY_FALLS = _EDGE_KINDS[EdgeKind.CLIFF] | _EDGE_KINDS[EdgeKind.DROP]
_OF_EDGES = _EDGE | _FENCED | _FALLS | _NO | word_set("open steep s")
_HANDS: dict[str, Hand] = {
    **dict.fromkeys(word_set("left l αριστερά αριστερή"), "left"),
    **dict.fromkeys(word_set("right r δεξιά"), "right"),
    **dict.fromkeys(word_set("both either δύο"), "both"),
}
_COMPASS = (
    "east e ανατολικά", "northeast ne βορειοανατολικά", "north n βόρεια",
    "northwest nw βορειοδυτικά", "west w δυτικά", "southwest sw νοτιοδυτικά", "south s νότια",
    "southeast se νοτιοανατολικά",
)  # fmt: skip
_HANDS |= {
    word: cmath.rect(1.0, eighth * math.pi / 4)
    for eighth, names in enumerate(_COMPASS)
    for word in word_set(names)
}
_SIDE_WORDS = frozenset(word for word in _HANDS if len(word) > 2)


def states_something(text: str) -> bool:
    """Whether a type is one of the phrases that are read here."""
    return statement_of({"type": text}, is_line=False) is not None


def statement_of(tags: Tags, *, is_line: bool) -> Statement | None:
    """From its type and its columns. Raises ValueError for one that cannot be understood."""
    phrase = word_set(" ".join(tags.get(key, "") for key in ("type", "kind"))) - _FILLERS - {""}
    said = phrase - _SIDE_WORDS - word_set("hazard danger κίνδυνος")
    side = _hand(tags["side"]) if "side" in tags else _hand_among(phrase & _SIDE_WORDS)
    if said & _PAVEMENT and said <= _PAVEMENT | _NO:
        # A line that is just called a pavement is a path of its own.
        is_meant = bool(said & _NO or side or "side" in tags or not is_line)
        return Pavement(not said & _NO, _stated(side, tags) or "both") if is_meant else None
    # Water is a tap too, and a platform a way.
    falls = _FALLS - _EDGE_KINDS[EdgeKind.PLATFORM] if is_line else _DRY_FALLS
    if said <= _OF_EDGES and (said & _EDGE or (said & falls and (side or said & _NO))):
        is_there = not said & (_NO | _FENCED) and yes_or_no(tags.get("edge", "")) is not False
        kind = _edge_kind(said | word_set(tags.get("edge", ""))) if is_there else None
        return OpenEdge(kind, _stated(side, tags))
    is_named = said & _CROSSING or said >= _NO_ROAD or (said & _LIGHTS and said & _TRAFFIC)
    is_tagged = not said and ("crossing" in tags or tags.get("highway") == "crossing")
    if (is_named and said <= _OF_CROSSINGS) or is_tagged:
        return _crossing(said, tags)
    if not is_line and label(tags):
        return None
    pavement = _pavement_column(tags, side) if said <= _ROADS else None
    return pavement or (_edge_column(tags, side) if said <= _ROADS | {"path"} else None)


def _pavement_column(tags: Tags, side: Hand | None) -> Pavement | None:
    text = tags.get("pavement") or tags.get("sidewalk", "")
    answer = False if word_set(text) <= _NO else yes_or_no(text)
    if answer is not None:
        return Pavement(answer, _stated(side, tags) or "both")
    return Pavement(True, hand, only=True) if (hand := _hand(text)) else None


def _edge_column(tags: Tags, side: Hand | None) -> OpenEdge | None:
    text = tags.get("edge", "")
    said = word_set(text) - {""}
    if not said or said & _NO or yes_or_no(text) is False:
        # A column that is "no" by default must not silence the map's edges.
        return OpenEdge(None, side) if said and side else None
    if said <= _OF_EDGES or yes_or_no(text) or (side := _hand(text)):
        return OpenEdge(None if said & _FENCED else _edge_kind(said), _stated(side, tags))
    raise ValueError(f"edge {quoted(text)} is not water, quay, cliff, drop, fenced or a side")


def _crossing(said: frozenset[str], tags: Tags) -> SurveyedCrossing | None:
    if said & _NO and not said & _CONTROLS and "control" not in said:
        is_roadless = said in (_NO_ROAD, word_set("not crossing"))
        return SurveyedCrossing({} if is_roadless else {"crossing": "no"})
    # To OpenStreetMap, an uncontrolled crossing is a marked one.
    mapped = {"uncontrolled": "marked", "no": "forbidden"}.get(tags.get("crossing", ""))
    control = tags.get("control") or mapped or tags.get("crossing", "")
    if (answer := yes_or_no(control)) is not None:
        control = ("lights" if answer else "none") if "control" in tags else ""
    stated = word_set(control) - _FILLERS - {""}
    if not stated <= _OF_CROSSINGS:
        raise ValueError(
            f"control {quoted(control)} is not lights, zebra, island, none or forbidden"
        )
    texts = (control, tags.get("type", ""), tags.get("kind", ""))
    has, lacks = (frozenset().union(*each) for each in zip(*map(_affirmed, texts), strict=True))
    audible = yes_or_no(tags.get("audible", "")) if "audible" in tags else None
    if audible is None and (has | lacks) & _SOUND:
        audible = bool(has & _SOUND)
    if has & _FORBIDDEN:
        return SurveyedCrossing({"crossing": "no"})
    if not ((has | lacks) & _CONTROLS or (said | stated) & _NO):
        return None if audible is None else SurveyedCrossing(_sound(audible))
    kind = "traffic_signals" if has & _LIGHTS or audible else "marked" if has & _MARKED else ""
    found = {"crossing": kind or "unmarked"} | ({} if audible is None else _sound(audible))
    return SurveyedCrossing(found | ({"crossing:island": "yes"} if has & _ISLAND else {}))


def _sound(audible: bool) -> dict[str, str]:
    return {"traffic_signals:sound": "yes" if audible else "no"}


def _affirmed(text: str) -> tuple[frozenset[str], frozenset[str]]:
    """The words before a "no" and those after it, as in "lights with no sound"."""
    words = fold(text).split("_")
    at = next((at for at, word in enumerate(words) if word in _NO), len(words))
    return frozenset(words[:at]), frozenset(words[at:])


def _edge_kind(said: frozenset[str]) -> EdgeKind:
    return next((kind for kind, words in _EDGE_KINDS.items() if said & words), EdgeKind.DROP)


def _hand(text: str) -> Hand | None:
    words = [word for word in fold(text).split("_") if word not in _FILLERS]
    return _HANDS.get("".join(words)) or _hand_among(frozenset(words) & _SIDE_WORDS)


def _hand_among(words: frozenset[str]) -> Hand | None:
    hands = {_HANDS[word] for word in words}
    if len(hands) < 2:
        return next(iter(hands), None)
    between = sum(hand for hand in hands if isinstance(hand, complex))
    return between / abs(between) if abs(between) > 1 else "both"


def _stated(side: Hand | None, tags: Tags) -> Hand | None:
    """A side that was not understood must not pass for both."""
    if side is None and "side" in tags:
        raise ValueError(f"side {quoted(tags['side'])} is not left, right, both or north and so on")
    return side
