#include "rpswave/config/model_file/statement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>

#include "rpswave/config/model_file/formula.hpp"
#include "rpswave/config/model_file/signs.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

using Kind = Statement::Kind;

bool has_arrow(const std::string& text) {
    return text.find("->") != std::string::npos;
}

Kind kind_of_keyword(const std::string& word) {
    constexpr std::array<std::string_view, 5> keywords{"species", "start", "place", "hop",
                                                       "exchange"};
    return static_cast<Kind>(2 +
                             (std::ranges::find(keywords, simplified(word)) - keywords.begin()));
}

std::string first_name(const std::string& text) {
    return text.substr(0, name_length(text));
}

/// The words before a colon, if a reaction or a move follows it.
std::string label_of(const std::string& text) {
    const std::size_t colon = text.find(':');
    const std::string label = text.substr(0, colon);
    if (colon == std::string::npos || label.find_first_of("+|=<>,") != std::string::npos) {
        return {};
    }
    const std::string rest = trimmed(text.substr(colon + 1));
    const Kind next = kind_of_keyword(first_name(rest));
    const Kind own = kind_of_keyword(first_name(label));
    const bool is_move = (next == Kind::hop || next == Kind::exchange) &&
                         (own == Kind::unknown || own == Kind::place);
    return has_arrow(rest) || is_move ? label : "";
}

/// Without a comment that nobody could mean as anything else.
std::string without_plain_comment(const std::string& raw) {
    std::string line = trimmed(raw);
    if (line.starts_with("```")) {
        line = trimmed(boost::trim_copy_if(line, boost::is_any_of("`")));
        // A fence may name its language.
        return line.find(':') == std::string::npos && line.find('=') == std::string::npos
                   ? ""
                   : line.substr(0, line.find('#'));
    }
    return line.starts_with(';') || line.starts_with('%') ? "" : line.substr(0, line.find('#'));
}

/// Whether what follows a semicolon belongs to the statement before it.
bool goes_on(const Statement& statement, const std::string& piece) {
    if (statement.has_rate()) {
        return statement.text.find_first_of(":;") == std::string::npos;
    }
    if (statement.kind == Kind::species) {
        return !has_arrow(piece) && piece.find_first_of(":=") == std::string::npos;
    }
    if (statement.kind == Kind::place) {
        return piece.find(" at ") != std::string::npos && piece.find(':') == std::string::npos;
    }
    return statement.kind == Kind::start && Statement(piece).kind == Kind::parameter;
}

bool is_whole_statement(const std::string& piece) {
    const Statement statement(piece);
    return statement.kind == Kind::reaction
               ? starts_like_reaction(statement.text)
               : statement.kind != Kind::unknown && piece.find_first_of(":=") != std::string::npos;
}

/// Forms that are read as arithmetic, though their author may have meant a remark or a unit.
std::string doubt_about(const std::string& typed) {
    if (typed.find(" \u2014 ") != std::string::npos) {
        return "the long dash is read as a minus; write - for that, or # before a comment";
    }
    const std::size_t slash = typed.rfind(" /");
    if (slash != std::string::npos && is_unit_of_time(trimmed(typed.substr(slash)).substr(1))) {
        return fmt::format("'{}' is read as a division; if it is a unit, delete it",
                           trimmed(typed.substr(slash)));
    }
    return {};
}

}  // namespace

std::vector<std::string> words_in(const std::string& text, const char* separators) {
    std::vector<std::string> words;
    boost::split(words, text, boost::is_any_of(separators));
    std::ranges::transform(words, words.begin(), [](const auto& word) { return trimmed(word); });
    std::erase(words, "");
    return words;
}

bool starts_like_reaction(const std::string& text) {
    const auto is_term = [](const std::string& term) {
        const std::string name = boost::trim_left_copy_if(term, boost::is_any_of("0123456789 *"));
        return name_length(name) == name.size();
    };
    const std::size_t arrow = text.find("->");
    return arrow != std::string::npos &&
           std::ranges::all_of(words_in(text.substr(0, arrow), "+|<-"), is_term);
}

Statement::Statement(const std::string& plain) : label(label_of(plain)) {
    text = trimmed(plain.substr(label.empty() ? 0 : label.size() + 1));
    if (has_arrow(text)) {
        return;
    }
    name = first_name(text);
    text = trimmed(text.substr(name.size()));
    kind = !name.empty() && text.starts_with('=') ? Kind::parameter : kind_of_keyword(name);
    if (name == "place" && text.find(" at ") != std::string::npos) {
        kind = Kind::place;  // also with the = of a config
    }
    if (text.starts_with('=') || (text.starts_with(':') && kind <= Kind::place)) {
        text.erase(0, 1);
    }
}

std::vector<Statement> statements_in(const std::string& line) {
    const std::string bare = without_plain_comment(line);
    const std::size_t slashes = std::min(bare.size(), bare.find("//"));
    std::vector<Statement> statements;
    for (const std::string& typed : words_in(bare.substr(0, slashes), ";")) {
        const std::string piece = trimmed(plain_signs(typed));
        if (piece.empty()) {
            continue;
        }
        Statement* last = statements.empty() ? nullptr : &statements.back();
        if (last != nullptr && last->after_semicolon.empty() && goes_on(*last, piece)) {
            last->text += ";" + piece;
        } else if (last != nullptr && (last->has_rate() || !last->after_semicolon.empty() ||
                                       !is_whole_statement(piece))) {
            last->after_semicolon += (last->after_semicolon.empty() ? "" : "; ") + piece;
            continue;
        } else if (statements.emplace_back(piece).kind == Kind::unknown) {
            throw ValueError(
                fmt::format("'{}' is not a reaction with ->, 'name = number', or a line of "
                            "species, start, place, hop or exchange; start a title with #",
                            excerpt(piece)));
        }
        refuse_garbled_numbers(typed);
        if (statements.back().doubt.empty()) {
            statements.back().doubt = doubt_about(typed);
        }
    }
    if (!statements.empty() && slashes < bare.size()) {
        const std::string after = plain_signs(bare.substr(slashes + 2));
        if (all_digits(after.substr(0, 1)) && all_digits(bare.substr(slashes - 1, 1))) {
            throw ValueError("// could be a division or a comment; write / or #");
        }
        statements.back().after_slashes = trimmed(after);
    }
    return statements;
}

}  // namespace rpswave
