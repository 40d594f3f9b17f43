// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/fft.h>

#include <gnuradio/postofdm/dsp/fft_planning.h>
#include <gnuradio/postofdm/dsp/require.h>

#include <fftw3.h>
#include <gnuradio/fft/fft.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

namespace gr::postofdm::kernel {
namespace {

namespace fs = std::filesystem;

constexpr size_t largest_size = size_t{1} << 24;
// Measuring a longer transform takes many seconds, and gains little once it outgrows the cache.
constexpr size_t largest_measured_size = size_t{1} << 15;

thread_local bool repeatable_plans = false;

fs::path wisdom_file()
{
    const char* cache = std::getenv("XDG_CACHE_HOME");
    if (cache != nullptr && *cache != '\0') {
        return fs::path(cache) / "postofdm" / "fftwf_wisdom";
    }
    std::error_code ignored;
    const char* home = std::getenv("HOME");
    if (home != nullptr && fs::is_directory(home, ignored)) {
        return fs::path(home) / ".cache" / "postofdm" / "fftwf_wisdom";
    }
    return {};
}

/// Wisdom only saves time, so a failure to store it is ignored.
void save_wisdom(const fs::path& file)
{
    if (file.empty()) {
        return;
    }
    std::error_code ignored;
    fs::create_directories(file.parent_path(), ignored);
    const std::string draft = file.string() + "." + std::to_string(getpid());
    if (fftwf_export_wisdom_to_filename(draft.c_str()) != 0) {
        fs::rename(draft, file, ignored);
    }
    fs::remove(draft, ignored);
}

fftwf_complex* as_fftw(const cfloat* values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<cfloat*>(values));
}

fftwf_plan shared_plan(size_t size, int sign)
{
    const std::scoped_lock lock(gr::fft::planner::mutex());
    // Never destroyed: a block's thread may still execute a plan while the process exits.
    static auto& plans = *new std::map<std::tuple<size_t, int, bool>, fftwf_plan>;
    fftwf_plan& plan = plans[{size, sign, repeatable_plans}];
    if (plan != nullptr) {
        return plan;
    }

    // GNU Radio leaves FFTW's process-wide thread count at whatever its last plan used.
    fftwf_init_threads();
    fftwf_plan_with_nthreads(1);
    aligned_vector<cfloat> input(size);
    aligned_vector<cfloat> output(size);
    const auto make = [&](unsigned flags) {
        return fftwf_plan_dft_1d(static_cast<int>(size), as_fftw(input.data()),
                                 as_fftw(output.data()), sign, flags);
    };
    if (repeatable_plans) {
        // Even an estimate follows the wisdom of earlier measurements, so that is set aside.
        char* wisdom = fftwf_export_wisdom_to_string();
        fftwf_forget_wisdom();
        plan = make(FFTW_ESTIMATE);
        fftwf_import_wisdom_from_string(wisdom);
        std::free(wisdom);
        return plan;
    }
    if (size > largest_measured_size) {
        return plan = make(FFTW_ESTIMATE);
    }
    const fs::path file = wisdom_file();
    fftwf_import_wisdom_from_filename(file.c_str());
    plan = make(FFTW_MEASURE | FFTW_WISDOM_ONLY);
    if (plan == nullptr) {
        plan = make(FFTW_MEASURE);
        save_wisdom(file);
    }
    return plan;
}

} // namespace

bool set_repeatable_ffts(bool repeatable)
{
    return std::exchange(repeatable_plans, repeatable);
}

fft::fft(size_t size, direction way)
    : d_input(require_range("the FFT size", size, 1, largest_size)), d_output(size),
      d_plan(shared_plan(size, way == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD))
{
}

cfloat* fft::execute(const cfloat* values)
{
    if (fftwf_alignment_of(const_cast<float*>(as_floats(values))) != 0) {
        std::copy_n(values, size(), input());
        values = input();
    }
    fftwf_execute_dft(d_plan, as_fftw(values), as_fftw(output()));
    return output();
}

} // namespace gr::postofdm::kernel
