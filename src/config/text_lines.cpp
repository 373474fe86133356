#include "rpswave/config/text_lines.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fstream>
#include <sstream>
#include <utility>

#include "rpswave/config/text.hpp"
#include "rpswave/support/errors.hpp"

namespace rpswave {
namespace {

InputError not_text(const std::string& name, std::string_view start) {
    const bool workbook = start.starts_with("PK\x03\x04") || start.starts_with("\xd0\xcf\x11\xe0");
    return InputError{
        fmt::format("'{}' is not a text file; {}", name,
                    workbook ? "if it is a spreadsheet, save it as CSV" : "save it as plain text")};
}

std::string from_utf8_or_latin(const std::string& bytes) {
    namespace conv = boost::locale::conv;
    try {
        return conv::utf_to_utf<char>(bytes, conv::stop);
    } catch (const conv::conversion_error&) {
        std::u32string latin;
        for (const char byte : bytes) {
            latin += static_cast<unsigned char>(byte);
        }
        return conv::utf_to_utf<char>(latin);
    }
}

}  // namespace

TextLines::TextLines(const std::filesystem::path& path)
    : name_(path.string()), in_(std::make_unique<std::ifstream>(path, std::ios::binary)) {
    find_encoding();
}

TextLines::TextLines(const std::string& bytes, std::string name)
    : name_(std::move(name)), in_(std::make_unique<std::istringstream>(bytes)) {
    find_encoding();
}

void TextLines::find_encoding() {
    using namespace std::string_view_literals;
    read_more();
    const std::string_view start = std::string_view(chunk_).substr(0, 8);
    if (start.starts_with("\x89HDF") || start.starts_with("PK\x03\x04") ||
        start.starts_with("\x93NUMPY") || start.starts_with("\x1f\x8b") ||
        start.starts_with("\xd0\xcf\x11\xe0")) {
        throw not_text(name_, start);
    }
    // Without a mark, wide text shows in the zero bytes of its first plain character.
    const std::size_t zero = start.find('\0');
    if (start.starts_with("\xff\xfe\0\0"sv) || start.starts_with("\0\0\xfe\xff"sv) ||
        start.find("\0\0\0"sv) < 2) {
        unit_bytes_ = 4;
        big_endian_ = zero == 0;
    } else if (start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") ||
               zero != std::string::npos) {
        unit_bytes_ = 2;
        big_endian_ = start[0] == '\xfe' || (start[0] != '\xff' && zero % 2 == 0);
    }
}

bool TextLines::read_more() {
    chunk_.resize(1 << 16);
    in_->read(chunk_.data(), static_cast<std::streamsize>(chunk_.size()));
    if (in_->fail() && !in_->eof()) {
        throw InputError(
            fmt::format("cannot read '{}': {}", name_, std::generic_category().message(errno)));
    }
    chunk_.resize(static_cast<std::size_t>(in_->gcount()));
    at_ = 0;
    return chunk_.size() >= unit_bytes_;
}

std::optional<char32_t> TextLines::next_unit() {
    if (at_ + unit_bytes_ > chunk_.size() && (in_->eof() || !read_more())) {
        return std::nullopt;
    }
    char32_t unit = 0;
    for (std::size_t i = 0; i < unit_bytes_; ++i) {
        unit |= char32_t{static_cast<unsigned char>(chunk_[at_++])}
                << 8 * (big_endian_ ? unit_bytes_ - 1 - i : i);
    }
    return unit;
}

bool TextLines::read_line() {
    std::string narrow;
    std::u16string wide;
    std::optional<char32_t> unit = next_unit();
    if (std::exchange(after_return_, false) && unit == U'\n') {
        unit = next_unit();
    }
    if (!unit) {
        return false;
    }
    for (; unit && unit != U'\n' && unit != U'\r'; unit = next_unit()) {
        if (unit == U'\0') {
            throw not_text(name_, {});
        }
        if (narrow.size() + wide.size() > longest_) {
            throw InputError(fmt::format("{}: the line is far too long; {}",
                                         place(waiting_.size() + 1), remedy_));
        }
        if (unit_bytes_ == 1) {
            narrow += static_cast<char>(*unit);
        } else if (unit_bytes_ == 2) {
            wide += static_cast<char16_t>(*unit);
        } else {
            narrow += boost::locale::conv::utf_to_utf<char>(std::u32string(1, *unit));
        }
    }
    after_return_ = unit == U'\r';
    std::string line =
        unit_bytes_ == 2 ? boost::locale::conv::utf_to_utf<char>(wide) : from_utf8_or_latin(narrow);
    if (line.starts_with("\ufeff")) {
        line.erase(0, 3);
    }
    // Word processors break lines with these, and a comment must not swallow what follows.
    if (line.find_first_of("\v\xe2") == std::string::npos) {
        waiting_.push_back(std::move(line));
        return true;
    }
    for (const char* line_break : {"\v", "\u2028", "\u2029"}) {
        boost::replace_all(line, line_break, "\n");
    }
    std::ranges::move(split_lines(line), std::back_inserter(waiting_));
    return true;
}

const std::string* TextLines::peek(std::size_t ahead) {
    while (waiting_.size() <= ahead) {
        if (!read_line()) {
            return nullptr;
        }
    }
    return &waiting_[ahead];
}

std::optional<std::string> TextLines::next() {
    if (peek() == nullptr) {
        return std::nullopt;
    }
    std::string line = std::move(waiting_.front());
    waiting_.pop_front();
    ++given_;
    return line;
}

std::string TextLines::place(std::size_t ahead) const {
    return fmt::format("{}:{}", name_, given_ + ahead);
}

}  // namespace rpswave
