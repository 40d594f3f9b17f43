# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs, compiled by grcc and run as scripts.

A new examples/NAME.grc needs a test, here or in another file, that calls `running("NAME")`.
"""

import re
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml
from command_helpers import POSTOFDM
from example_runs import EXAMPLES, running, script
from gnuradio.postofdm import demo, profiles
from locations import ROOT
from waveform_models import error_db

TESTS = ROOT / "tests"


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_compiles_and_is_described_and_run(name):
    assert script(name).is_file()
    assert yaml.safe_load(EXAMPLES[name].read_text())["options"]["parameters"]["description"]
    call = re.compile(rf'running\(\s*"{name}"')
    assert any(call.search(path.read_text()) for path in TESTS.rglob("*.py"))


def test_unsynchronised_users_each_get_their_cells():
    taps = [f"{block}{user}" for user in range(3) for block in ("mapper_", "receiver:")]
    taps += ["ofdm_mapper_1", "ofdm_receiver_1"]
    with running("unsynchronised_users", taps=taps) as example:
        for user in range(3):
            sent = example.tapped(f"mapper_{user}", 20_000)
            # An SNR of 30 dB over 512 bins is 32.5 dB on the 288 that are used.
            assert -33 < error_db(example.tapped(f"receiver:{user}", 20_000), sent) < -31
        sent, heard = (example.tapped(name, 20_000) for name in taps[-2:])
        assert -27 < error_db(heard, sent) < -17


def test_a_flowgraph_of_ones_own_runs(run):
    text = (ROOT / "examples/loopback.grc").read_text()
    Path("mine.grc").write_text(text.replace("id: loopback", "id: json"))
    shown = subprocess.run([*POSTOFDM, "example", "mine.grc", "--", "--help"], capture_output=True)
    assert shown.returncode == 0 and b"--snr-db" in shown.stdout
    Path("notes.grc").write_text("a: [")
    assert "is no flowgraph" in run("example notes.grc", status=2)["error"]
    assert "cannot read" in run("example ./absent.grc", status=2)["error"]


def test_loopback_prints_its_packets():
    with running("loopback", "--text", "Grüße", "--profile", "ofdm") as example:
        example.until(lambda: example.output().count("Grüße".encode().hex(" ")) >= 2)
        offset = re.search(r"carrier_offset_hz \. ([\d.]+)", example.output())
        assert float(offset[1]) == pytest.approx(2000, abs=100)


def test_udp_link_carries_each_datagram_whole_and_at_once():
    rng = np.random.default_rng(1)
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        entrance = probe.getsockname()
    with socket.socket(type=socket.SOCK_DGRAM) as user:
        user.bind(("127.0.0.1", 0))
        user.settimeout(30)
        ports = "--in-port", entrance[1], "--out-port", user.getsockname()[1]
        with running("udp_link", *ports) as example:
            example.until(lambda: "Ready for datagrams" in example.output())
            user.sendto(bytes(8193), entrance)
            for size in (1, 1316, 8192):
                datagram = rng.bytes(size)
                user.sendto(datagram, entrance)
                assert user.recv(65536) == datagram


def test_the_demonstrator_follows_its_controls():
    with running("demonstrator") as example:

        def received(count):
            before = example.ask("graph.sink.reception().received")
            example.until(f"graph.sink.reception().received >= {before + count}")

        example.ask("graph.set_channel(0)")
        received(220)
        assert np.array_equal(example.ask("graph.sink.reception().picture"), demo.draw_picture())

        for number, name in enumerate(profiles.names()):
            example.ask(f"graph._profile_combo_box.setCurrentText({name!r})")
            example.ask(f"graph._channel_combo_box.setCurrentIndex({number % 4})")
            assert example.ask("graph.transmitter.profile.name") == name
            received(10)

        example.ask("graph.set_profile('ofdm'), graph.set_channel(0), graph.set_trouble_db(8)")
        for kind, block, key in [
            ("tone", "interference", "tone_db"),
            ("pulses", "interference", "impulse_db"),
            ("steps", "interference", "gain_step_db"),
            ("leak", "awgn", "carrier_leak_db"),
        ]:
            example.ask(f"graph.set_trouble({kind!r})")
            assert np.max(example.ask(f"graph.{block}.channel.to_dict()")[key]) == 8
            received(10)
        example.ask("graph.set_trouble('none')")

        lost = example.ask("graph.sink.reception().lost")
        example.ask("graph.set_profile('fbmc'), graph.set_snr_db(0)")
        example.until("graph._sink_win.caption().startswith('No packets arrive')")
        example.ask("graph.set_snr_db(30)")
        example.until(f"graph.sink.reception().lost > {lost + 20}")
        example.until("graph._sink_win.caption().startswith('Packet loss')")


def error_rates(decoders, example, count):
    sent = example.tapped("throttle", count)
    return [np.mean(example.tapped(name, count) != sent) for name in decoders]


def test_turbo_iterations_clear_what_one_pass_leaves():
    decoders, count = ["one_pass", "turbo"], 14 * 7678
    with running("faster_than_nyquist", taps=["throttle", *decoders, "rate_one_pass"]) as example:
        one_pass, turbo = error_rates(decoders, example, count)
        shown = example.tapped("rate_one_pass", count)[-1]
    assert turbo < 1e-3 and one_pass > 1e-2
    assert shown == pytest.approx(one_pass, rel=0.05)


def test_scasr_decodes_as_exact_demapping_does():
    decoders, count = ["exact", "fast"], 6 * 10800
    with running("scasr", taps=["throttle", *decoders, "rate_fast"]) as example:
        assert error_rates(decoders, example, count) == [0, 0]
        example.ask("graph.set_snr_db(15)")
        example.until("taps['rate_fast'].data()[-1] > 0.01")
