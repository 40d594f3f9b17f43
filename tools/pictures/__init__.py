# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's pictures. Each module lists its own in PICTURES, by the file's name."""
