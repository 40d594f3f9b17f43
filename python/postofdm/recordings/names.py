# SPDX-License-Identifier: GPL-3.0-or-later
"""From the name that a user gives a recording to its files."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ..files.streams import PIPE
from ..inputs.errors import InputError
from .sample_formats import CF32, SampleFormat, format_named

Container = Literal["wav", "archive", "sdriq", "file-meta", "npy", "mat", "hdf5", "text"]

WAV = "wav"
KINDS = f"SigMF, raw samples (.cf32, .cs16, .cs8, .cu8), or {PIPE} for a pipe of cf32"
META, DATA = ".sigmf-meta", ".sigmf-data"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
COMPRESSED = (".gz", ".bz2", ".xz")
# By extension, or as a format's name. They count where the first bytes say nothing.
_CONTAINERS: dict[str, Container] = {
    WAV: "wav",
    "wave": "wav",
    "sdriq": "sdriq",
    "npy": "npy",
    "mat": "mat",
    "text": "text",
    "txt": "text",
    "csv": "text",
    "tsv": "text",
}
# Names for raw samples that do not tell of which kind.
_UNTYPED = (".iq", ".raw", ".bin", ".dat")


@dataclass(frozen=True)
class Recording:
    """The file of samples and, for a SigMF pair or detached headers, the file that describes it.

    Metadata or a header overrules `sample_format`, unless `is_format_given`. `variable` names the
    array in a file that has several.
    """

    name: str
    data: str
    meta: str | None = None
    sample_format: SampleFormat = CF32
    container: Container | None = None
    is_format_given: bool = False
    variable: str | None = None

    @property
    def files(self) -> list[str]:
        return [self.data] if self.meta is None else [self.data, self.meta]

    @property
    def files_by_role(self) -> dict[str, str | None]:
        return {"data": self.data, "meta": self.meta}


def container_named(word: str) -> Container | None:
    return _CONTAINERS.get(word.lower())


def locate(name: str, format_name: str | None = None) -> Recording:
    """The recording that `name` stands for, whether it exists or not.

    `format_name`, such as "cs16" or "wav", takes the place of the name's extension.
    """
    path = Path(name)
    if not path.name or name.endswith("/"):
        raise InputError(f"the recording is '{name}', but must be {KINDS}")
    word = format_name or path.suffix[1:]
    if sample_format := format_named(word):
        return Recording(name, name, sample_format=sample_format, is_format_given=bool(format_name))
    if (format_name or word.lower() == WAV) and (container := container_named(word)):
        return Recording(name, name, container=container)
    if format_name:
        raise InputError(
            f"the format is '{format_name}', but must be cf32, cs16, cs8, cu8, a complex SigMF "
            f"datatype such as ci16_be, {WAV}, sdriq or text"
        )
    suffix = path.suffix.lower()
    if name == PIPE or suffix in _UNTYPED or _is_stream(path):
        return Recording(name, name)
    if name.lower().endswith(ARCHIVES) and (suffix != ARCHIVES[0] or Path(name).is_file()):
        return Recording(name, name, container="archive")
    stem = name[: -len(suffix)] if suffix in (META, DATA, ARCHIVES[0]) else name
    meta, data = (stem + end for end in (META, DATA))
    if path.suffix.isupper() and suffix in (META, DATA):
        meta, data = (stem + end.upper() for end in (META, DATA))
    return Recording(name, data, meta)


def existing(recording: Recording) -> Recording:
    """What the name means among the files that there are. A given format stays with it."""
    name = recording.name
    is_there = name == PIPE or Path(name).exists()
    if recording.meta is not None:
        found = _pair_or_other(recording)
    elif (name.lower().endswith((META, DATA)) or not is_there) and _is_pair(locate(name)):
        found = locate(name)
    elif not is_there and Path(name + META).exists():
        found = Recording(name, name + DATA, name + META)
    elif not is_there and (archive := _archive_named(name)):
        found = archive
    else:
        return recording
    return replace(recording, data=found.data, meta=found.meta, container=found.container)


def _is_pair(recording: Recording) -> bool:
    return recording.meta is not None and Path(recording.meta).exists()


def _archive_named(name: str) -> Recording | None:
    for archive in (name + end for end in ARCHIVES):
        if Path(archive).is_file():
            return Recording(name, archive, container="archive")
    return None


def _pair_or_other(recording: Recording) -> Recording:
    """Without its pair, a SigMF name means an archive, a file of another kind or a mistake."""
    name = recording.name
    if _is_pair(recording):
        return recording
    if archive := _archive_named(name):
        return archive
    if Path(recording.data).exists():
        problem = f"{recording.meta} is missing; to read the bare samples, give their --format"
    elif Path(name).is_dir():
        problem = "it is a folder; name a recording in it"
    elif Path(name).is_file():
        return Recording(name, name)
    else:
        problem = f"there is no such recording (looked for {recording.meta})"
    raise InputError(f"cannot read {name}: {problem}")


def _is_stream(path: Path) -> bool:
    if str(path).startswith(("/dev/fd/", "/dev/std")):
        return True
    return path.is_fifo() or path.is_char_device()
