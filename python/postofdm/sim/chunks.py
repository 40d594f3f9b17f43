# SPDX-License-Identifier: GPL-3.0-or-later
"""A chunk: some trials of one point, which any worker can run and which are kept on disk."""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path

from ..bindings.dsp import set_repeatable_ffts
from ..files.atomic import make_folder, write_file
from ..inputs.errors import InputError
from ..system.version import __version__
from .draws import Draw
from .simulation import Simulation
from .tally import Tally

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Chunk:
    """All that a worker needs. `digest` stands for the simulation, the seed and the version."""

    simulation: Simulation
    seed: int
    trials: range
    digest: str


def run_chunk(chunk: Chunk, version: str) -> Tally:
    """`version` is the client's."""
    if version != __version__:
        raise InputError(f"a worker has postofdm {__version__}, but the client has {version}")
    tally = Tally(len(chunk.trials))
    # Otherwise a bit on a decision boundary could fall differently from one worker to the next.
    before = set_repeatable_ffts(True)
    try:
        chunk.simulation.run((Draw(chunk.seed, index) for index in chunk.trials), tally)
    finally:
        set_repeatable_ffts(before)
    return tally


class ChunkStore:
    """Finished chunks, filed under their digest, so that other settings never meet them."""

    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self._folder = folder

    def load(self, chunk: Chunk) -> Tally | None:
        """None if it is missing, damaged or of another format; it is then simply run again."""
        try:
            stored = json.loads(self._path(chunk).read_bytes())
            tally = stored.pop("tally")
            whole = stored == _heading(chunk, tally)
            return Tally.from_dict(tally) if whole else None
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return None

    def save(self, chunk: Chunk, tally: Tally) -> None:
        path, content = self._path(chunk), tally.to_dict()
        make_folder(path.parent)
        write_file(path, json.dumps(_heading(chunk, content) | {"tally": content}))

    def _path(self, chunk: Chunk) -> Path:
        return self._folder / chunk.digest / f"{chunk.trials[0]}-{chunk.trials[-1]}.json"


def _heading(chunk: Chunk, tally: object) -> dict[str, object]:
    return {
        "format": FORMAT_VERSION,
        "point": chunk.digest,
        "first": chunk.trials.start,
        "count": len(chunk.trials),
        "crc32": zlib.crc32(json.dumps(tally).encode()),
    }
