// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace gr::postofdm::kernel {

using cfloat = std::complex<float>;
using cdouble = std::complex<double>;
using std::ptrdiff_t;
using std::size_t;

inline constexpr double pi = 3.14159265358979323846;

/// Allocates on cache-line boundaries, which suits FFTW and every vector width.
template <typename T>
struct aligned_allocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    aligned_allocator() = default;
    template <typename U>
    aligned_allocator(const aligned_allocator<U>& /*other*/)
    {
    }
    T* allocate(size_t count)
    {
        return static_cast<T*>(::operator new(count * sizeof(T), alignment));
    }
    void deallocate(T* memory, size_t /*count*/) { ::operator delete(memory, alignment); }
    bool operator==(const aligned_allocator& /*other*/) const { return true; }
    bool operator!=(const aligned_allocator& /*other*/) const { return false; }
};

template <typename T>
using aligned_vector = std::vector<T, aligned_allocator<T>>;

/// Makes room for `count` values. A buffer never shrinks, so that it soon stops allocating.
template <typename Vector>
void grow(Vector& buffer, size_t count)
{
    if (buffer.size() < count) {
        buffer.resize(count);
    }
}

/// Complex values as alternating real and imaginary parts, a view that the standard guarantees.
inline float* as_floats(cfloat* values)
{
    return reinterpret_cast<float*>(values);
}
inline const float* as_floats(const cfloat* values)
{
    return reinterpret_cast<const float*>(values);
}

/// `index` modulo `size`, in 0..size-1 for negative indices too.
inline size_t wrap(ptrdiff_t index, size_t size)
{
    const ptrdiff_t rest = index % static_cast<ptrdiff_t>(size);
    return rest < 0 ? rest + size : rest;
}

inline constexpr size_t divide_up(size_t count, size_t step)
{
    return (count + step - 1) / step;
}

/// exp(2 pi i cycles).
inline cdouble phasor(double cycles)
{
    return std::polar(1.0, 2 * pi * cycles);
}

} // namespace gr::postofdm::kernel
