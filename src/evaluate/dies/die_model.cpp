#include "evaluate/dies/die_model.hpp"

#include "support/text.hpp"

namespace voltadd {

void Variation::check() const {
  if ((threshold_v > 0) == (delay > 0)) reject("a variation needs either a threshold or a delay above 0");
  if (!(threshold_v >= 0 && threshold_v <= 0.2))
    reject("the threshold's deviation is {} V; expected up to 0.2 V, such as 20 mV", threshold_v);
  if (!(delay >= 0 && delay <= 0.5))
    reject("the delay's deviation is {}; expected up to 50%, such as 3%", delay);
  if (!(yield >= 0.5 && yield < 1))
    reject("the yield is {}; expected 50% or more, and less than 100%", yield);
  if (dies && (*dies < 100 || *dies > 1000000)) reject("there are {} dies; expected 100 to 1000000", *dies);
}

DieModel::DieModel(const Circuit* of_circuit, const Variation& of_variation, const ElectricalModel& model,
                   const Voltages& voltages)
    : DieModel(of_circuit, of_variation) {
  for (CellId id = 0; id < size_of(voltages) && variation.threshold_v > 0; ++id) {
    const double volts = voltages[id];
    cells_.push_back(
        {{*model.conditions().technology, circuit != nullptr ? (*circuit)[id].kind : CellKind::grey,
          model.timing().delay_curve(id)},
         volts,
         volts > 0 ? model.timing().delay_curve(id)(volts) : 0});
  }
}

FactorMoments::FactorMoments(const Variation& variation, const Technology& technology, CellKind kind)
    : mean(Curve::power_law(1, 1, 0)), variance(Curve::power_law(variation.delay * variation.delay, 1, 0)) {
  if (variation.threshold_v == 0) return;
  // Gauss and Hermite's five points, each with its weight.
  constexpr std::array<std::pair<double, double>, 5> draws{{{-2.856970, 0.01125741},
                                                            {-1.355626, 0.22207592},
                                                            {0, 0.53333334},
                                                            {1.355626, 0.22207592},
                                                            {2.856970, 0.01125741}}};
  constexpr double most_factor = 8;  // So that one stalled cell cannot swamp the moments.
  constexpr int steps = 12;
  const ShiftedDelay delay(technology, kind, technology.cell(kind).delay_at(technology.output_load_ff));
  std::vector<double> supplies_v;
  std::array<std::vector<double>, 3> moments;
  for (int i = 0; i <= steps; ++i) {
    const double volts = supplies_v.emplace_back(
        technology.min_v * std::pow(technology.max_v / technology.min_v, 1.0 * i / steps));
    for (int power = 1; power <= 3; ++power) {
      double sum = 0;
      for (const auto& [draw, weight] : draws) {
        const double factor =
            std::min(most_factor, delay.factor(volts, delay.delay_ps(volts), variation.threshold_v * draw));
        sum += weight * std::pow(factor - (power > 1 ? moments[0].back() : 0), power);
      }
      moments[power - 1].push_back(std::max(0.0, sum));
    }
  }
  mean = Curve::table(supplies_v, moments[0]);
  variance = Curve::table(supplies_v, moments[1]);
  third = Curve::table(supplies_v, moments[2]);
}

void check_variation(const Variation& variation, const Technology& technology) {
  variation.check();
  if (variation.threshold_v > 0 && technology.min_v == technology.max_v)
    reject(
        "technology {} has one supply, so it cannot say what a shifted threshold does; vary the delay "
        "instead",
        in_quotes(technology.name));
}

}  // namespace voltadd
