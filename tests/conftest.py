# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixtures for the tests of the commands and of plug-ins."""

import json
import re
import shlex
from pathlib import Path
from unittest import mock

import pytest
from command_helpers import DATA
from gnuradio import soapy
from gnuradio.postofdm import cli
from gnuradio.postofdm.plugins import files, registry
from gnuradio.postofdm.radio import libiio, libsoapy


@pytest.fixture
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_plugins(monkeypatch):
    """Whatever the test registers is forgotten afterwards."""
    for holder, name in ((registry, "_waveforms"), (registry, "_channels"), (files, "_loaded")):
        monkeypatch.setattr(holder, name, {})


@pytest.fixture
def file_to_send(in_a_new_folder):
    Path("in").write_bytes(DATA)


@pytest.fixture
def radio_libraries(monkeypatch):
    """One mock stands in for everything that could open a radio, or search for one."""
    opener = mock.Mock(side_effect=AssertionError("a library was reached"))
    for holder, name in (
        (soapy, "sink"),
        (soapy, "source"),
        (libiio, "_library"),
        (libsoapy, "_library"),
    ):
        monkeypatch.setattr(holder, name, opener)
    return opener


@pytest.fixture
def no_library(radio_libraries):
    yield
    radio_libraries.assert_not_called()


@pytest.fixture
def run(capfd, in_a_new_folder):
    """Runs a command line with --json, checks its exit status and returns its document."""

    def run(line, status=0):
        found = cli.execute(["--json", *shlex.split(line)])
        printed = capfd.readouterr()
        assert found == status, printed.err
        # GNU Radio logs a retried buffer mapping to descriptor 1, which only a command's own
        # process diverts.
        document = json.loads(re.sub(r"(?m)^gr::vmcircbuf.*\n", "", printed.out))
        assert document["exit_status"] == status
        assert (document["error"] is None) == (status == 0)
        assert (document["error"] or "") in printed.err
        return document

    return run
