#include "proof/equivalence.hpp"
#include "support/fixtures.hpp"

namespace voltadd::test {
namespace {

/// Whether two formulas of three wide words are proven to be the same.
bool are_proven_alike(const std::string& first, const std::string& second) {
  const Datapath datapath({{{"a", "s20"}, {"b", "s20"}, {"c", "u12"}},
                           {{"y", "s40"}, {"z", "s40"}},
                           {{"y", first}, {"z", second}},
                           {{"y"}, {"z"}}},
                          Datapath::Widths::declared);
  WordGraph miter = graph_of(datapath, Precision(datapath));
  for (std::size_t place = 0; place < miter.outputs[0].bits.size(); ++place)
    miter.outputs[0].bits[place] =
        miter.create_xor(miter.outputs[0].bits[place], miter.outputs[1].bits[place]);
  miter.outputs.pop_back();
  std::map<int, SumHint> hints;
  for (int id = datapath.inputs(); id < datapath.size(); ++id) {
    if (datapath.nodes[id].is_sum() && !datapath.nodes[id].wraps)
      hints[id].whole = WordType::of(datapath.nodes[id].range);
  }
  return prove_zero(miter, hints);
}

}  // namespace

TEST_CASE("sums that are equal by arithmetic are proven so, and one wrong word in a trillion is not") {
  CHECK(are_proven_alike("3*(a + b) + 14*(b - c)", "17*b + 3*a - 14*c"));
  CHECK(are_proven_alike("5*(a*c) + b", "b + 4*a*c + a*c"));
  CHECK(are_proven_alike("reg(7*(a - b))", "reg(7*a - 7*b)"));
  CHECK_FALSE(are_proven_alike("3*(a + b)", "3*a + 3*b + (a == 12345 && b == -54321)"));
  CHECK_FALSE(are_proven_alike("3*(a + b)[19:0]", "3*a + 3*b"));
  CHECK_FALSE(are_proven_alike("reg(a + b)", "reg(a + b, a != 77777)"));
}

}  // namespace voltadd::test
