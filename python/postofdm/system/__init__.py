# SPDX-License-Identifier: GPL-3.0-or-later
"""This installation and this process: version, folders, signals and threads."""
