import unicodedata

from enorasi_nav.naming.letters import script_of


def test_a_european_letter_is_of_the_script_that_unicode_names():
    letters = [
        each for each in map(chr, range(0xC0, 0x500)) if unicodedata.category(each) in ("Lu", "Ll")
    ]
    assert [*map(script_of, letters)] == [unicodedata.name(each).split()[0] for each in letters]
    assert [*map(script_of, "×÷·")] == ["", "", ""]
