// SPDX-License-Identifier: GPL-3.0-or-later
// Checked conversion between numpy arrays and the kernels' contiguous buffers.
#pragma once

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/dsp/types.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <optional>
#include <string>
#include <type_traits>

namespace py = pybind11;

namespace gr::postofdm::bindings {

/// An argument of any type, which the binding checks itself. Signatures show it as Hint::name.
template <typename Hint>
class hinted : public py::object
{
public:
    using py::object::object;
    hinted() = default;
    hinted(const py::object& value) : py::object(value) {}
    static bool check_(py::handle /*value*/) { return true; }
};

struct array_hint {
    static constexpr auto name = py::detail::const_name("ArrayLike");
};
using array_like = hinted<array_hint>;

template <typename T>
using array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// Any array-like of numbers as contiguous T, of any shape. Refuses to drop imaginary parts.
template <typename T>
array<T> to_array(const py::handle& values, const std::string& name)
{
    constexpr bool is_real = std::is_arithmetic_v<T>;
    const std::string allowed = is_real ? "an array of real numbers" : "an array of numbers";
    if (py::isinstance<py::str>(values)) {
        kernel::require(false, name, "the text " + std::string(py::repr(values)), allowed);
    }
    const py::array found = py::array::ensure(values);
    kernel::require(static_cast<bool>(found), name, "ragged", allowed);
    const std::string kinds = is_real ? "biuf" : "biufc";
    if (kinds.find(found.dtype().kind()) == std::string::npos) {
        kernel::require(false, name, "of type " + std::string(py::str(found.dtype())), allowed);
    }
    array<T> result(found);
    // numpy.frombuffer() with an offset gives arrays at any address.
    const bool is_aligned = (result.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_) != 0;
    return is_aligned ? result : array<T>(result.attr("copy")());
}

/// Throws ValueError, quoting the shape of `values`, unless `holds`.
inline void require_shape(bool holds, const py::array& values, const std::string& name,
                          const std::string& allowed)
{
    if (!holds) {
        kernel::require(false, "the shape of " + name, std::string(py::str(values.attr("shape"))),
                        allowed);
    }
}

template <typename T>
array<T> to_array_1d(const py::handle& values, const std::string& name)
{
    array<T> result = to_array<T>(values, name);
    require_shape(result.ndim() == 1, result, name, "one-dimensional");
    return result;
}

/// Exactly one frame of `size` values, which the error message counts as `items`.
template <typename T>
array<T> whole_frame(array<T> values, const std::string& items, size_t size)
{
    kernel::require(static_cast<size_t>(values.size()) == size, "the number of " + items,
                    values.size(), std::to_string(size) + ", one frame");
    return values;
}

/// An array of any number of rows, each of `columns` values.
template <typename T>
array<T> to_array_2d(const py::handle& values, const std::string& name, size_t columns)
{
    array<T> result = to_array<T>(values, name);
    require_shape(result.ndim() == 2 && static_cast<size_t>(result.shape(1)) == columns, result,
                  name, "(n, " + std::to_string(columns) + ")");
    return result;
}

template <typename T>
std::vector<T> to_vector(const py::handle& values, const std::string& name)
{
    const array<T> result = to_array_1d<T>(values, name);
    return {result.data(), result.data() + result.size()};
}

template <typename T>
array<T> new_array(size_t rows, size_t columns)
{
    return array<T>(std::vector<size_t>{rows, columns});
}

template <typename T>
array<T> zeros(size_t rows, size_t columns)
{
    array<T> result = new_array<T>(rows, columns);
    std::fill_n(result.mutable_data(), result.size(), T{});
    return result;
}

template <typename T>
array<T> copy_of(const std::vector<T>& values)
{
    return array<T>(values.size(), values.data());
}

inline std::vector<size_t> shape_of(const py::array& values)
{
    return {values.shape(), values.shape() + values.ndim()};
}

/// A size or count. It arrives signed so that a negative one gets a ValueError, not a TypeError.
inline size_t to_size(int64_t value, const std::string& name)
{
    kernel::require(value >= 0, name, value, "zero or more");
    return static_cast<size_t>(value);
}

inline std::optional<size_t> to_size(std::optional<int64_t> value, const std::string& name)
{
    return value ? std::optional(to_size(*value, name)) : std::nullopt;
}

/// It arrives wide so that a huge one gets a ValueError, not a TypeError.
inline int to_int(int64_t value, const std::string& name)
{
    const auto narrow = static_cast<int>(value);
    kernel::require(narrow == value, name, value, "far smaller");
    return narrow;
}

/// Runs `work`, which must not touch Python objects, while other Python threads may run.
template <typename Work>
auto without_gil(Work&& work)
{
    const py::gil_scoped_release release;
    return work();
}

} // namespace gr::postofdm::bindings

template <typename Hint>
struct pybind11::detail::handle_type_name<gr::postofdm::bindings::hinted<Hint>> {
    static constexpr auto name = Hint::name;
};
