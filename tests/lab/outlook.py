"""
Writes .msg and TNEF files. Only Outlook produces these, so their records follow MS-OXMSG and
MS-OXTNEF here, and libgsf's `gsf` builds the compound file around them.
"""

import struct
import zlib
from collections.abc import Mapping, Sequence

from lab.documents import Files, made_by

SUBJECT, SUBMIT_TIME, AUTHOR_NAME, AUTHOR_ADDRESS = 0x0037, 0x0039, 0x0042, 0x0065
TRANSPORT_HEADERS, RECIPIENT_TYPE, BODY, COMPRESSED_RTF, HTML = 0x7d, 0xc15, 0x1000, 0x1009, 0x1013
ADDRESS, FILE_DATA, FILE_NAME, HTML_CODEPAGE = 0x3003, 0x3701, 0x3707, 0x3fde

Properties = Mapping[int, str | bytes | int]


def compound_file(streams: Files) -> bytes:
    top_level = sorted({name.partition("/")[0] for name in streams})
    return made_by(["gsf", "createole", "out.bin", *top_level], streams)


def compressed_rtf(rtf: bytes) -> bytes:
    """Starts with a match against the format's own first window, and holds the rest as it is."""
    start, window_start = b"{\\rtf1\\ansi", 207
    assert rtf.startswith(start)
    end = (window_start + len(rtf)) % 4096
    tokens = [struct.pack(">H", len(start) - 2), *(bytes([c]) for c in rtf[len(start):]),
              struct.pack(">H", end << 4)]
    data = b""
    for at in range(0, len(tokens), 8):
        group = tokens[at:at + 8]
        data += bytes([sum(len(token) - 1 << bit for bit, token in enumerate(group))])
        data += b"".join(group)
    checksum = zlib.crc32(data, 0xffffffff) ^ 0xffffffff
    return struct.pack("<II4sI", len(data) + 12, len(rtf), b"LZFu", checksum) + data


def _typed(number: int, value: str | bytes | int) -> tuple[int, bytes]:
    if isinstance(value, int):
        return (0x40, struct.pack("<Q", value)) if number == SUBMIT_TIME \
            else (0x03, struct.pack("<I", value))
    return (0x1f, value.encode("utf-16le")) if isinstance(value, str) else (0x102, value)


def _object_streams(properties: Properties, header_size: int) -> dict[str, bytes]:
    streams, table = {}, bytes(header_size)
    for number, value in properties.items():
        kind, data = _typed(number, value)
        if not isinstance(value, int):
            streams[f"__substg1.0_{number:04X}{kind:04X}"] = data
            data = struct.pack("<I", len(data))
        table += struct.pack("<HHI8s", kind, number, 6, data)
    return {**streams, "__properties_version1.0": table}


def _below(folder: str, streams: Files) -> dict[str, bytes]:
    return {f"{folder}/{name}": content for name, content in streams.items()}


def msg_streams(properties: Properties, files: Files | None = None, to: Sequence[str] = (),
                embedded: Files | None = None) -> dict[str, bytes]:
    """The streams for compound_file. `embedded` is those of an attached message or object."""
    streams = _object_streams(properties, 32)
    for number, address in enumerate(to):
        recipient = _object_streams({ADDRESS: address, RECIPIENT_TYPE: 1}, 8)
        streams |= _below(f"__recip_version1.0_#{number:08X}", recipient)
    attachments = [_object_streams({FILE_NAME: name, FILE_DATA: content}, 8)
                   for name, content in (files or {}).items()]
    if embedded:
        attachments.append(_object_streams({}, 8) | _below("__substg1.0_3701000D", embedded))
    for number, attachment in enumerate(attachments):
        streams |= _below(f"__attach_version1.0_#{number:08X}", attachment)
    return streams


def msg_file(properties: Properties, files: Files | None = None, to: Sequence[str] = (),
             embedded: Files | None = None) -> bytes:
    return compound_file(msg_streams(properties, files, to, embedded))


def _attribute(level: int, number: int, data: bytes) -> bytes:
    checksum = struct.pack("<H", sum(data) % 65536)
    return struct.pack("<BII", level, number, len(data)) + data + checksum


def _property_list(properties: Properties) -> bytes:
    out = struct.pack("<I", len(properties))
    for number, value in properties.items():
        kind, data = _typed(number, value)
        out += struct.pack("<HH", kind, number)
        if not isinstance(value, int):
            out += struct.pack("<II", 1, len(data))
        out += data + bytes(-len(data) % 4)
    return out


def tnef_file(properties: Properties, files: Files | None = None) -> bytes:
    out = struct.pack("<IH", 0x223e9f78, 1) + _attribute(1, 0x89006, struct.pack("<I", 0x10000))
    out += _attribute(1, 0x69003, _property_list(properties))
    for name, content in (files or {}).items():
        out += _attribute(2, 0x69002, bytes(14)) + _attribute(2, 0x6800f, content)
        out += _attribute(2, 0x69005, _property_list({FILE_NAME: name}))
    return out
