# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts to test the link with, and impairments in plain numpy that owe nothing to the module."""

import numpy as np
import pmt
from gnuradio.postofdm import kernel, profiles

BURST_POWER = 0.04
SAMPLE_RATE = 7.68e6


def payloads(rng, lengths):
    return [rng.bytes(length) for length in lengths]


def bursts(profile, packets):
    profile = profiles.load(profile)
    transmitter = kernel.burst_transmitter(profile.burst_format())
    return [transmitter.transmit(packet, profile.mode) for packet in packets]


def joined(parts, gap=0):
    silence = np.zeros(gap, np.complex64)
    return np.concatenate([piece for part in parts for piece in (part, silence)])


def new_receiver(profile):
    return kernel.burst_receiver(profiles.load(profile).burst_format())


def receive(profile, samples):
    """The good bursts of a whole stream."""
    receiver = new_receiver(profile)
    return [burst for burst in receiver.push(samples) + receiver.flush() if burst.crc_ok]


def received_data(profile, samples):
    return [burst.data for burst in receive(profile, samples)]


def noise(rng, count, power):
    parts = rng.standard_normal(2 * count, np.float32)
    return parts.view(np.complex64) * np.float32(np.sqrt(power / 2))


def tone(count, frequency, level_db):
    """`frequency` is in cycles per sample, and `level_db` above a burst's power."""
    amplitude = np.sqrt(BURST_POWER) * 10 ** (level_db / 20)
    return amplitude * np.exp(2j * np.pi * frequency * np.arange(count))


def with_noise(rng, samples, snr_db, power=BURST_POWER):
    return samples + noise(rng, len(samples), power * 10 ** (-snr_db / 10))


def shifted(samples, hertz):
    return samples * np.exp(2j * np.pi * (hertz / SAMPLE_RATE * np.arange(len(samples)) + 0.3))


def resampled(samples, ppm, delay=0.0):
    """As sent by a clock `ppm` too fast and `delay` samples late, by a 16-tap windowed sinc."""
    phases, offsets = 4096, np.arange(-7, 9)
    distance = offsets[:, None] - np.arange(phases) / phases
    table = np.sinc(distance) * np.i0(8 * np.sqrt(1 - (distance / 8) ** 2)) / np.i0(8)
    margin = int(abs(delay)) + 16
    times = np.arange(int(len(samples) / (1 + ppm * 1e-6))) * (1 + ppm * 1e-6) - delay + margin
    whole, phase = np.divmod(np.round(times * phases).astype(int), phases)
    padded = np.pad(samples, margin)
    return sum(row[phase] * padded[whole + k] for k, row in zip(offsets, table, strict=True))


def with_echoes(samples, paths):
    """`paths` maps delays in samples to complex gains, whose powers are scaled to a sum of one."""
    total = np.sqrt(sum(abs(gain) ** 2 for gain in paths.values()))
    padded = np.pad(samples, (0, int(max(paths)) + 8))
    return sum(gain / total * resampled(padded, 0, delay) for delay, gain in paths.items())


def quantised(samples, bits):
    step = 2.0 ** (1 - bits)
    parts = np.asarray(samples, np.complex64).view(np.float32)
    return (
        (np.clip(np.round(parts / step) * step, -1, 1 - step)).astype(np.float32).view(np.complex64)
    )


def impaired(rng, samples, snr_db, hertz, ppm, level_db=0, paths=None):
    """After an unknown silence, through echoes, both offsets, noise and a gain."""
    samples = np.pad(samples, (rng.integers(2000, 9000), 600))
    if paths:
        samples = with_echoes(samples, paths)
    samples = shifted(resampled(samples, ppm, rng.random()), hertz)
    return with_noise(rng, samples, snr_db) * 10 ** (level_db / 20)


def pdu(data):
    return pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(data), list(data)))


def post(transmitter, messages):
    for message in messages:
        transmitter.to_basic_block()._post(pmt.intern("pdus"), message)
