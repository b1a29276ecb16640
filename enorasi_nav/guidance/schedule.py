"""Decides what is spoken when: guidance, the menu and the device's news alike.

Guidance is never queued. Whatever is due is offered afresh at each step, in words that are true
then, and what was cut off or never begun is simply due again.
"""

import math
from collections.abc import Iterable, Set
from dataclasses import replace
from typing import NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Cue, CueKind, Key, Priority, Topic
from enorasi_nav.guidance.heard import Fate, Heard, Telling, is_reply, outranks_reply
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.wording import Words


@frozen
class VoiceTuning:
    patience_s: float = 0.8  # What must be heard is let finish, since it would be said again.
    closing_pause_s: float = 0.3  # Speech ends in this much silence: cut off there, it was heard.
    timeout_factor: float = 2.0  # A real voice that never reports its end must not block all...
    timeout_s: float = 5.0  # ...later speech: it has this many times its estimate, and this more.
    failures_to_mute: int = 3  # Until then a cue is tried again; after, the motors have said so.
    retry_s: float = 3.0  # After that, a warning is still tried this often.
    most_news: int = 16  # A minute of speech.
    most_tellings: int = 200  # Past this many, those that...
    remembered_s: float = 300.0  # ...are this old and tell of one particular thing are forgotten.


VOICE = VoiceTuning()


class Utterance(NamedTuple):
    cue: Cue
    text: str
    duration_s: float
    again: bool


class Scheduler:
    """An utterance lasts its estimated time; with `real_voice`, until `end` is called."""

    def __init__(self, *, real_voice: bool = False) -> None:
        self.heard = Heard({})
        self.free_s = math.inf
        """When the voice will be free, if nothing more is reported."""
        self.holds_background = False
        self._real_voice = real_voice
        self._news: dict[Key, Cue] = {}
        self._posted = 0
        # A voice that has never been heard gets no second tries.
        self._failures, self._has_been_heard = VOICE.failures_to_mute, False

    def post(self, cue: Cue) -> None:
        """News from outside guidance waits here. It replaces older news with the same key."""
        if cue.key:
            self.retract(cue.key)
        self._posted += 1
        self._news[Topic.DEVICE, self._posted] = cue
        if len(self._news) > VOICE.most_news:
            del self._news[min(self._news, key=lambda key: self._news[key].priority)]

    def retract(self, subject: Key) -> None:
        self._news = {key: cue for key, cue in self._news.items() if cue.key != subject}

    def untold(self) -> list[Cue]:
        return [*self._news.values()]

    def end(self, now_s: float, failed: bool = False) -> None:
        if not self.heard.saying:
            return
        if failed:
            self._failures += 1
            self._close(now_s, Fate.MUTE if self._failures >= VOICE.failures_to_mute else None)
            return
        if self._failures:
            kept = {key: it for key, it in self.heard.tellings.items() if it.fate is not Fate.MUTE}
            self.heard, self._failures = self.heard._replace(tellings=kept), 0
        self._has_been_heard = True
        self._close(now_s, Fate.HEARD)

    def time_out(self) -> None:
        self.end(self.free_s, failed=self._real_voice)

    def cut_off(self, now_s: float, for_good: bool = False) -> None:
        """Even `for_good`, what must be heard is due again."""
        if saying := self.heard.saying:
            said = not self._real_voice and saying.ends_s - now_s <= VOICE.closing_pause_s
            given_up = for_good and saying.cue.tellings < math.inf
            self._close(now_s, Fate.HEARD if said else Fate.GIVEN_UP if given_up else None)

    def retry_warnings(self, now_s: float) -> None:
        """Nothing else may come along in time to show that a failed voice is back."""
        if (
            self._failures
            and self._has_been_heard
            and now_s >= self.heard.quiet_from_s + VOICE.retry_s
        ):
            owed = {
                key: it._replace(fate=Fate.CUT_OFF)
                for key, it in self.heard.tellings.items()
                if it.fate is Fate.MUTE and it.cue.kind is CueKind.HAZARD
            }
            self.heard = self.heard._replace(tellings={**self.heard.tellings, **owed})

    def drop_if_untrue(self, now_s: float, truths: Set[Key]) -> None:
        saying = self.heard.saying
        if saying and not {*saying.cue.premises} <= {*truths, *self._news}:
            self.cut_off(now_s)

    def offer(
        self, due: Iterable[Cue], at_kerb: bool, here: Location, words: Words
    ) -> Utterance | None:
        """Begin the first of the highest priority, if the voice is free or must give way.

        While the menu is open or the walker is `at_kerb`, what can wait does.
        """
        owed = (key for key in self._news if not self.heard.told(key))
        waiting = [*due, *(replace(self._news[key], key=key, premises=(key,)) for key in owed)]
        saying = self.heard.saying
        if self.holds_background or at_kerb:
            waiting = [cue for cue in waiting if cue.priority > Priority.BACKGROUND]
        if any(map(outranks_reply, [*waiting, *([saying.cue] if saying else ())])):
            waiting = [cue for cue in waiting if not is_reply(cue)]
        if saying:
            waiting = [cue for cue in waiting if _cuts_in(cue, saying, here.now_s)]
        if not waiting:
            return None
        cue = max(waiting, key=lambda cue: cue.priority)
        self.cut_off(here.now_s)
        text = words.render(cue)
        duration_s = words.text_seconds(text)
        again = self._open(Telling(cue, here.now_s, here.now_s + duration_s, *_stand(here)))
        allowed_s = duration_s * VOICE.timeout_factor + VOICE.timeout_s
        self.free_s = here.now_s + (allowed_s if self._real_voice else duration_s)
        return Utterance(cue, text, duration_s, again)

    def _open(self, telling: Telling) -> bool:
        """Returns whether it was begun before, and cut off."""
        tellings = dict(self.heard.tellings)
        if len(tellings) > VOICE.most_tellings:
            oldest_s = telling.began_s - VOICE.remembered_s
            tellings = {k: it for k, it in tellings.items() if len(k) == 1 or it.began_s > oldest_s}
        for key in dict.fromkeys(telling.cue.tells):
            old = tellings.get(key)
            tellings[key] = telling._replace(
                number=old.number + 1, previous_s=old.began_s, cuts=old.cuts
            ) if old else telling  # fmt: skip
        self.heard = Heard(tellings, telling, self.heard.quiet_from_s)
        return telling.cue.key is not None and tellings[telling.cue.key].cuts > 0

    def _close(self, now_s: float, fate: Fate | None) -> None:
        """With no `fate`, it was cut off, and is given up if that was its last chance."""
        tellings, last = dict(self.heard.tellings), self.heard.last
        assert last is not None
        for key in dict.fromkeys(last.cue.tells):
            cuts = 0 if fate is Fate.HEARD else tellings[key].cuts + 1
            spent = fate is Fate.GIVEN_UP or cuts >= last.cue.tellings
            lost = Fate.GIVEN_UP if spent and key == last.cue.key else Fate.CUT_OFF
            ending = fate if fate in (Fate.HEARD, Fate.MUTE) else lost
            tellings[key] = tellings[key]._replace(fate=ending, cuts=cuts)
        self.heard = Heard(tellings, last._replace(fate=fate or Fate.CUT_OFF), now_s)
        self._news = {key: cue for key, cue in self._news.items() if not self.heard.is_over(key)}
        self.free_s = math.inf


def _stand(here: Location) -> tuple[float, float | None]:
    return here.walked_m + here.unseen_m * here.signal.trusted, here.travel_deg


def _cuts_in(cue: Cue, saying: Telling, now_s: float) -> bool:
    spoken = saying.cue
    if cue.priority is Priority.LAST_WORDS or (is_reply(spoken) and outranks_reply(cue)):
        return True
    nearly_said = spoken.tellings == math.inf and abs(saying.ends_s - now_s) <= VOICE.patience_s
    if spoken.kind is CueKind.HAZARD:
        return cue.kind is CueKind.TURN and not spoken.firm and not nearly_said
    if spoken.kind is CueKind.TURN and cue.kind is CueKind.HAZARD:
        # Its first words may have been obeyed, and said again they would be obeyed twice.
        return False
    return cue.priority > spoken.priority and not nearly_said
