// A design's ranges come from two bounds that both hold: plain intervals on its own terms, and the exact
// range less an interval on the error. The first knows that a truncated word stays positive, and the second
// that 8x - x is only seven times x.

#include "datapath/precision.hpp"

#include <cmath>
#include <utility>

#include "datapath/product.hpp"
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

TermBounds product_bounds(const Datapath& datapath, const Precision& precision, const Layout& layout,
                          int index) {
  const Datapath::Term& term = datapath.terms[index];
  const NodeLayout& factor = layout[term.factor];
  const NodeLayout& source = layout[term.source];
  const Range whole = term.is_square() ? source.range.squared() : source.range * factor.range;
  const ProductBounds own = bounds_of(ProductArray(datapath, term), precision, source.low, factor.low);
  const Range value = own.value.within(whole - own.error);
  // XY - xy is (X - x) Y + x (Y - y).
  const auto error = [&](int id) {
    return layout[id].error.within(datapath.nodes[id].range - layout[id].range);
  };
  const Range inherited =
      error(term.source) * datapath.nodes[term.factor].range + source.range * error(term.factor);
  const Range scale{WideInt{1} << term.left, WideInt{1} << term.left};
  return {value * scale, (inherited + own.error.within(whole - value)) * scale};
}

NodeLayout logic_layout(const Datapath& datapath, const Precision& precision, const Layout& layout, int id) {
  const Datapath::Node& node = datapath.nodes[id];
  LogicOperands<Range> values;
  LogicOperands<Range> errors;
  for (int i = node.first_term; i < node.end_term; ++i) {
    const TermBounds own =
        term_bounds(datapath.terms[i], precision.terms[i], layout[datapath.terms[i].source]);
    std::tie(values[i - node.first_term], errors[i - node.first_term]) = std::tie(own.value, own.error);
  }
  const Range value = range_of(node.operation, values, node.limits());
  return {value, error_of(node.operation, errors).within(node.range - value), {}, layout[id].low};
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
    TermBounds own = term.is_product() ? product_bounds(datapath, precision, layout, i)
                                       : term_bounds(term, precision.terms[i], layout[term.source]);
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
  return {node.registered ? sum.joined({node.start, node.start}) : sum,
          node.registered ? error.with_zero() : error,
          {},
          layout[id].low};
}

}  // namespace

Precision::Precision(const Datapath& datapath) : terms(datapath.terms.size()), rows(datapath.product_rows) {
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

int lowest_column(const Datapath& datapath, const Precision& precision, int term,
                  const std::vector<int>& lows) {
  const Datapath::Term& own = datapath.terms[term];
  if (!own.is_product()) return lowest_column(own, precision.terms[term], lows[own.source]);
  std::uint64_t columns = 0;
  for (const ProductArray::Row& row :
       ProductArray(datapath, own).design_rows(precision, lows[own.source], lows[own.factor]))
    columns |= row.kept;
  return std::min(all_columns, std::countr_zero(columns) + own.left);
}

std::vector<int> lowest_bits(const Datapath& datapath, const Precision& precision, bool constants) {
  std::vector<int> lows(datapath.size(), all_columns);
  std::fill_n(lows.begin(), datapath.inputs(), 0);
  for (const std::vector<int>& stage : datapath.stages) {
    for (bool again = true; std::exchange(again, false);) {
      for (const int id : stage) {
        const Datapath::Node& node = datapath.nodes[id];
        const OredColumns ored(datapath, precision, id);
        // Only a sum, a select, min, max and abs keep low bits at 0.
        int low = compares(node.operation) || node.operation >= WordOperation::saturation ? 0 : lows[id];
        low = std::min(low, std::countr_zero(static_cast<std::uint64_t>(node.start)));
        if (constants)
          low = std::min(low, std::countr_zero(static_cast<std::uint64_t>(precision.nodes[id].constant)));
        for (int i = node.first_term; i < node.end_term; ++i) {
          const Datapath::Term& term = datapath.terms[i];
          if (datapath.decides(id, i)) continue;
          low =
              std::min(low, ored.takes(term, precision.terms[i])
                                ? lowest_column(term, {static_cast<std::int8_t>(ored.low)}, lows[term.source])
                                : lowest_column(datapath, precision, i, lows));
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
    NodeLayout& own = layout[id] = node.is_sum() ? node_layout(datapath, precision, layout, id, terms_low)
                                                 : logic_layout(datapath, precision, layout, id);
    own.type = WordType::of(node.is_factor ? node.range : own.range);
    const WordType widest = node.type.value_or(
        datapath.held_signed(id)
            ? WordType{std::min(max_signal_bits, WordType::of(node.range).width + spare_bits), true}
            : WordType{max_signal_bits, false});
    if (!widest.range().within(own.type.range()).contains(own.range)) return std::nullopt;
  }
  return layout;
}

std::optional<double> error_bound(const Datapath& datapath, const Precision& precision,
                                  const Layout& layout) {
  if (datapath.is_rounded()) return std::nullopt;
  if (precision == Precision(datapath) && !datapath.reference) return 0;
  if (datapath.has_feedback()) return std::nullopt;
  // Where a word wraps or decides, a small error before it can become any error after it.
  bool wraps = false;
  for (int id = 0; id < datapath.size(); ++id) {
    const Datapath::Node& node = datapath.nodes[id];
    wraps = wraps || (node.is_used && node.wraps && !node.is_slice && (!node.stays_exact || datapath.gates));
    for (int i = node.first_term; i < node.end_term && node.is_used; ++i)
      wraps = wraps ||
              ((node.wraps || datapath.decides(id, i)) && layout[datapath.terms[i].source].error != Range{});
  }
  WideInt bound = 0;
  for (const Datapath::Output& output : datapath.outputs) {
    const Range any = (datapath.reference ? *datapath.reference : datapath).nodes[output.node].range -
                      layout[output.node].range;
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
      if (!datapath.terms[i].is_product()) continue;
      const ProductArray array(datapath, datapath.terms[i]);
      if (std::count(&precision.rows[datapath.terms[i].first_row],
                     precision.rows.data() + datapath.terms[i].first_row + array.rows(),
                     Precision::Row{}) < array.rows())
        own.products[i - node.first_term] = picture_of(array, precision);
    }
    if (precision.nodes[id].constant != node.constant) own.constant = precision.nodes[id].constant;
    if (own.constant || !own.products.empty() || std::ranges::count(own.drop, 0) < std::ssize(own.drop))
      text.push_back(std::move(own));
  }
  return text;
}

void apply_text(const Datapath& datapath, const NodePrecisionText& text, Precision& precision) {
  const auto node = std::ranges::find(datapath.nodes, text.name, &Datapath::Node::name);
  if (node == datapath.nodes.end() || node->signal < 0)
    reject("the datapath has no sum {}", in_quotes(text.name));
  if (node->stays_exact)
    reject("{} gates a word, only decides, or leads to control or to an exact output, so it must stay exact",
           text.name);
  const int terms = node->end_term - node->first_term;
  if (size_of(text.drop) != terms)
    reject("'drop' has {}; expected one for each of {}", counted(text.drop.size(), "number"),
           counted(terms, "operand"));
  for (int i = 0; i < terms; ++i) {
    if (text.drop[i] < 0 || text.drop[i] > all_columns)
      reject("expected each 'drop' to be from 0 to {}", all_columns);
    if (text.drop[i] > 0 && decides(node->operation, i))
      reject("operand {} is a condition, so its 'drop' must be 0", i);
    precision.terms[node->first_term + i] = {static_cast<std::int8_t>(text.drop[i])};
  }
  for (const int i : text.round) {
    if (i < 0 || i >= terms || text.drop[i] % all_columns == 0)
      reject("'round' names operand {}; expected one from 0 to {} that drops some bits", i, terms - 1);
    if (datapath.terms[node->first_term + i].is_product())
      reject("'round' names operand {}, which is a product; give a 'constant'", i);
    precision.terms[node->first_term + i].rounds = true;
  }
  if (!node->is_sum() && (!text.round.empty() || text.constant || text.ored > 0))
    reject("{} is no sum, so it takes only 'drop'", text.name);
  for (const auto& [i, picture] : text.products) {
    if (i < 0 || i >= terms || !datapath.terms[node->first_term + i].is_product())
      reject("'products' names operand {}, which is no product", i);
    const Datapath::Term& term = datapath.terms[node->first_term + i];
    apply_picture(ProductArray(datapath, term), picture, std::span(precision.rows).subspan(term.first_row));
  }
  precision.nodes[node - datapath.nodes.begin()] = {text.constant.value_or(node->constant),
                                                    std::clamp(text.ored, 0, all_columns)};
}

}  // namespace voltadd
