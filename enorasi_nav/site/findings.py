"""What a surveyor should know or mend. Site files store the kinds' numbers: only append."""

from enum import IntEnum

from enorasi_nav.frozen import frozen


class FindingKind(IntEnum):
    UNUSED_SURVEY_ENTRY = 0
    DOUBTFUL_SURVEY_VALUE = 1
    MISSING_NODES = 2
    ZERO_LENGTH = 3
    OVERLAP = 4
    LEVELS_PARTED = 5
    UNJOINED_CROSSING = 6
    BROKEN_AREA = 7
    LOOP = 8
    PARALLEL_PATHS = 9
    ISLAND = 10
    NEAR_MISS = 11
    UNREACHABLE_PLACE = 12
    FAR_PLACE = 13
    STEPS_ONLY_PLACE = 14
    BARRED_PLACE = 15
    SHARED_NAME = 16
    UNGATED_BARRIER = 17
    PLACE_BEYOND = 18
    UNCONTROLLED_CROSSING = 19
    NO_PAVEMENT = 20
    OPEN_EDGE = 21
    UNKNOWN_PAVEMENT = 22
    MAPPED_DANGER = 23
    UNSAYABLE_NAME = 24
    DOUBTFUL_NAME = 25
    UNREAD_HOURS = 26


SURVEY_FINDINGS = frozenset({FindingKind.UNUSED_SURVEY_ENTRY, FindingKind.DOUBTFUL_SURVEY_VALUE})


@frozen
class Finding:
    kind: FindingKind
    message: str
    xy: tuple[float, float] | None = None
    source: str = ""
    """The map's object, such as `way/123`."""
