# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio Companion's own code generator, without its editor."""

import functools
import importlib.util
from unittest import mock

import signatures
import yaml
from gnuradio import gr, postofdm
from gnuradio.grc.core.platform import Platform
from locations import ROOT

BLOCK_FOLDER = ROOT / "grc"
BLOCK_IDS = sorted(path.name.split(".")[0] for path in BLOCK_FOLDER.glob("postofdm_*.block.yml"))


def entry(block_id):
    return yaml.safe_load((BLOCK_FOLDER / f"{block_id}.block.yml").read_text())


@functools.cache
def platform():
    version = (gr.major_version(), gr.api_version(), gr.minor_version())
    found = Platform(name="tests", prefs=gr.prefs(), version=gr.version(), version_parts=version)
    found.build_library([*found.config.block_paths, str(BLOCK_FOLDER)])
    return found


def _stub(flowgraph, port, number):
    """The port of a new stock block that can feed or drain `port`."""
    if port.domain == "message":
        kind = "blocks_message_strobe" if port.is_sink else "blocks_message_debug"
    else:
        kind = "blocks_null_source" if port.is_sink else "blocks_null_sink"
    block = flowgraph.new_block(kind)
    block.params["id"].set_value(f"stub_{number}")
    if port.domain != "message":
        block.params["type"].set_value(port.dtype)
        block.params["vlen"].set_value(str(port.vlen))
    flowgraph.rewrite()
    if kind == "blocks_message_debug":
        return block.get_sink("store")
    return (block.sources if port.is_sink else block.sinks)[0]


@functools.cache
def _qt_application():
    from PyQt5 import QtWidgets

    return QtWidgets.QApplication(["tests", "-platform", "offscreen"])


def generate(block_id, folder, variables=(), **parameters):
    """The module of a flowgraph with the block between stubs, and GRC's model of the block.

    Each of `variables` is the id of a variable's entry, and its parameters.
    """
    flowgraph = platform().make_flow_graph()
    for variable_id, settings in variables:
        variable = flowgraph.new_block(variable_id)
        for key, value in settings.items():
            variable.params[key].set_value(value)
    block = flowgraph.new_block(block_id)
    kind = "qt_gui" if "gui_hint" in block.params and _qt_application() else "no_gui"
    for key, value in {"id": "graph", "generate_options": kind}.items():
        flowgraph.options_block.params[key].set_value(value)
    for key, value in {"id": "tested", **parameters}.items():
        block.params[key].set_value(value)
    flowgraph.rewrite()
    for number, port in enumerate(block.active_sinks + block.active_sources):
        other = _stub(flowgraph, port, number)
        flowgraph.connect(*((other, port) if port.is_sink else (port, other)))
    flowgraph.rewrite()
    flowgraph.validate()
    if not flowgraph.is_valid():
        raise ValueError("\n".join(flowgraph.get_error_messages()))
    flowgraph.grc_file_path = str(folder / "graph.grc")
    generator = platform().Generator(flowgraph, str(folder))
    generator.write()
    spec = importlib.util.spec_from_file_location("graph", generator.file_path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module, block


def call_setters(module, block, graph):
    for callback in block.get_callbacks():
        exec(callback, vars(module), {"self": graph})


def construct(block_id, folder, **parameters):
    """Builds the generated flowgraph, calls the block's setters, and returns the block."""
    module, block = generate(block_id, folder, **parameters)
    graph = module.graph()
    call_setters(module, block, graph)
    return graph.tested


def arguments_of(block_id, folder):
    """What the block's constructor gets from its entry's defaults, by name."""
    name = block_id.removeprefix("postofdm_")
    kind = getattr(postofdm, name)
    module, _ = generate(block_id, folder)
    with mock.patch.object(postofdm, name, wraps=kind) as spy:
        module.graph()
    names = (parameter.name for parameter in signatures.of_constructor(kind))
    return dict(zip(names, spy.call_args.args, strict=False)) | spy.call_args.kwargs
