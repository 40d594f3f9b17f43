# SPDX-License-Identifier: GPL-3.0-or-later
"""Mappers and demappers."""

from ..bindings.mapping import demapper, mapper, soft_mapper

__all__ = ["demapper", "mapper", "soft_mapper"]
