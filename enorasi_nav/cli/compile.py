"""`compile`: a map and its surveys become a site file."""

import atexit
import gc
from collections.abc import Iterator
from pathlib import Path

import click

from enorasi_nav.cli.outputs import check_site_output
from enorasi_nav.cli.progress import ProgressLine
from enorasi_nav.errors import InputError
from enorasi_nav.heap import keep_freed_memory, without_cycle_collection
from enorasi_nav.positioning.misplaced import Bounds
from enorasi_nav.site.storage import save_site
from enorasi_nav.site.summary import summarise
from enorasi_nav.text.numbers import parse_number
from enorasi_nav.text.safe import printable, quoted

_FILE = click.Path(path_type=Path)


@click.command("compile")
@click.argument("map_path", metavar="MAP", type=_FILE)
@click.option(
    "--survey",
    "surveys",
    metavar="FILE",
    type=_FILE,
    multiple=True,
    help="Places, hazards and paths in any format that is read. Repeat it; later files win.",
)
@click.option("--bbox", metavar="W,S,E,N", help="Keep only this box, in degrees.")
@click.option("--name", help="The site's name, if not that of the map.")
@click.option("--time-zone", metavar="ZONE", help="Such as Europe/Athens, if that is misjudged.")
@click.option("--language", metavar="CODE", help="Of its names, such as fi, if that is misjudged.")
@click.option("--encoding", help="Of text files that are not UTF-8, such as cp1253.")
@click.option("--crs", metavar="CODE", help="Of files that state none, such as EPSG:2100.")
@click.option(
    "--column",
    "columns",
    metavar="MEANING=HEADING",
    multiple=True,
    help="What a column holds: name, type, description, text, lat and so on, or ignore.",
)
@click.option(
    "--type",
    "types",
    metavar="WORD=TYPE",
    multiple=True,
    help="What one of your types, layers or files is: hazard, path and so on, or ignore.",
)
@click.option(
    "--osm/--drawn",
    "is_osm",
    default=None,
    help="Whether a map in GeoJSON or the like came from OpenStreetMap, if that is misjudged.",
)
@click.option(
    "-o", "--output", metavar="SITE", type=_FILE, required=True, help="The file to write."
)
def command(
    map_path: Path,
    surveys: tuple[Path, ...],
    bbox: str | None,
    name: str | None,
    time_zone: str | None,
    language: str | None,
    encoding: str | None,
    crs: str | None,
    columns: tuple[str, ...],
    types: tuple[str, ...],
    is_osm: bool | None,
    output: Path,
) -> None:
    """Make a site file from a map and its surveys.

    MAP is OpenStreetMap data (PBF, XML, Overpass JSON, GeoJSON), OpenSidewalks, or paths that were
    drawn or walked. Maps and surveys may be GeoJSON, KML, KMZ, GPX, CSV, .xlsx, Shapefile or
    GeoPackage, or a zip of them.
    """
    # Loaded here, so that listing the commands does not load the map tools.
    with without_cycle_collection():
        from enorasi_nav.importing.compiler import STAGES, compile_site
        from enorasi_nav.importing.formats.layers import Hints

    check_site_output(output, map_path, *surveys)
    box = None if bbox is None else parse_bbox(bbox)
    hints = Hints(encoding, crs, tuple(_columns(columns)), tuple(_types(types)), is_osm)
    # The process ends here, so a last scan of a city's objects would be in vain.
    atexit.register(gc.freeze)
    keep_freed_memory()
    with ProgressLine(len(STAGES)) as shown:
        site = compile_site(
            map_path,
            surveys,
            box,
            name=name,
            time_zone=time_zone,
            language=language,
            hints=hints,
            warn=shown.warn,
            progress=shown.stage,
        )
        save_site(site, output)
    summary = summarise(site)
    # With -o /dev/stdout, the site itself is the result.
    click.echo(f"Wrote {printable(str(output))}: {summary.sentence}", err=not output.is_file())
    for remark in summary.remarks:
        click.echo(remark, err=True)


def _columns(options: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    from enorasi_nav.importing.formats.sheets import POSITIONS
    from enorasi_nav.importing.survey.columns import IGNORE, is_unread, key_of

    for option in options:
        meaning, _, heading = option.partition("=")
        key = key_of(meaning)
        if not heading.strip() or (
            is_unread(key, or_idle=True) and key not in (IGNORE, *POSITIONS)
        ):
            raise InputError(
                f"--column {quoted(option)} must be a meaning and then your heading, as in "
                "name=Attraction. Meanings include name, type, description, text, lat and lon."
            )
        yield key, heading.strip()


def _types(options: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    from enorasi_nav.importing.survey.columns import IGNORE
    from enorasi_nav.importing.survey.words import word_for

    for option in options:
        theirs, _, ours = (part.strip() for part in option.rpartition("="))
        if not (theirs and (word_for(ours) or ours.lower() == IGNORE)):
            raise InputError(
                f"--type {quoted(option)} must be your word and then a type, as in Stoa=sight. "
                "Types include sight, toilet, hazard, steps, path, wall, closed and ignore."
            )
        yield theirs, ours.lower()


def parse_bbox(text: str) -> Bounds:
    try:
        west, south, east, north = map(parse_number, text.split(";" if ";" in text else ","))
    except ValueError:
        raise InputError(f"--bbox {quoted(text)} is not four numbers, W,S,E,N.") from None
    return west, south, east, north
