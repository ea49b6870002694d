// SAT sweeping (Kuehlmann, Paruthi, Krohm and Ganai, 2002): random inputs suggest which nodes are equal, and
// each pair is proven before it is merged. Later proofs then stay small. Most pairs differ only within a few
// gates, so all states of a cut are tried before the solver is asked.
#include "proof/sweeper.hpp"

#include <algorithm>
#include <bitset>
#include <cadical.hpp>
#include <utility>

namespace voltadd {
namespace {

struct SweeperParams {
  static constexpr std::size_t most_leaves = 8;
  std::size_t most_cut_gates = 40;
  int most_candidates = 12;
  int merging_conflicts = 2000;
  /// An answer sets every variable, whether the question needs it or not. So a solver is replaced once it has
  /// this many, and this many times those of its first question.
  int most_variables = 4000;
  int most_growth = 3;
  int nodes_between_checks = 4096;  ///< Of the deadline.
};
constexpr SweeperParams sweeper_params;

using CutTruth = std::bitset<std::size_t{1} << SweeperParams::most_leaves>;

const CutTruth& leaf_truth(std::size_t leaf) {
  static const auto truths = [] {
    std::array<CutTruth, SweeperParams::most_leaves> all;
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (std::size_t state = 0; state < all[i].size(); ++state) all[i][state] = (state >> i & 1U) != 0;
    }
    return all;
  }();
  return truths.at(leaf);
}

}  // namespace

class Sweeper::Solver : public CaDiCaL::Solver {
 public:
  explicit Solver(ProofDeadline deadline) : terminator_(deadline) {
    // Both cost more than they gain over many short calls on a formula that keeps growing.
    for (const char* option : {"elim", "lucky"}) set(option, 0);
    connect_terminator(&terminator_);
  }

 private:
  struct Terminator : CaDiCaL::Terminator {
    explicit Terminator(ProofDeadline of_deadline) : deadline(of_deadline) {}
    bool terminate() override { return deadline.has_passed(); }

    ProofDeadline deadline;
  };

  Terminator terminator_;
};

Sweeper::Sweeper(bool merges, ProofDeadline deadline)
    : merges_(merges), deadline_(deadline), nodes_(1), planes_(1) {}
Sweeper::~Sweeper() = default;

std::uint64_t Sweeper::key_of(const Sample& sample) {
  const std::uint64_t flip = 0 - (sample[0] & 1U);
  std::uint64_t key = 0;
  for (const std::uint64_t word : sample) key = Random::mix(key ^ word ^ flip);
  return key;
}

Sweeper::Sample Sweeper::sample(Literal literal) const {
  Sample own = nodes_[node_of(literal)].sample;
  for (std::uint64_t& word : own) word ^= is_inverted(literal) ? UINT64_MAX : 0;
  return own;
}

Sweeper::Probe Sweeper::probe(Literal literal) const {
  const Sample own = sample(literal);
  return {own[0], own[1], own[2], own[3], plane(literal)};
}

bool Sweeper::has(const Sample& levels, std::uint64_t on_answers) const {
  const auto last = last_by_sample_.find(key_of(levels));
  for (int node = last == last_by_sample_.end() ? 0 : last->second; node > 0;
       node = nodes_[node].earlier_alike) {
    if (plane(inverse(2 * node, nodes_[node].sample != levels)) == on_answers) return true;
  }
  return false;
}

Literal Sweeper::add(const Node& node, std::uint64_t plane) {
  if (size_of(nodes_) % sweeper_params.nodes_between_checks == 0) deadline_.check();
  nodes_.push_back(node);
  planes_.push_back(plane);
  may_have_[slot_of(node.sample)] = true;
  // Long chains of ANDs all look like 0, and would only crowd each other.
  if (const std::uint64_t key = key_of(node.sample); merges_ && key != key_of({}))
    nodes_.back().earlier_alike = std::exchange(last_by_sample_[key], size_of(nodes_) - 1);
  return 2 * (size_of(nodes_) - 1);
}

Literal Sweeper::create_variable() {
  Node node;
  for (std::uint64_t& word : node.sample) word = random_.bits();
  return add(node, random_.bits());
}

template <class IsEqual>
std::optional<Literal> Sweeper::earlier_equal(Literal literal, IsEqual is_equal) {
  int tries = 0;
  for (int node = nodes_[node_of(literal)].earlier_alike; node > 0 && tries < sweeper_params.most_candidates;
       node = nodes_[node].earlier_alike) {
    const Literal other = inverse(2 * node, sample(2 * node) != sample(literal));
    if (plane(other) != plane(literal) || nodes_[node].own.value_or(2 * node) != 2 * node) continue;
    if (is_equal(other)) return other;
    ++tries;
  }
  return std::nullopt;
}

Literal Sweeper::create_gate(bool is_xor, Literal x, Literal y) {
  const auto low = static_cast<std::uint64_t>(std::min(x, y));
  const auto [place, is_new] =
      by_inputs_.try_emplace((low << 32U | std::max(x, y)) << 1U | (is_xor ? 1U : 0U));
  if (!is_new) return nodes_[node_of(place->second)].own.value_or(place->second);
  Node node{{is_xor, x, y}, sample(x)};
  const Sample other = sample(y);
  for (std::size_t i = 0; i < other.size(); ++i)
    node.sample[i] = is_xor ? node.sample[i] ^ other[i] : node.sample[i] & other[i];
  const Literal made = place->second = add(node, plane_from(node.gate));
  nodes_.back().own = earlier_equal(made, [&](Literal earlier) { return are_equal_on_cut(made, earlier); });
  return nodes_.back().own.value_or(made);
}

Literal Sweeper::merged(Literal literal) {
  const Literal plain = 2 * node_of(literal);
  std::optional<Literal>& own = nodes_[node_of(literal)].own;
  if (!own)
    own = earlier_equal(plain, [&](Literal earlier) {
            return compare(plain, earlier, sweeper_params.merging_conflicts) == Verdict::same;
          }).value_or(plain);
  return inverse(*own, is_inverted(literal));
}

bool Sweeper::are_equal_on_cut(Literal x, Literal y) const {
  std::vector<int> leaves{node_of(x), node_of(y)};
  std::vector<int> inner;
  const auto is_new = [&](Literal input) {
    return std::ranges::count(leaves, node_of(input)) + std::ranges::count(inner, node_of(input)) == 0;
  };
  // The leaf that adds the fewest others is opened first, so the cut stops where the two cones meet.
  const auto growth = [&](int leaf) {
    const LogicNetwork::Node* own = gate(leaf);
    return std::pair(own == nullptr ? SweeperParams::most_leaves + 1
                                    : (is_new(own->x) ? 1U : 0U) + (is_new(own->y) ? 1U : 0U),
                     -leaf);
  };
  while (inner.size() < sweeper_params.most_cut_gates) {
    const int leaf = std::ranges::min(leaves, {}, growth);
    if (leaves.size() + growth(leaf).first > SweeperParams::most_leaves + 1) break;
    for (const Literal input : {nodes_[leaf].gate.x, nodes_[leaf].gate.y}) {
      if (is_new(input)) leaves.push_back(node_of(input));
    }
    std::erase(leaves, leaf);
    inner.push_back(leaf);
  }
  std::ranges::sort(inner);
  std::vector<CutTruth> truths;
  const auto truth_of = [&](Literal literal) {
    const auto place = std::ranges::lower_bound(inner, node_of(literal));
    const CutTruth& own = place != inner.end() && *place == node_of(literal)
                              ? truths[place - inner.begin()]
                              : leaf_truth(std::ranges::find(leaves, node_of(literal)) - leaves.begin());
    return is_inverted(literal) ? ~own : own;
  };
  for (const int node : inner) {
    const LogicNetwork::Node& own = nodes_[node].gate;
    truths.push_back(own.is_xor ? truth_of(own.x) ^ truth_of(own.y) : truth_of(own.x) & truth_of(own.y));
  }
  return truth_of(x) == truth_of(y);
}

int Sweeper::load(Literal literal) {
  const auto loaded = [&](Literal own) {
    return (is_inverted(own) ? -1 : 1) * nodes_[node_of(own)].variable;
  };
  const auto clause = [&](std::initializer_list<int> literals) {
    for (const int own : literals) solver_->add(own);
    solver_->add(0);
  };
  // Without recursion, since a ripple can be thousands of gates deep.
  for (std::vector<int> open{node_of(literal)}; loaded(literal) == 0;) {
    const int node = open.back();
    const LogicNetwork::Node* own = gate(node);
    const int x = own == nullptr ? 0 : loaded(own->x);
    const int y = own == nullptr ? 0 : loaded(own->y);
    if (own != nullptr && (x == 0 || y == 0)) {
      open.push_back(node_of(x == 0 ? own->x : own->y));
      continue;
    }
    open.pop_back();
    loaded_.push_back(node);
    const int z = nodes_[node].variable = size_of(loaded_);
    if (node == 0) clause({-z});
    for (const int sign : {1, -1}) {
      if (own != nullptr && own->is_xor) clause({-z, sign * x, sign * y});
      if (own != nullptr) own->is_xor ? clause({z, sign * x, -sign * y}) : clause({-z, sign > 0 ? x : y});
    }
    if (own != nullptr && !own->is_xor) clause({z, -x, -y});
  }
  return loaded(literal);
}

void Sweeper::renew_solver() {
  for (const int node : std::exchange(loaded_, {})) nodes_[node].variable = 0;
  first_loaded_ = 0;
  solver_ = std::make_unique<Solver>(deadline_);
}

Sweeper::Verdict Sweeper::compare(Literal x, Literal y, int most_conflicts) {
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  if (x == y) return Verdict::same;
  if (!solver_ ||
      size_of(loaded_) > std::max(sweeper_params.most_variables, sweeper_params.most_growth * first_loaded_))
    renew_solver();
  const int first = load(x);
  const int second = load(y);
  if (first_loaded_ == 0) first_loaded_ = size_of(loaded_);
  solver_->reserve(size_of(loaded_));
  for (const int sign : {1, -1}) {
    solver_->assume(sign * first);
    solver_->assume(-sign * second);
    solver_->limit("conflicts", most_conflicts);
    const int answer = solver_->solve();
    deadline_.check();
    if (answer == satisfiable) {
      simulate([&](int node) {
        const int variable = nodes_[node].variable;
        return planes_[node] << 1U | (variable == 0                ? random_.bits() & 1U
                                      : solver_->val(variable) > 0 ? 1U
                                                                   : 0U);
      });
      return Verdict::different;
    }
    if (answer != unsatisfiable) return Verdict::undecided;
    for (const int own : {-sign * first, sign * second, 0}) solver_->add(own);
  }
  return Verdict::same;
}

}  // namespace voltadd
