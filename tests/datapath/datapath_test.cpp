#include <doctest/doctest.h>

#include "datapath/bit_heap.hpp"
#include "datapath/filter_text.hpp"
#include "datapath/simulation.hpp"
#include "support/blocks.hpp"
#include "support/random.hpp"

namespace voltadd::test {
namespace {

Datapath mixed_sums() {
  return Datapath({.inputs = {{"a", "s4"}, {"b", "u4"}, {"g", "u1"}},
                   .types = {},
                   .signals = {{"t", "5*a - g*b + 3"}, {"u", "(t >> 1) + b + (a << 2)"}, {"y", "u - t + b"}},
                   .outputs = {{"u"}, {"y"}}});
}

Columns every_row(const Datapath& datapath) {
  int bits = 0;
  for (int id = 0; id < datapath.inputs(); ++id) bits += datapath.nodes[id].type.value().width;
  Columns columns(datapath.inputs());
  for (std::uint64_t row = 0; row >> bits == 0; ++row) {
    std::uint64_t rest = row;
    for (int id = 0; id < datapath.inputs(); ++id) {
      columns[id].push_back(datapath.nodes[id].type.value().wrap(rest));
      rest >>= datapath.nodes[id].type.value().width;
    }
  }
  return columns;
}

/// A node's word in one row, by adding up its heap bit by bit.
std::uint64_t heap_sum(const Datapath& datapath, const Precision& precision, const Layout& layout, int id,
                       const Columns& words, std::size_t row) {
  auto sum = static_cast<std::uint64_t>(precision.nodes[id].constant);
  std::uint64_t ored = 0;
  for (int i = datapath.nodes[id].first_term; i < datapath.nodes[id].end_term; ++i) {
    const Datapath::Term& term = datapath.terms[i];
    const std::uint64_t source =
        term.gate == no_node || words[term.gate][row] != 0 ? words[term.source][row] : 0;
    const std::uint64_t constant =
        for_each_heap_bit(datapath, precision, layout, id, i, layout[id].type.width, [&](const HeapBit& bit) {
          const std::uint64_t value = ((bit.inverted ? ~source : source) >> bit.bit & 1U) << bit.column;
          bit.ored ? ored |= value : sum += value;
        });
    sum += constant;
  }
  return layout[id].type.wrap(sum + ored);
}

}  // namespace

TEST_CASE("signed digits add up, and are as few as those of the non-adjacent form") {
  for (int value = -600; value <= 600; ++value) {
    const std::vector<SignedDigit> digits = signed_digits(value);
    int sum = 0;
    for (const SignedDigit& digit : digits) sum += (digit.negative ? -1 : 1) * (1 << digit.shift);
    CHECK(sum == value);
    const auto size = static_cast<unsigned>(std::abs(value));
    CHECK(size_of(digits) == std::popcount((3 * size ^ size) >> 1U));
  }
}

TEST_CASE("a range knows that a signal cancels itself") {
  const Datapath datapath(
      {.inputs = {{"x", "u8"}}, .types = {}, .signals = {{"t", "8*x"}, {"y", "t - x"}}, .outputs = {{"y"}}});
  CHECK(datapath.nodes.back().type.value().name() == "u11");
}

TEST_CASE("ranges, heaps and the error bound hold on every input, at random precisions") {
  const Datapath datapath = mixed_sums();
  const Columns rows = every_row(datapath);
  const Columns exact = outputs_of(datapath, Precision(datapath), rows);
  Random random(1);
  int built = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const Precision precision = random_precision(datapath, random);
    const std::optional<Layout> layout = layout_of(datapath, precision);
    REQUIRE(layout);
    built += precision == Precision(datapath) ? 0 : 1;
    const double bound = error_bound(datapath, precision, *layout).value();
    DatapathSimulator simulator(datapath, precision);
    const Columns& words = simulator.run(rows, 0);
    int faults = 0;
    for (std::size_t row = 0; row < rows[0].size(); ++row) {
      for (int id = datapath.inputs(); id < datapath.size(); ++id) {
        const auto word = static_cast<std::int64_t>(words[id][row]);
        const bool holds = (*layout)[id].range.contains({word, word}) &&
                           (words[id][row] & low_mask((*layout)[id].low)) == 0 &&
                           heap_sum(datapath, precision, *layout, id, words, row) == words[id][row];
        faults += holds ? 0 : 1;
      }
      for (std::size_t k = 0; k < exact.size(); ++k) {
        const int node = datapath.outputs[k].node;
        const auto error = static_cast<std::int64_t>(exact[k][row] - words[node][row]);
        const bool fits = datapath.nodes[node].type.value().wrap(words[node][row]) == words[node][row];
        faults += fits && static_cast<double>(std::abs(error)) <= bound ? 0 : 1;
      }
    }
    CHECK(faults == 0);
  }
  CHECK(built > 200);
}

TEST_CASE("no approximation of a block wraps: its words keep to their ranges and its bound, on every input") {
  Random random(3);
  int bounded = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const Datapath datapath(random_block(4, random));
    const Columns rows = every_row(datapath);
    const Precision precision = random_precision(datapath, random);
    const Layout layout = layout_of(datapath, precision).value();
    const Columns exact = exact_outputs_of(datapath, rows);
    const double bound = error_bound(datapath, precision, layout).value_or(INFINITY);
    bounded += bound > 0 && bound < INFINITY ? 1 : 0;
    DatapathSimulator simulator(datapath, precision);
    const Columns& words = simulator.run(rows, 0);
    int faults = 0;
    for (std::size_t row = 0; row < rows[0].size(); ++row) {
      for (int id = datapath.inputs(); id < datapath.size(); ++id) {
        const auto word = static_cast<std::int64_t>(words[id][row]);
        faults += layout[id].range.contains({word, word}) ? 0 : 1;
      }
      const auto error = static_cast<std::int64_t>(exact[0][row] - words.back()[row]);
      faults += static_cast<double>(std::abs(error)) <= bound ? 0 : 1;
    }
    CHECK(faults == 0);
  }
  CHECK(bounded > 30);
}

TEST_CASE("an exact product or square of any signs is that of the integers") {
  for (const char* first : {"u3", "s3", "u1", "s1"}) {
    for (const char* second : {"u4", "s4"}) {
      const Datapath datapath({.inputs = {{"a", first}, {"b", second}},
                               .types = {},
                               .signals = {{"y", "a*b - 3*b*b + a*a"}},
                               .outputs = {{"y"}}});
      const Columns rows = every_row(datapath);
      Column wanted(rows[0].size());
      std::ranges::transform(rows[0], rows[1], wanted.begin(),
                             [](std::uint64_t a, std::uint64_t b) { return a * b - 3 * b * b + a * a; });
      CHECK(outputs_of(datapath, Precision(datapath), rows)[0] == wanted);
    }
  }
}

TEST_CASE("a filter's impulse response is its taps, with fewer adders than signed digits need") {
  Random random(2);
  std::vector<std::int64_t> taps(40);
  std::size_t digit_adders = 0;
  for (std::int64_t& tap : taps) digit_adders += signed_digits(tap = random.below(4000) - 2000).size();
  const Datapath filter(filter_text({{taps.begin(), taps.end()}}, {{8, true}}));
  Columns impulse{Column(taps.size() + 1)};
  impulse[0][0] = 1;
  const Column response = outputs_of(filter, Precision(filter), impulse)[0];
  CHECK(std::vector<std::int64_t>(response.begin() + 1, response.end()) == taps);
  const std::size_t adders = filter.terms.size() - (filter.size() - filter.inputs());
  CHECK(adders < digit_adders * 6 / 10);
}

}  // namespace voltadd::test
