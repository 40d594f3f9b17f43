# SPDX-License-Identifier: GPL-3.0-or-later
"""liquid-dsp's OFDM framing: 512 carriers, its default allocation, 16-QAM, CRC-32 and no code."""

import ctypes
import ctypes.util
import functools
import weakref
from ctypes import POINTER, byref, c_char_p, c_uint, c_ulong, c_void_p

import numpy as np
from numpy.typing import NDArray

from .. import Unavailable, Workload

# Carriers, cyclic prefix, taper, and no allocation of our own.
_NUMEROLOGY = (512, 36, 0, None)
_SYMBOL_SAMPLES = 512 + 36
_HEADER = bytes(8)


class _Properties(ctypes.Structure):
    _fields_ = tuple((name, c_uint) for name in ("check", "fec0", "fec1", "mod_scheme"))


class _Statistics(ctypes.Structure):
    _fields_ = [(name, c_uint) for name in ("frames", "headers", "payloads")] + [("bytes", c_ulong)]


@functools.cache
def _library() -> ctypes.CDLL:
    path = ctypes.util.find_library("liquid")
    if path is None:
        raise Unavailable("liquid-dsp is not installed; Debian's package is libliquid-dev")
    library = ctypes.CDLL(path)
    numerology = [c_uint, c_uint, c_uint, c_void_p]
    for name, arguments, result in (
        ("gen_create", [*numerology, POINTER(_Properties)], c_void_p),
        ("gen_assemble", [c_void_p, c_char_p, c_char_p, c_uint], ctypes.c_int),
        ("gen_getframelen", [c_void_p], c_uint),
        ("gen_write", [c_void_p, c_void_p, c_uint], ctypes.c_int),
        ("gen_destroy", [c_void_p], ctypes.c_int),
        ("sync_create", [*numerology, c_void_p, c_void_p], c_void_p),
        ("sync_execute", [c_void_p, c_void_p, c_uint], ctypes.c_int),
        ("sync_get_framedatastats", [c_void_p], _Statistics),
        ("sync_destroy", [c_void_p], ctypes.c_int),
    ):
        function = getattr(library, f"ofdmflexframe{name}")
        function.argtypes, function.restype = arguments, result
    return library


class _Generator:
    def __init__(self) -> None:
        liquid = _library()
        no_code = liquid.liquid_getopt_str2fec(b"none")
        properties = _Properties(
            liquid.liquid_getopt_str2crc(b"crc32"),
            no_code,
            no_code,
            liquid.liquid_getopt_str2mod(b"qam16"),
        )
        self._handle = liquid.ofdmflexframegen_create(*_NUMEROLOGY, byref(properties))
        weakref.finalize(self, liquid.ofdmflexframegen_destroy, self._handle)

    def frame(self, payload: bytes) -> NDArray[np.complex64]:
        liquid = _library()
        liquid.ofdmflexframegen_assemble(self._handle, _HEADER, payload, len(payload))
        # The count leaves out the symbol in which the taper dies away.
        symbols = liquid.ofdmflexframegen_getframelen(self._handle) + 1
        samples = np.empty(symbols * _SYMBOL_SAMPLES, np.complex64)
        liquid.ofdmflexframegen_write(self._handle, samples.ctypes.data, len(samples))
        return samples


def transmitter(payloads: list[bytes]) -> Workload:
    generator = _Generator()

    def run() -> int:
        return sum(len(generator.frame(payload)) for payload in payloads)

    return Workload(run, run())


def receiver(payloads: list[bytes], noise: NDArray[np.complex64]) -> Workload:
    """`noise` is repeated to the frames' length, and is relative to their RMS."""
    liquid = _library()
    generator = _Generator()
    clean = np.concatenate([generator.frame(payload) for payload in payloads])
    samples = (clean + np.std(clean) * np.resize(noise, len(clean))).astype(np.complex64)
    handle = liquid.ofdmflexframesync_create(*_NUMEROLOGY, None, None)

    def run() -> None:
        liquid.ofdmflexframesync_execute(handle, samples.ctypes.data, len(samples))

    weakref.finalize(run, liquid.ofdmflexframesync_destroy, handle)
    run()
    decoded = liquid.ofdmflexframesync_get_framedatastats(handle).payloads
    if decoded < 0.9 * len(payloads):
        raise Unavailable(f"liquid-dsp decoded only {decoded} of its {len(payloads)} frames")
    return Workload(run, len(samples))
