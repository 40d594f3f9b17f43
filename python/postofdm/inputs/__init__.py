# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading what users typed, and telling them where it is wrong."""
