"""The site file: a header, a table of sections, and flat little-endian arrays.

docs/site-format.md lays it out byte by byte.
"""

import os
import struct
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from enorasi_nav.errors import InputError
from enorasi_nav.files import atomic_writer
from enorasi_nav.geo import Floats, Projection
from enorasi_nav.site.arrays import Bytes, Flags, Ids, Indices, Singles, SiteArrays
from enorasi_nav.site.limits import MAX_LATITUDE_DEG, MAX_SITE_BYTES
from enorasi_nav.site.migration import ADDED_IN_2, from_format_1
from enorasi_nav.site.site import Site
from enorasi_nav.site.validation import DamageError, require, validate
from enorasi_nav.text.decoding import check_size, open_binary

FORMAT_VERSION = 2
# As in PNG, the odd bytes show up a transfer that changed line ends or dropped the top bit.
MAGIC = b"\x89ENSITE\r\n\x1a\n\x00"
HEADER = struct.Struct("<12sIIIQ")  # magic, version, checksum, sections, file size
SECTION = struct.Struct("<32sQQ")  # name, offset, size
CHECKED_FROM = 20
_ALIGNMENT = 8
_MAX_SECTIONS = 1024

_CODES: dict[object, str] = {
    Floats: "f8",
    Singles: "f4",
    Indices: "i4",
    Ids: "i8",
    Flags: "u4",
    Bytes: "u1",
}
_ARRAY_TYPES = {field.name: _CODES[field.type] for field in fields(SiteArrays)}
_TEXTS = (
    "name", "attribution", "survey", "language", "respellings", "time_zone", "country", "grounds",
)  # fmt: skip
_SWITCHES = ("schematic", "outdated")
_OTHER_TYPES = {"origin": "f8"} | dict.fromkeys(_TEXTS + _SWITCHES, "u1")
_TYPES = {
    name: np.dtype(kind).newbyteorder("<") for name, kind in (_OTHER_TYPES | _ARRAY_TYPES).items()
}


def save_site(site: Site, path: Path) -> None:
    """Write the file whole, or leave what was there."""
    sections = {name: getattr(site.arrays, name) for name in _ARRAY_TYPES}
    sections["origin"] = [site.projection.lat, site.projection.lon]
    sections |= {name: bytearray(getattr(site, name).encode(errors="replace")) for name in _TEXTS}
    sections |= {name: [getattr(site, name)] for name in _SWITCHES}
    table, parts, size = bytearray(), [], HEADER.size + SECTION.size * len(_TYPES)
    for name, kind in _TYPES.items():
        data = np.ascontiguousarray(sections[name], kind).ravel().view(np.uint8)
        table += SECTION.pack(name.encode(), size, len(data))
        parts += [data.data, memoryview(bytes(-len(data) % _ALIGNMENT))]
        size += len(data) + len(parts[-1])
    check_size(size, "The site", MAX_SITE_BYTES)
    checksum = zlib.crc32(HEADER.pack(MAGIC, 0, 0, len(_TYPES), size)[CHECKED_FROM:] + table)
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    with atomic_writer(Path(path)) as stream:
        stream.write(HEADER.pack(MAGIC, FORMAT_VERSION, checksum, len(_TYPES), size) + table)
        stream.writelines(parts)


def load_site(path: str | os.PathLike[str]) -> Site:
    """Read and check a site file. Its arrays are read-only."""
    path = Path(path)
    try:
        with open_binary(path) as stream:
            content = _read_checked(stream, path)
        return _site(_sections(content))
    except DamageError as error:
        raise InputError(f"{path} is damaged: {error}. Copy or compile it again.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


def _read_checked(stream: BinaryIO, path: Path) -> Bytes:
    header = stream.read(HEADER.size)
    if not header.startswith(MAGIC[:7]):
        state = "is not a site file" if header else "is empty"
        raise InputError(f"{path} {state}. Make a site file with: enorasi-nav compile MAP -o SITE")
    require(len(header) == HEADER.size, "it is cut short")
    magic, version, checksum, _, size = HEADER.unpack(header)
    require(magic == MAGIC and version > 0, "its header was changed")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has site format {version}, which is newer than this enorasi-nav reads "
            f"({FORMAT_VERSION}). Upgrade enorasi-nav, or compile the site again with this version."
        )
    require(HEADER.size <= size <= MAX_SITE_BYTES, "it states an impossible size")
    require(not path.is_file() or path.stat().st_size >= size, "it is cut short")
    # Read, not mapped: a mapped file that is overwritten would change after it was checked.
    content = np.empty(size // _ALIGNMENT + 1, np.uint64).view(np.uint8)[:size]
    content[: HEADER.size] = list(header)
    read = stream.readinto(content[HEADER.size :])  # type: ignore[attr-defined]
    require(HEADER.size + read == size, "it is cut short")
    require(not stream.read(1), "it has extra bytes at its end")
    require(zlib.crc32(content[CHECKED_FROM:].data) == checksum, "its checksum does not match")
    content.flags.writeable = False
    return content


def _sections(content: Bytes) -> dict[str, NDArray[Any]]:
    _, version, _, count, _ = HEADER.unpack_from(content.data)
    table_end = HEADER.size + count * SECTION.size
    require(count <= _MAX_SECTIONS and table_end <= len(content), "its table is too long")
    table = SECTION.iter_unpack(content[HEADER.size : table_end].data)
    spans = {name.rstrip(b"\0").decode("latin-1"): (offset, size) for name, offset, size in table}
    sections = {}
    for name, kind in _TYPES.items():
        if version == 1 and name in ADDED_IN_2:
            continue
        require(name in spans, f"it lacks {name}")
        offset, size = spans[name]
        columns = 2 if name.endswith("_xy") else 1
        whole = offset % _ALIGNMENT == 0 and size % (kind.itemsize * columns) == 0
        require(whole and table_end <= offset <= len(content) - size, f"{name} is out of place")
        array = content[offset : offset + size].view(kind).astype(kind.type, copy=False)
        sections[name] = array.reshape(-1, 2) if columns == 2 else array
    return from_format_1(sections, _TYPES) if version == 1 else sections


def _site(sections: dict[str, NDArray[Any]]) -> Site:
    origin = sections["origin"].tolist()
    on_globe = len(origin) == 2 and abs(origin[0]) <= MAX_LATITUDE_DEG and abs(origin[1]) <= 180
    require(on_globe, "its origin is not on the globe")
    arrays = SiteArrays(**{name: sections[name] for name in _ARRAY_TYPES})
    validate(arrays)
    facts: dict[str, Any] = {key: bool(sections[key].any()) for key in _SWITCHES}
    facts |= {key: sections[key].tobytes().decode(errors="replace") for key in _TEXTS}
    return Site(projection=Projection(*origin), arrays=arrays, **facts)
