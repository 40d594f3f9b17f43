# SPDX-License-Identifier: GPL-3.0-or-later
"""The GNU Radio blocks. The package exports them all at its top level."""

import inspect

from .. import kernel
from ..bindings.broadcast_blocks import ldpc_decoder, ldpc_encoder, rotated_demapper
from ..bindings.channel_blocks import (
    awgn_channel,
    carrier_offset,
    clock_offset,
    dc_offset,
    fading_channel,
    gain_steps,
    iid_rayleigh_channel,
    impulse_noise,
    iq_imbalance,
    measured_channel,
    phase_noise,
    quantiser,
    rapp_amplifier,
    tone_interferer,
)
from ..bindings.link_blocks import packet
from ..bindings.mapping_blocks import demapper, mapper, soft_mapper
from ..bindings.radio_blocks import burst_padder
from ..bindings.turbo_blocks import rsc_decoder, rsc_encoder
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver
from ..radio import radio_sink, radio_source
from ..radio.resampling import resampler
from .broadcast import atsc3_decoder, atsc3_encoder, dvbt2_decoder, dvbt2_encoder
from .channel import channel_model
from .fec import fec_decoder, fec_encoder
from .frames import (
    alamouti_modulator,
    alamouti_receiver,
    ofdm_alamouti_modulator,
    ofdm_alamouti_receiver,
    osb_modulator,
    osb_receiver,
)
from .ftn import ftn_decoder, ftn_encoder, ftn_matched_filter, ftn_modulator
from .link import burst_receiver, burst_transmitter
from .multiuser import multiuser_receiver
from .peaks import peak_reducer
from .picture import picture_sink, picture_source
from .pulse_shaped import pulse_shaped_demodulator, pulse_shaped_modulator
from .ufofdm import ufofdm_demodulator, ufofdm_modulator
from .waveform import (
    fs_receiver,
    ofdm_demodulator,
    ofdm_modulator,
    oqam_modulator,
    os_receiver,
    polyphase_receiver,
    sliding_osb_receiver,
)

__all__ = [
    "alamouti_modulator",
    "alamouti_receiver",
    "atsc3_decoder",
    "atsc3_encoder",
    "awgn_channel",
    "burst_padder",
    "burst_receiver",
    "burst_transmitter",
    "carrier_offset",
    "channel_model",
    "clock_offset",
    "dc_offset",
    "demapper",
    "dvbt2_decoder",
    "dvbt2_encoder",
    "fading_channel",
    "fec_decoder",
    "fec_encoder",
    "fs_receiver",
    "ftn_decoder",
    "ftn_encoder",
    "ftn_matched_filter",
    "ftn_modulator",
    "gain_steps",
    "iid_rayleigh_channel",
    "impulse_noise",
    "iq_imbalance",
    "ldpc_decoder",
    "ldpc_encoder",
    "mapper",
    "measured_channel",
    "multiuser_receiver",
    "ofdm_alamouti_modulator",
    "ofdm_alamouti_receiver",
    "ofdm_demodulator",
    "ofdm_modulator",
    "oqam_modulator",
    "os_receiver",
    "osb_modulator",
    "osb_receiver",
    "packet",
    "peak_reducer",
    "phase_noise",
    "picture_sink",
    "picture_source",
    "polyphase_receiver",
    "pulse_shaped_demodulator",
    "pulse_shaped_modulator",
    "quantiser",
    "radio_sink",
    "radio_source",
    "rapp_amplifier",
    "resampler",
    "rotated_demapper",
    "rsc_decoder",
    "rsc_encoder",
    "sliding_osb_receiver",
    "soft_mapper",
    "tone_interferer",
    "ufofdm_demodulator",
    "ufofdm_modulator",
    "waveform_modulator",
    "waveform_receiver",
]


def _add_formulas() -> None:
    """A block written in Python shows its kernel's formula too, which so stands in one place."""
    for name in __all__:
        block, same = globals()[name], getattr(kernel, name, None)
        if same and block.__module__.startswith(__name__):
            own, formula = inspect.getdoc(block), inspect.getdoc(same)
            block.__doc__ = f"{own}\n\nIt runs `kernel.{name}`:\n\n{formula}"


_add_formulas()
