// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/soft_mapper.h>

#include <gnuradio/postofdm/mapping/soft_mapper.h>

#include <gnuradio/io_signature.h>

namespace gr::postofdm {
namespace {

class soft_mapper_impl final : public soft_mapper
{
public:
    explicit soft_mapper_impl(kernel::soft_mapper averager)
        : soft_mapper("soft_mapper", io_signature::make(1, 1, sizeof(float)),
                      io_signature::makev(1, 2, {sizeof(gr_complex), sizeof(float)}),
                      averager.bits_per_cell()),
          d_kernel(std::move(averager))
    {
    }

    int work(int cells, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        d_kernel.map(static_cast<const float*>(inputs[0]), cells,
                     static_cast<gr_complex*>(outputs[0]),
                     outputs.size() > 1 ? static_cast<float*>(outputs[1]) : nullptr);
        return cells;
    }

private:
    kernel::soft_mapper d_kernel;
};

} // namespace

soft_mapper::sptr soft_mapper::make(const std::vector<gr_complex>& points)
{
    return gnuradio::make_block_sptr<soft_mapper_impl>(kernel::soft_mapper(points));
}

} // namespace gr::postofdm
