// What can be told of a file before its text is understood: its checksum and its encoding.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "support/causes.h"

namespace metastable {

// Long scans call this between pieces of bounded work; it throws to stop them.
using ScanPoll = void (*)();

inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Whether a line ends at `at`. CRLF counts once, at its LF.
inline bool ends_line(std::string_view text, std::size_t at) {
  return text[at] == '\n' || (text[at] == '\r' && (at + 1 == text.size() || text[at + 1] != '\n'));
}

inline int line_of(std::string_view text, std::size_t position) {
  int line = 1;
  for (std::size_t at = 0; at < position; ++at) line += ends_line(text, at) ? 1 : 0;
  return line;
}

template <class Error = InputError>
[[noreturn]] void refuse_line(int line, const std::string& fault) {
  throw Error("Line " + std::to_string(line) + " " + fault);
}

// The checksum of gzip and zip.
inline std::uint32_t crc32(std::string_view bytes, ScanPoll poll) {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t rest = byte;
    for (int bit = 0; bit < 8; ++bit) rest = (rest >> 1) ^ ((rest & 1) != 0 ? 0xEDB88320 : 0);
    table[byte] = rest;
  }
  std::uint32_t sum = ~std::uint32_t{0};
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (at % (1 << 24) == 0) poll();
    sum = table[(sum ^ static_cast<unsigned char>(bytes[at])) & 0xFF] ^ (sum >> 8);
  }
  return ~sum;
}

// The length of the UTF-8 character of several bytes that starts `text`; zero if it is none.
inline std::size_t multibyte_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  std::uint32_t point = lead & (0x7F >> length);
  for (std::size_t at = 1; at < length; ++at) {
    if ((text[at] & 0xC0) != 0x80) return 0;
    point = point << 6 | (text[at] & 0x3F);
  }
  const std::uint32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  return point >= least && point <= 0x10FFFF && !surrogate ? length : 0;
}

struct TextSurvey {
  int control_line = 0;  // The first with a control character, or zero.
  int invalid_line = 0;  // The first that is not UTF-8, or zero.
  int longest_invalid_run = 0;
  bool has_multibyte = false;
};

inline bool all_printable_or_line_ends(const char* chunk, std::size_t size) {
  bool odd = false;
  for (std::size_t at = 0; at < size; ++at) {
    const auto byte = static_cast<signed char>(chunk[at]);
    odd |= (byte < ' ') & (byte != '\n') & (byte != '\r') & (byte != '\t');
  }
  return !odd;
}

inline TextSurvey survey_text(std::string_view text, ScanPoll poll) {
  constexpr std::size_t kChunk = 64;
  TextSurvey survey;
  int run = 0;
  for (std::size_t at = 0, step = 0; at < text.size(); ++step) {
    if (step % (1 << 20) == 0) poll();
    const auto byte = static_cast<unsigned char>(text[at]);
    std::size_t length = 1;
    if (at % kChunk == 0 && text.size() - at >= kChunk &&
        all_printable_or_line_ends(&text[at], kChunk)) {
      length = kChunk;
    } else if (byte >= 0x80) {
      length = multibyte_length(text.substr(at));
      survey.has_multibyte |= length > 0;
    } else if (byte < ' ' && byte != '\t' && !is_line_end(text[at])) {
      survey.control_line = line_of(text, at);
      break;
    }
    run = length == 0 ? run + 1 : 0;
    if (run > 0 && survey.invalid_line == 0) survey.invalid_line = line_of(text, at);
    survey.longest_invalid_run = std::max(survey.longest_invalid_run, run);
    at += std::max<std::size_t>(length, 1);
  }
  return survey;
}

}  // namespace metastable
