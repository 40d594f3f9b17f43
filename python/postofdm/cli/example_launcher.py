# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a script from grcc so that it ends quietly: python -P example_launcher.py SCRIPT [OPTION...]

Such a script stops its flowgraph at each signal, and Ctrl-C brings two: the terminal's, and that of
`postofdm example`. A second stop interrupts blocks that are winding down, which aborts the process.
"""

import importlib.util
import signal
import sys
from pathlib import Path


def main() -> None:
    # Until the script sets its handlers, there is nothing to wind down.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    del sys.argv[0]
    path = Path(sys.argv[0])
    sys.path.append(str(path.parent))
    # A user's flowgraph may have the ID of a module that is loaded already.
    spec = importlib.util.spec_from_file_location("flowgraph", path)
    assert spec and spec.loader
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    flowgraph = getattr(script, path.stem)
    stop = flowgraph.stop

    def stop_once(self: object) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: None)
        stop(self)

    flowgraph.stop = stop_once
    script.main()


if __name__ == "__main__":
    main()
