// Multiple constant multiplication, after Dempster and Macleod's RAG-n and Voronenko and Püschel's Hcub. A
// fundamental is an odd multiple of x that has an adder. A wanted one that a single adder makes from two
// others is taken at once. Otherwise a helper is added: the one that brings the most wanted ones within a
// single adder.
//
// Deep graphs glitch and are slow, so no fundamental lies more than one adder deeper than it has to.

#include "datapath/shared_multiples.hpp"

#include <bit>
#include <map>
#include <set>
#include <span>

#include "support/text.hpp"

namespace voltadd {
namespace {

using Multiple = std::uint64_t;

Multiple odd_part(Multiple value) { return value >> std::countr_zero(value); }
int digit_count(Multiple value) { return size_of(signed_digits(value)); }

class SharedMultiples {
 public:
  SharedMultiples(const MultipleNames& names, std::set<Multiple> wanted)
      : names_(names), wanted_(std::move(wanted)) {
    for (const Multiple value : wanted_) {
      limit_ = std::max(limit_, 2 * std::bit_ceil(value));
      most_depth_ = std::max(
          most_depth_, 1 + static_cast<int>(std::bit_width(static_cast<unsigned>(digit_count(value) - 1))));
    }
    add(1, {});
    while (!wanted_.empty()) {
      const auto near =
          std::ranges::find_if(wanted_, [&](Multiple value) { return reachable_.contains(value); });
      const Multiple next = near != wanted_.end() ? *near : best_helper();
      if (next != 0) add(next, reachable_.at(next));
      if (next == 0) build_from_digits(*wanted_.begin());
    }
  }

  DatapathText::Section signals;

 private:
  /// first ± second. Each is a fundamental times a power of two.
  struct Step {
    int depth = 0;
    bool subtracts = false;
    Multiple first = 0;
    Multiple second = 0;
  };

  /// Calls visit(value, first, second, subtracts) for each odd value that one adder makes from two.
  template <class Visit>
  void combine(Multiple one, Multiple other, Visit visit) const {
    for (const auto& [shifted, plain] : {std::pair(one, other), std::pair(other, one)}) {
      for (Multiple even = 2 * shifted; even <= limit_; even *= 2) {
        visit(even + plain, even, plain, false);
        visit(std::max(even, plain) - std::min(even, plain), std::max(even, plain), std::min(even, plain),
              true);
      }
    }
  }

  void add(Multiple value, Step step) {
    if (!depths_.emplace(value, step.depth).second) return;
    wanted_.erase(value);
    if (value > 1)
      signals.push_back(
          {names_.times(value), fmt::format("{} {} {}", names_.times(step.first), step.subtracts ? '-' : '+',
                                            names_.times(step.second))});
    constexpr std::size_t most_reachable = 500000;
    for (const auto& known : depths_) {
      const int depth = 1 + std::max(step.depth, known.second);
      if (depth > most_depth_) continue;
      combine(value, known.first, [&](Multiple sum, Multiple first, Multiple second, bool subtracts) {
        if (sum > limit_ || (reachable_.size() > most_reachable && !wanted_.contains(sum))) return;
        Step& best = reachable_.try_emplace(sum, Step{depth, subtracts, first, second}).first->second;
        if (std::pair(depth, subtracts) < std::pair(best.depth, best.subtracts))
          best = {depth, subtracts, first, second};
      });
    }
  }

  /// 0 if no single helper reaches a wanted one.
  [[nodiscard]] Multiple best_helper() const {
    constexpr int most_asked = 24;
    std::map<Multiple, std::set<Multiple>> served;
    int asked = 0;
    for (auto value = wanted_.begin(); value != wanted_.end() && asked++ < most_asked; ++value) {
      const auto offer = [&](Multiple helper) {
        const auto found = reachable_.find(helper);
        if (found != reachable_.end() && found->second.depth < most_depth_ && !depths_.contains(helper))
          served[helper].insert(*value);
      };
      for (const auto& [known, depth] : depths_) {
        if (depth >= most_depth_) continue;
        for (Multiple other = known; other <= limit_; other *= 2) {
          offer(odd_part(*value + other));
          offer(odd_part(std::max(*value, other) - std::min(*value, other)));
        }
      }
    }
    const auto best = std::ranges::max_element(served, {}, [&](const auto& entry) {
      return std::pair(entry.second.size(), -reachable_.at(entry.first).depth);
    });
    return best == served.end() ? 0 : best->first;
  }

  /// From the upper and the lower half of its signed digits. Gives its depth.
  int build_from_digits(Multiple value) {
    if (depths_.contains(value)) return depths_.at(value);
    const std::vector<SignedDigit> digits = signed_digits(value);
    Multiple upper = 0;
    for (const SignedDigit digit : std::span(digits).first(digits.size() / 2))
      upper += digit.negative ? -(Multiple{1} << digit.shift) : Multiple{1} << digit.shift;
    const Multiple lower = std::max(upper, value) - std::min(upper, value);
    const int upper_depth = build_from_digits(odd_part(upper));
    add(value, {1 + std::max(upper_depth, build_from_digits(lower)), upper > value, upper, lower});
    return depths_.at(value);
  }

  const MultipleNames& names_;
  std::set<Multiple> wanted_;
  Multiple limit_ = 0;
  int most_depth_ = 0;
  std::map<Multiple, int> depths_;
  std::map<Multiple, Step> reachable_;
};

}  // namespace

std::string MultipleNames::times(std::uint64_t factor) const {
  const std::string name = odd_part(factor) == 1 ? word : fmt::format("{}{}", stem, odd_part(factor));
  return factor % 2 == 1 ? name : fmt::format("{}*{}", factor / odd_part(factor), name);
}

DatapathText::Section shared_multiples(const MultipleNames& names, const std::set<std::uint64_t>& factors) {
  std::set<Multiple> wanted;
  for (const Multiple factor : factors) wanted.insert(odd_part(factor));
  return SharedMultiples(names, std::move(wanted)).signals;
}

}  // namespace voltadd
