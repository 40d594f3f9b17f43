# SPDX-License-Identifier: GPL-3.0-or-later
"""The release."""

__version__ = "1.0.0"
