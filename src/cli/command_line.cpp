#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "support/resources.hpp"
#include "support/text.hpp"

namespace voltadd::cli {
namespace {

/// Adds a subcommand that calls `action` with the arguments that `declare` binds.
template <class Arguments, class Declare>
void add_command(CLI::App& app, const char* name, const char* summary, void (*action)(const Arguments&),
                 Declare declare) {
  const auto arguments = std::make_shared<Arguments>();
  CLI::App* command = app.add_subcommand(name, summary);
  declare(*command, *arguments);
  command->callback([=] { action(*arguments); });
}

/// CLI11 would read 010 as octal, and explains a range badly.
CLI::Option* add_count(CLI::App& command, const std::string& name, int& value, int least, int most,
                       const std::string& help) {
  const auto read = [=, &value](const std::string& text) {
    const std::optional<double> number = parse_number(text);
    if (!number || *number < least || *number > most || *number != std::floor(*number)) {
      reject("{}: got {}; expected a whole number from {} to {}", name, in_quotes(text), least, most);
    }
    value = static_cast<int>(*number);
  };
  return command
      .add_option_function<std::string>(name, read,
                                        value >= least ? fmt::format("{} (default {})", help, value) : help)
      ->type_name("N");
}

void add_spice_time_limit(CLI::App& command, std::string& value) {
  command.add_option("--time-limit", value, "Give up on an outside program after this long (default 10 min)");
}

void add_experiment_commands(CLI::App& app) {
  add_command(app, "init", "Write a commented experiment to start from", init,
              [](CLI::App& c, std::string& path) {
                c.add_option("file", path = "experiment.yaml", "Where to write it")->capture_default_str();
              });
  add_command(
      app, "run", "Find the energy-error fronts of an experiment", run, [](CLI::App& c, RunArguments& a) {
        c.add_option("experiment", a.experiment, "The experiment's YAML file")->required();
        c.add_option("-o,--out", a.out, "The folder for the results")
            ->type_name("DIR")
            ->capture_default_str();
        add_count(c, "--threads", a.threads, 0, 1024, "Threads to use; 0 for every core");
        c.add_option("--effort", a.effort, "Scale the work allowed, such as 0.2 or 10");
        c.add_option("--time-limit", a.time_limit, "Stop each job after this long, such as 30s");
        c.add_flag("--selected-only", a.selected_only,
                   "Refine only the design for the budget or target, which is faster");
        add_count(c, "--seed", a.seed, 0, std::numeric_limits<int>::max(),
                  "Search library cells with another seed");
        c.add_option("--shard", a.shard, "Run the Ith of N shares of the jobs, I from 1")->type_name("I/N");
        c.add_flag("--dry-run", a.dry_run, "List the jobs and stop");
        c.add_flag("--fresh", a.fresh, "Run jobs again that an earlier run finished");
      });
  add_command(
      app, "compare", "Print a table of each circuit's area, delay, power and errors, as it is written",
      compare, [](CLI::App& c, CompareArguments& a) {
        c.add_option("experiment", a.experiment, "The experiment's YAML file")->required();
        c.add_option("--format", a.format, "text, csv, markdown or latex")->capture_default_str();
        c.add_option("-o,--out", a.out, "The file for the table (default: standard output)")
            ->type_name("FILE");
        add_count(c, "--threads", a.threads, 0, 1024, "Threads to use; 0 for every core");
        c.add_option("--effort", a.effort, "Scale the work of choosing library cells, such as 0.2 or 10");
      });
  add_command(app, "merge", "Join the shards of a sweep into one set of results", merge,
              [](CLI::App& c, MergeArguments& a) {
                c.add_option("shards", a.shards, "Shard files, or folders that hold them")->required();
                c.add_option("-o,--out", a.out, "The folder for the results (default: the shards' folder)")
                    ->type_name("DIR");
              });
  add_command(
      app, "pick", "Write one point of a front as a design file", pick, [](CLI::App& c, PickArguments& a) {
        c.add_option("results", a.results, "A results.json, or its folder")->required();
        CLI::Option* budget = c.add_option("--energy-budget,--budget", a.energy_budget,
                                           "The least error within this energy, such as 80fJ");
        CLI::Option* target = c.add_option("--max-error", a.max_error, "The least energy within this error");
        CLI::Option* snr =
            c.add_option("--min-snr", a.min_snr, "The least energy with this SNR, such as 40dB");
        add_count(c, "--point", a.point, 0, INT_MAX, "The point with this index, from 0")
            ->excludes(budget)
            ->excludes(target)
            ->excludes(snr);
        c.add_option("--front", a.front, "A front's label or topology (default: the best circuit)");
        c.add_option("--clock", a.clock, "A clock period or frequency (default: the best of all)");
        add_count(c, "--width", a.width, 1, 256, "The adders of this many bits");
        c.add_option("--strategy", a.strategy, "optimized, uniform, biased, truncated or textbook")
            ->capture_default_str();
        c.add_option("-o,--out", a.out, "The design file (default: standard output)")->type_name("FILE");
      });
}

/// Options that the command has already, with another meaning, are left out.
void add_netlist_options(CLI::App& c, DesignArguments& arguments) {
  NetlistArguments& a = arguments.netlist;
  const auto repeated = [&](const char* name, std::vector<std::string>& values, const char* type,
                            const char* help) {
    return c.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
  };
  // A list of files swallows a design that follows it, so that is taken back from the last list of several.
  const auto spare = std::make_shared<std::function<void()>>([] { throw CLI::RequiredError("design"); });
  const auto files = [&](const char* name, std::vector<std::string>& values, const char* help) {
    const auto add = [&values, &arguments, spare](const std::vector<std::string>& more) {
      values.insert(values.end(), more.begin(), more.end());
      if (more.size() > 1)
        *spare = [&values, &arguments, last = std::ssize(values) - 1] {
          arguments.design = values[last];
          values.erase(values.begin() + last);
        };
    };
    return c.add_option_function<std::vector<std::string>>(name, add, help)
        ->type_name("FILE")
        ->trigger_on_parse();
  };
  c.get_option("design")->required(false);
  c.parse_complete_callback([&arguments, spare] {
    if (arguments.design.empty()) (*spare)();
  });
  const auto is_free = [&](const char* name) { return c.get_option_no_throw(name) == nullptr; };
  for (CLI::Option* option :
       {is_free("--top") ? c.add_option("--top", a.top, "The adder's module") : nullptr,
        c.add_flag("--signed", a.is_signed, "Two's-complement operands and sum"),
        repeated("--param", a.parameters, "NAME=VALUE", "Set a parameter of the module"),
        repeated("--port", a.ports, "ROLE=NAME",
                 "Name the port or bits for a, b, sum, carry_out or carry_in"),
        add_count(c, "--carry-in", a.carry_in, 0, 1, "What the carry in is held at"),
        repeated("--tie", a.ties, "NAME=VALUE", "Hold another input at a value"),
        add_count(c, "--sum-bits", a.sum_bits, 1, 257, "How many outputs count"),
        files("--source", a.sources, "Files with modules, macros or packages that it uses"),
        is_free("--liberty")
            ? files("--liberty", a.liberty, "Liberty or genlib files with cells that it uses")
            : nullptr}) {
    if (option != nullptr) option->group("For a Verilog, BLIF or AIGER file");
  }
}

void add_design_commands(CLI::App& app) {
  const auto add = [&](const char* name, const char* summary, void (*action)(const DesignArguments&),
                       const std::function<void(CLI::App&, DesignArguments&)>& declare) {
    add_command(app, name, summary, action, [&](CLI::App& c, DesignArguments& a) {
      c.add_option("design", a.design, "The design's YAML file, or an adder in Verilog, BLIF or AIGER")
          ->required();
      if (action != export_design) c.add_flag("--json", a.json, "Print JSON");
      declare(c, a);
      if (action != verify) add_netlist_options(c, a);
    });
  };
  const auto add_seed = [](CLI::App& c, DesignArguments& a) {
    add_count(c, "--seed", a.seed, 0, INT_MAX, "Seed for the random draws");
  };
  const auto add_spice_options = [](CLI::App& c, DesignArguments& a) {
    c.add_option("--operands", a.operands, "Pairs of operands to run in SPICE")->type_name("A B");
    c.add_option("--model-dir", a.model_folder, "The folder with the SPICE model cards")
        ->envname("VOLTADD_MODEL_DIR")
        ->type_name("DIR");
  };
  const auto add_liberty_options = [](CLI::App& c, DesignArguments& a) {
    CLI::Option* files =
        c.add_option("--liberty", a.liberty, "Map the design to this library's cells: files or a folder")
            ->type_name("PATH");
    c.add_option("--corner", a.corner, "The process corner to take from a folder")->needs(files);
    c.add_option("--match", a.match, "Take only files with this in their names")->needs(files);
    return files;
  };
  add("evaluate", "Give a design's energy and error, or a Verilog adder's error", evaluate,
      [&](CLI::App& c, DesignArguments& a) {
        c.add_option("--variation", a.variation,
                     "Also sample dies whose cell delays vary by this much, such as 3%");
        add_count(c, "--dies", a.dies, 1, 1000000, "Dies to sample");
        add_seed(c, a);
      });
  add("explain", "Show why a design errs: chains, windows and paths", explain,
      [](CLI::App& c, DesignArguments& a) {
        c.add_option("--operands", a.operands,
                     "Also show the sum read over time for A B; in a pipeline, PREVIOUS_A PREVIOUS_B A B too")
            ->expected(2, 4);
        add_count(c, "--top", a.top, 1, INT_MAX, "Chains and paths to list");
      });
  add("simulate", "Run the event-driven simulator", simulate, [&](CLI::App& c, DesignArguments& a) {
    c.add_flag("--back-to-back", a.back_to_back, "No reset between additions, as in a pipeline");
    c.add_option("--trace", a.trace, "Operands in place of the design's inputs")->type_name("FILE");
    add_count(c, "--samples", a.samples, 1, 100000000, "Random additions, where there is no trace");
    add_seed(c, a);
    c.add_option("--words", a.out, "Write each word read to this CSV file")->type_name("FILE");
  });
  add("export", "Write Verilog, C, SPICE, UPF, a drawing and sign-off files", export_design,
      [&](CLI::App& c, DesignArguments& a) {
        c.add_option("-o,--out", a.out, "The folder for the files")->type_name("DIR")->required();
        add_count(c, "--vectors", a.vectors, 1, 1 << 21, "Operand pairs for the testbench, at most");
        add_liberty_options(c, a);
        c.add_option("--chip-supply", a.chip_supply,
                     "The supply around the adder (default: the technology's highest)");
        add_spice_options(c, a);
      });
  add("verify", "Check a design in ngspice, or its timing in OpenSTA", verify,
      [&](CLI::App& c, DesignArguments& a) {
        CLI::Option* sta = c.add_flag("--sta", a.sta, "Check the mapped netlist in OpenSTA and Yosys");
        add_liberty_options(c, a)->needs(sta);
        c.add_flag("--spice")->description("Check at transistor level (the default)")->excludes(sta);
        add_count(c, "--samples", a.additions, 1, 100000,
                  "Random additions (default: 32; 200 in a pipeline; 64 with registers)")
            ->default_str("");
        add_spice_time_limit(c, a.time_limit);
        add_seed(c, a);
        add_spice_options(c, a);
      });
}

void declare_characterize(CLI::App& c, CharacterizeArguments& a) {
  c.add_option("-o,--out", a.out, "The technology file (default: standard output)")->type_name("FILE");
  c.add_option("--name", a.name, "The technology's name (default: the file's)");
  c.add_option("--credit", a.credit, "Who made the source data, to record in the file");
  CLI::Option* wire = c.add_option("--wire", a.wire, "Wire capacitance for each input pin, such as 0.2fF");
  c.add_option("--spef", a.spef, "Fit that to the parasitics of a routed block")
      ->type_name("FILE")
      ->excludes(wire);
  c.add_option("--output-load", a.output_load,
               "The load on each output, such as 5fF (default: two carry inputs)");
  c.add_option("--dont-use", a.dont_use,
               "Cells that no design may use, by name or by a pattern such as '*_0'")
      ->type_name("PATTERN");
  CLI::Option* liberty =
      c.add_option("--liberty", a.liberty, "One library's files at any supplies, or a folder of corners")
          ->type_name("PATH");
  c.add_option("--trust", a.trust,
               "Cells to use though their tables cannot be true, or clock gates marked dont_use")
      ->type_name("PATTERN")
      ->needs(liberty);
  c.add_option("--match", a.match, "Take only files with this in their names")->needs(liberty);
  c.add_option("--corner", a.corners, "The process corner, or the .lib sections (default: the typical one)");
  c.add_option("--cell", a.cells, "Use this cell for xor2, and2, ao21, nand2, aoi21, inv, or2 or nor2")
      ->type_name("GATE=CELL")
      ->needs(liberty);
  c.add_option("--slew", a.slew, "The input slew at which tables are read")->needs(liberty);
  CLI::Option* spice =
      c.add_option("--spice", a.spice, "SPICE model cards, in one folder")->type_name("FILE");
  spice->needs(c.add_option("--nmos", a.nmos, "The NMOS model or subcircuit"));
  spice->needs(c.add_option("--pmos", a.pmos, "The PMOS model or subcircuit"));
  spice->needs(c.add_option("--length", a.length, "Gate length, such as 50nm"));
  spice->needs(c.add_option("--supply", a.supply, "The lowest and the highest supply")->expected(2));
  c.add_option("--nmos-width", a.nmos_width, "Unit NMOS width (default: three lengths)")->needs(spice);
  c.add_option("--pmos-width", a.pmos_width, "Unit PMOS width (default: twice the NMOS)")->needs(spice);
  c.add_option("--temperature", a.temperature, "In degrees Celsius (default: 27, or the libraries' near 25)");
  add_count(c, "--threads", a.threads, 0, 4096, "Threads to use; 0 takes every core");
  c.add_flag("--basic-only", a.basic_only,
             "Leave out the library of standard cells, which takes over half the time")
      ->needs(spice);
  add_count(c, "--points", a.points, 2, 32, "Supplies to measure")->needs(spice);
  add_spice_time_limit(c, a.time_limit);
}

void add_technology_commands(CLI::App& app) {
  add_command(app, "models", "List the built-in technologies, or print one", models,
              [](CLI::App& c, std::string& name) { c.add_option("name", name, "Print this one's file"); });
  add_command(app, "characterize", "Make a technology file from SPICE models or Liberty files", characterize,
              declare_characterize);
  add_command(app, "schema", "Print a JSON Schema for editors", schema, [](CLI::App& c, std::string& kind) {
    c.add_option("kind", kind = "experiment", "The kind of file")
        ->check(CLI::IsMember({"experiment", "design", "technology"}))
        ->capture_default_str();
  });
}

}  // namespace

bool run_command(std::vector<std::string> words) {
  CLI::App app("Finds the supply voltages that give an overclocked adder the least error for its energy.",
               "voltadd");
  app.set_version_flag("--version", fmt::format("voltadd {}", version()));
  app.add_flag_callback(
      "-q,--quiet", [] { start_logging(Verbosity::quiet); }, "Log only warnings and errors");
  app.add_flag_callback(
      "-v,--verbose", [] { start_logging(Verbosity::verbose); },
      "Also print points and gains of each front, and log each stage of a search");
  app.require_subcommand(1)->fallthrough();
  add_experiment_commands(app);
  add_design_commands(app);
  add_technology_commands(app);
  app.footer(
      "Exit status: 0 done, 2 bad input or usage, 3 no design for the budget or target, 1 anything else.");
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (!words.empty() && !words[0].starts_with('-') && std::ranges::find(commands, words[0]) == commands.end())
    reject("unknown command {}; {}", in_quotes(words[0]), suggestion(words[0], commands));
  try {
    std::ranges::reverse(words);  // As CLI11 takes them.
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    if (Transcript::current != nullptr) reject("{}", error.what());
    return app.exit(error) == 0;
  }
  return true;
}

}  // namespace voltadd::cli
