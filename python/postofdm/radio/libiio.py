# SPDX-License-Identifier: GPL-3.0-or-later
"""An IIO board's context and attributes, through the libiio that gr-iio uses.

gr-iio only logs a value that a board refuses, reads nothing back, and looks a URI up as a host name
when it cannot connect. So each board is opened here, and gr-iio's blocks are given its context.
"""

import ctypes
import functools
import os
from ctypes import (
    POINTER,
    byref,
    c_bool,
    c_char_p,
    c_int,
    c_size_t,
    c_ssize_t,
    c_uint32,
    c_ulong,
    c_void_p,
)
from dataclasses import dataclass

from ..inputs.errors import InputError
from .device_names import IioName

_SIGNATURES: dict[str, tuple[type | None, list[type]]] = {
    "iio_create_context_from_uri": (c_void_p, [c_char_p]),
    "iio_context_set_timeout": (c_int, [c_void_p, c_uint32]),
    "iio_context_get_attr_value": (c_char_p, [c_void_p, c_char_p]),
    "iio_context_find_device": (c_void_p, [c_void_p, c_char_p]),
    "iio_device_find_channel": (c_void_p, [c_void_p, c_char_p, c_bool]),
    "iio_device_reg_read": (c_int, [c_void_p, c_uint32, POINTER(c_uint32)]),
    "iio_device_reg_write": (c_int, [c_void_p, c_uint32, c_uint32]),
    "iio_channel_attr_read": (c_ssize_t, [c_void_p, c_char_p, c_char_p, c_size_t]),
    "iio_channel_attr_write": (c_ssize_t, [c_void_p, c_char_p, c_char_p]),
    # Its struct starts with the stored and the significant bits of a sample.
    "iio_channel_get_data_format": (POINTER(ctypes.c_uint), [c_void_p]),
}
_TIMEOUT_MS = 5000
# Contexts are never closed, as a flowgraph may stream on after Python has dropped its objects. They
# are used again, as a board on USB can be opened only once.
_contexts: dict[str, int] = {}


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL("libiio.so.0", use_errno=True)
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


@functools.cache
def _ad9361_library() -> ctypes.CDLL:
    return ctypes.CDLL("libad9361.so.0")


@dataclass(frozen=True)
class Channel:
    device: str
    name: str
    is_output: bool


def _context(uri: str) -> int:
    # Setting the timeout asks the board, and so shows whether it is still there.
    if uri not in _contexts or _library().iio_context_set_timeout(_contexts[uri], _TIMEOUT_MS) < 0:
        if not (context := _library().iio_create_context_from_uri(uri.encode())):
            raise InputError(f"no board answers at {uri}: {os.strerror(ctypes.get_errno())}")
        _contexts[uri] = context
    return _contexts[uri]


class Board:
    def __init__(self, name: IioName) -> None:
        self.uri = name.uri
        self.context = _context(name.uri)

    def model(self) -> str:
        """Such as "Analog Devices PlutoSDR Rev.B (Z7010-AD9363)". Empty if it does not tell."""
        text = _library().iio_context_get_attr_value(self.context, b"hw_model") or b""
        return text.decode(errors="replace")

    def has(self, device: str) -> bool:
        return bool(self._device(device))

    def bits(self, channel: Channel) -> int | None:
        """The resolution of a channel's samples, or None if there is no such channel."""
        handle = self.handle(channel)
        return int(_library().iio_channel_get_data_format(handle)[1]) if handle else None

    def read(self, channel: Channel, attribute: str) -> str | None:
        """None if the board has no such attribute, or does not answer."""
        handle, text = self.handle(channel), ctypes.create_string_buffer(1024)
        if handle and _library().iio_channel_attr_read(handle, attribute.encode(), text, 1024) > 0:
            return text.value.decode(errors="replace").strip()
        return None

    def number(self, channel: Channel, attribute: str) -> float:
        """The number that an attribute starts with, as in "20.000000 dB"."""
        if not (text := self.read(channel, attribute)):
            raise InputError(f"{channel.device} at {self.uri} does not tell its {attribute}")
        return float(text.split()[0])

    def write(self, channel: Channel, attribute: str, value: object) -> None:
        if not (handle := self.handle(channel)):
            raise InputError(f"{self.uri} has no channel {channel.name} on {channel.device}")
        status = _library().iio_channel_attr_write(handle, attribute.encode(), f"{value}".encode())
        if status < 0:
            raise InputError(
                f"{channel.device} at {self.uri} refuses {attribute} = {value}: "
                f"{os.strerror(-status)}"
            )

    def set_ad9361_rate(self, device: str, rate: int) -> None:
        """Sets the clocks of both directions, and loads the filters that go with them."""
        if status := _ad9361_library().ad9361_set_bb_rate(
            c_void_p(self._device(device)), c_ulong(rate)
        ):
            raise InputError(
                f"{device} at {self.uri} refuses the rate {rate}: {os.strerror(abs(status))}"
            )

    def take_flag(self, device: str, register: int, flag: int) -> bool:
        """Reads a flag that the board latches, and clears it."""
        value, handle = c_uint32(), self._device(device)
        failed = _library().iio_device_reg_read(handle, register, byref(value))
        if is_set := not failed and bool(value.value & flag):
            _library().iio_device_reg_write(handle, register, flag)
        return is_set

    def _device(self, name: str) -> int | None:
        handle: int | None = _library().iio_context_find_device(self.context, name.encode())
        return handle

    def handle(self, channel: Channel) -> int | None:
        """libiio's own, or None if there is no such channel."""
        device = self._device(channel.device)
        find = _library().iio_device_find_channel
        return find(device, channel.name.encode(), channel.is_output) if device else None
