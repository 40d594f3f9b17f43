// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/payload_mode.h>

#include <gnuradio/postofdm/dsp/require.h>

namespace gr::postofdm::kernel {
namespace {

struct named_id {
    uint8_t id;
    const char* name;
};

// These numbers go on the air, so they never change.
constexpr named_id constellations[] = {
    {1, "bpsk"}, {2, "qpsk"}, {4, "16qam"}, {6, "64qam"}, {8, "256qam"}};
constexpr named_id codes[] = {{0, "1/2"}, {1, "2/3"}, {2, "3/4"}};

template <typename Table>
const char* name_of(const Table& table, uint8_t id)
{
    for (const named_id& entry : table) {
        if (entry.id == id) {
            return entry.name;
        }
    }
    return nullptr;
}

template <typename Table>
uint8_t id_of(const Table& table, const char* parameter, const std::string& name)
{
    std::string allowed;
    for (const named_id& entry : table) {
        if (name == entry.name) {
            return entry.id;
        }
        allowed += (allowed.empty() ? "one of " : ", ") + std::string(entry.name);
    }
    require(false, parameter, "'" + name + "'", allowed);
    return 0;
}

template <typename Table>
std::vector<std::string> names_in(const Table& table)
{
    std::vector<std::string> names;
    for (const named_id& entry : table) {
        names.emplace_back(entry.name);
    }
    return names;
}

} // namespace

payload_mode::payload_mode(const std::string& constellation, const std::string& code_rate)
    : d_constellation(id_of(constellations, "constellation", constellation)),
      d_code(id_of(codes, "code_rate", code_rate))
{
}

std::optional<payload_mode> payload_mode::from_ids(uint8_t constellation, uint8_t code)
{
    if (name_of(constellations, constellation) == nullptr || name_of(codes, code) == nullptr) {
        return std::nullopt;
    }
    payload_mode mode;
    mode.d_constellation = constellation;
    mode.d_code = code;
    return mode;
}

std::vector<std::string> payload_mode::constellation_names()
{
    return names_in(constellations);
}

std::vector<std::string> payload_mode::code_rate_names()
{
    return names_in(codes);
}

const char* payload_mode::constellation_name() const
{
    return name_of(constellations, d_constellation);
}

const char* payload_mode::code_rate_name() const
{
    return name_of(codes, d_code);
}

} // namespace gr::postofdm::kernel
