# SPDX-License-Identifier: GPL-3.0-or-later
"""What the picture blocks and the demo send and show."""
