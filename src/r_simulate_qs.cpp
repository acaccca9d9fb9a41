#include <cstring>
#include <map>
#include <optional>
#include <vector>

#include "r_engine.h"
#include "sampling/archive.h"
#include "sampling/lane_statistics.h"
#include "sampling/qs_run.h"

using namespace metastable;
using Rcpp::Named;

namespace {

using RunHandle = Rcpp::XPtr<QsRun>;

QsSettings as_settings(const Rcpp::List& list, const Engine& engine) {
  const std::map<std::string, Method> methods{{"sqs", Method::kSqs},
                                              {"rat", Method::kRat},
                                              {"rbc", Method::kRbc},
                                              {"hub", Method::kHub},
                                              {"self", Method::kSelf}};
  const auto number = [&](const char* name) { return Rcpp::as<double>(list[name]); };
  const auto optional = [&](const char* name) {
    return Rf_isNull(list[name]) ? std::nullopt : std::optional<double>(number(name));
  };
  QsSettings settings;
  settings.method = methods.at(Rcpp::as<std::string>(list["method"]));
  settings.self_activation = number("self_activation");
  settings.replicas = static_cast<std::size_t>(number("replicas"));
  settings.activity = Rcpp::as<bool>(list["activity"]);
  settings.precision = number("precision");
  settings.chi_precision = number("chi_precision");
  settings.chi_wish = number("chi_wish");
  settings.wish_events = number("wish_events");
  settings.t_relax = optional("t_relax");
  settings.t_average = optional("t_average");
  settings.history_size = optional("history_size");
  settings.save_interval = optional("save_interval");
  settings.relax_events = number("relax_events");
  settings.average_events = number("average_events");
  settings.time_to_hub = number("time_to_hub");
  settings.hub = as_place(number("hub"), engine);
  const Rcpp::List sides = list["sides"];
  for (const Rcpp::List side : sides) {
    settings.sides.push_back({as_start(side["start"], engine),
                              as_place(Rcpp::as<double>(side["trap"]), engine),
                              static_cast<std::uint64_t>(Rcpp::as<double>(side["seedings"]))});
  }
  return settings;
}

Rcpp::NumericVector pair(const Estimate& estimate) { return {estimate.value, estimate.se}; }

Rcpp::List distribution(const LaneStatistics& lanes) {
  std::vector<double> n, p, p_se;
  lanes.distribution([&](std::size_t count, const Estimate& share) {
    n.push_back(static_cast<double>(count));
    p.push_back(share.value);
    p_se.push_back(share.se);
  });
  return Rcpp::List::create(Named("n") = n, Named("p") = p, Named("p_se") = p_se);
}

Rcpp::List activity(const LaneStatistics& lanes, R_xlen_t n_nodes) {
  Rcpp::NumericVector rho(n_nodes), rho_se(n_nodes);
  for (R_xlen_t place = 0; place < n_nodes; ++place) {
    if (place % (1 << 20) == 0) check_interrupt();
    const Estimate estimate = lanes.activity(place);
    rho[place] = estimate.value;
    rho_se[place] = estimate.se;
  }
  const auto localization = lanes.localization();
  return Rcpp::List::create(Named("rho") = rho, Named("rho_se") = rho_se,
                            Named("ipr") = pair(localization.ipr),
                            Named("norm") = localization.norm);
}

}  // namespace

// `state` is empty, or what `core_qs_state()` gave for the same arguments.
// [[Rcpp::export(rng = false)]]
SEXP core_qs_start(SEXP engine, double lambda, const Rcpp::List& settings,
                   const Rcpp::NumericVector& seed, const Rcpp::RawVector& state,
                   double memory_limit) {
  const std::shared_ptr<const Engine> shared = *EngineHandle(engine);
  QsSettings plan = as_settings(settings, *shared);
  plan.memory_limit = memory_limit;
  RunHandle run(new QsRun(shared, lambda, std::move(plan), as_seed(seed)));
  if (state.size() > 0) {
    std::vector<std::uint64_t> words(state.size() / 8);
    std::copy_n(state.begin(), 8 * words.size(), reinterpret_cast<Rbyte*>(words.data()));
    Archive archive(*shared, std::move(words));
    run->io(archive);
    Archive::require(archive.exhausted());
  }
  return run;
}

// Returns which runs are done, which have ended their relaxation, and their events so far.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_qs_round(const Rcpp::List& handles, int threads) {
  std::vector<QsRun*> runs;
  for (SEXP handle : handles) runs.push_back(RunHandle(handle).checked_get());
  run_round(runs, threads, check_interrupt);
  std::vector<bool> done, averaging;
  std::vector<double> events;
  for (const QsRun* run : runs) {
    done.push_back(run->done);
    averaging.push_back(run->stage.averaging);
    events.push_back(run->events());
  }
  return Rcpp::List::create(Named("done") = done, Named("averaging") = averaging,
                            Named("events") = events);
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector core_qs_state(SEXP handle) {
  QsRun& run = *RunHandle(handle);
  Archive archive(run.engine());
  run.io(archive);
  const auto* bytes = reinterpret_cast<const Rbyte*>(archive.words().data());
  return {bytes, bytes + 8 * archive.words().size()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_qs_result(SEXP handle) {
  const QsRun& run = *RunHandle(handle);
  const BlockStatistics blocks = run.statistics();
  const LaneStatistics lanes(run);
  std::vector<double> lifetimes;
  for (const Replica& replica : run.replicas) {
    const std::vector<double>& sample = replica.lifetimes.sample();
    lifetimes.insert(lifetimes.end(), sample.begin(), sample.end());
  }
  return Rcpp::List::create(
      Named("n_mean") = pair(blocks.estimate(mean_infected)),
      Named("chi") = pair(blocks.estimate(susceptibility)),
      Named("moment_ratio") = pair(blocks.estimate(moment_ratio)),
      Named("p1") = pair(blocks.estimate(share_at_one)), Named("t_relax") = run.t_relax,
      Named("t_average") = run.t_average, Named("events") = run.events(),
      Named("converged") = run.converged, Named("history_size") = run.stage.history_size,
      Named("save_interval") = run.stage.save_interval,
      Named("absorptions") = blocks.total().absorptions,
      Named("distribution") = distribution(lanes), Named("lifetimes") = lifetimes,
      Named("activity") = run.settings().activity
                              ? activity(lanes, static_cast<R_xlen_t>(run.engine().size()))
                              : Rcpp::List());
}

// [[Rcpp::export(rng = false)]]
void core_qs_release(SEXP handle) { RunHandle(handle).release(); }
