# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a script that grcc generated, and answers expressions from standard input.

Arguments: a descriptor for the answers, the taps, the script, and its options. See example_runs.py.
"""

import os
import pickle
import runpy
import select
import sys
import threading
import traceback
from pathlib import Path

import numpy
from gnuradio import blocks

SINKS = {1: blocks.vector_sink_b, 4: blocks.vector_sink_f, 8: blocks.vector_sink_c}

answers, tap_names, path = int(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
sys.argv, sys.path[0] = sys.argv[3:], str(path.parent)
script = runpy.run_path(str(path))
scope = {"taps": {}, "numpy": numpy}
started = threading.Event()


def tap(graph, name):
    block, _, port = name.partition(":")
    source = getattr(graph, block), int(port or 0)
    size = source[0].output_signature().sizeof_stream_item(source[1])
    scope["taps"][name] = SINKS[size]()
    graph.connect(source, scope["taps"][name])


def answer_one(patience):
    if select.select([sys.stdin], [], [], patience)[0]:
        try:
            value = eval(sys.stdin.readline(), scope)
        except Exception:
            traceback.print_exc()
            os._exit(1)
        with open(answers, "wb", closefd=False) as file:
            pickle.dump(value, file)


def answer_all():
    # GNU Radio drops the messages of a block whose flowgraph has not started.
    started.wait()
    while True:
        answer_one(None)


def make_graph(**parameters):
    graph = scope["graph"] = script[path.stem](**parameters)
    for name in filter(None, tap_names.split(",")):
        tap(graph, name)
    if "Qt" in script:
        # Widgets may be touched only from the main thread.
        scope["timer"] = script["Qt"].QTimer(timeout=lambda: answer_one(0))
        scope["timer"].start(10)
    else:
        start = graph.start
        graph.start = lambda *arguments: (start(*arguments), started.set())
        threading.Thread(target=answer_all, daemon=True).start()
    return graph


script["main"](make_graph)
