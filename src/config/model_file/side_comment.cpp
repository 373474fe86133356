#include "rpswave/config/model_file/side_comment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

enum class Likeness { prose, doubtful, model };

bool is_formula(const std::string& text, const ModelNames& names) {
    const auto is_declared = [&](const std::string& name) { return names.is_declared(name); };
    try {
        bool is_all_known = true;
        const Formula formula(
            text,
            [&](const std::string& name) {
                is_all_known = is_all_known && is_declared(name) && !names.is_species(name);
                return std::size_t{0};
            },
            is_declared);
        return is_all_known;
    } catch (const ValueError&) {
        return false;
    }
}

/// Whether a text has nothing but species, vacancies and their counts.
bool is_all_contents(const std::string& text, const ModelNames& names) {
    return std::ranges::all_of(words_in(text, " +|<->*"), [&](const std::string& word) {
        const std::string name = word.substr(std::min(word.size(), word.find_first_not_of("0123")));
        return name.empty() || name == "E" || names.is_species(name);
    });
}

Likeness likeness_of_reaction(const std::string& text, const ModelNames& names, bool is_last) {
    const std::size_t arrow = text.find("->");
    const std::size_t mark = text.find_first_of(":,@=", arrow);
    if (mark == std::string::npos) {
        // With a semicolon for its colon, the rate is the next piece.
        return !is_all_contents(text, names) ? Likeness::prose
               : is_last                     ? Likeness::doubtful
                                             : Likeness::model;
    }
    const auto rates = words_in(text.substr(mark + 1), ",");
    const bool has_rate = !rates.empty() && is_formula(rates[0], names);
    const bool has_sides = is_all_contents(text.substr(0, mark), names);
    if (text[mark] == ':' ? has_sides || (has_rate && starts_like_reaction(text))
                          : has_sides && has_rate) {
        return Likeness::model;
    }
    return text[mark] == ':' && has_rate ? Likeness::doubtful : Likeness::prose;
}

Likeness likeness_of_piece(const std::string& piece, const ModelNames& names, bool is_last) {
    using Kind = Statement::Kind;
    const Statement statement(piece);
    if (statement.kind == Kind::reaction) {
        return likeness_of_reaction(statement.text, names, is_last);
    }
    if (statement.kind == Kind::parameter) {
        const auto values = words_in(statement.text, ",");
        return values.empty() || !is_formula(values[0], names) ? Likeness::prose
               : names.is_declared(statement.name)             ? Likeness::model
                                                               : Likeness::doubtful;
    }
    if (statement.kind != Kind::unknown) {
        const auto words = words_in(statement.text, " ,:=");
        const bool has_mark = piece.find_first_of(":=") != std::string::npos;
        if (words.empty() || !(has_mark || names.is_species(words[0]))) {
            return Likeness::prose;
        }
        const bool has_value = is_formula(words.back(), names);
        return statement.kind == Kind::species || has_value ||
                       (has_mark && names.is_species(words[0]))
                   ? Likeness::model
                   : Likeness::prose;
    }
    // As in "B : 2", "B 0.3" or "B <- A : 2", which go on from the statement before.
    const auto words = words_in(piece, " ,:=()");
    if (words.size() > 1 && names.is_species(words.front()) && is_formula(words.back(), names)) {
        return Likeness::doubtful;
    }
    // A lone name is a caption, and (3) is the number of an equation.
    const bool is_caption =
        name_length(piece) == piece.size() ||
        (piece.starts_with('(') && all_digits(piece.substr(1, piece.size() - 2)));
    const bool is_more = piece.find_first_of("*/^") == 0 && is_formula(piece.substr(1), names);
    return is_more || (!is_caption && is_formula(piece, names)) ? Likeness::model : Likeness::prose;
}

Likeness likeness_of(const std::string& comment, const ModelNames& names) {
    Likeness most = Likeness::prose;
    const auto pieces = words_in(comment, ";");
    for (const std::string& piece : pieces) {
        most = std::max(most, likeness_of_piece(piece, names, &piece == &pieces.back()));
    }
    return most;
}

}  // namespace

std::string check_side_comments(const Statement& statement, const ModelNames& names) {
    const auto warning = [](const std::string& comment, const char* mark) {
        return fmt::format(
            "'{}' after {} is read as a comment; if it is one, start it with #, and if not, give "
            "it a line of its own",
            excerpt(comment), mark);
    };
    const Likeness likeness = likeness_of(statement.after_semicolon, names);
    if (likeness == Likeness::model) {
        throw ValueError(
            fmt::format("'{}' after ; could be a comment or a part of the model; give each "
                        "statement a line of its own, and start a comment with #",
                        excerpt(statement.after_semicolon)));
    }
    if (likeness == Likeness::doubtful) {
        return warning(statement.after_semicolon, ";");
    }
    const std::string& last = statement.after_slashes;
    return last == "N" || likeness_of(last, names) != Likeness::prose ? warning(last, "//") : "";
}

}  // namespace rpswave
