// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "iio/transmit_gain.h"

#include <gnuradio/sync_block.h>

namespace gr::postofdm {

/// Joins a converter's rails, its 16-bit I and Q, into samples of which `full_scale` becomes 1.
gr::block_sptr rails_to_samples(float full_scale);

/// The reverse, which clips. `gain`, unless null, is told when the flowgraph starts and stops.
gr::block_sptr samples_to_rails(float full_scale, std::shared_ptr<transmit_gain> gain);

} // namespace gr::postofdm
