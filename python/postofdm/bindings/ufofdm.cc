// SPDX-License-Identifier: GPL-3.0-or-later
#include "rows.h"
#include "shared_class.h"

#include <gnuradio/postofdm/waveform/ufofdm_modulator.h>
#include <gnuradio/postofdm/waveform/ufofdm_waveform.h>

#include <numeric>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

int to_carrier_count(double value, const std::string& name)
{
    require(value == std::round(value), name, value, "a whole number");
    return static_cast<int>(require_range(name, value, -1.0 * largest_fft_size, largest_fft_size));
}

/// A list of subbands, or a count for those from 0 up.
std::vector<int> to_subbands(const array_like& subbands)
{
    const auto given = to_array<double>(subbands, "subbands");
    require_shape(given.ndim() <= 1, given, "subbands", "that of a count or a list");
    std::vector<int> indices(given.size());
    std::transform(given.data(), given.data() + given.size(), indices.begin(),
                   [](double index) { return to_carrier_count(index, "a value of subbands"); });
    if (given.ndim() == 0) {
        indices.resize(to_size(indices.front(), "the number of subbands"));
        std::iota(indices.begin(), indices.end(), 0);
    }
    return indices;
}

/// Binds a class with the constructor that all three have.
template <typename Kernel, typename Base>
auto bind_class(py::module_& module, const char* name, const char* documentation)
{
    const auto make = [](int64_t fft_size, int64_t subband_size, const array_like& subbands,
                         const array_like& taps, double shift, bool precompensate,
                         std::optional<int64_t> cyclic_prefix) {
        return std::make_shared<Kernel>(
            ufofdm_layout({to_size(fft_size, "fft_size"), to_size(subband_size, "subband_size"),
                           to_subbands(subbands), to_vector<cdouble>(taps, "taps"),
                           to_carrier_count(shift, "shift"), precompensate,
                           to_size(cyclic_prefix, "cyclic_prefix")}));
    };
    return shared_class<Kernel, Base>(module, name, documentation)
        .def(py::init(make), "fft_size"_a, "subband_size"_a, "subbands"_a, "taps"_a, "shift"_a = 0,
             "precompensate"_a = false, "cyclic_prefix"_a = py::none());
}

template <typename Kernel>
std::vector<uint32_t> bins(const Kernel& self)
{
    return self.layout().carriers().bins();
}

array<cfloat> modulate(ufofdm_modulator& self, const array_like& x)
{
    const size_t width = self.layout().carriers().size();
    const auto cells = to_array_2d<cfloat>(x, "x", width);
    const size_t symbols = cells.shape(0);
    array<cfloat> samples(static_cast<py::ssize_t>(self.length(symbols)));
    without_gil([&, out = samples.mutable_data()] {
        for (size_t symbol = 0; symbol < symbols; ++symbol) {
            self.push_cells(cells.data() + symbol * width, out + symbol * self.row_hop());
        }
    });
    return samples;
}

array<cfloat> demodulate(ufofdm_demodulator& self, const array_like& samples,
                         std::optional<int64_t> symbols, const array_like& response)
{
    return demodulate_cells(self, samples, symbols, response)
        .attr("take")(bins(self), "axis"_a = 1);
}

std::vector<std::pair<size_t, size_t>> transforms(const ufofdm_modulator& self)
{
    return {{self.across_subbands().size(), self.across_subbands().count()},
            {self.across_carriers().size(), self.across_carriers().count()}};
}

void bind_ufofdm(py::module_& module)
{
    const char* bins_help = "The FFT bin of each cell of a symbol.";
    bind_class<ufofdm_modulator, modulator>(
        module, "ufofdm_modulator",
        R"(UF-OFDM. With N = fft_size, Q = subband_size and E(x) = exp(2 pi i x), a symbol is

sum_k v_k convolved with g_k, of N + len(taps) - 1 samples, where
v_k(n) = sum_q x_k(q) E((kQ + shift + q) n / N) for n < N, and
g_k(l) = taps[l] E((kQ + shift + Q // 2) l / N).

`subbands` lists the k, which may be negative, or is a count for those from 0 up. `precompensate`
divides each cell by the magnitude of the filter's gain. With a `cyclic_prefix`, the filter is
bypassed and the same carriers are sent as CP-OFDM.)")
        .def_property_readonly("bins", &bins<ufofdm_modulator>, bins_help)
        .def_property_readonly(
            "transforms", &transforms,
            "The size and the number of the FFTs in each of a symbol's two batches.")
        .def_property_readonly("core_products", &ufofdm_modulator::core_products,
                               "The complex products for a symbol's core.")
        .def_property_readonly("prefix_products", &ufofdm_modulator::prefix_products,
                               "The complex products for a symbol's prefix.")
        .def("modulate", &modulate, "x"_a,
             "Complex [symbols, subbands * subband_size] to symbols * row_hop samples.");

    bind_class<ufofdm_demodulator, receiver>(
        module, "ufofdm_demodulator",
        R"(The receiver for a ufofdm_modulator of the same arguments.

It folds each symbol onto fft_size samples, takes the FFT, and divides by the filter's gain and the
channel's response.)")
        .def_property_readonly("bins", &bins<ufofdm_demodulator>, bins_help)
        .def(
            "demodulate", &demodulate, "samples"_a, "symbols"_a = py::none(),
            "response"_a = py::none(),
            R"(Returns complex [symbols, subbands * subband_size]; by default all that arrived whole.

Sample 0 starts symbol 0. `response` is the channel in FFT order, [fft_size] or [symbols, fft_size].)");

    bind_class<ufofdm_waveform, waveform>(
        module, "ufofdm_waveform",
        "UF-OFDM for the burst link, whose carriers must all lie in the subbands.");
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(ufofdm, module)
{
    py::module_::import("gnuradio.postofdm.bindings.waveform");
    gr::postofdm::bindings::bind_ufofdm(module);
}
