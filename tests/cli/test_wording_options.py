import click
import pytest
from click.testing import CliRunner

from enorasi_nav.cli.wording_options import wording_options


@click.command()
@wording_options
def _rate(rewording):
    click.echo(rewording["words_per_minute"])


@pytest.mark.parametrize(("given", "taken"), [(80, 80), (440, 440), (441, 440), (450, 440)])
def test_a_rate_is_no_faster_than_the_device_allows(given, taken):
    assert CliRunner().invoke(_rate, ["--rate", str(given)]).output == f"{taken}\n"


@pytest.mark.parametrize("given", ["79", "451"])
def test_any_other_rate_is_refused_with_the_range(given):
    result = CliRunner().invoke(_rate, ["--rate", given])
    assert result.exit_code == 2
    assert "80<=x<=440" in result.output
