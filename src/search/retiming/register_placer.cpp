// Leiserson and Saxe's least-area retiming: a path that is too long must gain a register, and the readers of
// a node share its flip-flops. Every rule bounds the difference of two lags, and lags have few values. So
// with a vertex for each claim "this lag is at least that", the best lags are one minimum cut (Picard, 1976).
#include "search/retiming/register_placer.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/boykov_kolmogorov_max_flow.hpp>
#include <cmath>

namespace voltadd {
namespace {

struct PlacerParams {
  int flip_flop = 1000;
  /// A register as written stands behind a whole sum, whose glitches it stops.
  int lost_register = 1200;
  int waiting_gate = 150;  ///< See graph/retiming.cpp.
};
constexpr PlacerParams placer_params;

using Kind = BitGraph::Kind;

}  // namespace

class RegisterPlacer::LagProblem {
 public:
  static constexpr std::int64_t forbidden = std::int64_t{1} << 40U;

  explicit LagProblem(const std::vector<std::pair<int, int>>& ranges) {
    for (const auto& [least, most] : ranges) add_lag(least, most);
  }

  int add_lag(int least, int most) {
    lags_.push_back({least, most, static_cast<int>(boost::num_vertices(graph_))});
    for (int value = least; value < most; ++value) boost::add_vertex(graph_);
    const int lag = size_of(lags_) - 1;
    for (int value = least + 1; value < most; ++value)
      add_arc(at_least(lag, value + 1), at_least(lag, value), forbidden);
    return lag;
  }

  /// Each step by which `later` falls short of `earlier` + `gap` costs `price`, while `earlier` is `from` or
  /// more.
  void follow(int earlier, int later, int gap, std::int64_t price = forbidden, int from = least_lag) {
    for (int value = std::max(from, lags_[earlier].least); value <= lags_[earlier].most; ++value)
      add_arc(at_least(earlier, value), at_least(later, value + gap), price);
  }

  /// For each step of a lag, from `first` up to `last`.
  void add_price(int lag, int price, int first = least_lag, int last = INT_MAX) {
    for (int value = std::max(first, lags_[lag].least + 1); value <= std::min(last, lags_[lag].most); ++value)
      prices_[at_least(lag, value)] += price;
  }

  std::optional<std::vector<int>> solve() {
    for (const auto& [vertex, price] : prices_)
      price > 0 ? add_arc(vertex, never, price) : add_arc(always, vertex, -price);
    if (boost::boykov_kolmogorov_max_flow(graph_, always, never) >= forbidden) return std::nullopt;
    std::vector<int> values;
    for (int lag = 0; lag < size_of(lags_); ++lag) {
      int& value = values.emplace_back(lags_[lag].least);
      while (value < lags_[lag].most &&
             boost::get(boost::vertex_color, graph_, at_least(lag, value + 1)) == boost::black_color)
        ++value;
    }
    return values;
  }

 private:
  using Arc = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>::edge_descriptor;
  using FlowGraph = boost::adjacency_list<
      boost::vecS, boost::vecS, boost::directedS,
      boost::property<
          boost::vertex_color_t, boost::default_color_type,
          boost::property<boost::vertex_distance_t, long, boost::property<boost::vertex_predecessor_t, Arc>>>,
      boost::property<boost::edge_capacity_t, std::int64_t,
                      boost::property<boost::edge_residual_capacity_t, std::int64_t,
                                      boost::property<boost::edge_reverse_t, Arc>>>>;
  struct Lag {
    int least = 0;
    int most = 0;
    int first_vertex = 0;
  };
  static constexpr int always = 0;
  static constexpr int never = 1;

  [[nodiscard]] int at_least(int lag, int value) const {
    const Lag& own = lags_[lag];
    return value <= own.least ? always : value > own.most ? never : own.first_vertex + value - own.least - 1;
  }

  /// It costs `price` if `from` holds and `to` does not.
  void add_arc(int from, int to, std::int64_t price) {
    if (from == never || to == always || from == to || price == 0) return;
    const Arc arc = boost::add_edge(from, to, price, graph_).first;
    const Arc back = boost::add_edge(to, from, 0, graph_).first;
    boost::put(boost::edge_reverse, graph_, arc, back);
    boost::put(boost::edge_reverse, graph_, back, arc);
  }

  FlowGraph graph_{2};
  std::vector<Lag> lags_;
  std::map<int, int> prices_;  ///< By vertex.
};

RegisterPlacer::RegisterPlacer(const BitGraph& bits, int latency, StepDelays delays)
    : bits_(bits),
      rules_(bits, latency),
      delays_(delays),
      outputs_(bits.size()),
      wires_(bits.size()),
      lags_allowed_(bits.size()) {
  for (int cell = 0; cell < bits.size(); ++cell) {
    if (!bits.is_live_cell(cell)) continue;
    lags_allowed_[cell] = rules_.lags_allowed(cell);
    rules_.for_each_wire(cell, [&](int driver, int registers, int pin) {
      wires_[driver].push_back({cell, registers, delays_from(cell, pin)});
    });
  }
  lags_allowed_.emplace_back(latency, latency);
  for (const Literal output : bits.outputs) {
    if (node_of(output) != 0)
      wires_[node_of(output)].push_back({outputs_, 0, {delays.output_ands, delays.output_ands}});
  }
  keep_port_registers();
}

std::array<float, 2> RegisterPlacer::delays_from(int cell, int pin) const {
  const BitGraph::Node& own = bits_.nodes[cell];
  if (own.kind != Kind::adder) {
    const float delay = own.kind == Kind::stored ? 0 : own.kind == Kind::conjunction ? 1 : 2;
    return {delay, delay};
  }
  const auto bits = std::ranges::count_if(own.inputs, [](Literal input) { return node_of(input) != 0; });
  const float carry = own.ends_column ? delays_.carry : StepDelays{}.carry;
  return bits < 2    ? std::array{0.0F, 0.0F}
         : bits == 2 ? std::array{2.0F, carry / 2}
         : pin == 2  ? std::array{2.0F, carry}
                     : std::array{4.0F, 3.0F};
}

void RegisterPlacer::keep_port_registers() {
  for (const Literal output : bits_.outputs) {
    if (!rules_.moves(node_of(output))) continue;
    int& most = lags_allowed_[bits_.cell_of(node_of(bits_.nodes[node_of(output)].inputs[0]))].second;
    most = std::min(most, rules_.latency);
  }
  for (int node = 1; node < bits_.size() && bits_.nodes[node].kind == Kind::input; ++node) {
    if (!std::ranges::all_of(wires_[node], [](const Wire& wire) { return wire.registers > 0; })) continue;
    for (const Wire& wire : wires_[node]) {
      for (const Wire& next : wires_[wire.reader])
        lags_allowed_[next.reader].first = std::max(0, lags_allowed_[next.reader].first);
    }
  }
}

void RegisterPlacer::add_costs(LagProblem& problem) const {
  const std::vector<Literal> idle = rules_.idle_levels();
  for (int node = 0; node < bits_.size(); ++node) {
    if (wires_[node].empty()) continue;
    const int driver = bits_.cell_of(node);
    // Its row of flip-flops ends at the last reader.
    const int end = wires_[node].size() == 1
                        ? wires_[node][0].reader
                        : problem.add_lag(least_lag, rules_.latency + most_lag_past_outputs + 1);
    problem.add_price(end, placer_params.flip_flop);
    problem.add_price(driver, -placer_params.flip_flop);
    for (const Wire& wire : wires_[node]) {
      problem.follow(driver, wire.reader, -wire.registers);
      problem.follow(wire.reader, end, end == wire.reader ? 0 : wire.registers);
      if (wire.registers == 0) continue;
      if (bits_.nodes[node].kind > Kind::stored)
        problem.follow(driver, wire.reader, 0, placer_params.lost_register);
      if (translated(idle, bits_.nodes[wire.reader].inputs[0]) == always_true)
        problem.add_price(driver, placer_params.waiting_gate, 1, 1);
    }
  }
}

void RegisterPlacer::limit_paths(int cell, float depth_ands, LagProblem& problem) const {
  const BitGraph::Node& own = bits_.nodes[cell];
  std::map<std::pair<int, int>, float> open;  // The latest arrival, by the registers passed and by node.
  const auto arrive = [&](int reader, int registers, float at_ands, const std::array<float, 2>& delays_ands) {
    for (int result = 0; result < (bits_.nodes[reader].kind == Kind::adder ? 2 : 1); ++result) {
      const auto [place, is_new] =
          open.try_emplace({registers, reader + result}, at_ands + delays_ands[result]);
      place->second = std::max(place->second, at_ands + delays_ands[result]);
    }
  };
  // With no lag, a cell that reads only inputs is on their paths.
  int from_lag = own.kind > Kind::stored ? 1 : least_lag;
  if (own.kind <= Kind::stored) open[{0, cell}] = own.kind == Kind::input ? delays_.input_ands : 0;
  for (int pin = 0; pin < size_of(own.inputs) && own.kind > Kind::stored; ++pin) {
    if (node_of(own.inputs[pin]) != 0) arrive(cell, 0, 0, delays_from(cell, pin));
    if (bits_.nodes[node_of(own.inputs[pin])].kind > Kind::input) from_lag = least_lag;
  }
  std::map<int, int> too_late;  // By cell: the fewest registers on such a path to it.
  for (; !open.empty(); open.erase(open.begin())) {
    const auto [registers, node] = open.begin()->first;
    const float at_ands = open.begin()->second;
    if (too_late.contains(bits_.cell_of(node))) continue;
    for (const Wire& wire : wires_[node]) {
      const int passed = registers + wire.registers;
      if (passed > lags_allowed_[cell].second - lags_allowed_[wire.reader].first) continue;
      if (at_ands + std::ranges::max(wire.delays_ands) > depth_ands) {
        int& fewest = too_late.try_emplace(wire.reader, passed).first->second;
        fewest = std::min(fewest, passed);
      } else if (wire.reader != outputs_ &&
                 (bits_.nodes[wire.reader].kind != Kind::stored || wire.registers > 0)) {
        arrive(wire.reader, passed, at_ands, wire.delays_ands);
      }
    }
  }
  for (const auto& [reader, registers] : too_late)
    problem.follow(cell, reader, 1 - registers, LagProblem::forbidden, from_lag);
}

Placement RegisterPlacer::judged(std::vector<int> lags) const {
  Placement placement;
  const auto registers_on = [&](int node, const Wire& wire) {
    return wire.registers + (wire.reader == outputs_ ? rules_.latency : lags[wire.reader]) -
           lags[bits_.cell_of(node)];
  };
  std::vector<float> arrivals_ands(bits_.size() + 2, -INFINITY);
  std::vector<int> nodes;
  for (int node = 1; node < bits_.size(); ++node) {
    const Kind kind = bits_.nodes[node].kind;
    int longest = 0;
    for (const Wire& wire : wires_[node]) longest = std::max(longest, registers_on(node, wire));
    const bool is_kept = kind == Kind::stored && bits_.nodes[node].is_live && !rules_.moves(node);
    placement.flip_flops += longest + (is_kept ? 1 : 0);
    if (kind == Kind::input || is_kept) arrivals_ands[node] = is_kept ? 0 : delays_.input_ands;
    nodes.push_back(node);
  }
  // A wire with no register goes to a later node of its own lag, or to a register that lags less.
  std::ranges::stable_sort(nodes, std::greater{}, [&](int node) { return lags[bits_.cell_of(node)]; });
  for (const bool from_registers : {true, false}) {
    for (const int node : nodes) {
      for (const Wire& wire : wires_[node]) {
        if ((registers_on(node, wire) > 0) != from_registers) continue;
        const Kind kind = wire.reader == outputs_ ? Kind::stored : bits_.nodes[wire.reader].kind;
        for (int result = 0; result < (kind == Kind::adder ? 2 : 1); ++result) {
          const float at_ands = (from_registers ? 0 : arrivals_ands[node]) + wire.delays_ands[result];
          placement.depth_ands = std::max(placement.depth_ands, at_ands);
          float& known_ands = arrivals_ands[wire.reader + result];
          if (kind != Kind::stored || wire.registers > 0) known_ands = std::max(known_ands, at_ands);
        }
      }
    }
  }
  placement.lags = std::move(lags);
  return placement;
}

std::optional<Placement> RegisterPlacer::place(float depth_ands) const {
  LagProblem problem(lags_allowed_);
  add_costs(problem);
  for (int cell = 1; cell < bits_.size(); ++cell) {
    if (bits_.nodes[cell].kind == Kind::input || (bits_.is_live_cell(cell) && !rules_.moves(cell)))
      limit_paths(cell, depth_ands, problem);
  }
  std::optional<std::vector<int>> lags = problem.solve();
  if (!lags) return std::nullopt;
  lags->resize(bits_.size());
  return judged(std::move(*lags));
}

}  // namespace voltadd
