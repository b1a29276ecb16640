"""Everything that the config names, loaded and checked."""

from dataclasses import replace

from enorasi_nav.device.config import Config, SetupError, wrong_key
from enorasi_nav.device.set_tour import check_set_tour
from enorasi_nav.device.storage.sites import SiteShelf
from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Phrase, phrase
from enorasi_nav.planning.profile import Profile, load_profile
from enorasi_nav.text.decoding import Warn


@frozen
class Setup:
    config: Config
    profile: Profile
    shelf: SiteShelf
    news: tuple[Phrase, ...] = ()
    """What was found in the drop folder, to be said at the start."""


def load_setup(config: Config, warn: Warn, news: tuple[Phrase, ...] = ()) -> Setup:
    """Raises SetupError."""
    profile, shelf = profile_of(config, warn), SiteShelf(config)
    try:
        check_set_tour(config, shelf)
    except SetupError as fault:
        if not config.dropped:
            raise
        # A newer map that lacks a stop is still the better map, and the menu still works.
        warn(str(fault))
        config = replace(config, tour_to=None, tour_via=())
        news = (*news, phrase("device.drop.no_tour"))
    return Setup(config, profile, shelf, news)


def profile_of(config: Config, warn: Warn) -> Profile:
    try:
        return load_profile(config.profile, warn)
    except InputError as error:
        raise wrong_key(config.path, "profile", f"cannot be used. {error}") from None
