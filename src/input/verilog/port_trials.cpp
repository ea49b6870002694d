#include "input/verilog/port_trials.hpp"

#include <algorithm>

#include "error/integers.hpp"
#include "evaluate/logic/errors.hpp"
#include "evaluate/row_planes.hpp"
#include "input/verilog/flat_logic.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// A distance is the mean gap between two words, as a share of their range, the short way round. Unrelated
/// words are 0.25 apart.
struct TrialParams {
  int words = 16;                ///< Of 64 rows each. A share is then known to about 3%.
  double near = 0.1;             ///< An adder that ORs its lower half is nearer than this to the sum.
  double far = 0.15;             ///< One that ORs all its bits is nearer than this.
  double doubtful = 0.05;        ///< A nearer adder is left as it is declared.
  double reversal_gain = 4;      ///< How many times nearer it must be when reversed.
  double carry_in_share = 0.75;  ///< A pin that switches a mode adds 1 in half of the rows at most.
  double carry_out_share =
      0.68;  ///< A flag agrees with the carry in half of the rows, and a[n-1] & b[n-1] in 3/4.
};
constexpr TrialParams trial;

struct TrialRow {
  BigInt a;
  BigInt b;
  BigInt read;
};

/// The same operands for every network of one width.
std::vector<TrialRow> trial_rows(const LogicNetwork& logic) {
  Random random(1);
  std::vector<TrialRow> rows;
  for (int word = 0; word < trial.words; ++word) {
    const OperandPlanes operands = random_planes({}, logic.width, random);
    const Planes read = outputs_of(logic, operands.a, operands.b, UINT64_MAX);
    const auto number = [&](const Planes& planes, int lane) {
      return to_integer(word_at(planes, lane), size_of(planes), false);
    };
    for (int lane = 0; lane < plane_rows; ++lane)
      rows.push_back({number(operands.a, lane), number(operands.b, lane), number(read, lane)});
  }
  return rows;
}

template <class Value>
double mean_over(const std::vector<TrialRow>& rows, Value value) {
  double sum = 0;
  for (const TrialRow& row : rows) sum += static_cast<double>(value(row));
  return sum / static_cast<double>(rows.size());
}

/// Of the low `bits` outputs from a + b, or from a difference.
double distance(const std::vector<TrialRow>& rows, int bits, int sign_a = 1, int sign_b = 1) {
  const BigInt range = power_of_two(bits);
  return mean_over(rows, [&](const TrialRow& row) {
    const BigInt gap = (sign_a * row.a + sign_b * row.b - row.read + 8 * range) % range;
    const double share = gap.convert_to<double>() / range.convert_to<double>();
    return std::min(share, 1 - share);
  });
}

/// The share of rows in which the top output is the carry, or the sign of a signed sum.
double top_agreement(const std::vector<TrialRow>& rows, int width, bool as_sign) {
  const auto top = static_cast<unsigned>(width);
  return mean_over(rows, [&](const TrialRow& row) {
    return bit_test(row.read, top) == (bit_test(BigInt(row.a + row.b), top) !=
                                       (as_sign && bit_test(row.a, top - 1) != bit_test(row.b, top - 1)));
  });
}

class PortTrial {
 public:
  PortTrial(const FlatModule& module, AdderPorts tried)
      : ports(std::move(tried)),
        cone(cone_of(module, ports)),
        logic(logic_of(cone)),
        module_(&module),
        rows_(trial_rows(logic)) {
    // Where the top output is a sign, only the others follow the unsigned sum.
    from_sum = std::min(distance(rows_, width()), distance(rows_, size_of(ports.sum.bits)));
  }

  /// Whether raising the pin raises the sum by 1.
  [[nodiscard]] bool carry_in_acts() const {
    AdderPorts other = ports;
    bool& level = other.held.at(ports.guessed_carry_in->bits[0]);
    level = !level;
    const PortTrial changed(*module_, other);
    const BigInt range = power_of_two(width());
    std::size_t row = 0;
    return mean_over(rows_, [&](const TrialRow& own) {
             return ((changed.rows_[row++].read - own.read) * (level ? 1 : -1) + 8 * range) % range ==
                    1 % range;
           }) >= trial.carry_in_share;
  }

  void refuse_other_operations() const {
    const BigInt range = power_of_two(size_of(ports.sum.bits));
    if (width() > 1 &&
        mean_over(rows_, [&](const TrialRow& row) { return row.read == row.a * row.b % range; }) > 0.9)
      reject("this is a multiplier; {}", multiplier_advice);
    // For few bits a difference is near the sum, so it must also be far nearer than that.
    for (const int sign : {1, -1}) {
      const double from_difference = distance(rows_, width(), sign, -sign);
      if (from_difference < trial.near && trial.reversal_gain * from_difference < from_sum &&
          from_sum > trial.far)
        reject("this is a subtractor: it gives {} - {}; expected an adder",
               one_line((sign > 0 ? ports.a : ports.b).name), one_line((sign > 0 ? ports.b : ports.a).name));
    }
  }

  void refuse_false_carries() const {
    if (ports.guessed_carry_in && !carry_in_acts())
      reject(
          "input {} is neither named nor acts like a carry in; hold it with 'tie' (--tie NAME=0), or name it "
          "with "
          "'ports' (--port carry_in=NAME)",
          in_quotes(ports.guessed_carry_in->name));
    if (ports.guessed_carry_out && std::max(top_agreement(rows_, width(), false),
                                            top_agreement(rows_, width(), true)) < trial.carry_out_share)
      reject(
          "output {} is neither named nor acts like a carry out; leave it out with 'sum_bits' (--sum-bits "
          "{}), or "
          "name it with 'ports' (--port carry_out=NAME)",
          in_quotes(ports.guessed_carry_out->name), width());
  }

  [[nodiscard]] int width() const { return size_of(ports.a.bits); }

  AdderPorts ports;
  OutputCone cone;
  LogicNetwork logic;
  double from_sum = 0;

 private:
  const FlatModule* module_;
  std::vector<TrialRow> rows_;
};

AdderPorts reversed(AdderPorts ports, bool operands, bool sum) {
  if (operands) {
    std::ranges::reverse(ports.a.bits);
    std::ranges::reverse(ports.b.bits);
  }
  if (sum) std::reverse(ports.sum.bits.begin(), ports.sum.bits.end() - (ports.has_carry_out ? 1 : 0));
  ports.warnings.push_back(
      fmt::format("it adds only with the bits of {} reversed, so they are read that way; a range such as "
                  "--port 'a=a[3:0]' names "
                  "the highest bit first",
                  operands && sum ? "its ports"
                  : operands      ? "its operands"
                                  : "its sum"));
  return ports;
}

}  // namespace

std::pair<AdderPorts, LogicNetwork> tried_ports(const FlatModule& module, const NetlistOptions& options) {
  const auto tried = [&](const AdderPorts& ports) {
    return PortTrial(module, with_counted_outputs(ports, options));
  };
  const std::vector<AdderPorts> readings = port_readings(module, options);
  std::optional<PortTrial> best;
  for (const AdderPorts& ports : readings) {
    PortTrial next = tried(ports);
    // Of the ways to split one input, a carry in that acts as one tells more than the distance.
    if (readings.size() > 1 && ports.guessed_carry_in && !next.carry_in_acts()) next.from_sum += trial.near;
    const bool may_reverse = next.from_sum > trial.doubtful && next.width() > 2 && !ports.has_ranges;
    double needed = next.from_sum / trial.reversal_gain;
    for (int way = 3; may_reverse && way > 0; --way) {
      PortTrial other = tried(reversed(ports, way / 2 != 0, way % 2 != 0));
      if (other.from_sum >= needed) continue;
      needed = other.from_sum;
      next = std::move(other);
    }
    if (!best || next.from_sum < best->from_sum) best = std::move(next);
  }
  PortTrial& chosen = best.value();
  refuse_unknowns(chosen.cone);
  chosen.refuse_other_operations();
  if (readings.size() > 1 && chosen.from_sum > trial.near)
    reject(
        "its inputs are not two operands in halves or in turn; name their bits with 'ports', as in --port "
        "'a={}'",
        one_line(readings[0].a.name));
  chosen.refuse_false_carries();
  if (readings.size() > 1 && chosen.from_sum > trial.doubtful)
    chosen.ports.warnings.emplace_back(
        "it errs much with its inputs split this way; if that is wrong, name their bits with 'ports' "
        "(--port)");
  if (chosen.from_sum > trial.far && chosen.width() > 2)
    chosen.ports.warnings.emplace_back(
        "its outputs are hardly nearer to the sum than random words; is it an adder, and are these its "
        "ports?");
  return {std::move(chosen.ports), std::move(chosen.logic)};
}

bool top_is_sign(const LogicNetwork& logic) {
  const std::vector<TrialRow> rows = trial_rows(logic);
  return top_agreement(rows, logic.width, true) > std::max(0.6, top_agreement(rows, logic.width, false));
}

bool top_helps(LogicNetwork logic) {
  const Trace rows = sample_trace({}, logic.width, static_cast<std::size_t>(trial.words) * plane_rows, 1);
  const double whole = errors_on_rows(logic, rows).metrics.mae;
  logic.outputs.pop_back();
  return whole <= errors_on_rows(logic, rows).metrics.mae;
}

}  // namespace voltadd
