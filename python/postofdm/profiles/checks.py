# SPDX-License-Identifier: GPL-3.0-or-later
"""A waveform tried step by step, so that its author learns which step is wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .. import kernel
from ..inputs.errors import InputError
from ..plugins.modem import WaveformError
from ..plugins.waveform import Array
from .link_settings import LinkSettings
from .trial import received
from .waveforms.ftn import Ftn

_ROWS = 32
_PACKETS = 4
_LEAST_SIR_DB = 20
_SNR_DB = 10
# A gain and a delay that no mistake in a phase or a sign leaves unchanged.
_CHANNEL = np.array([0, 0.3 + 0.4j])


@dataclass(frozen=True)
class Check:
    name: str
    ok: bool
    detail: str


def examine(load: Callable[[], LinkSettings]) -> list[Check]:
    """Stops at a fault that would spoil every later step."""
    found: list[Check] = []
    try:
        for step in _steps(load()):
            found.append(step)
            if step.name == "scaling" and not step.ok:
                break
    except InputError as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, WaveformError):
            cause = cause.__cause__
        if cause is None:
            raise
        return [Check("shapes", False, str(cause))]
    return found


def _steps(profile: LinkSettings) -> Iterator[Check]:
    waveform = profile.waveform.build(profile.fft_size, profile.carriers)
    modulator, carriers = waveform.modulator, list(profile.carriers)
    quarters = np.random.default_rng(0).integers(4, size=(_ROWS, len(carriers)))
    cells = np.exp(0.5j * np.pi * (quarters + 0.5))
    grid = np.zeros((_ROWS, profile.fft_size), np.complex64)
    grid[:, carriers] = cells
    samples = modulator.modulate_rows(grid)
    yield Check("shapes", True, f"hop {modulator.row_hop}, tail {modulator.tail}")

    found = waveform.receiver.demodulate_rows(samples, _ROWS)[0][:, carriers]
    gain = complex(np.mean(found / cells))
    sir_db = _db(abs(gain) ** 2) - _db(np.mean(abs(found - gain * cells) ** 2))
    # FTN interferes on purpose.
    if not isinstance(profile.waveform, Ftn):
        yield _scaling(gain, sir_db)
        yield _verdict(
            "back-to-back SIR",
            sir_db >= _LEAST_SIR_DB,
            f"{sir_db:.1f} dB",
            f"below {_LEAST_SIR_DB} dB, cells interfere even without a channel",
        )
        yield _variances(waveform, samples, carriers)
    if waveform.spread_rows:
        yield _spreading(waveform, cells)
    yield _pilots(profile)
    good = sum(
        bool(each and each.crc_ok) for each in received(profile, _PACKETS, profile.packet_bytes)
    )
    detail = f"{good} of {_PACKETS} packets arrive without noise"
    yield _verdict("link", good == _PACKETS, detail, "mend the steps above first")


def _scaling(gain: complex, sir_db: float) -> Check:
    if not sir_db > -10:
        cure = "check that both ends agree on the rows' places and the carriers' order"
        return Check("scaling", False, f"the cells do not come back at all; {cure}")
    detail = f"cells come back times {abs(gain):.4g}, turned by {np.angle(gain, True):z.1f} degrees"
    return _verdict("scaling", abs(gain - 1) < 0.05, detail, "scale analyse() so that this is 1")


def _variances(waveform: kernel.link_waveform, samples: Array, carriers: list[int]) -> Check:
    noise_var = waveform.carrier_power * len(carriers) * 10 ** (-_SNR_DB / 10)
    (clean, _), (noisy, stated) = (
        waveform.receiver.demodulate_rows(each, _ROWS, None, noise_var)
        for each in (samples, kernel.awgn_channel(noise_var, 1).apply(samples))
    )
    excess_db = _db(np.mean(abs(noisy - clean)[:, carriers] ** 2)) - _db(stated[:, carriers].mean())
    detail = f"the cells' noise is {excess_db:+z.1f} dB against what the receiver states"
    return _verdict("variances", abs(excess_db) < 1, detail, "the decoder needs the true ones")


def _spreading(waveform: kernel.link_waveform, cells: Array) -> Check:
    spread = waveform.spread(cells)
    back, _ = waveform.despread(spread, np.zeros(cells.shape))
    gain_db, error_db = _db(np.mean(abs(spread) ** 2)), _db(np.mean(abs(back - cells) ** 2))
    return _verdict(
        "spreading",
        abs(gain_db) < 0.2 and error_db < -40,
        f"it changes the power by {gain_db:+z.1f} dB, and despread() leaves {error_db:.0f} dB",
        'both must be unitary, such as FFTs with norm="ortho"',
    )


def _pilots(profile: LinkSettings) -> Check:
    burst = profile.transmitter().transmit(bytes(100), profile.mode)
    receiver = kernel.burst_receiver(profile.burst_format())
    found = receiver.push(np.convolve(burst, _CHANNEL)) + receiver.flush()
    cure = "analyse() must give each pilot times the channel's response; see pin_pilots()"
    if not found:
        return Check("pilots", False, f"no header is read through a plain channel; {cure}")
    detail = f"they show an SNR of {found[0].snr_db:.0f} dB where there is no noise"
    return _verdict("pilots", found[0].snr_db >= _LEAST_SIR_DB, detail, cure)


def _verdict(name: str, ok: bool, detail: str, cure: str) -> Check:
    return Check(name, bool(ok), detail if ok else f"{detail}; {cure}")


def _db(power: object) -> float:
    return 10 * math.log10(max(float(np.nan_to_num(np.asarray(power))), 1e-30))
