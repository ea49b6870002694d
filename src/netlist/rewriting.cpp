// A cut of a node is a few nodes through which all its inputs pass. Its truth table over a cut shows what the
// node is, however that was written.

#include "netlist/rewriting.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <set>

namespace voltadd {
namespace {

constexpr std::array<unsigned, 3> leaf_truths = {0xaa, 0xcc, 0xf0};
constexpr unsigned all_rows = 0xff;

struct Cut {
  std::vector<int> leaves;  ///< Rising.
  unsigned truth = 0;

  /// Over `wider`, which has all its leaves.
  [[nodiscard]] unsigned truth_over(const std::vector<int>& wider, bool inverted) const {
    unsigned result = 0;
    for (unsigned row = 0; row < 8; ++row) {
      unsigned own = 0;
      for (std::size_t i = 0; i < leaves.size(); ++i)
        own |= (row >> (std::ranges::find(wider, leaves[i]) - wider.begin()) & 1U) << i;
      result |= (truth >> own & 1U) << row;
    }
    return inverted ? result ^ all_rows : result;
  }
};

std::vector<std::vector<Cut>> cuts_of(const LogicNetwork& logic) {
  constexpr std::size_t most_cuts = 16;
  std::vector<std::vector<Cut>> cuts(logic.nodes.size());
  for (int i = 0; i < size_of(cuts); ++i) {
    cuts[i].push_back({{i}, leaf_truths[0]});
    if (i < logic.first_gate()) continue;
    const LogicNetwork::Node& node = logic.nodes[i];
    for (const Cut& x : cuts[node_of(node.x)]) {
      for (const Cut& y : cuts[node_of(node.y)]) {
        std::vector<int> leaves;
        std::ranges::set_union(x.leaves, y.leaves, std::back_inserter(leaves));
        if (leaves.size() > leaf_truths.size() || cuts[i].size() == most_cuts ||
            std::ranges::count(cuts[i], leaves, &Cut::leaves) > 0)
          continue;
        const unsigned first = x.truth_over(leaves, is_inverted(node.x));
        const unsigned second = y.truth_over(leaves, is_inverted(node.y));
        cuts[i].push_back({std::move(leaves), node.is_xor ? first ^ second : first & second});
      }
    }
  }
  return cuts;
}

class Rewriter {
 public:
  explicit Rewriter(const LogicNetwork& old)
      : old_(old), result_(old), builder_(result_), readers_(old.readers()) {
    for (int i = old.first_gate(); i < size_of(old.nodes); ++i) {
      if (old.nodes[i].is_xor && readers_[i] > 0)
        xor_inputs_.insert(std::minmax({node_of(old.nodes[i].x), node_of(old.nodes[i].y)}));
    }
  }

  /// With no cuts, it only drops what is unused.
  LogicNetwork run(const std::vector<std::vector<Cut>>& cuts) {
    for (int i = 0; i < size_of(old_.nodes); ++i) {
      std::optional<Literal> literal;
      if (i < old_.first_gate() || readers_[i] == 0) literal = 2 * i;
      for (std::size_t cut = 1; !cuts.empty() && cut < cuts[i].size() && !literal; ++cut)
        literal = standard_form(cuts[i][cut]);
      const LogicNetwork::Node& node = old_.nodes[i];
      places_.push_back(literal       ? *literal
                        : node.is_xor ? builder_.create_xor(placed(node.x), placed(node.y))
                                      : builder_.create_and(placed(node.x), placed(node.y)));
    }
    for (Literal& output : result_.outputs) output = placed(output);
    return result_;
  }

 private:
  [[nodiscard]] Literal placed(Literal literal) const { return translated(places_, literal); }

  std::optional<Literal> standard_form(const Cut& cut) {
    const auto [x, y, z] = leaf_truths;
    const bool inverted = (cut.truth & 1U) != 0;
    const unsigned truth = inverted ? cut.truth ^ all_rows : cut.truth;
    const auto leaf = [&](std::size_t i) { return places_[cut.leaves[i % cut.leaves.size()]]; };
    if (truth == (x ^ y)) return inverse(builder_.create_xor(leaf(0), leaf(1)), inverted);
    for (unsigned flips = 0; flips < 8 && cut.leaves.size() == 3; ++flips) {
      const auto flipped = [&](unsigned i) { return (flips >> i & 1U) != 0; };
      const auto column = [&](unsigned i) { return leaf_truths[i] ^ (flipped(i) ? all_rows : 0); };
      if (cut.truth != ((column(0) & column(1)) | (column(2) & (column(0) | column(1))))) continue;
      for (unsigned i = 0; i < 3; ++i) {
        const unsigned j = (i + 1) % 3;
        const unsigned k = (i + 2) % 3;
        if (flipped(i) != flipped(j) || !xor_inputs_.contains(std::minmax({cut.leaves[i], cut.leaves[j]})))
          continue;
        const Literal generated = builder_.create_and(leaf(i), leaf(j));
        const Literal passed = builder_.create_and(builder_.create_xor(leaf(i), leaf(j)),
                                                   inverse(leaf(k), flipped(k) != flipped(i)));
        return inverse(builder_.create_or(generated, passed), flipped(i));
      }
    }
    return std::nullopt;
  }

  const LogicNetwork& old_;
  LogicNetwork result_;
  LogicBuilder builder_;
  std::vector<int> readers_;
  std::set<std::pair<int, int>> xor_inputs_;
  std::vector<Literal> places_;
};

}  // namespace

LogicNetwork rewritten(const LogicNetwork& logic) {
  LogicNetwork result = logic;
  for (int round = 0; round < 2; ++round)
    result = Rewriter(result).run(cuts_of(result));  // XORs, then the carries that share them.
  return Rewriter(result).run({});
}

}  // namespace voltadd
