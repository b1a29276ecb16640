import csv
import statistics
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
import shapely

from enorasi_nav.errors import InputError
from enorasi_nav.geo import Projection
from enorasi_nav.positioning.trace import read_fixes
from enorasi_nav.text.times import DAY_S
from tests.support.data import real_data
from tests.support.documents import read_gpx


def fixes_of(path):
    fixes = list(read_fixes(path, print, fill=False))
    assert all(earlier.time_s < later.time_s for earlier, later in pairwise(fixes))
    return fixes


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_receiver_logs_agree_with_gpsd():
    logs = sorted(real_data("nmea").glob("*.log"))
    assert len(logs) >= 21
    for log in logs:
        expected = rows_of(log.with_suffix(".expected.csv"))
        if not expected:
            with pytest.raises(InputError, match="the receiver had no position"):
                fixes_of(log)
            continue
        fixes = fixes_of(log)
        assert abs(len(fixes) - len(expected)) <= 2, log.name
        unmatched = 0
        for row in expected:
            time_s = datetime.fromisoformat(row["time"]).timestamp()
            unmatched += not any(
                # gpsd moves some dates on by 1,024 weeks.
                (time_s - fix.time_s + 0.02) % (1024 * 7 * DAY_S) < 0.04
                and abs(fix.lat - float(row["lat"])) + abs(fix.lon - float(row["lon"])) < 1e-6
                for fix in fixes
            )
        assert unmatched <= 2, log.name


def test_gpx_files_give_every_point():
    for row in rows_of(real_data("gpx/expected_counts.csv")):
        path = real_data("gpx") / row["file"]
        tracked, routed = int(row["trkpt"]), int(row["rtept"])
        document = read_gpx(path, pytest.fail)
        assert len(document.waypoints) == int(row["wpt"])
        assert sum(len(line.points) for line in document.lines) == tracked + routed
        if tracked or routed:
            assert len(fixes_of(path)) == (tracked or routed), path.name
        else:
            with pytest.raises(InputError, match="no track or route points"):
                fixes_of(path)


@pytest.mark.parametrize(
    ("name", "count", "duration_s"),
    [
        ("nmea/midnight-gpsbabel.nmea", 500, 499),
        ("gpx/pc-world.gpx", 209, 863),
        ("csv/phyphox.csv", 35, 104),
        ("csv/gnsslogger-pixel6.txt", 243, 559),
        ("walks/milngavie-1.gpx", 859, 1138),
        ("walks/milngavie-2.gpx", 1456, 1803),
        ("walks/milngavie-3.gpx", 216, 236),
        ("walks/belval-logger.nmea", 2490, 2489),
        ("walks/belval-phone.nmea", 2627, 2853),
        ("walks/belval-true-path.gpx", 128, 3818),
    ],
)
def test_recordings(name, count, duration_s):
    fixes = fixes_of(real_data(name))
    assert (len(fixes), round(fixes[-1].time_s - fixes[0].time_s)) == (count, duration_s)


@pytest.mark.parametrize("receiver", ["phone", "logger"])
def test_accuracy_from_hdop_fits_the_typical_real_error(receiver):
    frame = Projection(49.5, 5.94)
    lines = read_gpx(real_data("walks/belval-true-path.gpx"), pytest.fail).lines
    path = shapely.MultiLineString([[frame.to_xy(*at) for at in line.points] for line in lines])
    fixes = fixes_of(real_data(f"walks/belval-{receiver}.nmea"))
    fixes = [fix for fix in fixes if fix.accuracy_m]
    errors_m = shapely.distance(path, shapely.points([frame.to_xy(f.lat, f.lon) for f in fixes]))
    shares = errors_m / np.array([fix.accuracy_m for fix in fixes])
    # Across the path, the median Gaussian error is 0.28 of the 95% radius.
    assert 0.2 < statistics.median(shares) < 0.36
    assert np.mean(shares <= 1) > 0.8
