#pragma once

#include "evaluate/electrical_model.hpp"
#include "technology/shifted_delay.hpp"
#include "voltadd/error/evaluator.hpp"

namespace voltadd {

/// From a cell's standard normal draw to the factor on all of its delays, for one design.
class DieModel {
 public:
  /// For delays that vary by a share. The arguments of either constructor must outlive it.
  DieModel(const Circuit* of_circuit, const Variation& of_variation)
      : circuit(of_circuit), variation(of_variation) {}
  DieModel(const Circuit* of_circuit, const Variation& of_variation, const ElectricalModel& model,
           const Voltages& voltages);

  const Circuit* circuit;  ///< That the netlist was lowered from. Null for standard cells, which vary as a
                           ///< carry gate does.
  const Variation& variation;

  [[nodiscard]] double factor(CellId id, double draw) const {
    constexpr double least = 1e-3;
    if (cells_.empty()) return std::max(least, 1 + variation.delay * draw);
    const Supplied& cell = cells_[id];
    return cell.own_ps <= 0 && circuit == nullptr
               ? 1
               : cell.delay.factor(cell.volts, cell.own_ps, variation.threshold_v * draw);
  }

 private:
  struct Supplied {
    ShiftedDelay delay;
    double volts;
    double own_ps;
  };
  std::vector<Supplied> cells_;  ///< Empty unless thresholds vary.
};

/// The moments of that factor against the supply, for one kind of cell.
struct FactorMoments {
  Curve mean;
  Curve variance;
  Curve third;  ///< About the mean.

  FactorMoments(const Variation& variation, const Technology& technology, CellKind kind);
};

/// Throws std::invalid_argument if the values are wrong, or the technology cannot have them.
void check_variation(const Variation& variation, const Technology& technology);

}  // namespace voltadd
