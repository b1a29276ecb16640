import pytest
from hypothesis import given
from hypothesis import strategies as st

from enorasi_nav.errors import InputError
from enorasi_nav.text.decoding import decode
from enorasi_nav.text.documents import parse_json, parse_toml
from enorasi_nav.text.markup import parse_xml
from enorasi_nav.text.tables import LATITUDE_HEADINGS, parse_table
from tests.support.damage import damaged
from tests.support.documents import read_xml

SHEET = 'Lat of sights\n2\n\n LATITUDE (°);Name:EL;Stay min\n37,9;"a;\n""b""";5\n;;\n38;c;;x\n'


def rows_of(text, name):
    table = parse_table(text.split("\n"), name, {"lat": LATITUDE_HEADINGS, "stay": ()}, [["lat"]])
    return table.units, list(table.rows)


def test_a_sheet_as_people_save_it():
    units, (first, second) = rows_of(SHEET, "f")
    assert units == {"stay": "min"}
    assert (first.line, first.cells) == (5, {"lat": "37,9", "name_el": 'a;\n"b"', "stay": "5"})
    assert (second.line, second.problem) == (8, "it has 4 cells under 3 headings")


def test_an_unclosed_quote_is_reported_at_its_line():
    _, (row,) = rows_of('lat,name\n1,"a\n2,b', "f")
    assert (row.line, row.problem) == (2, "a quote is opened and never closed")


def test_xml_obeys_a_declared_code_page(tmp_path):
    path = tmp_path / "a.xml"
    path.write_text('\n<?xml version="1.0" encoding="ISO-8859-7"?><A>Άρης</A>', "iso-8859-7")
    root = read_xml(path, pytest.fail)
    assert (root.tag, root.text, root.line) == ("a", "Άρης", 2)


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (rows_of, "a,b", "no header row that names the columns lat"),
        (parse_json, '{\n"a": [1,', "line 2: .* cut short"),
        (parse_json, "[" * 70 + "]" * 70, "nested deeper"),
        (parse_json, "[" * 100_000, "nested deeper"),
        (parse_json, "9" * 5000, "too many digits"),
        (parse_toml, "\nspeed = 1,3", "line 2: .* point, not a comma"),
        (parse_toml, "a = “b”", "curly"),
        (parse_toml, "a = " + "[" * 5000, "nested deeper"),
        (parse_toml, "a." * 5000 + "a = 1", "nested deeper"),
        (parse_xml, "<a>\n</b>", "line 2: .* mismatched tag"),
        (parse_xml, "<a>" * 100, "nested deeper"),
        (parse_xml, '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_errors_name_the_file_and_the_cause(parse, text, cause):
    with pytest.raises(InputError, match=f"^my.file.*{cause}"):
        parse(text, "my.file")


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (rows_of, SHEET),
        (parse_json, '{"a": [1.5, {"b": "Στοά"}], "c": null}'),
        (parse_toml, 'site = "a"\n[gps]\nport = 2947\nvia = ["b"]\nat = 2025-01-01'),
        (parse_xml, '<?xml version="1.0"?><a b="c"><d><![CDATA[&]]>&amp;</d></a>'),
    ],
)
@given(data=st.data())
def test_damage_gives_a_result_or_a_clear_error(parse, text, data):
    content = data.draw(damaged(text.encode(data.draw(st.sampled_from(["utf-8", "utf-16"])))))
    try:
        parse(decode(content, "my.file", print), "my.file")
    except InputError as error:
        assert str(error).startswith("my.file")
        assert "\x1b" not in str(error)
