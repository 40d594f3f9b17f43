// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <memory>

namespace gr::postofdm::bindings {

/// The binding of a kernel that a block or a link waveform can take over.
template <typename Kernel, typename... Bases>
using shared_class = pybind11::class_<Kernel, Bases..., std::shared_ptr<Kernel>>;

} // namespace gr::postofdm::bindings
