#pragma once

#include <string_view>

namespace voltadd {

/// Of Verilog or SystemVerilog, since a tool may read a .v file as either.
bool is_verilog_keyword(std::string_view name);
/// A keyword of C or C++, or a macro that nearly every program has.
bool is_reserved_in_c(std::string_view name);

}  // namespace voltadd
