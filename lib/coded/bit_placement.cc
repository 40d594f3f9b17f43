// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/coded/bit_placement.h>

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cmath>
#include <numeric>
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

/// Some steps of the trellis, and the symbols that carry them.
struct stretch {
    size_t first_step;
    size_t steps;
    size_t first_symbol;
    size_t symbols;
};

std::vector<stretch> cut_trellis(const placement_rules& rules)
{
    const size_t symbols = rules.group_ends.back();
    if (!rules.first_rate) {
        return {{0, rules.steps, 0, symbols}};
    }
    const double rate = *rules.first_rate;
    const size_t first = rules.group_ends.front();
    require(first > 0 && first < symbols, "precoded_rate", rate,
            "left out unless SIPC precodes some of the symbols");
    const double room = 1.0 * first * rules.bits_per_symbol;
    const double elsewhere = 1.0 * (symbols - first) * rules.bits_per_symbol;
    require_range("precoded_rate", rate, std::max(0.1, (rules.steps - 0.95 * elsewhere) / room),
                  std::min(0.95, (rules.steps - 0.1 * elsewhere) / room));
    const size_t steps = std::clamp<size_t>(std::lround(rate * room), 1, rules.steps - 1);
    return {{0, steps, 0, first}, {steps, rules.steps - steps, first, symbols - first}};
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
    std::mt19937 generator;
    for (const auto& [first_step, steps, first_symbol, count] : cut_trellis(rules)) {
        index_list places(count * rules.bits_per_symbol);
        for (size_t bit = 0; bit < rules.bits_per_symbol; ++bit) {
            std::iota(places.begin() + bit * count, places.begin() + (bit + 1) * count,
                      bit * symbols + first_symbol);
        }
        require(steps <= places.size(), "the number of label bits", places.size(),
                "at least the " + std::to_string(steps) + " systematic bits that they carry");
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

std::vector<uint32_t> shuffled_sources(size_t places, size_t coded_bits)
{
    index_list sources(places);
    for (size_t place = 0; place < places; ++place) {
        sources[place] = place % coded_bits;
    }
    std::mt19937 generator;
    shuffle(sources.begin(), sources.end(), generator);
    return sources;
}

} // namespace gr::postofdm::kernel
