// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::postofdm::simulated {

struct interval {
    double low;
    double high;
};

struct gain_stage {
    std::string name;
    interval range;
    /// The hardware rounds down to this. 0 if it takes any value.
    double step = 0;
    /// If not empty, the hardware takes the first of these that reaches the request.
    std::vector<double> levels = {};
};

/// One direction of a radio. Sizes are in samples.
struct signal_path {
    /// None for a direction that the radio lacks. The first is the default.
    std::vector<std::string> antennas;
    interval frequencies = {};
    std::vector<interval> filters;
    std::vector<gain_stage> stages;
    /// The driver's overall gain less the sum of the stages.
    double gain_offset = 0;
    /// The overall gain at which a signal keeps its level.
    double unity_gain = 0;
    /// The stages' values for an overall gain. If null, they are filled in their order.
    std::vector<double> (*split_gain)(double overall) = nullptr;
    /// 0 where the queue is given in seconds.
    int64_t queue = 0;
    /// The device argument that changes the queue, and the samples that it counts as one.
    std::string queue_argument;
    int64_t queue_unit = 1;
};

/// How floats become the converter's codes, and back.
struct sample_coding {
    int bits = 12;
    /// The code that stands for 1.
    float full_scale = 2048;
    /// Added to each received code.
    float bias = 0;
    /// The driver casts what it sends, which cuts towards zero and wraps beyond full scale.
    bool casts = false;
};

/// The habits of a radio behind its SoapySDR driver. docs/simulated-radios.md tells where they come
/// from.
struct personality {
    std::string driver_key;
    std::vector<interval> rates;
    /// If not 0, the rates are this clock over 1 to 512.
    double master_clock = 0;
    /// If not 0, what is received beyond this rate is lost between buffers, and never reported.
    double steady_rate = 0;
    /// By SoapySDR's directions: out, then in.
    std::array<signal_path, 2> paths;
    sample_coding coding;
    size_t buffer = 8192;
    /// The buffers of zeros that go ahead of the first samples, and of those after an underflow.
    int64_t leading_buffers = 1;
    bool is_full_duplex = true;
    /// A read or a write returns only once the whole request is done.
    bool fills_requests = false;
    bool reports_overflows = true;
    /// A gain reads back as it was asked for, whatever the hardware made of it.
    bool echoes_gains = false;
    bool has_gain_control = false;
    bool has_dc_removal = false;
};

/// An empty name gives the plain radio. Throws std::invalid_argument for an unknown one.
personality personality_named(const std::string& name);

} // namespace gr::postofdm::simulated
