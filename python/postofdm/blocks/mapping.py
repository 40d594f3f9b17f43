# SPDX-License-Identifier: GPL-3.0-or-later
"""Mapper and demapper blocks."""
