"""`run` and `ctl` as real processes, with real espeak-ng and ALSA."""

import json
import os
import pty
import signal
import termios
from contextlib import suppress
from pathlib import Path

import pytest

from benchmarks.processes import children
from enorasi_nav.device.inputs.keypad import EV_KEY, INPUT_EVENT
from tests.support.cli import run_cli
from tests.support.receiver import Receiver
from tests.support.service import RunningService, standing, write_config
from tests.support.sound import Loudspeaker, likeness


def test_kill_9_loses_nothing_with_a_serial_receiver(tmp_path):
    with Receiver(tmp_path) as receiver, standing(receiver), RunningService(tmp_path) as service:
        service.wait_until(lambda: service.fixes())

        def ctl(*words, **options):
            return run_cli("ctl", "--config", service.config, *words, **options)

        assert "2 stops" in ctl("go", "Museum", "--via", "Stoa").stdout
        assert "outside the site" in ctl("go", "-30.03,-51.21", expect=2).stderr
        service.ctl("units", "feet")
        assert service.ctl("mark") == "Saved as mark 1."
        service.kill()
        assert "not running" in ctl("where", expect=2).stderr
        service.start()
        service.wait_said("Resuming your tour, with 2 stops left. Next is Stoa")
        assert "feet" in service.wait_said("start")["text"]
        assert service.ctl("mark") == "Saved as mark 2."
        assert "already running" in run_cli("run", "--config", service.config, expect=2).stderr
        report = run_cli("doctor", "--config", service.config).stdout
        assert "Service: OK" in report
        assert f"Receiver: OK. It has a position. It is NMEA0183, on {receiver.path}" in report
        assert "Speed: OK" in report


def test_it_runs_with_no_sound_card_feeds_the_watchdog_and_stops_cleanly(tmp_path):
    (tmp_path / "no-card.conf").touch()
    with RunningService(
        tmp_path, env={"ALSA_CONFIG_PATH": str(tmp_path / "no-card.conf")}
    ) as service:
        service.wait_until(lambda: service.notices.count("WATCHDOG=1") >= 3)
        service.wait_until(lambda: "Sound cannot be played" in service.log)
        assert "STATUS=No tour; GPS: no_receiver." in service.notices
        service.process.send_signal(signal.SIGTERM)
        assert service.wait_exit() == 0
    assert "STOPPING=1" in service.notices
    assert service.said()[-1]["text"] == "Guidance is stopping."
    assert list(service.state_dir.iterdir()) == []


def argv(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    return b""


def test_a_hung_speech_engine_stalls_neither_the_loop_nor_the_words(tmp_path):
    with Loudspeaker(tmp_path) as speaker, RunningService(tmp_path, env=speaker.env) as service:
        service.wait_said("not connected")
        # Not by its name: a player that has only just been forked is still called python.
        [engine] = (pid for pid in children(service.process.pid) if b"engine_process" in argv(pid))
        os.kill(engine, signal.SIGSTOP)
        answer = service.ctl("where")
        service.wait_until(lambda: "speech engine" in service.log)
        service.wait_until(lambda: likeness(speaker.audio, answer) > 0.9)
        assert engine not in children(service.process.pid)


def test_the_terminal_and_a_keypad_work_the_same_menu_and_can_shut_down(tmp_path):
    os.mkfifo(tmp_path / "event0")
    keypad, (keyboard, terminal) = os.open(tmp_path / "event0", os.O_RDWR), pty.openpty()
    settings = termios.tcgetattr(terminal)
    options = {"arguments": ["--power-off-status", "64"], "stdin": terminal}
    with RunningService(tmp_path, keys__devices=[tmp_path / "event*"], **options) as service:
        os.write(keyboard, b"\n\x1b[A\x1b[A\x1b[C")
        service.wait_said("Shut down, and stop guiding? No")
        for code in (108, 28):  # down, enter
            os.write(keypad, b"".join(INPUT_EVENT.pack(0, 0, EV_KEY, code, v) for v in (1, 0)))
        assert service.wait_exit() == 64
    assert service.said()[-1]["text"] == "Shutting down. Goodbye."
    assert termios.tcgetattr(terminal) == settings
    for descriptor in (keypad, keyboard, terminal):
        os.close(descriptor)


@pytest.mark.parametrize(
    ("keys", "logged", "spoken"),
    [
        ({"site": "agora.site"}, "agora.site", "The site file agora.site is missing."),
        ({"gps__prot": 1}, "gps.prot", "The config has an unknown key: gps, prot."),
        ({"tour__to": "Tempel"}, "tour.to", "The config has a wrong value for the key: tour, to."),
    ],
)
def test_a_wrong_set_up_is_spoken_as_well_as_logged(tmp_path, keys, logged, spoken):
    with Loudspeaker(tmp_path) as speaker:
        config, env = write_config(tmp_path, **keys), os.environ | speaker.env
        result = run_cli("run", "--config", config, "--json", env=env, expect=2)
        speaker.settle()
    assert logged in result.stderr
    assert spoken in json.loads(result.stdout)["text"]
    assert likeness(speaker.audio, spoken) > 0.9
