#include "evaluate/row_planes.hpp"

#include <bit>

#include "error/independent/bit_chances.hpp"

namespace voltadd {

std::uint64_t real_lanes(const Trace& trace, std::size_t word) {
  const std::size_t rows = trace.rows() - word * plane_rows;
  return rows >= plane_rows ? UINT64_MAX : (std::uint64_t{1} << rows) - 1;
}

OperandPlanes planes_of(const Trace& trace, std::size_t word) {
  const std::uint64_t real = real_lanes(trace, word);
  const auto padded = [&](std::uint64_t plane) {
    return (plane & std::bit_floor(real)) != 0 ? plane | ~real : plane;
  };
  const std::size_t block = word / Trace::block_words;
  OperandPlanes planes{Planes(trace.width()), Planes(trace.width())};
  for (int k = 0; k < trace.width(); ++k) {
    const std::uint64_t a = trace.first_operands(block)[k].words[word % Trace::block_words];
    planes.a[k] = padded(a);
    planes.b[k] = padded(a ^ trace.propagates(block)[k].words[word % Trace::block_words]);
  }
  return planes;
}

OperandPlanes random_planes(const Inputs& inputs, int width, Random& random) {
  const auto draw = [&](double chance) {
    if (chance == 0.5) return random.bits();
    std::uint64_t plane = 0;
    for (int lane = 0; lane < plane_rows; ++lane) plane = plane << 1U | (random.uniform() < chance ? 1U : 0U);
    return plane;
  };
  OperandPlanes planes{Planes(width), Planes(width)};
  for (int k = 0; k < width; ++k) {
    planes.a[k] = draw(chance_of_one(inputs.a, k));
    planes.b[k] = draw(chance_of_one(inputs.b, k));
  }
  return planes;
}

}  // namespace voltadd
