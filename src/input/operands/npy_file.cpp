// NumPy's format: a magic string, a version, the length of a header that is a Python dict, and then the raw
// array.

#include <algorithm>
#include <bit>

#include "input/operands/formats.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

std::uint64_t bytes_as_number(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

struct NpyArray {
  char kind = 0;
  std::size_t item_bytes = 0;
  bool big_endian = false;
  bool by_column = false;
  std::size_t rows = 0;
  std::size_t columns = 1;
  std::string_view data;

  explicit NpyArray(std::string_view bytes) {
    if (bytes.size() < 12) reject("the array's header is cut short");
    const std::size_t length_bytes = bytes[6] == 1 ? 2 : 4;
    const std::size_t length = bytes_as_number(bytes.substr(8, length_bytes), false);
    if (length > bytes.size() - 8 - length_bytes) reject("the array's header is cut short");
    const std::string header =
        replace_all(replace_all(std::string(bytes.substr(8 + length_bytes, length)), " ", ""), "\"", "'");
    data = bytes.substr(8 + length_bytes + length);
    const auto entry = [&](std::string_view key, char end) {
      const std::size_t at = header.find(key);
      return at == std::string::npos
                 ? std::string()
                 : header.substr(at + key.size(), header.find(end, at + key.size()) - at - key.size());
    };
    read_type(entry("'descr':'", '\''));
    by_column = header.find("'fortran_order':True") != std::string::npos;
    read_shape(entry("'shape':(", ')'));
  }

  void read_type(const std::string& type) {
    constexpr std::array<std::string_view, 11> known = {"i1", "i2", "i4", "i8", "u1", "u2",
                                                        "u4", "u8", "f4", "f8", "b1"};
    if (type.size() != 3 || std::ranges::find(known, type.substr(1)) == known.end())
      reject(
          "the array's type{} is not read; save one of integers or floats, as in numpy.save(FILE, "
          "numpy.column_stack([a, b]).astype('int64'))",
          type.empty() ? "" : " " + in_quotes(type));
    big_endian = type[0] == '>';
    kind = type[1];
    item_bytes = type[2] - '0';
  }

  void read_shape(const std::string& shape) {
    std::vector<double> sizes;
    for (const std::string_view size : split(shape, ',')) {
      if (!size.empty()) sizes.push_back(parse_number(size).value_or(-1));
    }
    if (sizes.empty() || sizes.size() > 2 || std::ranges::min(sizes) < 1)
      reject("the array's shape is ({}); expected (rows,) or (rows, 2)", one_line(shape.substr(0, 40)));
    const double wanted_bytes =
        sizes[0] * (sizes.size() > 1 ? sizes[1] : 1) * static_cast<double>(item_bytes);
    if (wanted_bytes != static_cast<double>(data.size()))
      reject("the array has {} bytes of data; its header says {}", data.size(), wanted_bytes);
    rows = static_cast<std::size_t>(sizes[0]);
    columns = sizes.size() > 1 ? static_cast<std::size_t>(sizes[1]) : 1;
  }

  [[nodiscard]] std::uint64_t raw_at(std::size_t row, std::size_t column) const {
    return bytes_as_number(
        data.substr((by_column ? column * rows + row : row * columns + column) * item_bytes, item_bytes),
        big_endian);
  }
  [[nodiscard]] std::int64_t as_signed(std::uint64_t raw) const {
    const std::size_t spare_bits = 64 - 8 * item_bytes;
    return static_cast<std::int64_t>(raw << spare_bits) >> spare_bits;
  }
  [[nodiscard]] double as_real(std::uint64_t raw) const {
    if (kind != 'f') return kind == 'i' ? static_cast<double>(as_signed(raw)) : static_cast<double>(raw);
    return item_bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(raw))
                           : std::bit_cast<double>(raw);
  }

  [[nodiscard]] Word operand(std::size_t row, std::size_t column, const TraceRequest& request) const {
    const std::uint64_t raw = raw_at(row, column);
    const std::int64_t whole = as_signed(raw);
    const double real = as_real(raw);
    try {
      if (kind == 'f') return operand_of_real(real, request);
      if (kind == 'i') return operand_of_integer(whole, request);
      return raw >> 63U == 0 ? operand_of_integer(static_cast<std::int64_t>(raw), request)
                             : operand_of_number(raw, request);
    } catch (const std::invalid_argument& error) {
      reject("row {}, column {}: {} {}", row, column,
             kind == 'f'   ? fmt::to_string(real)
             : kind == 'i' ? fmt::to_string(whole)
                           : fmt::to_string(raw),
             error.what());
    }
  }
};

}  // namespace

std::vector<std::vector<double>> npy_rows(std::string_view bytes, std::size_t most) {
  const NpyArray array(bytes);
  if (array.rows * array.columns > most)
    reject("the array has {} values; the limit is {}", array.rows * array.columns, most);
  std::vector rows(array.rows, std::vector<double>(array.columns));
  for (std::size_t row = 0; row < array.rows; ++row) {
    for (std::size_t column = 0; column < array.columns; ++column)
      rows[row][column] = array.as_real(array.raw_at(row, column));
  }
  return rows;
}

Trace read_npy(std::string_view bytes, const TraceRequest& request) {
  NpyArray array(bytes);
  // numpy.array([a, b]) has a row for each operand.
  if (array.rows <= 2 && array.columns > 2) {
    std::swap(array.rows, array.columns);
    array.by_column = !array.by_column;
  }
  std::array<int, 2> places{};
  for (int i = 0; i < request.columns(); ++i)
    places.at(i) = numbered_column(
        request, i, static_cast<int>(std::min<std::size_t>(array.columns, INT32_MAX)), "column");
  Trace trace(request.width);
  for (std::size_t row = 0; row < array.rows; ++row)
    trace.add({array.operand(row, places[0], request),
               request.columns() > 1 ? array.operand(row, places[1], request) : Word()});
  return trace;
}

}  // namespace voltadd
