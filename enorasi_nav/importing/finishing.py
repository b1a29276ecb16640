"""Ties edges, places and tours to the paths, and packs the site."""

from dataclasses import replace

import numpy as np

from enorasi_nav._native.columns import numbers
from enorasi_nav.importing.access import FARTHEST_PLACE_M, Access, find_access
from enorasi_nav.importing.culture import arc_culture
from enorasi_nav.importing.edges import find_edges
from enorasi_nav.importing.ground import Ground, Spot
from enorasi_nav.importing.outlines import outlines_of
from enorasi_nav.importing.rims import with_borders
from enorasi_nav.importing.survey.items import SurveyItem
from enorasi_nav.importing.survey.places import tours_of
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.draft import SiteDraft
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.limits import MAX_REACH_M
from enorasi_nav.site.packing import Packer
from enorasi_nav.site.records import Place
from enorasi_nav.site.site import Site


def finish(
    ground: Ground, items: list[SurveyItem], draft: SiteDraft, facts: list[PathFacts]
) -> Site:
    packer = Packer(draft)
    site, levels = packer.site(), numbers(facts, "level")[0].astype(np.intp)
    terrain = Terrain(ground, site.arrays.point_xy)
    draft.edges = find_edges(site, terrain, levels)
    draft.outlines = outlines_of(terrain)
    culture = site.arrays.arc_culture
    if ground.spots:
        access = find_access(packer.site(), ground, levels)
        draft.places = [_place(spot, access[spot]) for spot in ground.spots if spot in access]
        draft.findings += [_too_far(s) for s in ground.spots if s.surveyed_in and s not in access]
        culture = arc_culture(site, list(access))
    draft.tours = tours_of(items, packer.site() if items else site, draft.findings)
    draft.findings = [_within_reach(finding) for finding in draft.findings]
    # Only a survey gives a path a value of its own.
    for arc, each in enumerate(facts if items else ()):
        if each.culture is not None:
            culture[arc] = each.culture
    site = packer.site()
    flags = with_borders(site.arrays, ground.squares)
    return replace(site, arrays=replace(site.arrays, arc_culture=culture, arc_flags=flags))


def _place(spot: Spot, access: Access) -> Place:
    return Place(
        spot.id,
        spot.name,
        spot.kind,
        spot.xy,
        access.point,
        spot.description,
        spot.other_names,
        spot.cultural_value,
        spot.visit_s,
        access.between,
        hours=spot.hours,
        what=spot.what,
        aliases=spot.aliases,
    )


def _too_far(spot: Spot) -> Finding:
    message = f"{spot.surveyed_in}: not used: no path lies within {FARTHEST_PLACE_M:g} m of it."
    return Finding(FindingKind.UNUSED_SURVEY_ENTRY, message, spot.xy)


def _within_reach(finding: Finding) -> Finding:
    is_far = finding.xy and max(map(abs, finding.xy)) > MAX_REACH_M
    return replace(finding, xy=None) if is_far else finding
