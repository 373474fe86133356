#pragma once

#include <deque>
#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>

namespace rpswave {

/// The lines of a text in UTF-8, read only as far as they are asked for, so that a huge wrong file
/// is refused at its first mistake. The text may be UTF-8, UTF-16 or UTF-32, with or without a
/// byte-order mark, or else Latin-1. Anything else is an InputError.
class TextLines {
public:
    explicit TextLines(const std::filesystem::path& path);
    TextLines(const std::string& bytes, std::string name);

    /// A longer line is then an InputError, which ends with `remedy`.
    void limit_length(std::size_t longest, const char* remedy) {
        longest_ = longest;
        remedy_ = remedy;
    }

    /// The line that is so many after the next, or null past the end.
    const std::string* peek(std::size_t ahead = 0);
    std::optional<std::string> next();

    const std::string& name() const { return name_; }

    /// As "name:line", of the line that `next` gave last, or one so many after it.
    std::string place(std::size_t ahead = 0) const;

private:
    void find_encoding();
    bool read_more();
    std::optional<char32_t> next_unit();
    bool read_line();

    std::string name_;
    std::unique_ptr<std::istream> in_;
    std::size_t longest_ = 1 << 29;  ///< the stored start of the largest lattice fits
    const char* remedy_ = "is this the right file?";
    std::string chunk_;
    std::size_t at_ = 0;
    std::size_t unit_bytes_ = 1;
    bool big_endian_ = false;
    bool after_return_ = false;
    std::deque<std::string> waiting_;
    std::size_t given_ = 0;
};

}  // namespace rpswave
