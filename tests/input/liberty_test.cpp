#include "input/liberty/from_liberty.hpp"
#include "input/liberty/liberty_function.hpp"
#include "input/technology_file.hpp"
#include "support/fixtures.hpp"

using namespace voltadd;
using namespace voltadd::test;

namespace {

std::string tiny_text() { return read_text(VOLTADD_TEST_DATA "/tiny.lib", mebibyte); }

/// The tiny library, and a copy at twice the supply and half the delay.
std::vector<LibertyLibrary> tiny_set(const char* from = "tiny", const char* to = "tiny") {
  const std::string fast =
      replace_all(replace_all(tiny_text(), "nom_voltage : 1.0", "nom_voltage : 2.0"), "100ps", "50ps");
  return {{replace_all(fast, from, to), "fast.lib"}, {tiny_text(), "slow.lib"}};
}

}  // namespace

TEST_CASE("Liberty functions follow Liberty's precedence") {
  CHECK(truth_table("A^B", {"A", "B"}) == 0x66);
  CHECK(truth_table("!(A B + C)", {"A", "B", "C"}) == 0x07);
  CHECK(truth_table("A & B ^ C", {"A", "B", "C"}) == (0xaa & (0xcc ^ 0xf0)));
  for (const char* text : {"", "(A", "A + D", "A)"}) CHECK_FALSE(truth_table(text, {"A"}));
}

TEST_CASE("a library becomes a technology in our units, in either file order") {
  std::vector<LibertyLibrary> libraries = tiny_set();
  const std::string yaml = technology_yaml(characterize_liberty({libraries}, {.slew_ps = 10}));
  std::swap(libraries[0], libraries[1]);
  CHECK(yaml == technology_yaml(characterize_liberty({libraries}, {.slew_ps = 10})));
  const Technology technology = parse_technology(Field::from_text(yaml, "tiny.yaml"));
  const CellModel& sum = technology.cell(CellKind::sum);
  CHECK(sum.delay_at(51)(1) == near(150));
  CHECK(sum.delay_at(1)(2) == near(25.5));  // 10 ps is a twentieth of the way along this file's slews.
  CHECK(sum.energy_fj(1) == near(4));
  CHECK(sum.leakage_nw(1) == near(3));
  CHECK(technology.cell(CellKind::black).pins_ff == std::array{1.5, 2.0, 1.0, 1.0});
  CHECK(technology.cell(CellKind::black).loads_ff.back() == 51);
}

TEST_CASE("mixed temperatures and corners get a warning") {
  const std::vector<std::string> usual = characterize_liberty({tiny_set()}, {}).warnings;
  CHECK(usual.size() == 1);
  check_mentions(usual.at(0), {"1 V and 2 V are far apart"});
  check_mentions(
      characterize_liberty({tiny_set("nom_temperature : 25", "nom_temperature : 125")}, {}).warnings.at(0),
      {"mixed temperatures", "125 C"});
  check_mentions(characterize_liberty({tiny_set("tiny_tt", "tiny_ss")}, {}).warnings.at(0),
                 {"mixed corners", "slow"});
}

TEST_CASE("faults in a library name the file and line") {
  const auto fault = [](const char* from, const char* to, const LibertyOptions& options = {}) {
    return complaint([&] { characterize_liberty({tiny_set(from, to)}, options); });
  };
  check_mentions(fault("\"0.3, 0.5\"", "\"0.3\""), {"fast.lib:39", "got 3 values; expected 4"});
  check_mentions(fault("area : 2;", "area 2;"), {"fast.lib:33", "expected ':' or '('"});
  check_mentions(fault("nom_voltage : 2.0", "nom_voltage : 0"), {"missing 'nom_voltage'"});
  check_mentions(fault("tiny", "tiny", {.cells = {{Gate::xor2, "a2"}}}), {"is not that of xor2"});
  check_mentions(fault("tiny", "tiny", {.slew_ps = 500}), {"500 ps is outside"});
}

TEST_CASE("each edge takes the groups whose conditions hold, and the parts of its energy add up") {
  const auto scalar = [](const char* name, const char* value) {
    return fmt::format("{} (scalar) {{ values (\"{}\"); }} ", name, value);
  };
  const auto group = [&](const char* kind, const std::string& body) {
    return fmt::format("{} () {{ related_pin : A; {} }}\n", kind, body);
  };
  const std::string groups =
      group("timing", "when : \"B\"; " + scalar("cell_rise", "7") + scalar("cell_fall", "8")) +
      group("timing", scalar("cell_rise", "9") + scalar("cell_fall", "5") + scalar("rise_transition", "1")) +
      group("internal_power", "when : \"B\"; related_pg_pin : VDD; " + scalar("power", "10")) +
      group("internal_power", "related_pg_pin : VDD; " + scalar("power", "20")) +
      group("internal_power", "related_pg_pin : VSS; " + scalar("power", "1"));
  const LibertyCell cell =
      LibertyLibrary(
          "library (l) { time_unit : 1ps; capacitive_load_unit (1, ff); nom_voltage : 1; cell (x) {\n"
          "pg_pin (VDD) { pg_type : primary_power; } pg_pin (VSS) { pg_type : primary_ground; }\n"
          "pin (A, B) { direction : input; capacitance : 2; }\n"
          "pin (Y) { direction : output; function : \"A ^ B\";\n" +
              groups + "} } }",
          "l.lib")
          .cell("x", Gate::xor2);
  std::vector<double> delays_ps;
  std::vector<double> energies_fj;
  for (unsigned after = 0; after < 4; ++after) {
    delays_ps.push_back(cell.edge(0, after, 1, 1).delay_ps);
    energies_fj.push_back(cell.edge(0, after, 1, 1).energy_fj);
  }
  CHECK(delays_ps == std::vector<double>{5, 9, 7, 8});
  CHECK(energies_fj == std::vector<double>{21, 21, 11, 11});
}
