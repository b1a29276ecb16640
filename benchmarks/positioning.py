"""How fast traces are read, and how well accuracy taken from HDOP fits real error."""

import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import shapely

from benchmarks.markdown import section
from benchmarks.sites import DATA
from enorasi_nav.geo import Projection
from enorasi_nav.positioning import writers
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.trace import read_fixes
from tests.support.documents import read_gpx

_HOUR_AT_10_HZ = 36_000


def run() -> str:
    return section(
        "Traces",
        f"Fixes read in a second of CPU: {', '.join(_reading_speed())}. On the Belval walk, to "
        "which it was fitted, the accuracy taken from HDOP holds the error across the path for "
        f"{' and '.join(_accuracy_fit())}.",
    )


def _walk() -> Iterator[Fix]:
    for step in range(_HOUR_AT_10_HZ):
        yield Fix(1.75e9 + step / 10, 37.9 + step * 1e-6, 23.7, 5.0, 1.1, 0.0)


def _reading_speed() -> Iterator[str]:
    formats: dict[str, Iterable[str]] = {
        "NMEA": map(writers.nmea_lines, _walk()),
        "GPX": writers.gpx_lines(_walk()),
        "gpsd JSON": map(writers.gpsd_line, _walk()),
        "CSV": [writers.CSV_HEADER, *map(writers.csv_line, _walk())],
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trace"
        for name, lines in formats.items():
            path.write_text("".join(lines))
            start_s = time.process_time()
            count = sum(1 for _ in read_fixes(path, _ignore))
            took_s = time.process_time() - start_s
            yield f"{name} {round(count / took_s, -2):,.0f}"


def _accuracy_fit() -> Iterator[str]:
    lines = read_gpx(DATA / "walks/belval-true-path.gpx", _ignore).lines
    frame = Projection(*lines[0].points[0])
    path = shapely.MultiLineString([[frame.to_xy(*at) for at in line.points] for line in lines])
    for receiver in ("phone", "logger"):
        trace = read_fixes(DATA / f"walks/belval-{receiver}.nmea", _ignore)
        fixes = [fix for fix in trace if fix.accuracy_m]
        stated_m = np.array([fix.accuracy_m for fix in fixes])
        points = shapely.points([frame.to_xy(fix.lat, fix.lon) for fix in fixes])
        shares = shapely.distance(path, points) / stated_m
        yield f"{np.mean(shares <= 1):.0%} of the {receiver}'s fixes"


def _ignore(_warning: str) -> None:
    """The real logs' few damaged lines are no news here."""


if __name__ == "__main__":
    print(run())
