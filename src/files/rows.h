// Splits UTF-8 text into rows of fields, for every format that is written in lines.
#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "files/bytes.h"

namespace metastable {

constexpr std::size_t kLongestField = 100000;
constexpr std::size_t kWidestRow = 10000000;

struct Dialect {
  // With a space among them, a run of separators or tabs is one. With none, a line is one field.
  std::string separators;
  std::string comments;  // The characters that start a comment.
  char quote = '\0';
  int skip = 0;  // Lines to pass over first.
};

// Blank rows, rules of dashes, code fences and comments are passed over, and padding is trimmed.
class RowReader {
 public:
  RowReader(std::string_view text, const Dialect& dialect, ScanPoll poll)
      : text_(text),
        quote_(dialect.quote),
        spaced_(dialect.separators.find(' ') != std::string::npos),
        whole_lines_(dialect.separators.empty()),
        has_comments_(!dialect.comments.empty()),
        poll_(poll) {
    mark(" \t", kPadding);
    for (const char c : dialect.separators) kinds_[static_cast<unsigned char>(c)] = kSeparator;
    if (spaced_) mark(dialect.separators + "\t", kSeparator | kPadding);
    mark("\r\n", kLineEnd);
    mark(dialect.comments, kComment);
    mark("-=+|`/", kDecoration);
    while (next_line_ <= dialect.skip && at_ < text_.size()) finish_line();
  }

  // Moves to the next row; false at the end. Its fields are valid until the next call.
  bool next() {
    while (at_ < text_.size()) {
      if (at_ >= next_poll_) {
        poll_();
        next_poll_ = at_ + (1 << 22);
      }
      line_ = next_line_;
      fields_.clear();
      if (!unquoted_.empty()) unquoted_.clear();
      skip_padding();
      if (is(kComment)) {
        note_comment();
      } else if (!at_decoration()) {
        read_fields();
      }
      finish_line();
      filled_ = fields_.size();
      while (filled_ > 0 && fields_[filled_ - 1].empty()) --filled_;
      if (filled_ > 0) return true;
    }
    return false;
  }

  // Passes over the rows that start before `position`, after which `line()` may be too low.
  void skip_to(std::size_t position) {
    if (position <= at_ || position > text_.size()) return;
    const std::size_t end = std::min(text_.size(), text_.find_first_of("\r\n", position - 1));
    // Only in quotes can a line end be part of a row.
    if (quote_ == '\0' || text_.substr(at_, end - at_).find(quote_) == std::string_view::npos) {
      at_ = end;
      finish_line();
    }
    while (at_ < position) next();
  }

  // Empty past the end of the row.
  std::string_view field(std::size_t column) const {
    return column < fields_.size() ? fields_[column] : std::string_view();
  }
  std::size_t width() const { return fields_.size(); }
  std::size_t filled() const { return filled_; }  // The width without empty fields at the end.
  int line() const { return line_; }
  std::size_t position() const { return at_; }

  // The first line that was cut short by a comment, or zero.
  int inline_comment_line() const { return inline_comment_line_; }
  // Comments that could be rows whose label starts with the mark, as "#tag,b": the line of the
  // first with one field, with two, and so on, or zero. The last entry is for all wider ones.
  const std::vector<int>& doubtful_comment_lines() const { return doubtful_comment_lines_; }

 private:
  enum CharacterKind : unsigned char {
    kPadding = 1,
    kSeparator = 2,
    kLineEnd = 4,
    kComment = 8,
    kDecoration = 16
  };

  void mark(const std::string& characters, int kind) {
    for (const char c : characters) kinds_[static_cast<unsigned char>(c)] |= kind;
  }
  bool is_at(std::size_t at, int kind) const {
    return ((at < text_.size() ? kinds_[static_cast<unsigned char>(text_[at])] : +kLineEnd) &
            kind) != 0;
  }
  bool is(int kind) const { return is_at(at_, kind); }
  bool at(char c) const { return at_ < text_.size() && text_[at_] == c; }

  // The end of the run of characters that are, or are not, of this kind.
  std::size_t pass_while(int kind, bool wanted) const {
    std::size_t end = at_;
    while (is_at(end, kind) == wanted) ++end;
    return end;
  }

  // No-break spaces, and the byte-order marks inside joined files, are padding too.
  static constexpr std::array<std::string_view, 2> kWidePadding{"\xC2\xA0", "\xEF\xBB\xBF"};

  void skip_padding() {
    for (;;) {
      at_ = pass_while(kPadding, true);
      if (!at('\xC2') && !at('\xEF')) return;
      const std::string_view wide = kWidePadding[at('\xC2') ? 0 : 1];
      if (text_.substr(at_, wide.size()) != wide) return;
      at_ += wide.size();
    }
  }

  std::string_view trimmed(std::size_t start, std::size_t end) const {
    for (;;) {
      while (end > start && is_at(end - 1, kPadding)) --end;
      const std::string_view field = text_.substr(start, end - start);
      if (field.size() < 2 || field.back() != '\xA0' || field[field.size() - 2] != '\xC2') {
        return field;
      }
      end -= 2;
    }
  }

  std::string_view rest_of_line() const {
    return text_.substr(at_, pass_while(kLineEnd, false) - at_);
  }

  void finish_line() {
    at_ = pass_while(kLineEnd, false);
    if (at('\r')) ++at_;
    if (at('\n')) ++at_;
    ++next_line_;
  }

  bool at_decoration() const {
    if (!is(kDecoration)) return false;
    const std::string_view line = rest_of_line(), start = line.substr(0, 3);
    constexpr std::size_t kNone = std::string_view::npos;
    if (start == "// ") return has_comments_;
    if (start == "```") return line.find_first_of(",;| \t") == kNone;
    return (line.find("---") != kNone || start == "===") &&
           line.find_first_not_of("-=+|:,; \t") == kNone;
  }

  void note_comment() {
    if (is_at(at_ + 1, kPadding | kLineEnd | kComment)) return;
    std::size_t gaps = 0;
    for (std::size_t end = at_; !is_at(end, kLineEnd); ++end) {
      if (is_at(end, kSeparator) && !is_at(end + 1, kSeparator | kLineEnd)) ++gaps;
    }
    int& first = doubtful_comment_lines_[std::min(gaps, doubtful_comment_lines_.size() - 1)];
    if (first == 0) first = line_;
  }

  // Inside a line only " # " starts a comment, so that "C#" and "#tag" are labels.
  bool at_inline_comment() {
    if (!is(kComment) || !(spaced_ || at('#')) || whole_lines_ || at_ == 0) return false;
    if (!is_at(at_ - 1, kPadding) || !is_at(at_ + 1, kPadding)) return false;
    if (inline_comment_line_ == 0) inline_comment_line_ = line_;
    return true;
  }

  void read_fields() {
    while (!(spaced_ && (is(kLineEnd) || at_inline_comment()))) {
      fields_.push_back(quote_ != '\0' && at(quote_) ? read_quoted() : read_bare());
      if (fields_.size() > kWidestRow || (fields_.back().size() > kLongestField && !whole_lines_)) {
        throw LimitError("Line " + std::to_string(line_) +
                         " is past the limits of 1e7 fields a line and 1e5 bytes a field.");
      }
      if (!is(kSeparator)) return;
      ++at_;
      skip_padding();
    }
  }

  std::string_view read_bare() {
    const std::size_t start = at_;
    // NetworkX ends a row with a dictionary, which holds separators of its own.
    if (at('{') && fields_.size() == 2) {
      const std::size_t close = rest_of_line().rfind('}');
      if (close != std::string_view::npos) at_ += close;
    }
    for (;; ++at_) {
      at_ = pass_while(kSeparator | kLineEnd | kComment, false);
      if (!is(kComment) || at_inline_comment()) return trimmed(start, at_);
    }
  }

  std::string_view read_quoted() {
    const std::size_t start = ++at_;
    bool doubled = false;
    for (;; ++at_) {
      if (at_ == text_.size()) refuse_line(line_, "opens a quote that is never closed. Close it.");
      if (ends_line(text_, at_)) ++next_line_;
      if (!at(quote_)) continue;
      ++at_;
      if (!at(quote_)) break;
      doubled = true;
    }
    const std::string_view field = text_.substr(start, at_ - 1 - start);
    if (!is(kSeparator)) skip_padding();
    if (!is(kSeparator | kLineEnd) && !at_inline_comment()) {
      refuse_line<InputErrorOf<cause::StrayQuote>>(line_, "has text after a closing quote.");
    }
    if (!doubled) return field;
    std::string& plain = unquoted_.emplace_back();
    for (std::size_t i = 0; i < field.size(); i += field[i] == quote_ ? 2 : 1) plain += field[i];
    return plain;
  }

  std::string_view text_;
  char quote_;
  bool spaced_, whole_lines_, has_comments_;
  ScanPoll poll_;
  std::array<unsigned char, 256> kinds_{};
  std::size_t at_ = 0, next_poll_ = 0, filled_ = 0;
  int line_ = 0, next_line_ = 1, inline_comment_line_ = 0;
  std::vector<int> doubtful_comment_lines_ = std::vector<int>(16, 0);
  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;  // A deque, so that views of earlier fields stay valid.
};

}  // namespace metastable
