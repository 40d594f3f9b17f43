# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulses, grids, spectra and bursts."""

from typing import Any

import numpy as np
from gnuradio.postofdm import channels, constellations, kernel, profiles, pulses, sim
from gnuradio.postofdm.pulses import analysis
from gnuradio.postofdm.report import colour_of
from gnuradio.postofdm.report.colours import PALETTE
from scipy import signal

from .canvas import Maker, panels

SIZE = 512


def _colour(profile: str) -> str:
    return str(PALETTE[colour_of(profile)])


def _burst(name: str, **changes: Any) -> Any:
    profile = profiles.load(name).replace(changes)
    return profile.transmitter().transmit(np.random.default_rng(1).bytes(1000), profile.mode)


def _pulses() -> Any:
    figure, (in_time, in_frequency) = panels(2)
    shapes = {
        "ofdm": ("Rectangle (OFDM)", np.ones(SIZE)),
        "fbmc": ("NPR1", pulses.npr1(SIZE)),
        "fbmc-phydyas": ("PHYDYAS", pulses.phydyas(SIZE)),
    }
    for profile, (label, taps) in shapes.items():
        padded = np.pad(taps, (5 * SIZE - len(taps)) // 2)
        in_time.plot(
            np.arange(len(padded)) / SIZE - 2.5, padded, color=_colour(profile), label=label
        )
        spectrum = abs(np.fft.rfft(taps, 32 * SIZE))[: 32 * 10]
        levels = 20 * np.log10(spectrum / spectrum[0] + 1e-9)
        in_frequency.plot(np.arange(len(levels)) / 32, levels, color=_colour(profile), lw=0.9)
    in_time.set(xlabel="Time (symbols)", ylabel="Amplitude")
    in_time.legend(loc="upper left", handlelength=1.2)
    in_frequency.set(xlabel="Frequency (carrier spacings)", ylabel="Power (dB)", ylim=(-90, 3))
    return figure


def _grids() -> Any:
    figure, areas = panels(3, 2.3, sharey=True)
    kinds = {
        "ofdm": ("CP-OFDM: complex cells, with a prefix", 1.25),
        "fbmc": ("OQAM: real symbols, twice as often", 0.5),
        "ftn": ("FTN: the same, packed to 0.8", 0.4),
    }
    for area, (name, (title, step)) in zip(areas, kinds.items(), strict=True):
        rows, carriers = np.mgrid[: int(4 / step) + 1, :5]
        for parity, marker in enumerate("ss" if name == "ofdm" else "_|"):
            chosen = (rows + carriers) % 2 == parity
            area.plot(
                step * rows[chosen], carriers[chosen], marker, color=_colour(name), mew=1.8, ms=7
            )
        area.set(
            title=title, xlabel="Time (1 / carrier spacing)", xlim=(-0.3, 4.3), yticks=range(5)
        )
        area.title.set_fontsize(8.5)
    areas[0].set_ylabel("Carrier")
    return figure


def _footprints() -> Any:
    figure, areas = panels(2, 2.9, sharey=True)
    pairs = {"CP-OFDM": pulses.cp_ofdm(SIZE, 640), "POPS": pulses.load_pair("pops")}
    delays, shifts = np.linspace(-1.6, 1.6, 129), np.linspace(-3.5, 3.5, 141)
    for area, (name, pair) in zip(areas, pairs.items(), strict=True):
        lags = np.round(delays * pair.hop) + pair.guard // 2
        values = abs(analysis.ambiguity(pair, lags, shifts / SIZE)).T
        levels = 20 * np.log10(values / values.max() + 1e-9)
        bands = area.contourf(delays, shifts, levels, range(-50, 1, 10), cmap="Blues")
        area.plot(*np.mgrid[-1:2, -3:4].reshape(2, -1), "k+")
        area.set(title=name, xlabel="Delay (rows)")
    areas[0].set_ylabel("Doppler (carrier spacings)")
    figure.colorbar(bands, label="dB")
    return figure


def _emissions(metric: str, lineup: list[Any]) -> Any:
    scenario = {"profiles": lineup, "measure": ["spectrum", "papr"], "stop": {"trials": 40}}
    figure, area = panels(height=3.2)
    sim.run(scenario, workers=1).plot(metric, area)
    return figure


def _burst_anatomy() -> Any:
    profile = profiles.load("fbmc").replace({"payload.constellation": "64qam"})
    burst = profile.transmitter().transmit(bytes(600), profile.mode)
    figure, (power, grid) = panels(2)
    smoothed = np.convolve(abs(burst) ** 2, np.ones(32) / 32, "same")
    power.plot(np.arange(len(burst)) / 7.68, 10 * np.log10(smoothed + 1e-9), lw=0.6)
    start = profile.burst_format().body_start / 7.68
    power.axvspan(0, start, color="#f3dfc1")
    power.text(start / 2, -43, "Preamble", ha="center", rotation=90)
    power.text((start + len(burst) / 7.68) / 2, -38, "Header and payload rows", ha="center")
    power.set(xlabel="Time (µs)", ylabel="Power (dB)", ylim=(-45, -5))
    rows = profile.burst_format().rows(600, profile.mode)
    row, carrier = np.mgrid[:rows, :13]
    is_pilot = ((row % 4 == 0) | (row == rows - 1)) & (carrier % 4 == 0)
    parts = {"Pilot": is_pilot, "Header": ~is_pilot & (row == 0), "Payload": ~is_pilot & (row > 0)}
    for (label, chosen), colour in zip(parts.items(), ("k", "#e69f00", "#9cc8e8"), strict=True):
        grid.plot(row[chosen], carrier[chosen] - 150, "s", color=colour, label=label, ms=7)
    grid.set(xlabel="Row", ylabel="The lowest carriers")
    grid.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, handlelength=1)
    return figure


def _windows() -> Any:
    figure, area = panels(height=2.2)
    taps = pulses.npr1(SIZE)
    for number in range(-3, 4):
        times = number / 2 + np.arange(SIZE) / SIZE - 0.5
        area.plot(
            times + 0.25,
            taps,
            color="#bbbbbb" if number else _colour("fbmc"),
            zorder=3 - abs(number),
        )
    for label, half, height in (("FS window", 0.5, -0.25), ("OS window", 1, -0.6)):
        area.plot([-half, half], [height] * 2, "k|-", lw=1)
        area.text(half + 0.08, height, label, va="center")
    area.set(xlabel="Time (symbols), with the signal a quarter late", yticks=[], ylim=(-0.85, 1.6))
    return figure


def _constellations() -> Any:
    figure, areas = panels(3, 2.6)
    shown = {
        "64-QAM": constellations.qam(64),
        "256 non-uniform points, rate 10/15": constellations.atsc3(256, 10),
        "Rotated 16-QAM": constellations.dvbt2(16, rotated=True),
    }
    for area, (title, points) in zip(areas, shown.items(), strict=True):
        area.plot(points.real, points.imag, ".", ms=3.5)
        area.set(title=title, aspect=1, xlim=(-1.8, 1.8), ylim=(-1.8, 1.8))
        area.title.set_fontsize(8.5)
    return figure


def _fading() -> Any:
    figure, area = panels()
    milliseconds = np.linspace(0, 8, 160)
    fading = channels.Propagation("etu", doppler=300).fading(7.68e6, 1)
    response = np.fft.fftshift(fading.frequency_response(milliseconds * 7680, 256), axes=1)
    levels = 20 * np.log10(abs(response[:, 53:203])).T
    bands = area.contourf(
        milliseconds,
        np.arange(-75, 75) * 0.03,
        levels,
        range(-20, 11, 5),
        extend="min",
        cmap="Blues_r",
    )
    area.set(xlabel="Time (ms)", ylabel="Frequency (MHz)")
    figure.colorbar(bands, label="Gain (dB)")
    return figure


def _tone() -> Any:
    profile, burst = profiles.load("ofdm"), _burst("ofdm", **{"payload.constellation": "16qam"})
    heard = kernel.awgn_channel(1e-4, seed=1).apply(
        burst + 0.6 * np.exp(0.63j * np.arange(len(burst)))
    )
    (found,) = kernel.burst_receiver(profile.burst_format()).push(heard)
    figure, (spectrum, cells) = panels(2, gridspec_kw={"width_ratios": [1.6, 1]})
    frequencies, density = signal.welch(heard, 7.68, nperseg=512, return_onesided=False)
    spectrum.plot(np.fft.fftshift(frequencies), 10 * np.log10(np.fft.fftshift(density)), lw=0.8)
    spectrum.set(xlabel="Frequency (MHz)", ylabel="Power density (dB)")
    cells.plot(found.cells.real, found.cells.imag, ".", ms=1)
    cells.set(aspect=1, xlim=(-1.4, 1.4), ylim=(-1.4, 1.4), xlabel="The cells that come out")
    return figure


PICTURES: dict[str, Maker] = {
    "pulses": _pulses,
    "grids": _grids,
    "footprints": _footprints,
    "spectra": lambda: _emissions("spectrum", ["ofdm", "ufofdm", "fbmc", "fbmc-phydyas"]),
    "peaks": lambda: _emissions(
        "power-ccdf", ["fbmc", {"base": "fbmc", "name": "fbmc, limit 6 dB", "max_papr_db": 6}]
    ),
    "burst": _burst_anatomy,
    "windows": _windows,
    "constellations": _constellations,
    "fading": _fading,
    "tone": _tone,
}
