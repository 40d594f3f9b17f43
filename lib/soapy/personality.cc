// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/personality.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <cmath>
#include <map>

namespace gr::postofdm::simulated {
namespace {

std::vector<interval> only(const std::vector<double>& values, double unit)
{
    std::vector<interval> points;
    points.reserve(values.size());
    for (const double value : values) {
        points.push_back({value * unit, value * unit});
    }
    return points;
}

personality plain()
{
    personality radio;
    auto& [out, in] = radio.paths;
    radio.driver_key = "postofdm_sim";
    radio.rates = {{100e3, 61.44e6}};
    // There is no DC to remove, but GNU Radio's stock source block insists on asking for it.
    radio.has_dc_removal = true;
    out.frequencies = {1e6, 6e9};
    out.stages = {{"PGA", {0, 60}}};
    out.unity_gain = 30;
    in = out;
    out.antennas = {"TX"};
    in.antennas = {"RX"};
    return radio;
}

constexpr double hackrf_amplifier = 14;

/// VGA and AMP.
std::vector<double> hackrf_gains_out(double overall)
{
    const double amplifier = overall >= 24 ? hackrf_amplifier : 0;
    return {std::floor(overall) - amplifier, amplifier};
}

/// LNA, AMP and VGA. The LNA gets values that it cannot take.
std::vector<double> hackrf_gains_in(double overall)
{
    const double amplifier = overall >= 52 ? hackrf_amplifier : 0;
    const double rest = std::floor(overall) - amplifier;
    const double last = overall < 66 ? 2 * std::floor(rest / 6) : std::floor(rest * 40 / 62);
    return {rest - last, amplifier, last};
}

personality hackrf()
{
    personality radio;
    auto& [out, in] = radio.paths;
    radio.driver_key = "HackRF";
    radio.rates =
        only({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20}, 1e6);
    radio.coding = {8, 127, 0, true};
    radio.buffer = 131072;
    radio.leading_buffers = 4;
    radio.is_full_duplex = false;
    radio.echoes_gains = true;
    out.antennas = {"TX/RX"};
    out.frequencies = {0, 7.25e9};
    out.filters = only({1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28}, 1e6);
    in = out;
    const gain_stage amplifier{"AMP", {0, hackrf_amplifier}, hackrf_amplifier, {0, 14}};
    out.stages = {{"VGA", {0, 47}, 1}, amplifier};
    out.split_gain = hackrf_gains_out;
    out.unity_gain = 23;
    out.queue = 19 * 131072;
    in.stages = {{"LNA", {0, 40}, 8}, amplifier, {"VGA", {0, 62}, 2}};
    in.split_gain = hackrf_gains_in;
    in.unity_gain = 48;
    in.queue = 15 * 131072;
    return radio;
}

personality lime()
{
    personality radio;
    auto& [out, in] = radio.paths;
    radio.driver_key = "FX3";
    radio.rates = {{100e3, 61.44e6}};
    radio.coding.casts = true;
    radio.buffer = 2040;
    radio.fills_requests = true;
    radio.reports_overflows = false;
    radio.has_dc_removal = true;
    out.frequencies = in.frequencies = {0, 3.8e9};
    out.queue = in.queue = 4194304;
    out.antennas = {"BAND1", "BAND2"};
    out.filters = {{5e6, 40e6}, {50e6, 130e6}};
    out.stages = {{"PAD", {0, 52}, 1}, {"IAMP", {-12, 12}, 1}};
    out.unity_gain = 26;
    out.queue_argument = "txBufferLength";
    in.antennas = {"LNAL", "LNAH", "LNAW"};
    in.filters = {{1.4001e6, 130e6}};
    in.stages = {{"TIA", {0, 12}, 1}, {"LNA", {0, 30}, 1}, {"PGA", {-12, 19}, 1}};
    in.unity_gain = 24;
    in.queue_argument = "rxBufferLength";
    return radio;
}

personality b200()
{
    personality radio;
    auto& [out, in] = radio.paths;
    radio.driver_key = "b200";
    radio.master_clock = 16e6;
    radio.buffer = 2040;
    radio.fills_requests = true;
    radio.has_gain_control = true;
    radio.has_dc_removal = true;
    out.frequencies = {50e6, 6e9};
    out.filters = {{200e3, 56e6}};
    out.queue_unit = 2040;
    out.queue = 16 * out.queue_unit;
    in = out;
    out.antennas = {"TX/RX"};
    out.stages = {{"PGA", {0, 89.75}, 0.25}};
    out.unity_gain = 45;
    out.queue_argument = "num_send_frames";
    in.antennas = {"RX2", "TX/RX"};
    in.stages = {{"PGA", {0, 76}, 1}};
    in.unity_gain = 38;
    in.queue_argument = "num_recv_frames";
    return radio;
}

std::vector<double> bladerf_gains_out(double overall)
{
    return {std::max(-89.75, std::round(overall) - 66)};
}

personality bladerf()
{
    personality radio;
    auto& [out, in] = radio.paths;
    radio.driver_key = "bladeRF";
    radio.rates = {{520834, 61.44e6}};
    radio.coding.casts = true;
    radio.buffer = 4096;
    radio.has_gain_control = true;
    out.filters = in.filters = {{200e3, 56e6}};
    out.queue = in.queue = 32 * 4096;
    out.antennas = {"TX"};
    out.frequencies = {47e6, 6e9};
    out.stages = {{"dsa", {-89.75, 0}, 0.25}};
    out.gain_offset = 66;
    out.split_gain = bladerf_gains_out;
    out.unity_gain = 21;
    in.antennas = {"RX"};
    in.frequencies = {70e6, 6e9};
    in.stages = {{"full", {-4, 71}, 1}};
    in.gain_offset = -11;
    in.unity_gain = 22;
    return radio;
}

personality rtlsdr()
{
    personality radio;
    signal_path& in = radio.paths[1];
    radio.driver_key = "RTLSDR";
    radio.rates = {{225001, 300e3}, {900001, 3.2e6}};
    radio.steady_rate = 2.4e6;
    radio.coding = {8, 128, 0.6F, false};
    radio.buffer = 131072;
    radio.echoes_gains = true;
    radio.has_gain_control = true;
    in.antennas = {"RX"};
    in.frequencies = {24e6, 1764e6};
    in.filters = {{0, 8e6}};
    // Those of the R820T tuner.
    const std::vector<double> levels{0,    0.9,  1.4,  2.7,  3.7,  7.7,  8.7,  12.5, 14.4, 15.7,
                                     16.6, 19.7, 20.7, 22.9, 25.4, 28,   29.7, 32.8, 33.8, 36.4,
                                     37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48,   49.6};
    in.stages = {{"TUNER", {0, levels.back()}, 0, levels}};
    in.unity_gain = 25.4;
    in.queue = 15 * 131072;
    return radio;
}

} // namespace

personality personality_named(const std::string& name)
{
    static const std::map<std::string, personality (*)()> makers{
        {"", plain},    {"hackrf", hackrf},   {"lime", lime},
        {"b200", b200}, {"bladerf", bladerf}, {"rtlsdr", rtlsdr}};
    const auto found = makers.find(name);
    kernel::require(found != makers.end(), "like", name, "hackrf, lime, b200, bladerf or rtlsdr");
    return found->second();
}

} // namespace gr::postofdm::simulated
