// The compiled half of the Python package. Documents cross as JSON text, so that Python gets what the files
// hold.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <future>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "report/comparison_table.hpp"
#include "report/experiment_run.hpp"
#include "report/json/json.hpp"
#include "report/pick.hpp"
#include "study/word_model.hpp"
#include "support/resources.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

namespace py = pybind11;
using WordArray = py::array_t<std::uint64_t, py::array::c_style>;
using Answer = std::pair<std::string, Warnings>;
/// A file's path, and the text to read in its place if there is one.
using Source = std::pair<std::string, std::optional<std::string>>;

/// Runs `work` on a thread of its own, while this one watches for Ctrl-C and passes it on.
template <class Work>
auto interruptibly(Work work) {
  constexpr std::chrono::milliseconds patience{20};
  std::atomic<bool> interrupt = false;
  auto result = std::async(std::launch::async, [&] { return work(interrupt); });
  for (;;) {
    if (const py::gil_scoped_release released; result.wait_for(patience) == std::future_status::ready) break;
    if (!interrupt && PyErr_CheckSignals() != 0) interrupt = true;
  }
  if (interrupt) throw py::error_already_set();
  return result.get();
}

Field root_of(const Source& source) {
  return source.second ? Field::from_text(*source.second, source.first) : Field::from_file(source.first);
}

Design design_from(const Source& source) {
  Design design = source.second ? read_design(root_of(source), source.first) : load_design(source.first);
  if (const auto caution = caution_about_words(design))
    py::module_::import("warnings").attr("warn")(*caution);
  return design;
}

/// The rows as JSON, and the table in each format.
std::tuple<std::string, std::map<std::string_view, std::string>, Warnings> compare_experiment(
    const Source& source, int threads) {
  const Comparison comparison = interruptibly([&](const std::atomic<bool>& interrupt) {
    return compare_circuits(experiment_on_threads(root_of(source), threads), interrupt,
                            [](const std::string&) {});
  });
  std::map<std::string_view, std::string> tables;
  for (const std::string_view name : table_format_names)
    tables[name] = comparison_table(comparison, parse_table_format(name));
  return {to_json_text(comparison), tables, comparison.warnings};
}

Warnings run_source(const Source& source, const std::string& out, bool views, int threads) {
  return interruptibly([&](const std::atomic<bool>& interrupt) {
    Warnings warnings;
    run_and_write(experiment_on_threads(root_of(source), threads), out, views, interrupt, warnings);
    return warnings;
  });
}

/// Runs a command on a design, and gives what it prints. A check that fails has printed its figures, so its
/// complaint is only a warning.
Answer run_on_design(std::vector<std::string> words, const Source& source) {
  return interruptibly([&](const std::atomic<bool>&) {
    cli::Transcript transcript{source.second};
    cli::Transcript::current = &transcript;  // This thread ends with the command.
    words.insert(words.end(), {"--", source.first});
    try {
      cli::run_command(words);
    } catch (const std::runtime_error& error) {
      if (transcript.printed.empty()) throw;
      transcript.warnings.emplace_back(error.what());
    }
    return Answer{transcript.printed, transcript.warnings};
  });
}

py::object plain_value(const Field& field) {
  if (field.is_scalar()) {
    const std::string text = field.text();
    const std::optional<double> number = parse_number(text);
    if (text == "true" || text == "false") return py::bool_(text == "true");
    // A number that would not be written back as it stands is a name.
    if (!number || fmt::format("{}", *number) != text) return py::str(text);
    return text.find_first_of(".e") == std::string::npos ? py::object(py::int_(py::str(text)))
                                                         : py::float_(*number);
  }
  py::list list;
  py::dict map;
  for (const Field& item : field.is_list() && !field.is_empty() ? field.items() : std::vector<Field>{})
    list.append(plain_value(item));
  for (const Field& entry : field.is_list() ? std::vector<Field>{} : field.entries())
    map[py::str(entry.key())] = plain_value(entry);
  return field.is_list() ? py::object(list) : map;
}

py::tuple pick_point(const std::string& results, const std::map<std::string, std::string>& options, int point,
                     int width) {
  const PickedDesign design =
      pick_design({results, options.at("energy_budget"), options.at("max_error"), options.at("min_snr"),
                   point, options.at("front"), options.at("clock"), options.at("strategy"), width},
                  {});
  return py::make_tuple(plain_value(Field::from_text(design.yaml, "design")), design.warnings);
}

WordArray add_words(const WordModel& model, const WordArray& a, const WordArray& b) {
  if (a.size() != b.size()) reject("expected operands of one shape");
  WordArray words(a.size());
  const auto count = static_cast<std::size_t>(a.size());
  const WordModel::Rows rows{{a.data(), count}, {b.data(), count}, {words.mutable_data(), count}};
  interruptibly([&](const std::atomic<bool>& interrupt) { return model.add(rows, interrupt); });
  return words;
}

/// A datapath's design, to run on arrays.
class DatapathModel {
 public:
  /// The name, the width, and whether it is signed.
  using Port = std::tuple<std::string, int, bool>;

  explicit DatapathModel(const Design& design)
      : datapath_(design.spec.block.datapath), precision_(design.precision) {
    if (!datapath_) reject("{}: this is a single adder; run it with voltadd.Adder", design.file);
    const auto port = [&](const std::string& name, int id) {
      return Port{name, datapath_->nodes[id].type.value().width, datapath_->nodes[id].type.value().is_signed};
    };
    for (int id = 0; id < datapath_->inputs(); ++id) inputs.push_back(port(datapath_->nodes[id].name, id));
    for (const Datapath::Output& output : datapath_->outputs)
      outputs.push_back(port(output.name, output.node));
  }

  [[nodiscard]] std::vector<WordArray> run(const std::vector<WordArray>& given, bool exact) const {
    Columns columns;
    for (const WordArray& words : given) columns.emplace_back(words.data(), words.data() + words.size());
    if (columns.size() != inputs.size() ||
        std::ranges::count(columns, columns[0].size(), &Column::size) < std::ssize(columns))
      reject("expected an array of one length for each input");
    std::vector<WordArray> arrays;
    for (const Column& column : interruptibly([&](const std::atomic<bool>&) {
           return exact ? exact_outputs_of(*datapath_, columns)
                        : outputs_of(*datapath_, *precision_, columns);
         }))
      arrays.emplace_back(std::ssize(column), column.data());
    return arrays;
  }

  std::vector<Port> inputs;
  std::vector<Port> outputs;

 private:
  std::shared_ptr<const Datapath> datapath_;
  std::shared_ptr<const Precision> precision_;
};

}  // namespace
}  // namespace voltadd

// NOLINTNEXTLINE: the names and casts are pybind11's
PYBIND11_MODULE(_core, module) {
  using namespace voltadd;
  module.attr("version") = version();
  static const py::handle input_error =
      py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<Unmet>(module, "Unmet", PyExc_LookupError);
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
      PyErr_SetString(input_error.ptr(), error.what());
    } catch (const std::invalid_argument& error) {
      PyErr_SetString(input_error.ptr(), error.what());
    }
  });
  module.def("run", run_source);
  module.def("compare", compare_experiment);
  module.def("command", run_on_design);
  module.def("pick", pick_point);
  py::class_<WordModel>(module, "WordModel")
      .def(py::init([](const Source& source) { return WordModel(design_from(source)); }))
      .def_property_readonly("width", &WordModel::width)
      .def_property_readonly("signed", &WordModel::is_signed)
      .def("add", add_words);
  py::class_<DatapathModel>(module, "DatapathModel")
      .def(py::init([](const Source& source) { return DatapathModel(design_from(source)); }))
      .def_readonly("inputs", &DatapathModel::inputs)
      .def_readonly("outputs", &DatapathModel::outputs)
      .def("run", &DatapathModel::run);
}
