// SPDX-License-Identifier: GPL-3.0-or-later
// The burst receiver. Random samples never pass its detector, so the input is a script that sends
// real bursts and damages them.
#include "choices.h"
#include "small_links.h"

#include <gnuradio/postofdm/link/burst_receiver.h>
#include <gnuradio/postofdm/link/burst_transmitter.h>

#include <random>

using namespace gr::postofdm::kernel;
using namespace gr::postofdm::fuzz;

namespace {

constexpr size_t most_steps = 12;
constexpr size_t last_payload_bytes = 65; // Longer than all before it.

/// Its length tells a payload's content, so that a wrong one shows.
std::vector<uint8_t> payload_of(size_t bytes)
{
    std::vector<uint8_t> payload(bytes);
    std::iota(payload.begin(), payload.end(), static_cast<uint8_t>(37 * bytes));
    return payload;
}

class script
{
public:
    script(FuzzedDataProvider& input, burst_transmitter& transmitter)
        : d_input(input), d_transmitter(transmitter)
    {
    }

    /// The damaged stream, a pause, and a clean burst.
    std::vector<cfloat> play()
    {
        for (size_t step = 0; step < most_steps && d_input.remaining_bytes() > 0; ++step) {
            if (d_stream.empty() || number(3) == 0) {
                send_any();
            } else {
                damage();
            }
        }
        d_stream.resize(d_stream.size() + d_removed + 16 * small_links::fft_size);
        send(last_payload_bytes, payload_mode("qpsk", "1/2"), std::nullopt, d_stream.size());
        return std::move(d_stream);
    }

private:
    size_t number(size_t most) { return d_input.ConsumeIntegralInRange<size_t>(0, most); }

    void send(size_t bytes, payload_mode mode, std::optional<burst_header> header, size_t start)
    {
        std::vector<cfloat> burst(d_transmitter.length(bytes, mode));
        d_transmitter.transmit(payload_of(bytes).data(), bytes, mode, burst.data(), header);
        grow(d_stream, start + burst.size());
        for (size_t k = 0; k < burst.size(); ++k) {
            d_stream[start + k] += burst[k];
        }
    }

    void send_any()
    {
        const size_t bytes = 1 + number(last_payload_bytes - 2);
        const auto mode = payload_mode::from_ids(number(31), number(31));
        const auto header = number(1) == 0 ? std::nullopt : std::optional(any_header(d_input));
        const size_t start =
            number(1) == 0 ? d_stream.size() + number(255) : number(d_stream.size());
        try {
            send(bytes, mode.value_or(payload_mode("16qam", "1/2")), header, start);
        } catch (const std::invalid_argument&) {
            return; // This waveform cannot carry that mode.
        }
    }

    /// A factor from -40 to 40 dB.
    float amplitude() { return std::pow(10.0F, (number(80) - 40.0F) / 20); }

    /// An odd `symbol` modulates it with random QPSK symbols of four times as many samples.
    void add_carrier(size_t first, size_t count, size_t symbol)
    {
        const bool is_lasting = number(1) == 0;
        const double frequency = number(4095) / 4096.0;
        const double sweep = number(3) == 0 ? number(255) * 1e-7 : 0;
        cfloat value = static_cast<float>(burst_rms) * amplitude();
        std::minstd_rand random(first + 1);
        for (size_t k = is_lasting ? 0 : first; k < (is_lasting ? d_stream.size() : first + count);
             ++k) {
            if (symbol % 2 == 1 && k % (4 * symbol) == 0) {
                value *= cfloat(phasor(random() % 4 / 4.0));
            }
            d_stream[k] += value * cfloat(phasor((frequency + sweep * k) * k));
        }
    }

    void add_noise(size_t first, size_t count)
    {
        std::minstd_rand random(first + 1);
        std::normal_distribution<float> part(0, static_cast<float>(burst_rms) * amplitude());
        for (size_t k = first; k < first + count; ++k) {
            d_stream[k] += cfloat{part(random), part(random)};
        }
    }

    void scale_from(size_t first, cfloat factor)
    {
        for (size_t k = first; k < d_stream.size(); ++k) {
            d_stream[k] *= factor;
        }
    }

    void damage()
    {
        const size_t first = number(d_stream.size() - 1);
        const size_t count = std::min(1 + number(4095), d_stream.size() - first);
        const auto begin = d_stream.begin() + static_cast<ptrdiff_t>(first);
        const auto end = begin + static_cast<ptrdiff_t>(count);
        const std::vector<cfloat> piece(begin, end);
        const cfloat value{any_float(d_input), any_float(d_input)};
        const size_t amount = number(255);
        const auto change = [&](auto sample_at) {
            for (size_t k = 0; k < count; ++k) {
                d_stream[first + k] = sample_at(k);
            }
        };
        switch (number(12)) {
        case 0: // A cut.
            d_stream.erase(begin, end);
            d_removed += count;
            break;
        case 1: // A splice.
            d_stream.insert(d_stream.begin() + static_cast<ptrdiff_t>(number(d_stream.size())),
                            piece.begin(), piece.end());
            break;
        case 2:
            *begin = value;
            break;
        case 3:
            std::fill(begin, end, value);
            break;
        case 4:
            return change([&](size_t k) { return piece[k] * value; });
        case 5:
            return change([&](size_t k) { return piece[k] + value; });
        case 6: // A carrier offset.
            return change(
                [&](size_t k) { return piece[k] * cfloat(phasor(k * (amount - 128.0) / 777)); });
        case 7:
        case 8: // A tone, which may drift, or a narrow interferer.
            return add_carrier(first, count, amount);
        case 9: // A pulse.
            return add_noise(first, std::min(count, 1 + amount));
        case 10: // A step of the gain, which lasts.
            return scale_from(first, amplitude() * cfloat(phasor(amount / 256.0)));
        case 11: // A carrier leak under an offset.
            return change([&, leak = amplitude() / 5](size_t k) {
                return (piece[k] + leak) * cfloat(phasor(k * (amount - 128.0) / 7777));
            });
        default: // An echo.
            return change(
                [&](size_t k) { return k < amount ? piece[k] : piece[k] + piece[k - amount]; });
        }
    }

    FuzzedDataProvider& d_input;
    burst_transmitter& d_transmitter;
    std::vector<cfloat> d_stream;
    size_t d_removed = 0;
};

struct link_ends {
    explicit link_ends(std::string_view name)
        : transmitter(small_links::format(name)), plain(small_links::format(name)),
          threaded(small_links::format(name), {small_links::format(name)})
    {
    }

    burst_transmitter transmitter;
    burst_receiver plain;
    burst_receiver threaded;
};

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static std::array<std::optional<link_ends>, small_links::names.size()> links;
    FuzzedDataProvider input(data, size);
    const auto kind = input.ConsumeIntegralInRange<size_t>(0, links.size() - 1);
    link_ends& ends = links[kind] ? *links[kind] : links[kind].emplace(small_links::names[kind]);
    burst_receiver& receiver = input.ConsumeBool() ? ends.threaded : ends.plain;
    const auto chunk = input.ConsumeIntegralInRange<size_t>(1, 10000);
    const std::vector<cfloat> stream = script(input, ends.transmitter).play();

    bool has_resumed = false;
    const burst_receiver::burst_handler check = [&](const received_burst& burst) {
        if (burst.crc_ok) {
            expect(std::vector(burst.payload, burst.payload + burst.bytes) ==
                       payload_of(burst.bytes),
                   "no wrong packet is delivered as good");
            has_resumed |= burst.bytes == last_payload_bytes;
        }
    };
    for (size_t done = 0; done < stream.size(); done += chunk) {
        receiver.push(&stream[done], std::min(chunk, stream.size() - done), check);
    }
    receiver.flush(check);

    expect(has_resumed, "decoding resumes with the next clean burst");
    const receiver_statistics counts = receiver.statistics();
    expect(counts.detections == counts.header_failures + counts.unsupported_headers +
                                    counts.crc_failures + counts.packets,
           "each detection is counted once");
    return 0;
}
