"""From what a user asks for, in names and minutes, to a request."""

from typing import NamedTuple

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.request import Algorithm, Request, Stop
from enorasi_nav.planning.wording import listed
from enorasi_nav.site import lookup
from enorasi_nav.site.names import fold_name
from enorasi_nav.site.records import Tour, in_language
from enorasi_nav.site.site import Site
from enorasi_nav.text.safe import printable, quoted

Where = str | tuple[float, float]
"""A place's name or id, `LAT,LON`, or latitude and longitude."""


class Posed(NamedTuple):
    start: Stop
    request: Request


@frozen
class Errand:
    """A walk that is wanted, from a start that may not be known yet."""

    to: Where | None = None
    """With none, a ready-made tour ends at its last stop, and any other where it began."""
    via: tuple[Where, ...] = ()
    tour: str | None = None
    best_tour_minutes: float | None = None
    """Add the sights that make the best tour of this length."""
    seen: tuple[str, ...] = ()
    closed: tuple[Where, ...] = ()
    """The path nearest to each of these is closed."""
    min_minutes: float | None = None
    max_minutes: float | None = None
    algorithm: Algorithm = "sigpa"
    seed: int = 0
    time_limit_s: float | None = None

    @property
    def is_empty(self) -> bool:
        return self.to is None and not (self.via or self.tour) and self.best_tour_minutes is None

    def pose(self, planner: Planner, start: Where, heading_deg: float | None = None) -> Posed:
        site = planner.site
        ready_made = list(find_tour(site, self.tour).places) if self.tour is not None else []
        last = self.to if self.to is not None else ready_made.pop() if ready_made else start
        origin, *via, end = planner.resolve_together([start, *ready_made, *self.via, last])
        if via:
            # A stop that is named twice is visited once.
            distinct = {(stop.place, stop.xy): stop for stop in via}
            distinct.pop((end.place, end.xy), None)
            via = list(distinct.values())
        optional: tuple[Stop, ...] = ()
        most_minutes = self.max_minutes
        if self.best_tour_minutes is not None:
            asked = {stop.place for stop in (*via, end) if stop.place is not None}
            optional = planner.places_near(origin.point, leave_out=asked | self.seen_places(site))
            if most_minutes is None or self.best_tour_minutes < most_minutes:
                most_minutes = self.best_tour_minutes
        request = Request(
            origin.point,
            end,
            tuple(via),
            optional,
            heading_deg=heading_deg,
            closed_arcs=self.closed_arcs(planner),
            min_duration_s=None if self.min_minutes is None else 60 * self.min_minutes,
            max_duration_s=None if most_minutes is None else 60 * most_minutes,
            algorithm=self.algorithm,
            seed=self.seed,
            deadline_s=self.time_limit_s,
        )
        return Posed(origin, request)

    def seen_places(self, site: Site) -> set[int]:
        return {lookup.find_place(site, text) for text in self.seen}

    def closed_arcs(self, planner: Planner) -> frozenset[int]:
        return frozenset(map(planner.arc_at, self.closed))


def find_tour(site: Site, name: str) -> Tour:
    for tour in site.tours:
        if fold_name(name) in map(fold_name, tour.name.values()):
            return tour
    names = [f'"{printable(in_language(tour.name, "en"))}"' for tour in site.tours]
    offer = f"It has {listed(names)}." if names else "It has no ready-made tours."
    raise InputError(f"The site has no tour called {quoted(name)}. {offer}")
