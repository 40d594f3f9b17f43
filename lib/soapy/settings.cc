// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/settings.h"

#include "soapy/air.h"

#include <gnuradio/postofdm/dsp/require.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <locale>
#include <set>

namespace gr::postofdm::simulated {
namespace {

using kernel::require;
using kernel::require_range;

/// The mean power of a burst, which `snr` refers to.
constexpr double burst_power = 0.04;
constexpr double lowest_rate = 100e3;
constexpr int largest_divider = 512;
constexpr int64_t deepest_timed_queue = int64_t{1} << 21;

/// Hands out the arguments one by one, and then knows which were never asked for.
class argument_reader
{
public:
    explicit argument_reader(std::map<std::string, std::string> arguments)
        : d_arguments(std::move(arguments))
    {
    }

    std::string text(const std::string& key, const std::string& otherwise)
    {
        d_known.insert(key);
        const auto found = d_arguments.find(key);
        return found == d_arguments.end() ? otherwise : found->second;
    }

    bool flag(const std::string& key, bool otherwise)
    {
        const std::string word = text(key, otherwise ? "true" : "false");
        const bool is_set = word == "true" || word == "1";
        require(is_set || word == "false" || word == "0", key, word, "true or false");
        return is_set;
    }

    /// A list with semicolons, since commas part the arguments.
    std::vector<double> numbers(const std::string& key, double low, double high)
    {
        std::vector<double> values;
        std::istringstream list(text(key, ""));
        for (std::string word; std::getline(list, word, ';');) {
            std::istringstream digits(word);
            digits.imbue(std::locale::classic());
            double value = 0;
            require(digits >> value && digits.eof(), key, word, "a number such as 30 or 2.5e6");
            values.push_back(require_range(key, value, low, high));
        }
        return values;
    }

    double number(const std::string& key, double otherwise, double low, double high)
    {
        const std::vector<double> values = numbers(key, low, high);
        require(values.size() == d_arguments.count(key), key, "'" + text(key, "") + "'",
                "one number");
        return values.empty() ? otherwise : values[0];
    }

    bool has(const std::string& key) const { return d_arguments.count(key) > 0; }

    void refuse_the_rest() const
    {
        std::string known;
        for (const std::string& key : d_known) {
            known += (known.empty() ? "" : ", ") + key;
        }
        for (const auto& [key, value] : d_arguments) {
            require(d_known.count(key) > 0, "an argument", key, "one of " + known);
        }
    }

private:
    std::map<std::string, std::string> d_arguments;
    std::set<std::string> d_known{"driver", "label", "serial"};
};

bool is_plain_name(const std::string& name)
{
    return !name.empty() && name.size() <= 64 &&
           std::all_of(name.begin(), name.end(), [](unsigned char letter) {
               return std::isalnum(letter) != 0 || letter == '-' || letter == '_';
           });
}

void read_rates(argument_reader& given, personality& radio)
{
    if (radio.master_clock > 0) {
        const double clock =
            given.number("master_clock_rate", radio.master_clock, 5e6, highest_rate);
        for (int divider = largest_divider; divider > 0; --divider) {
            radio.rates.push_back({clock / divider, clock / divider});
        }
    }
    if (!given.text("rates", "").empty()) {
        radio.rates.clear();
    }
    for (const double rate : given.numbers("rates", lowest_rate, highest_rate)) {
        radio.rates.push_back({rate, rate});
    }
}

void read_queues(argument_reader& given, personality& radio)
{
    radio.buffer = static_cast<size_t>(given.number("buffer", radio.buffer, 64, 131072));
    for (const int direction : {outwards, inwards}) {
        signal_path& path = radio.paths.at(direction);
        if (!path.queue_argument.empty()) {
            const int64_t most =
                direction == inwards ? air::deepest_queue_in : air::deepest_queue_out;
            const auto unit = static_cast<double>(path.queue_unit);
            path.queue = std::llround(
                unit * given.number(path.queue_argument, path.queue / unit, 1, most / unit));
        }
        if (given.has("queue")) {
            path.queue = 0;
        }
    }
}

double power_at(double level_db)
{
    return burst_power * std::pow(10, level_db / 10);
}

interference_settings read_interference(argument_reader& given)
{
    const auto power = [&](const std::string& key) {
        const double level_db = given.number(key, 0, -200, 100);
        return given.has(key) ? power_at(level_db) : 0;
    };
    interference_settings found;
    for (const double level_db : given.numbers("tone_db", -200, 100)) {
        found.tone_powers.push_back(power_at(level_db));
    }
    found.tone_frequencies = given.numbers("tone_frequency", -highest_rate, highest_rate);
    const size_t tones = found.tone_frequencies.size();
    if (found.tone_powers.size() == 1 && tones > 1) {
        found.tone_powers.resize(tones, found.tone_powers[0]);
    }
    require(tones == 0 || tones == found.tone_powers.size(), "the number of tone_frequency", tones,
            "that of tone_db, " + std::to_string(found.tone_powers.size()));
    found.tone_bandwidth = given.number("tone_bandwidth", 0, 0, highest_rate);
    found.tone_drift = given.number("tone_drift", 0, -1e9, 1e9);
    found.impulse_power = power("impulse_db");
    found.impulse_length = given.number("impulse_length", 10e-6, 0, 1);
    found.impulse_rate = given.number("impulse_rate", 500, 1e-3, 1e6);
    found.leak_power = power("carrier_leak_db");
    found.gain_step_db = given.number("gain_step_db", 0, 0, 100);
    found.gain_step_rate = given.number("gain_step_rate", 200, 1e-3, 1e6);
    return found;
}

} // namespace

settings::settings(const std::map<std::string, std::string>& arguments)
{
    argument_reader given(arguments);
    realtime = given.flag("realtime", true);
    radio = personality_named(given.text("like", ""));
    is_plain = given.text("like", "").empty();
    read_rates(given, radio);
    read_queues(given, radio);
    air_name = given.text("air", realtime ? "default" : "");
    require(!given.has("air") || is_plain_name(air_name), "air", air_name,
            "up to 64 letters, digits, - and _");
    queue = given.number("queue", realtime ? 0.2 : 0, 0, 60);
    if (const double error = given.number("ppm", 0, -1000, 1000); given.has("ppm")) {
        ppm = error;
    }
    noise_var = power_at(-given.number("snr", 30, -100, 300));
    seed = static_cast<uint64_t>(given.number("seed", 0, 0, 1e15));
    overflow_every = given.number("overflow_every", 0, 0, 1e6);
    underflow_every = given.number("underflow_every", 0, 0, 1e6);

    delays = given.numbers("delays", 0, 1e-2);
    powers = given.numbers("powers", 0, 1e6);
    require(powers.size() == delays.size(), "the number of powers", powers.size(),
            "that of delays, " + std::to_string(delays.size()));
    doppler = given.number("doppler", 0, 0, 1e4);
    fading_options.doppler_spectrum =
        given.text("doppler_spectrum", fading_options.doppler_spectrum);
    fading_options.k_factors = given.numbers("k_factors", 0, 1e12);
    fading_options.los_doppler = given.number("los_doppler", fading_options.los_doppler, -1, 1);
    interferers = read_interference(given);
    given.refuse_the_rest();
    // The kernel knows best what it can take, and a stream is too late to refuse anything.
    fading(lowest_rate);
    [[maybe_unused]] const interference tried(interferers, highest_rate, seed);
}

int64_t settings::queue_samples(int direction, double rate) const
{
    const int64_t fixed = radio.paths.at(direction).queue;
    const int64_t timed = std::min<int64_t>(std::llround(queue * rate), deepest_timed_queue);
    return std::max(fixed > 0 ? fixed : timed, 2 * static_cast<int64_t>(radio.buffer));
}

std::unique_ptr<kernel::fading_channel> settings::fading(double rate) const
{
    if (delays.empty()) {
        return nullptr;
    }
    std::vector<double> samples = delays;
    for (double& delay : samples) {
        delay *= rate;
    }
    return std::make_unique<kernel::fading_channel>(samples, powers, doppler / rate, seed,
                                                    fading_options);
}

} // namespace gr::postofdm::simulated
