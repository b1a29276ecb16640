"""How the voice sounds, and where it plays."""

from dataclasses import replace

from enorasi_nav.frozen import frozen

# espeak-ng answers to these names through pyttsx3; `en-gb`, for one, is refused.
# Plain `cmn` reads its own pinyin as English.
_VOICE_BY_LANGUAGE = {"en": "en-us", "zh": "cmn-latn-pinyin"}


@frozen
class VoiceSettings:
    language: str = "en"
    words_per_minute: int = 180
    volume: float = 1.0
    """From 0 to 1."""
    voice: str | None = None
    """An espeak-ng voice, or a variant such as "+f3" of the language's own voice."""
    device: str | None = None
    """An ALSA device; None is the default one."""
    lead_in: bool = True
    """Play a short tone after a silence, since a sleeping headset swallows the first words."""
    sounds: bool = True
    """Play a short sound before a turn, a hazard and an arrival."""
    beacon: bool = False

    def speaking(self, language: str) -> "VoiceSettings":
        """For a name in another language: by the same speaker, if a variant was chosen."""
        if language == self.language:
            return self
        _, plus, variant = (self.voice or "").partition("+")
        return replace(self, language=language, voice=plus + variant or None)

    @property
    def language_voice(self) -> str:
        return _VOICE_BY_LANGUAGE.get(self.language, self.language)

    @property
    def espeak_voice(self) -> str:
        if not self.voice or self.voice.startswith("+"):
            return self.language_voice + (self.voice or "")
        return self.voice
