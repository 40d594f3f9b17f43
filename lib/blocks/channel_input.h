// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/postofdm/waveform/channel_state.h>

#include <pmt/pmt.h>

#include <atomic>
#include <mutex>
#include <optional>

namespace gr::postofdm {

/// The channel estimate that a receiver block was last given, by setter, message or tag.
class channel_input : public kernel::channel_state
{
public:
    explicit channel_input(size_t response_size) : d_size(response_size) {}

    size_t size() const { return d_size; }

    /// From any thread. An empty response is flat. Throws if a value is not allowed.
    void set(const std::optional<std::vector<kernel::cfloat>>& response,
             std::optional<float> noise_var);
    /// Takes a complex vector, or a PDU of one whose dictionary may hold "noise_var". May throw.
    void set(const pmt::pmt_t& message);

    /// Makes what was set visible to at(). Only the block's thread calls these two.
    void update();
    kernel::channel_snapshot at(double time) override;

private:
    struct estimate {
        std::vector<kernel::cfloat> response;
        float noise_var = 0;
    };

    size_t d_size;
    std::mutex d_mutex;
    std::atomic<bool> d_is_stale{false};
    estimate d_given;
    estimate d_in_use;
    bool d_changed = true;
};

} // namespace gr::postofdm
