#pragma once

#include <string>

#include "input/technology/flow_text.hpp"
#include "netlist/netlist_text.hpp"
#include "study/job_record.hpp"

namespace voltadd {

/// Values on one line of YAML, with the keys that results.json gives them.

std::string flow_yaml(const InputsRecord& inputs);
std::string flow_yaml(const StepSpec& steps);
std::string flow_yaml(const Retiming& retiming);
std::string flow_yaml(const Chip& chip);
std::string flow_yaml(const Variation& variation);

/// What follows `circuit:`. A named topology takes one line, and a custom one a line for each cell.
std::string circuit_yaml(const CircuitSpec& circuit);

std::string netlist_yaml(JobRecord job);
/// What follows `circuit:` and `precision:` for a datapath, with a line for each signal.
std::string datapath_yaml(const JobRecord& job);
std::string precision_yaml(const Datapath& datapath, const Precision& precision);
/// What follows `mapped:`, with a line for each cell.
std::string mapped_yaml(const NetlistText& netlist);

}  // namespace voltadd
