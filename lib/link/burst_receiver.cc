// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_receiver.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <set>

namespace gr::postofdm::kernel {
namespace {

// Long inputs are taken in pieces that stay in the cache.
constexpr size_t piece_size = 8192;
// The stream is kept from the oldest pending payload on, so the search runs only this far ahead.
constexpr int64_t longest_lead = 1 << 17;

std::vector<burst_format> checked(std::vector<burst_format> worker_formats,
                                  const burst_format& format)
{
    std::set<const waveform*> shapes{&format.shape()};
    for (const burst_format& other : worker_formats) {
        require(shapes.insert(&other.shape()).second && other.length(9) == format.length(9),
                "a worker's format", "shared or different", "an equal one with its own waveform");
    }
    return worker_formats;
}

} // namespace

burst_receiver::burst_receiver(burst_format format, const std::vector<burst_format>& worker_formats)
    : d_format(std::move(format)), d_detector(d_format), d_sync(d_format), d_demodulator(d_format),
      d_history(d_detector.look_back() + d_sync.look_back() + d_format.lead_in().samples().size() +
                2 * d_format.shape().row_hop() + 3 * d_format.shape().fft_size()),
      d_pool(checked(worker_formats, d_format))
{
    d_pending.reserve(d_pool.capacity());
    reset();
}

const burst_receiver::search_state& burst_receiver::oldest_state() const
{
    return d_pending.empty() ? d_search : d_pending.front();
}

receiver_statistics burst_receiver::statistics() const
{
    // What the search found after a pending payload may yet be taken back.
    const search_state& sure = oldest_state();
    return {d_samples,      sure.detections, sure.header_failures, sure.unsupported_headers,
            d_crc_failures, d_packets};
}

void burst_receiver::reset()
{
    d_search = oldest_state();
    d_pending.clear();
    d_pool.discard();
    d_stream.reset(d_history + d_detector.hop());
    d_search.dc = {};
    d_search.timing.reset();
    search_from(0);
}

void burst_receiver::search_from(int64_t position)
{
    d_stage = stage::search;
    d_search.frame = position - static_cast<int64_t>(d_detector.hop());
    d_detector.reset();
}

void burst_receiver::search_after(size_t body)
{
    const auto early = static_cast<int64_t>(channel_estimator::largest_shift(body));
    const auto offset = static_cast<int64_t>(d_format.lead_in().body_start() + body);
    search_from(std::max(d_search.frame, d_search.timing->start + offset - early));
}

void burst_receiver::search_after_payload(bool is_whole)
{
    // A burst that is not whole may have been cut short, or overlaid by another. The last rows are
    // searched in any case: a preamble there leaves little trace in the cells.
    search_after(is_whole ? (d_rows - 2) * d_format.shape().row_hop() : 0);
}

void burst_receiver::push(const cfloat* samples, size_t count, const burst_handler& handle)
{
    d_samples += count;
    for (size_t done = 0; done < count; done += piece_size) {
        append(samples + done, std::min(piece_size, count - done), handle);
    }
}

void burst_receiver::pause(const burst_handler& handle)
{
    const auto lacks_only_echoes = [this] {
        return d_stage == stage::payload &&
               has(d_search.timing->start,
                   d_demodulator.payload_extent(d_rows) - d_format.shape().fft_size() / 2);
    };
    if (!lacks_only_echoes()) {
        return;
    }
    drain(handle);
    if (!lacks_only_echoes()) {
        return;
    }
    const burst_timing timing = *d_search.timing;
    const cfloat* samples = d_stream.at(timing.start);
    dc_tracker dc = d_search.dc;
    const received_burst burst = d_demodulator.read_payload(
        samples, d_demodulator.prepare(samples, timing, d_bytes, *d_mode, dc,
                                       d_stream.end() - timing.start));
    if (burst.crc_ok) {
        d_search.dc = dc;
        search_after_payload(burst.is_whole);
        finish(burst, handle);
    }
}

void burst_receiver::flush(const burst_handler& handle)
{
    const int64_t searched = d_stream.end() + static_cast<int64_t>(d_detector.look_back());
    while (d_stage != stage::search || d_search.frame < searched) {
        append(nullptr, d_format.shape().fft_size(), handle);
        drain(handle);
    }
    reset();
}

void burst_receiver::append(const cfloat* samples, size_t count, const burst_handler& handle)
{
    d_stream.append(samples, count, oldest_state().frame - static_cast<int64_t>(d_history));
    advance(handle);
    if (d_search.frame > d_resumed + longest_lead) {
        drain(handle);
    }
}

void burst_receiver::advance(const burst_handler& handle)
{
    for (bool advanced = true; advanced;) {
        switch (d_stage) {
        case stage::search:
            advanced = search();
            break;
        case stage::synchronise:
            advanced = synchronise();
            break;
        case stage::header:
            advanced = read_header();
            break;
        case stage::payload:
            advanced = read_payload(handle);
            break;
        }
    }
}

bool burst_receiver::search()
{
    while (has(d_search.frame, d_detector.frame_length())) {
        const int64_t frame = d_search.frame;
        d_search.frame += static_cast<int64_t>(d_detector.hop());
        if (const auto trigger = d_detector.step(d_stream.at(frame))) {
            d_core = frame + trigger->core;
            d_coarse_frequency = trigger->frequency;
            d_stage = stage::synchronise;
            return true;
        }
    }
    return false;
}

bool burst_receiver::synchronise()
{
    if (!has(d_core, d_sync.look_ahead())) {
        return false;
    }
    d_stage = stage::search;
    std::optional<burst_timing> timing =
        d_sync.synchronise(d_stream.at(d_core), d_coarse_frequency);
    if (!timing) {
        return true;
    }
    timing->start += d_core;
    // The far slope of a preamble whose header failed can trigger once more.
    if (!d_search.timing || std::abs(timing->start - d_search.timing->start) >=
                                static_cast<int64_t>(d_detector.hop())) {
        ++d_search.detections;
        d_search.timing = timing;
        d_stage = stage::header;
    }
    return true;
}

bool burst_receiver::read_header()
{
    const size_t period = d_format.lead_in().period();
    if (!has(d_search.timing->start, d_demodulator.header_extent() + period)) {
        return false;
    }
    d_stage = stage::search;
    // With few tones, the preamble's edges can leave its start wrong by a whole period.
    std::optional<burst_header> header;
    for (const int64_t periods : {0, 1, -1}) {
        burst_timing tried = *d_search.timing;
        tried.start += periods * static_cast<int64_t>(period);
        header = d_demodulator.read_header(d_stream.at(tried.start), tried);
        if (header) {
            d_search.timing = tried;
            break;
        }
    }
    if (!header) {
        ++d_search.header_failures;
        return true;
    }
    d_mode = payload_mode::from_ids(header->constellation_id, header->code_id);
    d_bytes = header->payload_bytes;
    if (header->version == burst_header::current_version && d_mode &&
        d_format.why_refused(*d_mode) == nullptr && d_bytes >= 1 &&
        d_bytes <= largest_payload_bytes) {
        d_rows = d_format.rows(d_bytes, *d_mode);
        if (d_format.length(d_rows) <= longest_burst) {
            d_stage = stage::payload;
            return true;
        }
    }
    ++d_search.unsupported_headers;
    return true;
}

bool burst_receiver::read_payload(const burst_handler& handle)
{
    const burst_timing timing = *d_search.timing;
    if (!has(timing.start, d_demodulator.payload_extent(d_rows))) {
        return false;
    }
    if (!d_pending.empty() && d_pending.size() == d_pool.capacity()) {
        finish_oldest(handle);
        return true;
    }
    const cfloat* samples = d_stream.at(timing.start);
    const payload_job job = d_demodulator.prepare(samples, timing, d_bytes, *d_mode, d_search.dc);
    if (d_pool.capacity() == 0) {
        const received_burst burst = d_demodulator.read_payload(samples, job);
        search_after_payload(burst.is_whole);
        finish(burst, handle);
        return true;
    }
    d_pool.start(samples, job);
    d_pending.push_back(d_search);
    search_after_payload(true);
    d_resumed = d_search.frame;
    return true;
}

void burst_receiver::finish(const received_burst& burst, const burst_handler& handle)
{
    ++(burst.crc_ok ? d_packets : d_crc_failures);
    handle(burst);
}

void burst_receiver::finish_oldest(const burst_handler& handle)
{
    const search_state then = d_pending.front();
    d_pending.erase(d_pending.begin());
    const payload_pool::result oldest = d_pool.take();
    if (oldest.is_interrupted) {
        d_pending.clear();
        d_pool.discard();
        d_search = then;
        search_after(0);
    }
    finish(oldest.burst, handle);
}

bool burst_receiver::collect(const burst_handler& handle, std::chrono::microseconds patience)
{
    while (!d_pending.empty() && d_pool.wait_for(patience)) {
        finish_oldest(handle);
        advance(handle);
    }
    return !d_pending.empty();
}

void burst_receiver::drain(const burst_handler& handle)
{
    while (!d_pending.empty()) {
        finish_oldest(handle);
        advance(handle);
    }
}

} // namespace gr::postofdm::kernel
