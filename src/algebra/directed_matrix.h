// The contacts of a directed network. Row i holds the links that reach node i, so a product carries
// infection one step forward.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "algebra/linear_solvers.h"
#include "algebra/matrices.h"
#include "network/strong_components.h"

namespace metastable::algebra {

// M = L + U, where L has the links from earlier rows, and U the rest.
class DirectedMatrix : public Matrix {
 public:
  // Row i has its links of L from first[i], and those of U from middle[i], up to first[i + 1].
  LargeArray<std::uint32_t> first, middle;
  LargeArray<Node> source;
  Vector weight;

  DirectedMatrix() = default;

  // for_entries(add) calls add(row, column, weight) for each link. A row's links must come by
  // rising column, unless the matrix is only to be `mirrored()`.
  template <class Entries>
  DirectedMatrix(std::size_t n, const Entries& for_entries) : first(n + 1) {
    for_entries([&](std::size_t row, std::size_t /*column*/, double /*w*/) { ++first[row + 1]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    middle.assign(first.begin(), first.end() - 1);
    LargeArray<std::uint32_t> next = middle;
    source.resize(first[n]);
    weight.resize(first[n]);
    for_entries([&](std::size_t row, std::size_t column, double w) {
      if (column < row) ++middle[row];
      source[next[row]] = static_cast<Node>(column);
      weight[next[row]++] = w;
    });
  }

  std::size_t size() const override { return middle.size(); }
  bool symmetric() const override { return false; }

  template <class Number>
  Number sum_links(std::uint32_t begin, std::uint32_t end, const Number* x) const {
    Number sum = 0;
    for (std::uint32_t link = begin; link < end; ++link) sum += weight[link] * x[source[link]];
    return sum;
  }

  template <class Number>
  Number row_times(std::size_t i, const Number* x) const {
    return sum_links(first[i], first[i + 1], x);
  }

  void multiply(const double* x, double* y, const Team& team) const override {
    team.for_each(size(), [&](std::size_t i) { y[i] = row_times(i, x); });
  }

  // Calls visit(row, column, link) on each link of the rows from `begin` up to `end`.
  template <class Visit>
  void for_links(std::size_t begin, std::size_t end, const Visit& visit) const {
    for (std::size_t i = begin; i < end; ++i) {
      for (std::uint32_t link = first[i]; link < first[i + 1]; ++link) visit(i, source[link], link);
    }
  }

  // Sets the weight of each link to change(row, column, link).
  template <class Change>
  void reweigh(const Team& team, const Change& change) {
    team.for_chunks(size(), [&](std::size_t begin, std::size_t end) {
      for_links(begin, end, [&](std::size_t i, Node j, std::uint32_t link) {
        weight[link] = change(i, j, link);
      });
    });
  }

  // The transpose, with rows and columns in reverse order, so that links keep leading forward.
  DirectedMatrix mirrored(const Poll& poll) const {
    const std::size_t last = size() - 1;
    const auto for_entries = [&](const auto& add) {
      for (std::size_t i = 0; i <= last; ++i) {
        for_links(last - i, size() - i, [&](std::size_t /*row*/, Node j, std::uint32_t link) {
          poll_at(link + 1, poll);
          add(last - j, i, weight[link]);
        });
      }
    };
    return {size(), for_entries};
  }

  // A bound on the relative error that rounding leaves in the sum of a row.
  double rounding() const {
    std::uint32_t longest = 0;
    for (std::size_t i = 0; i < size(); ++i) longest = std::max(longest, first[i + 1] - first[i]);
    return std::numeric_limits<double>::epsilon() * (256.0 + longest);
  }

  // Solves (1 - c M) x = b, where |c| times the spectral radius is below 1, and counts its
  // `products`. The preconditioner (D - c L) D^-1 (D - c U) has the diagonal of 1 - c M. It crosses
  // a chain of any length in one step, and is exact on a tree whose links go both ways. Eigen's
  // incomplete LU would reorder the rows first, in a step that cannot be interrupted.
  template <class Number>
  bool solve(Number c, const LargeArray<Number>& b, LargeArray<Number>& x, double forcing,
             double& products, const Team& team) const {
    constexpr int kMaxIterations = 1000;
    const LargeArray<Number> inverse = inverse_pivots(c);
    x.resize(size());
    const auto precondition = [&](const Number* y) {
      for (std::size_t i = 0; i < size(); ++i) {
        x[i] = inverse[i] * (y[i] + c * sum_links(first[i], middle[i], x.data()));
      }
      for (std::size_t i = size(); i-- > 0;) {
        x[i] += inverse[i] * c * sum_links(middle[i], first[i + 1], x.data());
      }
    };
    const auto apply = [&](const Number* y, Number* image) {
      ++products;
      precondition(y);
      team.for_each(size(), [&](std::size_t i) { image[i] = x[i] - c * row_times(i, x.data()); });
    };
    LargeArray<Number> y;
    const bool solved = solve_general(apply, b, y, forcing, kMaxIterations);
    precondition(y.data());
    return solved;
  }

 private:
  // 1 / D, where D_i = 1 - c^2 sum_j L_ij U_ji / D_j.
  template <class Number>
  LargeArray<Number> inverse_pivots(Number c) const {
    LargeArray<Number> inverse(size());
    for (std::size_t i = 0; i < size(); ++i) {
      Number echo = 0;
      for (std::uint32_t link = first[i]; link < middle[i]; ++link) {
        const Node j = source[link];
        const Node* end = source.data() + first[j + 1];
        const Node* back = std::lower_bound(source.data() + middle[j], end, i);
        if (back != end && *back == i) {
          echo += weight[link] * weight[back - source.data()] * inverse[j];
        }
      }
      inverse[i] = 1.0 / (1.0 - c * c * echo);
    }
    return inverse;
  }
};

// A whole network. Each strong component is a range of rows, and comes after all that lead to it,
// so the matrix is block triangular. Within one, only links that close a cycle lead back.
class ComponentMatrix final : public DirectedMatrix {
 public:
  ComponentMatrix(const EdgeView& edges, const Poll& poll) : original_(edges.n_nodes) {
    EdgeView backward = edges.reversed();
    backward.weight = nullptr;
    const Adjacency sources(backward, poll);
    LargeArray<int> number(edges.n_nodes);
    number_strong_components(sources, number.data(), poll);
    const int count = *std::max_element(number.begin(), number.end());
    start_.resize(count + std::size_t{1});
    for (const int c : number) ++start_[count - c + 1];
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<Node> next = start_;
    LargeArray<Node> row(edges.n_nodes);
    in_postorder(sources, poll, [&](Node node) {
      row[node] = next[count - number[node]]++;
      original_[row[node]] = node;
    });
    // Mirroring sorts each row.
    const Node last = edges.n_nodes - 1;
    const DirectedMatrix mirror(edges.n_nodes, [&](const auto& add) {
      for (std::size_t e = 0; e < edges.n_edges; ++e) {
        poll_at(e, poll);
        add(last - row[edges.from[e] - 1], last - row[edges.to[e] - 1],
            edges.weight == nullptr ? 1 : edges.weight[e]);
      }
    });
    DirectedMatrix::operator=(mirror.mirrored(poll));
  }

  std::size_t original(std::size_t row) const override { return original_[row]; }
  std::size_t n_components() const { return start_.size() - 1; }
  std::size_t begin(std::size_t c) const { return start_[c]; }
  std::size_t end(std::size_t c) const { return start_[c + 1]; }
  bool has_cycle(std::size_t c) const {
    return end(c) - begin(c) > 1 || middle[begin(c)] < first[end(c)];
  }

  // The links within one component.
  DirectedMatrix block(std::size_t c) const {
    return {end(c) - begin(c), [&](const auto& add) {
              for_links(begin(c), end(c), [&](std::size_t i, Node j, std::uint32_t link) {
                if (j >= begin(c)) add(i - begin(c), j - begin(c), weight[link]);
              });
            }};
  }

  // The reversed network, with rows and components in reverse order.
  ComponentMatrix reversed(const Poll& poll) const {
    ComponentMatrix result(mirrored(poll));
    result.original_.assign(original_.rbegin(), original_.rend());
    result.start_.assign(start_.rbegin(), start_.rend());
    for (Node& row : result.start_) row = static_cast<Node>(size()) - row;
    return result;
  }

 private:
  explicit ComponentMatrix(DirectedMatrix links) : DirectedMatrix(std::move(links)) {}

  // A depth-first search, which calls finish(node) after it has done so for the node's neighbours,
  // but for those on its path. Nodes are given in the user's numbering.
  template <class Finish>
  static void in_postorder(const Adjacency& graph, const Poll& poll, const Finish& finish) {
    std::vector<bool> seen(graph.size());
    std::vector<std::pair<Node, std::uint32_t>> path;
    const auto enter = [&](Node node) {
      if (!seen[node]) path.emplace_back(node, graph.first[node]);
      seen[node] = true;
    };
    std::size_t step = 0;
    for (Node start = 0; start < graph.size(); ++start) {
      for (enter(start); !path.empty(); poll_at(step++, poll)) {
        auto& [node, link] = path.back();
        if (link < graph.first[node + 1]) {
          enter(graph.neighbour[link++]);
        } else {
          finish(graph.original[node]);
          path.pop_back();
        }
      }
    }
  }

  std::vector<Node> original_, start_;
};

}  // namespace metastable::algebra
