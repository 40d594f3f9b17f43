# SPDX-License-Identifier: GPL-3.0-or-later
"""`python -m gnuradio.postofdm` is the postofdm command."""

import sys

from .cli import main

sys.exit(main())
