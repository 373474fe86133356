#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// The spellings of values. These know nothing of keys or files; the caller adds where it was.
namespace rpswave {

/// Says what is wrong with a value, and what is allowed.
class ValueError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Bounds {
    double least;
    double most;
    bool whole = false;

    std::string describe() const;
};

/// A decimal number or a fraction.
double parse_number(std::string_view text, const Bounds& bounds);

/// Whether it looks like a finite one.
bool is_number(std::string_view text);

/// Any 64-bit number, exactly.
std::uint64_t parse_seed(std::string_view text);

/// A number, `[a, b, …]`, `linspace(a, b, n)` or `geomspace(a, b, n)`, with no value twice.
/// NumPy's `np.` may come first, and a list needs no brackets if its commas are unmistakable.
std::vector<double> parse_sweep(std::string_view text, const Bounds& bounds);

/// The index of one of the words.
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> words);

/// Seconds, from SLURM's spellings of a time; infinite for 0 or "unlimited".
double parse_slurm_time(std::string_view text);
std::string format_slurm_time(double seconds);

}  // namespace rpswave
