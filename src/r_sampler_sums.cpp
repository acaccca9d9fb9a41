// What samplers report, as named sums.
#include <initializer_list>
#include <vector>

#include "r_sampler.h"
#include "sampling/participation.h"
#include "sampling/segment_statistics.h"

using namespace metastable;
using Rcpp::Named;

namespace {

// A matrix with named columns, filled row by row.
class NamedMatrix {
 public:
  explicit NamedMatrix(const Rcpp::CharacterVector& names) : names_(names) {}

  NamedMatrix& add(std::initializer_list<double> values) {
    cells_.insert(cells_.end(), values);
    return *this;
  }
  NamedMatrix& add(const Controls& c) {
    cells_.insert(cells_.end(), c.luck.begin(), c.luck.end());
    return add({c.by_turns.n, c.by_turns.n_squared, c.by_restarts.n, c.by_restarts.n_squared});
  }
  NamedMatrix& add(const Moments& m) {
    return add({m.time, m.n, m.n_squared, m.time_at_one, m.absorptions});
  }

  Rcpp::NumericMatrix matrix() const {
    const auto columns = static_cast<int>(names_.size());
    const int rows = static_cast<int>(cells_.size()) / columns;
    Rcpp::NumericMatrix result =
        Rcpp::transpose(Rcpp::NumericMatrix(columns, rows, cells_.begin()));
    result.attr("dimnames") = Rcpp::List::create(R_NilValue, names_);
    return result;
  }

 private:
  Rcpp::CharacterVector names_;
  std::vector<double> cells_;
};

Rcpp::NumericVector pair(const Estimate& estimate) { return {estimate.value, estimate.se}; }

Rcpp::List distribution(const SegmentStatistics& statistics) {
  std::vector<double> n, p, p_se;
  statistics.distribution([&](std::size_t count, const Estimate& share) {
    n.push_back(static_cast<double>(count));
    p.push_back(share.value);
    p_se.push_back(share.se);
  });
  return Rcpp::List::create(Named("n") = n, Named("p") = p, Named("p_se") = p_se);
}

// A row for each of the user's states; see `SegmentStatistics::count()`.
Rcpp::NumericMatrix counts(const SegmentStatistics& statistics, std::size_t compartments) {
  NamedMatrix table({"n", "se", "gap"});
  for (std::size_t c = 0; c < compartments; ++c) {
    const Estimate estimate = statistics.count(c);
    table.add({estimate.value, estimate.se, statistics.count_gap(c)});
  }
  return table.matrix();
}

Rcpp::List activity(const SegmentStatistics& statistics, R_xlen_t n_nodes) {
  Rcpp::NumericVector rho(n_nodes), rho_se(n_nodes);
  for (R_xlen_t place = 0; place < n_nodes; ++place) {
    if (place % (1 << 20) == 0) check_interrupt();
    const Estimate estimate = statistics.activity(place);
    rho[place] = estimate.value;
    rho_se[place] = estimate.se;
  }
  const auto localization = statistics.localization();
  return Rcpp::List::create(Named("rho") = rho, Named("rho_se") = rho_se,
                            Named("ipr") = pair(localization.ipr),
                            Named("norm") = localization.norm);
}

}  // namespace

// The latest stage of these replicas. `off` and `on` have a row for each block, as has `controls`
// if any were kept, and `parts` has one for each replica and part.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sampler_sums(SEXP handle, const Rcpp::IntegerVector& numbers) {
  Sampler& sampler = *SamplerHandle(handle);
  const Rcpp::CharacterVector names{"time",        "n",           "n_squared",
                                    "time_at_one", "absorptions", "switches"};
  NamedMatrix off(names), on(names);
  NamedMatrix controls({"luck_0", "luck_1", "luck_2", "luck_3", "luck_4", "change_1", "change_2",
                        "restarted_1", "restarted_2"});
  NamedMatrix replicas({"time", "events", "nodes", "least_infected", "blocks"});
  NamedMatrix parts({"time", "n", "n_squared", "time_at_one", "absorptions", "switches",
                     "switched_on", "inspections", "count", "count_squared", "least_count"});
  for (const int number : numbers) {
    const Replica& replica = sampler.replica(as_replica(number));
    const StageSums& sums = replica.sums;
    replicas.add({replica.now, sums.events,
                  static_cast<double>(replica.present.configuration.nodes.size()),
                  sums.least_infected, static_cast<double>(sums.blocks.size())});
    for (const BlockSums& block : sums.blocks) {
      off.add(block.moments[0]).add({block.switches[0]});
      on.add(block.moments[1]).add({block.switches[1]});
      if (sampler.experiment.luck.worth != nullptr) controls.add(block.controls);
    }
    for (const PartSums& p : sums.parts) {
      parts.add(p.on).add(
          {p.switched_off, p.switched_on, p.inspections, p.count, p.count_squared, p.least_count});
    }
  }
  return Rcpp::List::create(Named("replicas") = replicas.matrix(), Named("off") = off.matrix(),
                            Named("on") = on.matrix(), Named("parts") = parts.matrix(),
                            Named("controls") = controls.matrix());
}

// The latest stage of splitting: a row for each replica, and sums over replicas for each level.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_splitting_sums(SEXP handle, const Rcpp::IntegerVector& numbers) {
  Sampler& sampler = *SamplerHandle(handle);
  NamedMatrix replicas({"time", "score", "score_squared", "events", "excursions", "abandoned",
                        "absorbed", "absorbed_squared"});
  std::vector<double> reached, arrivals;
  for (const int number : numbers) {
    const SplittingSums& s = sampler.replica(as_replica(number)).splitting;
    replicas.add({s.time, s.score, s.score_squared, s.events, s.excursions, s.abandoned, s.absorbed,
                  s.absorbed_squared});
    reached.resize(s.reached.size());
    arrivals.resize(s.reached.size());
    for (std::size_t level = 0; level < reached.size(); ++level) {
      reached[level] += s.reached[level];
      arrivals[level] += s.arrivals[level];
    }
  }
  return Rcpp::List::create(Named("replicas") = replicas.matrix(), Named("reached") = reached,
                            Named("arrivals") = arrivals);
}

// What the averaging recorded beyond its moments. See `SegmentStatistics` for the last arguments.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sampler_details(SEXP handle, const Rcpp::IntegerVector& numbers,
                                const std::vector<double>& shares, double widening) {
  Sampler& sampler = *SamplerHandle(handle);
  std::vector<const Segment*> segments;
  std::vector<double> lifetimes;
  std::vector<const Configuration*> snapshots;
  for (const int number : numbers) {
    const Replica& replica = sampler.replica(as_replica(number));
    for (const Segment& segment : replica.segments) segments.push_back(&segment);
    const std::vector<double>& sample = replica.lifetimes.sample();
    lifetimes.insert(lifetimes.end(), sample.begin(), sample.end());
    for (const Configuration& snapshot : replica.snapshots) snapshots.push_back(&snapshot);
  }
  if (shares.size() != segments.size() + 1) throw InputError("The saved state is damaged.");
  const Participation participation(snapshots);
  const Engine& engine = *sampler.experiment.engine;
  const SegmentStatistics statistics(engine, segments, shares, widening);
  return Rcpp::List::create(
      Named("distribution") = distribution(statistics), Named("lifetimes") = lifetimes,
      Named("counts") = counts(statistics, engine.model.compartments()),
      Named("participation") =
          Rcpp::NumericVector{participation.squared_sum, participation.sum_of_squares},
      Named("activity") = sampler.experiment.activity
                              ? activity(statistics, static_cast<R_xlen_t>(engine.size()))
                              : Rcpp::List());
}
