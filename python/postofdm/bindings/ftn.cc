// SPDX-License-Identifier: GPL-3.0-or-later
#include "bits_and_cells.h"
#include "shared_class.h"
#include "shared_ftn_codec.h"

#include <gnuradio/postofdm/coded/ftn_waveform.h>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

using carrier_list = std::optional<std::vector<int>>;

const ftn_settings usual;

ftn_lattice to_lattice(const array_like& pulse, int64_t fft_size, double tau)
{
    return {to_vector<float>(pulse, "pulse"), to_size(fft_size, "fft_size"), tau};
}

ftn_equaliser_settings to_equaliser(const std::string& equaliser, int64_t degree,
                                    int64_t filter_length)
{
    return {ftn_equaliser_settings::parse(equaliser), to_size(degree, "degree"),
            to_size(filter_length, "filter_length")};
}

template <typename Kernel>
auto init_on_lattice()
{
    return py::init([](const array_like& pulse, int64_t fft_size, double tau) {
        return std::make_shared<Kernel>(to_lattice(pulse, fft_size, tau));
    });
}

array<cfloat> modulate(ftn_modulator& self, const array_like& a)
{
    const auto values = to_array_2d<float>(a, "a", self.fft_size());
    const size_t symbols = values.shape(0);
    array<cfloat> samples(static_cast<py::ssize_t>(self.lattice().length(symbols)));
    without_gil(
        [&, out = samples.mutable_data()] { self.modulate_symbols(values.data(), symbols, out); });
    return samples;
}

array<float> demodulate(ftn_matched_filter& self, const array_like& samples)
{
    const auto given = to_array_1d<cfloat>(samples, "samples");
    const size_t count = given.size();
    const size_t symbols = (count - std::min(count, self.lattice().tail())) / self.lattice().hop();
    array<float> values = zeros<float>(symbols, self.fft_size());
    without_gil(
        [&, out = values.mutable_data()] { self.demodulate_symbols(given.data(), symbols, out); });
    return values;
}

void bind_waveform(py::module_& module)
{
    shared_class<ftn_modulator, modulator>(
        module, "ftn_modulator",
        R"(Faster-than-Nyquist OQAM, with M = fft_size and N = floor(tau M / 2):

s(k) = sum_n g(k - nN) sum_m (-1)^(nm) i^(n+m) a_n(m) exp(2 pi i m (k - c) / M).

tau is from 0.5 to 1, and m from -M/2 to M/2 - 1. c is the pulse's centre less the nearest multiple
of M/2. It is zero for the built-in pulses, and tau = 1 then gives oqam_modulator.)")
        .def(init_on_lattice<ftn_modulator>(), "pulse"_a, "fft_size"_a, "tau"_a)
        .def("modulate", &modulate, "a"_a,
             "Real [symbols, fft_size] to a whole burst of (symbols - 1) N + len(pulse) samples.")
        .def(
            "interference",
            [](const ftn_modulator& self, int64_t m, int64_t n, int64_t p, int64_t q) {
                return self.lattice()
                    .coupling(require_range("m", m, -1e9, 1e9), require_range("n", n, -1e9, 1e9),
                              static_cast<int>(require_range("p", p, -32767, 32767)),
                              static_cast<int>(require_range("q", q, -32767, 32767)))
                    .real();
            },
            "m"_a, "n"_a, "p"_a, "q"_a,
            "In closed form, what a unit a_(n+q)(m+p) adds to the matched filter's y_n(m).");

    shared_class<ftn_matched_filter, receiver>(module, "ftn_matched_filter",
                                               R"(The matched filter for ftn_modulator.

It gives y = G a + w: each symbol with the interference of its neighbours. The noise has the
covariance G noise_var / (2 sum g^2). demodulate_rows first equalises any channel by overlap-save.)")
        .def(init_on_lattice<ftn_matched_filter>(), "pulse"_a, "fft_size"_a, "tau"_a)
        .def("demodulate", &demodulate, "samples"_a,
             "Real [symbols, fft_size], for all the symbols that the samples hold whole.");

    shared_class<ftn_waveform, waveform>(
        module, "ftn_waveform", "Faster-than-Nyquist OQAM for the burst link. See ftn_codec.")
        .def(py::init([](const array_like& pulse, int64_t fft_size, double tau,
                         const std::vector<int>& carriers, const std::string& generators,
                         int64_t iterations, const std::string& equaliser, int64_t degree,
                         int64_t filter_length) {
                 const ftn_equaliser_settings filter =
                     to_equaliser(equaliser, degree, filter_length);
                 return std::make_shared<ftn_waveform>(
                     to_lattice(pulse, fft_size, tau), carriers, filter,
                     turbo_settings{rsc_trellis(generators), to_size(iterations, "iterations"),
                                    usual_feedback(filter)});
             }),
             "pulse"_a, "fft_size"_a, "tau"_a, "carriers"_a, "generators"_a = usual.generators,
             "iterations"_a = 10, "equaliser"_a = "joint", "degree"_a = usual.equaliser.degree,
             "filter_length"_a = usual.equaliser.filter_length);
}

/// An ftn_equaliser on numpy arrays, which Python threads may share.
class grid_equaliser
{
public:
    grid_equaliser(const ftn_lattice& lattice, const std::vector<int>& carriers,
                   const sipc& precoding, const ftn_equaliser_settings& settings)
        : d_carriers(lattice.fft_size(), carriers), d_precoding(precoding),
          d_kernel(lattice, d_carriers, precoding, settings)
    {
    }

    array<float> precode(const array_like& a)
    {
        array<float> grid = to_array_2d<float>(a, "a", d_carriers.fft_size()).attr("copy")();
        without_gil([this, values = grid.mutable_data(), symbols = grid.shape(0)] {
            const std::lock_guard lock(d_mutex);
            d_kernel.precode(values, symbols);
        });
        return grid;
    }

    std::pair<array<float>, array<float>> estimate(const array_like& y, float noise,
                                                   const array_like& means, float variance)
    {
        const size_t size = d_carriers.fft_size();
        const auto outputs = to_array_2d<float>(y, "y", size);
        const size_t symbols = require_range("the number of symbols", outputs.shape(0), 1, 1 << 24);
        const auto known = to_array_2d<float>(means, "means", size);
        require_shape(known.shape(0) == outputs.shape(0), known, "means", "that of y");
        const std::vector<float> levels(size, require_range("noise", noise, 0, 1e30));
        const std::vector<float> variances(sipc::most_groups,
                                           require_range("variance", variance, 0, 1e30));
        std::vector<float> found(2 * symbols * size);
        array<float> estimates = zeros<float>(symbols, size);
        array<float> errors = zeros<float>(symbols, size);
        without_gil([&, values = estimates.mutable_data(), spreads = errors.mutable_data()] {
            const std::lock_guard lock(d_mutex);
            d_kernel.observe(outputs.data(), levels.data(), 0, symbols);
            for (size_t group = 0; group < d_precoding.groups(); ++group) {
                d_kernel.estimate(group, known.data(), variances.data(), found.data(),
                                  &found[symbols * size]);
                for (size_t n = 0; n < symbols; ++n) {
                    for (const size_t bin : d_carriers.bins()) {
                        if (d_precoding.group(bin, n) == group) {
                            values[n * size + bin] = found[n * size + bin];
                            spreads[n * size + bin] = found[(symbols + n) * size + bin];
                        }
                    }
                }
            }
        });
        return {estimates, errors};
    }

private:
    carrier_map d_carriers;
    sipc d_precoding;
    ftn_equaliser d_kernel;
    std::mutex d_mutex;
};

void bind_equaliser(py::module_& module)
{
    py::class_<grid_equaliser>(module, "ftn_equaliser",
                               R"(The SIPC precoder P, and the MMSE equaliser for y = G P a + w.

These are the parts of an ftn_codec of the same arguments, for turbo loops of your own. All grids are
real [symbols, fft_size].)")
        .def(py::init([](const array_like& pulse, int64_t fft_size, double tau,
                         const carrier_list& carriers, const std::string& pattern, double alpha,
                         double beta, const std::string& equaliser, int64_t degree,
                         int64_t filter_length) {
                 return std::make_unique<grid_equaliser>(
                     to_lattice(pulse, fft_size, tau), carriers.value_or(usual.carriers),
                     sipc(pattern, alpha, beta), to_equaliser(equaliser, degree, filter_length));
             }),
             "pulse"_a, "fft_size"_a, "tau"_a, py::kw_only(), "carriers"_a = py::none(),
             "sipc"_a = "none", "sipc_alpha"_a = sipc::usual_alpha,
             "sipc_beta"_a = sipc::usual_beta, "equaliser"_a = "joint",
             "degree"_a = usual.equaliser.degree, "filter_length"_a = usual.equaliser.filter_length)
        .def("precode", &grid_equaliser::precode, "a"_a, "The symbols to modulate, P a.")
        .def("estimate", &grid_equaliser::estimate, "y"_a, "noise"_a, "means"_a, "variance"_a,
             R"(Returns unbiased estimates of a, and the variances of their errors.

y: the matched filter's outputs. noise: the variance of their noise.
means, variance: what is known of a, and its mean squared error; at first zeros and a's power.)");
}

array<cfloat> encode(shared_ftn_codec& self, const array_like& bits)
{
    const auto given = whole_frame(to_bits(bits, "bits"), "bits", self.data_bits());
    array<cfloat> samples(static_cast<py::ssize_t>(self.samples()));
    self.use([&, out = samples.mutable_data()] { self.encode(given.data(), out); });
    return samples;
}

template <bool History>
array<uint8_t> decode(shared_ftn_codec& self, const array_like& samples, float noise_var,
                      int64_t iterations)
{
    const auto given =
        whole_frame(to_array_1d<cfloat>(samples, "samples"), "samples", self.samples());
    require_range("iterations", iterations, 1, turbo_bicm::most_iterations);
    array<uint8_t> bits(static_cast<py::ssize_t>(self.data_bits()));
    array<uint8_t> history = new_array<uint8_t>(History ? iterations : 0, self.data_bits());
    self.use([&, last = bits.mutable_data(), all = History ? history.mutable_data() : nullptr] {
        self.iterations_run = self.decode(given.data(), noise_var, iterations, last, all);
    });
    return History ? history : bits;
}

array<float> transfer(shared_ftn_codec& self, const array_like& samples, float noise_var,
                      const array_like& priors, int64_t passes)
{
    const auto given =
        whole_frame(to_array_1d<cfloat>(samples, "samples"), "samples", self.samples());
    const auto known =
        whole_frame(to_array_1d<float>(priors, "priors"), "priors", self.code().coded_bits());
    require(std::none_of(known.data(), known.data() + known.size(),
                         [](float llr) { return std::isnan(llr); }),
            "a value of priors", "NaN", "a number");
    array<float> llr(known.size());
    self.use([&, out = llr.mutable_data(), count = to_size(passes, "passes")] {
        self.transfer(given.data(), noise_var, known.data(), count, out);
    });
    return llr;
}

std::shared_ptr<shared_ftn_codec>
make_codec(const array_like& pulse, int64_t fft_size, double tau, int64_t bits_per_symbol,
           const carrier_list& carriers, int64_t data_bits, const std::string& generators,
           std::optional<double> code_rate, const std::string& pattern, double alpha, double beta,
           std::optional<double> precoded_rate, bool protect_bits, bool protect_positions,
           const std::string& equaliser, int64_t degree, int64_t filter_length,
           const std::optional<std::string>& feedback, const std::string& method, bool early_stop)
{
    const ftn_settings settings{to_size(bits_per_symbol, "bits_per_symbol"),
                                carriers.value_or(usual.carriers),
                                to_size(data_bits, "data_bits"),
                                generators,
                                code_rate,
                                sipc(pattern, alpha, beta),
                                precoded_rate,
                                protect_bits,
                                protect_positions,
                                to_equaliser(equaliser, degree, filter_length),
                                feedback ? std::optional(parse_turbo_feedback(*feedback))
                                         : std::nullopt,
                                is_log_map(method),
                                early_stop};
    return std::make_shared<shared_ftn_codec>(to_lattice(pulse, fft_size, tau), settings);
}

void bind_codec(py::module_& module)
{
    shared_class<shared_ftn_codec>(
        module, "ftn_codec",
        R"(Frames of bits to bursts of ftn_modulator, and back by turbo equalisation.

bits_per_symbol: 2, 4, 6 or 8, of Gray QAM with unit power. carriers: a list, or None for all.
data_bits, generators, code_rate: the frame and its rsc_code, punctured or repeated to that rate.
sipc: 'none', 't', 'f' or 'tf', which pre-cancel the shares sipc_alpha and sipc_beta of the
    interference from a symbol's own and adjacent carriers. The receiver then takes 2 or 3 steps.
precoded_rate: gives the precoded symbols their own stretch of the codeword, at that rate.
protect_bits, protect_positions: put the data bits on the strongest label bits, or on the least
    disturbed symbols.
equaliser: 'joint', a polynomial of `degree` in the interference matrix; or `filter_length` taps
    along 'time', 'frequency' or, by SIPC's group, either ('mixed').
feedback: 'ep', 'app' or 'ext'; by default 'ep' for the joint equaliser and 'app' for the others.
method: 'log-map' or 'max-log'. early_stop: end once the bits stop changing.)")
        .def(py::init(&make_codec), "pulse"_a, "fft_size"_a, "tau"_a, "bits_per_symbol"_a,
             py::kw_only(), "carriers"_a = py::none(), "data_bits"_a = usual.data_bits,
             "generators"_a = usual.generators, "code_rate"_a = py::none(), "sipc"_a = "none",
             "sipc_alpha"_a = sipc::usual_alpha, "sipc_beta"_a = sipc::usual_beta,
             "precoded_rate"_a = py::none(), "protect_bits"_a = usual.protect_bits,
             "protect_positions"_a = usual.protect_positions, "equaliser"_a = "joint",
             "degree"_a = usual.equaliser.degree, "filter_length"_a = usual.equaliser.filter_length,
             "feedback"_a = py::none(), "method"_a = "log-map", "early_stop"_a = usual.early_stop)
        .def_property_readonly("data_bits", &shared_ftn_codec::data_bits, "The bits of a frame.")
        .def_property_readonly("samples", &shared_ftn_codec::samples, "The samples of a frame.")
        .def_property_readonly("symbols", &shared_ftn_codec::symbols,
                               "The real symbols of a frame on each carrier.")
        .def_readonly("iterations_run", &shared_ftn_codec::iterations_run,
                      "The iterations that the last frame took.")
        .def("encode", &encode, "bits"_a, "Bits [data_bits] to complex64 [samples].")
        .def("decode", &decode<false>, "samples"_a, "noise_var"_a, "iterations"_a = 10,
             "One frame's bits, as uint8, after at most `iterations`. noise_var is per complex "
             "sample.")
        .def("decode_history", &decode<true>, "samples"_a, "noise_var"_a, "iterations"_a = 10,
             "As decode, but uint8 [iterations, data_bits]: the bits after each iteration.")
        .def(
            "transfer", &transfer, "samples"_a, "noise_var"_a, "priors"_a, "passes"_a = 1,
            R"(The equaliser's extrinsic LLRs if the decoder always answered `priors`, for EXIT charts.

Both have an LLR for each bit of the rsc_code's codeword; a punctured bit gets 0.)");
}

} // namespace
} // namespace gr::postofdm::bindings

PYBIND11_MODULE(ftn, module)
{
    using namespace gr::postofdm::bindings;
    py::module_::import("gnuradio.postofdm.bindings.waveform");
    bind_waveform(module);
    bind_equaliser(module);
    bind_codec(module);
}
