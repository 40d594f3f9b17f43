// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/coded/bit_placement.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace gr::postofdm::kernel {
namespace {

using index_list = std::vector<uint32_t>;

/// std::shuffle differs between libraries, whereas the generator's numbers are fixed.
void shuffle(index_list::iterator first, index_list::iterator last, std::mt19937& generator)
{
    for (auto left = static_cast<uint64_t>(last - first); left > 1; --left) {
        std::iter_swap(first + (left - 1), first + (generator() * left >> 32));
    }
}

/// The step at which each group's stretch ends.
std::vector<size_t> share_steps(const placement_rules& rules)
{
    const size_t symbols = rules.group_ends.back();
    const size_t first_symbols = rules.group_ends.front();
    size_t first_steps = rules.steps * first_symbols / symbols;
    if (rules.first_rate) {
        const double rate = *rules.first_rate;
        require(first_symbols < symbols, "precoded_rate", rate,
                "left out unless SIPC precodes some of the symbols");
        const double room = 1.0 * first_symbols * rules.bits_per_symbol;
        const double elsewhere = 1.0 * (symbols - first_symbols) * rules.bits_per_symbol;
        require_range("precoded_rate", rate, std::max(0.1, (rules.steps - 0.95 * elsewhere) / room),
                      std::min(0.95, (rules.steps - 0.1 * elsewhere) / room));
        first_steps = std::lround(rate * room);
    }
    std::vector<size_t> ends;
    for (const size_t end : rules.group_ends) {
        const size_t further = (rules.steps - first_steps) * (end - first_symbols);
        ends.push_back(first_steps + (further == 0 ? 0 : further / (symbols - first_symbols)));
    }
    return ends;
}

/// `count` coded bits: every step's systematic bit, then each parity in turn, and so round again.
index_list choose_bits(size_t first_step, size_t steps, unsigned outputs, size_t count)
{
    index_list bits;
    bits.reserve(count);
    for (size_t pass = 0; bits.size() < count; ++pass) {
        const size_t taken = std::min(steps, count - bits.size());
        for (size_t k = 0; k < taken; ++k) {
            const size_t step = taken == steps ? k : k * steps / taken;
            bits.push_back((first_step + step) * outputs + pass % outputs);
        }
    }
    return bits;
}

} // namespace

bit_placement place_bits(const placement_rules& rules)
{
    const size_t symbols = rules.group_ends.back();
    bit_placement placement{rules.group_ends, index_list(symbols * rules.bits_per_symbol)};
    const auto weakness = [&](uint32_t place) {
        return std::pair(rules.on_strong_bits ? place / symbols : 0,
                         rules.disturbances.empty() ? 0 : rules.disturbances[place % symbols]);
    };
    const std::vector<size_t> step_ends = share_steps(rules);
    std::mt19937 generator;
    for (size_t group = 0; group < step_ends.size(); ++group) {
        index_list places;
        for (size_t bit = 0; bit < rules.bits_per_symbol; ++bit) {
            for (size_t symbol = group == 0 ? 0 : rules.group_ends[group - 1];
                 symbol < rules.group_ends[group]; ++symbol) {
                places.push_back(bit * symbols + symbol);
            }
        }
        const size_t first_step = group == 0 ? 0 : step_ends[group - 1];
        const size_t steps = step_ends[group] - first_step;
        require(steps <= places.size() && (steps > 0 || places.empty()), "the frame's length",
                rules.steps, "more bits than that, to spread over the groups of symbols");
        shuffle(places.begin(), places.end(), generator);
        if (rules.on_strong_bits || !rules.disturbances.empty()) {
            std::stable_sort(places.begin(), places.end(), [&](uint32_t left, uint32_t right) {
                return weakness(left) < weakness(right);
            });
            shuffle(places.begin(), places.begin() + steps, generator);
            shuffle(places.begin() + steps, places.end(), generator);
        }
        const index_list bits = choose_bits(first_step, steps, rules.outputs, places.size());
        for (size_t k = 0; k < places.size(); ++k) {
            placement.sources[places[k]] = bits[k];
        }
    }
    return placement;
}

} // namespace gr::postofdm::kernel
