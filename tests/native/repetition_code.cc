// SPDX-License-Identifier: GPL-3.0-or-later
// A code from outside the link's sources: one class and one row. It decides on whole symbols.
#include <gnuradio/postofdm/link/payload_scheme.h>

namespace {

using namespace gr::postofdm::kernel;

/// Sends the frame's cells three times over.
class repetition_scheme : public payload_scheme
{
public:
    static constexpr size_t copies = 3;

    size_t cells(size_t bytes, unsigned bits_per_cell) const override
    {
        return copies * divide_up(8 * bytes, bits_per_cell);
    }

    void encode(const frame_format& format, const uint8_t* frame, cfloat* cells) override
    {
        const size_t symbols = format.cells / copies;
        const unsigned width = format.mode.bits_per_cell();
        for (size_t cell = 0; cell < format.cells; ++cell) {
            size_t label = 0;
            for (size_t bit = cell % symbols * width, end = bit + width; bit < end; ++bit) {
                label = 2 * label + (bit < 8 * format.bytes ? frame[bit / 8] >> bit % 8 & 1 : 0);
            }
            cells[cell] = format.points[label];
        }
    }

    void decode(const frame_format& format, const cfloat* cells, const float* variances,
                uint8_t* frame, const frame_check& /*is_right*/) override
    {
        const size_t symbols = format.cells / copies;
        const unsigned width = format.mode.bits_per_cell();
        std::fill_n(frame, format.bytes, 0);
        for (size_t symbol = 0; symbol < symbols; ++symbol) {
            const auto cost = [&](cfloat point) {
                float sum = 0;
                for (size_t cell = symbol; cell < format.cells; cell += symbols) {
                    sum += std::norm(cells[cell] - point) / (variances[cell] + 1e-9F);
                }
                return sum;
            };
            const auto best =
                std::min_element(format.points.begin(), format.points.end(),
                                 [&](cfloat a, cfloat b) { return cost(a) < cost(b); });
            const size_t label = best - format.points.begin();
            for (size_t k = 0, bit = symbol * width; k < width && bit < 8 * format.bytes;
                 ++k, ++bit) {
                frame[bit / 8] |= (label >> (width - 1 - k) & 1) << bit % 8;
            }
        }
    }
};

} // namespace

extern "C" void register_repetition_code()
{
    register_scheme({128, "repeat-1/3", 1.0 / 3, std::make_unique<repetition_scheme>});
}
