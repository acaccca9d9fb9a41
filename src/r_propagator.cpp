#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "r_bridge.h"
#include "spectral/propagator_threshold.h"

using namespace metastable;
using namespace metastable::spectral;

namespace {

// The nodes and contacts of one strong component.
struct Component {
  std::vector<Node> places;
  std::vector<TimedLink> contacts;
};

// Those of two nodes or more, the largest first. `number` counts from 1, for each node.
std::vector<Component> split(const ContactView& contacts, const Rcpp::IntegerVector& number,
                             bool shared) {
  const int* const own = number.begin();
  std::vector<Component> components(*std::max_element(number.begin(), number.end()) + 1);
  std::vector<Node> local(number.size());
  for (Node place = 0; place < local.size(); ++place) {
    local[place] = components[own[place]].places.size();
    components[own[place]].places.push_back(place);
  }
  const auto each_link = [&](const auto& visit) {
    for (std::size_t c = 0; c < contacts.size; ++c) {
      const Node from = contacts.from(c), to = contacts.to(c);
      if (own[from] == own[to]) {
        visit(c, from, to);
      } else if (shared) {
        visit(c, from, from);
        if (!contacts.pairs.directed) visit(c, to, to);
      }
    }
  };
  std::vector<std::size_t> counts(components.size());
  each_link([&](std::size_t /*contact*/, Node from, Node /*to*/) { ++counts[own[from]]; });
  for (std::size_t i = 0; i < counts.size(); ++i) components[i].contacts.reserve(counts[i]);
  each_link([&](std::size_t c, Node from, Node to) {
    components[own[from]].contacts.push_back(
        {contacts.start[c], contacts.end[c], contacts.weight_of(c), local[from], local[to]});
  });
  const auto lone = [](const Component& c) { return c.places.size() < 2; };
  components.erase(std::remove_if(components.begin(), components.end(), lone), components.end());
  std::stable_sort(components.begin(), components.end(), [](const auto& a, const auto& b) {
    return a.contacts.size() > b.contacts.size();
  });
  return components;
}

}  // namespace

// `strain` is from `linear_strains()`, and `search` has the `guess`, the `largest` lambda, the
// `scale` of `GrowthFinder` and the discrete `step`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_propagator_threshold(const Rcpp::List& net, const Rcpp::IntegerVector& component,
                                     const Rcpp::List& strain, const Rcpp::List& search,
                                     int threads) {
  const Team team(threads, check_interrupt);
  const ContactView contacts = as_contacts(net);
  const LinearModel linear{as_model(strain), as_factors(strain).infectivity, search["step"]};
  Threshold least{HUGE_VAL, true};
  for (Component& own : split(contacts, component, linear.model.shared)) {
    MeetingFinder finder(std::move(own.contacts), own.places.size(), contacts.pairs.directed,
                         linear.model.shared);
    Propagator propagator(std::move(finder).find(team.poll()), std::move(own.places),
                          contacts.period, linear, team.poll());
    const bool ceiling = least.lambda < HUGE_VAL;
    const Threshold found =
        propagator_threshold(propagator, search["scale"], ceiling ? least.lambda : search["guess"],
                             ceiling, search["largest"], team);
    least = {std::min(least.lambda, found.lambda), least.converged && found.converged};
  }
  return Rcpp::List::create(Rcpp::_["lambda"] = least.lambda,
                            Rcpp::_["converged"] = least.converged);
}
