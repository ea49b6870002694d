// Real coefficients become whole multiples of a small power of two. A formula turns each into signed powers
// of two, so a design rounds a coefficient by leaving out its lowest ones, like any other operand.

#include "datapath/filter_text.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "datapath/shared_multiples.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// Of the noise inside a filter, below that of rounding its output: 2 bits are 12 dB.
constexpr int margin_bits = 2;
constexpr int widest_sum = max_signal_bits - 2;

int bits_for(double value) { return value <= 1 ? 0 : static_cast<int>(std::ceil(std::log2(value))); }
std::int64_t in_units(double value, int fraction_bits) {
  return std::llround(std::ldexp(value, fraction_bits));
}

struct SignedTerm {
  std::string text;
  bool is_negative = false;
};

std::string sum_text(const std::vector<SignedTerm>& terms) {
  std::string text;
  for (const SignedTerm& term : terms)
    text += (term.is_negative ? (text.empty() ? "-" : " - ") : text.empty() ? "" : " + ") + term.text;
  return text.empty() ? "0" : text;
}

class FilterWriter {
 public:
  FilterWriter(const IdealFilter& filter, const FilterPorts& ports)
      : filter_(filter), ports_(ports), enable_(ports.enable) {
    text_.inputs = {{"x", ports.input.name()}};
    if (!enable_.empty()) text_.inputs.push_back({enable_, "u1"});
    text_.outputs = {{"y"}};
    text_.filter = filter;
  }

  DatapathText write() && {
    filter_.taps.empty() ? add_sections() : add_taps();
    return std::move(text_);
  }

 private:
  void add(const std::string& name, const std::string& formula) { text_.signals.push_back({name, formula}); }
  [[nodiscard]] std::string stored(const std::string& formula) const {
    return fmt::format("reg({}{})", formula, enable_.empty() ? "" : ", " + enable_);
  }

  /// Takes `bits` fraction bits off a sum. `lost` is the mean of what it has lost before, in its own units.
  static std::string rounded(std::vector<SignedTerm> terms, int bits, double lost = 0) {
    const std::int64_t half = std::llround(lost + (std::ldexp(1, bits) - 1) / 2);
    if (half != 0) terms.push_back({std::to_string(std::abs(half)), half < 0});
    return bits == 0 ? sum_text(terms) : fmt::format("({}) >> {}", sum_text(terms), bits);
  }
  [[nodiscard]] std::string saturated(const std::string& formula) const {
    return ports_.output ? fmt::format("sat({}, {})", formula, ports_.output->name()) : formula;
  }

  /// Gives the word of each branch: x as it was that many samples before the one that completes an output.
  std::vector<std::string> add_commutator() {
    const int branches = filter_.decimation;
    if (branches == 1) return {"x"};
    const WordType count = WordType::of({0, branches - 1});
    text_.types.push_back({"phase", count.name()});
    add("phase", stored(count.range().high == branches - 1
                            ? "phase + 1"
                            : fmt::format("phase == {} ? 0 : phase + 1", branches - 1)));
    std::vector<std::string> words;
    for (int branch = 0; branch < std::min(branches, size_of(filter_.taps)); ++branch) {
      const std::string turn = fmt::format("phase == {}", (branches - branch) % branches);
      add(fmt::format("take{}", branch), enable_.empty() ? turn : fmt::format("{} && {}", enable_, turn));
      add(words.emplace_back(fmt::format("x{}", branch)), fmt::format("reg(x, take{})", branch));
    }
    add(enable_ = "full", "reg(take0)");
    add("valid", "reg(full)");
    text_.outputs = {{"y", "valid"}, {"valid", "", true}};
    return words;
  }

  /// By tap. Whole taps of one branch share their adders.
  std::vector<SignedTerm> add_whole_products(const std::vector<std::string>& words) {
    std::vector<SignedTerm> products(filter_.taps.size());
    for (std::size_t branch = 0; branch < words.size(); ++branch) {
      const MultipleNames names{words[branch], filter_.decimation == 1 ? "m" : words[branch] + "m"};
      std::set<std::uint64_t> factors;
      for (std::size_t k = branch; k < products.size(); k += filter_.decimation) {
        const auto factor = static_cast<std::uint64_t>(std::abs(filter_.taps[k]));
        if (factor != 0) products[k] = {names.times(*factors.insert(factor).first), filter_.taps[k] < 0};
      }
      std::ranges::move(shared_multiples(names, factors), std::back_inserter(text_.signals));
    }
    return products;
  }

  /// By tap. Only equal taps share a product, so that each can be rounded by itself.
  std::vector<SignedTerm> add_real_products(const std::vector<std::string>& words) {
    const std::vector<double>& taps = filter_.taps;
    const int spread_bits = bits_for(std::sqrt(static_cast<double>(taps.size())));
    const double largest = std::max(-std::ranges::min(taps), std::ranges::max(taps));
    int fraction_bits =
        std::min(ports_.input.width + spread_bits, widest_sum - ports_.input.width - bits_for(largest));
    const auto is_even = [&](double tap) { return in_units(tap, fraction_bits) % 2 == 0; };
    while (fraction_bits > 0 && std::ranges::all_of(taps, is_even)) --fraction_bits;
    if (fraction_bits < 0) reject("a tap times x needs more than {} bits", widest_sum);
    if (in_units(largest, fraction_bits) == 0)
      reject("the taps are so small that y, which has the scale of x, is always 0");
    guard_bits_ = std::min(fraction_bits, spread_bits + margin_bits);
    const int cut = fraction_bits - guard_bits_;
    std::vector<SignedTerm> products(taps.size());
    std::map<std::string, std::string> names;
    for (std::size_t k = 0; k < taps.size(); ++k) {
      const auto factor = static_cast<std::uint64_t>(std::abs(in_units(taps[k], fraction_bits)));
      if (factor == 0) continue;
      const auto [named, is_new] = names.try_emplace(
          fmt::format("{}*{}", factor, words[k % filter_.decimation]), fmt::format("p{}", k));
      if (is_new) add(named->second, named->first);
      products[k] = {cut == 0 ? named->second : fmt::format("({} >> {})", named->second, cut), taps[k] < 0};
      lost_ += std::copysign(1 - std::ldexp(1, std::min(0, std::countr_zero(factor) - cut)), taps[k]) / 2;
    }
    return products;
  }

  void add_taps() {
    const std::vector<std::string> words = add_commutator();
    std::vector<std::vector<SignedTerm>> stages;
    std::size_t k = 0;
    for (const SignedTerm& product :
         filter_.is_rounded() ? add_real_products(words) : add_whole_products(words)) {
      const std::size_t stage = k++ / filter_.decimation;
      if (product.text.empty()) continue;
      stages.resize(stage + 1);
      stages.back().push_back(product);
    }
    // To negate a product takes an adder of its own, so the first partial sums may be held negated.
    bool negated = true;
    for (int stage = size_of(stages) - 1; stage >= 0; --stage) {
      std::vector<SignedTerm>& terms = stages[stage];
      const bool turns = negated && (stage == 0 || !std::ranges::all_of(terms, &SignedTerm::is_negative));
      negated = negated && !turns;
      for (SignedTerm& term : terms) term.is_negative = term.is_negative != negated;
      if (stage + 1 < size_of(stages))
        terms.insert(turns ? terms.end() : terms.begin(), {fmt::format("z{}", stage + 1), turns});
      add(stage == 0 ? "y" : fmt::format("z{}", stage),
          stored(stage == 0 ? saturated(rounded(terms, guard_bits_, lost_)) : sum_text(terms)));
    }
  }

  /// The fraction bits that a section's word needs, by how much the rest of the filter amplifies its noise.
  [[nodiscard]] int guard_bits_of(int index) const {
    IdealFilter rest{.sections = {filter_.sections.begin() + std::ssize(IdealFilter::Section()) * index,
                                  filter_.sections.end()}};
    std::ranges::copy(std::array{rest.sections[3], 0.0, 0.0}, rest.sections.begin());
    const std::vector<double> noise = rest.impulse_response();
    const double power =
        std::inner_product(noise.begin(), noise.end(), noise.begin(), 0.0) * filter_.section_count();
    // A constant error adds up where noise does not, as in a filter that sticks on silence.
    return std::max(bits_for(std::sqrt(power)) + margin_bits,
                    bits_for(std::max(gain_at(noise, 0), gain_at(noise, 1))));
  }

  void add_sections() {
    std::string word = "x";
    int word_bits = ports_.input.width;
    add("x_1", stored("x"));
    for (int index = 0; index < filter_.section_count(); ++index) {
      const IdealFilter so_far{
          .sections = {filter_.sections.begin(),
                       filter_.sections.begin() + std::ssize(IdealFilter::Section()) * (index + 1)}};
      constexpr double room = 1.05;
      double largest = 0;
      for (const double value : so_far.impulse_response())
        largest += room * std::abs(value) * static_cast<double>(ports_.input.range().magnitude());
      const int guard_bits = guard_bits_of(index);
      const int width = 1 + std::max(margin_bits, bits_for(std::ldexp(largest + 1, guard_bits)));
      const int fraction_bits = std::min(std::max(width, word_bits) - 1, widest_sum - 2 - width);
      if (fraction_bits < width / 2)
        reject("section {} needs words of {} bits, which is too wide; narrow the input, or write formulas",
               index + 1, width);

      const std::string own = fmt::format("w{}", index + 1);
      const auto [b0, b1, b2, a0, a1, a2] = filter_.section(index);
      const int gain_bits = fraction_bits + guard_bits - guard_bits_;
      std::vector<SignedTerm> terms;
      for (const auto& [value, bits, source] : {std::tuple(b0, gain_bits, word),
                                                {b1, gain_bits, word + "_1"},
                                                {b2, gain_bits, word + "_2"},
                                                {-a1, fraction_bits, own},
                                                {-a2, fraction_bits, own + "_1"}}) {
        if (std::ldexp(std::abs(value), bits) >= std::ldexp(1, widest_sum))
          reject("section {} needs sums of more than {} bits", index + 1, widest_sum);
        if (const std::int64_t factor = in_units(value, bits); factor != 0)
          terms.push_back({fmt::format("{}*{}", std::abs(factor), source), factor < 0});
      }
      add(word + "_2", stored(word + "_1"));
      add(own, stored(rounded(terms, fraction_bits)));
      add(own + "_1", stored(own));
      text_.types.push_back({own, WordType{width, true}.name()});
      std::tie(word, word_bits, guard_bits_) = std::tie(own, width, guard_bits);
    }
    add("y", saturated(rounded({{word}}, guard_bits_)));
  }

  const IdealFilter& filter_;
  const FilterPorts& ports_;
  std::string enable_;  ///< Of the registers that are being added.
  DatapathText text_;
  int guard_bits_ = 0;  ///< The fraction bits of the last sum.
  double lost_ = 0;     ///< By cutting the products to those, on average.
};

}  // namespace

DatapathText filter_text(const IdealFilter& filter, const FilterPorts& ports) {
  filter.check();
  return FilterWriter(filter, ports).write();
}

}  // namespace voltadd
