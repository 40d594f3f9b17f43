# SPDX-License-Identifier: GPL-3.0-or-later
"""A process that mutes an AD9361 if the one that was transmitting is killed or crashes.

It reads 1 and 0 as the gain goes up and down, and acts if its input ends after a 1. As a program it
needs only the standard library, so that it starts at once and stays small.
"""

import ctypes
import os
import subprocess
import sys
import time
from ctypes import c_bool, c_char_p, c_void_p

# A board on USB is free only once the dead process's claim on it has been cleared.
_TRIES, _PAUSE_SECONDS = 10, 0.1


def start(uri: str, device: str, gain_db: float, channels: list[str]) -> int:
    """Returns the descriptor to write to."""
    reader, writer = os.pipe()
    with os.fdopen(reader) as states:
        subprocess.run(
            [sys.executable, "-I", "-S", __file__, uri, device, str(gain_db), *channels],
            stdin=states,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd="/",
            # Signals to the terminal's processes must not reach it.
            start_new_session=True,
        )
    return writer


def _mute(uri: bytes, device: bytes, gain_db: bytes, *channels: bytes) -> bool:
    library = ctypes.CDLL("libiio.so.0")
    for name in ("create_context_from_uri", "context_find_device", "device_find_channel"):
        getattr(library, f"iio_{name}").restype = c_void_p
    if not (context := library.iio_create_context_from_uri(uri)):
        return False
    found = c_void_p(library.iio_context_find_device(c_void_p(context), device))
    for channel in channels:
        handle = c_void_p(library.iio_device_find_channel(found, channel, c_bool(True)))
        library.iio_channel_attr_write(handle, c_char_p(b"hardwaregain"), gain_db)
    return True


def _watch() -> None:
    last = b"0"
    while states := os.read(0, 4096):
        last = states[-1:]
    for _ in range(_TRIES):
        if last == b"0" or _mute(*map(os.fsencode, sys.argv[1:])):
            return
        time.sleep(_PAUSE_SECONDS)


# Its parent exits at once, so that nobody has to wait for it.
if __name__ == "__main__" and os.fork() == 0:
    _watch()
