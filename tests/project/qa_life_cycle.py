# SPDX-License-Identifier: GPL-3.0-or-later
"""What can happen to a block in a flowgraph, for every block that has a GRC entry."""

import itertools
import os
import subprocess
import sys
import threading
from functools import cache, cached_property

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from grc_helpers import BLOCK_IDS, call_setters, entry, generate
from link_helpers import bursts, joined, payloads, with_noise
from radio_helpers import wait_until
from stream_runs import run_block, tag_places

ITEM_TYPES = {"complex": np.complex64, "float": np.float32, "byte": np.uint8}
ITEMS = 24_000
# Their noise and their clocks run on through a restart.
CHANNELS = {
    name for name in BLOCK_IDS if entry(name)["category"].endswith(("Channel", "Front End"))
}
FOLLOW_THE_CLOCK = {"postofdm_burst_padder"}

pytestmark = pytest.mark.timeout(60)


@cache
def signal(item_type):
    """Bursts serve any block as samples or cells, and give the burst receiver work."""
    rng = np.random.default_rng(1)
    samples = with_noise(rng, joined(bursts("fbmc", payloads(rng, [100] * 12)), 99)[:ITEMS], 30)
    assert len(samples) == ITEMS
    return {"complex": samples, "float": samples.real, "byte": samples.real > 0}[item_type].astype(
        ITEM_TYPES[item_type]
    )


def malformed_messages():
    nans = pmt.init_c32vector(512, [complex("nan")] * 512)
    nothing = pmt.init_u8vector(0, [])
    meta = pmt.dict_add(pmt.make_dict(), pmt.intern("noise_var"), pmt.intern("loud"))
    values = [pmt.PMT_NIL, pmt.PMT_T, pmt.intern("x"), pmt.from_long(-1), nans, nothing, meta]
    values += [pmt.make_u8vector(100_000, 255), pmt.make_f32vector(3, 1), pmt.make_tuple(nans)]
    heads = [pmt.PMT_NIL, meta, pmt.cons(pmt.PMT_T, pmt.PMT_T)]
    return values + [pmt.cons(head, value) for head in heads for value in values]


class HeldSource(gr.sync_block):
    """Gives half its items, then one at a time until `released` is set, and then the rest."""

    def __init__(self, items):
        super().__init__("held_source", None, [items.dtype.type])
        self.items, self.position, self.released = items, 0, threading.Event()

    def work(self, _, outputs):
        end = len(self.items) // 2
        if self.position >= end:
            end = len(self.items) if self.released.wait(0.005) else self.position + 1
        piece = self.items[self.position : end][: len(outputs[0])]
        outputs[0][: len(piece)] = piece
        self.position += len(piece)
        return len(piece) or int(gr.WORK_DONE)


class Subject:
    """One kind of block, as GRC makes it from its defaults."""

    def __init__(self, block_id, folder):
        self.module, self.entry = generate(block_id, folder)
        self.inputs = [p.dtype for p in self.entry.active_sinks if p.domain == "stream"]
        self.outputs = [p for p in self.entry.active_sources if p.domain == "stream"]
        self.ports = [p.key for p in self.entry.active_sinks if p.domain == "message"]

    def run(self, inputs=None, **options):
        """The sinks of a new block behind stock sources."""
        letters = [port.dtype[0] for port in self.outputs]
        inputs = inputs or [signal(kind) for kind in self.inputs]
        return run_block(self.module.graph().tested, inputs, letters, **options)

    @cached_property
    def undisturbed(self):
        outputs = Run(self).start().finish()
        assert all(len(output) > 0 for output in outputs)
        return outputs


class Run:
    """A new block between held sources and vector sinks."""

    def __init__(self, subject, change=lambda items: items):
        self.graph = gr.top_block()
        self.graph.tested = subject.module.graph().tested
        self.sources = [HeldSource(change(signal(kind))) for kind in subject.inputs]
        self.sinks = [
            getattr(blocks, f"vector_sink_{port.dtype[0]}")(port.vlen) for port in subject.outputs
        ]
        for number, source in enumerate(self.sources):
            self.graph.connect(source, (self.graph.tested, number))
        for number, sink in enumerate(self.sinks):
            self.graph.connect((self.graph.tested, number), sink)

    def start(self):
        self.graph.start()
        wait_until(lambda: all(source.position >= ITEMS // 2 for source in self.sources))
        return self

    def finish(self):
        for source in self.sources:
            source.released.set()
        self.graph.wait()
        return [np.array(sink.data()) for sink in self.sinks]


def post_malformed(subject, block):
    if isinstance(block, gr.hier_block2):
        return  # It has no queues of its own, and the blocks within it are tested too.
    for port in subject.ports:
        for message in malformed_messages():
            block.to_basic_block()._post(pmt.intern(port), message)


def assert_same(found, expected):
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-5)


@pytest.fixture(scope="module")
def subjects(tmp_path_factory):
    return cache(lambda block_id: Subject(block_id, tmp_path_factory.mktemp(block_id)))


@pytest.fixture(params=BLOCK_IDS)
def subject(request, subjects, capfd):
    yield subjects(request.param)
    # The scheduler only logs an exception that ends a block's thread.
    assert "thread_body_wrapper" not in "".join(capfd.readouterr())


def passes_a_stream(subject):
    return subject.inputs and subject.outputs and subject.entry.key not in FOLLOW_THE_CLOCK


def disturb_without_a_stream(subject):
    graph = subject.module.graph()
    for _ in range(2):
        graph.start()
        post_malformed(subject, graph.tested)
        call_setters(subject.module, subject.entry, graph)
        graph.lock()
        graph.unlock()
        graph.stop()
        graph.wait()


def malformed_messages_change_nothing(subject):
    run = Run(subject).start()
    post_malformed(subject, run.graph.tested)
    assert_same(run.finish(), subject.undisturbed)


def malformed_tags_change_nothing(subject):
    keys = map(pmt.intern, ["channel", "burst_len"])
    pairs = enumerate(itertools.product(keys, malformed_messages()))
    tags = [gr.python_to_tag([99 * n, key, value, pmt.PMT_F]) for n, (key, value) in pairs]
    assert_same([sink.data() for sink in subject.run(tags=tags)], subject.undisturbed)


def chunks_change_neither_items_nor_tags(subject):
    rng = np.random.default_rng(list(subject.entry.key.encode()))
    tagged = [0, *sorted(rng.choice(ITEMS * 3 // 4, 20, replace=False))]
    runs = [subject.run(chunk=chunk, tagged=tagged) for chunk in (rng.integers(2, 99), 10**6)]
    for sinks in runs:
        assert_same([sink.data() for sink in sinks], subject.undisturbed)
    cut, whole = (tag_places(sinks[0]) for sinks in runs)
    assert cut == whole
    if subject.entry.key != "postofdm_burst_receiver":
        assert [start for start, _ in whole] == tagged
        ratio = len(subject.undisturbed[0]) / ITEMS
        # Never late, though a block may move a tag back to the start of its row or frame.
        assert all(place <= 1.1 * ratio * start + 1 for start, place in whole)


def one_short_input_ends_the_stream(subject):
    for short in range(len(subject.inputs)):
        inputs = [signal(kind) for kind in subject.inputs]
        inputs[short] = inputs[short][: ITEMS // 2]
        assert 0 < len(subject.run(inputs)[0].data()) <= len(subject.undisturbed[0])


def it_goes_on_after_unlock(subject):
    run = Run(subject).start()
    for _ in range(2):
        run.graph.lock()
        run.graph.unlock()
    # GNU Radio drops what the buffers held, but nearly half of the stream is still to come.
    for ours, whole in zip(run.finish(), subject.undisturbed, strict=True):
        assert len(ours) > len(whole) // 4 and np.isfinite(ours).all()


def a_restart_begins_a_new_stream(subject):
    run = Run(subject).start()
    run.graph.stop()
    run.graph.wait()
    for _ in ("after a stop", "after the end"):
        for source in run.sources:
            source.position = 0
        for sink in run.sinks:
            sink.reset()
        found = run.start().finish()
        assert list(map(len, found)) == list(map(len, subject.undisturbed))
        if subject.entry.key not in CHANNELS:
            assert_same(found, subject.undisturbed)


def setters_work_while_it_runs(subject):
    run = Run(subject).start()
    for source in run.sources:
        source.released.set()
    for _ in range(5):
        call_setters(subject.module, subject.entry, run.graph)
        if hasattr(run.graph.tested, "set_response"):
            run.graph.tested.set_response(np.full(run.graph.tested.response_size(), 2j))
    assert all(len(output) > 0 and np.isfinite(output).all() for output in run.finish())


def nan_and_infinity_pass_over(subject):
    def spoil(items):
        spoilt = items.copy()
        is_byte = items.dtype == np.uint8
        spoilt[3000:3400] = 255 if is_byte else np.repeat([np.nan, np.inf, -np.inf, 3e38], 100)
        return spoilt

    found = Run(subject, spoil).start().finish()
    for ours, clean in zip(found, subject.undisturbed, strict=True):
        last = len(clean) // 8
        assert np.isfinite(ours[-last:]).all()
        if len(clean) > ITEMS // 2 and np.iscomplexobj(clean) and subject.inputs[0] != "byte":
            assert_same([ours[-last:]], [clean[-last:]])


def an_empty_stream_ends(subject):
    run = Run(subject, lambda items: items[:0])
    run.graph.start()
    assert not any(np.any(output) for output in run.finish())


def test_a_block_survives(subject):
    if not passes_a_stream(subject):
        return disturb_without_a_stream(subject)
    malformed_messages_change_nothing(subject)
    malformed_tags_change_nothing(subject)
    chunks_change_neither_items_nor_tags(subject)
    one_short_input_ends_the_stream(subject)
    it_goes_on_after_unlock(subject)
    a_restart_begins_a_new_stream(subject)
    setters_work_while_it_runs(subject)
    nan_and_infinity_pass_over(subject)
    an_empty_stream_ends(subject)


BUILD_ALL = """
import runpy, sys
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(8) as pool:
    for path in sys.argv[1:]:
        make = runpy.run_path(path)["graph"]
        assert len({id(graph.tested) for graph in [*pool.map(lambda _: make(), range(8))]}) == 8
"""


def test_eight_threads_make_each_block_in_a_new_process_without_a_home(subjects, tmp_path):
    (tmp_path / "file").touch()
    environment = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    environment["HOME"] = str(tmp_path / "file/home")
    # Qt's widgets belong to one thread.
    scripts = [
        s.module.__file__ for s in map(subjects, BLOCK_IDS) if "gui_hint" not in s.entry.params
    ]
    result = subprocess.run(
        [sys.executable, "-c", BUILD_ALL, *scripts], env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
