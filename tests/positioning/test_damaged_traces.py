"""Whatever the damage, a reader gives sound fixes or a clear error."""

import math
from contextlib import suppress
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enorasi_nav.errors import InputError
from enorasi_nav.positioning import writers
from tests.positioning.samples import WRITTEN, nmea, read
from tests.support.damage import damaged
from tests.support.documents import read_gpx

UNSEALED_NMEA = "\n".join(line[1:-3] for line in WRITTEN["nmea"].splitlines())


def assert_sound(content):
    try:
        fixes, message = read(content, fill=False)
    except InputError as error:
        fixes, message = [], str(error)
    assert "\x1b" not in message
    assert all(earlier.time_s < later.time_s for earlier, later in pairwise(fixes))
    for fix in fixes:
        assert abs(fix.lat) <= 90
        assert abs(fix.lon) <= 180
        assert fix.accuracy_m is None or 0 < fix.accuracy_m < math.inf
        assert 0 <= (fix.speed_mps or 0) < math.inf
        assert 0 <= (fix.course_deg or 0) < 360
        assert writers.csv_line(fix)
        assert writers.nmea_lines(fix)


@pytest.mark.parametrize("kind", WRITTEN)
@settings(max_examples=250)
@given(data=st.data())
def test_damaged_traces(kind, data):
    assert_sound(data.draw(damaged(WRITTEN[kind].encode())))


@settings(max_examples=250)
@given(damaged(UNSEALED_NMEA.encode()))
def test_damaged_nmea_with_valid_checksums(content):
    assert_sound(nmea(*content.decode("latin-1").split("\n")))


@given(damaged(WRITTEN["gpx"].encode()))
def test_damaged_gpx_document(tmp_path, content):
    path = tmp_path / "survey.gpx"
    path.write_bytes(content)
    with suppress(InputError):
        lines = read_gpx(path, print).lines
        assert all(abs(lat) <= 90 for line in lines for lat, _ in line.points)
