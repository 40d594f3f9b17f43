# SPDX-License-Identifier: GPL-3.0-or-later
"""Every built-in profile against what a radio does to a signal."""

import numpy as np
import pytest
from gnuradio.postofdm import profiles
from link_helpers import (
    BURST_POWER,
    bursts,
    impaired,
    joined,
    noise,
    payloads,
    quantised,
    receive,
    received_data,
    shifted,
    with_noise,
)

# The SNR in dB that a profile must work at: on white noise, and with echoes.
USUAL_SNR = (5, 15)
OTHER_SNR = {"ftn": (15, 25)}


@pytest.fixture(params=profiles.names())
def profile(request):
    return request.param


def snr_for(profile):
    return OTHER_SNR.get(profile, USUAL_SNR)


@pytest.mark.parametrize(
    ("hertz", "ppm", "level_db"),
    [(100e3, 40, 10), (-100e3, -40, -50), (7.5e3, -40, -20), (-15e3, 40, 0), (61.3e3, 0, -35)],
)
def test_offsets_and_any_level_at_low_snr(profile, hertz, ppm, level_db):
    rng = np.random.default_rng(1)
    packets = payloads(rng, [1000] * 6 + [8192, 1, 60])
    signal = joined(bursts(profile, packets))
    samples = impaired(rng, signal, snr_for(profile)[0], hertz, ppm, level_db)
    assert received_data(profile, samples) == packets


@pytest.mark.parametrize("seed", range(6))
def test_echoes_dc_and_twelve_bits(profile, seed):
    rng = np.random.default_rng(seed)
    # 4 microseconds are 30.72 samples. The stronger echo is the last one or the middle one.
    gains = np.exp(2j * np.pi * rng.random(3)) * [(0.6, 1, 0.4), (0.6, 0.4, 1)][seed % 2]
    paths = dict(zip([0, rng.uniform(1, 29), 30.72], gains, strict=True))
    packets = payloads(rng, [1000] * 6)
    hertz, ppm = rng.uniform(-100e3, 100e3), rng.uniform(-40, 40)
    signal = joined(bursts(profile, packets))
    samples = impaired(rng, signal, snr_for(profile)[1], hertz, ppm, paths=paths)
    dc = np.sqrt(BURST_POWER) * np.exp(2j * np.pi * rng.random())
    assert received_data(profile, quantised(samples + dc, 12)) == packets


@pytest.mark.parametrize("gains", [(1, 0.7j), (0.5, -1)], ids=["first", "echo"])
def test_every_echo_delay(profile, gains):
    rng = np.random.default_rng(2)
    packets = payloads(rng, [200] * 32)
    parts = []
    for delay, burst in enumerate(bursts(profile, packets), start=1):
        taps = np.zeros(delay + 1, complex)
        taps[[0, -1]] = gains / np.linalg.norm(gains)
        parts.append(np.convolve(burst, taps))
    assert received_data(profile, with_noise(rng, joined(parts), snr_for(profile)[1])) == packets


def test_measurements_match_what_was_applied(profile):
    rng = np.random.default_rng(3)
    sent = bursts(profile, payloads(rng, [4000] * 6))
    samples = impaired(rng, joined(sent), snr_db=18, hertz=-43210, ppm=25, level_db=-17)
    received = receive(profile, samples)

    def mean(name):
        return np.mean([getattr(burst, name) for burst in received])

    assert len(received) == len(sent)
    assert mean("snr_db") == pytest.approx(18, abs=0.7)
    assert mean("level_db") == pytest.approx(10 * np.log10(BURST_POWER) - 17, abs=0.3)
    assert mean("carrier_offset") * 7.68e6 == pytest.approx(-43210, abs=5)
    assert mean("clock_offset_ppm") == pytest.approx(25, abs=2)


@pytest.mark.parametrize("name", ["fbmc", "fbmc-phydyas", "ofdm"])
def test_evm_and_variances_are_the_noise_in_the_band(name):
    rng = np.random.default_rng(4)
    signal = joined(bursts(name, payloads(rng, [4000])))
    (burst,) = receive(name, with_noise(rng, signal, 12))
    in_band_db = -12 + 10 * np.log10(300 / 512)
    assert in_band_db < burst.evm_db < in_band_db + 0.7
    assert 10 * np.log10(burst.variances.mean()) == pytest.approx(burst.evm_db, abs=0.6)


def test_start_sample_is_where_the_burst_starts(profile):
    rng = np.random.default_rng(5)
    first, second = bursts(profile, payloads(rng, [100, 100]))
    samples = with_noise(rng, joined([np.zeros(1234), first, np.zeros(77), second]), 20)
    starts = [burst.start_sample for burst in receive(profile, samples)]
    assert starts == pytest.approx([1234, 1234 + len(first) + 77], abs=1)


def test_level_jumps_of_60_db(profile):
    rng = np.random.default_rng(6)
    packets = payloads(rng, [300] * 4)
    gains = [1000, 1, 1000, 1]
    parts = [gain * burst for gain, burst in zip(gains, bursts(profile, packets), strict=True)]
    samples = with_noise(rng, joined([noise(rng, 5000, BURST_POWER), *parts]), 20)
    assert received_data(profile, joined([np.zeros(5000), samples])) == packets


@pytest.mark.parametrize("name", ["fbmc", "ofdm"])
@pytest.mark.parametrize("gap", [515, 1650, 9000])
def test_twelve_carriers_at_low_snr(name, gap):
    narrow = profiles.load(name).replace({"carriers": "20..31"})
    rng = np.random.default_rng(7)
    packets = payloads(rng, [50] * 25)
    snr_db = 7 + 10 * np.log10(12 / 512)
    samples = with_noise(rng, shifted(joined(bursts(narrow, packets), gap), 23e3), snr_db)
    assert received_data(narrow, samples) == packets


@pytest.mark.parametrize(("name", "stronger_db"), [("fbmc", 25), ("fbmc-phydyas", 40)])
@pytest.mark.parametrize(("own", "other"), [("1..36", "39..74"), ("-150..-1", "2..151")])
def test_a_strong_neighbour_two_carriers_away(name, stronger_db, own, other):
    user, neighbour = (profiles.load(name).replace({"carriers": used}) for used in (own, other))
    rng = np.random.default_rng(8)
    packets = payloads(rng, [100] * 10)
    signal = joined(bursts(user, packets), 700)
    (loud,) = bursts(neighbour.replace({"payload.constellation": "bpsk"}), payloads(rng, [8000]))
    loud = loud[neighbour.burst_format().body_start :][: len(signal)]
    samples = shifted(signal + loud * 10 ** (stronger_db / 20), 4e3)
    assert received_data(user, with_noise(rng, samples, 12)) == packets
