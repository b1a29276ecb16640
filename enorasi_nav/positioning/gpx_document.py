"""The waypoints and lines of a GPX file, for surveys and for tracks to follow."""

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.markup import Element
from enorasi_nav.text.numbers import parse_lat_lon
from enorasi_nav.text.safe import quoted


@frozen
class Waypoint:
    lat: float
    lon: float
    name: str
    description: str
    kind: str
    line: int
    fields: dict[str, str]
    """The text of every element inside it, extensions too, by lower-case tag."""


@frozen
class GpxLine:
    """One segment of a track, or one route."""

    name: str
    points: list[tuple[float, float]]
    """Latitude and longitude."""
    line: int
    is_route: bool
    named_points: list[Waypoint]
    kind: str


@frozen
class GpxDocument:
    waypoints: list[Waypoint]
    lines: list[GpxLine]
    name: str


def gpx_document(root: Element, file: str, warn: Warn) -> GpxDocument:
    """A point that cannot be placed is left out with a warning; if none can, that is an error."""
    if root.tag != "gpx":
        raise InputError(f"{file} is not GPX: its outermost element is {quoted(root.tag)}.")
    faults: list[str] = []
    waypoints = _waypoints(root, "wpt", faults)
    lines = []
    for element in root.children:
        is_route = element.tag == "rte"
        for part in [element] if is_route else element.children:
            if part.tag in ("rte", "trkseg"):
                points = _waypoints(part, "rtept" if is_route else "trkpt", faults)
                shape = [(point.lat, point.lon) for point in points]
                named = [point for point in points if point.name]
                if shape:
                    name, kind = element.child_text("name"), element.child_text("type")
                    lines.append(GpxLine(name, shape, part.line, is_route, named, kind))
    if faults and not (waypoints or lines):
        raise InputError(f"{file}, {faults[0]}.")
    if faults:
        warn(f"{file}, {faults[0]}. Points left out in all: {len(faults):,}.")
    titles = (e.child_text("name") for e in (*root.children, root) if e.tag in ("metadata", "gpx"))
    return GpxDocument(waypoints, lines, next(filter(None, titles), ""))


def _waypoints(parent: Element, tag: str, faults: list[str]) -> list[Waypoint]:
    waypoints = []
    for element in parent.children:
        if element.tag != tag:
            continue
        name = element.child_text("name")
        try:
            lat, lon = parse_lat_lon(*(element.attributes.get(key, "") for key in ("lat", "lon")))
        except ValueError as error:
            faults.append(f"line {element.line}{f' ({quoted(name)})' if name else ''}: {error}")
            continue
        fields = {
            inner.tag: inner.text.strip() for inner in element.descendants() if inner.text.strip()
        }
        description = element.child_text("desc") or element.child_text("cmt")
        kind = element.child_text("type") or element.child_text("sym")
        waypoints.append(Waypoint(lat, lon, name, description, kind, element.line, fields))
    return waypoints
