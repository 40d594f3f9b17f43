// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/postofdm/coded/ftn_codec.h>

#include <mutex>

namespace gr::postofdm::bindings {

/// An ftn_codec that Python threads may share.
struct shared_ftn_codec : kernel::ftn_codec {
    using ftn_codec::ftn_codec;

    /// Runs `work` without the GIL, while no other thread uses the codec.
    template <typename Work>
    void use(Work work)
    {
        without_gil([&] {
            const std::lock_guard lock(mutex);
            work();
        });
    }

    std::mutex mutex;
    size_t iterations_run = 0;
};

} // namespace gr::postofdm::bindings
