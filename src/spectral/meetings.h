// Cuts a temporal network into meetings: connected groups of contacts, each for as long as it stays
// the same. Nodes act on each other only within a meeting, so work that goes through the meetings
// in turn follows the contacts, and not the nodes times the steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "network/edge_list.h"
#include "support/causes.h"
#include "support/threads.h"

namespace metastable::spectral {

// One that leads out of the nodes at hand has `to` equal to `from`: it only takes its share.
struct TimedLink {
  double start, end, weight;
  Node from, to;
};

struct Meetings {
  struct Meeting {
    double start, end;
    std::uint32_t nodes, links;  // how many of each it has
  };
  struct LocalLink {
    std::uint32_t from, to;  // among the nodes of its meeting
  };

  Node n_nodes = 0;
  bool both_ways = false;  // whether each link stands for two
  // In the order in which they end. The other lists have the entries of each in turn.
  std::vector<Meeting> all;
  std::vector<Node> nodes;
  std::vector<LocalLink> links;
  std::vector<double> weights;  // empty if all are 1
};

class MeetingFinder {
 public:
  // If `shared`, the weights of each node's links are scaled to a sum of 1 at every moment.
  MeetingFinder(std::vector<TimedLink> contacts, Node n_nodes, bool directed, bool shared)
      : contacts_(std::move(contacts)),
        directed_(directed),
        shared_(shared),
        weighted_(shared || std::any_of(contacts_.begin(), contacts_.end(),
                                        [](const TimedLink& c) { return c.weight != 1; })),
        nodes_(n_nodes) {
    meetings_.n_nodes = n_nodes;
    meetings_.both_ways = !directed && !shared;
  }

  Meetings find(const Poll& poll) && {
    std::size_t comparisons = 0;
    std::sort(contacts_.begin(), contacts_.end(), [&](const TimedLink& a, const TimedLink& b) {
      poll_at(++comparisons, poll);
      return a.start < b.start;
    });
    meetings_.all.reserve(contacts_.size());
    meetings_.nodes.reserve(2 * contacts_.size());
    meetings_.links.reserve(contacts_.size());
    for (std::size_t next = 0, polled = 0; next < contacts_.size() || !endings_.empty();) {
      const double time = std::min(next < contacts_.size() ? contacts_[next].start : HUGE_VAL,
                                   endings_.empty() ? HUGE_VAL : endings_.top().first);
      for (; !endings_.empty() && endings_.top().first == time; endings_.pop()) {
        if (groups_[endings_.top().second].end == time) close(endings_.top().second, time);
      }
      for (; next < contacts_.size() && contacts_[next].start == time; ++next) {
        close(nodes_[contacts_[next].from].group, time);
        close(nodes_[contacts_[next].to].group, time);
        loose_.push_back(next);
      }
      regroup(time);
      if (meetings_.links.size() > std::max(kFewestAllowed, kMostCopies * contacts_.size())) {
        throw LimitErrorOf<cause::MeetingCopies>(
            "Large groups of nodes stay connected while their contacts change one by one, which "
            "would take too long.");
      }
      if (const std::size_t work = meetings_.links.size() >> 18; std::exchange(polled, work) < work)
        poll();
    }
    return std::move(meetings_);
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  // A contact is listed again whenever its meeting changes.
  static constexpr std::size_t kFewestAllowed = 50'000'000, kMostCopies = 4;

  struct Group {
    double start = 0, end = HUGE_VAL;  // `end` is that of its first contact to end
    std::vector<std::uint32_t> contacts;
  };
  struct NodeMarks {
    std::uint32_t group = kNone, local = 0;
    Node parent = 0;  // in the search for groups
    double strength = 0;
  };
  using GroupEnd = std::pair<double, std::uint32_t>;

  // Writes the group as a meeting, and sets loose those of its contacts that go on.
  void close(std::uint32_t number, double time) {
    if (number == kNone) return;
    Group& group = groups_[number];
    const std::size_t first_node = meetings_.nodes.size(), first_link = meetings_.links.size();
    for (const std::uint32_t c : group.contacts) {
      const TimedLink& contact = contacts_[c];
      for (const Node node : {contact.from, contact.to}) {
        if (std::exchange(nodes_[node].group, kNone) == kNone) continue;
        nodes_[node].local = meetings_.nodes.size() - first_node;
        nodes_[node].strength = 0;
        meetings_.nodes.push_back(node);
      }
      nodes_[contact.from].strength += contact.weight;
      if (!directed_ && contact.to != contact.from) nodes_[contact.to].strength += contact.weight;
      if (contact.end > time) loose_.push_back(c);
    }
    for (const std::uint32_t c : group.contacts) {
      const TimedLink& contact = contacts_[c];
      if (contact.from == contact.to) continue;
      add_link(contact.from, contact.to, contact.weight);
      if (shared_ && !directed_) add_link(contact.to, contact.from, contact.weight);
    }
    meetings_.all.push_back({group.start, time,
                             static_cast<std::uint32_t>(meetings_.nodes.size() - first_node),
                             static_cast<std::uint32_t>(meetings_.links.size() - first_link)});
    group.contacts.clear();
    group.end = HUGE_VAL;
    spare_.push_back(number);
  }

  void add_link(Node from, Node to, double weight) {
    meetings_.links.push_back({nodes_[from].local, nodes_[to].local});
    if (weighted_) meetings_.weights.push_back(shared_ ? weight / nodes_[from].strength : weight);
  }

  Node root_of(Node node) {
    while (nodes_[node].parent != node) {
      node = nodes_[node].parent = nodes_[nodes_[node].parent].parent;
    }
    return node;
  }

  // Joins the loose contacts into new groups.
  void regroup(double time) {
    for (const std::uint32_t c : loose_) {
      for (const Node node : {contacts_[c].from, contacts_[c].to}) nodes_[node].parent = node;
    }
    for (const std::uint32_t c : loose_) {
      const Node root = root_of(contacts_[c].to);
      nodes_[root_of(contacts_[c].from)].parent = root;
    }
    opened_.clear();
    for (const std::uint32_t c : loose_) {
      const TimedLink& contact = contacts_[c];
      std::uint32_t& number = nodes_[root_of(contact.from)].group;
      if (number == kNone) number = open(time);
      nodes_[contact.from].group = nodes_[contact.to].group = number;
      groups_[number].contacts.push_back(c);
      groups_[number].end = std::min(groups_[number].end, contact.end);
    }
    for (const std::uint32_t number : opened_) endings_.emplace(groups_[number].end, number);
    loose_.clear();
  }

  std::uint32_t open(double time) {
    if (spare_.empty()) {
      spare_.push_back(groups_.size());
      groups_.emplace_back();
    }
    opened_.push_back(spare_.back());
    spare_.pop_back();
    groups_[opened_.back()].start = time;
    return opened_.back();
  }

  std::vector<TimedLink> contacts_;
  bool directed_, shared_, weighted_;
  std::vector<NodeMarks> nodes_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> spare_, opened_, loose_;
  // May name a group that has since been closed.
  std::priority_queue<GroupEnd, std::vector<GroupEnd>, std::greater<>> endings_;
  Meetings meetings_;
};

}  // namespace metastable::spectral
