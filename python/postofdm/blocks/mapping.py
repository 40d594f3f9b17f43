# SPDX-License-Identifier: GPL-3.0-or-later
"""Mapper and demapper blocks."""

from ..bindings.mapping_blocks import demapper, mapper, soft_mapper

__all__ = ["demapper", "mapper", "soft_mapper"]
