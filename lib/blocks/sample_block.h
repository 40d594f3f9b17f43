// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/buffer_size.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <mutex>
#include <utility>

namespace gr::postofdm {

/// Implements the block `Interface` on a kernel whose apply() gives one sample for each sample.
template <typename Interface, typename Kernel>
class sample_block : public with_room_for_bursts<Interface>
{
public:
    sample_block(const std::string& name, Kernel kernel, int most_outputs = 1)
        : with_room_for_bursts<Interface>(name, io_signature::make(1, 1, sizeof(gr_complex)),
                                          io_signature::make(1, most_outputs, sizeof(gr_complex))),
          d_kernel(std::move(kernel))
    {
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const std::scoped_lock lock(d_mutex);
        d_kernel.apply(static_cast<const gr_complex*>(inputs[0]), count,
                       static_cast<gr_complex*>(outputs[0]));
        return count;
    }

protected:
    /// Calls a method of the kernel between two calls of work().
    template <typename Method, typename... Arguments>
    void locked(Method method, const Arguments&... arguments)
    {
        const std::scoped_lock lock(d_mutex);
        (d_kernel.*method)(arguments...);
    }

    mutable std::mutex d_mutex;
    Kernel d_kernel;
};

} // namespace gr::postofdm
