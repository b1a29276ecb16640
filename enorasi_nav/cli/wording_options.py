"""The options that choose how things are said."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from typing import Any

import click

from enorasi_nav.guidance.wording import Directions, Units, Verbosity, Wording
from enorasi_nav.menu.choices import RATE_RANGE_WPM
from enorasi_nav.speech.languages import language_codes

_FASTEST_EVER_WPM = 450
_STYLES: dict[str, tuple[type[StrEnum], str]] = {
    "directions": (Directions, "How directions are told"),
    "units": (Units, "How distances are told"),
    "verbosity": (Verbosity, "How much is said"),
}


class _Rate(click.IntRange):
    """The device's range. Up to 450 was once allowed, so that means the fastest."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        rate, fastest = click.INT.convert(value, param, ctx), RATE_RANGE_WPM[1]
        return super().convert(fastest if fastest < rate <= _FASTEST_EVER_WPM else rate, param, ctx)


def wording_options(function: Callable[..., None]) -> Callable[..., None]:
    """Passes `rewording`: the fields of `Wording` that the user chose."""

    @wraps(function)
    def with_rewording(**arguments: Any) -> None:
        chosen = {field: arguments.pop(field) for field in ("language", "words_per_minute")}
        for field, (style, _) in _STYLES.items():
            chosen[field] = (value := arguments.pop(field)) and style(value)
        function(rewording={field: value for field, value in chosen.items() if value}, **arguments)

    options = [
        _option("--lang", "language", _choice(language_codes()), "The language spoken"),
        *map(style_option, _STYLES),
        _option("--rate", "words_per_minute", _Rate(*RATE_RANGE_WPM), "Words a minute"),
    ]
    decorated: Callable[..., None] = with_rewording
    for add_option in reversed(options):
        decorated = add_option(decorated)
    return decorated


def style_option(name: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    style, about = _STYLES[name]
    return _option(f"--{name}", name, _choice(style), about)


def _option(
    flag: str, field: str, kind: click.ParamType[Any], about: str
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    default = getattr(Wording(), field)
    return click.option(flag, field, type=kind, help=f"{about}.  [default: {default}]")


def _choice(values: Any) -> click.Choice[str]:
    return click.Choice([str(value) for value in values], case_sensitive=False)
