# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block's GRC entry, through GRC's own generator."""

import inspect
import re
import sys

import pytest
import yaml
from gnuradio import gr, postofdm
from gnuradio.postofdm import profiles
from grc_helpers import BLOCK_FOLDER, BLOCK_IDS, construct

# These take any kernel object, which GRC cannot express.
GENERIC_BLOCKS = {"waveform_modulator", "waveform_receiver"}


def entry(block_id):
    return yaml.safe_load((BLOCK_FOLDER / f"{block_id}.block.yml").read_text())


@pytest.fixture(autouse=True)
def no_bytecode(monkeypatch):
    # Scripts of one name, size and second would share their cached bytecode.
    monkeypatch.setattr(sys, "dont_write_bytecode", True)


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_a_block_is_made_from_its_defaults_and_from_each_option(block_id, tmp_path):
    name = block_id.removeprefix("postofdm_")
    assert isinstance(construct(block_id, tmp_path), getattr(postofdm, name))
    for parameter in entry(block_id)["parameters"]:
        # A file's path has no default.
        for option in {str(option) for option in parameter.get("options", ())} - {"file", "table"}:
            made = construct(block_id, tmp_path, **{parameter["id"]: option})
            assert isinstance(made, getattr(postofdm, name))


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_an_entry_is_filed_and_documented(block_id):
    found = entry(block_id)
    assert found["id"] == block_id
    assert found["category"].startswith("[Post-OFDM]/")
    assert "Delay:" in found["documentation"]


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_no_setter_takes_a_keyword(block_id):
    # GRC rewrites it as self.keyword if the flowgraph has a variable of that name.
    for callback in entry(block_id)["templates"].get("callbacks", ()):
        assert not re.search(r"\w=(?!=)", callback)


def test_every_block_has_an_entry():
    kinds = (gr.basic_block, gr.hier_block2, gr.sync_block)
    blocks = {
        name
        for name, value in vars(postofdm).items()
        if inspect.isclass(value) and (issubclass(value, kinds) or hasattr(value, "to_basic_block"))
    }
    assert {f"postofdm_{name}" for name in blocks - GENERIC_BLOCKS} == set(BLOCK_IDS)


@pytest.mark.parametrize("block_id", ["postofdm_burst_transmitter", "postofdm_burst_receiver"])
def test_the_link_blocks_offer_every_profile(block_id):
    assert entry(block_id)["parameters"][0]["options"] == profiles.names()


def test_an_assert_refuses_a_wrong_parameter(tmp_path):
    with pytest.raises(ValueError, match="fft_size % 4"):
        construct("postofdm_oqam_modulator", tmp_path, fft_size="510")
