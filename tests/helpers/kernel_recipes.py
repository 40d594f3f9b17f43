# SPDX-License-Identifier: GPL-3.0-or-later
"""For each kernel class, sound arguments for its constructor and for each of its methods."""

import numpy as np
from gnuradio.postofdm import kernel, pulses

BINS = 32
CARRIERS = list(range(-12, 12))
MODE = kernel.payload_mode()
PULSE = {"pulse": pulses.npr1(BINS), "fft_size": BINS}
OFDM = {"fft_size": BINS, "cyclic_prefix": 4}
FTN = PULSE | {"tau": 0.8}
FILTER = {"equaliser": "joint", "degree": 1, "filter_length": 8}
SIPC = {"sipc_alpha": 0.5, "sipc_beta": 0.5, "carriers": CARRIERS}
UFOFDM = {
    "fft_size": BINS,
    "subband_size": 4,
    "subbands": np.array([-1, 0, 2]),
    "taps": np.hanning(7),
    "shift": 1,
}
POINTS = {"points": np.exp(2j * np.pi * np.arange(8) / 8)}
PAIR = {"pulse": pulses.cp_ofdm(BINS, 40)}
BICM = {"length": 16200, "points": 16, "iterations": 1, "feedback": 0}


def real(*shape):
    return np.random.default_rng(1).standard_normal(shape).astype(np.float32)


def samples(*shape):
    return real(*shape, 2).view(np.complex64)[..., 0]


def bits(count):
    return (real(count) > 0).astype(np.uint8)


def burst_format():
    return kernel.burst_format(kernel.ofdm_waveform(**OFDM), CARRIERS)


def modulator(name, values, width=None):
    def calls(made):
        whole_rows = {"modulate_rows": {"cells": samples(3, made.fft_size)}}
        return whole_rows | {"modulate": {name: values(3, width(made) if width else made.fft_size)}}

    return calls


def receiver(*extras):
    def calls(made):
        given = {"samples": samples(8 * made.row_hop), "response": samples(made.response_size)}
        given |= {"symbols": 2, "noise_var": 0.1}
        return {
            "response_times": {"rows": 2},
            "demodulate": {key: given[key] for key in ("samples", *extras)},
            "demodulate_rows": {key.replace("symbols", "rows"): given[key] for key in given},
        }

    return calls


def frame_modulator(values):
    return lambda made: {"modulate": {"a": values(2 * made.frame_symbols, made.fft_size)}}


def frame_receiver(made):
    antennas = (made.antennas,) if made.antennas > 1 else ()
    given = {"samples": samples(*antennas, 2 * made.frame_length), "noise_var": 0.1}
    return {"response_times": {"frames": 2}, "demodulate": given}


def stream(**others):
    return lambda made: {"apply": {"samples": samples(100)}} | others


def ftn_codec(made):
    heard = {"samples": samples(made.samples), "noise_var": 0.1}
    return {
        "encode": {"bits": bits(made.data_bits)},
        "decode": heard | {"iterations": 2},
        "decode_history": heard | {"iterations": 2},
    }


def ftn_equaliser(made):
    heard = {"y": real(4, BINS), "noise": 0.1, "means": real(4, BINS), "variance": 0.5}
    return {"precode": {"a": real(4, BINS)}, "estimate": heard}


def burst_receiver(made):
    known = {"samples": samples(3000), "payload_bytes": 9, "mode": MODE}
    known |= {"response": samples(BINS), "noise_var": 0.1}
    return {"push": {"samples": samples(3000)}, "decode_known": known}


def turbo(made):
    llr = real(made.coded_bits)
    return {
        "encode": {"bits": bits(made.data_bits)},
        "decode": {"llr": llr, "iterations": 2, "method": "log-map"},
        "to_mother": {"llr": llr},
        "decode_mother": {"llr": made.to_mother(llr)},
    }


def ldpc_bicm(made):
    heard = {"cells": samples(made.cells), "noise_var": 0.1, "gain": samples(made.cells)}
    return {"encode": {"bits": bits(made.data_bits)}, "decode": heard}


def code(*decoders):
    def calls(made):
        decoding = {name: {"llr": real(made.coded_bits(40))} for name in decoders}
        return {"coded_bits": {"data_bits": 40}, "encode": {"bits": bits(40)}} | decoding

    return calls


def nothing(made):
    return {}


oqam_receiver = receiver("symbols", "response", "noise_var")
one_tap_receiver = receiver("symbols", "response")
SEED = {"seed": 1}
BURST = {"payload_bytes": 9, "mode": MODE}

# The constructor's arguments, and a function from the kernel to the arguments of each method.
RECIPES = {
    "awgn_channel": ({"noise_var": 0.1} | SEED, stream(reset=SEED)),
    "carrier_offset": ({"frequency": 0.1, "phase": 1.0}, stream(set_frequency={"frequency": 0.2})),
    "clock_offset": ({"ppm": 100.0}, stream(set_ppm={"ppm": 1.0})),
    "dc_offset": ({"offset": 0.1}, stream()),
    "iid_rayleigh_channel": ({"erasures": 0.1} | SEED, stream(gains={"count": 9, "first": 1})),
    "iq_imbalance": ({"gain_db": 1.0, "phase_deg": 2.0}, stream()),
    "phase_noise": ({"linewidth": 1e-5} | SEED, stream()),
    "tone_interferer": (
        {"frequencies": [0.1], "powers": [1.0], "bandwidth": 0.01, "drift": 1e-9, "spread": 0.1}
        | SEED,
        stream(),
    ),
    "impulse_noise": ({"power": 1.0, "length": 4, "interval": 20} | SEED, stream()),
    "measured_channel": (
        {"taps": np.ones((2, 3)), "interval": 20.0, "start": 5.0} | SEED,
        stream(taps_at={"times": np.arange(3.0)}),
    ),
    "gain_steps": ({"step_db": 6.0, "interval": 20} | SEED, stream()),
    "quantiser": ({"bits": 8, "full_scale": 1.0}, stream(set_bits={"bits": 4})),
    "rapp_amplifier": ({"saturation": 1.0, "smoothness": 2.0}, stream()),
    "fading_channel": (
        {"delays": np.array([0, 2.5]), "powers": np.array([0.7, 0.3]), "doppler": 1e-3}
        | {"k_factors": np.ones(1), "los_doppler": 0.5, "tx_antennas": 1, "rx_antennas": 1}
        | SEED,
        stream(
            set_doppler={"doppler": 1e-4},
            path_gains={"times": np.arange(3.0) + 999},
            frequency_response={"times": np.arange(3.0) + 999, "fft_size": BINS},
        ),
    ),
    "mapper": (POINTS, lambda made: {"map": {"bits": bits(30)}}),
    "soft_mapper": (POINTS, lambda made: {"map": {"llr": real(30)}}),
    "demapper": (
        POINTS | {"method": "log-map", "rate": 8},
        lambda made: {
            "llr": {
                "y": samples(9),
                "noise_var": real(9) ** 2,
                "gain": samples(9),
                "priors": real(27),
            }
        },
    ),
    "convolutional_code": ({"rate": "2/3"}, code("decode")),
    "rsc_code": ({"generators": "1,5/7"}, code("decode", "posterior", "extrinsic")),
    "turbo_code": ({"permutation": np.arange(16), "data_mask": "1", "parity_mask": "10"}, turbo),
    "lte_turbo_code": ({"data_bits": 40, "length": 100, "rv": 1}, turbo),
    "scrambler": (
        SEED,
        lambda made: {"scramble": {"bits": bits(9)}, "descramble": {"llr": real(9)}},
    ),
    "zigzag_interleaver": (
        {"cells": 20, "bits_per_cell": 2},
        lambda made: {"interleave": {"bits": bits(40)}, "deinterleave": {"llr": real(40)}},
    ),
    "convolutional_bicm": (
        {"constellation": "16qam", "rate": "1/2"},
        lambda made: {
            "cells": {"payload_bytes": 9},
            "encode": {"data": bits(9)},
            "decode": {"cells": samples(made.cells(9)), "noise_var": 0.1, "payload_bytes": 9},
        },
    ),
    "ldpc_code": (
        {"standard": "atsc3", "length": 16200, "rate": "10/15"},
        lambda made: {
            "encode": {"bits": bits(made.data_bits)},
            "decode": {"llr": real(made.length), "iterations": 1},
        },
    ),
    "atsc3_bicm": (BICM | {"rate": 10}, ldpc_bicm),
    "dvbt2_bicm": (BICM | {"rate": "2/3"}, ldpc_bicm),
    "ofdm_modulator": (OFDM, modulator("x", samples)),
    "ofdm_demodulator": (OFDM, one_tap_receiver),
    "ofdm_waveform": (OFDM, nothing),
    "oqam_modulator": (PULSE, modulator("a", real)),
    "polyphase_receiver": (PULSE, oqam_receiver),
    "fs_receiver": (PULSE | {"delta": 3}, oqam_receiver),
    "os_receiver": (PULSE | {"upsampling": 2, "delta": 3}, oqam_receiver),
    "sliding_osb_receiver": (PULSE | {"block_symbols": 4, "delta": 3, "degree": 1}, oqam_receiver),
    "band_user": ({"carriers": CARRIERS, "delay": 1.0, "frequency": 0.01}, nothing),
    "multiuser_receiver": (
        PULSE | {"users": [kernel.band_user([1, 2], 5.5)], "upsampling": 2, "delta": 3},
        oqam_receiver,
    ),
    "oqam_waveform": ({"receiver": kernel.polyphase_receiver(**PULSE)}, nothing),
    "osb_modulator": (PULSE | {"block_symbols": 7}, frame_modulator(real)),
    "osb_receiver": (PULSE | {"block_symbols": 7, "delta": 3, "degree": 1}, frame_receiver),
    "alamouti_modulator": (PULSE | {"block_symbols": 7}, frame_modulator(real)),
    "alamouti_receiver": (PULSE | {"block_symbols": 7, "antennas": 2, "delta": 3}, frame_receiver),
    "ofdm_alamouti_modulator": (OFDM | {"carriers": CARRIERS}, frame_modulator(real)),
    "ofdm_alamouti_receiver": (OFDM | {"carriers": CARRIERS, "antennas": 2}, frame_receiver),
    "pulse_shaped_modulator": (PAIR, modulator("x", samples)),
    "pulse_shaped_demodulator": (PAIR, one_tap_receiver),
    "pulse_shaped_waveform": (PAIR, nothing),
    "ufofdm_modulator": (UFOFDM, modulator("x", samples, lambda made: len(made.bins))),
    "ufofdm_demodulator": (UFOFDM, one_tap_receiver),
    "ufofdm_waveform": (UFOFDM | {"cyclic_prefix": 4}, nothing),
    "ftn_modulator": (
        FTN,
        lambda made: modulator("a", real)(made) | {"interference": dict.fromkeys("mnpq", 1)},
    ),
    "ftn_matched_filter": (FTN, receiver()),
    "ftn_equaliser": (FTN | FILTER | SIPC, ftn_equaliser),
    "ftn_waveform": (FTN | FILTER | {"carriers": CARRIERS, "iterations": 2}, nothing),
    "ftn_codec": (
        FTN | FILTER | SIPC | {"bits_per_symbol": 2, "data_bits": 100, "code_rate": 0.6},
        ftn_codec,
    ),
    "peak_reducer": (
        {"max_papr_db": 6.0, "fft_size": BINS, "carriers": CARRIERS},
        lambda made: {"reduce": {"samples": samples(100)}, "set_max_papr_db": {"max_papr_db": 5.0}},
    ),
    "payload_mode": (
        {"constellation": "qpsk", "code_rate": "1/2", "own_points": 0},
        lambda made: {"cells": {"payload_bytes": 9}},
    ),
    "burst_format": (
        {"waveform": kernel.ofdm_waveform(**OFDM), "carriers": CARRIERS, "max_offset": 2.0}
        | {"pilot_carrier_spacing": 4, "pilot_row_spacing": 4, "pilot_boost_db": 2.0}
        | {"preamble_periods": 0},
        lambda made: dict.fromkeys(["rows", "length", "response_times"], BURST),
    ),
    "burst_transmitter": (
        {"format": burst_format(), "max_papr_db": 6.0},
        lambda made: {"transmit": {"data": b"data", "mode": MODE}},
    ),
    "burst_receiver": ({"format": burst_format()}, burst_receiver),
}
