# SPDX-License-Identifier: GPL-3.0-or-later
"""Fading, noise and front-end faults."""
