#pragma once

#include "input/rtl/rtl_module.hpp"

namespace voltadd {

/// The ports that drive a module's registers.
struct RtlClocking {
  std::optional<std::string> clock;
  std::optional<DatapathText::Reset> reset;  ///< An asynchronous one.
};

/// Throws RtlError, with the way out, for whatever an output depends on that is not logic or a register on
/// one clock. Afterwards a register has only its pin D. Adds to `warnings`.
RtlClocking take_clocking(RtlModule& module, std::vector<RtlError>& warnings);

}  // namespace voltadd
