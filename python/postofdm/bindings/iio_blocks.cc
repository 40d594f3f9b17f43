// SPDX-License-Identifier: GPL-3.0-or-later
#include "iio/rails.h"

#include <gnuradio/iio/device_sink.h>
#include <gnuradio/iio/device_source.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::postofdm::bindings {
namespace {

/// libiio's objects come as the addresses that ctypes gives.
template <typename Object>
Object* at(uintptr_t address)
{
    return reinterpret_cast<Object*>(address); // NOLINT(performance-no-int-to-ptr)
}

} // namespace

PYBIND11_MODULE(iio_blocks, module)
{
    namespace py = pybind11;
    using namespace py::literals;
    using names = std::vector<std::string>;

    py::module_::import("gnuradio.gr");
    module.attr("MUTED_DB") = transmit_gain::muted_db;

    // gr-iio's own bindings take only a URI, and a board on USB cannot be opened a second time.
    module.def(
        "device_source",
        [](uintptr_t context, const std::string& device, const names& rails,
           unsigned buffer) -> block_sptr {
            return iio::device_source::make_from(at<iio_context>(context), device, rails, device,
                                                 {}, buffer);
        },
        "context"_a, "device"_a, "rails"_a, "buffer"_a, py::call_guard<py::gil_scoped_release>());
    module.def(
        "device_sink",
        [](uintptr_t context, const std::string& device, const names& rails,
           unsigned buffer) -> block_sptr {
            return iio::device_sink::make_from(at<iio_context>(context), device, rails, device, {},
                                               buffer);
        },
        "context"_a, "device"_a, "rails"_a, "buffer"_a, py::call_guard<py::gil_scoped_release>());

    py::class_<transmit_gain, std::shared_ptr<transmit_gain>>(module, "transmit_gain")
        .def(py::init([](const std::vector<uintptr_t>& addresses, int watchdog) {
                 std::vector<const iio_channel*> channels(addresses.size());
                 std::transform(addresses.begin(), addresses.end(), channels.begin(),
                                at<iio_channel>);
                 const py::gil_scoped_release unlocked;
                 return std::make_shared<transmit_gain>(std::move(channels), watchdog);
             }),
             "channels"_a, "watchdog"_a)
        .def("set_gain", &transmit_gain::set_gain, "gain_db"_a,
             py::call_guard<py::gil_scoped_release>());

    module.def("rails_to_samples", &rails_to_samples, "full_scale"_a);
    module.def(
        "samples_to_rails",
        [](float full_scale, const std::optional<std::shared_ptr<transmit_gain>>& gain) {
            return samples_to_rails(full_scale, gain.value_or(nullptr));
        },
        "full_scale"_a, "gain"_a);
}

} // namespace gr::postofdm::bindings
