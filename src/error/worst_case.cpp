#include "error/chain_pass.hpp"
#include "error/independent.hpp"
#include "error/integers.hpp"
#include "error/report.hpp"

namespace voltadd::independent {
namespace {

/// An error in a fixed number of limbs, offset by half their range. The search adds single bits and compares
/// millions of these, which a general integer type does several times more slowly.
template <std::size_t Limbs>
class OffsetInteger {
 public:
  OffsetInteger() { limbs_[0] = std::uint64_t{1} << 63U; }

  void add_power(int k, int sign) {
    std::uint64_t carry = std::uint64_t{1} << (static_cast<unsigned>(k) % 64);
    for (std::size_t i = Limbs - static_cast<unsigned>(k) / 64; i-- > 0 && carry != 0;) {
      const std::uint64_t before = limbs_[i];
      limbs_[i] = sign > 0 ? before + carry : before - carry;
      carry = (sign > 0 ? limbs_[i] < before : limbs_[i] > before) ? 1 : 0;
    }
  }
  bool operator<(const OffsetInteger& other) const { return limbs_ < other.limbs_; }

  [[nodiscard]] BigInt value() const {
    BigInt value;
    for (const std::uint64_t limb : limbs_) value = (value << 64) + limb;
    return value - power_of_two(64 * Limbs - 1);
  }

 private:
  std::array<std::uint64_t, Limbs> limbs_{};  ///< Highest first.
};

struct Witness {
  BigInt error;
  Operands operands;
};

/// The largest and the least error, each with a trail back through the bits that do not propagate.
template <std::size_t Limbs>
class ExtremeTally {
 public:
  struct Extreme {
    OffsetInteger<Limbs> error;
    int trail = -1;
  };
  struct State {
    bool reached = false;
    Extreme high;
    Extreme low;
  };

  explicit ExtremeTally(const Inputs& inputs) : inputs_(inputs) { trail_.reserve(256 * Limbs); }

  static State start() { return {true, {}, {}}; }

  static void unite(State& state, const State& other) {
    if (!other.reached) return;
    if (!state.reached || state.high.error < other.high.error) state.high = other.high;
    if (!state.reached || other.low.error < state.low.error) state.low = other.low;
    state.reached = true;
  }

  struct Step {
    int k;
    Role role;
    bool possible;
  };
  [[nodiscard]] Step step(int k, Role role) const { return {k, role, is_possible(inputs_, k, role)}; }

  void extend(State& state, const Step& step) {
    state.reached = state.reached && step.possible;
    if (step.role == Role::propagate) return;
    for (Extreme* extreme : {&state.high, &state.low}) {
      trail_.push_back({extreme->trail, step.k, step.role});
      extreme->trail = size_of(trail_) - 1;
    }
  }

  static void digit(State& state, int k, int digit) {
    if (digit == 0) return;
    state.high.error.add_power(k, digit);
    state.low.error.add_power(k, digit);
  }

  [[nodiscard]] Witness witness(const State& state, int width) const {
    const BigInt high = state.high.error.value();
    const BigInt low = state.low.error.value();
    Witness witness{high >= -low ? high : low, {}};
    for (int k = 0; k < width; ++k) set_role(witness.operands, inputs_, k, Role::propagate);
    for (int at = (high >= -low ? state.high : state.low).trail; at >= 0; at = trail_[at].previous) {
      set_role(witness.operands, inputs_, trail_[at].k, trail_[at].role);
    }
    return witness;
  }

 private:
  struct Mark {
    int previous;
    int k;
    Role role;
  };

  const Inputs& inputs_;
  std::vector<Mark> trail_;
};

template <std::size_t Limbs>
Witness find_witness(const Windows& windows, const Inputs& inputs) {
  ExtremeTally<Limbs> tally(inputs);
  return tally.witness(chain_pass(windows, inputs.is_signed, tally), size_of(windows) - 1);
}

Witness find_witness(const Windows& windows, const Inputs& inputs) {
  if (windows.size() < 63) return find_witness<1>(windows, inputs);
  if (windows.size() < 127) return find_witness<2>(windows, inputs);
  return windows.size() < 191 ? find_witness<3>(windows, inputs) : find_witness<5>(windows, inputs);
}

}  // namespace

double worst_case_error(const Windows& windows, const Inputs& inputs) {
  return abs(find_witness(windows, inputs).error).convert_to<double>();
}

void fill_worst_case(const Windows& windows, const Inputs& inputs, ErrorMetrics& metrics) {
  const Witness witness = find_witness(windows, inputs);
  set_worst_case(metrics, witness.error, witness.operands, inputs, size_of(windows) - 1);
}

}  // namespace voltadd::independent
