#pragma once

#include <string>
#include <vector>

namespace rpswave {

/// A row's fields in lower case, without quotes, comment or empty fields at the end. A separator of
/// ' ' stands for any run of blanks.
std::vector<std::string> split_row(const std::string& line, char separator);
/// The same, in the case in which they were typed.
std::vector<std::string> split_header(const std::string& line, char separator);

/// Whether a text starts with one of the marks, such as #DIV/0!, of a failed formula.
bool is_spreadsheet_error(std::string_view text);

/// Without the decimal comma or the spaces between thousands that a spreadsheet may write. With
/// `three_decimals`, 2.000 and 2,000 are known to be two; otherwise they are left in doubt.
std::string plain_number(std::string field, bool three_decimals);

/// Whether a field is a number, or a spreadsheet's error in place of one.
bool is_value(const std::string& field);

}  // namespace rpswave
