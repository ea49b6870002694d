#pragma once

#include <span>

#include "input/verilog/flat_module.hpp"
#include "support/text.hpp"

namespace voltadd {

/// One output bit of a cell, or a constant.
struct RtlBit {
  int cell = -1;
  int place = 0;  ///< For a constant, its level.

  [[nodiscard]] bool is_constant() const { return cell < 0; }
  auto operator<=>(const RtlBit&) const = default;
};
inline constexpr RtlBit low_bit{-1, 0};
inline constexpr RtlBit high_bit{-1, 1};
/// The lowest first.
using RtlBits = std::vector<RtlBit>;

RtlBits part_of(const RtlBits& bits, int low, int width);
/// Cut or extended.
RtlBits resized(RtlBits bits, int width, bool is_signed);
/// Without the zeros or the copies of a sign at its top.
RtlBits core_of(RtlBits bits);

/// Says where in the user's Verilog a fault is.
class RtlError : public std::invalid_argument {
 public:
  RtlError(std::string at, const std::string& message)
      : std::invalid_argument(message), place(std::move(at)) {}

  std::string place;  ///< Such as "filter.v:12"; empty if Yosys gave none.
};

/// One of Yosys's cells, or an input port.
struct RtlCell {
  std::string type;  ///< Such as "add" or "mux". A single gate has the type of its word's cell.
  std::string name;
  std::string place;
  int width = 0;                             ///< Of its output.
  std::map<std::string, RtlBits> pins = {};  ///< Its inputs, by Yosys's names: A, B, S, D, CLK and so on.
  std::map<std::string, RtlBits> parameters = {};
  std::vector<std::optional<bool>> start =
      {};  ///< By bit of a register: its first level, once that is known.

  [[nodiscard]] bool is_any(std::initializer_list<std::string_view> types) const {
    return std::ranges::count(types, type) > 0;
  }
  [[nodiscard]] bool is_register() const { return is_any({"dff", "adff"}); }
  [[nodiscard]] bool is_arithmetic() const { return is_any({"add", "sub", "mul", "neg", "div", "mod"}); }
  /// Each bit of its output comes from the same bit of A and B, or of D.
  [[nodiscard]] bool is_bitwise() const {
    return is_register() || is_any({"mux", "not", "and", "or", "xor", "xnor"});
  }
  [[nodiscard]] bool flag(const std::string& parameter) const {
    return parameters.contains(parameter) && std::ranges::count(parameters.at(parameter), high_bit) > 0;
  }
  /// An operand, as wide as the output.
  [[nodiscard]] RtlBits operand(const std::string& pin) const {
    return resized(pins.at(pin), width, flag(pin + "_SIGNED"));
  }
  [[noreturn]] void fail(const std::string& message) const { throw RtlError(place, message); }
};

struct RtlWire {
  std::string name;
  std::string place;
  RtlBits bits;
  bool is_signed = false;
  bool is_input = false;
  bool is_output = false;
};

/// A user's module as a graph of cells. An x is taken as 0, and so is a net that nothing drives.
struct RtlModule {
  /// A fault such as a z becomes a cell of its own type, so that it counts only if an output depends on it.
  explicit RtlModule(const FlatModule& flat);

  std::vector<RtlCell> cells;
  std::vector<RtlWire> wires;  ///< The ports come first, in their order.

  [[nodiscard]] RtlBits bits_of(int cell) const;
  /// The cells that an output depends on, each after those that it reads unless that closes a loop. With
  /// `in_one_clock` a register reads nothing, and a loop is refused.
  [[nodiscard]] std::vector<int> live_cells(bool in_one_clock = false) const;
  /// The user's name for a bit's word, in quotes.
  [[nodiscard]] std::string name_of(RtlBit bit) const;

  RtlBits add_cell(RtlCell cell);
  /// Whatever reads one of the first bits reads the second instead.
  void rewire(const std::map<RtlBit, RtlBit>& instead);
};

}  // namespace voltadd
