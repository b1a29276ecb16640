"""XML, within limits and with no entity ever expanded."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from enorasi_nav.errors import InputError
from enorasi_nav.text.decoding import SAMPLE_BYTES
from enorasi_nav.text.documents import MAX_NESTING, too_deep

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)
_CUT_SHORT = frozenset(
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
)


@dataclass(slots=True)
class Element:
    """Tag and attribute names are in lower case, without their namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def child_text(self, tag: str) -> str:
        return next((child.text.strip() for child in self.children if child.tag == tag), "")


def declared_encoding(content: bytes) -> str | None:
    declared = _DECLARED_ENCODING.search(content[:SAMPLE_BYTES])
    # Editors save in a code page and leave "UTF-8" in the declaration.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def parse_xml(text: str, name: str) -> Element:
    """The root element. A bare ampersand, as typed by hand, is taken as text."""
    body = text.lstrip()
    first_line = text.count("\n", 0, len(text) - len(body)) + 1
    builder = _TreeBuilder(name, first_line)
    builder.parse([_BARE_AMPERSAND.sub(lambda found: found[1] or "&amp;", body)])
    return builder.open_elements[0].children[0]


def local_name(name: str) -> str:
    return name.rpartition(":")[2].lower()


class _TreeBuilder:
    def __init__(self, name: str, first_line: int) -> None:
        self.open_elements = [Element("", {}, 0)]
        self._name = name
        self._lines_above = first_line - 1
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_entity

    def parse(self, pieces: Iterable[str]) -> None:
        try:
            for piece in pieces:
                self._parser.Parse(piece.encode("utf-8", "replace"), False)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cut_short = error.code in _CUT_SHORT
            cause = "the file is cut short" if cut_short else expat.ErrorString(error.code)
            line = error.lineno + self._lines_above
            raise InputError(f"{self._name}, line {line}: not valid XML: {cause}.") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open_elements) > MAX_NESTING:
            raise too_deep(self._name)
        element = Element(
            local_name(tag),
            {local_name(key): value for key, value in attributes.items()},
            self._parser.CurrentLineNumber + self._lines_above,
        )
        self.open_elements[-1].children.append(element)
        self.open_elements.append(element)

    def _end(self, _tag: str) -> None:
        self.open_elements.pop()

    def _text(self, text: str) -> None:
        element = self.open_elements[-1]
        if not (element.children and text.isspace()):
            element.text += text

    def _refuse_entity(self, *_declaration: object) -> None:
        raise entities_refused(self._name, self._parser.CurrentLineNumber + self._lines_above)


def entities_refused(name: str, line: int) -> InputError:
    return InputError(f"{name}, line {line}: it declares XML entities, which are not read.")
