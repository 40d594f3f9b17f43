// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/burst_receiver.h>

namespace gr::postofdm {

/// `origin` is where the kernel's stream starts in the block's.
packet to_packet(const kernel::received_burst& burst, int64_t origin, double sample_rate);
pmt::pmt_t to_pdu(const packet& found);

} // namespace gr::postofdm
