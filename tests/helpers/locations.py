# SPDX-License-Identifier: GPL-3.0-or-later
"""The checkout, and the build tree of ./run."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests/fixtures"
BUILD = Path(sys.prefix).parent
