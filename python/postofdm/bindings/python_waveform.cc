// SPDX-License-Identifier: GPL-3.0-or-later
// The link's view of a waveform that is written in Python. Any thread may call it.
#include "arrays.h"

#include <gnuradio/postofdm/waveform/waveform.h>

namespace gr::postofdm::bindings {
namespace {

using namespace kernel;
using namespace py::literals;

/// Its holder may be dropped by a thread that does not have the GIL.
std::shared_ptr<py::object> shared(const py::object& modem)
{
    return {new py::object(modem), [](py::object* held) {
                if (Py_IsInitialized() != 0) {
                    const py::gil_scoped_acquire gil;
                    delete held;
                }
            }};
}

template <typename T>
array<T> copy_in(const T* values, const std::vector<size_t>& shape)
{
    return array<T>(shape, values);
}

/// The values of a method's result, of which there must be `size`.
template <typename T>
array<T> result_of(const py::handle& result, const char* method, size_t size)
{
    array<T> values = to_array<T>(result, std::string("the result of ") + method);
    require_shape(static_cast<size_t>(values.size()) == size, values, method,
                  "that of " + std::to_string(size) + " values");
    return values;
}

template <typename T>
void copy_out(const py::handle& result, const char* method, size_t size, T* out)
{
    std::copy_n(result_of<T>(result, method, size).data(), size, out);
}

class python_modulator : public modulator
{
public:
    python_modulator(std::shared_ptr<py::object> modem, const receiver_geometry& geometry)
        : d_modem(std::move(modem)), d_geometry(geometry)
    {
    }

    size_t fft_size() const override { return d_geometry.fft_size; }
    size_t row_hop() const override { return d_geometry.row_hop; }
    size_t tail() const override { return d_geometry.tail; }
    bool needs_whole_burst() const override { return true; }
    void push(const cfloat* /*row*/, cfloat* /*out*/) override { refuse_stream(); }
    void flush(cfloat* /*out*/) override { refuse_stream(); }
    void reset() override {}

    void modulate(const cfloat* grid, size_t rows, cfloat* out) override
    {
        if (rows > 0) {
            const py::gil_scoped_acquire gil;
            copy_out(d_modem->attr("modulate")(copy_in(grid, {rows, fft_size()})), "modulate",
                     length(rows), out);
        }
    }

private:
    static void refuse_stream() { throw std::logic_error("this modulator needs whole bursts"); }

    std::shared_ptr<py::object> d_modem;
    receiver_geometry d_geometry;
};

class python_receiver : public receiver
{
public:
    python_receiver(std::shared_ptr<py::object> modem, const receiver_geometry& geometry)
        : receiver(geometry), d_modem(std::move(modem))
    {
    }

    void set_band(carrier_band /*band*/) override {}

    void demodulate(const cfloat* samples, size_t first_row, size_t rows, channel_state& channel,
                    cfloat* cells, float* variances) override
    {
        require(first_row == 0, "first_row", first_row, "0, as this receiver needs whole bursts");
        const size_t size = fft_size();
        const float noise_var = ask_channel(channel, rows);
        const py::gil_scoped_acquire gil;
        // Where a clock's drift moves the window, the rows of each place come from a call of their
        // own.
        for (size_t first = 0, end = 0; first < rows; first = end) {
            while (end < rows && d_shifts[end] == d_shifts[first]) {
                ++end;
            }
            const py::tuple result = d_modem->attr("demodulate")(
                copy_in(samples + d_shifts[first], {geometry().length(rows)}),
                copy_in(d_responses.data(), {rows, size}), noise_var);
            const auto found = result_of<cfloat>(result[0], "demodulate", rows * size);
            const auto errors = result_of<float>(result[1], "demodulate", rows * size);
            std::copy_n(found.data() + first * size, (end - first) * size, cells + first * size);
            if (variances != nullptr) {
                std::copy_n(errors.data() + first * size, (end - first) * size,
                            variances + first * size);
            }
        }
    }

private:
    /// Notes each row's response and shift, and returns the noise.
    float ask_channel(channel_state& channel, size_t rows)
    {
        const size_t size = fft_size();
        d_responses.assign(rows * size, 1);
        d_shifts.resize(rows);
        float noise_var = 0;
        for (size_t row = 0; row < rows; ++row) {
            const channel_snapshot now =
                channel.at(geometry().first_time + row * geometry().interval);
            if (now.response != nullptr) {
                std::copy_n(now.response, size, &d_responses[row * size]);
            }
            d_shifts[row] = now.shift;
            noise_var = now.noise_var;
        }
        return noise_var;
    }

    std::shared_ptr<py::object> d_modem;
    std::vector<cfloat> d_responses;
    std::vector<ptrdiff_t> d_shifts;
};

class python_waveform : public waveform
{
public:
    python_waveform(const std::shared_ptr<py::object>& modem, const receiver_geometry& geometry,
                    std::vector<float> pulse, size_t guard, double noise_gain, size_t spread_rows)
        : waveform(std::make_shared<python_modulator>(modem, geometry),
                   std::make_shared<python_receiver>(modem, geometry), std::move(pulse)),
          d_modem(modem), d_guard(guard),
          d_noise_gain(require_range("noise_gain", noise_gain, 1e-30, 1e30)),
          d_spread_rows(spread_rows)
    {
    }

    size_t guard() const override { return d_guard; }
    double probe_noise_gain() const override { return d_noise_gain; }
    size_t spread_rows() const override { return d_spread_rows; }

    void begin_probes(size_t rows) override
    {
        d_probes.resize(rows * fft_size());
        d_probed = nullptr;
    }

    const cfloat* probe(const cfloat* samples, size_t row) override
    {
        const size_t rows = d_probes.size() / fft_size();
        require(row < rows, "the probed row", row, "one of those announced");
        if (const cfloat* const burst = samples - row * row_hop(); burst != d_probed) {
            const py::gil_scoped_acquire gil;
            copy_out(d_modem->attr("analyse")(copy_in(burst, {sender().length(rows)})), "analyse",
                     d_probes.size(), d_probes.data());
            d_probed = burst;
        }
        return &d_probes[row * fft_size()];
    }

    void pin_pilots(cfloat* grid, size_t rows, pilot_positions pilots) override
    {
        const py::gil_scoped_acquire gil;
        const auto pinned =
            result_of<cfloat>(d_modem->attr("pin_pilots")(copy_in(grid, {rows, fft_size()}),
                                                          pilots.rows, pilots.bins),
                              "pin_pilots", rows * fft_size());
        for (const size_t row : pilots.rows) {
            for (const size_t bin : pilots.bins) {
                grid[row * fft_size() + bin] = pinned.data()[row * fft_size() + bin];
            }
        }
    }

    void spread(cfloat* cells, size_t rows, size_t count) override
    {
        transform("spread", cells, rows, count);
    }
    void despread(cfloat* cells, size_t rows, size_t count) override
    {
        transform("despread", cells, rows, count);
    }

private:
    void transform(const char* method, cfloat* cells, size_t rows, size_t count) const
    {
        const py::gil_scoped_acquire gil;
        copy_out(d_modem->attr(method)(copy_in(cells, {rows, count})), method, rows * count, cells);
    }

    std::shared_ptr<py::object> d_modem;
    size_t d_guard;
    double d_noise_gain;
    size_t d_spread_rows;
    std::vector<cfloat> d_probes;
    /// Row 0 of the samples that d_probes came from.
    const cfloat* d_probed = nullptr;
};

std::shared_ptr<waveform> make_waveform(const py::object& modem, size_t fft_size, size_t hop,
                                        size_t tail, size_t guard, const array_like& pulse,
                                        double noise_gain, size_t spread_rows)
{
    require_range("fft_size", fft_size, 2, largest_fft_size);
    require_range("hop", hop, 1, 1 << 24);
    const double middle = (hop + require_range("tail", tail, 0, 1 << 24) + guard - 1) / 2.0;
    const receiver_geometry geometry{fft_size, hop,    tail,      0,
                                     fft_size, middle, 1.0 * hop, std::max<size_t>(spread_rows, 1),
                                     true};
    return std::make_shared<python_waveform>(
        shared(modem), geometry, to_vector<float>(pulse, "pulse"), guard, noise_gain, spread_rows);
}

} // namespace

PYBIND11_MODULE(python_waveform, module)
{
    py::module_::import("gnuradio.postofdm.bindings.waveform");
    module.def("make_waveform", &make_waveform, "modem"_a, "fft_size"_a, "hop"_a, "tail"_a,
               "guard"_a, "pulse"_a, "noise_gain"_a, "spread_rows"_a,
               "A link waveform that calls the methods of `modem`.");
}

} // namespace gr::postofdm::bindings
