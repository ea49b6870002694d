#pragma once

#include "datapath/precision.hpp"

namespace voltadd {

/// A small multiplier's product for every pair of operands, in the forms that emulators of neural networks
/// read. An operand's bit pattern is its index, so a signed -1 comes last.
struct ProductTable {
  static constexpr int most_operand_bits = 8;

  /// Whether the datapath is a product of two inputs with no register, whose words fit 16 bits.
  static bool fits(const Datapath& datapath);
  ProductTable(const Datapath& datapath, const Precision& precision);

  [[nodiscard]] std::string npy() const;       ///< Of int32.
  [[nodiscard]] std::string bin() const;       ///< Of 16-bit words, the low byte first.
  [[nodiscard]] std::string c_header() const;  ///< With the array `lut`.

 private:
  [[nodiscard]] std::string little_endian(int bytes) const;

  std::size_t rows_;
  std::size_t columns_;
  bool is_signed_;
  std::vector<std::int32_t> products_;
};

}  // namespace voltadd
