# SPDX-License-Identifier: GPL-3.0-or-later
"""The design of pulse pairs. scipy's heavy parts are imported only when a design runs."""
