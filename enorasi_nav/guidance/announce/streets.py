"""Which side of a street the walker is on, and the words that tie a turn to a kerb."""

from collections.abc import Iterator

from enorasi_nav.guidance.announce.ahead import Ahead
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.tuning import REMARKS
from enorasi_nav.guidance.cues import Cue, CueKind, Name, Phrase, Priority, Topic, Value, phrase
from enorasi_nav.guidance.route.hazards import Encounter
from enorasi_nav.guidance.route.kerbs import Obstacle, obstacle
from enorasi_nav.guidance.route.tuning import KERBS, MATCHING
from enorasi_nav.site.records import Hazard, Roadside


def side(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """On joining a street, or changing sides."""
    progress, paths = ahead.progress, facts.paths
    dart = progress.dart
    if not paths.is_roadside(dart) or ahead.turn_m - ahead.at_m < 2 * REMARKS.turn_done_m:
        return
    # Said of the wrong side, it would send the walker over the road.
    is_placed = progress.match.probability > MATCHING.by_geometry or progress.loose
    if progress.followed_m < REMARKS.turn_done_m or not is_placed:
        return
    turn = ahead.last_turn
    if turn and ahead.at_m < turn.at_m + REMARKS.turn_done_m / 2:
        return
    key = (Topic.ROADSIDE, *paths.street_side(dart))
    told, last = facts.heard.told(key), facts.heard.told((Topic.ROADSIDE,))
    is_known = told and last and told.began_s == last.began_s
    if is_known or facts.since_s((Topic.ROADSIDE,)) < REMARKS.side_again_s:
        return
    if not (roadside := paths.site.roadside(dart)):
        return
    hand = phrase(f"hand.{roadside.hand.name.lower()}")
    words = [phrase("street.keep", street=_street(roadside), hand=hand)]
    opposite = paths.site.opposite(paths.point(*progress.section.locate(progress.at_m)))
    # Until a corner shows the side, the fixes may all have been out by a street's width.
    is_untested = not progress.turns_made and facts.here.walked_m < REMARKS.first_street_m
    if opposite and (
        is_untested
        or facts.here.probability_near(paths.site.xy(opposite), roadside.centre_m)
        > REMARKS.other_side
    ):
        words = [phrase("street.unsure", street=_street(roadside), hand=hand)]
        words += [phrase("street.if_not")] * (not facts.heard.told((Topic.OTHER_SIDE,)))
        words[-1] = words[-1].telling((Topic.OTHER_SIDE,))
    words[0] = words[0].telling((Topic.ROADSIDE,))
    yield facts.cue(CueKind.PROGRESS, *words, key=key, priority=Priority.NORMAL)


def crossed(ahead: Ahead, met: Encounter) -> Phrase:
    """What follows "after"."""
    near = ahead.progress.outlook.exposures.overlapping(met.at_m - KERBS.chain_m, met.at_m)
    others = [it for it in near if it is not met and obstacle(it) is obstacle(met)]
    if isinstance(met.what, Hazard) and met.what.label and obstacle(met) is Obstacle.ROAD:
        if not any(
            isinstance(it.what, Hazard) and it.what.label == met.what.label for it in others
        ):
            return phrase("crossed.street", street=Name(met.what.label))
        return phrase("crossed.all_of", street=Name(met.what.label))
    return phrase(
        "crossed.roads" if others and obstacle(met) is Obstacle.ROAD else f"crossed.{obstacle(met)}"
    )


def _street(roadside: Roadside) -> Value:
    if roadside.roundabout:
        return phrase("street.roundabout")
    name = Name(roadside.street) if roadside.street else ""
    if roadside.main:
        return phrase("street.main", name=name)
    return name or phrase("street.nameless")
