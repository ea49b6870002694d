#include "evaluate/row_source.hpp"

#include "datapath/idle_rows.hpp"

namespace voltadd {

RowSource::RowSource(const Inputs& inputs, int of_width)
    : width(of_width),
      rows(inputs.trace ? inputs.trace->rows() : 0),
      planes([inputs, of_width](std::size_t word, Random& random) {
        OperandPlanes operands =
            inputs.trace ? planes_of(*inputs.trace, word) : random_planes(inputs, of_width, random);
        return BusPlanes{std::move(operands.a), std::move(operands.b)};
      }) {}

RowSource::RowSource(const Datapath& datapath, const std::shared_ptr<const Columns>& columns)
    : rows(columns->at(0).size()), feeds_registers(datapath.has_registers()) {
  rows = words() * plane_rows;
  constexpr int adder_of_like_spread = 16;
  width = adder_of_like_spread;
  constexpr double most_idle_factor = 32;
  idle_factor = static_cast<int>(1 / std::max(1 / most_idle_factor, samples_per_clock(datapath, *columns)));
  std::vector<int> widths(datapath.inputs());
  for (int i = 0; i < datapath.inputs(); ++i) widths[i] = datapath.nodes[i].type.value().width;
  planes = [widths, columns, reset = datapath.adds_reset_port() ? datapath.text.reset : std::nullopt](
               std::size_t word, Random&) {
    BusPlanes all(widths.size());
    if (reset) all.push_back({reset->active_low ? UINT64_MAX : 0});
    for (std::size_t i = 0; i < widths.size(); ++i)
      all[i] = planes_of((*columns)[i], word * plane_rows, widths[i]);
    return all;
  };
}

Planes planes_of(const Column& column, std::size_t first, int width) {
  BitMatrix bits;
  for (std::size_t lane = 0; lane < bits.size(); ++lane) bits[lane] = column[(first + lane) % column.size()];
  transpose(bits);
  return {bits.begin(), bits.begin() + width};
}

Column column_of(const Planes& planes, const WordType& type) {
  BitMatrix bits{};
  std::ranges::copy(planes, bits.begin());
  transpose(bits);
  Column column(bits.size());
  std::ranges::transform(bits, column.begin(), [&](std::uint64_t word) { return type.wrap(word); });
  return column;
}

}  // namespace voltadd
