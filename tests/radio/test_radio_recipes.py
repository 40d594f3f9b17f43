# SPDX-License-Identifier: GPL-3.0-or-later
"""The recipes of docs/radios.md, with a stand-in for each radio."""

import re

import pytest
from command_helpers import DATA
from iio_server import Pluto
from locations import ROOT
from radio_helpers import PATIENT, RECEIVERS, TRANSMITTERS, new_air
from radio_pairs import cross, cross_board

PAGE = (ROOT / "docs/radios.md").read_text()
RECIPES = PAGE.partition("\n## Recipes")[2].partition("\n## ")[0]
DEVICES = {f"driver={name}": name for name in ("hackrf", "lime", "bladerf", "rtlsdr")}
DEVICES |= {"driver=uhd,type=b200": "b200", "ip:pluto.local": "pluto"}
OPTIONS = {
    (command, DEVICES[device]): options
    for command, device, options in re.findall(
        r"^postofdm (tx|rx) \S+ +--device (\S+) (.*)", RECIPES, re.MULTILINE
    )
}


def test_every_radio_has_a_recipe_for_each_of_its_roles():
    roles = {("tx", name) for name in TRANSMITTERS} | {("rx", name) for name in RECEIVERS}
    assert set(OPTIONS) == roles | {("tx", "pluto"), ("rx", "pluto")}


@pytest.mark.parametrize(
    ("sender", "hearer"), list(zip((*TRANSMITTERS, "lime"), RECEIVERS[::-1], strict=True))
)
def test_one_radios_recipe_reaches_anothers(sender, hearer):
    device = f"--device {PATIENT},{new_air()},ppm=-40"
    documents = cross(
        DATA,
        f"{OPTIONS['tx', sender]} {device},like={sender}",
        f"{OPTIONS['rx', hearer]} {device},like={hearer}",
    )
    assert [document["warnings"] for document in documents] == [[], []]


def test_the_plutos_recipe_crosses_its_usb():
    documents = cross_board(Pluto(), DATA, OPTIONS["tx", "pluto"], OPTIONS["rx", "pluto"])
    assert [document["warnings"] for document in documents] == [[], []]
