// An adder glitches if its inputs come at different times, and its glitches run on through all the adders
// behind it. So the order of a multiplier's adders decides a third of its energy. Each column's is annealed
// on a simulation of the user's rows, in which every gate takes one step. A real gate swallows most pulses
// that are as long as its own delay, and these do so in three rows of four.
#include "search/mapping/compressor_order.hpp"

#include <climits>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/vectorized.hpp"

namespace voltadd {
namespace {

struct OrderParams {
  /// Against an edge of any other gate. A carry's edges go on into a column that is yet to be ordered.
  double carry_edge = 2;
  double late_carry = 0.03;  ///< For each step, in every row.
  int moves_per_place = 120;
  double hottest = 0.05;    ///< In edges for each row.
  int gates_in_a_cell = 5;  ///< By their delays.
  int latest_step = 24;     ///< At which a bit from other logic is taken to come.
};
constexpr OrderParams order_params;

constexpr auto parity_of = [](std::uint64_t x, std::uint64_t y, std::uint64_t z) { return x ^ y ^ z; };
constexpr auto majority_of = [](std::uint64_t x, std::uint64_t y, std::uint64_t z) {
  return (x & y) | (z & (x | y));
};

}  // namespace

CompressorOrder::Wave CompressorOrder::wave_of(Literal literal) {
  Wave wave{0, std::vector<Lanes>(1)};
  if (const auto known = waves_.find(2 * node_of(literal)); known != waves_.end()) {
    wave = known->second;
  } else if (node_of(literal) != 0) {
    wave = {std::min(order_params.latest_step,
                     network_[node_of(literal)].rank /
                         (timing_ >= AdderTiming::cell ? order_params.gates_in_a_cell : 1)),
            std::vector<Lanes>(2)};
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t levels = toggles_.levels(2 * node_of(literal), word);
      wave.levels[0][word] = levels << 1U | (levels & 1U);
      wave.levels[1][word] = levels;
      wave.edges += std::popcount(wave.levels[0][word] ^ levels);
    }
  }
  for (Lanes& lanes : wave.levels) {
    for (std::uint64_t& word : lanes) word ^= is_inverted(literal) ? UINT64_MAX : 0;
  }
  return wave;
}

template <class Function>
void CompressorOrder::run_gate(Function function, const Wave& x, const Wave& y, const Wave& z,
                               Wave& out) const {
  int first = INT_MAX;
  int end = 0;
  for (const Wave* input : {&x, &y, &z}) {
    if (input->levels.size() > 1)
      std::tie(first, end) = std::pair(std::min(first, input->first_step), std::max(end, input->end_step()));
  }
  first = std::min(first, end);
  const bool is_lopsided = timing_ >= AdderTiming::quick_rise;
  const std::uint64_t all_quick = is_lopsided ? 0 : UINT64_MAX;
  const std::uint64_t flip = timing_ == AdderTiming::quick_fall ? UINT64_MAX : 0;
  const auto settled = [&](int step) {
    const std::array inputs{&x.at(step), &y.at(step), &z.at(step)};
    Lanes made;
    for (std::size_t i = 0; i < words; ++i)
      made[i] = function((*inputs[0])[i], (*inputs[1])[i], (*inputs[2])[i]);
    return made;
  };
  out.first_step = first + 1;
  out.levels.resize(end - first + (is_lopsided ? 2 : 1));
  Lanes before = settled(first - 1);
  Lanes now = settled(first);
  Lanes level = out.levels[0] = before;
  int edges = 0;
  for (int step = first; step - first + 1 < size_of(out.levels); ++step) {
    const Lanes next = settled(step + 1);
    Lanes rose{};
    for (const Wave* input : {&x, &y, &z}) {
      const std::array levels{&input->at(step - 1), &input->at(step)};
      for (std::size_t i = 0; i < words && is_lopsided; ++i)
        rose[i] |= ((*levels[1])[i] ^ flip) & ~((*levels[0])[i] ^ flip);
    }
    const std::uint64_t drawn = Random::mix(step + 64 * end);
    const std::uint64_t swallows = drawn | Random::mix(drawn);
    for (std::size_t i = 0; i < words; ++i) {
      const std::uint64_t due = all_quick | (rose[i] & (now[i] ^ flip)) | ~(now[i] ^ before[i]);
      const std::uint64_t changes = (now[i] ^ level[i]) & due & ~(swallows & (now[i] ^ next[i]));
      edges += std::popcount(changes);
      level[i] ^= changes;
    }
    out.levels[step - first + 1] = level;
    before = std::exchange(now, next);
  }
  out.edges = edges;
}

void CompressorOrder::run_adder(const Wave& x, const Wave& y, const Wave& z, Adder& adder) const {
  static const Wave zero{0, std::vector<Lanes>(1)};
  const bool has_half =
      timing_ == AdderTiming::gates && std::min({x.levels.size(), y.levels.size(), z.levels.size()}) > 1;
  run_vectorized([&] {
    if (has_half) run_gate(parity_of, x, y, zero, adder.half);
    run_gate(parity_of, has_half ? adder.half : x, has_half ? zero : y, z, adder.sum);
    run_gate(majority_of, x, y, z, adder.carry);
  });
  const double edges =
      adder.sum.edges + (has_half ? adder.half.edges : 0) + order_params.carry_edge * adder.carry.edges;
  adder.cost = edges / (64.0 * words) + order_params.late_carry * adder.carry.end_step();
}

void CompressorOrder::note_adder(const std::array<Literal, 3>& inputs, Literal sum, Literal carry) {
  Adder adder;
  run_adder(wave_of(inputs[0]), wave_of(inputs[1]), wave_of(inputs[2]), adder);
  for (const auto& [literal, wave] : {std::pair(sum, &adder.sum), {carry, &adder.carry}}) {
    if (node_of(literal) == 0 || !waves_.try_emplace(2 * node_of(literal), std::move(*wave)).second ||
        !is_inverted(literal))
      continue;
    waves_[inverse(literal)] = wave_of(literal);
  }
}

std::vector<int> CompressorOrder::order(const std::vector<Literal>& bits, Literal carry, int count) {
  const int given = size_of(bits);
  std::vector<Wave> waves;
  waves.reserve(bits.size());
  for (const Literal bit : bits) waves.push_back(wave_of(bit));
  const Wave chained = wave_of(carry);
  const Wave zero = wave_of(always_false);
  std::vector<Adder> adders(count + 1);
  std::vector<Adder> spares(count + 1);
  std::vector<int> places;
  const auto wave_at = [&](int place) -> const Wave& {
    return place < given ? waves[place] : adders[place - given].sum;
  };
  const auto run = [&](int k) {
    const auto input = [&](int slot) -> const Wave& {
      return 3 * k + slot < size_of(places) ? wave_at(places[3 * k + slot]) : slot == 2 ? chained : zero;
    };
    run_adder(input(0), input(1), input(2), adders[k]);
  };
  // It starts with the earliest and quietest bits first.
  std::vector<int> open(given);
  std::iota(open.begin(), open.end(), 0);
  for (int k = 0; k <= count; ++k) {
    std::ranges::stable_sort(
        open, {}, [&](int place) { return std::pair(wave_at(place).end_step(), wave_at(place).edges); });
    const auto taken = open.begin() + std::min(3, size_of(open));
    places.insert(places.end(), open.begin(), taken);
    open.erase(open.begin(), taken);
    open.push_back(given + k);
    run(k);
  }
  Random random(1);
  const int moves = order_params.moves_per_place * size_of(places);
  std::vector<char> changed(count + 1);
  for (int move = 0; move < moves; ++move) {
    const int low = random.below(size_of(places));
    const int high = random.below(size_of(places));
    if (low >= high || places[high] - given >= low / 3) continue;
    std::swap(places[low], places[high]);
    double gain = 0;
    for (int k = 0; k <= count; ++k) {
      const auto reads_changed = [&](int place) { return place >= given && changed[place - given] != 0; };
      changed[k] = k == low / 3 || k == high / 3 ||
                           std::any_of(places.begin() + 3 * k,
                                       places.begin() + std::min(3 * k + 3, size_of(places)), reads_changed)
                       ? 1
                       : 0;
      if (changed[k] == 0) continue;
      std::swap(adders[k], spares[k]);
      run(k);
      gain += spares[k].cost - adders[k].cost;
    }
    if (gain > order_params.hottest * (1 - 1.0 * move / moves) * std::log(1 - random.uniform())) continue;
    std::swap(places[low], places[high]);
    for (int k = 0; k <= count; ++k) {
      if (changed[k] != 0) std::swap(adders[k], spares[k]);
    }
  }
  return places;
}

}  // namespace voltadd
