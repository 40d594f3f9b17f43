// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/coded/ldpc_bicm.h>

#include <gnuradio/postofdm/dsp/require.h>
#include <gnuradio/postofdm/mapping/broadcast.h>

#include <algorithm>

namespace gr::postofdm::kernel {

bicm_scheme bicm_scheme::atsc3(size_t length, size_t points, size_t rate)
{
    std::vector<cfloat> alphabet = atsc3_points(points, rate);
    const std::string name = std::to_string(rate) + "/15";
    ldpc_code code("atsc3", length, name);
    bit_sources sources = atsc3_interleaver(code, name, points);
    return {std::move(code), std::move(sources), std::move(alphabet), false, rate};
}

bicm_scheme bicm_scheme::dvbt2(size_t length, size_t points, const std::string& rate, bool rotated)
{
    ldpc_code code("dvbt2", length, rate);
    bit_sources sources = dvbt2_interleaver(code, rate, points);
    return {std::move(code), std::move(sources), dvbt2_points(points, rotated), rotated, {}};
}

void bicm_scheme::replace_points(std::vector<cfloat> others)
{
    require(others.size() == points.size(), "the size of the constellation", others.size(),
            std::to_string(points.size()) + ", as points says");
    points = std::move(others);
    design_rate.reset();
}

ldpc_bicm::ldpc_bicm(bicm_scheme scheme, const bicm_receiver& receiver)
    : d_scheme(std::move(scheme)), d_receiver(receiver),
      d_demapper(d_scheme.points, receiver.method, d_scheme.design_rate), d_decoder(d_scheme.code),
      d_codeword(d_scheme.code.length()), d_label_llr(d_codeword.size()),
      d_codeword_llr(d_codeword.size()), d_priors(receiver.feedback > 0 ? d_codeword.size() : 0)
{
    require_range("iterations", receiver.iterations, 1, ldpc_decoder::most_iterations);
    require_range("feedback", receiver.feedback, 0, ldpc_decoder::most_iterations);
}

void ldpc_bicm::encode(const uint8_t* bits, cfloat* cells)
{
    d_scheme.code.encode(bits, d_codeword.data());
    const size_t count = this->cells();
    const uint16_t* source = d_scheme.sources.data();
    for (size_t cell = 0; cell < count; ++cell) {
        size_t label = 0;
        for (unsigned bit = 0; bit < d_demapper.bits_per_cell(); ++bit) {
            label = 2 * label + d_codeword[*source++];
        }
        cells[cell] = d_scheme.points[label];
    }
    if (d_scheme.q_delay) {
        delay_q(cells, count);
    }
}

ldpc_outcome ldpc_bicm::decode(const cfloat* cells, per_cell<float> noise_var,
                               per_cell<cfloat> gain, uint8_t* bits)
{
    const bit_sources& sources = d_scheme.sources;
    const auto demap = [&](const float* priors) {
        const auto llr = d_scheme.q_delay ? &demapper::delayed_llr : &demapper::llr;
        (d_demapper.*llr)(cells, noise_var, gain, this->cells(), d_label_llr.data(), priors);
        for (size_t index = 0; index < sources.size(); ++index) {
            d_codeword_llr[sources[index]] = d_label_llr[index];
        }
    };
    const size_t limit = d_receiver.iterations;
    const size_t round = d_receiver.feedback > 0 ? d_receiver.feedback : limit;
    demap(nullptr);
    d_decoder.start(d_codeword_llr.data());
    ldpc_outcome outcome = d_decoder.run(std::min(round, limit));
    while (!outcome.success && outcome.iterations < limit) {
        d_decoder.extrinsic(d_codeword_llr.data());
        for (size_t index = 0; index < sources.size(); ++index) {
            d_priors[index] = d_codeword_llr[sources[index]];
        }
        demap(d_priors.data());
        d_decoder.revise(d_codeword_llr.data());
        const ldpc_outcome next = d_decoder.run(std::min(round, limit - outcome.iterations));
        outcome = {next.success, outcome.iterations + next.iterations};
    }
    d_decoder.data(bits);
    return outcome;
}

void ldpc_bicm::posterior(float* llr) const
{
    d_decoder.posterior(llr);
}

} // namespace gr::postofdm::kernel
