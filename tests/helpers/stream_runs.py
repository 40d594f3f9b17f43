# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a block of any item types between vector sources and sinks."""

import numpy as np
import pmt
from gnuradio import blocks, gr


def new_tag(offset, key, value):
    return gr.python_to_tag([offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F])


def run_block(block, inputs, outputs, chunk=4096, tagged=(), tags=()):
    """A sink for each letter of `outputs` (b, f or c).

    Every input has `tags`, and a tag "n" at each place in `tagged`.
    """
    tags = [*tags, *(new_tag(n, "n", int(n)) for n in tagged)]
    flowgraph = gr.top_block()
    for port, values in enumerate(map(np.asarray, inputs)):
        source = getattr(blocks, f"vector_source_{values.dtype.kind.replace('u', 'b')}")
        vlen = values.shape[1] if values.ndim == 2 else 1
        feed = source(values.ravel().tolist(), vlen=vlen, tags=tags)
        flowgraph.connect(feed, (block, port))
    sinks = [getattr(blocks, f"vector_sink_{letter}")() for letter in outputs]
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    flowgraph.run(chunk)
    return sinks


def output(block, values, letter, chunk=4096, **options):
    """What a block of one input and one output gives."""
    return np.array(run_block(block, [values], letter, chunk, **options)[0].data())


def tag_places(sink):
    """Where each tag "n" started, and where it is now."""
    return [(pmt.to_long(tag.value), tag.offset) for tag in sink.tags() if str(tag.key) == "n"]
