"""Takes up what is new and sound in the drop folder, and says what it found."""

import filecmp
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from enorasi_nav.device.config import Config, SetupError, spoken_key, wrong_key
from enorasi_nav.device.drop.card import Card, plain_name, read_card, stem
from enorasi_nav.device.drop.kept import KeptFiles
from enorasi_nav.device.drop.settings import laid_over
from enorasi_nav.device.failures import log_unexpected
from enorasi_nav.device.set_tour import check_set_tour
from enorasi_nav.device.storage.sites import SiteShelf, load_guiding_site
from enorasi_nav.device.storage.state import peek_settings
from enorasi_nav.device.storage.state_writer import OWNER_AND_GROUP_FOLDER
from enorasi_nav.errors import InputError
from enorasi_nav.files import atomic_writer
from enorasi_nav.guidance.cues import Phrase, phrase
from enorasi_nav.speech.player import playback_fault
from enorasi_nav.text.decoding import MEGABYTE, read_bytes, wide_encoding
from enorasi_nav.text.documents import MAX_TOML_BYTES

# A folder full of holiday pictures must not keep the wearer listening.
_MOST_STRAYS_NAMED = 2

_log = logging.getLogger(__name__)


def take_up(folders: Sequence[Path], installed: Config) -> tuple[Config, tuple[Phrase, ...]]:
    """The config now in force, and the news: a change once, and a fault until it is mended."""
    kept = KeptFiles(installed)
    news: list[Phrase] = []
    try:
        news.extend(_take_card(read_card(folders), kept))
    except Exception as error:
        # Nothing on the card is worth a device that does not start.
        if isinstance(error, OSError):
            _log.warning("Cannot read %s: %s.", error.filename, error.strerror)
        else:
            log_unexpected(error)
        news.append(phrase("device.drop.unreadable"))
    config, faults = kept.config(_log.warning)
    return config, (*news, *map(_told, faults))


def _take_card(card: Card, kept: KeptFiles) -> Iterator[Phrase]:
    with suppress(OSError):
        for leftover in kept.folder.rglob(".*.partial"):
            leftover.unlink()
    yield from _take_sites(card, kept)
    yield from _take_config(card, kept)
    yield from _strays(card)


def _take_sites(card: Card, kept: KeptFiles) -> Iterator[Phrase]:
    before = kept.sites()
    in_use = {plain_name(path): path for path in kept.installed_sites() if path.suffix == ".site"}
    in_use |= before
    all_sound = bool(card.sites)
    for name, versions in sorted(card.sites.items()):
        # Saved tours and marks go by the file's name, so a replacement keeps its very spelling.
        copy = kept.folder / (in_use[name].name if name in in_use else f"{stem(versions[0])}.site")
        for at, path in enumerate(versions):
            try:
                yield from _take_site(path, copy)
            except SetupError as fault:
                all_sound = False
                yield _told(fault)
                if name not in in_use or not in_use[name].exists():
                    continue
                yield phrase("device.drop.site_as_before")
            else:
                card.others += versions[at + 1 :]
            break
    # Staff have no other way to retire a map. But an empty or damaged folder is no such wish.
    for name in sorted(before.keys() - card.sites.keys()) if all_sound else ():
        with suppress(OSError):
            before[name].unlink()
            _log.info("%s is no longer in the drop folder, and is removed.", before[name].name)
            yield phrase("device.drop.removed", file=before[name].name)


def _take_site(path: Path, copy: Path) -> Iterator[Phrase]:
    if not _same(path, copy):
        load_guiding_site(path)
        _keep(path, copy)
        yield phrase("device.drop.site", file=path.name)


def _take_config(card: Card, kept: KeptFiles) -> Iterator[Phrase]:
    if not card.configs:
        return
    path, *older = card.configs
    card.others += older
    copies = {}

    def find_profile(named: Path) -> Path:
        found = next((each for each in card.others if plain_name(each) == plain_name(named)), None)
        if found is None:
            # An earlier drop may have brought it.
            return kept.profile_file(named)
        card.others.remove(found)
        copies[found] = kept.profile_file(named)
        return found

    try:
        _check_whole(path)
        config, barred = laid_over(kept.installed, path, find_profile, _log.warning)
        # The config goes last: it must never name a profile that is not there yet.
        copies[path] = kept.config_file
        if changed := [each for each in copies if not _same(each, copies[each])]:
            _try_out(replace(kept.with_sites(config), path=path), kept.config(_log.debug)[0])
            for each in changed:
                _keep(each, copies[each])
    except SetupError as fault:
        yield _told(fault)
        if line := re.match(rf"{re.escape(str(path))}, line (\d+)", str(fault)):
            yield phrase("device.drop.line", line=int(line[1]))
        yield phrase("device.drop.config_as_before")
        return
    if changed:
        yield phrase("device.drop.config", file=path.name)
        if replace(config.preferences, **peek_settings(config.state_dir)) != config.preferences:
            yield phrase("device.drop.menu_stands")
        for key in barred:
            _log.warning("%s: the key %s cannot be set from the drop folder.", path, key)
            yield phrase("device.drop.barred", key=spoken_key(key))


def _check_whole(path: Path) -> None:
    """A card pulled out too soon leaves a file empty, or ending in zeros. Both would parse."""
    try:
        content = read_bytes(path, max_bytes=MAX_TOML_BYTES)
    except InputError:
        return  # to be named by the reader proper
    if not content or content.endswith(b"\0" * (4 if wide_encoding(content) else 1)):
        spoken = phrase("device.fault.config_file", file=path.name)
        raise SetupError(f"{path} was not copied to its end.", spoken)


def _try_out(config: Config, before: Config) -> None:
    """Raises SetupError if a config that reads well would cost the set tour, or the sound."""
    if config.tour_to:
        try:
            shelf = SiteShelf(config)
        except SetupError:
            pass  # the sites may come later
        else:
            check_set_tour(config, shelf)
    if config.sound_device != before.sound_device:
        fault = playback_fault(config.sound_device)
        if fault and not playback_fault(before.sound_device):
            raise wrong_key(config.path, "speech.device", f"does not work. {fault}")


def _strays(card: Card) -> Iterator[Phrase]:
    for path in card.others[:_MOST_STRAYS_NAMED]:
        _log.warning("%s is not used: it is no site file or config, or there is a newer one.", path)
        yield phrase("device.drop.unused", file=path.name)
    if len(card.others) > _MOST_STRAYS_NAMED:
        yield phrase("device.drop.more_unused")


def _same(path: Path, copy: Path) -> bool:
    # Its cache goes by size and date, which a card does not keep finely.
    filecmp.clear_cache()
    with suppress(OSError):
        return filecmp.cmp(path, copy, shallow=False)
    return False


def _keep(path: Path, copy: Path) -> None:
    try:
        copy.parent.mkdir(OWNER_AND_GROUP_FOLDER, parents=True, exist_ok=True)
        with path.open("rb") as source, atomic_writer(copy) as stream:
            stream.writelines(iter(lambda: source.read(MEGABYTE), b""))
    except (OSError, InputError) as error:
        spoken = phrase("device.drop.not_stored", file=path.name)
        raise SetupError(f"{path} cannot be kept. {error}", spoken) from None
    _log.info("%s is taken up.", path)


def _told(fault: SetupError) -> Phrase:
    _log.warning("%s", fault)
    return fault.spoken
