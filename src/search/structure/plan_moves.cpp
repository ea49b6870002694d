// A run of outputs whose carries start at one bit is a block. Moves cut a block in two, join it to the one
// below, move its start or change the guess there, or change a single output.

#include "search/structure/plan_moves.hpp"

#include <functional>

#include "search/structure/carry_free.hpp"

namespace voltadd {
namespace {

struct PlanMoveParams {
  int longest_look_back = 3;  ///< Bits below a new cut that the upper block still sees.
  int seed_block_sizes = 16;

  int few_bits = 8;  ///< Up to this width every output is tried, however far from the core.
};
constexpr PlanMoveParams plan_params;

/// Blocks of `size` outputs from the top down, each seeing `look_back` bits below it.
Plan in_blocks(Plan plan, int size, int look_back) {
  for (int k = 0; k <= plan.width(); ++k) {
    const int first = plan.width() + 1 - size * ((plan.width() - k) / size + 1);
    plan.bits[k].carry_start =
        static_cast<std::int16_t>(std::max<int>(plan.bits[k].carry_start, first - look_back));
  }
  return plan;
}

class PlanMoves {
 public:
  PlanMoves(const PlanRules& rules, const Plan& plan) : rules_(rules), base_(plan), width_(plan.width()) {}

  std::vector<Plan> all() {
    for (int k = 0; k <= width_; ++k) {
      const bool by_core =
          base_.in_core(k) || (k > 0 && base_.in_core(k - 1)) || (k < width_ && base_.in_core(k + 1));
      if (by_core || width_ <= plan_params.few_bits) change_output(k);
      if (!base_.has_carry(k)) continue;
      for (int look_back = 0; look_back <= plan_params.longest_look_back; ++look_back)
        move_starts(k, width_, base_.bits[k].carry_start, k - look_back);
      if (base_.bits[k].carry_start != base_.bits[k - 1].carry_start || !base_.has_carry(k - 1))
        change_block(k);
    }
    return std::move(plans_);
  }

 private:
  void emit(const std::function<void(Plan&)>& edit) {
    Plan plan = base_;
    edit(plan);
    plan.normalize(rules_.is_signed);
    for (int k = 0; k <= width_; ++k) {
      if (!plan.in_core(k) && !allows_carry_free(rules_, plan, k, plan.bits[k].own))
        plan.set_carry_free(k, BitFunction::one);
    }
    if (plan != base_) plans_.push_back(std::move(plan));
  }

  void change_output(int k) {
    for (const BitFunction own :
         {BitFunction::zero, BitFunction::one, BitFunction::a, BitFunction::a_or_b, BitFunction::a_xor_b})
      emit([&](Plan& plan) { plan.set_carry_free(k, own); });
    emit([&](Plan& plan) { plan.bits[k].copies = true; });
    const int carry_start = base_.bits[k].carry_start;
    for (const int to :
         {carry_start, carry_start - 1, carry_start + 1, int{base_.bits[std::max(k - 1, 0)].carry_start},
          int{base_.bits[std::min(k + 1, width_)].carry_start}}) {
      for (const BitFunction own : {BitFunction::a_xor_b, BitFunction::zero})
        emit([&](Plan& plan) {
          plan.bits[k] = {own, static_cast<std::int16_t>(to), false, plan.bits[k].guess};
        });
    }
    // The carry out of the bits below, under constants.
    emit([&](Plan& plan) {
      plan.bits[k].own = BitFunction::zero;
      for (int above = k + 1; above <= width_; ++above) plan.set_carry_free(above, BitFunction::zero);
    });
  }

  /// Outputs from `first` to `last` whose carry starts at `from` get it from `to`.
  void move_starts(int first, int last, int from, int to, CellKind guess = CellKind::pg) {
    if (to < 0 || to >= width_) return;
    emit([&](Plan& plan) {
      for (int k = first; k <= last; ++k) {
        if (plan.bits[k].carry_start == from && plan.in_core(k))
          plan.bits[k].carry_start = static_cast<std::int16_t>(to);
      }
      plan.bits[to].guess = guess;
    });
  }

  void change_block(int first) {
    const int carry_start = base_.bits[first].carry_start;
    for (const CellKind guess :
         {CellKind::pg, CellKind::a_wire, CellKind::b_wire, CellKind::or_gate, CellKind::one}) {
      for (int to = carry_start - 1; to <= carry_start + 1 && rules_.has_gate(guess); ++to)
        move_starts(carry_start, width_, carry_start, to, guess);
    }
    move_starts(first, width_, carry_start, base_.bits[first - 1].carry_start);
    // The cut itself moves, with its look-back.
    for (const int by : {-1, 1}) {
      emit([&](Plan& plan) {
        for (int k = first; k <= width_ && base_.bits[k].carry_start == carry_start; ++k)
          plan.bits[k].carry_start = static_cast<std::int16_t>(carry_start + by);
        plan.bits[by < 0 ? first - 1 : first].carry_start =
            static_cast<std::int16_t>(by < 0 ? carry_start - 1 : base_.bits[first - 1].carry_start);
      });
    }
  }

  const PlanRules& rules_;
  const Plan& base_;
  int width_;
  std::vector<Plan> plans_;
};

}  // namespace

std::vector<int> useful_tops(const PlanRules& rules) {
  const int width = rules.width;
  const auto error = [&](int low, int top) {
    return rules.error(Plan::narrow(width, low, top, {}, rules.is_signed));
  };
  std::vector<int> tops{width - 1};
  for (int dropped = 1; dropped < width; ++dropped) {
    const double own = error(0, width - 1 - dropped);
    if (own == 0) tops.clear();
    if (own > 0 && own >= error(dropped, width - 1)) break;
    tops.push_back(width - 1 - dropped);
  }
  return tops;
}

std::vector<Plan> textbook_plans(const PlanRules& rules, int low, int top, bool carry_in) {
  std::vector<Plan> plans;
  for (const BitFunction own : {BitFunction::zero, BitFunction::one, BitFunction::a_or_b}) {
    if ((own == BitFunction::a_or_b ? !rules.has_gate(CellKind::or_gate) : carry_in) ||
        low < (own == BitFunction::zero ? 0 : 1))
      continue;
    plans.push_back(Plan::narrow(rules.width, low, top, carry_in ? std::optional(CellKind::pg) : std::nullopt,
                                 rules.is_signed));
    for (int k = 0; k < low; ++k) plans.back().set_carry_free(k, own);
  }
  return plans;
}

std::vector<Plan> seed_cores(const PlanRules& rules) {
  const int width = rules.width;
  const bool is_signed = rules.is_signed;
  std::vector<Plan> cores{Plan(width)};
  for (const int top : useful_tops(rules)) {
    for (int low = top + 1; low >= 0; --low) {
      cores.push_back(Plan::narrow(width, low, top, {}, is_signed));
      for (const CellKind guess : {CellKind::a_wire, CellKind::pg}) {
        if (low > 0) cores.push_back(Plan::narrow(width, low, top, guess, is_signed));
      }
    }
    if (rules.weighs_bits) continue;
    for (int size = 1; size <= top; size += 1 + size / plan_params.seed_block_sizes) {
      for (const int look_back : {0, 1, 2, (size + 1) / 2 + 2, size + 2}) {
        cores.push_back(in_blocks(Plan::narrow(width, 0, top, {}, is_signed), size, look_back));
        cores.back().normalize(is_signed);
      }
    }
  }
  return cores;
}

std::vector<Plan> neighbouring_plans(const PlanRules& rules, const Plan& plan) {
  return PlanMoves(rules, plan).all();
}

}  // namespace voltadd
