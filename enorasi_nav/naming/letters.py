"""Letters: which script they are of, and how they are made fit for a voice."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from itertools import groupby

from enorasi_nav.text.safe import printable

LATIN, GREEK, CJK = "LATIN", "GREEK", "CJK"

# Accents, Hebrew and Arabic vowel points, and apostrophes.
_IGNORED = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f'’ʼ]+")
# Letters whose stroke or ligature Unicode does not take apart.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
_SOUNDED = {"ß": "ss", "þ": "th", "ŋ": "ng", "ə": "e", "ʒ": "zh", "ヶ": "ガ", "ヵ": "カ"}
_BASE_IN_NAME = re.compile(r"LATIN .*? ([A-Z]{1,2})(?: WITH .*)?")
_SAME_SCRIPT = {"HIRAGANA": CJK, "KATAKANA": CJK, "KATAKANA-HIRAGANA": CJK, "IDEOGRAPHIC": CJK}
_NO_SCRIPT = frozenset({"MODIFIER", "MASCULINE", "FEMININE", "COMBINING", "VARIATION"})
_LOOKALIKES = {
    LATIN: "ABEHKMOPTXYaoZINvepcxyC",
    GREEK: "ΑΒΕΗΚΜΟΡΤΧΥαοΖΙΝν______",
    "CYRILLIC": "АВЕНКМОРТХУао____ерсхуС",
}
# Plain forms of these would lose what they mean.
_UNLESS_TELLING = re.compile("[^ºª¼½¾]+")
# The voice reads a small kana only in the usual pairs, and a long mark only after a vowel.
_STRAY_KANA = re.compile(
    "(?<![フヴツクグ])ァ|(?<![ウフヴテデツ])ィ|(?<![トド])ゥ|(?<![ウフヴシジチツイ])ェ|(?<![ウフヴツク])ォ|[ぁぃぅぇぉゎヮ]"
    "|(?<![^ンッーんっ\\W])ー"
)
_MARKS = str.maketrans(dict.fromkeys("’‘ʼʻʽ`´΄ʹʹ′", "'") | dict.fromkeys("™®©℠", ""))
_WORD = re.compile(r"[^\W\d_]+")


def bare(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower().replace("'", "")
    text = _IGNORED.sub("", unicodedata.normalize("NFKD", text)).casefold()
    for letter, plain in _PLAIN.items():
        text = text.replace(letter, plain)
    return text


def tidy(text: str) -> str:
    """One form for each letter and digit, and no word with a stray letter of another script."""
    text = printable(text).translate(_MARKS)
    if text.isascii():
        return text
    text = _UNLESS_TELLING.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    seen = (letter for letter in text if unicodedata.category(letter) != "Cf")
    text = "".join(str(unicodedata.decimal(letter, letter)) for letter in seen)
    text = _STRAY_KANA.sub(lambda kana: chr(ord(kana[0]) + 1) * (kana[0] != "ー"), text)
    return _WORD.sub(lambda word: _in_one_script(word[0]), text)


@lru_cache(maxsize=512)
def script_of(letter: str) -> str:
    """As Unicode names it; "" for what is no letter."""
    if letter.isascii():
        return LATIN if letter.isalpha() else ""
    # Unicode's table of names is large, and most sites need no more than these.
    if letter.isalpha() and ("À" <= letter <= "ɏ" or "Ά" <= letter <= "ώ"):
        return LATIN if letter <= "ɏ" else GREEK
    if unicodedata.category(letter)[0] not in "LM":
        return ""
    script = unicodedata.name(letter, "UNKNOWN").partition(" ")[0]
    return "" if script in _NO_SCRIPT else _SAME_SCRIPT.get(script, script)


def main_script(text: str) -> str:
    return next(iter(Counter(filter(None, map(script_of, text))).most_common(1)), ("",))[0]


def by_script(text: str) -> list[tuple[str, str]]:
    """(script, text) for each stretch. What is no letter goes with the stretch that it is in."""
    stretches: list[list[str]] = [["", ""]]
    for script, letters in groupby(text, script_of):
        if script and stretches[-1][0] not in ("", script):
            stretches.append([script, ""])
        stretches[-1][0] = stretches[-1][0] or script
        stretches[-1][1] += "".join(letters)
    return [(script, stretch) for script, stretch in stretches]


def plainer(letter: str) -> str:
    """The nearest that a voice without this letter may have."""
    lower = letter.lower()
    if lower in _SOUNDED:
        plain = _SOUNDED[lower]
    elif base := _BASE_IN_NAME.fullmatch(unicodedata.name(letter, "")):
        plain = base[1].lower()
    else:
        # Every accent of old Greek becomes today's one.
        marked = re.sub("[\u0300\u0342]", "\u0301", unicodedata.normalize("NFD", lower))
        kept = "\u0301\u0308" if script_of(letter) == GREEK else ""
        plain = "".join(c for c in marked if c in kept or not unicodedata.combining(c))
    plain = unicodedata.normalize("NFC", plain)
    return plain.capitalize() if letter.isupper() else plain


def _in_one_script(word: str) -> str:
    scripts = Counter(map(script_of, word))
    if len(scripts) == 2 and scripts.keys() <= _LOOKALIKES.keys():
        for meant, stray in (order := [s for s, _ in scripts.most_common()], order[::-1]):
            mended = word.translate(str.maketrans(_LOOKALIKES[stray], _LOOKALIKES[meant]))
            if {*map(script_of, mended)} == {meant}:
                return mended
    return word
