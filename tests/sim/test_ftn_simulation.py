# SPDX-License-Identifier: GPL-3.0-or-later
"""EXIT charts, and the simulator's kind "ftn"."""

import numpy as np
import pytest
from gnuradio.postofdm import kernel, pulses, sim
from gnuradio.postofdm.sim import exit_chart
from gnuradio.postofdm.sim.ftn_frames import noisy_frames

PHYDYAS = pulses.phydyas(128)


@pytest.mark.parametrize("settings", [{}, {"sipc": "t", "sipc_alpha": 1}], ids=str)
def test_eb_is_the_energy_radiated(settings):
    codec = kernel.ftn_codec(PHYDYAS, 128, 0.5, 2, **settings)
    (frame,) = noisy_frames(codec, 3, 1)
    sent = codec.encode(frame.bits)
    ratio = np.sum(np.abs(sent) ** 2) / 7678 / np.mean(np.abs(frame.samples - sent) ** 2)
    assert 10 * np.log10(ratio) == pytest.approx(3, abs=0.25)


def test_unpacked_qpsk_has_a_flat_curve_at_the_capacity_of_bpsk():
    # Binary signalling carries half a bit at an Eb/N0 of 0.187 dB.
    chart = exit_chart.exit_chart(PHYDYAS, 128, 1, 2, 0.187, frames=2)
    np.testing.assert_allclose(chart.equaliser, 0.5, atol=0.015)
    # By the area theorem, the area above a decoder's curve is the code's rate.
    heights = (chart.decoder[1:] + chart.decoder[:-1]) / 2
    assert heights @ np.diff(exit_chart.INFORMATION) == pytest.approx(0.5, abs=0.015)


def test_the_smallest_packing_parts_what_decodes_from_what_does_not():
    tau = exit_chart.smallest_packing(PHYDYAS, 128, 4, 9, frames=1)
    for change, works in [(0.035, True), (-0.05, False)]:
        codec = kernel.ftn_codec(PHYDYAS, 128, tau + change, 4)
        frames = noisy_frames(codec, 9, 4)
        ber = np.mean([codec.decode(f.samples, f.noise_var) != f.bits for f in frames])
        assert (ber < 1e-3) == works


def test_a_scenario_reports_errors_and_charts(tmp_path):
    scenario = {
        "kind": "ftn",
        "ebn0_db": 10,
        "data_bits": 4000,
        "exit_chart": True,
        "sweep": {"tau": [0.5, 0.8]},
        "stop": {"trials": 2},
    }
    stalled, working = sim.run(scenario, tmp_path, workers=1).points
    assert stalled["ber"].value > 0.05 > 1e-3 > working["ber"].value
    assert (stalled["open_tunnel"].value, working["open_tunnel"].value) == (0, 1)
    assert stalled["iterations_run"].value == 10 > working["iterations_run"].value
    assert [trace.variant for trace in working.traces] == ["", "equaliser", "decoder"]
    assert "EXIT chart" in (tmp_path / "report.html").read_text()


def test_a_scenario_passes_on_the_codecs_options():
    def energy(**keys):
        (point,) = sim.load({"kind": "ftn", "tau": 0.5, "constellation": "qpsk", **keys}).points
        return point.simulation.expense.power

    assert energy(sipc="T", sipc_alpha=1) / energy() == pytest.approx(0.69, abs=0.01)
    with pytest.raises(ValueError, match="sipc is 'x'"):
        energy(sipc="x")
