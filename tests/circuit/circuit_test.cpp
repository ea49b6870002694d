#include <algorithm>

#include "support/fixtures.hpp"
#include "voltadd/circuit/graph.hpp"

using namespace voltadd;
using namespace voltadd::test;

TEST_CASE("topologies have the textbook cell counts and depths at 16 bits") {
  struct Shape {
    const char* topology;
    int prefix_cells;
    int depth;
  };
  for (const Shape& shape : {Shape{"rca", 15, 15},
                             {"ksa", 49, 4},
                             {"brent-kung", 26, 6},
                             {"sklansky", 32, 4},
                             {"han-carlson", 32, 5},
                             {"ladner-fischer", 27, 5}}) {
    const Circuit circuit({shape.topology, 16});
    CHECK(circuit.size() == 32 + shape.prefix_cells);
    CHECK(circuit.cells().back().level == shape.depth + 1);
    CHECK(boost::num_edges(circuit.graph().dag) == 2 * shape.prefix_cells + 31);
  }
  CHECK(std::ranges::count(Circuit({"Kogge-Stone", 16}).cells(), CellKind::black, &Cell::kind) == 34);
  CHECK(Circuit({"Ripple carry", 4}).spec().topology == "rca");
}

TEST_CASE("every exact topology is whole at every width") {
  for (const std::string& topology : exact_topologies()) {
    for (int width = 1; width <= max_width; width += width < 70 || width > 250 ? 1 : 7) {
      CHECK_MESSAGE(Circuit({topology, width}).is_exact(), topology, " ", width);
    }
  }
}

TEST_CASE("sub-adders reach back as far as their parameters say") {
  const Circuit gear({.topology = "gear", .width = 14, .r = 4, .p = 4});
  CHECK(std::vector{gear.reach(7), gear.reach(8), gear.reach(11), gear.reach(12), gear.reach(14)} ==
        std::vector{0, 4, 4, 8, 8});
  CHECK(Circuit({.topology = "gear", .width = 8, .r = 4, .p = 0}).carry(4) == no_cell);
  CHECK(Circuit({.topology = "aca", .width = 16, .p = 3}).reach(9) == 6);
  CHECK(Circuit({.topology = "eta-ii", .width = 16, .r = 4}).reach(13) == 8);
  check_mentions(complaint([] { Circuit({.topology = "gear", .width = 8, .r = 4, .p = 5}); }),
                 {"p is 5", "0 to 4"});
  check_mentions(complaint([] { Circuit({"gear", 8}); }), {"needs 'r'"});
}

TEST_CASE("a faulty custom graph is refused by name") {
  const auto fault = [](std::vector<PrefixCell> cells) {
    return complaint([&] { Circuit({.topology = "custom", .width = 4, .cells = cells}); });
  };
  check_mentions(fault({{"x", "pg1", "y"}, {"y", "pg2", "x"}}), {"cycle"});
  check_mentions(fault({{"x", "pg2", "pg0"}}), {"'x'", "gap"});
  check_mentions(fault({{"x", "pg0", "pg1"}}), {"'x'", "don't join"});
  check_mentions(fault({{"g1_0", "pg1", "pg0"}, {"g2_1", "pg2", "pg1"}, {"g2_0", "g2_1", "g1_0"}}),
                 {"'g2_0'", "overlapping"});
  check_mentions(fault({{"g3_0", "pg1", "pg0"}}), {"named for one span"});
  check_mentions(fault({{"x", "pg1", "pg9"}}), {"unknown input 'pg9'"});
  check_mentions(fault({{"x; $finish", "pg1", "pg0"}}), {"needs a name"});
  check_mentions(fault({{"x", "pg1", "pg0"}, {"y", "pg1", "pg0"}}), {"'y'", "drives nothing"});
}

TEST_CASE("modules group cells") {
  const Circuit rca({"rca", 4});
  const Modules bits = make_modules(rca, Grouping::bit);
  CHECK(bits.size() == 4);
  CHECK(bits.of_cell[rca.find("g2_0")] == bits.of_cell[rca.find("sum2")]);
  CHECK(make_modules(Circuit({"ksa", 16}), Grouping::level).size() == 6);
  CHECK(make_modules(rca, Grouping::all).size() == 1);
  CHECK(make_modules(rca, {{"low", {0, 1}}}).size() == rca.size() - 1);
  check_mentions(complaint([&] { make_modules(rca, {{"x", {0}}, {"y", {0}}}); }), {"'pg0' is in both"});
}
