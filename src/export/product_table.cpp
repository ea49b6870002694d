#include "export/product_table.hpp"

#include <numeric>

#include "evaluate/datapath_errors.hpp"
#include "support/text.hpp"

namespace voltadd {

bool ProductTable::fits(const Datapath& datapath) {
  const auto is_short = [&](int input) {
    return datapath.nodes[input].type.value().width <= most_operand_bits;
  };
  return datapath.has_products() && !datapath.has_registers() && datapath.inputs() == 2 && is_short(0) &&
         is_short(1) && datapath.outputs.size() == 1 && datapath.widest_output() <= 2 * most_operand_bits;
}

ProductTable::ProductTable(const Datapath& datapath, const Precision& precision)
    : rows_(std::size_t{1} << datapath.nodes[0].type.value().width),
      columns_(std::size_t{1} << datapath.nodes[1].type.value().width),
      is_signed_(datapath.nodes[datapath.outputs[0].node].type.value().is_signed) {
  Column numbers(rows_ * columns_);
  std::iota(numbers.begin(), numbers.end(), 0);
  const Columns words = outputs_of(datapath, precision, numbered_rows(datapath, std::move(numbers)));
  products_.assign(words[0].size(), 0);
  std::ranges::transform(words[0], products_.begin(),
                         [](std::uint64_t word) { return static_cast<std::int32_t>(word); });
}

std::string ProductTable::little_endian(int bytes) const {
  std::string text;
  for (const std::int32_t product : products_) {
    for (int byte = 0; byte < bytes; ++byte) text += static_cast<char>(product >> (8 * byte));
  }
  return text;
}

std::string ProductTable::npy() const {
  // Version 1.0 of the format, with the data at byte 128.
  constexpr char header_bytes = 118;
  const std::string header =
      fmt::format("{{'descr': '<i4', 'fortran_order': False, 'shape': ({}, {}), }}", rows_, columns_);
  return std::string("\x93NUMPY") + std::string{1, 0, header_bytes, 0} +
         fmt::format("{:<{}}\n", header, header_bytes - 1) + little_endian(4);
}

std::string ProductTable::bin() const { return little_endian(2); }

std::string ProductTable::c_header() const {
  std::string text = fmt::format(
      "// The products of a multiplier, made by voltadd. An operand's bit pattern is its index.\n"
      "#include <stdint.h>\n\n"
      "const {} lut[{}][{}] = {{\n",
      is_signed_ ? "int16_t" : "uint16_t", rows_, columns_);
  for (std::size_t row = 0; row < rows_; ++row)
    text += fmt::format("{{{}}},\n", fmt::join(std::span(products_).subspan(row * columns_, columns_), ", "));
  return text + "};\n";
}

}  // namespace voltadd
