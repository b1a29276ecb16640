"""A planned route with its times and what is shut, for the command line and for Python."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.announce.hour_words import Teller
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.opening.almanac import Almanac, Moment
from enorasi_nav.opening.forecast import forecast
from enorasi_nav.opening.keeping import ShutError, plan_in_time
from enorasi_nav.opening.local_time import unix_time_s
from enorasi_nav.opening.notices import Notice, notices_of
from enorasi_nav.opening.windows import open_soon
from enorasi_nav.planning.export import route_geojson
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.refusal import RefusalError
from enorasi_nav.planning.request import Request
from enorasi_nav.planning.route import Route
from enorasi_nav.planning.wording import stop_name
from enorasi_nav.speech.languages import language_codes
from enorasi_nav.speech.phrasebook import Phrasebook

_SUGGESTED = 3


def moment_at(almanac: Almanac, at: str | datetime | None) -> Moment:
    return almanac.at(None if at is None else unix_time_s(almanac.site, at))


@frozen
class Outing:
    route: Route
    moment: Moment
    language: str

    @staticmethod
    def planned(planner: Planner, request: Request, moment: Moment, language: str) -> "Outing":
        """With no time, hours have no say in the route, so it is the same on any day."""
        if not moment.is_known:
            return Outing(planner.plan(request), moment, language)
        try:
            return Outing(plan_in_time(planner, request, moment), moment, language)
        except ShutError as error:
            message = " ".join([str(error), *_sentences(list(error.notices), moment, "en")])
            raise RefusalError(message, error.reason, error.stop) from None

    @cached_property
    def notes(self) -> list[str]:
        """What was left out and why, any wait, and what is or may be shut."""
        return _sentences(notices_of(self.route, self.moment), self.moment, self.language)

    @property
    def left_out(self) -> list[tuple[str, str]]:
        site = self.route.site
        return [(stop_name(site, stop, self.language), why) for stop, why in self.route.left_out]

    @cached_property
    def arrivals(self) -> list[datetime]:
        """At each stop, on the site's clock. None are known without a time."""
        if not self.moment.is_known:
            return []
        stays = forecast(self.route, self.route.visits, 0.0, self.moment).stays
        return [self._local(stay.reached_s) for stay in stays]

    def lines(self) -> list[str]:
        if not self.moment.is_known:
            return self.notes
        names = (stop_name(self.route.site, v.stop, self.language) for v in self.route.visits)
        times = (f"{name} at {at:%H:%M}" for name, at in zip(names, self.arrivals, strict=True))
        start = self._local(self.moment.now_s)
        day = f"{start:%A} {start.day} {start:%B %Y}"
        return [
            f"Setting off at {start:%H:%M} on {day}, you reach {'; '.join(times)}.",
            *self.notes,
        ]

    def geojson(self) -> dict[str, Any]:
        document = route_geojson(self.route, self.language)
        whole, *stops = (feature["properties"] for feature in document["features"])
        if self.moment.is_known:
            whole["sets_off"] = self._local(self.moment.now_s).isoformat()
            whole["left_out"] = [{"name": name, "reason": why} for name, why in self.left_out]
            for stop, visit, at in zip(stops, self.route.visits, self.arrivals, strict=True):
                stop |= {"arrives": at.isoformat(), "wait_s": round(visit.wait_s)}
        if self.notes:
            whole["notes"] = self.notes
        return document

    def _local(self, time_s: float) -> datetime:
        return datetime.fromtimestamp(round(time_s), self.moment.almanac.zone)


def suggested(
    planner: Planner, request: Request, seen: set[int], moment: Moment, language: str
) -> list[Outing]:
    """To the few sights most worth seeing next, of those that are open or soon will be."""
    ways = planner.suggest_next(
        request.start, seen, request.heading_deg, request.closed_arcs, planner.site.place_count
    )
    stops, found = [way.stop for way in ways], []
    for stop in open_soon(stops, moment) if moment.is_known else stops:
        with suppress(RefusalError):
            found.append(Outing.planned(planner, replace(request, end=stop), moment, language))
        if len(found) == _SUGGESTED:
            break
    return found


def _sentences(notices: list[Notice], moment: Moment, language: str) -> list[str]:
    if not notices:
        return []
    book = Phrasebook(Wording(language if language in language_codes() else "en"))
    teller = Teller(moment, in_figures=True)
    return [" ".join(map(book.sentence, teller.notice(notice))) for notice in notices]
