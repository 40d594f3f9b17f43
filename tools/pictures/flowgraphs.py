# SPDX-License-Identifier: GPL-3.0-or-later
"""Example flowgraphs, as GNU Radio Companion draws them. This needs GTK 3 and a display."""

import importlib
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any

from gnuradio import gr
from gnuradio.postofdm.system import installation
from PIL import Image

from .canvas import Maker


@cache
def _platform() -> Any:
    gi = importlib.import_module("gi")
    gi.require_versions({"Gtk": "3.0", "PangoCairo": "1.0"})
    kind = importlib.import_module("gnuradio.grc.gui.Platform").Platform
    platform = kind(
        version=gr.version(),
        version_parts=("3", "10", "0"),
        prefs=gr.prefs(),
        install_prefix=gr.prefix(),
    )
    platform.build_library()
    # The drawing asks the running application for its settings.
    application = importlib.import_module("gnuradio.grc.gui.Application").Application([], platform)
    application.set_default()
    application.register()
    application.activate()
    return platform


def _flowgraph(name: str) -> Any:
    platform = _platform()
    actions = importlib.import_module("gnuradio.grc.gui.Actions")
    actions.TOGGLE_SHOW_BLOCK_COMMENTS.set_active(True)
    flowgraph = platform.make_flow_graph(str(installation.examples()[name]))
    flowgraph.rewrite()
    flowgraph.validate()
    flowgraph.update_elements_to_draw()
    flowgraph.create_labels()
    flowgraph.create_shapes()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "flowgraph.png")
        importlib.import_module("gnuradio.grc.gui.Utils").make_screenshot(flowgraph, str(file))
        return Image.open(file).convert("RGB")


PICTURES: dict[str, Maker] = {
    f"grc-{name.replace('_', '-')}": partial(_flowgraph, name)
    for name in ("loopback", "udp_link", "soapy_transmit")
}
