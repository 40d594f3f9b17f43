# SPDX-License-Identifier: GPL-3.0-or-later
"""From the name that a user gives a recording to its files."""

from dataclasses import dataclass
from pathlib import Path

from ..files.streams import PIPE
from .sample_formats import CF32, SAMPLE_FORMATS, SampleFormat

RAW_FORMATS = {f".{sample_format.name}": sample_format for sample_format in SAMPLE_FORMATS}
KINDS = f"SigMF, raw samples ({', '.join(RAW_FORMATS)}), or {PIPE} for a pipe of cf32"

_META, _DATA, _ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
# Whoever types one of these means a file of that kind, not the stem of a SigMF pair.
_OTHER_KINDS = (".wav", ".cfile", ".fc32", ".sc16")


@dataclass(frozen=True)
class Recording:
    """The file of samples and, for SigMF, the metadata file, which may overrule the format."""

    name: str
    data: str
    meta: str | None = None
    sample_format: SampleFormat = CF32

    @property
    def files(self) -> list[str]:
        return [self.data] if self.meta is None else [self.data, self.meta]


def locate(name: str) -> Recording:
    """The recording that `name` stands for, whether it exists or not."""
    path = Path(name)
    suffix = path.suffix.lower()
    if suffix in RAW_FORMATS:
        return Recording(name, name, sample_format=RAW_FORMATS[suffix])
    if name == PIPE or _is_stream(path):
        return Recording(name, name)
    if suffix in _OTHER_KINDS or not path.name or name.endswith("/"):
        raise ValueError(f"the recording is '{name}', but must be {KINDS}")
    stem = name[: -len(suffix)] if suffix in (_META, _DATA, _ARCHIVE) else name
    meta, data = (stem + end for end in (_META, _DATA))
    if path.suffix.isupper() and suffix != _ARCHIVE and stem != name:
        meta, data = (stem + end.upper() for end in (_META, _DATA))
    return Recording(name, data, meta)


def require_present(recording: Recording) -> None:
    """Explain a SigMF recording that is not there, since its name may have been meant otherwise."""
    if recording.meta is None or Path(recording.meta).exists():
        return
    if Path(recording.data).exists():
        problem = f"{recording.meta} is missing; for bare samples, use a raw format's extension"
    elif not Path(recording.name).is_file():
        problem = f"there is no such recording (looked for {recording.meta})"
    elif recording.name.lower().endswith(_ARCHIVE):
        problem = "it is a SigMF archive; unpack it with tar"
    else:
        problem = f"its extension does not tell its format; a recording is {KINDS}"
    raise ValueError(f"cannot read {recording.name}: {problem}")


def _is_stream(path: Path) -> bool:
    return path.is_fifo() or path.is_char_device() or str(path).startswith(("/dev/fd/", "/dev/std"))
