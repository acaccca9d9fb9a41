// Gives each input to every scanner in src/files. A refusal is a sound outcome.
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#include "files/bytes.h"
#include "files/edge_list.h"
#include "files/gml.h"
#include "files/rows.h"
#include "files/sample.h"

using namespace metastable;

namespace {

void never_stop() {}

void require(bool invariant) {
  if (!invariant) throw std::logic_error("A scanner broke its contract.");
}

template <class Scan>
void allow_refusal(const Scan& scan) {
  try {
    scan();
  } catch (const InputError&) {
    return;
  } catch (const LimitError&) {
    return;
  }
}

// The options come from the checksum, so that a seed is a plain file and each change tries others.
class Options {
 public:
  explicit Options(std::uint32_t bits) : bits_(bits) {}

  template <class T>
  T pick(std::initializer_list<T> choices) {
    const T choice = choices.begin()[bits_ % choices.size()];
    bits_ /= choices.size();
    return choice;
  }

 private:
  std::size_t bits_;
};

void scan_edges(std::string_view text, const Dialect& dialect, Options& options) {
  RowReader rows(text, dialect, never_stop);
  EdgeList edges(text.size(), {0, options.pick({'\0', '.', ','}), options.pick({false, true}),
                               options.pick({false, true})});
  edges.scan(rows, {options.pick({0, 2}), 1, options.pick({-1, 2, 3}), options.pick({-1, 0}),
                    options.pick({"", "weight"}), options.pick({false, true})});
  const auto codes = edges.nodes.renumber(edges.from, edges.to, never_stop);
  for (const int code : codes) require(!edges.nodes.label(code).empty());
  for (const auto* ends : {&edges.from, &edges.to}) {
    for (const int node : *ends) {
      require(node == kNoLabel || (node >= 1 && node <= static_cast<int>(codes.size())));
    }
  }
  const std::size_t n_weights = edges.weight.finish().size();
  require(n_weights == 0 || n_weights == edges.from.size());
}

// A jump must land on the row that reading every row would reach.
void jump_rows(std::string_view text, const Dialect& dialect) {
  RowReader sampled(text, dialect, never_stop), jumping = sampled, walking = sampled;
  RowSample(3).take(sampled, text.size());
  jumping.skip_to(text.size() / 2);
  if (!jumping.next()) return;
  while (walking.position() < jumping.position()) walking.next();
  require(walking.position() == jumping.position() && walking.field(0) == jumping.field(0));
}

void scan_gml(std::string_view text) {
  GmlRecords nodes({"id", "label"}), edges({"source", "target", "weight"});
  GmlReader(text, never_stop).read(nodes, edges);
  for (const GmlRecords* records : {&nodes, &edges}) {
    for (const auto& column : records->values) {
      require(column.size() == records->line.size());
      for (const std::string_view value : column) require(lower_case(value).size() <= text.size());
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  Options options(crc32(text, never_stop));
  require(survey_text(text, never_stop).invalid_line <= line_of(text, size));
  const Dialect dialect{options.pick({" ", ",", ";", "\t", "|", " :,;", ""}),
                        options.pick({"#%", ""}), options.pick({'"', '\'', '\0'}),
                        options.pick({0, 1})};
  allow_refusal([&] { scan_edges(text, dialect, options); });
  allow_refusal([&] { jump_rows(text, dialect); });
  allow_refusal([&] { scan_gml(text); });
  return 0;
}
