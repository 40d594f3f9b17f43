// SPDX-License-Identifier: GPL-3.0-or-later
// Kernels on buffers of their own, so that a benchmark times neither conversion nor allocation.
#include "arrays.h"

#include <gnuradio/postofdm/dsp/fft.h>
#include <gnuradio/postofdm/waveform/frames.h>
#include <gnuradio/postofdm/waveform/modulator.h>
#include <gnuradio/postofdm/waveform/receiver.h>

#include <pybind11/stl.h>

#include <memory>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;

aligned_vector<cfloat> tones(size_t count)
{
    aligned_vector<cfloat> values(count);
    for (size_t k = 0; k < count; ++k) {
        values[k] = cfloat(phasor(0.318 * k));
    }
    return values;
}

py::cpp_function transforms(size_t size, size_t count)
{
    const auto forward = std::make_shared<fft>(size, fft::direction::forward);
    std::copy_n(tones(size).begin(), size, forward->input());
    return {[=] {
        for (size_t done = 0; done < count; ++done) {
            forward->execute();
        }
    }};
}

py::cpp_function modulation(const std::shared_ptr<modulator>& sender,
                            const std::vector<int>& carriers, size_t rows)
{
    aligned_vector<cfloat> row(sender->fft_size());
    carrier_map(row.size(), carriers).scatter(tones(row.size()).data(), row.data());
    const auto out = std::make_shared<aligned_vector<cfloat>>(sender->row_hop());
    return {[=] {
        for (size_t done = 0; done < rows; ++done) {
            sender->push(row.data(), out->data());
        }
    }};
}

py::cpp_function demodulation(const std::shared_ptr<receiver>& demodulator,
                              const std::vector<int>& carriers, size_t groups)
{
    const receiver_geometry geometry = demodulator->geometry();
    demodulator->set_band(carrier_map(geometry.fft_size, carriers).band());
    const auto samples = tones(geometry.length(geometry.row_group) + 2 * geometry.margin);
    const auto response = tones(geometry.response_size);
    const auto cells =
        std::make_shared<aligned_vector<cfloat>>(geometry.row_group * geometry.fft_size);
    return {[=] {
        tabulated_channel channel(response.data());
        for (size_t group = 0; group < groups; ++group) {
            demodulator->demodulate(samples.data() + geometry.margin, group * geometry.row_group,
                                    geometry.row_group, channel, cells->data(), nullptr);
        }
    }};
}

/// Says that it has changed whenever it is asked.
class restless_channel : public channel_state
{
public:
    explicit restless_channel(const cfloat* response) : d_response(response) {}
    channel_snapshot at(double /*time*/) override { return {d_response}; }

private:
    const cfloat* d_response;
};

py::cpp_function frame_demodulation(const std::shared_ptr<frame_receiver>& demodulator,
                                    const std::vector<int>& carriers, size_t frames)
{
    const frame_geometry geometry = demodulator->geometry();
    demodulator->set_band(carrier_map(geometry.fft_size, carriers).band());
    const auto samples = tones(geometry.length);
    const auto response = tones(demodulator->response_size());
    const auto values =
        std::make_shared<aligned_vector<float>>(geometry.symbols * geometry.fft_size);
    return {[=] {
        restless_channel channel(response.data());
        const std::vector<const cfloat*> antennas(geometry.antennas, samples.data());
        for (size_t frame = 0; frame < frames; ++frame) {
            demodulator->demodulate(antennas.data(), channel, values->data());
        }
    }};
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(workloads, module)
{
    using namespace gr::postofdm::bindings;
    using namespace py::literals;
    module.def("transforms", &transforms, "size"_a, "count"_a, "A call that does `count` FFTs.");
    module.def("modulation", &modulation, py::arg("modulator").none(false), "carriers"_a, "rows"_a,
               "A call that modulates `rows` rows.");
    module.def("demodulation", &demodulation, py::arg("receiver").none(false), "carriers"_a,
               "groups"_a, "A call that equalises `groups` groups of rows for one response.");
    module.def("frame_demodulation", &frame_demodulation, py::arg("receiver").none(false),
               "carriers"_a, "frames"_a, "A call that equalises frames for a changing response.");
}
