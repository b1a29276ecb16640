"""A whole XML or GPX file, read by the steps that `compile` takes."""

from enorasi_nav.positioning.gpx_document import gpx_document
from enorasi_nav.text.decoding import decode, read_bytes
from enorasi_nav.text.markup import declared_encoding, parse_xml


def read_xml(path, warn):
    content = read_bytes(path)
    return parse_xml(
        decode(content, str(path), warn, encoding=declared_encoding(content)), str(path)
    )


def read_gpx(path, warn):
    return gpx_document(read_xml(path, warn), str(path), warn)
