// Runs outbreaks with no reactivation: their fates, their time course and their final sizes.
#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "r_engine.h"
#include "sampling/outbreak_sizes.h"
#include "sampling/outbreaks.h"

using namespace metastable;
using Rcpp::Named;

namespace {

// The runs at one lambda, with a poll that tells `progress` how many have ended.
struct OutbreakCall {
  const Engine& engine;
  Start start;
  std::atomic<std::size_t> finished{0};
  Outbreaks outbreaks;
  Poll poll;

  OutbreakCall(SEXP handle, double lambda, const Rcpp::List& initial, double runs,
               const Rcpp::NumericVector& seed, const Rcpp::Function& progress)
      : engine(**EngineHandle(handle)),
        start(as_start(initial, engine)),
        outbreaks(engine, lambda, start, static_cast<std::size_t>(runs), as_seed(seed), finished),
        poll([this, &progress] {
          check_interrupt();
          progress(static_cast<double>(finished));
        }) {}
};

template <class Row, class Field>
std::vector<Field> column(const std::vector<Row>& rows, Field Row::*field) {
  std::vector<Field> values(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) values[i] = rows[i].*field;
  return values;
}

// `outbreaks` is from `outbreak_setup()`, and `note` as `OutbreakSizes` has it.
template <class Note>
void measure_sizes(const Rcpp::List& outbreaks, const std::vector<double>& lambda, double runs,
                   int chunks, const Rcpp::NumericVector& seed, int threads, const Poll& poll,
                   const Note& note) {
  const Engine& engine = **EngineHandle(static_cast<SEXP>(outbreaks["engine"]));
  const SizePlan plan{lambda,
                      as_start(outbreaks["start"], engine),
                      Rcpp::as<bool>(outbreaks["sweep"]),
                      static_cast<std::size_t>(runs),
                      static_cast<std::size_t>(chunks),
                      as_seed(seed),
                      Rcpp::as<double>(outbreaks["largest"]),
                      Rcpp::as<double>(outbreaks["max_events"])};
  OutbreakSizes(engine, plan).measure(threads, poll, note);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_spread(SEXP engine, double lambda, const Rcpp::List& initial, double runs,
                       double t_max, double max_events, bool with_reached,
                       const Rcpp::NumericVector& seed, int threads,
                       const Rcpp::Function& progress) {
  OutbreakCall call(engine, lambda, initial, runs, seed, progress);
  std::vector<std::atomic<std::uint32_t>> counts(with_reached ? call.engine.id_count() : 0);
  const std::vector<Fate> fates =
      call.outbreaks.fates(t_max, max_events, counts, threads, call.poll);
  std::vector<double> reached(with_reached ? call.engine.size() : 0);
  for (std::size_t place = 0; place < reached.size(); ++place) {
    reached[place] = counts[call.engine.id_of(place)] / runs;
  }
  return Rcpp::List::create(Named("lifetime") = column(fates, &Fate::lifetime),
                            Named("censored") = column(fates, &Fate::censored),
                            Named("n_mean") = column(fates, &Fate::n_mean),
                            Named("n_peak") = column(fates, &Fate::n_peak),
                            Named("infections") = column(fates, &Fate::infections),
                            Named("reached") = reached);
}

// Two matrices with a row for each time, and the columns of `CountSums`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_trajectory(SEXP engine, double lambda, const Rcpp::List& initial, double runs,
                           const std::vector<double>& times, const Rcpp::NumericVector& seed,
                           int threads, const Rcpp::Function& progress) {
  OutbreakCall call(engine, lambda, initial, runs, seed, progress);
  const std::vector<CountSums> sums = call.outbreaks.course(times, threads, call.poll);
  const auto matrix = [&](std::vector<double> CountSums::*field) {
    Rcpp::NumericMatrix cells(static_cast<int>(sums.size()), static_cast<int>(sums[0].sums.size()));
    for (int t = 0; t < cells.nrow(); ++t) {
      for (int i = 0; i < cells.ncol(); ++i) cells(t, i) = (sums[t].*field)[i];
    }
    return cells;
  };
  return Rcpp::List::create(Named("sums") = matrix(&CountSums::sums),
                            Named("squares") = matrix(&CountSums::squares));
}

// An array by chunk, lambda and kind of sum: of the sizes, their squares, their cubes, and the
// events.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_size_moments(const Rcpp::List& outbreaks,
                                      const std::vector<double>& lambda, double runs, int chunks,
                                      const Rcpp::NumericVector& seed, int threads) {
  using Sums = std::array<double, 4>;
  // Spare entries keep the chunks, which different threads write, out of each other's cache lines.
  std::vector<std::vector<Sums>> sums(chunks, std::vector<Sums>(lambda.size() + 2));
  const auto note = [&](std::size_t chunk, std::size_t, std::size_t level, OutbreakSize outbreak) {
    Sums& sum = sums[chunk][level];
    sum[0] += outbreak.size;
    sum[1] += outbreak.size * outbreak.size;
    sum[2] += outbreak.size * outbreak.size * outbreak.size;
    sum[3] += outbreak.events;
  };
  measure_sizes(outbreaks, lambda, runs, chunks, seed, threads, check_interrupt, note);

  Rcpp::NumericVector cells(Rcpp::Dimension(chunks, lambda.size(), 4));
  auto cell = cells.begin();
  for (std::size_t kind = 0; kind < 4; ++kind) {
    for (std::size_t level = 0; level < lambda.size(); ++level) {
      for (const auto& chunk : sums) *cell++ = chunk[level][kind];
    }
  }
  return cells;
}

// A matrix with a row for each run and a column for each lambda.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_final_sizes(const Rcpp::List& outbreaks, const std::vector<double>& lambda,
                                     int runs, const Rcpp::NumericVector& seed, int threads,
                                     const Rcpp::Function& progress) {
  Rcpp::NumericMatrix sizes(runs, static_cast<int>(lambda.size()));
  double* const cells = sizes.begin();
  std::atomic<std::size_t> finished{0};
  const auto note = [&](std::size_t, std::size_t run, std::size_t level, OutbreakSize outbreak) {
    cells[level * runs + run] = outbreak.size;
    if (level + 1 == lambda.size()) finished.fetch_add(1, std::memory_order_relaxed);
  };
  const Poll poll = [&] {
    check_interrupt();
    progress(static_cast<double>(finished));
  };
  measure_sizes(outbreaks, lambda, runs, std::min(runs, 64), seed, threads, poll, note);
  return sizes;
}
