# SPDX-License-Identifier: GPL-3.0-or-later
"""Python packages that the system lacked, which the installation put inside this one.

Importing this module puts them last on sys.path, so that a user's own copies come first.
"""

import os
import sys
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "bundled-packages"

if FOLDER.is_dir() and str(FOLDER) not in sys.path:
    sys.path.append(str(FOLDER))


def share_with_children(package: str) -> None:
    """If the imported `package` is a bundled one, let new Python processes import it too."""
    folders = [name for name in os.environ.get("PYTHONPATH", "").split(os.pathsep) if name]
    if Path(sys.modules[package].__path__[0]).parent == FOLDER and str(FOLDER) not in folders:
        os.environ["PYTHONPATH"] = os.pathsep.join([*folders, str(FOLDER)])
