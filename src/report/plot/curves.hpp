#pragma once

#include "report/panels.hpp"
#include "report/plot/curve_style.hpp"

namespace voltadd {

/// How one front appears in front.svg and in the report.
struct FrontCurve {
  std::string label;  ///< The netlists of a library have one label between them.
  CurveStyle style;
  bool shown = false;
};

/// The panel's title, with what is sampled or partial.
std::string plot_title_of(const Results& results, const Panel& panel);

/// One for each of the panel's fronts. An adder has one colour in every panel.
std::vector<FrontCurve> curves_of(const Results& results, const Panel& panel);

}  // namespace voltadd
