# SPDX-License-Identifier: GPL-3.0-or-later
"""Atomic files, and the choice between replacing a file and writing to a stream."""

import os
import resource
import subprocess
import sys
from contextlib import closing

import pytest
from gnuradio.postofdm.files import atomic, streams


@pytest.fixture(params=["unnamed draft", "named draft"])
def target(request, tmp_path, monkeypatch):
    if request.param == "named draft":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    path = tmp_path / "result"
    path.write_bytes(b"old")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_old_file_stays_until_the_commit_and_hands_on_its_permissions(target):
    target.chmod(0o640)
    with atomic.AtomicFile(target) as file:
        file.write(b"new")
        file.sync()
        assert target.read_bytes() == b"old"
        file.commit()
    assert contents(target.parent) == {"result": b"new"}
    assert target.stat().st_mode & 0o777 == 0o640


def test_a_commit_with_a_suffix_leaves_the_plain_name_alone(target):
    with atomic.AtomicFile(target) as file:
        file.write(b"some")
        assert file.commit(".partial") == target.with_name("result.partial")
    assert contents(target.parent) == {"result": b"old", "result.partial": b"some"}


def test_an_exception_leaves_no_trace(target):
    with pytest.raises(KeyboardInterrupt), atomic.AtomicFile(target) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert contents(target.parent) == {"result": b"old"}


def test_a_failed_write_names_the_file_and_leaves_no_trace(target):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError) as failure:
            atomic.write_file(target, bytes(200))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert failure.value.filename == str(target)
    assert contents(target.parent) == {"result": b"old"}


def test_a_kill_leaves_the_old_file(tmp_path):
    (tmp_path / "result").write_bytes(b"old")
    script = (
        "import os, pathlib; from gnuradio.postofdm.files.atomic import AtomicFile; "
        "f = AtomicFile(pathlib.Path('result')); f.write(b'new'); f.sync(); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    assert (tmp_path / "result").read_bytes() == b"old"


def test_a_symbolic_link_is_written_through(target):
    link = target.with_name("link")
    link.symlink_to(target.name)
    atomic.write_file(link, "né")
    assert link.is_symlink()
    assert target.read_bytes() == "né".encode()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (".", "a folder"),
        ("no/file", "folder does not exist"),
        ("", "name a file"),
        ("x/", "name a"),
    ],
)
def test_an_impossible_output_is_refused_at_once(name, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=cause):
        streams.open_output(name)


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with closing(streams.open_output(str(pipe))) as output:
        output.write(b"through")
        output.commit()
    assert os.read(reader, 100) == b"through"
    os.close(reader)
    assert pipe.is_fifo()


@pytest.mark.parametrize("make_link", [os.link, os.symlink])
def test_an_input_is_recognised_under_another_name(make_link, tmp_path):
    original, link, other = (tmp_path / name for name in ("original", "link", "other"))
    original.touch()
    other.touch()
    make_link(original, link)
    streams.refuse_overwriting([str(original)], [str(other), str(tmp_path / "new")])
    with pytest.raises(ValueError, match="would overwrite the input"):
        streams.refuse_overwriting([str(original)], [str(other), str(link)])
