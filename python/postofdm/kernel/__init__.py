# SPDX-License-Identifier: GPL-3.0-or-later
"""The compiled signal processing without a flowgraph: numpy arrays in, numpy arrays out.

Kernels release the GIL and hold working state, so each thread needs its own. A kernel that was
given to a block or to another kernel belongs to that.
"""

from ..bindings.broadcast import decoded_frame, ldpc_bicm, ldpc_code
from ..bindings.channel import (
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
from ..bindings.coded import convolutional_bicm
from ..bindings.dsp import simd_target, simd_targets
from ..bindings.fec import convolutional_code, scrambler, zigzag_interleaver
from ..bindings.frames import (
    alamouti_modulator,
    alamouti_receiver,
    frame_modulator,
    frame_receiver,
    ofdm_alamouti_modulator,
    ofdm_alamouti_receiver,
    osb_modulator,
    osb_receiver,
)
from ..bindings.ftn import ftn_codec, ftn_equaliser, ftn_matched_filter, ftn_modulator, ftn_waveform
from ..bindings.link import (
    burst_format,
    burst_receiver,
    burst_transmitter,
    payload_mode,
    payload_scheme,
    received_burst,
    receiver_statistics,
)
from ..bindings.mapping import demapper, mapper, soft_mapper
from ..bindings.peak_reducer import peak_reducer
from ..bindings.pulse_shaped import (
    pulse_shaped_demodulator,
    pulse_shaped_modulator,
    pulse_shaped_waveform,
)
from ..bindings.rsc import rsc_code
from ..bindings.turbo import lte_turbo_code, turbo_code
from ..bindings.ufofdm import ufofdm_demodulator, ufofdm_modulator, ufofdm_waveform
from ..bindings.waveform import (
    band_user,
    link_waveform,
    modulator,
    multiuser_receiver,
    ofdm_demodulator,
    ofdm_modulator,
    ofdm_waveform,
    oqam_modulator,
    oqam_receiver,
    oqam_waveform,
    os_receiver,
    polyphase_receiver,
    receiver,
    sliding_osb_receiver,
)
from .broadcast import atsc3_bicm, dvbt2_bicm
from .waveform import fs_receiver

__all__ = [
    "alamouti_modulator",
    "alamouti_receiver",
    "atsc3_bicm",
    "awgn_channel",
    "band_user",
    "burst_format",
    "burst_receiver",
    "burst_transmitter",
    "carrier_offset",
    "clock_offset",
    "convolutional_bicm",
    "convolutional_code",
    "dc_offset",
    "decoded_frame",
    "demapper",
    "dvbt2_bicm",
    "fading_channel",
    "frame_modulator",
    "frame_receiver",
    "fs_receiver",
    "ftn_codec",
    "ftn_equaliser",
    "ftn_matched_filter",
    "ftn_modulator",
    "ftn_waveform",
    "gain_steps",
    "iid_rayleigh_channel",
    "impulse_noise",
    "iq_imbalance",
    "ldpc_bicm",
    "ldpc_code",
    "link_waveform",
    "lte_turbo_code",
    "mapper",
    "measured_channel",
    "modulator",
    "multiuser_receiver",
    "ofdm_alamouti_modulator",
    "ofdm_alamouti_receiver",
    "ofdm_demodulator",
    "ofdm_modulator",
    "ofdm_waveform",
    "oqam_modulator",
    "oqam_receiver",
    "oqam_waveform",
    "os_receiver",
    "osb_modulator",
    "osb_receiver",
    "payload_mode",
    "payload_scheme",
    "peak_reducer",
    "phase_noise",
    "polyphase_receiver",
    "pulse_shaped_demodulator",
    "pulse_shaped_modulator",
    "pulse_shaped_waveform",
    "quantiser",
    "rapp_amplifier",
    "received_burst",
    "receiver",
    "receiver_statistics",
    "rsc_code",
    "scrambler",
    "simd_target",
    "simd_targets",
    "sliding_osb_receiver",
    "soft_mapper",
    "tone_interferer",
    "turbo_code",
    "ufofdm_demodulator",
    "ufofdm_modulator",
    "ufofdm_waveform",
    "zigzag_interleaver",
]
