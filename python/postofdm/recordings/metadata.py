# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, with the `postofdm` extension that carries the profile."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__, profiles
from ..profiles import Profile
from ..settings import is_number, read_text
from .sample_formats import SAMPLE_FORMATS, SampleFormat

EXTENSION = "postofdm"
EXTENSION_MAJOR = 1
PROFILE_KEY = f"{EXTENSION}:profile"


@dataclass(frozen=True)
class Metadata:
    """What a receiver needs from a .sigmf-meta file."""

    path: Path
    sample_format: SampleFormat
    sample_rate: float | None
    fields: dict[str, Any]

    def profile(self) -> Profile | None:
        """The profile that the recording carries, if any. Only now is it checked."""
        if PROFILE_KEY not in self.fields:
            return None
        for extension in _objects(self.fields.get("core:extensions")):
            version = str(extension.get("version"))
            if extension.get("name") == EXTENSION and version.split(".")[0] != str(EXTENSION_MAJOR):
                raise ValueError(
                    f"{self.path}: its {EXTENSION} extension has version {version}, but this "
                    f"release reads {EXTENSION_MAJOR}.x; upgrade, or give --profile"
                )
        origin = f"{self.path}, {PROFILE_KEY}"
        return profiles.from_dict(self.fields[PROFILE_KEY], origin, folder=None)


def describe(profile: Profile, sample_format: SampleFormat) -> str:
    """The validated text of the .sigmf-meta file for bursts of `profile`."""
    from sigmf import SigMFFile

    extension = {"name": EXTENSION, "version": f"{EXTENSION_MAJOR}.0.0", "optional": True}
    metadata = SigMFFile(
        global_info={
            "core:datatype": sample_format.datatype,
            "core:sample_rate": profile.sample_rate,
            "core:description": f"Bursts of the profile {profile.name}",
            "core:recorder": f"gr-postofdm {__version__}",
            "core:extensions": [extension],
            PROFILE_KEY: profile.to_dict(),
        }
    )
    metadata.add_capture(0)
    metadata.validate()
    return f"{metadata.dumps()}\n"


def read_metadata(path: Path) -> Metadata:
    """Only what bears on the samples is checked: other tools' files often bend the schema."""
    try:
        document = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from None
    fields = document.get("global") if isinstance(document, dict) else None
    if not isinstance(fields, dict):
        raise ValueError(f"{path} is not SigMF metadata: it has no 'global' object")

    def refuse(key: str, value: object, allowed: str) -> ValueError:
        return ValueError(f"{path}: {key} is {value!r}, but must be {allowed}")

    formats = {sample_format.datatype: sample_format for sample_format in SAMPLE_FORMATS}
    datatype = fields.get("core:datatype")
    if str(datatype) not in formats:
        raise refuse("core:datatype", datatype, f"one of {', '.join(formats)}")
    rate = fields.get("core:sample_rate")
    if rate is not None and not (is_number(rate) and rate > 0):
        raise refuse("core:sample_rate", rate, "a positive number")
    if fields.get("core:num_channels", 1) != 1:
        raise refuse("core:num_channels", fields["core:num_channels"], "1")
    for section in (fields, *_objects(document.get("captures"))):
        for key in ("core:dataset", "core:header_bytes", "core:trailing_bytes"):
            if section.get(key):
                raise refuse(key, section[key], "absent: the .sigmf-data file holds samples only")
    return Metadata(path, formats[str(datatype)], rate, fields)


def _objects(array: object) -> list[dict[str, Any]]:
    return [item for item in array if isinstance(item, dict)] if isinstance(array, list) else []
