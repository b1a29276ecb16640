"""What a site says of its paths, hazards and places. Site files store the numbers: only append."""

from enum import IntEnum, IntFlag, auto


class PathKind(IntEnum):
    FOOTWAY = 0
    PAVEMENT = 1
    PEDESTRIAN_STREET = 2
    SQUARE = 3
    """A straight line across an open area, with no edge to follow."""
    PATH = 4
    TRACK = 5
    CYCLEWAY = 6
    STEPS = 7
    ESCALATOR = 8
    LIFT = 9
    CROSSING = 10
    """The stretch over a road or rails; the crossing itself is a hazard on it."""
    PLATFORM = 11
    LIVING_STREET = 12
    SERVICE_ROAD = 13
    MINOR_ROAD = 14
    """One side of such a street, with a pavement or not. In an outdated site, its centre line."""
    MAJOR_ROAD = 15
    """Likewise, of a main road."""
    UNMAPPED = 16
    """Where a followed track leaves the map's paths."""


STAIRS = (PathKind.STEPS, PathKind.ESCALATOR)
CLIMBS = (*STAIRS, PathKind.LIFT)
ROADS = frozenset(
    {PathKind.LIVING_STREET, PathKind.SERVICE_ROAD, PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD}
)


class PathFlag(IntFlag):
    """Facts about an arc. Where neither flag of a pair is set, the map does not say."""

    CLOSED = auto()
    """Private, barred to walkers or closed by the survey: a walker may leave it, never enter."""
    FORWARD_ONLY = auto()
    BACKWARD_ONLY = auto()
    RISES = auto()
    """Goes up in the arc's own direction."""
    FALLS = auto()
    STEEP = auto()
    HANDRAIL = auto()
    NO_HANDRAIL = auto()
    RAMP = auto()
    TACTILE_PAVING = auto()
    WRONG_TACTILE_PAVING = auto()
    SIDEWALK = auto()
    NO_SIDEWALK = auto()
    SEPARATE_SIDEWALK = auto()
    """The pavement is another way, which could not be joined: this may be the carriageway."""
    SHARED_WITH_CYCLES = auto()
    SMOOTH = auto()
    UNPAVED = auto()
    ROUGH = auto()
    NARROW = auto()
    MOUNTAIN_TRAIL = auto()
    BRIDGE = auto()
    TUNNEL = auto()
    INDOOR = auto()
    WHEELCHAIR = auto()
    NO_WHEELCHAIR = auto()
    SURVEYED_RISK = auto()
    """The risk was set on site, so it outranks what the tags suggest."""
    RIM = auto()
    """Along the outline of an open area: the way round, for one who cannot hold a line across."""
    CLIMB = auto()
    """Needs the hands: an alpine path or a via ferrata."""
    LADDER = auto()
    TIDAL = auto()
    PIER = auto()
    BORDER_ON_LEFT = auto()
    """Of a rim that is no SQUARE, in its own direction; else its area ends on its right.

    This is the last of the 32 bits.
    """


class RoadsideFlag(IntFlag):
    """How an arc lies along a street, as walked from its start. Most arcs have none of these."""

    ROAD_ON_LEFT = auto()
    ROAD_ON_RIGHT = auto()
    MAIN_ROAD = auto()
    ROUNDABOUT = auto()


class Side(IntEnum):
    LEFT = 0
    RIGHT = 1
    BOTH = 2
    AHEAD = 3
    """Straight on, where the path bends or ends."""
    BEHIND = 4
    """Ahead of one who walks the other way."""

    @property
    def reverse(self) -> "Side":
        return (Side.RIGHT, Side.LEFT, Side.BOTH, Side.BEHIND, Side.AHEAD)[self]


class EdgeKind(IntEnum):
    WATER = 0
    QUAY = 1
    """A built edge over water, a pier's too."""
    CLIFF = 2
    DROP = 3
    """The top of a retaining wall."""
    PLATFORM = 4


class OutlineKind(IntEnum):
    WATER = 0
    """A closed ring, as are the next two."""
    ISLAND = 1
    BUILDING = 2
    SHORE = 3
    """An open line of water: a stream, or a coast."""
    WALL = 4
    DROP = 5
    RAILS = 6
    ROAD = 7
    """Its centre line."""
    MAIN_ROAD = 8


class Between(IntFlag):
    """What parts a place from the point that it is visited from."""

    ROAD = auto()
    MAIN_ROAD = auto()
    RAILS = auto()
    WALL = auto()
    WATER = auto()
    DROP = auto()


class HazardKind(IntEnum):
    ROAD_CROSSING = 0
    RAIL_CROSSING = 1
    TRAM_CROSSING = 2
    GATE = 3
    BOLLARD = 4
    TURNSTILE = 5
    STILE = 6
    BARRIER = 7
    KERB = 8
    FORD = 9
    LIFT = 10
    SURVEYED = 11
    LADDER = 12
    FENCE = 13
    """A fence or a wall that is drawn across the path with no gate."""
    TAGGED = 14
    """The map's `hazard` tag, whose value is the label."""


CROSSINGS = (HazardKind.ROAD_CROSSING, HazardKind.RAIL_CROSSING, HazardKind.TRAM_CROSSING)


class HazardFlag(IntFlag):
    """Facts about a hazard. Where neither flag of a pair is set, the map does not say."""

    BLOCKS = auto()
    """Locked or private: no route passes it."""
    SERVICE_ROAD = auto()
    MINOR_ROAD = auto()
    MAJOR_ROAD = auto()
    SIGNALS = auto()
    MARKED = auto()
    UNMARKED = auto()
    AUDIBLE_SIGNAL = auto()
    NO_AUDIBLE_SIGNAL = auto()
    VIBRATING_SIGNAL = auto()
    ISLAND = auto()
    TACTILE_PAVING = auto()
    WRONG_TACTILE_PAVING = auto()
    RAISED_KERB = auto()
    LOWERED_KERB = auto()
    FLUSH_KERB = auto()
    NO_WHEELCHAIR = auto()
    FORBIDDEN = auto()
    """A crossing that can be walked, but that the map forbids."""
    UNMAPPED = auto()
    """The map shows no crossing here: only a junction, or a path that meets the street."""
    ROUNDABOUT = auto()
    """Over an arm of a roundabout, or its ring."""
    ONE_WAY = auto()
    TRAIN_BELL = auto()
    """Like the next two, it warns of a train or a tram: the opposite of a signal to cross."""
    TRAIN_LIGHTS = auto()
    TRAIN_BARRIER = auto()


OF_TRAINS = HazardFlag.TRAIN_BELL | HazardFlag.TRAIN_LIGHTS | HazardFlag.TRAIN_BARRIER


class PlaceKind(IntEnum):
    SIGHT = 0
    TOILET = 1
    WATER = 2
    BENCH = 3
    EXIT = 4
    OTHER = 5
