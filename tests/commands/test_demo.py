# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo command."""

import base64
from pathlib import Path

import numpy as np
from gnuradio.postofdm import demo, profiles
from matplotlib.image import imread


def test_demo_shows_each_lost_packet_as_a_black_stripe(run):
    results = run("demo")["profiles"]
    assert [result["name"] for result in results] == profiles.names()
    sent = demo.draw_picture().ravel()
    page = Path("postofdm-demo/report.html").read_text()
    for result in results:
        expected, chunk = sent.copy(), profiles.load(result["name"]).packet_bytes - 28
        for first, last in result["missing"]:
            expected[first * chunk : (last + 1) * chunk] = 0
        saved = imread(f"postofdm-demo/{result['name']}.png")[..., :3]
        np.testing.assert_array_equal(np.rint(255 * saved).ravel(), expected)
        assert result["packet_loss"] < 0.5
        assert base64.b64encode(Path(result["picture"]).read_bytes()).decode() in page
    assert any(result["missing"] for result in results)
    assert [result["name"] for result in results if result["constellation"] != "qpsk"] == ["ftn"]
    assert page.count("ftn sends 16qam, and not qpsk") == 1
    assert page.count("<svg") == len(list(Path("postofdm-demo/plots").iterdir())) == 4


def test_the_help_gives_the_demos_own_defaults(run):
    text = " ".join(run("demo --help")["text"].split())
    assert "(default: eva)" in text and "(default: 11)" in text
