# SPDX-License-Identifier: GPL-3.0-or-later
"""A page of plots that sets a pair beside CP-OFDM on the same lattice."""

import io
import math
from collections.abc import Callable, Sequence

import numpy as np

from ...channels.scattering import Scattering, Values
from ...report import Axes, Gallery, Image, Page, Plot, Section, Series, Table, colour_of
from ...system.threads import one_thread
from ..pair import PulsePair, cp_ofdm
from .assessment import assess
from .shape import ambiguity, spectrum_db
from .sinr import sinr_db, well_timed

_MOST_POINTS = 2000
_FLOOR_DB = -60


@one_thread()
def plot_page(
    pair: PulsePair,
    channel: Scattering,
    esn0_db: float | None = None,
    title: str = "Pulse pair",
    introduction: str = "",
    leakage_beyond: float = 10,
) -> Page:
    """Figures, pulses, spectrum, ambiguity and sensitivity. `.save(path)` writes it as HTML."""
    pairs = {"these pulses": pair, "CP-OFDM": cp_ofdm(pair.fft_size, pair.hop)}
    ours, theirs = (
        dict(assess(p, channel, esn0_db, leakage_beyond).rows()) for p in pairs.values()
    )
    rows = [(name, ours[name], theirs.get(name, "")) for name in ours]
    timed = {name: well_timed(each, channel) for name, each in pairs.items()}
    sections = [
        Section("Figures", [Table(["", *(f">{name}" for name in pairs)], rows)]),
        Section("Shape", [_pulses(pair), _spectrum(pairs)]),
        Section("Ambiguity", [Gallery([_ambiguity(*entry) for entry in pairs.items()])]),
        Section("Sensitivity", _sensitivities(timed, channel, esn0_db)),
    ]
    footer = "CP-OFDM has the same FFT size and hop, and so the same spectral efficiency."
    return Page(title, introduction, sections, footer)


def _pulses(pair: PulsePair) -> Plot:
    curves = []
    for dash, (name, taps, first) in enumerate(
        (("tx", pair.tx, 0), ("rx", pair.rx, pair.rx_offset))
    ):
        shown = slice(None, None, math.ceil(len(taps) / _MOST_POINTS))
        times, padded = np.arange(first - 1, first + len(taps) + 1) / pair.hop, np.pad(taps, 1)
        curves.append(Series(name, times[shown], padded[shown], dash=dash, markers=False))
    caption = f"{len(pair.tx)} and {len(pair.rx)} taps; a symbol is {pair.hop} samples."
    return Plot("pulses", "Pulses.", Axes("Time (symbols)", "Amplitude"), curves, caption)


def _spectrum(pairs: dict[str, PulsePair]) -> Plot:
    curves = []
    for name, pair in pairs.items():
        count = pair.fft_size // 4
        frequencies, levels = spectrum_db(pair, range(-2 * count + 1, 1), 8)
        shown = (frequencies > -min(5, count)) & (frequencies < min(40, count))
        x, colour = frequencies[shown] - 0.5, colour_of("ofdm") if name == "CP-OFDM" else 0
        curves.append(Series(name, x, levels[shown], colour=colour, markers=False))
    axes = Axes("Carrier spacings beyond the band's edge", "Power density (dB)")
    return Plot("spectrum", "Spectrum.", axes, curves, "With half of the carriers in use.")


def _ambiguity(name: str, pair: PulsePair) -> Image:
    from matplotlib.figure import Figure  # Importing matplotlib takes half a second.

    delays = np.round(np.linspace(-2.5, 2.5, 161) * pair.hop)
    carriers = np.linspace(-3.5, 3.5, 141)
    values = np.abs(ambiguity(pair, delays + pair.guard // 2, carriers / pair.fft_size))
    levels = 20 * np.log10(np.maximum(values.T / values.max(), 1e-9))
    figure = Figure(figsize=(3.3, 2.9), dpi=180, layout="constrained")
    area = figure.add_subplot(xlabel="Delay (symbols)", ylabel="Doppler (carrier spacings)")
    mesh = area.pcolormesh(delays / pair.hop, carriers, levels, vmin=_FLOOR_DB, shading="gouraud")
    area.plot(*np.meshgrid(range(-2, 3), range(-3, 4)), "w+", markersize=4)
    figure.colorbar(mesh, label="dB")
    file = io.BytesIO()
    figure.savefig(file, format="png")
    caption = "Crosses mark the cells. Whatever is bright near another one is interference."
    return Image(f"{name[0].upper()}{name[1:]}.", file.getvalue(), caption)


def _sensitivities(
    pairs: dict[str, PulsePair], channel: Scattering, esn0_db: float | None
) -> Sequence[Plot]:
    ratio = "SIR (dB)" if esn0_db is None else "SINR (dB)"

    def plot(title: str, axes: Axes, x: Values, at: Callable[[PulsePair, float], float]) -> Plot:
        curves = [Series(name, x, [at(pair, each) for each in x]) for name, pair in pairs.items()]
        return Plot(title, f"{title}.", axes, curves)

    size, hop = next((pair.fft_size, pair.hop) for pair in pairs.values())
    octaves = np.linspace(-2, 2, 9)
    plots = [
        plot(
            "Timing error",
            Axes("Lateness of the window (samples)", ratio),
            math.ceil(max(hop - size, size / 16) / 6) * np.arange(-7.0, 8),
            lambda pair, late: sinr_db(pair, channel, esn0_db, timing_error=late),
        ),
        plot(
            "Frequency error",
            Axes("Offset (carrier spacings)", ratio),
            np.linspace(0, 0.2, 11),
            lambda pair, shift: sinr_db(pair, channel, esn0_db, frequency_error=shift / size),
        ),
    ]
    if channel.doppler > 0:
        plots.append(
            plot(
                "Another Doppler",
                Axes("Doppler, in octaves from that given", ratio),
                octaves[2**octaves * channel.doppler * size <= 1],
                lambda pair, x: sinr_db(pair, channel.scaled(doppler=2**x), esn0_db),
            )
        )
    if channel.delay_spread > 0:
        plots.append(
            plot(
                "Other delays",
                Axes("Delays, in octaves from those given", ratio),
                octaves[2**octaves * channel.delays.max() <= 2**20],
                lambda pair, x: sinr_db(pair, channel.scaled(delay=2**x), esn0_db),
            )
        )
    return plots
