// Reads the nodes and edges of a GML file: nested lists of keys and values.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/bytes.h"
#include "files/numbers.h"

namespace metastable {

// The chosen keys of all nodes, or of all edges. A value that is absent has a null `data()`.
struct GmlRecords {
  explicit GmlRecords(const std::vector<std::string>& chosen) : values(chosen.size()) {
    for (const std::string& key : chosen) keys.push_back(lower_case(key));
  }

  std::vector<std::string> keys;
  std::vector<std::vector<std::string_view>> values;  // By key, then by record.
  std::vector<int> line;
};

// No call recurses, so no depth of nesting can overflow the stack.
class GmlReader {
 public:
  GmlReader(std::string_view text, ScanPoll poll) : text_(text), poll_(poll) {}

  // Returns whether the graph is directed.
  bool read(GmlRecords& nodes, GmlRecords& edges) {
    bool found = false, directed = false;
    for (Token key = next(); key.symbol != Symbol::kEnd; key = next()) {
      const Token value = value_of(key);
      if (value.symbol == Symbol::kOpen && lower_case(key.text) == "graph") {
        if (found) refuse_line(key.line, "starts a second graph. Keep one graph in a file.");
        found = true;
        directed = read_graph(nodes, edges);
      } else {
        pass_over(value);
      }
    }
    if (!found) throw InputErrorOf<cause::NotGml>("The file has no `graph [ ... ]`.");
    return directed;
  }

 private:
  enum class Symbol { kWord, kString, kOpen, kClose, kEnd };
  struct Token {
    Symbol symbol;
    std::string_view text;
    int line;
  };

  static bool is_space(char c) { return c == ' ' || c == '\t' || is_line_end(c); }

  void advance() { line_ += ends_line(text_, at_++) ? 1 : 0; }

  void skip_space_and_comments() {
    for (bool comment = false; at_ < text_.size(); advance()) {
      comment = text_[at_] == '#' || (comment && !is_line_end(text_[at_]));
      if (!comment && !is_space(text_[at_])) return;
    }
  }

  Token next() {
    if (++tokens_ % (1 << 20) == 0) poll_();
    skip_space_and_comments();
    const int line = line_;
    if (at_ == text_.size()) return {Symbol::kEnd, {}, line};
    const std::size_t start = at_++;
    if (text_[start] == '[') return {Symbol::kOpen, "[", line};
    if (text_[start] == ']') return {Symbol::kClose, "]", line};
    if (text_[start] == '"') {
      while (at_ < text_.size() && text_[at_] != '"') advance();
      if (at_ == text_.size()) refuse_line(line, "opens a quote that is never closed. Close it.");
      ++at_;
      return {Symbol::kString, text_.substr(start + 1, at_ - start - 2), line};
    }
    while (at_ < text_.size() && !is_space(text_[at_]) && text_[at_] != '[' && text_[at_] != ']' &&
           text_[at_] != '"') {
      ++at_;
    }
    return {Symbol::kWord, text_.substr(start, at_ - start), line};
  }

  // The next token of a list that is open.
  Token next_inside() {
    const Token token = next();
    if (token.symbol == Symbol::kEnd) {
      refuse_line(token.line, "ends the file before every `[` is closed. Is the file cut short?");
    }
    return token;
  }

  Token value_of(const Token& key) {
    if (key.symbol != Symbol::kWord || is_digit(key.text[0])) {
      refuse_line(key.line, "has " + excerpt(key.text) + " where GML needs a key. Mend it.");
    }
    const Token value = next_inside();
    if (value.symbol == Symbol::kClose) {
      refuse_line(key.line, "gives no value for the key " + excerpt(key.text) + ". Mend it.");
    }
    return value;
  }

  void pass_over(const Token& value) {
    for (std::size_t depth = value.symbol == Symbol::kOpen ? 1 : 0; depth > 0;) {
      const Symbol symbol = next_inside().symbol;
      if (symbol == Symbol::kOpen) ++depth;
      if (symbol == Symbol::kClose) --depth;
    }
  }

  bool read_graph(GmlRecords& nodes, GmlRecords& edges) {
    bool directed = false;
    for (Token key = next_inside(); key.symbol != Symbol::kClose; key = next_inside()) {
      const Token value = value_of(key);
      const std::string name = lower_case(key.text);
      if (value.symbol == Symbol::kOpen && (name == "node" || name == "edge")) {
        read_record(name == "node" ? nodes : edges, key.line);
      } else {
        if (name == "directed") directed = value.text == "1" || lower_case(value.text) == "true";
        pass_over(value);
      }
    }
    return directed;
  }

  void read_record(GmlRecords& records, int line) {
    records.line.push_back(line);
    for (auto& column : records.values) column.emplace_back();
    for (Token key = next_inside(); key.symbol != Symbol::kClose; key = next_inside()) {
      const Token value = value_of(key);
      const std::string name = lower_case(key.text);
      pass_over(value);
      for (std::size_t k = 0; k < records.keys.size(); ++k) {
        if (name != records.keys[k] || value.symbol == Symbol::kOpen) continue;
        std::string_view& entry = records.values[k].back();
        if (entry.data() != nullptr) {
          refuse_line(key.line, "repeats the key " + excerpt(key.text) + ". Keep one.");
        }
        entry = value.text;
      }
    }
  }

  std::string_view text_;
  ScanPoll poll_;
  std::size_t at_ = 0, tokens_ = 0;
  int line_ = 1;
};

}  // namespace metastable
