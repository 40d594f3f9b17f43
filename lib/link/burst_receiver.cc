// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/burst_receiver.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <set>

namespace gr::postofdm::kernel {
namespace {

// Long inputs are taken in pieces that stay in the cache.
constexpr size_t piece_size = 8192;

} // namespace

burst_receiver::burst_receiver(burst_format format, const std::vector<burst_format>& worker_formats)
    : d_format(std::move(format)), d_detector(d_format), d_sync(d_format), d_demodulator(d_format),
      d_history(d_detector.look_back() + d_sync.look_back() + d_format.lead_in().samples().size() +
                2 * d_format.shape().row_hop() + 2 * d_format.shape().fft_size())
{
    std::set<const waveform*> shapes{&d_format.shape()};
    for (const burst_format& other : worker_formats) {
        require(shapes.insert(&other.shape()).second && other.length(9) == d_format.length(9),
                "a worker's format", "shared or different", "an equal one with its own waveform");
        d_workers.push_back(std::make_unique<payload_worker>(other));
    }
    reset();
}

void burst_receiver::reset()
{
    drain([](const received_burst& /*dropped*/) {});
    d_stream.reset(d_history + d_detector.hop());
    d_demodulator.reset();
    d_timing.reset();
    search_from(0);
}

void burst_receiver::search_from(int64_t position)
{
    d_stage = stage::search;
    d_frame = position - static_cast<int64_t>(d_detector.hop());
    d_detector.reset();
}

void burst_receiver::push(const cfloat* samples, size_t count, const burst_handler& handle)
{
    d_statistics.samples += count;
    for (size_t done = 0; done < count; done += piece_size) {
        append(samples + done, std::min(piece_size, count - done), handle);
    }
}

void burst_receiver::flush(const burst_handler& handle)
{
    const int64_t searched = d_stream.end() + static_cast<int64_t>(d_detector.look_back());
    while (d_stage != stage::search || d_frame < searched) {
        append(nullptr, d_format.shape().fft_size(), handle);
    }
    drain(handle);
    reset();
}

void burst_receiver::append(const cfloat* samples, size_t count, const burst_handler& handle)
{
    d_stream.append(samples, count, d_frame - static_cast<int64_t>(d_history));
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
    while (has(d_frame, d_detector.frame_length())) {
        const int64_t frame = d_frame;
        d_frame += static_cast<int64_t>(d_detector.hop());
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
    if (!d_timing ||
        std::abs(timing->start - d_timing->start) >= static_cast<int64_t>(d_detector.hop())) {
        ++d_statistics.detections;
        d_timing = timing;
        d_stage = stage::header;
    }
    return true;
}

bool burst_receiver::read_header()
{
    if (!has(d_timing->start, d_demodulator.header_extent())) {
        return false;
    }
    d_stage = stage::search;
    const std::optional<burst_header> header =
        d_demodulator.read_header(d_stream.at(d_timing->start), *d_timing);
    if (!header) {
        ++d_statistics.header_failures;
        return true;
    }
    d_mode = payload_mode::from_ids(header->constellation_id, header->code_id);
    d_bytes = header->payload_bytes;
    if (header->version == burst_header::current_version && d_mode &&
        d_format.objection(*d_mode) == nullptr && d_bytes >= 1 &&
        d_bytes <= largest_payload_bytes) {
        d_rows = d_format.rows(d_bytes, *d_mode);
        if (d_format.length(d_rows) <= longest_burst) {
            d_stage = stage::payload;
            return true;
        }
    }
    ++d_statistics.unsupported_headers;
    return true;
}

bool burst_receiver::read_payload(const burst_handler& handle)
{
    const int64_t start = d_timing->start;
    if (!has(start, d_demodulator.payload_extent(d_rows))) {
        return false;
    }
    const cfloat* samples = d_stream.at(start);
    const payload_job job = d_demodulator.prepare(samples, *d_timing, d_bytes, *d_mode);
    // Unless it is known to be good, a payload is searched again: it may have been cut short, or
    // overlaid by another burst.
    const auto search_after = [&](size_t body) {
        const auto early = static_cast<int64_t>(channel_estimator::largest_shift(body));
        search_from(std::max(
            d_frame, start + static_cast<int64_t>(d_format.lead_in().body_start() + body) - early));
    };
    if (d_workers.empty()) {
        const received_burst burst = d_demodulator.read_payload(samples, job);
        search_after(burst.crc_ok ? d_format.body_length(d_rows) : 0);
        finish(burst, handle);
        return true;
    }
    if (d_pending == d_workers.size()) {
        finish_oldest(handle);
    }
    d_workers[(d_oldest + d_pending++) % d_workers.size()]->start(samples, job);
    search_after(0);
    return true;
}

void burst_receiver::finish(const received_burst& burst, const burst_handler& handle)
{
    ++(burst.crc_ok ? d_statistics.packets : d_statistics.crc_failures);
    handle(burst);
}

void burst_receiver::finish_oldest(const burst_handler& handle)
{
    payload_worker& worker = *d_workers[d_oldest];
    d_oldest = (d_oldest + 1) % d_workers.size();
    --d_pending;
    finish(worker.take(), handle);
}

bool burst_receiver::collect(const burst_handler& handle, std::chrono::microseconds patience)
{
    while (d_pending > 0 && d_workers[d_oldest]->wait_for(patience)) {
        finish_oldest(handle);
    }
    return d_pending > 0;
}

void burst_receiver::drain(const burst_handler& handle)
{
    while (d_pending > 0) {
        finish_oldest(handle);
    }
}

} // namespace gr::postofdm::kernel
