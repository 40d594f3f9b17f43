// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

namespace gr::postofdm::bindings {

/// Gives the binding of either OSB receiver its constructor.
template <typename Class>
void define_osb_constructor(Class bound, int usual_block_symbols)
{
    using namespace py::literals;
    bound.def(py::init([](const array_like& pulse, int64_t fft_size, int64_t block_symbols,
                          std::optional<int64_t> delta, std::optional<int64_t> degree) {
                  return std::make_shared<typename Class::type>(
                      to_vector<float>(pulse, "pulse"), to_size(fft_size, "fft_size"),
                      to_size(block_symbols, "block_symbols"), to_size(delta, "delta"),
                      to_size(degree, "degree"));
              }),
              "pulse"_a, "fft_size"_a, "block_symbols"_a = usual_block_symbols, "delta"_a = 3,
              "degree"_a = py::none());
}

} // namespace gr::postofdm::bindings
