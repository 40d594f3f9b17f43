# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, with the `postofdm` extension that carries the profile."""

from typing import Any, NoReturn

from .. import profiles
from ..inputs.errors import InputError
from ..inputs.settings import is_number
from ..inputs.text_files import parse_json
from ..profiles import Profile
from ..system.version import __version__
from .byte_source import ByteSource, Pieces
from .contents import MOST_CHANNELS, Contents, Warn
from .sample_formats import SampleFormat, format_named

EXTENSION = "postofdm"
EXTENSION_MAJOR = 1
PROFILE_KEY = f"{EXTENSION}:profile"
_USUAL_HEADER_BYTES = 4096


class Metadata:
    """What a receiver needs from the text of a .sigmf-meta file. `origin` starts any error.

    Only what bears on the samples is checked: other tools' files often bend the schema.
    """

    def __init__(self, text: str, origin: str) -> None:
        self.origin = origin
        document = parse_json(text, origin, is_typed=False)
        fields = document.get("global") if isinstance(document, dict) else None
        if not isinstance(fields, dict):
            raise InputError(f"{origin} is not SigMF metadata: it has no 'global' object")
        self._fields: dict[str, Any] = fields
        self._captures = _objects(document.get("captures"))
        if fields.get("core:metadata_only") is True:
            self._refuse(fields, "core:metadata_only", "false: rx needs samples")

    @property
    def dataset(self) -> str | None:
        """The name of the file of samples, if it is not the usual one."""
        name = self._fields.get("core:dataset")
        if not name:
            return None
        if not isinstance(name, str) or name in (".", "..") or set(name) & set("/\\\0"):
            self._refuse(self._fields, "core:dataset", "the bare name of a file beside this one")
        return name

    @property
    def has_headers(self) -> bool:
        return any(self._count(capture, "core:header_bytes") for capture in self._captures)

    def contents(self, source: ByteSource, given: SampleFormat | None) -> Contents:
        """All captures in turn, as one stream. A `given` format overrules the stated one."""
        fields = self._fields
        sample_format = given or format_named(str(fields.get("core:datatype")))
        if sample_format is None:
            self._refuse(fields, "core:datatype", "a complex type such as cf32_le, ci16_be or cu8")
        rate = fields.get("core:sample_rate")
        if rate is not None and not (is_number(rate) and rate > 0):
            self._refuse(fields, "core:sample_rate", "a positive number")
        trailing = self._count(fields, "core:trailing_bytes")
        channels = self._count(fields, "core:num_channels") or 1
        if channels > MOST_CHANNELS:
            self._refuse(fields, "core:num_channels", f"at most {MOST_CHANNELS}")
        gaps, end = self._headers(channels * sample_format.sample_bytes), None
        if (size := source.size) is not None:
            size = end = max(0, size - trailing)
            size -= sum(max(0, min(length, end - start)) for start, length in gaps)
        centres = {
            c["core:frequency"] for c in self._captures if is_number(c.get("core:frequency"))
        }
        retuned = (
            f"{self.origin}: its captures have {len(centres)} frequencies, but are read as one"
        )
        warnings = (retuned,) * (len(centres) > 1)
        if (unread := (source.size or 0) - (size or 0)) > _USUAL_HEADER_BYTES * (1 + len(gaps)):
            warnings += (
                f"{self.origin}: core:header_bytes and core:trailing_bytes leave {unread} bytes of "
                f"{source.label} unread",
            )

        def pieces(warn: Warn) -> Pieces:
            source.seek(0)
            for start, length in gaps:
                yield from source.pieces(
                    min(start, start if end is None else end) - source.position
                )
                yield from source.skip(length)
            yield from source.pieces(
                end - source.position if trailing and end is not None else None
            )

        return Contents(
            sample_format, pieces, size, source.can_seek, rate, channels, warnings=warnings
        )

    def profile(self) -> Profile | None:
        """The profile that the recording carries, if any. Only now is it checked."""
        if PROFILE_KEY not in self._fields:
            return None
        for extension in _objects(self._fields.get("core:extensions")):
            version = str(extension.get("version"))
            if extension.get("name") == EXTENSION and version.split(".")[0] != str(EXTENSION_MAJOR):
                raise InputError(
                    f"{self.origin}: its {EXTENSION} extension has version {version}, but this "
                    f"release reads {EXTENSION_MAJOR}.x; upgrade, or give --profile"
                )
        origin = f"{self.origin}, {PROFILE_KEY}"
        return profiles.from_dict(self._fields[PROFILE_KEY], origin, folder=None)

    def _headers(self, frame_bytes: int) -> tuple[tuple[int, int], ...]:
        """The position and size in bytes of each stretch that holds no samples, in order."""
        headers = sorted(
            (self._count(capture, "core:sample_start"), size)
            for capture in self._captures
            if (size := self._count(capture, "core:header_bytes"))
        )
        # A part of a longer recording may count its samples from the start of the whole.
        first = self._count(self._fields, "core:offset") if headers else 0
        first = first if all(start >= first for start, _ in headers) else 0
        gaps, skipped = [], 0
        for start, size in headers:
            gaps.append(((start - first) * frame_bytes + skipped, size))
            skipped += size
        return tuple(gaps)

    def _count(self, section: dict[str, Any], key: str) -> int:
        value = section.get(key) or 0
        if not (is_number(value) and 0 <= value < 2**63 and value == int(value)):
            self._refuse(section, key, "a whole number of at least 0")
        return int(value)

    def _refuse(self, section: dict[str, Any], key: str, allowed: str) -> NoReturn:
        value = f"{section[key]!r:.200}" if key in section else "missing"
        if isinstance(section.get(key), str) and "number" in allowed:
            allowed += ", with no quotes"
        raise InputError(f"{self.origin}: {key} is {value}, but must be {allowed}")


def describe(
    profile: Profile,
    sample_format: SampleFormat,
    sample_rate: float,
    frequency: float | None = None,
) -> str:
    """The validated .sigmf-meta text for bursts of `profile`, centred on `frequency`."""
    from sigmf import SigMFFile

    extension = {"name": EXTENSION, "version": f"{EXTENSION_MAJOR}.0.0", "optional": True}
    metadata = SigMFFile(
        global_info={
            "core:datatype": sample_format.datatype,
            "core:sample_rate": sample_rate,
            "core:description": f"Bursts of the profile {profile.name}",
            "core:recorder": f"gr-postofdm {__version__}",
            "core:extensions": [extension],
            PROFILE_KEY: profile.to_dict(),
        }
    )
    metadata.add_capture(0, None if frequency is None else {"core:frequency": frequency})
    metadata.validate()
    return f"{metadata.dumps()}\n"


def _objects(array: object) -> list[dict[str, Any]]:
    return [item for item in array if isinstance(item, dict)] if isinstance(array, list) else []
