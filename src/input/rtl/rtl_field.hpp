#pragma once

#include "input/block.hpp"
#include "input/field.hpp"

namespace voltadd {

/// A circuit that has `rtl`, as a datapath, with one of its parameter_sets().
Block read_rtl_circuit(const Field& circuit, std::size_t parameter_set);

}  // namespace voltadd
