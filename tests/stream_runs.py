# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a block of any item types between vector sources and sinks."""

import numpy as np
import pmt
from gnuradio import blocks, gr


def run_block(block, inputs, outputs, chunk=4096, tagged=()):
    """A sink for each letter of `outputs` (b, f or c). The first input has tags at `tagged`."""
    tags = [gr.python_to_tag([n, pmt.intern("n"), pmt.from_long(n), pmt.PMT_F]) for n in tagged]
    flowgraph = gr.top_block()
    for port, values in enumerate(map(np.asarray, inputs)):
        source = getattr(blocks, f"vector_source_{values.dtype.kind.replace('u', 'b')}")
        vlen = values.shape[1] if values.ndim == 2 else 1
        feed = source(values.ravel().tolist(), vlen=vlen, tags=[] if port else tags)
        flowgraph.connect(feed, (block, port))
    sinks = [getattr(blocks, f"vector_sink_{letter}")() for letter in outputs]
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    flowgraph.run(chunk)
    return sinks


def tag_places(sink):
    """Where each tag started, and where it is now."""
    return [(pmt.to_long(tag.value), tag.offset) for tag in sink.tags()]
