// SPDX-License-Identifier: GPL-3.0-or-later
// Prints, for each kernel, the allocations and locks that it takes once it has warmed up. Planning
// an FFT takes a lock, so that shows too.
#include "small_links.h"

#include <gnuradio/postofdm/channel/fading_channel.h>
#include <gnuradio/postofdm/channel/interference.h>
#include <gnuradio/postofdm/coded/ftn_codec.h>
#include <gnuradio/postofdm/coded/ldpc_bicm.h>
#include <gnuradio/postofdm/fec/turbo_code.h>
#include <gnuradio/postofdm/link/burst_receiver.h>
#include <gnuradio/postofdm/link/burst_transmitter.h>
#include <gnuradio/postofdm/mapping/demapper.h>
#include <gnuradio/postofdm/mapping/qam.h>
#include <gnuradio/postofdm/waveform/osb.h>

#include <dlfcn.h>
#include <pthread.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <random>

namespace {

std::atomic<size_t> allocations = 0;
std::atomic<size_t> locks = 0;

} // namespace

// The default operator delete calls free(), which suits both.
void* operator new(size_t size) // NOLINT(misc-new-delete-overloads)
{
    ++allocations;
    return std::malloc(size);
}

void* operator new(size_t size, std::align_val_t alignment) // NOLINT(misc-new-delete-overloads)
{
    ++allocations;
    return std::aligned_alloc(static_cast<size_t>(alignment), size);
}

extern "C" int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept
{
    static auto* const lock =
        reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    ++locks;
    return lock(mutex);
}

namespace gr::postofdm::kernel {
namespace {

template <typename Work>
void measure(const std::string& name, Work work)
{
    // The room that a receiver's buffer needs depends on where in it a burst falls.
    constexpr int warming_rounds = 16;
    for (int round = 0; round < warming_rounds + 4; ++round) {
        if (round == warming_rounds) {
            allocations = locks = 0;
        }
        work();
    }
    std::printf("%s: %zu %zu\n", name.c_str(), allocations.load(), locks.load());
}

std::vector<cfloat> noise(size_t count, float deviation)
{
    std::mt19937 generator(1);
    std::normal_distribution<float> normal(0, deviation);
    std::vector<cfloat> values(count);
    for (cfloat& value : values) {
        value = {normal(generator), normal(generator)};
    }
    return values;
}

/// The modulator, the receiver and the codes of a waveform, on packets of two lengths and modes,
/// and on one that fails amid interference.
void measure_link(std::string_view name, const char* constellation, const char* code)
{
    const std::string label = std::string(name) + " " + constellation + " " + code;
    const payload_mode mode(constellation, code);
    const payload_mode second_mode("qpsk", "ldpc-5/15");
    const std::vector<uint8_t> payload(300, 0x5A);
    constexpr size_t second_bytes = 40;
    burst_transmitter transmitter(small_links::format(name));
    const size_t length = transmitter.length(payload.size(), mode);
    const size_t second = transmitter.length(second_bytes, second_mode);
    const size_t third = transmitter.length(second_bytes, mode);
    const size_t total = 2 * length + second + third;
    std::vector<cfloat> stream = noise(total + 3000, 0.01F);
    measure("transmitter " + label, [&] {
        transmitter.transmit(payload.data(), payload.size(), mode, stream.data());
        transmitter.transmit(payload.data(), second_bytes, second_mode, &stream[length]);
        transmitter.transmit(payload.data(), second_bytes, mode, &stream[length + second]);
        transmitter.transmit(payload.data(), payload.size(), mode, &stream[total - length]);
    });
    std::fill_n(&stream[total - length / 2], length / 2, cfloat{});
    for (size_t k = total - length; k < total; ++k) {
        stream[k] += cfloat(0.3 * phasor(0.11 * k));
    }
    stream[total - length * 2 / 3] = 10;

    burst_receiver receiver(small_links::format(name));
    const burst_receiver::burst_handler ignore = [](const received_burst& /*burst*/) {};
    measure("receiver " + label, [&] { receiver.push(stream.data(), stream.size(), ignore); });
    burst_receiver threaded(small_links::format(name), {small_links::format(name)});
    measure("threaded receiver " + label, [&] {
        threaded.push(stream.data(), stream.size(), ignore);
        threaded.drain(ignore);
    });
    if (std::min(receiver.statistics().packets, threaded.statistics().packets) < 60) {
        throw std::runtime_error(label + " lost packets");
    }
}

void measure_demappers()
{
    const std::vector<cfloat> cells = noise(1000, 0.7F);
    const std::vector<float> priors(6 * cells.size(), 0.5F);
    std::vector<float> llr(priors.size());
    for (const std::string& method : demapper::methods()) {
        demapper soft(qam_points(6), method);
        measure("demapper " + method, [&] {
            for (const float* known : {priors.data(), static_cast<const float*>(nullptr)}) {
                soft.llr(cells.data(), {nullptr, 0.1F}, {nullptr, 1}, cells.size(), llr.data(),
                         known);
            }
        });
    }
}

void measure_frames()
{
    const std::vector<cfloat> received = noise(1 << 16, 1);
    std::vector<cfloat> samples(received.size());
    std::vector<uint8_t> bits(16200);

    turbo_code turbo(turbo_layout::lte(1504, 3000, 0));
    std::vector<uint8_t> turbo_bits(turbo.data_bits());
    std::vector<uint8_t> turbo_codeword(turbo.coded_bits());
    const std::vector<float> turbo_llr(turbo.coded_bits(), 1);
    measure("turbo_code", [&] {
        turbo.encode(turbo_bits.data(), turbo_codeword.data());
        turbo.decode_data(turbo_llr.data(), turbo_bits.data());
    });
    ldpc_bicm bicm(bicm_scheme::atsc3(bits.size(), 16, 10), {"log-map", 4, 2});
    measure("ldpc_bicm", [&] {
        bicm.encode(bits.data(), samples.data());
        bicm.decode(received.data(), {nullptr, 0.1F}, {nullptr, 1}, bits.data());
    });

    ftn_settings settings;
    settings.data_bits = 1000;
    ftn_codec codec({small_links::half_sine(), small_links::fft_size, 0.8}, settings);
    measure("ftn_codec", [&] {
        codec.encode(bits.data(), samples.data());
        codec.decode(received.data(), 0.1F, 3, bits.data());
    });

    osb_modulator sender(small_links::half_sine(), small_links::fft_size, 7);
    osb_receiver demodulator(small_links::half_sine(), small_links::fft_size, 7, 3, 1);
    std::vector<float> values(7 * small_links::fft_size, 1);
    cfloat* const antenna = samples.data();
    measure("osb", [&] {
        tabulated_channel channel(received.data(), 0.1F);
        sender.modulate(values.data(), &antenna);
        demodulator.demodulate(&antenna, channel, values.data());
    });

    peak_reducer reducer(6, small_links::fft_size);
    measure("peak_reducer", [&] {
        std::copy_n(received.data(), 2000, samples.data());
        reducer.reduce(samples.data(), 2000);
    });

    fading_channel fading({0, 1.5, 7}, {0.5, 0.3, 0.2}, 1e-3, 1);
    measure("fading_channel",
            [&] { fading.apply(received.data(), received.size(), samples.data()); });

    tone_interferer tones({0.1, -0.2}, {1, 1}, 1, {0.01, 1e-9, 0});
    impulse_noise pulses(1, 10, 100, 1);
    gain_steps steps(6, 100, 1);
    measure("interferers", [&] {
        tones.apply(received.data(), received.size(), samples.data());
        pulses.apply(samples.data(), received.size(), samples.data());
        steps.apply(samples.data(), received.size(), samples.data());
    });
}

} // namespace
} // namespace gr::postofdm::kernel

int main()
try {
    using namespace gr::postofdm::kernel;
    measure("control", [] { small_links::format("ofdm"); });
    for (const std::string_view name : small_links::names) {
        measure_link(name, "qpsk", "1/2");
    }
    measure_link("os", "16qam", "3/4");
    measure_link("os", "16nuc", "2/3");
    measure_link("os", "16nuc", "ldpc-8/15");
    measure_link("ftn", "16nuc", "ldpc-8/15");
    measure_demappers();
    measure_frames();
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
