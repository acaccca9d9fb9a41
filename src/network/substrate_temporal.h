// A network whose contacts come and go, and repeat with a period.
//
// A node's timeline is cut into spells, in each of which it has the same contacts. Its exposure is
// the integral of its rate of attempts. Attempts are a Poisson process in exposure, so a search
// among the spells finds the next one, however many steps lie between.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "network/adjacency.h"
#include "network/contact_view.h"
#include "network/substrate.h"
#include "support/causes.h"
#include "support/model.h"

namespace metastable {

class TemporalSubstrate : public GroupedNodes {
 public:
  // A point on a node's timeline, which starts with the first period.
  struct Cursor {
    double periods, exposure;  // whole ones, and that within the next
    std::uint32_t spell;
  };

  TemporalSubstrate(const ContactView& contacts, const Model& model, const NodeFactors& factors,
                    double max_bytes, const Poll& poll)
      : period_(contacts.period), max_choices_(std::min(max_bytes / sizeof(Choice), 4e9)) {
    const Adjacency graph(contacts.pairs, poll);
    number(
        graph.original, [&](Node node) { return graph.degree(node); },
        [&](Node node) { return model.attempts(graph.degree(node)); });

    std::vector<std::size_t> first(id_count() + 2);
    const auto each_end = [&](const auto& visit) {
      for (std::size_t c = 0; c < contacts.size; ++c) {
        poll_at(c, poll);
        visit(id_of(contacts.from(c)), c);
        if (!contacts.pairs.directed) visit(id_of(contacts.to(c)), c);
      }
    };
    each_end([&](Id id, std::size_t /*contact*/) { ++first[id + 2]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    if (first.back() > UINT32_MAX / 4) throw LimitError("The network has too many contacts.");
    std::vector<std::uint32_t> by_node(first.back());
    each_end([&](Id id, std::size_t contact) { by_node[first[id + 1]++] = contact; });

    std::vector<OwnContact> own;
    for (Id id = 0; id < id_count(); ++id) {
      own.clear();
      for (std::size_t i = first[id]; i < first[id + 1]; ++i) {
        poll_at(i, poll);
        const std::size_t c = by_node[i];
        const Node other = id_of(contacts.from(c)) == id ? contacts.to(c) : contacts.from(c);
        const double weight = contacts.weight_of(c);
        own.push_back({contacts.start[c], contacts.end[c], weight,
                       weight * factor(factors.susceptibility, other), id_of(other)});
      }
      if (!own.empty()) add_timeline(own, factor(factors.infectivity, place_of(id)), model);
      first_spell_.push_back(stop_.size());
    }
  }

  double period() const { return period_; }

  Cursor locate(Id id, double time) const {
    const double periods = std::floor(time / period_), phase = time - periods * period_;
    const std::uint32_t spell = first_above(stop_, id, phase);
    const double before = exposure_before(id, spell);
    if (spell == first_spell_[id + 1]) return {periods, before, spell};
    return {periods, std::max(before, exposure_[spell] - rate_[spell] * (stop_[spell] - phase)),
            spell};
  }

  // Of attempts, for each unit of lambda.
  double rate_at(Id id, const Cursor& at) const {
    const bool within =
        at.spell < first_spell_[id + 1] && at.exposure > exposure_before(id, at.spell);
    return within ? rate_[at.spell] : 0;
  }

  // Moves the cursor on by this much exposure, and returns the time there, which may be infinite.
  double move_on(Id id, Cursor& at, double exposure) const {
    const double whole = exposure_before(id, first_spell_[id + 1]);
    if (whole == 0) return HUGE_VAL;
    at.exposure += exposure;
    if (at.exposure >= whole) {
      const double periods = std::floor(at.exposure / whole);
      if (!std::isfinite(periods)) return HUGE_VAL;
      at.periods += periods;
      at.exposure -= periods * whole;
      if (!(at.exposure >= 0 && at.exposure < whole)) at.exposure = 0;
      at.spell = first_above(exposure_, id, at.exposure);
    } else if (at.exposure >= exposure_[at.spell]) {
      at.spell = first_above(exposure_, id, at.exposure);
    }
    const double left = (exposure_[at.spell] - at.exposure) / rate_[at.spell];
    return at.periods * period_ + (stop_[at.spell] - left);
  }

  // One of the node's contacts in that spell, in proportion to its weight.
  Id target(Id id, std::uint32_t spell, double uniform) const {
    const std::uint32_t first = first_spell_[id], spells = first_spell_[id + 1] - first;
    const std::uint32_t* const list = first_choice_.data() + 2 * std::size_t{first};
    double point = uniform * reach_[spell];
    Id last = kNobody;
    for (std::uint32_t vertex = spells + (spell - first); vertex > 0; vertex /= 2) {
      const Choice *begin = choices_.data() + list[vertex],
                   *end = choices_.data() + list[vertex + 1];
      if (begin == end) continue;
      if (point < end[-1].sum) {
        const auto below = [](double x, const Choice& choice) { return x < choice.sum; };
        return std::upper_bound(begin, end, point, below)->target;
      }
      point -= end[-1].sum;
      last = end[-1].target;
    }
    return last;
  }

 private:
  // A contact, from one of its ends. Its spells are `first` until before `last`.
  struct OwnContact {
    double start, end, weight, reach;  // `reach` has the target's susceptibility too
    Id target;
    std::uint32_t first = 0, last = 0;
  };
  struct Choice {
    double sum;  // of the reaches in its list, up to its own
    Id target;
  };

  static double factor(const std::vector<double>& factors, std::size_t place) {
    return factors.empty() ? 1 : factors[place];
  }

  std::uint32_t first_above(const LargeArray<double>& values, Id id, double value) const {
    const double* const all = values.data();
    return std::upper_bound(all + first_spell_[id], all + first_spell_[id + 1], value) - all;
  }
  double exposure_before(Id id, std::uint32_t spell) const {
    return spell > first_spell_[id] ? exposure_[spell - 1] : 0;
  }

  // Adds the spells' stops, and returns their lengths. Times without a contact have no spell.
  std::vector<double> cut_spells(std::vector<OwnContact>& own) {
    std::vector<double> times, lengths;
    for (const OwnContact& contact : own) times.insert(times.end(), {contact.start, contact.end});
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    std::vector<std::int64_t> change(times.size());
    for (OwnContact& contact : own) {
      contact.first = std::lower_bound(times.begin(), times.end(), contact.start) - times.begin();
      contact.last = std::lower_bound(times.begin(), times.end(), contact.end) - times.begin();
      ++change[contact.first];
      --change[contact.last];
    }
    std::vector<std::uint32_t> spell(times.size());
    std::int64_t open = 0;
    for (std::size_t t = 0; t < times.size(); ++t) {
      spell[t] = lengths.size();
      if ((open += change[t]) == 0) continue;
      stop_.push_back(times[t + 1]);
      lengths.push_back(times[t + 1] - times[t]);
    }
    for (OwnContact& contact : own) {
      contact.first = spell[contact.first];
      contact.last = spell[contact.last];
    }
    return lengths;
  }

  // The spells are the leaves of a binary tree, and a contact is listed at the few vertices that
  // cover just its own. So the contacts of a spell are those listed on its way to the root, and a
  // long one takes little room. No sum needs a subtraction.
  void add_timeline(std::vector<OwnContact>& own, double infectivity, const Model& model) {
    const std::vector<double> lengths = cut_spells(own);
    const std::size_t spells = lengths.size();
    const auto each_vertex = [&](const auto& visit) {
      for (const OwnContact& contact : own) {
        for (std::size_t a = spells + contact.first, b = spells + contact.last; a < b;
             a /= 2, b /= 2) {
          if (a % 2 == 1) visit(a++, contact);
          if (b % 2 == 1) visit(--b, contact);
        }
      }
    };
    std::vector<std::size_t> next(2 * spells + 1);
    next[0] = choices_.size();
    each_vertex([&](std::size_t vertex, const OwnContact& contact) {
      next[vertex + 1] += contact.reach > 0;
    });
    std::partial_sum(next.begin(), next.end(), next.begin());
    if (static_cast<double>(next.back()) > max_choices_) {
      throw LimitErrorOf<cause::ContactMemory>(
          "The contacts overlap too much to fit the memory limit.");
    }
    first_choice_.insert(first_choice_.end(), next.begin() + 1, next.end());
    choices_.resize(next.back());
    std::vector<double> weight(2 * spells), reach(2 * spells);
    each_vertex([&](std::size_t vertex, const OwnContact& contact) {
      weight[vertex] += contact.weight;
      if (contact.reach > 0)
        choices_[next[vertex]++] = {reach[vertex] += contact.reach, contact.target};
    });
    double exposure = 0;
    for (std::size_t vertex = 1; vertex < 2 * spells; ++vertex) {
      weight[vertex] += weight[vertex / 2];
      reach[vertex] += reach[vertex / 2];
      if (vertex < spells) continue;
      reach_.push_back(reach[vertex]);
      rate_.push_back(infectivity * reach[vertex] / (model.shared ? weight[vertex] : 1));
      exposure_.push_back(exposure += rate_.back() * lengths[vertex - spells]);
    }
    if (!std::isfinite(exposure)) throw LimitError("A node's weights sum past 1e308.");
  }

  double period_, max_choices_;
  std::vector<std::uint32_t> first_spell_{0};  // by id
  // By spell: when it stops and the exposure by then, its rate of attempts, and all its reaches.
  LargeArray<double> stop_, exposure_, rate_, reach_;
  LargeArray<std::uint32_t> first_choice_{0};  // by vertex; a node has two for each spell
  LargeArray<Choice> choices_;
};

}  // namespace metastable
