# SPDX-License-Identifier: GPL-3.0-or-later

postofdm_add_data(grc gnuradio/grc/blocks)
