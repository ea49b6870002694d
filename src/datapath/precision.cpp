// A design's ranges come from two bounds that both hold: plain intervals on its own terms, and the exact
// range less an interval on the error. The first knows that a truncated word stays positive, and the second
// that 8x - x is only seven times x.

#include "datapath/precision.hpp"

#include <cmath>
#include <utility>

#include "support/text.hpp"

namespace voltadd {
namespace {

/// A design's word may be this much wider than the exact one.
constexpr int spare_bits = 2;

struct TermBounds {
  Range value;
  Range error;
};

TermBounds term_bounds(const Datapath::Term& term, const Precision::Term& own, const NodeLayout& source) {
  const WideInt scale = WideInt{1} << term.left;
  Range value{(source.range.low >> term.right) * scale, (source.range.high >> term.right) * scale};
  Range error{(source.error.low >> term.right) * scale, -(-source.error.high >> term.right) * scale};
  if (term.gate != no_node) std::tie(value, error) = std::pair(value.with_zero(), error.with_zero());
  if (own.drop == all_columns) return {{}, error + value};
  const int lowest = lowest_column(term, {}, source.low);
  if (own.drop <= lowest) return {value, error};
  const WideInt unit = WideInt{1} << own.drop;
  const WideInt half = own.rounds ? unit / 2 : 0;
  const Range kept{((value.low + half) >> own.drop) * unit, ((value.high + half) >> own.drop) * unit};
  return {kept, error + Range{-half, unit - half - (WideInt{1} << lowest)}.within(value - kept)};
}

NodeLayout node_layout(const Datapath& datapath, const Precision& precision, const Layout& layout, int id,
                       int terms_low) {
  const Datapath::Node& node = datapath.nodes[id];
  const OredColumns ored(datapath, precision, id);
  const WideInt constant = precision.nodes[id].constant;
  Range sum;
  Range error{node.constant - constant, node.constant - constant};
  bool has_ors = false;
  for (int i = node.first_term; i < node.end_term; ++i) {
    const Datapath::Term& term = datapath.terms[i];
    TermBounds own = term_bounds(term, precision.terms[i], layout[term.source]);
    if (ored.takes(term, precision.terms[i]) && !std::exchange(has_ors, true)) {
      // The ORs give at least the bits of one term, and at most those of all.
      own.value.high += ored.mask();
      const Range unrounded = term_bounds(term, {}, layout[term.source]).error;
      own.error = unrounded + Range{0, low_mask(ored.low)};
    } else if (ored.takes(term, precision.terms[i])) {
      own.error.low = term_bounds(term, {}, layout[term.source]).error.low;  // Its bits may all be in them.
    }
    sum = sum + (term.negated ? -own.value : own.value);
    error = error + (term.negated ? -own.error : own.error);
  }
  const Range constants{constant, constant};
  sum = sum.within(node.range - error - constants);
  if (terms_low < all_columns) {
    const WideInt unit = WideInt{1} << terms_low;
    sum = {-(-sum.low >> terms_low) * unit, (sum.high >> terms_low) * unit};
  }
  sum = sum + constants;
  return {node.registered ? sum.with_zero() : sum,
          node.registered ? error.with_zero() : error,
          {},
          layout[id].low};
}

}  // namespace

Precision::Precision(const Datapath& datapath) : terms(datapath.terms.size()) {
  for (const Datapath::Node& node : datapath.nodes) nodes.push_back({node.constant});
}

OredColumns::OredColumns(const Datapath& datapath, const Precision& precision, int node) {
  if (precision.nodes[node].ored == 0) return;
  end = all_columns;
  for (int i = datapath.nodes[node].first_term; i < datapath.nodes[node].end_term; ++i)
    end = std::min<int>(end, precision.terms[i].drop);
  low = end == all_columns ? end : std::max(0, end - precision.nodes[node].ored);
}

int lowest_column(const Datapath::Term& term, const Precision::Term& own, int source_low) {
  if (source_low >= all_columns) return all_columns;
  return std::clamp<int>(std::max(0, source_low - term.right) + term.left, own.drop, all_columns);
}

std::vector<int> lowest_bits(const Datapath& datapath, const Precision& precision, bool constants) {
  std::vector<int> lows(datapath.size(), all_columns);
  std::fill_n(lows.begin(), datapath.inputs(), 0);
  for (const std::vector<int>& stage : datapath.stages) {
    for (bool again = true; std::exchange(again, false);) {
      for (const int id : stage) {
        const Datapath::Node& node = datapath.nodes[id];
        const OredColumns ored(datapath, precision, id);
        int low = lows[id];
        if (constants)
          low = std::min(low, std::countr_zero(static_cast<std::uint64_t>(precision.nodes[id].constant)));
        for (int i = node.first_term; i < node.end_term; ++i) {
          Precision::Term own = precision.terms[i];
          if (ored.takes(datapath.terms[i], own)) own.drop = static_cast<std::int8_t>(ored.low);
          low = std::min(low, lowest_column(datapath.terms[i], own, lows[datapath.terms[i].source]));
        }
        again = (std::exchange(lows[id], low) != low && node.in_loop) || again;
      }
    }
  }
  return lows;
}

std::optional<Layout> layout_of(const Datapath& datapath, const Precision& precision) {
  const std::vector<int> lows = lowest_bits(datapath, precision);
  Layout layout(datapath.size());
  for (int id = 0; id < datapath.size(); ++id) {
    const Datapath::Node& node = datapath.nodes[id];
    layout[id] = {node.range, {}, node.type.value_or(WordType{}), lows[id]};
  }
  for (const int id : datapath.range_order) {
    const Datapath::Node& node = datapath.nodes[id];
    if (id < datapath.inputs() || node.wraps) continue;
    // An output's constant may fill the bits below its term.
    const int terms_low = datapath.is_output(id) && precision.nodes[id].ored == 0
                              ? lowest_column({}, precision.terms[node.first_term],
                                              lows[datapath.terms[node.first_term].source])
                              : lows[id];
    NodeLayout& own = layout[id] = node_layout(datapath, precision, layout, id, terms_low);
    own.type = WordType::of(own.range);
    const WordType widest = node.type.value_or(
        datapath.held_signed(id)
            ? WordType{std::min(max_signal_bits, WordType::of(node.range).width + spare_bits), true}
            : WordType{max_signal_bits, false});
    if (!widest.range().contains(own.range)) return std::nullopt;
  }
  return layout;
}

std::optional<double> error_bound(const Datapath& datapath, const Precision& precision,
                                  const Layout& layout) {
  if (precision == Precision(datapath)) return 0;
  if (datapath.has_feedback()) return std::nullopt;
  // Where a word wraps, a small error before it can become any error after it.
  const bool wraps = std::ranges::any_of(
      datapath.nodes, [](const Datapath::Node& node) { return node.wraps && node.is_used; });
  WideInt bound = 0;
  for (const Datapath::Output& output : datapath.outputs) {
    const Range any = datapath.nodes[output.node].range - layout[output.node].range;
    bound = std::max(bound, (wraps ? any : layout[output.node].error.within(any)).magnitude());
  }
  const auto rounded = static_cast<double>(bound);
  return static_cast<WideInt>(rounded) < bound ? std::nextafter(rounded, INFINITY) : rounded;
}

PrecisionText text_of(const Datapath& datapath, const Precision& precision) {
  PrecisionText text;
  for (int id = 0; id < datapath.size(); ++id) {
    const Datapath::Node& node = datapath.nodes[id];
    NodePrecisionText own{.name = node.name, .ored = precision.nodes[id].ored};
    for (int i = node.first_term; i < node.end_term; ++i) {
      own.drop.push_back(precision.terms[i].drop);
      if (precision.terms[i].rounds) own.round.push_back(i - node.first_term);
    }
    if (precision.nodes[id].constant != node.constant) own.constant = precision.nodes[id].constant;
    if (own.constant || std::ranges::count(own.drop, 0) < std::ssize(own.drop))
      text.push_back(std::move(own));
  }
  return text;
}

void apply_text(const Datapath& datapath, const NodePrecisionText& text, Precision& precision) {
  const auto node = std::ranges::find(datapath.nodes, text.name, &Datapath::Node::name);
  if (node == datapath.nodes.end() || node->signal < 0)
    reject("the datapath has no sum {}", in_quotes(text.name));
  if (node->stays_exact)
    reject("{} gates a word or leads to an exact output, so it must stay exact", text.name);
  const int terms = node->end_term - node->first_term;
  if (size_of(text.drop) != terms)
    reject("'drop' has {}; expected one for each of {}", counted(text.drop.size(), "number"),
           counted(terms, "operand"));
  for (int i = 0; i < terms; ++i) {
    if (text.drop[i] < 0 || text.drop[i] > all_columns)
      reject("expected each 'drop' to be from 0 to {}", all_columns);
    precision.terms[node->first_term + i] = {static_cast<std::int8_t>(text.drop[i])};
  }
  for (const int i : text.round) {
    if (i < 0 || i >= terms || text.drop[i] % all_columns == 0)
      reject("'round' names operand {}; expected one from 0 to {} that drops some bits", i, terms - 1);
    precision.terms[node->first_term + i].rounds = true;
  }
  precision.nodes[node - datapath.nodes.begin()] = {text.constant.value_or(node->constant),
                                                    std::clamp(text.ored, 0, all_columns)};
}

}  // namespace voltadd
