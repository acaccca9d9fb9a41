// Reads a column of numbers, and works out from the whole of it which mark is the decimal one.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files/bytes.h"

namespace metastable {

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

// The start of a field, quoted for a message and cut between characters.
inline std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 40);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  return '"' + std::string(text.substr(0, size)) + (size < text.size() ? "...\"" : "\"");
}

struct NumberStyle {
  double missing = 0;             // What stands for a value that is missing.
  char decimal = '\0';            // '.' or ','; zero to work it out.
  bool points_may_group = false;  // Whether "1.234" is in doubt, as in a file with semicolons.
  bool text_is_missing = false;   // Otherwise a field that is no number is an error.
  bool of_times = false;          // Otherwise of weights.
};

class NumberColumn {
 public:
  explicit NumberColumn(NumberStyle style) : style_(style) {}

  void add(std::string_view text, int line) {
    double whole = 0;
    std::size_t at = 0;
    for (; at < text.size() && at < 15 && is_digit(text[at]); ++at) {
      whole = 10 * whole + (text[at] - '0');
    }
    const bool plain = at > 0 && at == text.size();
    any_plain_ |= plain;
    values_.push_back(plain ? whole : parse(text, line));
  }

  const std::vector<double>& finish() const {
    if (point_.line > 0 && comma_.line > 0) {
      refuse_mark(comma_, "and line " + std::to_string(point_.line) + " has " + point_.text);
    }
    const std::string doubt = "whose mark may be a decimal one or may group thousands";
    if (comma_.line > 0 && comma_.may_group) refuse_mark(comma_, doubt);
    if (point_.line > 0 && point_.may_group && style_.points_may_group && any_plain_) {
      refuse_mark(point_, doubt);
    }
    return values_;
  }

 private:
  // The first use of a mark, and whether every use could be a grouping of thousands.
  struct Mark {
    int line = 0;
    std::string text;
    bool may_group = true;
  };

  std::string holds() const { return style_.of_times ? "has the time " : "has the weight "; }

  [[noreturn]] void refuse_mark(const Mark& mark, const std::string& doubt) const {
    refuse_line<InputErrorOf<cause::DecimalMark>>(mark.line,
                                                  holds() + mark.text + ", " + doubt + ".");
  }

  // Whether `digits` is like "1,234,567", with `mark` for the commas.
  static bool is_grouped(std::string_view digits, char mark) {
    if (digits.size() < 5 || digits.size() % 4 == 0 || digits[0] == '0') return false;
    for (std::size_t at = 0; at < digits.size(); ++at) {
      if ((digits.size() - at) % 4 == 0 ? digits[at] != mark : !is_digit(digits[at])) return false;
    }
    return true;
  }

  void note(char symbol, std::string_view text, int line) {
    Mark& mark = symbol == '.' ? point_ : comma_;
    if (mark.line == 0) mark = {line, excerpt(text), true};
    mark.may_group = mark.may_group && is_grouped(text, symbol);
  }

  // The mark that is given, or the last if `text` has both; zero if neither.
  char evident_decimal(std::string_view text) const {
    if (style_.decimal != '\0') return style_.decimal;
    const std::size_t point = text.rfind('.'), comma = text.rfind(',');
    if (point == std::string_view::npos || comma == std::string_view::npos) return '\0';
    return point > comma ? '.' : ',';
  }

  void drop_grouping(char decimal, char group) {
    const auto end = std::find(buffer_.begin(), buffer_.end(), decimal);
    if (is_grouped(std::string_view(buffer_).substr(0, end - buffer_.begin()), group)) {
      buffer_.erase(std::remove(buffer_.begin(), end, group), end);
    }
    std::replace(buffer_.begin(), buffer_.end(), group, '?');
  }

  double parse(std::string_view text, int line) {
    buffer_ = text;
    const char decimal = evident_decimal(text);
    if (decimal != '\0') drop_grouping(decimal, decimal == ',' ? '.' : ',');
    const std::size_t mark = buffer_.find_first_of(".,");
    const char symbol = mark == std::string::npos ? '\0' : std::exchange(buffer_[mark], '.');
    char* end = nullptr;
    const double value = std::strtod(buffer_.c_str(), &end);
    const bool hexadecimal = buffer_.find_first_of("xX") != std::string::npos;
    if (!text.empty() && *end == '\0' && !hexadecimal) {
      if (style_.decimal == '\0' && symbol != '\0') note(symbol, text, line);
      return value;
    }
    if (style_.text_is_missing) return style_.missing;
    const std::string lower = lower_case(text);
    for (const char* blank : {"", "na", "n/a", "#n/a", "null", "none", "-", "."}) {
      if (lower == blank) return style_.missing;
    }
    const std::string fault = holds() + excerpt(text) + ", which is not a number.";
    if (style_.of_times) refuse_line<InputErrorOf<cause::TextAsTime>>(line, fault);
    refuse_line<InputErrorOf<cause::TextAsWeight>>(line, fault);
  }

  NumberStyle style_;
  std::vector<double> values_;
  std::string buffer_;
  Mark point_, comma_;
  bool any_plain_ = false;
};

}  // namespace metastable
