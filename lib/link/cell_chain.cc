// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/cell_chain.h"

#include "fec/bit_packing.h"

#include <algorithm>

namespace gr::postofdm::kernel {

cell_chain::cell_chain(std::shared_ptr<block_code> code)
    : d_code(std::move(code)), d_soft_code(dynamic_cast<soft_code*>(d_code.get())),
      d_scrambler(8 * largest_frame_bytes)
{
}

void cell_chain::set_frame(const frame_format& format)
{
    const payload_mode mode = format.mode;
    if (format.bytes == d_bytes && mode.constellation_id() == d_constellation) {
        return;
    }
    d_bytes = 0;
    d_code->set_data_bits(8 * format.bytes);
    d_cells = divide_up(d_code->coded_bits(), mode.bits_per_cell());
    require(d_cells == format.cells, "the codeword's length", d_code->coded_bits(),
            "the one that its scheme states");
    d_mapping = &d_mappings.try_emplace(mode.constellation_id(), format.points).first->second;
    d_bytes = format.bytes;
    d_constellation = mode.constellation_id();
    d_data.resize(8 * d_bytes);
    d_coded.resize(d_code->coded_bits());
    d_coded_llr.resize(d_coded.size());
    d_variances.resize(d_cells);
    d_label_bits.resize(d_cells * mode.bits_per_cell());
    d_label_llr.resize(d_label_bits.size());
    d_sources = d_placer.shuffle(d_cells, mode.bits_per_cell(), d_coded.size()).sources.data();
    d_rotations.clear();
    for (size_t cell = 0; mode.is_gray() && mode.bits_per_cell() == 1 && cell < d_cells; ++cell) {
        d_rotations.push_back(cell % 2 == 0 ? cfloat(1, 0) : cfloat(0, 1));
    }
}

void cell_chain::encode(const uint8_t* bytes, cfloat* cells)
{
    unpack_bits(bytes, d_bytes, d_data.data());
    d_scrambler.scramble(d_data.data(), d_data.size());
    d_code->encode(d_data.data(), d_coded.data());
    std::transform(d_sources, d_sources + d_label_bits.size(), d_label_bits.begin(),
                   [coded = d_coded.data()](uint32_t source) { return coded[source]; });
    d_mapping->hard.map(d_label_bits.data(), d_cells, cells);
    std::transform(d_rotations.begin(), d_rotations.end(), cells, cells, std::multiplies());
}

void cell_chain::demap(const cfloat* cells, const float* variances, const float* priors)
{
    // Without noise, the errors of the channel estimate and the pulse remain, which the variances
    // do not show. Among close points they would make sure and wrong LLRs.
    constexpr float least_variance = 3e-4F;
    std::transform(variances, variances + d_cells, d_variances.begin(),
                   [=](float variance) { return std::max(variance, least_variance); });
    d_mapping->log_map.llr(cells, {d_variances.data()},
                           {d_rotations.empty() ? nullptr : d_rotations.data(), 1}, d_cells,
                           d_label_llr.data(), priors);
    std::fill(d_coded_llr.begin(), d_coded_llr.end(), 0.0F);
    for (size_t place = 0; place < d_label_llr.size(); ++place) {
        d_coded_llr[d_sources[place]] += d_label_llr[place];
    }
}

void cell_chain::decode(const cfloat* cells, const float* variances, uint8_t* bytes)
{
    demap(cells, variances, nullptr);
    d_code->decode_data(d_coded_llr.data(), d_data.data());
    d_scrambler.scramble(d_data.data(), d_data.size());
    pack_bits(d_data.data(), d_bytes, bytes);
}

void cell_chain::decode(soft_equaliser& equaliser, size_t iterations, uint8_t* bytes)
{
    // The most of the equaliser's own estimate that is taken out of the means again.
    constexpr float largest_share = 0.9F;
    d_posterior.resize(d_coded.size());
    d_priors.assign(d_label_llr.size(), 0);
    d_means.assign(d_cells, 0);
    d_estimates.resize(d_cells);
    d_errors.resize(d_cells);
    d_spreads.resize(d_cells);
    float part_variance = 0.5F;
    for (size_t done = 0; done < iterations; ++done) {
        equaliser.estimate(0, as_floats(d_means.data()), &part_variance,
                           as_floats(d_estimates.data()), as_floats(d_errors.data()));
        std::transform(d_errors.begin(), d_errors.end(), d_variances.begin(),
                       [](cfloat parts) { return parts.real() + parts.imag(); });
        demap(d_estimates.data(), d_variances.data(), d_priors.data());
        if (d_soft_code->decode(d_coded_llr.data(), d_posterior.data(), d_data.data())) {
            break;
        }
        for (size_t place = 0; place < d_label_llr.size(); ++place) {
            const float belief = d_posterior[d_sources[place]];
            d_priors[place] = belief - d_label_llr[place];
            d_label_llr[place] = belief;
        }
        // Expectation propagation, as in turbo_bicm, with the bits taken to be independent.
        d_mapping->soft.map(d_label_llr.data(), d_cells, d_means.data(), d_spreads.data());
        float spread = 0;
        float share = 0;
        for (size_t cell = 0; cell < d_cells; ++cell) {
            spread += d_spreads[cell] / d_cells;
            share += d_spreads[cell] / (d_variances[cell] * d_cells);
        }
        share = std::min(largest_share, share);
        for (size_t cell = 0; cell < d_cells; ++cell) {
            d_means[cell] = (d_means[cell] - share * d_estimates[cell]) / (1 - share);
        }
        part_variance = spread / 2 / (1 - share);
    }
    d_scrambler.scramble(d_data.data(), d_data.size());
    pack_bits(d_data.data(), d_bytes, bytes);
}

} // namespace gr::postofdm::kernel
