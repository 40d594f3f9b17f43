// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <mutex>
#include <optional>

namespace gr::postofdm::bindings {

/// Lets Python threads share a kernel that is made for a largest size, and pass it any size.
template <typename Kernel>
class growing_kernel
{
public:
    /// Calls work(kernel) without the GIL, on a kernel made for at least `size`.
    template <typename Work>
    void use(size_t size, Work work)
    {
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            if (!d_kernel || size > d_size) {
                d_kernel.emplace(size);
                d_size = size;
            }
            work(*d_kernel);
        });
    }

private:
    std::optional<Kernel> d_kernel;
    size_t d_size = 0;
    std::mutex d_mutex;
};

} // namespace gr::postofdm::bindings
