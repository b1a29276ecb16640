"""The installed sites, and which of them the wearer stands in."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path

from enorasi_nav.device.config import Config, SetupError
from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Projection
from enorasi_nav.guidance.cues import phrase
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.site.site import Site
from enorasi_nav.site.storage import load_site

# Wider than a lawn or a square is from its paths, plus a bad GPS error.
INSIDE_M = 60.0
# A tour holds on to its site for this far, so that a stray fix never ends it.
LEFT_M = 500.0
_CHANGE_AFTER_S = 10.0

_log = logging.getLogger(__name__)


@frozen
class Shelved:
    """Enough of a site to tell whether it is worth loading."""

    path: Path
    projection: Projection
    centre_xy: tuple[float, float]
    half_size_m: tuple[float, float]

    @property
    def key(self) -> str:
        return self.path.name

    def outside_m(self, fix: Fix) -> float:
        """How far the fix lies beyond the box that holds the site."""
        xy = self.projection.to_xy(fix.lat, fix.lon)
        sides = zip(xy, self.centre_xy, self.half_size_m, strict=True)
        return math.hypot(*(max(0.0, abs(at - centre) - half) for at, centre, half in sides))


class SiteShelf:
    """Checks every site at the start, but holds in memory only those near the wearer."""

    def __init__(self, config: Config) -> None:
        self.sites: list[Shelved] = []
        self.faults: list[SetupError] = []
        self._loaded: dict[Shelved, Site] = {}
        self._agreed_s = -math.inf
        for path in dict.fromkeys(self._files(config)):
            try:
                site = load_guiding_site(path)
            except SetupError as fault:
                self.faults.append(fault)
                continue
            low, high = site.arrays.point_xy.min(axis=0), site.arrays.point_xy.max(axis=0)
            centre, half = ((high + low) / 2).tolist(), ((high - low) / 2).tolist()
            self.sites.append(Shelved(path, site.projection, tuple(centre), tuple(half)))
            self._loaded = {self.sites[-1]: site}
        if not self.sites:
            raise SetupError.joined(self.faults)

    def named(self, key: str | None) -> Shelved:
        return next((shelved for shelved in self.sites if shelved.key == key), self.sites[0])

    def load(self, shelved: Shelved) -> Site:
        if shelved not in self._loaded:
            self._loaded[shelved] = load_guiding_site(shelved.path)
        return self._loaded[shelved]

    def keep_only(self, wanted: list[Shelved]) -> None:
        self._loaded = {each: site for each, site in self._loaded.items() if each in wanted}

    def change_for(self, fix: Fix, present: Shelved, *, touring: bool) -> Shelved | None:
        """Another site to use. The first fix decides at once; later ones must agree for a time."""
        if self.sites == [present]:
            return None
        if (best := self._best_for(fix, present, touring)) == present:
            self._agreed_s = fix.time_s
        if fix.time_s - self._agreed_s < _CHANGE_AFTER_S:
            return None
        self._agreed_s = fix.time_s
        return best

    def _best_for(self, fix: Fix, present: Shelved, touring: bool) -> Shelved:
        """The smallest site that the wearer is in, or failing that the nearest."""
        if touring and self._away_m(present, fix) <= LEFT_M:
            return present
        near = [shelved for shelved in self.sites if shelved.outside_m(fix) <= LEFT_M]
        self.keep_only([present, *near])
        away_m = {shelved: self._away_m(shelved, fix) for shelved in near}
        if inside := [shelved for shelved in near if away_m[shelved] <= INSIDE_M]:
            return min(inside, key=lambda each: (math.prod(each.half_size_m), each != present))
        if away_m.get(present, math.inf) <= LEFT_M:
            return present
        return min(
            (each for each in near if away_m[each] <= LEFT_M),
            key=away_m.__getitem__,
            default=present,
        )

    def _away_m(self, shelved: Shelved, fix: Fix) -> float:
        if shelved.outside_m(fix) > LEFT_M:
            return math.inf
        try:
            site = self.load(shelved)
        except SetupError as fault:
            _log.warning("%s", fault)
            self.sites.remove(shelved)
            return math.inf
        return site.nearest(*site.projection.to_xy(fix.lat, fix.lon)).distance_m

    def _files(self, config: Config) -> Iterator[Path]:
        for path in config.sites:
            if not (found := site_files(path)):
                message = f"{path} holds no *.site file. Make one with: enorasi-nav compile"
                self.faults.append(
                    SetupError(message, phrase("device.fault.no_sites", file=path.name))
                )
            yield from found


def site_files(path: Path) -> list[Path]:
    """The files that one entry of the key `site` stands for."""
    try:
        return sorted(path.glob("[!.]*.site")) if path.is_dir() else [path]
    except OSError:
        return [path]


def load_guiding_site(path: Path) -> Site:
    try:
        site = load_site(path)
    except InputError as error:
        missing = "no such file" in str(error)
        key = "device.fault.missing_site" if missing else "device.fault.bad_site"
        raise SetupError(str(error), phrase(key, file=path.name)) from None
    if site.schematic:
        message = f"{path} is drawn for show, and must not guide a real walk. Compile a real map."
        raise SetupError(message, phrase("device.fault.schematic", file=path.name))
    return site
