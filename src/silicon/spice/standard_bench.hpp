#pragma once

#include "export/spice_cells.hpp"
#include "silicon/spice/ngspice.hpp"

namespace voltadd {

/// One pulse on one input of a gate.
struct GateTrial {
  int gate = 0;  ///< Among own_gates().
  int input = 0;
  unsigned state = 0;        ///< Of its other inputs.
  int stepped = no_pin;      ///< This input is on the driver's supply.
  bool with_second = false;  ///< Its first two inputs switch together.
};

struct GateConditions {
  double cell_v = 0;
  double driver_v = 0;
  double unit_ps = 0;    ///< A carry gate's delay on the lower of the two.
  double driver_ff = 0;  ///< The load on the inverter that shapes the edge; 0 for an operand's ideal edge.
  double load_ff = 0;
};

/// By the edge of the input. Slews run from 20% to 80%.
struct GateReading {
  std::array<double, 2> input_slews_ps = {};
  std::array<std::array<double, 2>, max_cell_outputs> delays_ps =
      {};  ///< By output; 0 where it does not switch.
  std::array<std::array<double, 2>, max_cell_outputs> slews_ps = {};
  std::array<double, 2> timing_ff = {};  ///< What the pin takes until its edge is past the middle.
  double pin_ff = 0;                     ///< Over the whole swing.
  double energy_fj = 0;                  ///< Of both edges, without the loads.
  double leakage_nw = 0;
};

struct FlipFlopReading {
  std::vector<std::array<double, 2>> delays_ps;  ///< By load, and by the edge of the output.
  std::vector<std::array<double, 2>> slews_ps;
  std::array<double, 2> setup_ps = {};  ///< With what so late an edge adds to the output's delay.
  std::array<double, 2> pins_ff = {};   ///< The clock's and the data's.
  double cycle_fj = 0;                  ///< With the data still.
  double data_fj = 0;                   ///< Of one edge.
  double output_fj = 0;
  double leakage_nw = 0;
};

/// Test benches for voltadd's own standard cells. Each throws std::runtime_error if a cell does not switch.
class StandardBench {
 public:
  StandardBench(Ngspice ngspice, std::string library, double ramp_ps)
      : ngspice_(std::move(ngspice)), library_(std::move(library)), ramp_ps_(ramp_ps) {}

  [[nodiscard]] std::vector<GateReading> gates(const std::vector<GateTrial>& trials,
                                               const GateConditions& conditions, double pin_ff) const;
  [[nodiscard]] FlipFlopReading flip_flop(OwnClocked kind, double volts, double unit_ps,
                                          const std::vector<double>& loads_ff, double data_slew_ps) const;

 private:
  Ngspice ngspice_;
  std::string library_;
  double ramp_ps_;
};

/// Whether a trial switches an output, and which way the input's rise does.
std::optional<int> edge_after_rise(const GateTrial& trial, int output);

}  // namespace voltadd
