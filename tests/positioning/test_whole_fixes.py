"""Each epoch comes out whole and at once, whatever the order of its sentences."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enorasi_nav.positioning.damage import Damage
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.nmea import EpochAssembler
from enorasi_nav.positioning.writers import nmea_sentence
from tests.support.data import real_data
from tests.support.receiver import RMC_FIRST, RMC_LAST, Transmitter
from tests.support.receiver_logs import play, slowest_baud, split_log

EPOCHS = 12


def walked(second):
    return Fix(second, 37.9 + second * 1e-5, 23.7, 4.0 + second, 1 + second / 10, 10.0 + second)


def sentences(second, order):
    return Transmitter(None, order=order).burst(walked(second)).decode().splitlines()


def fed(assembler, lines):
    """(the kind of sentence that completed it, its course) for each epoch given."""
    return [(line[3:6], epoch.course_deg) for line in lines for epoch in assembler.feed(line)]


@given(st.lists(st.permutations(RMC_LAST), min_size=2, max_size=8))
def test_an_epoch_is_given_at_its_last_needed_sentence(orders):
    assembler = EpochAssembler(Damage(), prompt=True)
    fed(assembler, sentences(0, orders[0]))
    assert len(list(assembler.flush())) == 1
    for second, order in enumerate(orders[1:], start=1):
        last = max(("RMC", "GGA", "GST"), key=order.index)
        assert fed(assembler, sentences(second, order)) == [(last, 10 + second)]


def test_a_lost_sentence_or_a_lost_fix_costs_no_later_epoch():
    assembler = EpochAssembler(Damage(), prompt=True)
    for second in range(3):
        fed(assembler, sentences(second, RMC_LAST))
    assert fed(assembler, sentences(3, RMC_LAST)[:-1]) == []
    assert [epoch.course_deg for epoch in assembler.flush()] == [None]
    assert fed(assembler, sentences(4, RMC_LAST)) == [("RMC", 14)]
    fed(assembler, [nmea_sentence("GPGGA,,,,,,0,,,,,,,,")] * 9)
    assert fed(assembler, sentences(14, RMC_LAST)) == [("RMC", 24)]


def test_a_sentence_that_comes_only_now_and_then_is_not_waited_for():
    assembler = EpochAssembler(Damage(), prompt=True)
    orders = [("GGA", "RMC", "GST"), ("GGA", "RMC")] * 5
    given_at = [fed(assembler, sentences(second, order)) for second, order in enumerate(orders)]
    assert given_at[5:] == [[("RMC", 10 + second)] for second in range(5, 10)]


@pytest.mark.parametrize("vtg_first", [True, False])
def test_with_no_rmc_the_course_is_that_of_the_same_burst(vtg_first):
    assembler, heard = EpochAssembler(Damage(), prompt=True), []
    for second in range(6):
        lines = [*sentences(second, ["GGA"]), nmea_sentence(f"GPVTG,{second},T,,M,2.0,N,3.7,K,A")]
        heard += fed(assembler, lines[::-1] if vtg_first else lines)
        heard += [("quiet", epoch.course_deg) for epoch in assembler.flush()]
    assert [course for _, course in heard[1:]] == [1, 2, 3, 4, 5]
    assert heard[-1][0] == ("GGA" if vtg_first else "VTG")


def test_a_receiver_that_pauses_within_its_epoch_is_given_longer():
    assembler, heard = EpochAssembler(Damage(), prompt=True), []
    for second in range(5):
        first, last = sentences(second, ["GGA", "RMC"])
        heard += fed(assembler, [first])
        if assembler.quiet_s < 0.5:
            heard += [("quiet", epoch.course_deg) for epoch in assembler.flush()]
        heard += fed(assembler, [last])
    assert heard[2:] == [("RMC", 12), ("RMC", 13), ("RMC", 14)]


def side_by_side(logs):
    """Each log through real gpsd and from the port, all in the same few seconds."""
    with ThreadPoolExecutor(2 * len(logs)) as pool:
        plays = {
            (name, way): pool.submit(play, bursts, slowest_baud(bursts), through_gpsd=way == "gpsd")
            for name, bursts in logs.items()
            for way in ("gpsd", "serial")
        }
    return {case: each.result() for case, each in plays.items()}


RIG_STALL_S = 0.2  # A source waits 0.3 s.


def assert_whole(case, epochs):
    # A busy machine may stall a source until its fix is stale, but must not make it give a part.
    delivered = [heard for heard in epochs if heard.fix]
    assert len(delivered) >= 0.7 * len(epochs) > 0, case
    # But a rig that falls silent in mid-burst has, to any source, ended it.
    unbroken = [heard for heard in delivered if heard.stalled_s < RIG_STALL_S]
    assert unbroken, case
    for heard in unbroken:
        fix, said = heard.fix, heard.said
        assert (fix.lat, fix.lon) == pytest.approx((said.lat, said.lon), abs=1e-7), case
        assert (fix.speed_mps, fix.course_deg) == (said.speed_mps, said.course_deg), case
        assert fix.accuracy_m == pytest.approx(said.accuracy_m), case


def test_drawn_receivers_give_whole_fixes_at_their_line_speed():
    speakers = {order: Transmitter(None, order=order) for order in (RMC_LAST, RMC_FIRST, None)}
    logs = {
        order: [speaker.burst(walked(second)) for second in range(EPOCHS)]
        for order, speaker in speakers.items()
    }
    logs["one RMC garbled"] = garbled = list(logs[RMC_LAST])
    garbled[5] = garbled[5].replace(b"GPRMC,", b"GPRMC,9")
    for case, epochs in side_by_side(logs).items():
        assert_whole(case, epochs)
        assert sum(heard.said.course_deg is None for heard in epochs) <= 1


def test_real_receivers_give_all_that_gpsds_own_stream_has():
    names = ("mt3339", "bu353s4", "sirfstarv-nmea", "ublox-8", "skytraq-dgps")
    logs = {name: split_log(real_data(f"nmea/{name}.log").read_bytes())[:EPOCHS] for name in names}
    for case, epochs in side_by_side(logs).items():
        assert_whole(case, epochs)
        compared = [heard for heard in epochs if heard.fix and "track" in heard.report]
        compared = [heard for heard in compared if heard.stalled_s < RIG_STALL_S]
        assert compared or case[1] == "serial" or case[0] == "ublox-8", case
        for heard in compared:
            theirs = heard.report["track"], heard.report["speed"]
            assert (heard.fix.course_deg, heard.fix.speed_mps) == pytest.approx(theirs, abs=1e-3)
