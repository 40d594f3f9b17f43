# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel and front-end blocks."""
