"""Puts the service together from its config, and takes it apart again."""

import fcntl
import logging
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from enorasi_nav.device.config import Config, SetupError, read_config
from enorasi_nav.device.control.channel import ControlServer, socket_paths
from enorasi_nav.device.control.signpost import signposted
from enorasi_nav.device.drop.intake import take_up
from enorasi_nav.device.failures import log_unexpected
from enorasi_nav.device.halt import Halt, SetupFiles
from enorasi_nav.device.inbox import Inbox
from enorasi_nav.device.inputs.keypad import Keypads
from enorasi_nav.device.inputs.receiver_ports import ReceiverPorts
from enorasi_nav.device.inputs.terminal import KEYS_HELP, terminal_keys
from enorasi_nav.device.outputs.notify import Notifier
from enorasi_nav.device.outputs.outlets import Outlets, voice_settings
from enorasi_nav.device.service import Edges, Ending, Service
from enorasi_nav.device.setup import Setup, load_setup
from enorasi_nav.device.storage.state import load_state, peek_settings, remove_leftovers
from enorasi_nav.device.storage.state_writer import OWNER_AND_GROUP_FOLDER, StateWriter
from enorasi_nav.errors import InputError
from enorasi_nav.guidance.cues import Phrase, phrase
from enorasi_nav.guidance.inputs import Clock
from enorasi_nav.heap import share_one_heap
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.live import LiveSource
from enorasi_nav.speech.voice import Voice
from firmware_bridge import Bridge

_log = logging.getLogger(__name__)


def make_source(config: Config, on_fix: Callable[[Fix], None]) -> LiveSource:
    if config.gps_source == "serial" and config.gps_device:
        from enorasi_nav.positioning.serial_source import SerialSource

        return SerialSource(on_fix, config.gps_device, config.gps_baud)
    from enorasi_nav.positioning.gpsd_source import GpsdSource

    return GpsdSource(on_fix, config.gps_host, config.gps_port)


def make_bridge(config: Config, on_event: Callable[[object], None]) -> Bridge:
    return Bridge(on_event, config.bridge_ports, ReceiverPorts(config))


def run_service(
    config_path: Path,
    inbox: Inbox,
    *,
    as_json: bool,
    drop_folders: Sequence[Path] = (),
    wait_for_setup: bool = False,
) -> Ending:
    """Raises InputError for a fault in the set-up, once it has been spoken, unless it waits."""
    share_one_heap()
    notifier = Notifier()
    config, faults = read_config(config_path, _log.warning)
    files = SetupFiles([config_path, Path(config.profile), *config.sites, *drop_folders])
    news: tuple[Phrase, ...] = ()
    with ExitStack() as stack:
        if not faults:
            stack.enter_context(_sole_user_of(config.state_dir))
            config, news = take_up(drop_folders, config)
        preferences = replace(config.preferences, **peek_settings(config.state_dir))
        # Early, so that the speech engine starts while the site loads.
        voice = stack.enter_context(
            Voice(voice_settings(config, preferences), partial(inbox.post, None))
        )
        bridge = make_bridge(config, inbox.post)
        outlets = stack.enter_context(closing(Outlets(voice, bridge, as_json=as_json)))
        halt = Halt(outlets, preferences, news)
        try:
            if faults:
                raise SetupError.joined(faults)
            ending = _serve(load_setup(config, _log.warning, news), inbox, notifier, outlets)
        except SetupError as fault:
            notifier.status(str(fault))
            if not wait_for_setup:
                halt.tell(fault.spoken)
                raise
            _log.error("%s", fault)
            halt.wait(fault.spoken, files, inbox, notifier)
            ending = Ending.STOP
        except Exception as error:
            log_unexpected(error)
            halt.tell(phrase("device.error.passing"))
            ending = Ending.CRASH
    return ending


def _serve(setup: Setup, inbox: Inbox, notifier: Notifier, outlets: Outlets) -> Ending:
    config = setup.config
    remove_leftovers(config.state_dir)
    state, trouble = load_state(config.state_dir)
    ending = Ending.CRASH

    def post_fix(fix: Fix) -> None:
        # A stated speed is true only by the receiver's clock, so turns must be timed by that.
        inbox.ahead_s = source.gained_s
        fix = replace(fix, time_s=fix.time_s + inbox.ahead_s)
        if source.unix_s is not None:
            inbox.post(Clock(fix.time_s, source.unix_s))
        inbox.post(fix)

    with ExitStack() as stack:
        source = make_source(config, post_fix)
        keypads = Keypads(inbox, config.key_devices, one_button=config.one_button)
        writer = StateWriter(config.state_dir, state, partial(inbox.post, None))
        stack.callback(keypads.close)
        stack.callback(writer.close)
        service = Service(setup, state, Edges(inbox, notifier, source, outlets, keypads, writer))
        stack.callback(service.supervisor.close)
        control = stack.enter_context(closing(ControlServer(inbox, socket_paths(config))))
        if control.path:
            _log.info("ctl reaches the service at %s.", control.path)
            stack.enter_context(signposted(config))
        if stack.enter_context(terminal_keys(inbox)):
            print(KEYS_HELP, file=sys.stderr)
        source.start()
        stack.callback(source.stop)
        outlets.bridge.start()
        # After a crash the bridge gets no goodbye, so it buzzes until the service is back.
        stack.callback(lambda: outlets.bridge.close(goodbye=ending is not Ending.CRASH))
        ending = service.run(trouble)
    return ending


@contextmanager
def _sole_user_of(folder: Path) -> Iterator[None]:
    """Two services would overwrite each other's state. A folder that cannot be had is no bar."""
    with ExitStack() as stack:
        with suppress(OSError):
            folder.mkdir(OWNER_AND_GROUP_FOLDER, parents=True, exist_ok=True)
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
            stack.callback(os.close, descriptor)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"Another service is already running with {folder}.") from None
        yield
