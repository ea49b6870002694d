// Each input is read as a trace of one column, with its own type. So a datapath takes every format that an
// adder does.

#include "input/datapath_rows.hpp"

#include <set>
#include <utility>

#include "evaluate/datapath_errors.hpp"
#include "evaluate/row_source.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

Column first_column(const Trace& trace, const WordType& type) {
  Column column;
  for (std::size_t word = 0; word < words_of(trace); ++word)
    std::ranges::copy(column_of(planes_of(trace, word).a, type), std::back_inserter(column));
  column.resize(trace.rows());
  return column;
}

/// One trace of a datapath's inputs.
class ColumnReader {
 public:
  ColumnReader(const TraceFiles& files, const InputSpec& spec, const Datapath& datapath, Warnings& warnings)
      : files_(files), spec_(spec), datapath_(datapath), warnings_(warnings) {}

  Columns read() {
    for (int input = 0; input < datapath_.inputs(); ++input) {
      const Datapath::Node& node = datapath_.nodes[input];
      if (!may_lack_column(datapath_, input) || spec_.format.input_columns.contains(node.name) ||
          files_.by_input.contains(node.name))
        needed_.push_back(input);
    }
    Columns columns(datapath_.inputs());
    for (const int input : needed_) columns[input] = read_input(input);
    std::size_t rows = 0;
    for (int input = 0; input < datapath_.inputs(); ++input) {
      const Datapath::Node& node = datapath_.nodes[input];
      if (columns[input].empty() && (node.is_used || needed_.empty()))
        columns[input] = read_if_there(node.name, node.type.value());
      rows = rows == 0 || columns[input].empty() ? std::max(rows, columns[input].size())
                                                 : std::min(rows, columns[input].size());
    }
    for (int input = 0; input < datapath_.inputs(); ++input) {
      if (columns[input].empty())
        columns[input].assign(std::max<std::size_t>(1, rows), datapath_.nodes[input].idle.value_or(0));
      if (columns[input].size() != rows)
        throw InputError(fmt::format("{}: {} has {}, and another input has {}; expected as many for each",
                                     one_line(file_of(datapath_.nodes[input].name).path.string()),
                                     datapath_.nodes[input].name, counted(columns[input].size(), "value"),
                                     rows));
    }
    if (const auto& reset = datapath_.text.reset;
        reset && reset->is_async && (datapath_.text.source || !datapath_.adds_reset_port()))
      leave_out_resets(*reset, columns);
    std::set<std::string> said;
    std::erase_if(warnings_, [&](const std::string& warning) { return !said.insert(warning).second; });
    return columns;
  }

 private:
  [[nodiscard]] const SourceFile& file_of(const std::string& name) const {
    return files_.by_input.contains(name) ? files_.by_input.at(name) : files_.first;
  }
  [[nodiscard]] std::string column_name(const std::string& name) const {
    return spec_.format.input_columns.contains(name) ? spec_.format.input_columns.at(name) : name;
  }

  /// It counts as the last of its file's inputs, unless it is one that is needed.
  [[nodiscard]] TraceRequest request_for(const std::string& name, const WordType& type) const {
    const SourceFile& file = file_of(name);
    TraceRequest request{one_line(file.path.string()), spec_.format, type.width, type.is_signed,
                         TraceRequest::Part::a};
    request.format.column_a = column_name(name);
    request.own_clock = datapath_.text.clock;
    if (type == WordType{}) request.format.fraction_bits.reset();
    request.inputs = 1;
    bool is_before = true;
    for (const int input : needed_) {
      const std::string& other = datapath_.nodes[input].name;
      is_before = is_before && other != name;
      if (other == name || file_of(other).path != file.path) continue;
      request.other_inputs.push_back(column_name(other));
      ++request.inputs;
      request.place += is_before ? 1 : 0;
    }
    return request;
  }

  Column read_column(const std::string& name, const WordType& type, bool may_be_absent,
                     Warnings& warnings) const {
    const SourceFile& file = file_of(name);
    TraceRequest request = request_for(name, type);
    request.may_be_absent = may_be_absent;
    return reading(file.path,
                   [&] { return first_column(read_trace(file.read_unchanged(), request, warnings), type); });
  }
  Column read_input(int input) {
    return read_column(datapath_.nodes[input].name, datapath_.nodes[input].type.value(), false, warnings_);
  }

  /// Empty if the file has no column of that name.
  [[nodiscard]] Column read_if_there(const std::string& name, const WordType& type) const {
    Warnings repeated;
    return read_column(name, type, true, repeated);
  }

  /// A datapath's rows have no asynchronous reset, and so start after it.
  void leave_out_resets(const DatapathText::Reset& reset, Columns& columns) {
    const Column levels =
        datapath_.adds_reset_port() ? read_if_there(reset.name, {}) : columns[datapath_.reset_input];
    const auto idle = static_cast<std::uint64_t>(reset.active_low);
    if (levels.empty() || levels.size() > columns[0].size()) return;
    const std::string file = one_line(files_.first.path.string());
    const auto first = std::ranges::find(levels, idle);
    if (first == levels.end())
      throw InputError(fmt::format("{}: the reset {} is active in every row; expected some in which it is {}",
                                   file, reset.name, idle));
    if (std::count(first, levels.end(), idle) < levels.end() - first)
      warnings_.push_back(
          fmt::format("{}: the reset {} comes again after the start. Its rows are left out, and the "
                      "registers keep their values across them",
                      file, reset.name));
    for (Column& column : columns) {
      // A VCD's first rows are left out while the reset is unknown.
      const Column all = std::exchange(column, {});
      for (std::size_t row = 0; row < levels.size(); ++row) {
        if (levels[row] == idle) column.push_back(all[all.size() - levels.size() + row]);
      }
    }
  }

  const TraceFiles& files_;
  const InputSpec& spec_;
  const Datapath& datapath_;
  Warnings& warnings_;
  std::vector<int> needed_;  ///< The inputs that must have a column.
};

Columns read_columns(const TraceFiles& files, const InputSpec& spec, const Datapath& datapath,
                     Warnings& warnings) {
  return ColumnReader(files, spec, datapath, warnings).read();
}

Columns drawn_columns(const InputSpec& spec, const Datapath& datapath) {
  Columns columns = uniform_rows(datapath, spec.gaussian ? spec.gaussian->rows : uniform_datapath_rows,
                                 spec.gaussian ? spec.gaussian->seed : 1);
  for (int input = 0; input < datapath.inputs() && spec.gaussian; ++input) {
    Gaussian own = *spec.gaussian;
    own.seed = Random::mix(own.seed) + input;
    const WordType type = datapath.nodes[input].type.value();
    if (type != WordType{} && !datapath.nodes[input].idle)
      columns[input] = first_column(gaussian_trace(own, type.width, type.is_signed), type);
  }
  return columns;
}

std::shared_ptr<const Columns> counted_rows(Columns columns, const Datapath& datapath,
                                            const std::optional<TraceFiles>& files, std::string_view which) {
  const auto is_never_valid = [&](const Datapath::Output& output) {
    return output.when != no_node &&
           std::ranges::max(words_of(datapath, Precision(datapath), columns, {output.when})[0]) == 0;
  };
  const bool none_counts = std::ranges::all_of(datapath.outputs, [&](const Datapath::Output& output) {
    return !output.counts || is_never_valid(output);
  });
  for (const Datapath::Output& output : datapath.outputs) {
    if ((none_counts && output.counts) || (output.min_snr_db && is_never_valid(output)))
      throw InputError(fmt::format("{}: {} is 0 in every row{}, so {}",
                                   files ? one_line(files->first.path.string()) : "inputs",
                                   datapath.nodes[output.when].name, which,
                                   none_counts ? "no output counts" : output.name + " has no SNR"));
  }
  return std::make_shared<const Columns>(std::move(columns));
}

void add_traces(const InputSpec& spec, const Datapath& datapath, Workload& workload) {
  Columns all = *workload.rows;
  workload.trace_lengths = {all[0].size()};
  for (const SourceFile& file : spec.more_traces) {
    const std::shared_ptr<const Columns> own =
        counted_rows(read_columns({file}, spec, datapath, workload.warnings), datapath, TraceFiles{file}, "");
    workload.trace_lengths.push_back(own->at(0).size());
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i].insert(all[i].end(), (*own)[i].begin(), (*own)[i].end());
  }
  workload.rows = std::make_shared<const Columns>(std::move(all));
}

void warn_of_saturation(const Datapath& datapath, Workload& workload) {
  const auto limiter =
      std::ranges::find(datapath.nodes, WordOperation::saturation, &Datapath::Node::operation);
  if (!datapath.text.filter || limiter == datapath.nodes.end()) return;
  const Datapath::Term& term = datapath.terms[limiter->first_term];
  const Column words = words_of(datapath, Precision(datapath), *workload.rows, {term.source})[0];
  const auto clipped = std::ranges::count_if(words, [&](std::uint64_t word) {
    const WideInt value =
        WordType{max_signal_bits, datapath.held_signed(term.source)}.value(word) >> term.right;
    return !limiter->limits().contains({value, value});
  });
  if (clipped > 0)
    workload.warnings.push_back(
        fmt::format("y saturates at {} in {} of {} rows. The unrounded filter is cut off there too, so that "
                    "does not count as error",
                    limiter->type.value().name(), clipped, words.size()));
}

}  // namespace

Workload load_workload(const InputSpec& spec, const Datapath& datapath) {
  Workload workload;
  workload.has_every_row = !spec.trace && !spec.gaussian && can_try_every_row(datapath);
  std::optional<Columns> listed =
      workload.has_every_row ? every_row_shuffled(datapath, uniform_datapath_rows) : std::nullopt;
  Columns rows = spec.trace ? read_columns(*spec.trace, spec, datapath, workload.warnings)
                 : listed   ? std::move(*listed)
                            : drawn_columns(spec, datapath);
  if (spec.validation)
    workload.validation_rows = counted_rows(read_columns(*spec.validation, spec, datapath, workload.warnings),
                                            datapath, spec.validation, "");
  if (spec.holdout) {
    const std::size_t kept = rows[0].size() - held_back_rows(spec, rows[0].size());
    Columns held;
    for (Column& column : rows) {
      held.emplace_back(column.begin() + static_cast<std::ptrdiff_t>(kept), column.end());
      column.resize(kept);
    }
    workload.validation_rows = counted_rows(std::move(held), datapath, spec.trace, " that is held back");
  }
  workload.rows = counted_rows(std::move(rows), datapath, spec.trace, "");
  if (!spec.more_traces.empty()) add_traces(spec, datapath, workload);
  warn_of_saturation(datapath, workload);
  return workload;
}

void check_input_names(const Field& inputs, const std::vector<const Datapath*>& datapaths) {
  std::vector<std::string> names;
  for (const Datapath* datapath : datapaths) {
    for (const DatapathText::Entry& input : datapath->text.inputs) {
      if (std::ranges::count(names, folded_name(input.name)) == 0) names.push_back(folded_name(input.name));
    }
  }
  for (const char* key : {"columns", "trace", "validation"}) {
    const std::optional<Field> field = inputs.find(key);
    for (const Field& entry :
         field && field->is_map() && !names.empty() ? field->entries() : std::vector<Field>()) {
      if (const std::string name = folded_name(entry.key());
          !name.starts_with("x_") && std::ranges::count(names, name) == 0)
        entry.fail("there is no such input; " + suggestion(name, names));
    }
  }
}

}  // namespace voltadd
