"""A voice that speaks on a thread of its own, over the beacon, and can be cut off at once."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from enorasi_nav.menu.choices import Sound
from enorasi_nav.speech.earcons import opening
from enorasi_nav.speech.mixer import Channel, Mixer
from enorasi_nav.speech.player import Player
from enorasi_nav.speech.renderer import Renderer, SpeechError
from enorasi_nav.speech.voice_settings import VoiceSettings
from enorasi_nav.speech.voicing import pieces_of

__all__ = ["Voice", "VoiceSettings"]

_PLAY_ATTEMPTS = 2
# Turns are told in the same few words, which a slow board need not render again.
_CACHED_PIECES, _LONGEST_CACHED = 24, 32

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class _Utterance:
    text: str
    sound: Sound | None
    settings: VoiceSettings


class Voice:
    def __init__(self, settings: VoiceSettings, on_done: Callable[[], None] | None = None) -> None:
        """`on_done` runs on the voice's thread when a text ends or fails; not if cut off."""
        self.settings = settings
        self.fault: str | None = None
        """Why the last text was not heard."""
        self._on_done = on_done
        self._renderer = Renderer()
        self._cached = lru_cache(_CACHED_PIECES)(self._renderer.render)
        self._changed = threading.Condition()
        self._wanted: _Utterance | None = None
        self._mixer = Mixer(settings)
        self._player: Player | Channel | None = None
        self._closed = False
        self._last_sound_s = -math.inf
        self._thread = threading.Thread(target=self._work, name="voice", daemon=True)
        self._thread.start()

    def __enter__(self) -> "Voice":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    @property
    def beacon_fault(self) -> str | None:
        return self._mixer.fault if self.settings.beacon else None

    def point(self, angle_deg: float | None) -> None:
        """Sound the beacon from this far to the right. It stops unless this is told again soon."""
        self._mixer.point(angle_deg, self.settings)

    def say(self, text: str, sound: Sound | None = None) -> None:
        """Speak in place of whatever is being spoken. Returns at once."""
        self._want(_Utterance(text, sound, self.settings))

    def stop(self) -> None:
        self._want(None)

    def wait(self, timeout_s: float | None = None) -> bool:
        """Wait for silence; False if the time ran out first."""
        with self._changed:
            return self._changed.wait_for(lambda: self._wanted is None, timeout_s)

    def close(self) -> None:
        self._closed = True
        self.stop()
        self._thread.join()
        self._mixer.close()

    def _want(self, utterance: _Utterance | None) -> None:
        with self._changed:
            self._wanted = None if self._closed else utterance
            if self._player:
                self._player.silence()
            self._changed.notify_all()

    def _work(self) -> None:
        while utterance := self._next():
            self._speak(utterance)
            with self._changed:
                if self._wanted is not utterance:
                    continue
                self._wanted = None
                self._changed.notify_all()
            if self._on_done:
                self._on_done()
        self._renderer.close()

    def _next(self) -> _Utterance | None:
        with self._changed:
            self._changed.wait_for(lambda: self._wanted or self._closed)
            return self._wanted

    def _speak(self, utterance: _Utterance) -> None:
        for attempt in range(_PLAY_ATTEMPTS):
            try:
                # A card that cannot keep up the beacon's stream may still play plain speech.
                self._play(utterance, mixed=utterance.settings.beacon and not attempt)
            except (SpeechError, OSError) as error:
                if self._wanted is not utterance:
                    return
                if str(error) != self.fault:
                    _log.warning("%s Trying again.", error)
                self.fault = str(error)
            else:
                if self._wanted is utterance:
                    if self.fault:
                        _log.info("Sound works again.")
                    self.fault = None
                return

    @contextmanager
    def _output(self, settings: VoiceSettings, mixed: bool) -> Iterator[Player | Channel]:
        if mixed:
            with self._mixer.channel(settings) as channel:
                yield channel
        else:
            with self._mixer.aside(), Player(settings.device) as player:
                yield player

    def _play(self, utterance: _Utterance, mixed: bool) -> None:
        settings = utterance.settings
        before = opening(utterance.sound, settings, time.monotonic() - self._last_sound_s)
        with self._output(settings, mixed) as player:
            with self._changed:
                self._player = player
            try:
                for piece in pieces_of(utterance.text, settings.language):
                    if self._wanted is not utterance:
                        return
                    is_short = len(piece.words) <= _LONGEST_CACHED
                    render = self._cached if is_short else self._renderer.render
                    player.feed(before + render(piece, settings))
                    before = b""
                player.finish()
            finally:
                with self._changed:
                    self._player = None
                if not before:
                    self._last_sound_s = time.monotonic()
