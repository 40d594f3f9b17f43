// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/postofdm/link/payload_mode.h>

#include "dsp/choices.h"

#include <gnuradio/postofdm/link/payload_scheme.h>
#include <gnuradio/postofdm/mapping/broadcast.h>
#include <gnuradio/postofdm/mapping/qam.h>

namespace gr::postofdm::kernel {
namespace {

struct named_id {
    uint8_t id;
    const char* name;
};

// These numbers go on the air, so they never change.
constexpr named_id constellations[] = {
    {1, "bpsk"},   {2, "qpsk"},    {4, "16qam"},    {6, "64qam"},    {8, "256qam"}, {20, "16nuc"},
    {22, "64nuc"}, {24, "256nuc"}, {26, "1024nuc"}, {28, "4096nuc"}, {32, "own"}};

const char* name_of_constellation(uint8_t id)
{
    for (const named_id& entry : constellations) {
        if (entry.id == id) {
            return entry.name;
        }
    }
    return nullptr;
}

uint8_t id_of_code(const std::string& name)
{
    for (unsigned id = 0; id <= UINT8_MAX; ++id) {
        if (const scheme_row* const row = find_scheme(id); row != nullptr && row->name == name) {
            return id;
        }
    }
    return scheme_rows()[require_one_of("code_rate", name, payload_mode::code_rate_names())]->id;
}

} // namespace

payload_mode::payload_mode(const std::string& constellation, const std::string& code_rate,
                           size_t own_points)
    : d_constellation(
          constellations[require_one_of("constellation", constellation, constellation_names())].id),
      d_code(id_of_code(code_rate))
{
    if (d_constellation != own_family) {
        return;
    }
    require(own_points > 0, "constellation", "'own'", "another, as the profile has no points");
    do {
        ++d_constellation;
    } while (bits_per_cell() < most_bits_per_cell && size_t{1} << bits_per_cell() < own_points);
    require(own_points == size_t{1} << bits_per_cell(), "the number of own points", own_points,
            "a power of two from 2 to 4096");
}

std::optional<payload_mode> payload_mode::from_ids(uint8_t constellation, uint8_t code)
{
    const bool is_known =
        constellation < own_family
            ? name_of_constellation(constellation) != nullptr
            : constellation > own_family && constellation <= own_family + most_bits_per_cell;
    if (!is_known || find_scheme(code) == nullptr) {
        return std::nullopt;
    }
    payload_mode mode;
    mode.d_constellation = constellation;
    mode.d_code = code;
    return mode;
}

std::vector<std::string> payload_mode::constellation_names()
{
    std::vector<std::string> names;
    for (const named_id& entry : constellations) {
        names.emplace_back(entry.name);
    }
    return names;
}

std::vector<std::string> payload_mode::code_rate_names()
{
    std::vector<std::string> names;
    for (const scheme_row* const row : scheme_rows()) {
        names.push_back(row->name);
    }
    return names;
}

const char* payload_mode::constellation_name() const
{
    return name_of_constellation(is_own() ? own_family : d_constellation);
}

const char* payload_mode::code_rate_name() const
{
    return scheme().name.c_str();
}

const scheme_row& payload_mode::scheme() const
{
    return *find_scheme(d_code);
}

std::vector<cfloat> payload_mode::points() const
{
    if (is_own()) {
        return {};
    }
    return is_gray() ? qam_points(bits_per_cell())
                     : atsc3_points(size_t{1} << bits_per_cell(), scheme().nuc_rate);
}

} // namespace gr::postofdm::kernel
