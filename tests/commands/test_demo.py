# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo command."""

import base64
import html
from pathlib import Path

import numpy as np
import pytest
from gnuradio.postofdm import demo, profiles
from matplotlib.image import imread


def test_demo_shows_each_lost_packet_as_a_black_stripe(run):
    results = run("demo --story none")["profiles"]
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


def test_the_stories_compare_equal_bit_rates(run):
    stories = {story["name"]: story for story in run("demo")["stories"]}
    assert list(stories) == ["neighbour", "vehicle", "gap", "walking"]
    page = Path("postofdm-demo/report.html").read_text()
    for story in stories.values():
        assert 0.95 < story["ofdm"]["bit_rate"] / story["rival"]["bit_rate"] < 1.06
        assert html.escape(story["sentence"]) in page and "unknown" not in story["sentence"]
        assert Path(f"postofdm-demo/plots/{story['name']}.svg").exists()
        for side in (story["ofdm"], story["rival"]):
            black = np.mean(imread(side["picture"])[..., :3].sum(axis=-1) == 0)
            assert black == pytest.approx(side["packet_loss"], abs=0.015)
    assert stories["neighbour"]["ofdm"]["packet_loss"] >= 0.3
    assert stories["neighbour"]["rival"]["packet_loss"] <= 0.02
    assert stories["gap"]["gain_db"] > 6
    assert stories["walking"]["gain_db"] < 1


def test_the_help_gives_the_demos_own_defaults(run):
    text = " ".join(run("demo --help")["text"].split())
    assert "(default: eva)" in text and "(default: 11)" in text
