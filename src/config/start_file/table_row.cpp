#include "rpswave/config/start_file/table_row.hpp"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/tokenizer.hpp>

#include "rpswave/config/text.hpp"
#include "rpswave/config/values.hpp"

namespace rpswave {
namespace {

std::string without_row_comment(const std::string& line) {
    bool quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
        quoted = quoted != (line[i] == '"');
        if (line[i] == '#' && !quoted) {
            if (!is_spreadsheet_error(std::string_view(line).substr(i))) {
                return line.substr(0, i);
            }
            i = std::min(line.size(), line.find_first_not_of('#', i)) - 1;
        }
    }
    return line;
}

}  // namespace

bool is_spreadsheet_error(std::string_view text) {
    const std::size_t end = std::min(text.size(), text.find_first_of(",;\t| \""));
    const std::string mark = simplified(text.substr(0, end));
    if (!mark.starts_with('#')) {
        return false;
    }
    // A number too wide for its column, unless it is a rule across the page.
    if (mark.find_first_not_of('#') == std::string::npos) {
        return mark.size() > 2 && end < text.size() && text[end] != ' ';
    }
    return (mark.size() > 3 && (mark.back() == '!' || mark.back() == '?')) || mark == "#n/a" ||
           mark == "#n/d" || mark == "#nv";
}

std::vector<std::string> split_header(const std::string& line, char separator) {
    // pandas may end a table with its size, and Markdown puts fences round it.
    if ((line.starts_with('[') && line.ends_with(" columns]")) || line.starts_with("```")) {
        return {};
    }
    const boost::escaped_list_separator<char> rules("", std::string(1, separator), "\"");
    std::string text = without_row_comment(line);
    text = separator == ' ' ? plainly_spelt(text) : text;
    std::vector<std::string> fields;
    for (const std::string& field : boost::tokenizer(text, rules)) {
        if (separator != ' ' || !field.empty()) {
            fields.push_back(plainly_spelt(field));
        }
    }
    while (!fields.empty() && fields.back().empty()) {
        fields.pop_back();
    }
    return fields;
}

std::vector<std::string> split_row(const std::string& line, char separator) {
    std::vector<std::string> fields = split_header(line, separator);
    for (std::string& field : fields) {
        boost::to_lower(field, std::locale::classic());
    }
    return fields;
}

std::string plain_number(std::string field, bool three_decimals) {
    for (std::size_t space = field.find(' ');
         space != std::string::npos && space > 0 && all_digits(field.substr(0, space)) &&
         field.size() > space + 3 && all_digits(field.substr(space + 1, 3)) &&
         !all_digits(field.substr(space + 4, 1));
         space = field.find(' ')) {
        field.erase(space, 1);
    }
    const std::size_t mark = field.find_first_of(",.");
    if (mark == std::string::npos || mark != field.find_last_of(",.")) {
        return field;
    }
    const bool could_group = mark <= 3 && field.size() == mark + 4 &&
                             all_digits(field.substr(mark + 1)) && field[0] != '0';
    if (!could_group || three_decimals) {
        field[mark] = '.';
        field += could_group ? "0" : "";
    }
    return field;
}

bool is_value(const std::string& field) {
    return is_number(plain_number(field, true)) || is_spreadsheet_error(field);
}

}  // namespace rpswave
