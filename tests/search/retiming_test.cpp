#include "evaluate/datapath_errors.hpp"
#include "proof/equivalence.hpp"
#include "proof/retiming_proof.hpp"
#include "search/retiming/register_placer.hpp"
#include "support/blocks.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

/// The tightest placement but for a few steps.
Placement tight_placement(const BitGraph& bits, int latency, Random& random) {
  const RegisterPlacer placer(bits, latency, {random.below(2) == 0 ? 2 : 0.75F, -3, -2});
  std::vector found{placer.place(INFINITY).value()};
  while (found.back().depth_ands > 4.1F) {
    const float depth = found.back().depth_ands - 0.1F;
    const std::optional<Placement> next = placer.place(depth);
    if (!next) break;
    CHECK(next->depth_ands <= depth);
    found.push_back(*next);
  }
  return found[size_of(found) - 1 - random.below(std::min(3, size_of(found)))];
}

Datapath any_datapath(int round, Random& random) {
  return round % 2 == 0 ? random_datapath(6, random) : Datapath(random_block(5, random));
}

Datapath small_filter() {
  return Datapath({{{"x", "s6"}},
                   {},
                   {{"z2", "reg(3*x + 5)"}, {"z1", "reg(z2 - 7*x)"}, {"y", "reg(z1 + 3*x)"}},
                   {{"y"}}});
}

TEST_CASE("a retimed netlist gives the datapath's words that many clocks later, and is proven") {
  Random random(30);
  int moved_cells = 0;
  for (int round = 0; round < 120; ++round) {
    CAPTURE(round);
    const MappingBench bench({any_datapath(round, random), ""}, round % 2);
    const Datapath& datapath = *bench.spec.block.datapath;
    const Precision precision = random_precision(datapath, random);
    const ExpandedGraph written = expanded(graph_of(datapath, precision), false);
    const int latency = random.below(4);
    const Retiming retiming =
        retiming_of(written, tight_placement(written.bits, latency, random).lags, latency, false);
    moved_cells += size_of(retiming.lags);
    const RetimedGraph moved = retimed(written, retiming);
    const Columns& rows = *bench.workload.rows;
    const Netlist netlist =
        bench
            .map(goal_of(bench.run.cells, {moved.graph.words,
                                           levels_of(moved.graph, levels_of(datapath, precision, rows)),
                                           {random_shapes(datapath, random)}}),
                 200)
            .netlist;
    CHECK(netlist.latency == latency);
    CHECK(prove_retimed(written, moved));
    CHECK(prove_equal(netlist, moved.graph.words));

    const Columns words = settled_words(netlist, datapath, rows);
    const Columns wanted = outputs_of(datapath, precision, rows);
    const std::vector<Word> idle = idle_outputs(written.words);
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      Column delayed(latency,
                     datapath.nodes[datapath.outputs[i].node].type.value().wrap(idle[i].to_ullong()));
      delayed.insert(delayed.end(), wanted[i].begin(), wanted[i].end() - latency);
      CHECK(std::equal(delayed.begin(), delayed.end(), words[i].begin()));
    }
  }
  CHECK(moved_cells > 60);
}

TEST_CASE("an adder with any carries is cut by its columns or by its prefix graph") {
  Random random(31);
  for (int round = 0; round < 16; ++round) {
    CAPTURE(round);
    const int width = round == 0 ? 130 : 12;
    const WordGraph graph = round % 4 < 2 ? graph_of(Circuit({"ksa", width}), true)
                                          : graph_of(random_readout(width, random), true);
    const bool by_joins = round % 2 == 1;
    const ExpandedGraph written = expanded(graph, by_joins);
    const RegisterPlacer placer(written.bits, 1, {});
    const float depth = placer.place(INFINITY).value().depth_ands;
    const Placement placement = placer.place(depth / 2 + 4).value();
    CHECK(prove_retimed(written, retimed(written, retiming_of(written, placement.lags, 1, by_joins))));
  }
}

TEST_CASE("the placer needs no more flip-flops than any lags within its depth") {
  const Datapath datapath(
      {{{"a", "u4"}, {"b", "u4"}, {"c", "u2"}}, {}, {{"s", "a + b"}, {"y", "s + c"}}, {{"y"}}});
  const ExpandedGraph written = expanded(graph_of(datapath, Precision(datapath)), false);
  const RegisterPlacer placer(written.bits, 1, {});
  std::vector<int> cells;
  for (int node = 0; node < written.bits.size(); ++node) {
    if (written.bits.is_live_cell(node)) cells.push_back(node);
  }
  std::map<float, int> fewest;
  for (unsigned late = 0; late >> cells.size() == 0; ++late) {
    std::vector<int> lags(written.bits.size());
    for (std::size_t i = 0; i < cells.size(); ++i) lags[cells[i]] = static_cast<int>(late >> i & 1U);
    try {
      retimed(written, retiming_of(written, lags, 1, false));
    } catch (const std::invalid_argument&) {
      continue;
    }
    const Placement own = placer.judged(lags);
    int& known = fewest.try_emplace(own.depth_ands, own.flip_flops).first->second;
    known = std::min(known, own.flip_flops);
  }
  REQUIRE(fewest.size() > 3);
  CHECK_FALSE(placer.place(fewest.begin()->first - 0.1F));
  int best = INT_MAX;
  for (const auto& [depth, flip_flops] : fewest)
    CHECK(placer.place(depth).value().flip_flops == (best = std::min(best, flip_flops)));
}

TEST_CASE("a loop keeps only the adder that needs its state") {
  const Datapath datapath({{{"x", "s6"}, {"w", "s6"}}, {{"y", "s14"}}, {{"y", "reg(y + x*w)"}}, {{"y"}}});
  const ExpandedGraph written = expanded(graph_of(datapath, Precision(datapath)), false);
  // A ripple through all its columns is longer, and so is the product.
  CHECK(RegisterPlacer(written.bits, 8, {}).place(9));
}

TEST_CASE("the proof of a retiming finds any wire that is changed") {
  Random random(32);
  const Datapath datapath = small_filter();
  const ExpandedGraph written = expanded(graph_of(datapath, Precision(datapath)), false);
  const RetimedGraph moved =
      retimed(written, retiming_of(written, tight_placement(written.bits, 1, random).lags, 1, false));
  REQUIRE(prove_retimed(written, moved));
  for (int node = 0; node < moved.graph.bits.size(); ++node) {
    if (!moved.graph.bits.is_live_cell(node)) continue;
    CAPTURE(node);
    // The first has both forms wrong alike, so that only the run against the written one can tell.
    BitGraph bits = moved.graph.bits;
    bits.nodes[node].inputs[0] ^= 1;
    CHECK_THROWS_AS(
        static_cast<void>(prove_retimed(written, {gathered(bits, moved.graph.words), moved.origins})),
        std::invalid_argument);
    CHECK_THROWS_AS(static_cast<void>(prove_retimed(
                        written, {{moved.graph.words, bits, moved.graph.of_bit}, moved.origins})),
                    std::invalid_argument);
  }
}

TEST_CASE("lags that do not fit the design are refused") {
  const Datapath datapath = small_filter();
  const ExpandedGraph written = expanded(graph_of(datapath, Precision(datapath)), false);
  Retiming late = retiming_of(written, std::vector(written.bits.size(), 1), 1, false);
  CHECK_NOTHROW(retimed(written, late));
  late.latency = 0;
  CHECK_THROWS_WITH(retimed(written, late), doctest::Contains("are not possible"));
  CHECK_THROWS_WITH(retimed(written, {1, false, {{"z1", "01"}}}), doctest::Contains("'z1' has 2 lags here"));
}

}  // namespace
}  // namespace voltadd::test
