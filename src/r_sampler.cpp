// Builds samplers, gives them their plans, runs them, and saves them.
#include "r_sampler.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "sampling/former_run.h"
#include "sampling/saved_replica.h"

using namespace metastable;
using Rcpp::Named;

namespace {

double number(const Rcpp::List& list, const char* name) { return Rcpp::as<double>(list[name]); }

std::size_t whole(const Rcpp::List& list, const char* name) {
  return static_cast<std::size_t>(number(list, name));
}

Parts as_parts(const Rcpp::List& parts, const Engine& engine) {
  const Rcpp::List nodes = parts["nodes"];
  const Rcpp::CharacterVector kind = parts["kind"];
  if (static_cast<std::size_t>(nodes.size()) > Parts::kMost) throw InputError("Too many parts.");
  std::vector<std::vector<NodeId>> members;
  PartSet components = 0;
  for (const Rcpp::NumericVector places : nodes) {
    const auto its_kind = Rcpp::as<std::string>(kind.at(members.size()));
    if (its_kind == "component" || its_kind == "strain") components |= PartSet{1} << members.size();
    std::vector<NodeId>& ids = members.emplace_back();
    for (const double place : places) ids.push_back(engine.id_of(as_place(place, engine)));
  }
  Parts result(std::move(members), components);
  const Rcpp::List stages =
      parts.containsElementNamed("stages") ? Rcpp::List(parts["stages"]) : Rcpp::List();
  for (R_xlen_t part = 0; part < std::min(stages.size(), nodes.size()); ++part) {
    for (const State state : as_states(stages[part])) result.add_state(part, state);
  }
  return result;
}

PartSet as_part_set(const Rcpp::IntegerVector& numbers, const Parts& parts) {
  PartSet set = 0;
  for (const int p : numbers) {
    if (p < 1 || static_cast<std::size_t>(p) > parts.size()) throw InputError("No such part.");
    set |= PartSet{1} << (p - 1);
  }
  return set;
}

Stage as_stage(const Rcpp::List& list, const Parts& parts) {
  const Rcpp::NumericVector sizes = list["history_size"];
  Stage stage;
  stage.length = number(list, "length");
  stage.max_events = number(list, "max_events");
  stage.segments = whole(list, "segments");
  stage.largest_snapshot = whole(list, "largest_snapshot");
  stage.history_size = {static_cast<std::size_t>(sizes.at(0)),
                        static_cast<std::size_t>(sizes.at(1))};
  stage.save_interval = number(list, "save_interval");
  stage.inspect_interval = number(list, "inspect_interval");
  stage.weighted = as_part_set(list["weighted"], parts);
  stage.share_on = number(list, "share_on");
  stage.renewal_size = number(list, "renewal_size");
  stage.confined = Rcpp::as<bool>(list["confined"]);
  stage.switch_on = as_part_set(list["switch_on"], parts);
  stage.switch_off = as_part_set(list["switch_off"], parts);
  if (!stage.sound()) throw InputError("The plan of a stage is damaged.");
  return stage;
}

SplittingPlan as_splitting(const Rcpp::List& list, const Rcpp::List& scores, const Engine& engine) {
  const Rcpp::NumericVector places = scores["nodes"], values = scores["values"];
  SplittingPlan plan{NodeMap<double>(places.size(), number(scores, "others")),
                     number(list, "home"),
                     number(list, "launch"),
                     Rcpp::as<std::vector<double>>(list["log_weight"]),
                     number(list, "events"),
                     number(list, "max_tree_events")};
  if (plan.levels() < 2 || places.size() != values.size()) {
    throw InputError("The plan of a stage is damaged.");
  }
  for (R_xlen_t i = 0; i < places.size(); ++i) {
    plan.node_score.entry(engine.id_of(as_place(places[i], engine))) = values[i];
  }
  return plan;
}

Words as_words(const Rcpp::RawVector& bytes) {
  Words words(bytes.size() / 8);
  std::copy_n(bytes.begin(), 8 * words.size(), reinterpret_cast<Rbyte*>(words.data()));
  return words;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_sampler(SEXP handle, double lambda, const Rcpp::List& goal, const Rcpp::List& parts,
                  const Rcpp::NumericVector& seed) {
  const std::shared_ptr<const Engine> engine = *EngineHandle(handle);
  std::vector<Start> starts;
  for (const Rcpp::List start : Rcpp::List(goal["starts"])) {
    starts.push_back(as_start(start, *engine));
  }
  Experiment experiment{engine,
                        engine->rates(lambda, number(goal, "self_activation")),
                        restart_rule(Rcpp::as<std::string>(goal["method"])),
                        engine->id_of(as_place(number(goal, "hub"), *engine)),
                        as_parts(parts, *engine),
                        Rcpp::as<bool>(goal["activity"])};
  experiment.phases = std::max<std::size_t>(1, whole(goal, "phases"));
  experiment.cycle_bins = whole(goal, "cycle_bins");
  experiment.label_lag = whole(goal, "label_lag");
  experiment.entry = as_states(goal["entry_stages"]);
  for (const double place : Rcpp::NumericVector(goal["reachable"])) {
    experiment.reachable.push_back(engine->id_of(as_place(place, *engine)));
  }
  return SamplerHandle(new Sampler(std::move(experiment), std::move(starts), as_seed(seed)));
}

// Hands out a plan. With `resume`, the replicas have been loaded in the middle of it.
// [[Rcpp::export(rng = false)]]
void core_sampler_plan(SEXP handle, const Rcpp::List& plan, const Rcpp::List& scores, bool resume) {
  Sampler& sampler = *SamplerHandle(handle);
  Parts& parts = sampler.experiment.parts;
  sampler.splitting.reset();
  if (plan.containsElementNamed("splitting")) {
    sampler.splitting = as_splitting(plan["splitting"], scores, *sampler.experiment.engine);
    const std::size_t levels = sampler.splitting->levels();
    for (const int number : Rcpp::IntegerVector(plan["replicas"])) {
      Replica& replica = sampler.replica(as_replica(number));
      if (!resume) {
        const bool at_home = replica.splitting.at_home;
        replica.splitting = {};
        replica.splitting.at_home = at_home;
        replica.splitting.reached = replica.splitting.arrivals = std::vector<double>(levels);
      }
      Archive::require(replica.splitting.reached.size() == levels &&
                       replica.present.configuration.infected > 0);
    }
    return;
  }
  parts.low = Rcpp::as<std::vector<double>>(plan["low"]);
  parts.high = Rcpp::as<std::vector<double>>(plan["high"]);
  Archive::require(parts.low.size() == parts.size() && parts.high.size() == parts.size());
  Experiment& experiment = sampler.experiment;
  const bool controls = plan.containsElementNamed("controls") && Rcpp::as<bool>(plan["controls"]);
  experiment.luck = controls ? experiment.engine->luck(experiment.rates) : Luck{};
  if (resume) return;
  const bool probes = Rcpp::as<bool>(plan["probes"]);
  for (const Rcpp::List list : Rcpp::List(plan["stages"])) {
    const Stage stage = as_stage(list, parts);
    for (const int number : Rcpp::IntegerVector(list["replicas"])) {
      if (probes) sampler.add_probe(as_replica(number));
      sampler.replica(as_replica(number)).begin(stage, experiment);
    }
  }
}

// Returns which samplers have ended their stage. `meanwhile()` is called once, on this thread, and
// must not touch them.
// [[Rcpp::export(rng = false)]]
std::vector<bool> core_sampler_round(const Rcpp::List& handles, int threads,
                                     const Rcpp::Function& meanwhile) {
  std::vector<Sampler*> samplers;
  for (SEXP handle : handles) samplers.push_back(SamplerHandle(handle).checked_get());
  run_round(samplers, threads, check_interrupt, [&] { meanwhile(); });
  std::vector<bool> ended;
  for (const Sampler* sampler : samplers) {
    const auto busy = [&](const auto& entry) { return sampler->busy(entry.second); };
    ended.push_back(std::none_of(sampler->replicas.begin(), sampler->replicas.end(), busy));
  }
  return ended;
}

// For each replica, its `number` and its `fields`, which are raw vectors with names.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sampler_save(SEXP handle) {
  Sampler& sampler = *SamplerHandle(handle);
  Rcpp::List saved;
  for (auto& [number, replica] : sampler.replicas) {
    Rcpp::List fields;
    for (const auto& [name, words] : save_replica(*sampler.experiment.engine, replica)) {
      const auto* bytes = reinterpret_cast<const Rbyte*>(words.data());
      fields[name] = Rcpp::RawVector(bytes, bytes + 8 * words.size());
    }
    saved.push_back(Rcpp::List::create(Named("number") = number + 1, Named("fields") = fields));
  }
  return saved;
}

// [[Rcpp::export(rng = false)]]
void core_sampler_load(SEXP handle, const Rcpp::List& saved) {
  Sampler& sampler = *SamplerHandle(handle);
  for (const Rcpp::List replica : saved) {
    const Rcpp::List list = replica["fields"];
    SavedFields fields;
    for (const std::string& name : Rcpp::as<std::vector<std::string>>(list.names())) {
      fields[name] = as_words(list[name]);
    }
    load_replica(sampler.experiment, fields, sampler.replica(whole(replica, "number") - 1));
  }
}

// Loads a state of format 1 or 2, and returns the time and the events that it had run.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sampler_migrate(SEXP handle, const Rcpp::RawVector& state) {
  Sampler& sampler = *SamplerHandle(handle);
  const FormerRun run(*sampler.experiment.engine, as_words(state));
  for (std::size_t r = 0; r < run.replicas.size(); ++r) {
    run.load(sampler.experiment, r, sampler.replica(r));
  }
  return Rcpp::List::create(Named("time") = run.time, Named("events") = run.events);
}

// [[Rcpp::export(rng = false)]]
void core_sampler_release(SEXP handle) { SamplerHandle(handle).release(); }
