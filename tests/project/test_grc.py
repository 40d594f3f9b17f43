# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block's GRC entry, through GRC's own generator."""

import ast
import re
import sys

import numpy as np
import pytest
import signatures
from gnuradio import postofdm
from gnuradio.postofdm import profiles, pulses
from grc_helpers import BLOCK_IDS, arguments_of, construct, entry, generate
from locations import ROOT

# Two take any kernel object, which GRC cannot express. The others are no blocks.
WITHOUT_ENTRY = {"packet", "waveform_modulator", "waveform_receiver", "fec_encoder", "fec_decoder"}
MADE_OF_OTHER_FIELDS = {
    ("ldpc_decoder", "rate"),
    ("ldpc_encoder", "rate"),
    ("rotated_demapper", "frame_cells"),
}
# Here an entry starts from the built-in profiles and a typical channel, and Python from nothing.
OWN_DEFAULTS = {"carriers", "shift", "precompensate", "signal_power", "snr_db", "noise_var"}
OWN_DEFAULTS |= {"k_factors", "frequencies"}


@pytest.fixture(autouse=True)
def no_bytecode(monkeypatch):
    # Scripts of one name, size and second would share their cached bytecode.
    monkeypatch.setattr(sys, "dont_write_bytecode", True)


@pytest.mark.parametrize("block_id", BLOCK_IDS)
@pytest.mark.filterwarnings("ignore:delta is 3")
def test_a_block_is_made_from_its_defaults_and_from_each_option(block_id, tmp_path):
    name = block_id.removeprefix("postofdm_")
    assert isinstance(construct(block_id, tmp_path), getattr(postofdm, name))
    # A file's path has no default.
    needs_file = {"file", "table", "measured"}
    for parameter in entry(block_id)["parameters"]:
        for option in {str(option) for option in parameter.get("options", ())} - needs_file:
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
    names = {name for name in postofdm.blocks.__all__ if name not in WITHOUT_ENTRY}
    assert {f"postofdm_{name}" for name in names} == set(BLOCK_IDS)


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_a_block_is_in_the_manual_and_in_the_heading_of_its_qa_file(block_id):
    name = block_id.removeprefix("postofdm_")
    assert f"`{name}`" in (ROOT / "docs/blocks.md").read_text()
    headings = (
        ast.get_docstring(ast.parse(file.read_text())) for file in ROOT.glob("tests/*/qa_*.py")
    )
    assert sum(name in re.findall(r"\w+", heading) for heading in headings) == 1


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_an_entry_has_the_names_and_defaults_of_its_python_block(block_id, tmp_path):
    name = block_id.removeprefix("postofdm_")
    fields = {field["id"] for field in entry(block_id)["parameters"]}
    given = arguments_of(block_id, tmp_path)
    for parameter in signatures.of_constructor(getattr(postofdm, name)):
        assert parameter.name in fields or (name, parameter.name) in MADE_OF_OTHER_FIELDS
        if parameter.default is not signatures.REQUIRED and parameter.name not in OWN_DEFAULTS:
            assert (given[parameter.name] or None) == (parameter.default or None), parameter.name


@pytest.mark.parametrize("name", pulses.names())
@pytest.mark.filterwarnings("ignore:delta is 3")
def test_a_pulse_variable_gives_a_block_its_taps(name, tmp_path):
    settings = {"overlap": 3, "alpha": 1.5, "roll_off": 0.5}
    fields = {"id": "shape", "pulse": name} | {key: str(value) for key, value in settings.items()}
    variables = [("variable_postofdm_pulse", fields)]
    module, block = generate("postofdm_os_receiver", tmp_path, variables, pulse="shape")
    taps = pulses.by_name(name, 512, **{key: settings[key] for key in pulses.parameters(name)})
    graph = module.graph()
    assert np.array_equal(graph.shape, taps)
    assert np.array_equal(block.params["pulse"].get_evaluated(), taps)
    assert graph.tested.response_size() == 2 * len(taps)


@pytest.mark.parametrize("block_id", ["postofdm_burst_transmitter", "postofdm_burst_receiver"])
def test_the_link_blocks_offer_every_profile(block_id):
    assert entry(block_id)["parameters"][0]["options"] == profiles.names()


def test_an_assert_refuses_a_wrong_parameter(tmp_path):
    with pytest.raises(ValueError, match="fft_size % 4"):
        construct("postofdm_oqam_modulator", tmp_path, fft_size="510")
