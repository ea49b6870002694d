// A cell that lags spends its first clocks on a past that never was. That past is taken to be idle: every
// node at the level that it has in the start state. A register whose data is 1 in that state would leave its
// start too soon, so its data waits for a chain of flip-flops that fills with ones.
#include "graph/retiming.hpp"

#include <utility>

#include "support/random.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

constexpr std::string_view lag_letters = "-0123456789abcdefghijklmnopqrstuvwxyz";

std::vector<int> lags_in(const ExpandedGraph& written, const Retiming& retiming) {
  const BitGraph& bits = written.bits;
  std::map<std::string, std::vector<int>> cells;
  for (int node = 0; node < bits.size(); ++node) {
    if (bits.is_live_cell(node)) cells[written.words.words[bits.nodes[node].word].name].push_back(node);
  }
  std::vector<int> lags(bits.size());
  for (const auto& [word, letters] : retiming.lags) {
    const std::vector<int>& own = cells[word];
    if (own.size() != letters.size() || letters.find_first_not_of(lag_letters) != std::string::npos)
      reject(
          "{} has {} here; expected {}, each a digit, a small letter or '-'. Lags hold only for the design "
          "that they were found for",
          in_quotes(word), counted(letters.size(), "lag"), own.size());
    for (std::size_t i = 0; i < own.size(); ++i)
      lags[own[i]] = least_lag + static_cast<int>(lag_letters.find(letters[i]));
  }
  for (int node = 0; node < bits.size(); ++node) lags[node] = lags[bits.cell_of(node)];
  return lags;
}

class RegisterMover {
 public:
  RegisterMover(const ExpandedGraph& written, const Retiming& retiming)
      : written_(written),
        old_(written.bits),
        rules_(old_, retiming.latency),
        lags_(lags_in(written, retiming)),
        idle_(rules_.idle_levels()),
        maker_(new_),
        literals_(old_.size(), -1) {}

  RetimedGraph run() {
    check_lags();
    literals_[0] = always_false;
    for (int node = 1; node < old_.size(); ++node) {
      if (old_.nodes[node].kind == Kind::input || old_.is_live_cell(node)) built(2 * node);
    }
    for (const Literal output : old_.outputs) new_.outputs.push_back(at_lag(output, rules_.latency));
    const Literal hold = at_lag(rules_.hold, 0);
    while (!unconnected_.empty()) {
      const auto [node, inputs_of] = std::move(unconnected_.back());
      unconnected_.pop_back();
      const std::array<Literal, 3> inputs = inputs_of();
      new_.nodes[node].inputs = inputs;
    }
    for (const int node : moved_) new_.nodes[node].inputs[1] = hold;
    std::tie(new_.reset, new_.reset_is_async) = std::tie(old_.reset, old_.reset_is_async);
    new_.find_live_nodes();
    RetimedGraph result{gathered(std::move(new_), written_.words), std::move(origins_)};
    result.graph.words.latency = rules_.latency;
    return result;
  }

 private:
  using Kind = BitGraph::Kind;
  using Inputs = std::function<std::array<Literal, 3>()>;
  /// A row of registers behind a literal as written.
  struct Line {
    Literal literal = always_false;
    bool waits = false;  ///< Its past is 0, though the literal's is 1.

    auto operator<=>(const Line&) const = default;
  };

  void check_lags() const {
    const auto fail = [&](int node) {
      reject("the lags of {} are not possible", in_quotes(written_.words.words[old_.nodes[node].word].name));
    };
    for (int node = 0; node < old_.size(); ++node) {
      if (!old_.is_live_cell(node)) continue;
      const auto [least, most] = rules_.lags_allowed(node);
      if (lags_[node] < least || lags_[node] > most) fail(node);
      rules_.for_each_wire(node, [&](int driver, int registers, int) {
        if (registers + lags_[node] < lags_[driver]) fail(node);
      });
    }
    for (const Literal output : old_.outputs) {
      if (lags_[node_of(output)] > rules_.latency) fail(node_of(output));
    }
  }

  Literal add_unconnected(const BitGraph::Node& node, Inputs inputs) {
    const Literal own = maker_.add(node);
    unconnected_.emplace_back(node_of(own), std::move(inputs));
    return own;
  }

  /// What enters a line.
  Literal head_of(const Line& line) {
    const int node = node_of(line.literal);
    const Literal own = built(line.literal);
    if (!line.waits || node == 0) return own;
    const Literal running = tap({always_true, true}, std::max(0, lags_[node]));
    maker_.set_word(old_.nodes[node].word);
    return maker_.create_and(own, running);
  }

  Literal tap(const Line& line, int depth) {
    if (depth == 0) return head_of(line);
    if (const auto known = taps_.find({line, depth}); known != taps_.end()) return known->second;
    const int node = node_of(line.literal);
    const int age = lags_[node] + depth;
    const bool starts_at_one = translated(idle_, line.literal) == always_true && (!line.waits || age <= 0);
    const BitGraph::Node& driver = old_.nodes[node];
    BitGraph::Node stored{
        .kind = Kind::stored,
        .word = driver.word,
        .part = Random::mix(driver.part + Random::mix(old_.nodes[old_.cell_of(node)].place) + depth) | 1U};
    const Inputs inputs = [this, line, depth, starts_at_one] {
      return std::array{inverse(tap(line, depth - 1), starts_at_one), always_false, always_false};
    };
    const int before = new_.size();
    const bool is_known = literals_[node] >= 0;
    if (is_known) stored.inputs = inputs();
    const Literal own = is_known ? maker_.store(stored) : add_unconnected(stored, inputs);
    if (node_of(own) >= before &&
        origins_.try_emplace(node_of(own), RetimedGraph::Origin{inverse(line.literal, starts_at_one), age})
            .second)
      moved_.push_back(node_of(own));
    return taps_[{line, depth}] = inverse(own, starts_at_one);
  }

  Literal at_lag(Literal literal, int lag) {
    if (node_of(literal) == 0) return literal;
    return inverse(tap({2 * node_of(literal)}, lag - lags_[node_of(literal)]), is_inverted(literal));
  }

  Literal moved_register(int node) {
    const BitGraph::Node& own = old_.nodes[node];
    const Literal data = own.inputs[0];
    const Literal literal = translated(idle_, data) == always_true
                                ? tap({data, true}, 1 + lags_[node] - lags_[node_of(data)])
                                : at_lag(data, 1 + lags_[node]);
    // A flip-flop that holds just what the register did takes its name.
    if (BitGraph::Node& holder = new_.nodes[node_of(literal)];
        holder.kind == Kind::stored && holder.part != 0)
      std::tie(holder.word, holder.place, holder.part) = std::tuple(own.word, own.place, 0);
    return literal;
  }

  Literal kept_register(int node) {
    BitGraph::Node own = old_.nodes[node];
    own.is_live = false;
    const Literal literal = add_unconnected(own, [this, own, lag = lags_[node]] {
      Literal data = at_lag(own.inputs[0], lag);
      if (translated(idle_, own.inputs[0]) == always_true &&
          translated(idle_, own.inputs[1]) == always_false) {
        const Literal running = tap({always_true, true}, lag);
        maker_.set_word(own.word);
        data = maker_.create_and(data, running);
      }
      return std::array{data, at_lag(own.inputs[1], lag), always_false};
    });
    origins_[node_of(literal)] = {2 * node, lags_[node]};
    return literal;
  }

  Literal built(Literal literal) {
    const int cell = old_.cell_of(node_of(literal));
    if (literals_[cell] >= 0) return translated(literals_, literal);
    BitGraph::Node own = old_.nodes[cell];
    if (own.kind == Kind::stored) {
      literals_[cell] = rules_.moves(cell) ? moved_register(cell) : kept_register(cell);
      return translated(literals_, literal);
    }
    for (Literal& input : own.inputs) input = at_lag(input, lags_[cell]);
    std::tie(own.lag, own.is_live) = std::pair(lags_[cell], false);
    maker_.set_word(own.word);
    literals_[cell] = own.kind == Kind::conjunction    ? maker_.create_and(own.inputs[0], own.inputs[1])
                      : own.kind == Kind::exclusive_or ? maker_.create_xor(own.inputs[0], own.inputs[1])
                                                       : maker_.add(own);
    if (own.kind == Kind::adder) literals_[cell + 1] = literals_[cell] + 2;
    return translated(literals_, literal);
  }

  const ExpandedGraph& written_;
  const BitGraph& old_;
  RetimingRules rules_;
  std::vector<int> lags_;
  std::vector<Literal> idle_;
  BitGraph new_;
  BitGraphMaker maker_;
  std::vector<Literal> literals_;  ///< By node as written, at its own lag. Negative until it is built.
  std::map<std::pair<Line, int>, Literal> taps_;
  std::vector<std::pair<int, Inputs>> unconnected_;
  std::vector<int> moved_;  ///< They get their hold last, since it may be made from them.
  std::map<int, RetimedGraph::Origin> origins_;
};

}  // namespace

RetimingRules::RetimingRules(const BitGraph& of_bits, int of_latency) : bits(of_bits), latency(of_latency) {
  std::map<Literal, int> counts{{always_false, 0}};
  for (int node = 0; node < bits.size() && latency == 0; ++node) {
    const BitGraph::Node& own = bits.nodes[node];
    if (own.kind == BitGraph::Kind::stored && own.is_live && !misses_reset(node) &&
        ++counts[own.inputs[1]] > counts[hold])
      hold = own.inputs[1];
  }
}

std::pair<int, int> RetimingRules::lags_allowed(int cell) const {
  const bool is_kept = bits.nodes[cell].kind == BitGraph::Kind::stored && !moves(cell);
  // An asynchronous reset drops the rows in flight, which a register that it leaves alone would miss.
  if (cell == bits.cell_of(node_of(hold)) || (is_kept && (hold != always_false || misses_reset(cell))))
    return {0, 0};
  return {is_kept ? 0 : least_lag, latency + most_lag_past_outputs};
}

std::vector<Literal> RetimingRules::idle_levels() const {
  ConstantLogic logic;
  return bits.build_in(logic, [&](int node) { return inverse(always_false, 2 * node == bits.reset); });
}

Retiming retiming_of(const ExpandedGraph& written, const std::vector<int>& lags, int latency, bool by_joins) {
  std::vector<std::string> letters(written.words.words.size());
  for (int node = 0; node < written.bits.size(); ++node) {
    if (written.bits.is_live_cell(node))
      letters[written.bits.nodes[node].word] += lag_letters[lags[node] - least_lag];
  }
  Retiming retiming{latency, by_joins};
  for (std::size_t word = 0; word < letters.size(); ++word) {
    if (letters[word].find_first_not_of('0') != std::string::npos)
      retiming.lags.emplace_back(written.words.words[word].name, std::move(letters[word]));
  }
  return retiming;
}

RetimedGraph retimed(const ExpandedGraph& written, const Retiming& retiming) {
  return RegisterMover(written, retiming).run();
}

std::vector<Word> idle_outputs(const WordGraph& graph) {
  const BitGraph bits = expanded(graph, false).bits;
  const std::vector<Literal> idle = RetimingRules(bits, 1).idle_levels();
  std::vector<Word> words;
  auto output = bits.outputs.begin();
  for (const WordGraph::Port& port : graph.outputs) {
    Word& word = words.emplace_back();
    for (std::size_t k = 0; k < port.bits.size(); ++k) word[k] = translated(idle, *output++) == always_true;
  }
  return words;
}

}  // namespace voltadd
