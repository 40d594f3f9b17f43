// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "points.h"

#include <gnuradio/postofdm/mapping/demapper.h>
#include <gnuradio/postofdm/mapping/mapper.h>
#include <gnuradio/postofdm/mapping/qam.h>
#include <gnuradio/postofdm/mapping/soft_mapper.h>

#include <mutex>
#include <optional>

namespace gr::postofdm::bindings {
namespace {

using kernel::cfloat;

array<cfloat> map_bits(const kernel::mapper& mapper, const array_like& values)
{
    const array<uint8_t> bits = to_bits(values, "bits");
    kernel::require(bits.size() % mapper.bits_per_cell() == 0, "the number of bits", bits.size(),
                    "a multiple of " + std::to_string(mapper.bits_per_cell()));
    const size_t count = bits.size() / mapper.bits_per_cell();
    array<cfloat> cells(count);
    without_gil([&, out = cells.mutable_data()] { mapper.map(bits.data(), count, out); });
    return cells;
}

/// LLRs as [cells, bits], or the same in one row.
array<float> to_cell_llrs(const array_like& values, const std::string& name, unsigned bits)
{
    array<float> llr = to_array<float>(values, name);
    require_shape(llr.ndim() == 1 ? llr.size() % bits == 0
                                  : llr.ndim() == 2 && llr.shape(1) == bits,
                  llr, name, "(cells, " + std::to_string(bits) + "), or that in one row");
    return llr;
}

/// A soft_mapper that Python threads may share.
struct shared_soft_mapper {
    explicit shared_soft_mapper(const points_like& points) : averager(to_points(points)) {}

    std::pair<array<cfloat>, array<float>> map(const array_like& values)
    {
        const array<float> llr = to_cell_llrs(values, "llr", averager.bits_per_cell());
        const size_t count = llr.size() / averager.bits_per_cell();
        array<cfloat> means(count);
        array<float> variances(count);
        without_gil([&, cells = means.mutable_data(), spreads = variances.mutable_data()] {
            const std::lock_guard lock(mutex);
            averager.map(llr.data(), count, cells, spreads);
        });
        return {means, variances};
    }

    kernel::soft_mapper averager;
    std::mutex mutex;
};

/// A demapper that Python threads may share.
class shared_demapper
{
public:
    shared_demapper(const points_like& points, const std::string& method,
                    std::optional<int64_t> rate)
        : d_kernel(to_points(points), method, to_design_rate(rate))
    {
    }

    unsigned bits_per_cell() const { return d_kernel.bits_per_cell(); }

    uint64_t distances()
    {
        return without_gil([&] {
            const std::lock_guard lock(d_mutex);
            return d_kernel.distances();
        });
    }

    array<float> llr(const array_like& y, const array_like& noise_var, const array_like& gain,
                     const array_like& priors, bool q_delay)
    {
        const array<cfloat> cells = to_array_1d<cfloat>(y, "y");
        const size_t count = cells.size();
        const auto variances = to_noise_var(noise_var, count);
        const per_cell_argument<cfloat> gains(gain.is_none() ? py::cast(1) : py::object(gain),
                                              "gain", count);
        std::optional<array<float>> known;
        if (!priors.is_none()) {
            known = to_cell_llrs(priors, "priors", bits_per_cell());
            require_shape(static_cast<size_t>(known->size()) == count * bits_per_cell(), *known,
                          "priors", "that of the LLRs of " + std::to_string(count) + " cells");
        }
        array<float> llr = new_array<float>(count, bits_per_cell());
        without_gil([&, out = llr.mutable_data()] {
            const std::lock_guard lock(d_mutex);
            const auto demap = q_delay ? &kernel::demapper::delayed_llr : &kernel::demapper::llr;
            (d_kernel.*demap)(cells.data(), variances.view(), gains.view(), count, out,
                              known ? known->data() : nullptr);
        });
        return llr;
    }

private:
    kernel::demapper d_kernel;
    std::mutex d_mutex;
};

array<cfloat> named_points(const std::string& name)
{
    return copy_of(kernel::qam_points(kernel::parse_qam(name)));
}

} // namespace

PYBIND11_MODULE(mapping, module)
{
    module.def("named_points", &named_points, py::arg("name"),
               "The points of 'bpsk', 'qpsk', '16qam', '64qam' or '256qam', by label.");

    module.def(
        "points_of", [](const points_like& points) { return copy_of(to_points(points)); },
        py::arg("points"), "The points of a GNU Radio constellation, by label.");

    py::class_<kernel::mapper>(module, "mapper", R"(Turns bits into the points that they label.

points: complex [2**m] by label, or a digital.constellation, with m from 1 to 16. They are used as given.)")
        .def(py::init([](const points_like& points) { return kernel::mapper(to_points(points)); }),
             py::arg("points"))
        .def_property_readonly("bits_per_cell", &kernel::mapper::bits_per_cell)
        .def("map", &map_bits, py::arg("bits"),
             "Bits [cells * m], 0 or 1 and most significant first, to complex64 [cells].");

    py::class_<shared_soft_mapper>(
        module, "soft_mapper",
        R"(The mean and variance of cells whose bits are known only by their LLRs.

points: complex [2**m] by label, or a digital.constellation, with m from 1 to 16. They are used as given.)")
        .def(py::init<const points_like&>(), py::arg("points"))
        .def("map", &shared_soft_mapper::map, py::arg("llr"),
             "LLRs ln(P1/P0) [cells, m] to means, complex64 [cells], and variances. NaN counts as "
             "0.");

    py::class_<shared_demapper>(module, "demapper", R"(Soft demapping for any constellation.

A point x has the likelihood exp(-|y - gain x|^2 / noise_var).

points: complex [2**m] by label, or a digital.constellation, with m from 1 to 16. They are used as given.
method: 'log-map' sums the likelihoods over the labels with each value of a bit, and is exact.
    'max-log' keeps the largest. 'lut' gives max-log from a table, if the real and imaginary parts
    have bits of their own. 'scasr-exact' joins nearly coincident points and sums over a square
    around the cell, and 'scasr' is its fast form. 'sub-region' sums over a strip, for rotated
    constellations. The last three take up to 4096 points.
rate: the code rate in fifteenths for which the points were designed. SCASR switches its two
    techniques by it, or else by the points' shape.)")
        .def(py::init<const points_like&, const std::string&, std::optional<int64_t>>(),
             py::arg("points"), py::arg("method") = "log-map", py::arg("rate") = py::none())
        .def_static("methods", &kernel::demapper::methods)
        .def_property_readonly("distances", &shared_demapper::distances,
                               "The distances from cells to points that it has computed so far.")
        .def_property_readonly("bits_per_cell", &shared_demapper::bits_per_cell)
        .def("llr", &shared_demapper::llr, py::arg("y"), py::arg("noise_var"),
             py::arg("gain") = py::none(), py::arg("priors") = py::none(),
             py::arg("q_delay") = false,
             R"(LLRs ln(P1/P0) as float32 [cells, m], most significant bit first.

y: complex [cells].
noise_var: the variance of the complex noise, as one number or [cells].
gain: the complex channel gain, as one number or [cells]; 1 if None.
priors: LLRs [cells, m] known beforehand. The result is then extrinsic: each bit's LLR uses the
    priors of its cell's other bits, but not its own. Every method then weighs all points.
q_delay: y is one frame in which each point's imaginary part is in the next cell, cyclically.

LLRs are always finite. A cell gives zeros if its gain is zero, if y or its gain is not
finite, or if its variance is infinite, negative or NaN.)");
}

} // namespace gr::postofdm::bindings
