#pragma once

#include <string>
#include <vector>

#include "report/pick.hpp"

/// Each command takes its arguments as typed, prints results to stdout, and throws on failure.
namespace voltadd::cli {

/// For the commands that take an experiment. The options override its keys.
struct ExperimentArguments {
  std::string experiment;
  int threads = 0;
  std::string effort;
  std::string time_limit;
  bool selected_only = false;
  int seed = -1;  ///< Negative for the experiment's own.
};

struct RunArguments : ExperimentArguments {
  std::string out = "results";
  std::string shard;
  bool dry_run = false;
  bool fresh = false;
};
void run(const RunArguments& arguments);

struct CompareArguments : ExperimentArguments {
  std::string format = "text";
  std::string out;
};
void compare(const CompareArguments& arguments);

struct MergeArguments {
  std::vector<std::string> shards;
  std::string out;
};
void merge(const MergeArguments& arguments);

struct PickArguments : PickRequest {
  std::string out;
};
void pick(const PickArguments& arguments);

/// For a Verilog file in place of a design.
struct NetlistArguments {
  std::string top;
  bool is_signed = false;
  std::vector<std::string> ports;
  int carry_in = 0;
  std::vector<std::string> ties;
  int sum_bits = 0;
  std::vector<std::string> sources;
  std::vector<std::string> liberty;
  std::vector<std::string> parameters;

  bool operator==(const NetlistArguments&) const = default;
};

/// For the commands that take a design.
struct DesignArguments {
  std::string design;
  bool json = false;
  std::vector<std::string> operands;
  std::string out;
  std::string model_folder;
  std::string time_limit;
  int seed = 1;

  std::string variation;  ///< evaluate
  int dies = 1000;
  NetlistArguments netlist;
  int top = 10;          ///< explain
  int vectors = 4096;    ///< export
  int samples = 100000;  ///< simulate
  std::string trace;
  bool back_to_back = false;
  int additions = 0;  ///< verify; 0 takes the clocking's default.
  bool sta = false;
  std::vector<std::string> liberty;  ///< export and verify
  std::string corner;
  std::string match;
  std::string chip_supply;
};
void evaluate(const DesignArguments& arguments);
void explain(const DesignArguments& arguments);
void export_design(const DesignArguments& arguments);
void simulate(const DesignArguments& arguments);
void verify(const DesignArguments& arguments);

struct CharacterizeArguments {
  std::string name;
  std::string out;
  std::string credit;
  std::string wire;
  std::string spef;
  std::vector<std::string> trust;
  std::string output_load;
  std::vector<std::string> dont_use;
  bool basic_only = false;
  std::vector<std::string> liberty;
  std::vector<std::string> cells;
  std::string slew;
  std::vector<std::string> spice;
  std::string nmos;
  std::string pmos;
  std::string length;
  std::string nmos_width;
  std::string pmos_width;
  std::string temperature;
  std::vector<std::string> corners;
  std::string match;
  int threads = 0;
  std::vector<std::string> supply;
  int points = 7;
  std::string time_limit;
};
void characterize(const CharacterizeArguments& arguments);

/// Runs the command that these words name, which lack the program's own. False if CLI11 has printed a
/// complaint.
bool run_command(std::vector<std::string> words);

void models(const std::string& name);
void init(const std::string& path);
void schema(const std::string& kind);

}  // namespace voltadd::cli
