// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::postofdm::kernel {

/**
 * Chooses how the FFTs that this thread makes from now on are planned, and returns the old choice.
 *
 * Measured plans, the default, are the fastest, but which one wins depends on timing, and each
 * rounds in its own way. Repeatable plans give the same bits in every process on one kind of CPU.
 */
bool set_repeatable_ffts(bool repeatable);

} // namespace gr::postofdm::kernel
