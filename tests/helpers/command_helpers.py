# SPDX-License-Identifier: GPL-3.0-or-later
"""A file to send, and commands as processes of their own, for tests that need pipes or signals."""

import json
import random
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from locations import ROOT

POSTOFDM = [sys.executable, str(ROOT / "apps/postofdm")]
CHUNK = 1000 - 28
PACKETS = 8
DATA = random.Random(1).randbytes(PACKETS * CHUNK - 100)


@contextmanager
def started(line, **options):
    options = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | options
    with subprocess.Popen([*POSTOFDM, *line.split()], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def result_of(process, status=0):
    output, messages = process.communicate(timeout=120)
    assert process.returncode == status, messages.decode()
    return json.loads(output)


def bytes_written(process):
    return int(re.search(r"wchar: (\d+)", Path(f"/proc/{process.pid}/io").read_text())[1])


def contents():
    """Every file in and below the current folder."""
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}
