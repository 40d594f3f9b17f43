# SPDX-License-Identifier: GPL-3.0-or-later
"""What SoapySDR knows of an open device, but gr-soapy does not pass on."""

import ctypes
import functools
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_bool, c_char_p, c_int, c_size_t, c_void_p

from gnuradio.soapy import soapy_python

_RECEIVE = 1


@functools.cache
def _library() -> ctypes.CDLL:
    """The very SoapySDR that gr-soapy uses, which hands out its open devices again."""
    library = ctypes.CDLL(soapy_python.__file__)
    library.SoapySDRDevice_makeStrArgs.argtypes = [c_char_p]
    library.SoapySDRDevice_makeStrArgs.restype = c_void_p
    library.SoapySDRDevice_unmake.argtypes = [c_void_p]
    library.SoapySDRDevice_getFullDuplex.argtypes = [c_void_p, c_int, c_size_t]
    library.SoapySDRDevice_getFullDuplex.restype = c_bool
    return library


@contextmanager
def _device(arguments: str) -> Iterator[int | None]:
    device = _library().SoapySDRDevice_makeStrArgs(arguments.encode())
    try:
        yield device
    finally:
        if device:
            _library().SoapySDRDevice_unmake(device)


def is_same_device(first: str, second: str) -> bool:
    if first == second:
        return True
    with _device(first) as one, _device(second) as other:
        return one is not None and one == other


def is_full_duplex(arguments: str) -> bool:
    with _device(arguments) as device:
        return not device or bool(_library().SoapySDRDevice_getFullDuplex(device, _RECEIVE, 0))
