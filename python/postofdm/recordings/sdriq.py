# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's .sdriq: a header of 32 bytes, then signed integers of 16 bits, or of 24 in 32."""

import struct
import zlib
from dataclasses import replace

from ..inputs.errors import InputError
from .byte_source import ByteSource
from .contents import Contents, remainder, stated_rate
from .sample_formats import CS16, CS24_IN_32

# Sample rate, centre frequency, time, bits, filler, and the CRC-32 of all those.
_HEADER = struct.Struct("<IQQIII")
_FORMATS = {16: CS16, 24: CS24_IN_32}


def matches(start: bytes) -> bool:
    """The format has no signature, but its CRC serves as one."""
    if len(start) < _HEADER.size:
        return False
    *_, bits, _, crc = _HEADER.unpack_from(start)
    return bits in _FORMATS and crc == zlib.crc32(start[: _HEADER.size - 4])


def read(source: ByteSource) -> Contents:
    header = source.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise InputError(f"{source.label} ends within its SDRangel header, before any sample")
    rate, _, _, bits, _, _ = _HEADER.unpack(header)
    contents = remainder(source, _FORMATS.get(bits, CS16))
    if bits in _FORMATS:
        contents = replace(contents, sample_rate=stated_rate(rate))
    doubt = (
        f"{source.label} has an SDRangel header that fails its CRC, so it is damaged or older "
        "than version 4.2.1; its format and rate may be wrong"
    )
    return contents if matches(header) else replace(contents, warnings=(doubt,))
