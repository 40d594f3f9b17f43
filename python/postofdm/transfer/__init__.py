# SPDX-License-Identifier: GPL-3.0-or-later
"""A file as numbered packets, and the flowgraphs that carry them. See docs/formats.md."""
