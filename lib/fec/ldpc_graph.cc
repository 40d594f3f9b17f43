// SPDX-License-Identifier: GPL-3.0-or-later
#include "fec/ldpc_graph.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_graph.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::postofdm::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using check_tag = hn::CappedTag<int16_t, ldpc_graph::most_lanes>;
using checks = hn::Vec<check_tag>;
using port = ldpc_graph::port;
constexpr size_t group_size = ldpc_graph::group_size;

HWY_INLINE size_t wrapped(size_t item)
{
    return item < group_size ? item : item - group_size;
}

// Magnitudes count as unsigned, since that of -32768 does not fit otherwise.
using magnitude_tag = hn::RebindToUnsigned<check_tag>;

HWY_INLINE checks smaller(checks a, checks b)
{
    const magnitude_tag du;
    return hn::BitCast(check_tag(), hn::Min(hn::BitCast(du, a), hn::BitCast(du, b)));
}

HWY_INLINE checks larger(checks a, checks b)
{
    const magnitude_tag du;
    return hn::BitCast(check_tag(), hn::Max(hn::BitCast(du, a), hn::BitCast(du, b)));
}

/**
 * The magnitude of the LLR of two bits' sum: min(a, b) - f(|a - b|) + f(a + b), where
 * f(x) = ln(1 + exp(-x)) is taken as (255 - x)^2 / 1024 up to 255 steps, and as 0 beyond.
 */
HWY_INLINE checks combined(checks a, checks b)
{
    const check_tag d;
    const magnitude_tag du;
    const auto reach = hn::Set(du, 255);
    const auto low = hn::BitCast(du, smaller(a, b));
    const auto high = hn::BitCast(du, larger(a, b));
    const auto near = hn::SaturatedSub(hn::Add(reach, low), high);
    const auto far = hn::SaturatedSub(near, hn::Add(low, low));
    const auto correction = hn::ShiftRight<10>(hn::Sub(hn::Mul(near, near), hn::Mul(far, far)));
    return hn::BitCast(d, hn::Sub(low, correction));
}

/// As combined(), but without f(a + b). That understates only what is too weak to matter.
HWY_INLINE checks roughly_combined(checks a, checks b)
{
    const magnitude_tag du;
    const auto low = hn::BitCast(du, smaller(a, b));
    const auto high = hn::BitCast(du, larger(a, b));
    const auto near = hn::SaturatedSub(hn::Add(hn::Set(du, 255), low), high);
    return hn::BitCast(check_tag(), hn::SaturatedSub(low, hn::ShiftRight<10>(hn::Mul(near, near))));
}

/// Combining never raises a magnitude, so limiting where a sweep starts limits every message.
HWY_INLINE checks limited_magnitude(checks value)
{
    const auto limit = hn::Set(check_tag(), ldpc_graph::largest_message);
    return hn::Abs(hn::Clamp(value, hn::Neg(limit), limit));
}

/// Where a vector of checks keeps what belongs to one of its edges.
struct edge_memory {
    const int16_t* old_belief;
    /// Holds what the bits told until it gets their new beliefs.
    int16_t* belief;
    int16_t* message;
    int16_t* prefix;

    HWY_INLINE edge_memory operator+(size_t lanes) const
    {
        return {old_belief + lanes, belief + lanes, message + lanes, prefix + lanes};
    }

    /// A bit tells a check its belief without that check's last message, if there was one.
    template <bool Fresh>
    HWY_INLINE checks told() const
    {
        const checks old = hn::LoadU(check_tag(), old_belief);
        return Fresh ? old : hn::SaturatedSub(old, hn::Load(check_tag(), message));
    }

    HWY_INLINE checks value() const { return hn::Load(check_tag(), belief); }

    /// `signs` is the XOR of what all bits told.
    HWY_INLINE void answer(checks value, checks signs, checks magnitude) const
    {
        const check_tag d;
        const checks sign = hn::ShiftRight<15>(hn::Xor(signs, value));
        const checks sent = hn::Sub(hn::Xor(magnitude, sign), sign);
        hn::Store(sent, d, message);
        hn::Store(hn::SaturatedAdd(value, sent), d, belief);
    }
};

/// The exact rule: each bit hears the combination of all others, from a sweep in each direction.
struct exact_rule {
    /// The combined magnitudes of the bits met so far in this direction.
    checks met;

    HWY_INLINE void first(checks value) { met = limited_magnitude(value); }

    HWY_INLINE void next(checks value, const edge_memory& edge)
    {
        hn::Store(met, check_tag(), edge.prefix);
        met = combined(met, hn::Abs(value));
    }

    HWY_INLINE checks last(checks value) { return std::exchange(met, limited_magnitude(value)); }

    HWY_INLINE checks previous(checks value, const edge_memory& edge)
    {
        const checks others = combined(met, hn::Load(check_tag(), edge.prefix));
        met = combined(met, hn::Abs(value));
        return others;
    }

    HWY_INLINE checks back_at_first(checks /*value*/) const { return met; }
};

/**
 * A third of the combining: the weakest bit hears all others, and they hear all bits, themselves
 * included. Among many bits, one that is not the weakest makes little difference.
 */
struct weakest_rule {
    checks weakest;
    checks others;
    checks all;

    HWY_INLINE void first(checks value)
    {
        weakest = limited_magnitude(value);
        others = hn::Set(check_tag(), ldpc_graph::largest_message);
    }

    HWY_INLINE void next(checks value, const edge_memory& /*edge*/) { meet(value); }

    HWY_INLINE checks last(checks value)
    {
        meet(value);
        all = combined(others, weakest);
        return heard_by(value);
    }

    HWY_INLINE checks previous(checks value, const edge_memory& /*edge*/) const
    {
        return heard_by(value);
    }

    HWY_INLINE checks back_at_first(checks value) const { return heard_by(value); }

private:
    HWY_INLINE void meet(checks value)
    {
        others = roughly_combined(others, larger(weakest, hn::Abs(value)));
        weakest = smaller(weakest, hn::Abs(value));
    }

    HWY_INLINE checks heard_by(checks value) const
    {
        return hn::IfThenElse(hn::Eq(hn::Abs(value), weakest), others, all);
    }
};

/// One vector of checks, which meets its bits first forwards and then backwards.
template <typename Rule, bool Fresh>
struct check_sweep {
    Rule rule;
    checks signs;

    HWY_INLINE void begin(const edge_memory& edge)
    {
        const checks value = edge.told<Fresh>();
        hn::Store(value, check_tag(), edge.belief);
        signs = value;
        rule.first(value);
    }

    HWY_INLINE void note(const edge_memory& edge)
    {
        const checks value = edge.told<Fresh>();
        hn::Store(value, check_tag(), edge.belief);
        signs = hn::Xor(signs, value);
        rule.next(value, edge);
    }

    HWY_INLINE void turn(const edge_memory& edge)
    {
        const checks value = edge.told<Fresh>();
        signs = hn::Xor(signs, value);
        edge.answer(value, signs, rule.last(value));
    }

    HWY_INLINE void reply(const edge_memory& edge)
    {
        const checks value = edge.value();
        edge.answer(value, signs, rule.previous(value, edge));
    }

    HWY_INLINE void end(const edge_memory& edge) const
    {
        const checks value = edge.value();
        edge.answer(value, signs, rule.back_at_first(value));
    }
};

/// Updates a layer, two vectors at a time to hide the latency of combined(). Returns its end.
template <typename Rule, bool Fresh>
HWY_NOINLINE int16_t* update_checks(const port* HWY_RESTRICT ports, size_t degree,
                                    int16_t* HWY_RESTRICT messages, int16_t* HWY_RESTRICT prefixes)
{
    const size_t lanes = hn::Lanes(check_tag());
    const size_t step = 2 * lanes;
    const size_t last = degree - 1;
    for (size_t check = 0; check < group_size; check += step, messages += degree * step) {
        const auto memory = [&](size_t edge) {
            return edge_memory{ports[edge].in + wrapped(ports[edge].offset + check),
                               ports[edge].out + check, messages + edge * step,
                               prefixes + edge * step};
        };
        check_sweep<Rule, Fresh> left{};
        check_sweep<Rule, Fresh> right{};
        edge_memory at = memory(0);
        left.begin(at);
        right.begin(at + lanes);
        for (size_t edge = 1; edge < last; ++edge) {
            at = memory(edge);
            left.note(at);
            right.note(at + lanes);
        }
        at = memory(last);
        left.turn(at);
        right.turn(at + lanes);
        for (size_t edge = last - 1; edge > 0; --edge) {
            at = memory(edge);
            left.reply(at);
            right.reply(at + lanes);
        }
        at = memory(0);
        left.end(at);
        right.end(at + lanes);
    }
    return messages;
}

/// Continues a group from item `written`, a multiple of the lanes, as far as it is ever read.
HWY_INLINE void continue_from(size_t written, int16_t* beliefs)
{
    const check_tag d;
    for (size_t item = written; item < group_size + 2 * hn::Lanes(d); item += hn::Lanes(d)) {
        hn::Store(hn::LoadU(d, beliefs + item - group_size), d, beliefs + item);
    }
}

/// Where a layer meets a group twice, adds what the earlier circulant changed to the later's
/// result.
HWY_INLINE void merge(const ldpc_graph::group& earlier, size_t shift, const port& later,
                      size_t written)
{
    const check_tag d;
    for (size_t check = 0; check < written; check += hn::Lanes(d)) {
        const size_t plain = wrapped(check);
        const auto change =
            hn::SaturatedSub(hn::LoadU(d, earlier.beliefs + wrapped(earlier.item(shift) + plain)),
                             hn::LoadU(d, later.in + wrapped(later.offset + plain)));
        hn::Store(hn::SaturatedAdd(hn::Load(d, later.out + check), change), d, later.out + check);
    }
}

HWY_INLINE void connect(ldpc_graph& graph, const ldpc_code::layer& layer)
{
    port* next = graph.ports.data();
    for (const auto [index, shift] : layer) {
        next->in = graph.groups[index].beliefs;
        next->offset = graph.groups[index].item(shift);
        ++next;
    }
}

/// Makes the ports' outputs the groups' buffers, and the buffers that they replace the spare ones.
HWY_INLINE void commit(ldpc_graph& graph, const ldpc_code::layer& layer)
{
    const size_t step = 2 * hn::Lanes(check_tag());
    const size_t written = divide_up(group_size, step) * step;
    port* next = graph.ports.data();
    for (const auto [index, shift] : layer) {
        ldpc_graph::group& group = graph.groups[index];
        if (group.beliefs != next->in) {
            merge(group, shift, *next, written);
        }
        continue_from(written, next->out);
        std::swap(group.beliefs, next->out);
        group.rotation = shift;
        ++next;
    }
}

/// Sets the bit that check 0 would read through a port, and returns what it was.
HWY_INLINE int16_t exchange_first(int16_t* beliefs, size_t item, int16_t value)
{
    if (item + group_size < ldpc_graph::buffer_size) {
        beliefs[item + group_size] = value;
    }
    return std::exchange(beliefs[item], value);
}

/// The accumulator does not wrap around, so check 0 meets a certain zero instead of its last bit.
class open_accumulator
{
public:
    explicit open_accumulator(ldpc_graph& graph)
        : d_group(graph.groups[graph.layers[0][0].group]),
          d_belief(exchange_first(d_group.beliefs, d_group.item(group_size - 1), INT16_MAX))
    {
    }
    ~open_accumulator() { exchange_first(d_group.beliefs, d_group.item(group_size - 1), d_belief); }
    open_accumulator(const open_accumulator&) = delete;
    open_accumulator& operator=(const open_accumulator&) = delete;

private:
    ldpc_graph::group& d_group;
    int16_t d_belief;
};

void iterate_layers(ldpc_graph& graph)
{
    constexpr size_t most_bits_for_exact_rule = 9;
    const auto exact =
        graph.fresh ? update_checks<exact_rule, true> : update_checks<exact_rule, false>;
    const auto quick =
        graph.fresh ? update_checks<weakest_rule, true> : update_checks<weakest_rule, false>;
    int16_t* messages = graph.messages.data();
    const auto pass = [&](const ldpc_code::layer& layer) HWY_ATTR {
        connect(graph, layer);
        const auto update = layer.size() <= most_bits_for_exact_rule ? exact : quick;
        messages = update(graph.ports.data(), layer.size(), messages, graph.prefixes.data());
        commit(graph, layer);
    };
    {
        const open_accumulator opened(graph);
        pass(graph.layers[0]);
    }
    std::for_each(graph.layers.begin() + 1, graph.layers.end(), pass);
    graph.fresh = false;
}

HWY_INLINE bool layer_holds(ldpc_graph& graph, const ldpc_code::layer& layer)
{
    const check_tag d;
    connect(graph, layer);
    for (size_t check = 0; check < group_size; check += hn::Lanes(d)) {
        checks signs = hn::Zero(d);
        for (const port* from = graph.ports.data(); from != graph.ports.data() + layer.size();
             ++from) {
            signs = hn::Xor(signs, hn::LoadU(d, from->in + wrapped(from->offset + check)));
        }
        if (!hn::AllFalse(d, hn::Lt(signs, hn::Zero(d)))) {
            return false;
        }
    }
    return true;
}

bool checks_hold(ldpc_graph& graph)
{
    const check_tag d;
    for (size_t index = 1; index < graph.accumulated_layers; ++index) {
        if (!layer_holds(graph, graph.layers[index])) {
            return false;
        }
    }
    if (const open_accumulator opened(graph); !layer_holds(graph, graph.layers[0])) {
        return false;
    }
    // Without this, a frame of erasures would pass as the codeword of zeros.
    const size_t data_groups = graph.groups.size() - graph.layers.size();
    for (size_t index = 0; index < data_groups; ++index) {
        for (size_t item = 0; item < group_size; item += hn::Lanes(d)) {
            const checks beliefs = hn::Load(d, graph.groups[index].beliefs + item);
            if (!hn::AllFalse(d, hn::Eq(beliefs, hn::Zero(d)))) {
                return false;
            }
        }
    }
    return true;
}

void quantise_group(const float* llr, int16_t* values)
{
    // Eight lanes divide a group.
    const hn::CappedTag<float, 8> d;
    const hn::Rebind<int16_t, decltype(d)> narrow;
    const auto limit = hn::Set(d, ldpc_graph::largest_llr);
    for (size_t i = 0; i < group_size; i += hn::Lanes(d)) {
        const auto scaled = hn::Mul(hn::LoadU(d, llr + i), hn::Set(d, -ldpc_graph::per_nat));
        const auto number = hn::IfThenZeroElse(hn::IsNaN(scaled), scaled);
        const auto steps = hn::NearestInt(hn::Clamp(number, hn::Neg(limit), limit));
        hn::StoreU(hn::DemoteTo(narrow, steps), narrow, values + i);
    }
}

} // namespace
} // namespace gr::postofdm::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::postofdm::kernel {

HWY_EXPORT(iterate_layers);
HWY_EXPORT(checks_hold);
HWY_EXPORT(quantise_group);

ldpc_graph::ldpc_graph(const ldpc_code& code)
    : layers(code.layers()), accumulated_layers(code.accumulated_layers()),
      groups(code.length() / group_size)
{
    const size_t data_groups = code.data_bits() / group_size;
    const auto parity = [&](size_t index, size_t shift) {
        return ldpc_code::circulant{static_cast<uint16_t>(data_groups + index),
                                    static_cast<uint16_t>(shift)};
    };
    size_t degree = 0;
    size_t circulants = 0;
    for (size_t index = 0; index < layers.size(); ++index) {
        ldpc_code::layer& layer = layers[index];
        if (index < accumulated_layers) {
            layer.insert(layer.begin(), index == 0 ? parity(accumulated_layers - 1, group_size - 1)
                                                   : parity(index - 1, 0));
        }
        layer.push_back(parity(index, 0));
        degree = std::max(degree, layer.size());
        circulants += layer.size();
    }
    messages.resize(circulants * padded_checks);
    prefixes.resize(degree * 2 * most_lanes);
    ports.resize(degree);
    buffers.resize((groups.size() + ports.size()) * buffer_size);
    for (size_t index = 0; index < groups.size(); ++index) {
        groups[index] = {buffers.data() + index * buffer_size, 0};
    }
    for (size_t index = 0; index < ports.size(); ++index) {
        ports[index].out = buffers.data() + (groups.size() + index) * buffer_size;
    }
}

void ldpc_graph::iterate()
{
    HWY_DYNAMIC_DISPATCH(iterate_layers)(*this);
}

bool ldpc_graph::satisfied()
{
    return HWY_DYNAMIC_DISPATCH(checks_hold)(*this);
}

void ldpc_graph::quantise(const float* llr, int16_t* values)
{
    HWY_DYNAMIC_DISPATCH(quantise_group)(llr, values);
}

void ldpc_graph::continue_cyclically(int16_t* beliefs)
{
    std::copy_n(beliefs, buffer_size - group_size, beliefs + group_size);
}

} // namespace gr::postofdm::kernel
#endif
