// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/thread/thread.h>

#include <chrono>

namespace gr::postofdm {

/**
 * Tells the end of a block's run from the pause between lock() and unlock().
 *
 * GNU Radio stops a block in the same way for both. So a stop that the stream did not cause is
 * final only once no start has followed it for a while. The owner's mutex guards all of this.
 */
class run_state
{
public:
    using clock = std::chrono::steady_clock;

    void start() { d_is_stopped = false; }

    /// Called on the block's own thread.
    void stop(bool stream_has_ended)
    {
        d_final_from = clock::now() + (stream_has_ended ? clock::duration() : longest_lock);
        boost::detail::thread_data_base* const thread = boost::detail::get_current_thread_data();
        d_thread = thread == nullptr ? nullptr : thread->shared_from_this();
        d_is_stopped = true;
        d_was_joined = false;
    }

    bool is_final()
    {
        // Only wait() and unlock() join the block's thread, which frees its data. After that,
        // either the run is over, or the new start is near.
        if (d_is_stopped && !d_was_joined && d_thread.expired() && clock::now() < d_final_from) {
            d_was_joined = true;
            d_final_from = clock::now() + longest_restart;
        }
        return d_is_stopped && clock::now() >= d_final_from;
    }

    /// Whether a start, or else the certainty that none comes, is at most a moment away.
    bool is_about_to_tell() { return !is_final() && d_is_stopped && d_was_joined; }

private:
    static constexpr clock::duration longest_lock = std::chrono::seconds(5);
    static constexpr clock::duration longest_restart = std::chrono::seconds(1);

    bool d_is_stopped = false;
    clock::time_point d_final_from;
    boost::weak_ptr<boost::detail::thread_data_base> d_thread;
    bool d_was_joined = false;
};

} // namespace gr::postofdm
