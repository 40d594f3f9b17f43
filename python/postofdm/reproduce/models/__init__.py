# SPDX-License-Identifier: GPL-3.0-or-later
"""Double-precision models, written from the equations. They share no code with what they judge."""
