// Affine arithmetic (Comba and Stolfi, 1993). Plain intervals would take 8x - x for nine times x, and so make
// most products a bit too wide. Here a node is a weighted sum of atoms that vary independently: an input some
// clocks ago, what a right shift loses, a gated word, a product, the result of logic, or a word that wraps.

#include <map>
#include <utility>

#include "datapath/construction.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// Weights are held times two to this power.
constexpr int weight_fraction_bits = 2 * max_signal_bits;
/// A longer sum becomes one atom, which bounds the work.
constexpr std::size_t most_atoms = 1024;
/// So that sums of terms fit a WideInt.
constexpr int most_term_bits = 96;

class AffineRanges {
 public:
  AffineRanges(Datapath& datapath, const std::vector<TermOrigin>& origins)
      : datapath_(datapath), origins_(origins), forms_(datapath.size()) {
    for (int id = 0; id < datapath.size(); ++id) {
      Datapath::Node& node = datapath.nodes[id];
      node.wraps = node.type && (node.in_loop ||
                                 (datapath.widths == Datapath::Widths::declared && id >= datapath.inputs()));
      if (node.wraps || id < datapath.inputs()) forms_[id] = atom(node.range = node.type.value().range());
    }
  }

  void analyse(int id) {
    Datapath::Node& node = datapath_.nodes[id];
    Form sum = node.is_sum() ? sum_of(id) : logic_of(node);
    if (node.wraps) return;
    for (const auto& [key, weight] : node.registered ? std::exchange(sum, {}) : Form())
      sum[{key.first, key.second + 1}] = weight;
    node.range = range_of(sum, id);
    if (node.start != 0) node.range = node.range.joined({node.start, node.start});
    node.wraps = node.type && !node.type->range().contains(node.range);
    if (node.wraps) node.range = node.type.value().range();
    if (WordType::of(node.range).width > max_signal_bits) too_wide(id);
    // With an enable, it is not known how many clocks ago a value came.
    forms_[id] = node.wraps || node.enable != no_node || node.start != 0 || sum.size() > most_atoms
                     ? atom(node.range)
                     : std::move(sum);
  }

  std::set<ProductPlace> wide_gates;

 private:
  /// The weight of each atom at each delay. Atom 0 is the number 1, which a register holds only after a
  /// clock.
  using Form = std::map<std::pair<int, int>, BigInt>;

  [[noreturn]] void too_wide(int id) const {
    datapath_.fail(
        id, fmt::format("this needs more than {} bits; shift it right, or give it a type at which it wraps",
                        max_signal_bits));
  }

  Form atom(const Range& range) {
    atoms_.push_back(range);
    return {{{size_of(atoms_) - 1, 0}, BigInt(1) << weight_fraction_bits}};
  }

  void add_product(int id, int index) {
    Datapath::Term& term = datapath_.terms[index];
    const auto fail = [&](const std::string& message) {
      datapath_.fail(id, message, origins_[index].product_offset);
    };
    const WordType source = WordType::of(datapath_.nodes[term.source].range);
    const WordType factor = WordType::of(datapath_.nodes[term.factor].range);
    if (std::max(source.width, factor.width) > max_factor_bits)
      fail(fmt::format("this is a product of {} by {} bits; each side may have up to {}", source.width,
                       factor.width, max_factor_bits));
    partial_products_ += source.width * factor.width;
    if (partial_products_ > max_partial_products)
      fail(fmt::format("the datapath's products have more than {} partial-product bits in all",
                       max_partial_products));
    if (source.width + factor.width + term.left > most_term_bits) too_wide(id);
    term.first_row = std::exchange(datapath_.product_rows, datapath_.product_rows + factor.width);
    datapath_.nodes[term.source].is_factor = datapath_.nodes[term.factor].is_factor = true;
  }

  Form sum_of(int id) {
    const Datapath::Node& node = datapath_.nodes[id];
    Form sum{{{0, 0}, BigInt(node.constant) << weight_fraction_bits}};
    std::map<std::array<int, 4>, Form> operands;
    for (int i = node.first_term; i < node.end_term; ++i) {
      const Datapath::Term& term = datapath_.terms[i];
      if (WordType::of(datapath_.nodes[term.source].range).width + term.left > most_term_bits) too_wide(id);
      if (term.gate != no_node && !Range{0, 1}.contains(datapath_.nodes[term.gate].range))
        wide_gates.emplace(node.signal, origins_[i].product_offset);
      if (term.is_product()) add_product(id, i);
      const auto [place, is_new] = operands.try_emplace({term.source, term.right, term.gate, term.factor});
      if (is_new) place->second = operand(term);
      for (const auto& [key, weight] : place->second)
        sum[key] += weight * (BigInt(term.negated ? -1 : 1) << term.left);
    }
    return sum;
  }

  Form logic_of(const Datapath::Node& node) {
    LogicOperands<Range> operands;
    for (int i = node.first_term; i < node.end_term; ++i)
      operands[i - node.first_term] =
          datapath_.nodes[datapath_.terms[i].source].range >> datapath_.terms[i].right;
    return atom(voltadd::range_of(node.operation, operands, node.limits()));
  }

  Form operand(const Datapath::Term& term) {
    const Range shifted = datapath_.nodes[term.source].range >> term.right;
    if (term.is_product())
      return atom(term.is_square() ? shifted.squared() : shifted * datapath_.nodes[term.factor].range);
    if (term.gate != no_node) return atom(shifted.with_zero());
    Form form = forms_[term.source];
    if (term.right == 0) return form;
    form.merge(atom({1 - (WideInt{1} << term.right), 0}));
    const BigInt unit = BigInt(1) << term.right;
    for (auto& [key, weight] : form) {
      if (weight % unit != 0) return atom(shifted);
      weight /= unit;
    }
    return form;
  }

  [[nodiscard]] Range range_of(const Form& form, int id) const {
    BigInt low = 0;
    BigInt high = 0;
    for (const auto& [key, weight] : form) {
      const Range own = key.second > 0 ? atoms_[key.first].with_zero() : atoms_[key.first];
      low += weight * BigInt(weight > 0 ? own.low : own.high);
      high += weight * BigInt(weight > 0 ? own.high : own.low);
    }
    const auto floor = [&](const BigInt& scaled) {
      const BigInt unit = BigInt(1) << weight_fraction_bits;
      const BigInt whole = (scaled - (scaled % unit + unit) % unit) / unit;
      if (abs(whole) >> (2 * max_signal_bits - 8) != 0) too_wide(id);
      const auto size = BigInt(abs(whole)).convert_to<unsigned __int128>();
      return whole < 0 ? -static_cast<WideInt>(size) : static_cast<WideInt>(size);
    };
    return {-floor(-low), floor(high)};
  }

  Datapath& datapath_;
  const std::vector<TermOrigin>& origins_;
  int partial_products_ = 0;
  std::vector<Form> forms_;
  std::vector<Range> atoms_{{1, 1}};
};

}  // namespace

std::set<ProductPlace> find_ranges(Datapath& datapath, const std::vector<TermOrigin>& origins) {
  AffineRanges ranges(datapath, origins);
  for (const int id : datapath.range_order) {
    if (id >= datapath.inputs()) ranges.analyse(id);
  }
  for (int i = 0; i < size_of(datapath.outputs); ++i) {
    Datapath::Node& node = datapath.nodes[datapath.outputs[i].node];
    node.type =
        datapath.nodes[datapath.terms[node.first_term].source].type.value_or(WordType::of(node.range));
    if (const int when = datapath.outputs[i].when;
        when != no_node && !Range{0, 1}.contains(datapath.nodes[when].range))
      throw DatapathError(&DatapathText::outputs, i, -1,
                          fmt::format("'when' names {}; expected an input of type u1, or a signal of one bit",
                                      in_quotes(datapath.nodes[when].name)));
  }
  return ranges.wide_gates;
}

}  // namespace voltadd
