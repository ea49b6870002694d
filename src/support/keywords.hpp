#pragma once

#include <string_view>

namespace voltadd {

/// Of Verilog or SystemVerilog, since a tool may read a .v file as either.
bool is_verilog_keyword(std::string_view name);
/// Of C or C++.
bool is_c_keyword(std::string_view name);

}  // namespace voltadd
