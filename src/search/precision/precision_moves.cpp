#include "search/precision/precision_moves.hpp"

#include "search/precision/product_moves.hpp"

namespace voltadd {
namespace {

/// The shares of the moves. The rest change one term's lowest column.
struct PrecisionMoveParams {
  double constant_share = 0.1;
  double word_share = 0.25;
  double cut_share = 0.25;
  double round_share = 0.15;
  double or_share = 0.07;

  double coefficient_share = 0.3;  ///< Of all moves, in a filter with real ones.
  double column_share = 0.08;      ///< Of a product's moves.

  double near_share = 0.5;
  double against_bias_share = 0.75;  ///< Not all, since a node's gain may be negative.
  double whole_term_share = 0.05;
  int most_restored_bits = 5;
  int most_ones = 8;
  int draws = 4;  ///< To find a node that is live.
};
constexpr PrecisionMoveParams precision_move_params;

int draw_live(const std::vector<int>& nodes, const Steering& now, Random& random) {
  int node = 0;
  for (int draw = 0; draw < precision_move_params.draws; ++draw) {
    node = nodes[random.below(size_of(nodes))];
    if (now.hardware()[node].is_live()) break;
  }
  return node;
}

/// A user's module has paths that a trace may never take, such as a reset or the writing of a coefficient. To
/// cut those would cost no error here, and break the block.
std::vector<bool> fixed_terms(const DatapathTrials& trials) {
  const Datapath& datapath = trials.datapath;
  std::vector<bool> is_fixed(datapath.terms.size());
  for (const Datapath::Node& node : datapath.nodes) {
    for (int i = node.first_term;
         i < node.end_term && datapath.text.source && node.is_used && !node.stays_exact; ++i) {
      Precision without(datapath);
      without.terms[i].drop = all_columns;
      is_fixed[i] =
          (node.start != 0 && !datapath.text.idle.empty()) || trials.errors(without).metrics.wce == 0;
    }
  }
  return is_fixed;
}

}  // namespace

PrecisionMoves::PrecisionMoves(const DatapathTrials& trials)
    : datapath_(trials.datapath),
      is_fixed_(fixed_terms(trials)),
      node_of_term_(datapath_.terms.size()),
      reading_terms_(datapath_.size()) {
  const Datapath& datapath = datapath_;
  double word_bits = 0;
  double product_bits = 0;
  for (int id = 0; id < datapath.size(); ++id) {
    const Datapath::Node& node = datapath.nodes[id];
    if (!node.is_used || node.stays_exact) continue;
    bool is_sum = false;
    for (int i = node.first_term; i < node.end_term; ++i) {
      node_of_term_[i] = id;
      if (is_fixed_[i]) continue;
      is_sum = is_sum || node.end_term - node.first_term > 1 || datapath.terms[i].is_product();
      if (datapath.terms[i].is_product()) {
        products_.push_back(i);
        product_bits += ProductArray(datapath, datapath.terms[i]).bits();
      } else if (!datapath.decides(id, i) &&
                 (node.is_sum() || !datapath.is_constant(datapath.terms[i].source))) {
        reading_terms_[datapath.terms[i].source].push_back(i);
        word_bits += WordType::of(datapath.nodes[datapath.terms[i].source].range).width;
      }
    }
    if (node.is_sum() && is_sum) sums_.push_back(id);
  }
  for (int id = 0; id < datapath.size() && datapath.is_rounded(); ++id) {
    std::map<int, std::vector<int>> by_source;
    for (int i = datapath.nodes[id].first_term;
         i < datapath.nodes[id].end_term && !datapath.nodes[id].stays_exact; ++i)
      by_source[datapath.terms[i].source].push_back(i);
    for (auto& [source, terms] : by_source) {
      if (datapath.terms[terms[0]].left > 0) coefficients_.push_back(std::move(terms));
    }
  }
  for (const std::vector<int>& stage : datapath.stages)
    std::ranges::copy_if(stage, std::back_inserter(words_),
                         [&](int id) { return !reading_terms_[id].empty(); });
  product_share_ = product_bits / std::max(1.0, product_bits + word_bits);
}

int PrecisionMoves::natural_column(int term, const Layout& layout) const {
  const Datapath::Term& own = datapath_.terms[term];
  return std::min(all_columns, lowest_column(own, {}, layout[own.source].low) +
                                   (own.is_product() ? layout[own.factor].low : 0));
}

int PrecisionMoves::end_column(int term) const {
  const Datapath::Term& own = datapath_.terms[term];
  return own.left + (own.is_product()
                         ? ProductArray(datapath_, own).columns()
                         : std::max(1, WordType::of(datapath_.nodes[own.source].range).width - own.right));
}

int PrecisionMoves::move_product_cut(int term, int by, Precision& precision, const Layout& layout) const {
  set_drop(term, first_column(term, precision, layout) + by, precision, layout);
  return node_of_term_[term];
}

int PrecisionMoves::move_coefficient(int coefficient, bool cuts, int by, Precision& precision,
                                     const Layout& layout) const {
  const std::vector<int>& terms = coefficients_[coefficient];
  const int node = node_of_term_[terms[0]];
  const auto gone =
      std::ranges::find_if(terms, [&](int i) { return precision.terms[i].drop == all_columns; });
  if (cuts) {
    move_cut(node, by, precision, layout);
  } else if (by > 0 && gone != terms.begin()) {
    precision.terms[gone[-1]] = {all_columns};
  } else if (by < 0 && gone != terms.end()) {
    set_drop(*gone, gone == terms.begin() ? 0 : precision.terms[gone[-1]].drop, precision, layout);
  }
  return node;
}

void PrecisionMoves::cut_coefficients(int bits, Precision& precision) const {
  for (const std::vector<int>& terms : coefficients_) {
    for (const int i : terms)
      precision.terms[i] = datapath_.terms[i].left < bits ? Precision::Term{all_columns} : precision.terms[i];
  }
}

int PrecisionMoves::first_column(int term, const Precision& precision, const Layout& layout) const {
  return std::min(end_column(term), std::max<int>(precision.terms[term].drop, natural_column(term, layout)));
}

void PrecisionMoves::set_drop(int term, int column, Precision& precision, const Layout& layout) const {
  if (is_fixed_[term]) return;
  // A drop that changes nothing would only keep the source from getting its bits back.
  const int drop = column >= std::min(end_column(term), all_columns) ? all_columns
                   : column <= natural_column(term, layout)          ? 0
                                                                     : column;
  precision.terms[term] = {static_cast<std::int8_t>(drop),
                           precision.terms[term].rounds && drop % all_columns != 0};
}

int PrecisionMoves::bits_dropped(int node, const Precision& precision, const Layout& layout) const {
  int bits = all_columns;
  for (const int i : reading_terms_[node])
    bits = std::min(bits,
                    first_column(i, precision, layout) + datapath_.terms[i].right - datapath_.terms[i].left);
  return bits;
}

int PrecisionMoves::drop_bits(int node, int bits, Precision& precision, const Layout& layout,
                              Random& random) const {
  const std::vector<int>& terms = reading_terms_[node];
  for (const int i : terms)
    set_drop(i, bits + datapath_.terms[i].left - datapath_.terms[i].right, precision, layout);
  return node_of_term_[terms[random.below(size_of(terms))]];
}

void PrecisionMoves::move_cut(int node, int by, Precision& precision, const Layout& layout) const {
  const Datapath::Node& own = datapath_.nodes[node];
  int lowest = all_columns;
  int highest_drop = 0;
  for (int i = own.first_term; i < own.end_term; ++i) {
    lowest = std::min(lowest, first_column(i, precision, layout));
    if (precision.terms[i].drop > 0)
      highest_drop = std::max(highest_drop, first_column(i, precision, layout));
  }
  const int moved = by > 0 ? lowest : highest_drop;
  for (int i = own.first_term; i < own.end_term; ++i) {
    if (first_column(i, precision, layout) == moved) set_drop(i, moved + by, precision, layout);
  }
}

int PrecisionMoves::draw_term(Random& random) const {
  const std::vector<int>& terms = reading_terms_[words_[random.below(size_of(words_))]];
  return terms[random.below(size_of(terms))];
}

void PrecisionMoves::flip_term(Precision& precision, Random& random) const {
  Precision::Term& own = precision.terms[draw_term(random)];
  own.drop = static_cast<std::int8_t>(all_columns - own.drop);
}

int PrecisionMoves::toggle_term(Precision& precision, const Steering& now, Random& random) const {
  const int term = draw_term(random);
  const int node = node_of_term_[term];
  if (precision.terms[term].drop < all_columns && now.hardware()[datapath_.terms[term].source].is_live()) {
    set_drop(term, all_columns, precision, now.layout());
    return node;
  }
  restore_term(term, 2 + random.below(precision_move_params.most_restored_bits - 1), precision, now);
  return node;
}

void PrecisionMoves::restore_term(int term, int bits, Precision& precision, const Steering& now) const {
  const int source = datapath_.terms[term].source;
  precision.terms[term] = {static_cast<std::int8_t>(std::clamp(end_column(term) - bits, 0, all_columns - 1))};
  const Datapath::Node& node = datapath_.nodes[source];
  if (now.hardware()[source].is_live() || node.in_loop || node.stays_exact) return;
  // What became of a word that nothing read is chance.
  const int top = WordType::of(node.range).width;
  for (int i = node.first_term; i < node.end_term; ++i) {
    if (!is_fixed_[i] && !datapath_.terms[i].is_product() && node.is_sum())
      precision.terms[i] = {
          static_cast<std::int8_t>(top - bits >= end_column(i) ? all_columns : std::max(0, top - bits))};
  }
}

void PrecisionMoves::move_constant(int near, double bias, PrecisionChoice& choice, const Steering& now,
                                   Random& random) const {
  if (sums_.empty()) return;
  const bool stays =
      std::ranges::binary_search(sums_, near) && random.uniform() < precision_move_params.near_share;
  const int node = stays ? near : draw_live(sums_, now, random);
  const bool up = bias == 0 ? random.below(2) == 0
                            : (bias > 0) == (random.uniform() < precision_move_params.against_bias_share);
  std::int8_t& ones = choice.ones[node][random.below(2)];
  ones = static_cast<std::int8_t>(
      std::clamp(ones + (up ? 1 : -1), -precision_move_params.most_ones, precision_move_params.most_ones));
}

int PrecisionMoves::propose(bool textbook, PrecisionChoice& choice, const Steering& now,
                            Random& random) const {
  Precision& precision = choice.precision;
  const Layout& layout = now.layout();
  double left = random.uniform();
  const auto is_drawn = [&](double share) { return (left -= share) < 0; };
  if (is_drawn(precision_move_params.constant_share)) {
    move_constant(no_node, 0, choice, now, random);
    return no_node;
  }
  const int by = 2 * random.below(2) - 1;
  if (!coefficients_.empty() && random.uniform() < precision_move_params.coefficient_share) {
    const int coefficient = random.below(coefficients());
    return move_coefficient(coefficient, random.below(2) == 0, by, precision, layout);
  }
  if (!products_.empty() && random.uniform() < product_share_) {
    const int term = products_[random.below(size_of(products_))];
    if (textbook || random.uniform() < precision_move_params.column_share) {
      move_product_cut(term, by, precision, layout);
    } else {
      move_partial_products(datapath_, term, precision, random);
    }
    return node_of_term_[term];
  }
  if (!textbook && random.uniform() < precision_move_params.whole_term_share)
    return toggle_term(precision, now, random);
  const int word = draw_live(words_, now, random);
  if (textbook || is_drawn(precision_move_params.word_share))
    return drop_bits(word, bits_dropped(word, precision, layout) + by, precision, layout, random);
  const int term = reading_terms_[word][random.below(size_of(reading_terms_[word]))];
  const int node = node_of_term_[term];
  Precision::Term& own = precision.terms[term];
  const bool is_sum = datapath_.nodes[node].is_sum();
  if (is_sum && is_drawn(precision_move_params.cut_share)) {
    move_cut(node, by, precision, layout);
  } else if (is_sum && is_drawn(precision_move_params.round_share)) {
    // Either the highest bit left out becomes a carry, or the lowest bit that is added does.
    // A word that is only cut to its type must not round, since its highest value would then wrap.
    const bool rounds =
        !own.rounds && (!datapath_.nodes[node].wraps || std::ranges::binary_search(sums_, node));
    if (by > 0) set_drop(term, first_column(term, precision, layout) + (rounds ? 1 : -1), precision, layout);
    own.rounds = rounds && own.drop % all_columns != 0;
  } else if (is_sum && is_drawn(precision_move_params.or_share) && std::ranges::binary_search(sums_, node)) {
    if (random.below(2) == 0) move_cut(node, by, precision, layout);
    precision.nodes[node].ored = std::max(0, precision.nodes[node].ored + by);
  } else {
    set_drop(term, first_column(term, precision, layout) + by, precision, layout);
  }
  return node;
}

}  // namespace voltadd
