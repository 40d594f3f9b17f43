# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst link under tones, pulses, a carrier leak and steps of the gain.

The faults are made here in numpy, so that they owe nothing to the receiver or the channel model.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from .. import kernel, profiles
from ..profiles import Profile
from . import Chart, Experiment, Figure, target

Samples = NDArray[np.complex128]
OFFSET_HZ = 50e3
_IDLE = Chart("Interference without bursts", "", "CPU over that of noise alone")


@dataclass(frozen=True)
class Scene:
    """A burst between two pauses, as a fault needs to know it. Levels are in dB above it."""

    rng: np.random.Generator
    profile: Profile
    samples: Samples
    header: int
    """Where the preamble ends."""
    end: int

    def noise(self, count: int, level_db: float) -> Samples:
        parts = self.rng.standard_normal(2 * count)
        return np.asarray(_amplitude(level_db) / np.sqrt(2) * parts.view(np.complex128))

    def tone(self, level_db: float, drift: float = 0) -> Samples:
        """Anywhere in the band, and on a carrier half of the time. `drift` is in carriers."""
        carrier = self.rng.uniform(min(self.profile.carriers), max(self.profile.carriers))
        if self.rng.random() < 0.5:
            carrier = round(carrier)
        carriers = carrier + np.linspace(0, drift, len(self.samples))
        cycles = self.rng.random() + np.cumsum(carriers) / self.profile.fft_size
        return np.asarray(_amplitude(level_db) * np.exp(2j * np.pi * cycles))


Fault = Callable[[Scene], Samples]


def _amplitude(level_db: float) -> float:
    return float(profiles.BURST_RMS * 10 ** (level_db / 20))


def tones(count: int, level_db: float, drift: float = 0) -> Fault:
    return lambda scene: sum((scene.tone(level_db, drift) for _ in range(count)), scene.samples)


def narrow_noise(carriers: float, level_db: float) -> Fault:
    def fault(scene: Scene) -> Samples:
        taps = signal.firwin(4 * scene.profile.fft_size, carriers / scene.profile.fft_size)
        white = scene.noise(len(scene.samples) + len(taps) - 1, 0)
        envelope = signal.fftconvolve(white, taps, "valid")
        return np.asarray(scene.samples + envelope / envelope.std() * scene.tone(level_db))

    return fault


def pulses(count: int, length: int, level_db: float) -> Fault:
    def fault(scene: Scene) -> Samples:
        samples = scene.samples.copy()
        for first in scene.rng.integers(scene.header, scene.end - length, count):
            samples[first : first + length] += scene.noise(length, level_db)
        return samples

    return fault


def carrier_leak(level_db: float) -> Fault:
    """It comes before the carrier offset, which moves it away from DC."""
    return lambda scene: scene.samples + _amplitude(level_db)


def gain_step(size_db: float) -> Fault:
    """Up or down, anywhere after the preamble."""

    def fault(scene: Scene) -> Samples:
        samples = scene.samples.copy()
        first = scene.rng.integers(scene.header, scene.end)
        samples[first:] *= 10 ** (scene.rng.choice([-size_db, size_db]) / 20)
        return samples

    return fault


def arrivals(profile: Profile, fault: Fault, snr_db: float, packets: int) -> float:
    """The percentage of packets that arrive, each under a new draw of the fault."""
    rng = np.random.default_rng(1)
    link = profile.burst_format()
    transmitter, receiver = kernel.burst_transmitter(link), kernel.burst_receiver(link)
    arrived = 0
    for _ in range(packets):
        data, pause = rng.bytes(profile.packet_bytes), int(rng.integers(2000, 2500))
        burst = transmitter.transmit(data, profile.mode)
        samples = np.pad(burst, (pause, profile.fft_size)).astype(np.complex128)
        scene = Scene(rng, profile, samples, pause + link.body_start, pause + len(burst))
        cycles = OFFSET_HZ / profile.sample_rate * np.arange(len(samples))
        samples = fault(scene) * np.exp(2j * np.pi * cycles) + scene.noise(len(samples), -snr_db)
        found = receiver.push(samples) + receiver.flush()
        arrived += [each.data for each in found if each.crc_ok] == [data]
    return 100 * arrived / packets


@dataclass(frozen=True)
class Case:
    """`least` is the percentage that must arrive, or that is only hoped for unless `required`."""

    name: str
    fault: Fault
    constellation: str = "16qam"
    code_rate: str = "1/2"
    snr_db: float = 28
    least: float = 95
    required: bool = True

    def profile(self, name: str) -> Profile:
        mode = {"payload.constellation": self.constellation, "payload.code_rate": self.code_rate}
        return profiles.load(name).replace(mode)


_COMMON = [
    Case("a tone at +10 dB", tones(1, 10)),
    Case("three tones at -3 dB", tones(3, -3)),
    Case("two pulses of 90 samples at +14 dB", pulses(2, 90, 14)),
]
CASES = [
    *(replace(case, constellation="qpsk") for case in _COMMON),
    *_COMMON,
    Case("a tone at +30 dB", tones(1, 30)),
    Case("a tone at +10 dB that drifts by a carrier", tones(1, 10, drift=1)),
    Case("noise 4 carriers wide at +10 dB", narrow_noise(4, 10)),
    Case("a carrier leak at -13 dB", carrier_leak(-13), "64qam", "3/4", 32),
    Case("a gain step of 6 dB", gain_step(6), "16qam", "3/4", least=90),
    Case("a gain step of 6 dB", gain_step(6), "64qam", "3/4", 32, 90, required=False),
    replace(_COMMON[2], code_rate="3/4", required=False),
]


def _packets(quick: bool) -> Iterator[Figure]:
    packets = 10 if quick else 200
    for case in CASES:
        for name in [profiles.DEFAULT] if quick else profiles.names():
            profile = case.profile(name)
            label = f"{name}, {case.constellation} {case.code_rate}"
            if arrivals(profile, lambda scene: scene.samples, case.snr_db, 5) == 0:
                # The waveform cannot carry this mode at all, as FTN cannot 64-QAM at rate 3/4.
                yield replace(target(f"{label}: clean", "at least", 95, 0, "%"), required=False)
                continue
            ours = arrivals(profile, case.fault, case.snr_db, packets)
            figure = target(f"{label}: {case.name}", "at least", case.least, ours, "%")
            chart = Chart(f"Under {case.name}", "", "Packets that arrive (%)")
            mode = f"{case.constellation} {case.code_rate}"
            yield replace(figure, required=case.required).on(chart, mode, name)


def _idle(quick: bool) -> Iterator[Figure]:
    count = 2**18 if quick else 2**22
    faults = {
        "a tone at +10 dB": tones(1, 10),
        "three tones at -3 dB": tones(3, -3),
        "twenty tones at -20 dB": tones(20, -20),
        "pulses of 90 samples at +14 dB": pulses(count // 4000, 90, 14),
    }
    for name in [profiles.DEFAULT] if quick else profiles.names():
        profile = profiles.load(name)
        scene = Scene(np.random.default_rng(2), profile, np.zeros(count, np.complex128), 0, count)
        floor = scene.noise(count, -28)
        for kind, fault in faults.items():
            receiver = kernel.burst_receiver(profile.burst_format())
            streams = [stream.astype(np.complex64) for stream in (floor + fault(scene), floor)]
            seconds = np.array([[_seconds(receiver, each) for each in streams] for _ in range(5)])
            label = f"{name}: {kind} alone"
            yield target(label, "at most", 0, receiver.statistics.packets, "packets")
            ratio = float(np.median(seconds[:, 0] / seconds[:, 1]))
            # A quick run is too short to be timed on a busy computer.
            figure = target(label, "at most", 2, ratio, "times the CPU of noise")
            yield replace(figure, required=not quick).on(_IDLE, kind, name)


def _seconds(receiver: kernel.burst_receiver, samples: NDArray[np.complex64]) -> float:
    start = time.process_time()
    receiver.push(samples)
    receiver.flush()
    return time.process_time() - start


EXPERIMENTS = [
    Experiment("link-interference", "packets that survive tones, pulses and steps", _packets),
    Experiment("link-idle-interference", "what tones and pulses alone cost", _idle),
]
