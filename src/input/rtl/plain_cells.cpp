#include "input/rtl/plain_cells.hpp"

#include <set>

namespace voltadd {
namespace {

using Rewiring = std::map<RtlBit, RtlBit>;

/// To the right if `by` is positive. What comes in at the top is `fill`.
RtlBits moved(const RtlBits& bits, std::int64_t by, RtlBit fill) {
  RtlBits result(bits.size());
  for (std::int64_t place = 0; place < std::ssize(bits); ++place)
    result[place] = place + by < 0 ? low_bit : place + by < std::ssize(bits) ? bits[place + by] : fill;
  return result;
}

/// A barrel shifter, of one multiplexer for each bit of the distance.
RtlBits shifter(RtlModule& module, const RtlCell& cell) {
  const auto choice = [&](RtlBit condition, const RtlBits& if_true, const RtlBits& if_false) {
    if (condition.is_constant() || if_true == if_false) return condition == high_bit ? if_true : if_false;
    return module.add_cell(
        {"mux", "", cell.place, size_of(if_true), {{"A", if_false}, {"B", if_true}, {"S", {condition}}}});
  };
  const RtlBits word =
      resized(cell.pins.at("A"), std::max(cell.width, size_of(cell.pins.at("A"))), cell.flag("A_SIGNED"));
  const RtlBit fill = cell.type == "sshr" && cell.flag("A_SIGNED") ? word.back() : low_bit;
  const RtlBits& distance = cell.pins.at("B");
  const RtlBit sign = cell.type == "shift" && cell.flag("B_SIGNED") ? distance.back() : low_bit;
  constexpr int farthest_bit = 30;
  RtlBits ahead = word;
  RtlBits back = moved(word, -1, fill);  // -d is 1 more than the inverse of d.
  for (int place = 0; place < size_of(distance); ++place) {
    if (distance[place] == sign) continue;
    const std::int64_t by = std::int64_t{1} << std::min(place, farthest_bit);
    ahead = choice(distance[place], moved(ahead, cell.is_any({"shl", "sshl"}) ? -by : by, fill), ahead);
    if (sign != low_bit) back = choice(distance[place], back, moved(back, -by, fill));
  }
  return choice(sign, back, ahead);
}

/// The bit that a gate with a constant, or a multiplexer with nothing to choose, passes on.
std::optional<RtlBit> passed_bit(const RtlCell& cell, int place) {
  const RtlBit a = cell.pins.at("A")[place];
  if (cell.type == "not")
    return a.is_constant() ? std::optional(a == low_bit ? high_bit : low_bit) : std::nullopt;
  const RtlBit b = cell.pins.at("B")[place];
  if (cell.type == "mux") {
    const RtlBit condition = cell.pins.at("S")[0];
    return condition.is_constant() ? std::optional(condition == high_bit ? b : a) : std::nullopt;
  }
  const auto [constant, other] = std::minmax(a, b);
  if (!constant.is_constant()) return std::nullopt;
  if (constant == (cell.is_any({"and", "xnor"}) ? high_bit : low_bit)) return other;
  return cell.is_any({"and", "or"}) ? std::optional(constant) : std::nullopt;
}

bool keeps_start(const RtlModule& module, RtlBit stored) {
  const RtlCell& cell = module.cells[stored.cell];
  std::set<RtlBit> seen{stored, cell.start[stored.place].value_or(false) ? high_bit : low_bit};
  for (RtlBits open{cell.pins.at("D")[stored.place]}; !open.empty();) {
    const RtlBit bit = open.back();
    open.pop_back();
    if (!seen.insert(bit).second) continue;
    if (bit.is_constant() || module.cells[bit.cell].type != "mux") return false;
    for (const char* pin : {"A", "B"}) open.push_back(module.cells[bit.cell].pins.at(pin)[bit.place]);
  }
  return true;
}

void find_wires(RtlModule& module, int id, Rewiring& instead) {
  RtlCell& cell = module.cells[id];
  if (cell.is_any({"shl", "sshl", "shr", "sshr", "shift"})) {
    const RtlCell own = cell;
    const RtlBits bits = shifter(module, own);
    for (int place = 0; place < own.width; ++place) instead[{id, place}] = bits[place];
  } else if (cell.is_register()) {
    if (!std::ranges::all_of(module.bits_of(id), [&](RtlBit bit) { return keeps_start(module, bit); }))
      return;
    for (int place = 0; place < cell.width; ++place)
      instead[{id, place}] = cell.start[place].value_or(false) ? high_bit : low_bit;
  } else if (cell.is_bitwise()) {
    for (auto& [pin, bits] : cell.pins) bits = pin == "S" ? bits : cell.operand(pin);
    for (int place = 0; place < cell.width; ++place) {
      if (const std::optional<RtlBit> bit = passed_bit(cell, place)) instead[{id, place}] = *bit;
    }
  } else if (!cell.is_arithmetic() && cell.type != "input" && cell.type != "pow") {
    for (int place = 1; place < cell.width; ++place) instead[{id, place}] = low_bit;  // A truth has one bit.
  }
}

}  // namespace

void make_cells_plain(RtlModule& module) {
  Rewiring instead;
  for (std::size_t known = SIZE_MAX; std::exchange(known, instead.size()) != instead.size();) {
    for (const int id : module.live_cells()) find_wires(module, id, instead);
    module.rewire(instead);
  }
}

}  // namespace voltadd
