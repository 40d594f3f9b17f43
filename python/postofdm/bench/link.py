# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole `fbmc` link with 16-QAM at rate 1/2, on 1000-byte packets back to back."""

import time
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .. import kernel, profiles
from . import Benchmark, Workload
from .baselines import gnuradio_ofdm, liquid
from .baselines.fft import in_fft_units

PACKETS = 32
SNR_DB = 30


def _profile() -> profiles.Profile:
    return profiles.load("fbmc").replace({"payload.constellation": "16qam"})


def _payloads() -> list[bytes]:
    rng = np.random.default_rng(1)
    return [rng.bytes(1000) for _ in range(PACKETS)]


def _noise(count: int = 2**19) -> NDArray[np.complex64]:
    """SNR_DB below unit power."""
    parts = np.random.default_rng(2).standard_normal(2 * count, np.float32)
    return (parts * np.float32(10 ** (-SNR_DB / 20) / np.sqrt(2))).view(np.complex64)


def _transmitter(max_papr_db: float | None = None) -> Workload:
    profile, payloads = _profile(), _payloads()
    transmitter, mode = kernel.burst_transmitter(profile.burst_format(), max_papr_db), profile.mode

    def run() -> int:
        return sum(len(transmitter.transmit(payload, mode)) for payload in payloads)

    return Workload(run, run())


def received_bursts() -> NDArray[np.complex64]:
    profile = _profile()
    transmitter = kernel.burst_transmitter(profile.burst_format())
    samples = np.concatenate([transmitter.transmit(data, profile.mode) for data in _payloads()])
    samples += profiles.BURST_RMS * _noise(len(samples))
    return samples


def _receiver() -> Workload:
    receiver, samples = kernel.burst_receiver(_profile().burst_format()), received_bursts()

    def run() -> None:
        if sum(burst.crc_ok for burst in receiver.push(samples)) != PACKETS:
            raise RuntimeError("the receiver lost packets, so its speed means nothing")

    return Workload(run, len(samples))


def _last_samples() -> Workload:
    """Only the call that brings a burst's last samples is timed."""
    profile = _profile()
    receiver, length = kernel.burst_receiver(profile.burst_format()), profile.burst_samples(1000)
    burst, waited = received_bursts()[:length], [0.0]

    def run() -> None:
        receiver.push(burst[:-64])
        start = time.process_time()
        (_,) = receiver.push(burst[-64:])
        waited[0] += time.process_time() - start

    return Workload(run, 1, lambda: waited[0])


def _air_time(in_samples: bool = False) -> Workload:
    profile = _profile()
    samples = profile.burst_samples(1000)
    sent: list[float] = []
    return Workload(
        lambda: sent.append(samples / profile.sample_rate),
        samples if in_samples else 1,
        lambda: sum(sent),
    )


def _idle_receiver() -> Workload:
    receiver, samples = kernel.burst_receiver(_profile().burst_format()), _noise()
    return Workload(lambda: receiver.push(samples), len(samples))


BENCHMARKS = [
    Benchmark(
        name="link-receiver",
        description="the whole fbmc receiver, decoding included",
        unit="samples",
        ours=_receiver,
        baseline_name="liquid-dsp's ofdmflexframesync (no code)",
        baseline=lambda: liquid.receiver(_payloads(), _noise()),
        target=2,
    ),
    Benchmark(
        name="link-packets",
        description="the same for each packet, as our coded bursts have more samples",
        unit="packets",
        ours=lambda: replace(_receiver(), items=PACKETS),
        baseline_name="liquid-dsp's ofdmflexframesync (no code)",
        baseline=lambda: replace(liquid.receiver(_payloads(), _noise()), items=PACKETS),
        target=1,
    ),
    Benchmark(
        name="link-against-ofdm-rx",
        description="the whole fbmc receiver, decoding included",
        unit="samples",
        ours=_receiver,
        baseline_name="GNU Radio's ofdm_rx (no code)",
        baseline=lambda: gnuradio_ofdm.receiver(_payloads(), _noise()),
        target=8,
    ),
    Benchmark(
        name="link-latency",
        description="from a burst's last sample to its packet; the rate is its reciprocal",
        unit="packets",
        ours=_last_samples,
        baseline_name="the burst's duration",
        baseline=_air_time,
        target=1,
        is_cost=True,
    ),
    in_fft_units("link-idle", "the fbmc receiver on noise alone", _idle_receiver, 512, 8),
    Benchmark(
        name="link-transmitter",
        description="the whole fbmc transmitter",
        unit="samples",
        ours=_transmitter,
        baseline_name="liquid-dsp's ofdmflexframegen (no code)",
        baseline=lambda: liquid.transmitter(_payloads()),
        target=3,
    ),
    Benchmark(
        name="link-peak-reduction",
        description="the whole fbmc transmitter, with its peaks held to 6 dB",
        unit="samples",
        ours=lambda: _transmitter(max_papr_db=6),
        baseline_name="the sample rate, 7.68 MS/s",
        baseline=lambda: _air_time(in_samples=True),
        target=2,
    ),
]
