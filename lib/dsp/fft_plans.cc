// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/fft_plans.h"

#include <gnuradio/postofdm/dsp/fft_planning.h>

#include <gnuradio/fft/fft.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

namespace gr::postofdm::kernel {
namespace {

namespace fs = std::filesystem;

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

auto key_of(const fft_shape& shape)
{
    return std::tuple(shape.size, shape.way, shape.count, shape.interleaved_input,
                      shape.interleaved_output, repeatable_plans);
}

} // namespace

bool set_repeatable_ffts(bool repeatable)
{
    return std::exchange(repeatable_plans, repeatable);
}

fftwf_plan shared_plan(const fft_shape& shape)
{
    const std::scoped_lock lock(gr::fft::planner::mutex());
    // Never destroyed: a block's thread may still execute a plan while the process exits.
    static auto& plans = *new std::map<decltype(key_of(shape)), fftwf_plan>;
    fftwf_plan& plan = plans[key_of(shape)];
    if (plan != nullptr) {
        return plan;
    }

    // GNU Radio leaves FFTW's process-wide thread count at whatever its last plan used.
    fftwf_init_threads();
    fftwf_plan_with_nthreads(1);
    aligned_vector<cfloat> input(shape.size * shape.count);
    aligned_vector<cfloat> output(input.size());
    const auto size = static_cast<int>(shape.size);
    const auto count = static_cast<int>(shape.count);
    const fftwf_iodim points{size, shape.interleaved_input ? count : 1,
                             shape.interleaved_output ? count : 1};
    const fftwf_iodim transforms{count, shape.interleaved_input ? 1 : size,
                                 shape.interleaved_output ? 1 : size};
    const int sign = shape.way == fft::direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
    const auto make = [&](unsigned flags) {
        return fftwf_plan_guru_dft(1, &points, 1, &transforms, as_fftw(input.data()),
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
    if (input.size() > largest_measured_size) {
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

} // namespace gr::postofdm::kernel
