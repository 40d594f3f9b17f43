// SPDX-License-Identifier: GPL-3.0-or-later
#include <cstdio>
#include <gnuradio/postofdm/mapping/qam.h>

int main()
{
    const std::complex<float> cell{0.5F, -1};
    float noise_var = 0.1F, llr[2];
    gr::postofdm::kernel::qam_llr(&cell, &noise_var, 1, 2, llr);
    std::printf("QPSK LLRs: %.2f %.2f\n", llr[0], llr[1]);
}
