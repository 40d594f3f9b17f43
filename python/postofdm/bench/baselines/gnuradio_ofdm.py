# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's own OFDM receiver: 512 carriers, CRC-32, no code, and QPSK, as it has no 16-QAM."""

from typing import Any

import numpy as np
from gnuradio import blocks, digital, gr
from numpy.typing import NDArray

from .. import Unavailable, Workload
from .flowgraphs import Endless, running

# The stock transmitter's buffers hold no longer packet at this FFT size.
_PACKET_BYTES = 270
# Its receiver misses a frame that follows another at once.
_GAP = 2 * (512 + 36)


def _settings() -> dict[str, Any]:
    rng = np.random.default_rng(1)
    used = np.array([*range(-150, 0), *range(1, 151)])
    pilots = used[8::16]
    return {
        "fft_len": 512,
        "cp_len": 36,
        "occupied_carriers": [np.setdiff1d(used, pilots).tolist()],
        "pilot_carriers": [pilots.tolist()],
        "pilot_symbols": [rng.choice([-1, 1], len(pilots)).tolist()],
        "bps_payload": 2,
        "scramble_bits": True,
    }


def receiver(payloads: list[bytes], noise: NDArray[np.complex64]) -> Workload:
    """`noise` is repeated to the frames' length, and is relative to their RMS."""
    flowgraph, sent = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(
        blocks.vector_source_b([byte for data in payloads for byte in data[:_PACKET_BYTES]]),
        blocks.stream_to_tagged_stream(1, 1, _PACKET_BYTES, "packet_length"),
        digital.ofdm_tx(**_settings()),
        sent,
    )
    flowgraph.run()
    frames = np.reshape(sent.data(), (len(payloads), -1))
    clean = np.pad(frames, ((0, 0), (0, _GAP))).ravel()
    samples = clean + np.std(frames) * np.resize(noise, len(clean))

    def build(sink: gr.basic_block) -> Endless:
        flowgraph, source = gr.top_block(), blocks.vector_source_c(samples, repeat=True)
        flowgraph.connect(source, digital.ofdm_rx(**_settings()), sink)
        return Endless(flowgraph, lambda: source.nitems_written(0))

    received = blocks.null_sink(1)
    trial = build(received)
    trial.rate(0.5)
    offered = trial.done() / len(samples) * len(payloads)
    decoded = received.nitems_read(0) // _PACKET_BYTES
    if decoded < offered / 2:
        raise Unavailable(f"ofdm_rx decoded only {decoded} of {offered:.0f} frames")
    return running(lambda: build(blocks.null_sink(1)))
