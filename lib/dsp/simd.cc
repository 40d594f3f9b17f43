// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/dsp/simd.h>

#include <hwy/targets.h>
#include <strings.h>

#include <cstdio>
#include <cstdlib>

namespace gr::postofdm::kernel {
namespace {

std::string target_name(int64_t target)
{
    return target == HWY_EMU128 ? "portable" : hwy::TargetName(target);
}

struct target_choice {
    std::vector<std::string> available;
    std::string chosen;

    target_choice()
    {
        const char* wanted = std::getenv("POSTOFDM_SIMD");
        for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
            available.push_back(target_name(target));
            if (wanted != nullptr && strcasecmp(wanted, available.back().c_str()) == 0) {
                chosen = available.back();
                hwy::DisableTargets(target - 1); // Better targets have lower bits.
            }
        }
        if (!chosen.empty()) {
            return;
        }
        chosen = available.front();
        if (wanted != nullptr && *wanted != '\0') {
            std::string names;
            for (const std::string& name : available) {
                names += " " + name;
            }
            std::fprintf(stderr, "postofdm: ignoring POSTOFDM_SIMD=%s; this machine runs:%s\n",
                         wanted, names.c_str());
        }
    }
};

// Made when the library loads, before any kernel dispatches.
const target_choice choice;

} // namespace

std::vector<std::string> simd_targets()
{
    return choice.available;
}

std::string simd_target()
{
    return choice.chosen;
}

} // namespace gr::postofdm::kernel
