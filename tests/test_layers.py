# SPDX-License-Identifier: GPL-3.0-or-later
"""Dependencies between the C++ areas point one way, and kernels know nothing of the scheduler."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_USE = {
    "dsp": set(),
    "mapping": {"dsp"},
    "fec": {"dsp"},
    "channel": {"dsp"},
    "waveform": {"dsp"},
    "coded": {"dsp", "mapping", "fec", "waveform"},
    "link": {"dsp", "mapping", "fec", "waveform", "coded"},
    "soapy": {"dsp", "channel"},
}
SCHEDULER_FREE_HEADERS = {"gnuradio/fft/fft.h", "gnuradio/digital/crc.h"}


def includes(area):
    for folder in (ROOT / "lib" / area, ROOT / "include/gnuradio/postofdm" / area):
        for source in folder.glob("*"):
            for header in re.findall(r'#include [<"](.+)[>"]', source.read_text()):
                yield source.name, header


def test_every_area_has_a_rule():
    areas = {folder.name for folder in (ROOT / "lib").iterdir() if folder.is_dir()}
    assert areas - {"blocks", "iio"} <= set(MAY_USE)


@pytest.mark.parametrize("area", MAY_USE)
def test_an_area_includes_only_the_layers_below_it(area):
    for source, header in includes(area):
        used = header.removeprefix("gnuradio/postofdm/").split("/")[0]
        if header.startswith("gnuradio/postofdm/") or used in {*MAY_USE, "blocks", "iio", ".."}:
            assert used in MAY_USE[area] | {area}, f"{source} includes {header}"
        elif used in ("gnuradio", "pmt"):
            assert header in SCHEDULER_FREE_HEADERS, f"{source} includes {header}"
