// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::postofdm::kernel {

/// What require() throws. Its message starts with the name of the parameter.
class bad_argument : public std::invalid_argument
{
public:
    bad_argument(const std::string& message, size_t name_length)
        : std::invalid_argument(message), d_name_length(name_length)
    {
    }

    std::string_view name() const { return {what(), d_name_length}; }

private:
    size_t d_name_length;
};

/// Throws a std::invalid_argument, "NAME is VALUE, but must be ALLOWED", unless `holds`.
template <typename T>
void require(bool holds, std::string_view name, const T& value, std::string_view allowed)
{
    if (!holds) {
        std::ostringstream message;
        message << name << " is " << value << ", but must be " << allowed;
        throw bad_argument(message.str(), name.size());
    }
}

/// Returns `value` if it lies in `low`..`high` (NaN does not), and throws as require() otherwise.
template <typename T>
T require_range(std::string_view name, T value, double low, double high)
{
    const auto number = static_cast<double>(value);
    if (!(number >= low && number <= high)) {
        std::ostringstream allowed;
        allowed.precision(10);
        allowed << "from " << low << " to " << high;
        require(false, name, value, allowed.str());
    }
    return value;
}

} // namespace gr::postofdm::kernel
