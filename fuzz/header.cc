// SPDX-License-Identifier: GPL-3.0-or-later
// The header's parser, from damaged cells to the length of the burst that they announce.
#include "choices.h"
#include "small_links.h"

using namespace gr::postofdm::kernel;
using namespace gr::postofdm::fuzz;

namespace {

void interpret(const burst_header& header)
{
    static const burst_format format = small_links::format("ofdm");
    const auto mode = payload_mode::from_ids(header.constellation_id, header.code_id);
    if (!mode) {
        return;
    }
    expect(mode->constellation_name() != nullptr && mode->code_rate_name() != nullptr,
           "a known mode has names");
    try {
        const size_t rows = format.rows(header.payload_bytes, *mode);
        expect(header.payload_bytes >= 1 && header.payload_bytes <= largest_payload_bytes,
               "other lengths are refused");
        expect(rows * format.layout().carriers().size() * mode->bits_per_cell() >
                   size_t{8} * header.payload_bytes,
               "the rows hold the payload");
    } catch (const std::invalid_argument&) {
        return;
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    FuzzedDataProvider input(data, size);
    const size_t count = input.ConsumeIntegralInRange<size_t>(186, 700);
    header_codec codec(count);
    const burst_header sent = any_header(input);
    std::vector<cfloat> cells(count);
    std::vector<float> variances(count, 0.1F);
    codec.encode(sent, cells.data());

    const bool is_intact = input.remaining_bytes() == 0;
    while (input.remaining_bytes() > 0) {
        const auto cell = input.ConsumeIntegralInRange<size_t>(0, count - 1);
        if (input.ConsumeBool()) {
            variances[cell] = any_float(input);
        } else {
            cells[cell] = {any_float(input), any_float(input)};
        }
    }
    const std::optional<burst_header> found = codec.decode(cells.data(), variances.data());
    expect(!is_intact ||
               (found && found->version == sent.version &&
                found->payload_bytes == sent.payload_bytes &&
                found->constellation_id == sent.constellation_id && found->code_id == sent.code_id),
           "an intact header comes back");
    if (found) {
        interpret(*found);
    }
    return 0;
}
