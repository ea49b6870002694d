#pragma once

#include "report/json/fields.hpp"
#include "study/datapath_explanation.hpp"
#include "study/explanation.hpp"
#include "study/results.hpp"

namespace voltadd {

/// The field lists that more than one document uses.

/// The `format` field. It refuses a newer one.
void link_format(Fields& fields);

/// Without the worst case, which stands beside it.
void link(Fields& fields, ErrorMetrics& error);
void link(Fields& fields, ErrorHistogram& histogram);
void link(Fields& fields, WorstCase& worst_case);
void link(Fields& fields, SampledMetrics& metrics);
void link(Fields& fields, OutputSnr& output);
void link(Fields& fields, SampledEnergy& energy);
void link(Fields& fields, BackToBack& clocked);
/// Older results lack it, and are from reset.
void link_clocking(Fields& fields, Clocking& clocking);
void link(Fields& fields, Figures& figures);
/// Without the voltages.
void link_figures(Fields& fields, PointResult& point);

/// These are as a design file has them.
void link(Fields& fields, NetlistText::Cell& cell);
void link(Fields& fields, NetlistText& netlist);
void link(Fields& fields, Retiming& retiming);
void link(Fields& fields, CircuitSpec& spec);
void link(Fields& fields, InputsRecord& inputs);
void link(Fields& fields, StepSpec& steps);
void link(Fields& fields, Variation& variation);
void link(Fields& fields, Chip& chip);

/// With the strategy among the first fields.
void link_job(Fields& fields, JobRecord& job, Strategy& strategy);

void link_circuit(Fields& fields, std::shared_ptr<const Circuit>& circuit);

/// The keys of a design file's `circuit`.
void link_netlist(Fields& fields, JobRecord& job);
void link_named_voltages(Fields& fields, std::vector<std::string>& names, Voltages& voltages);

/// The same for a datapath, and a design's `precision`.
void link_datapath_circuit(Fields& fields, JobRecord& job);
void link_precision(Fields& fields, const Datapath& datapath, std::shared_ptr<const Precision>& precision);
void link(Fields& fields, NodePrecisionText& node);
void link(Fields& fields, DatapathText& text);
void link(Fields& fields, ResponseCurves& response);
void link(Fields& fields, CellUsage& usage);
/// Among an explanation's own fields.
void link(Fields& fields, Pipeline& pipeline);

}  // namespace voltadd
