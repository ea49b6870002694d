#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace voltadd {

/// The capacitance of the wires in a routed block's parasitics (SPEF, IEEE 1481), for each cell input that
/// they reach. Throws InputError naming the file and line.
double wire_per_pin_ff(std::string_view text, const std::string& file);
/// The file may be gzipped.
double wire_per_pin_ff(const std::filesystem::path& spef);

}  // namespace voltadd
