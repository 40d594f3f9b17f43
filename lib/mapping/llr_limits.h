// SPDX-License-Identifier: GPL-3.0-or-later
// The limits that keep the LLRs of every demapper finite.
#pragma once

namespace gr::postofdm::kernel {

/// A smaller noise variance, relative to the power gain, counts as this: an SNR of 200 dB.
inline constexpr float least_noise_var = 1e-20F;

/// A prior is added and taken out again, so a larger one would round the evidence away.
inline constexpr float largest_prior = 1e4F;

} // namespace gr::postofdm::kernel
