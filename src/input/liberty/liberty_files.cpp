// A folder of corners can hold a gigabyte of tables. So each file's corner is read from its head, and only
// the chosen files are read whole.

#include "input/liberty/liberty_files.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "input/gzip.hpp"
#include "input/text_file.hpp"
#include "support/parallel.hpp"
#include "support/size.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t max_liberty_bytes = 1024 * mebibyte;
constexpr std::size_t head_bytes = mebibyte;
constexpr double room_c = 25;

LibertyLibrary read_library(const std::filesystem::path& path) {
  const std::string file = one_line(path.string());
  return reading(path, [&] {
    return LibertyLibrary(decode_text(unpacked(read_bytes(path, max_liberty_bytes), file, max_liberty_bytes)),
                          file);
  });
}

LibertyLibrary read_head(const std::filesystem::path& path) {
  const std::string file = one_line(path.string());
  const std::string text = decode_text(unpacked_start(read_bytes(path, max_liberty_bytes), file, head_bytes));
  std::size_t length = 0;
  for (const std::string_view line : split(text, '\n')) {
    if (trimmed(line).starts_with("cell (") || trimmed(line).starts_with("cell(")) break;
    length += line.size() + 1;
  }
  try {
    return {text.substr(0, length) + "}", file};
  } catch (const InputError&) {
    return read_library(path);
  }
}

struct CornerFile {
  std::filesystem::path path;
  bool in_folder = false;
  std::string process = {};
  std::optional<double> temperature_c = {};
  std::string fault = {};
};

/// As the user would write it.
std::string setting(const LibertyChoice& choice, std::string_view name, std::string_view value = {}) {
  if (value.empty()) return fmt::format(fmt::runtime(choice.by_keys ? "'{}'" : "--{}"), name);
  return fmt::format(fmt::runtime(choice.by_keys ? "{}: {}" : "--{} {}"), name, value);
}

/// Drops the files that fail a test.
template <class Test>
void keep_files(std::vector<CornerFile>& files, const std::string& why_not, PassedOver& passed_over,
                Test test) {
  std::erase_if(files, [&](const CornerFile& file) {
    if (!test(file)) passed_over.add(PassedOver::Kind::files, why_not, file.path.filename().string());
    return !test(file);
  });
}

std::vector<CornerFile> list_files(const std::vector<std::string>& paths, const LibertyChoice& choice,
                                   PassedOver& passed_over) {
  const std::string& match = choice.match;
  std::vector<CornerFile> files;
  for (const std::string& path : paths) {
    if (std::error_code error; !std::filesystem::is_directory(path, error)) {
      if (!match.empty() && !std::filesystem::exists(path, error))
        reject("{}: there is no file or folder of that name", one_line(path));
      files.push_back({path});
      continue;
    }
    std::set<std::filesystem::path> found;
    for (const auto& entry : std::filesystem::directory_iterator(path)) {
      const std::string name = lower_case(entry.path().filename().string());
      if (name.ends_with(".lib") || name.ends_with(".lib.gz")) found.insert(entry.path());
    }
    if (found.empty()) reject("{}: there is no .lib or .lib.gz file in this folder", one_line(path));
    for (const std::filesystem::path& own : found) files.push_back({own, true});
  }
  keep_files(files, fmt::format("without {} in their names", in_quotes(match)), passed_over,
             [&](const CornerFile& file) {
               return lower_case(file.path.filename().string()).find(lower_case(match)) != std::string::npos;
             });
  if (files.empty()) reject("{}: no file has {} in its name", setting(choice, "match"), in_quotes(match));
  return files;
}

std::string choices_among(const std::vector<CornerFile>& files, const LibertyChoice& choice) {
  std::set<std::string> choices;
  for (const CornerFile& file : files) {
    std::vector<std::string> parts;
    if (!file.process.empty()) parts.push_back(setting(choice, "corner", file.process));
    if (file.temperature_c)
      parts.push_back(setting(choice, "temperature", fmt::to_string(*file.temperature_c)));
    if (file.fault.empty()) choices.insert(fmt::to_string(fmt::join(parts, choice.by_keys ? ", " : " ")));
  }
  return fmt::format("the choices are:\n  {}", fmt::join(choices, "\n  "));
}

/// Gives the words for the corner that is left.
std::string keep_one_corner(std::vector<CornerFile>& files, const LibertyChoice& choice, LibertySet& set) {
  files = parallel_map(size_of(files), [&](int i) {
    CornerFile file = files[i];
    try {
      const LibertyLibrary head = read_head(file.path);
      file.process = head.process().empty() ? LibertyLibrary::process_in(file.path.stem().stem().string())
                                            : head.process();
      file.temperature_c = head.temperature_c();
    } catch (const InputError& error) {
      if (!file.in_folder) throw;
      file.fault = error.what();
    }
    return file;
  });
  const std::string choices = choices_among(files, choice);
  for (const CornerFile& file : files) {
    if (!file.fault.empty()) set.notes.push_back("left out " + file.fault);
  }
  keep_files(files, "that cannot be read", set.passed_over,
             [](const CornerFile& file) { return file.fault.empty(); });
  const auto keep = [&](bool insist, const char* why_not, auto test) {
    if (insist || std::ranges::any_of(files, test)) keep_files(files, why_not, set.passed_over, test);
  };
  const std::string given = choice.corner.value_or("typical");
  const std::string process =
      given.find('-') != std::string::npos ? given : LibertyLibrary::process_in(given);
  keep(choice.corner.has_value(), "whose names give another corner, or none",
       [&](const CornerFile& file) { return !process.empty() && file.process == process; });
  keep(choice.temperature_c.has_value(), "for another temperature", [&](const CornerFile& file) {
    return file.temperature_c && std::abs(*file.temperature_c - choice.temperature_c.value_or(room_c)) <=
                                     (choice.temperature_c ? 0 : 2);
  });
  if (files.empty()) reject("no library has that corner and temperature; {}", choices);
  if (std::ranges::any_of(files, [&](const CornerFile& file) {
        return file.process != files[0].process || file.temperature_c != files[0].temperature_c;
      }))
    reject("there are several corners; {}", choices);
  const std::string temperature =
      files[0].temperature_c ? fmt::format(" and {} C", *files[0].temperature_c) : "";
  return fmt::format("at the {} corner{}", files[0].process.empty() ? "only" : files[0].process, temperature);
}

/// Why none of a file's cells can stand in a design, if that is so.
std::string_view why_unusable(const LibertyLibrary& library, const std::set<double>& gate_supplies_v) {
  if (!library.has_standard_cells()) return "with only memories, pads or other cells of many pins";
  return gate_supplies_v.contains(library.supply_v()) ? "" : "for a supply at which no file has gates";
}

/// A library has its smallest XOR in one file. Two show two thresholds, say, or two heights of a row. Only
/// the user knows whether their cells can stand side by side, and says so by listing the files.
void check_rivals(const LibertyChoice& choice, bool are_listed, LibertySet& set) {
  struct Rivals {
    std::set<std::string> files, cells, corners;
  };
  std::map<double, Rivals> by_supply;
  for (const LibertyLibrary& file : set.libraries) {
    const std::optional<std::string> cell = file.smallest(Gate::xor2);
    if (!cell) continue;
    Rivals& rivals = by_supply[file.supply_v()];
    rivals.files.insert(are_listed ? std::filesystem::path(file.file()).filename().string() : file.file());
    rivals.cells.insert(*cell);
    rivals.corners.insert(fmt::format("{} {}", file.corner(), file.temperature_c().value_or(0)));
  }
  for (const auto& [supply_v, rivals] : by_supply) {
    if (rivals.corners.size() > 1 || (rivals.cells.size() > 1 && !are_listed))
      reject(
          "there are several libraries at {} V; choose one with {} and a part of its files' names, {}:\n  {}",
          supply_v, setting(choice, "match"),
          rivals.corners.size() > 1
              ? fmt::format("or with {} and {}", setting(choice, "corner"), setting(choice, "temperature"))
              : "or list the files in place of their folder to pool their cells",
          fmt::join(rivals.files, "\n  "));
    if (rivals.cells.size() > 1)
      set.warnings.push_back(fmt::format(
          "the cells of {} are pooled. That is right for the thresholds of one library, but not for cells of "
          "different heights",
          fmt::join(rivals.files, " and ")));
  }
}

}  // namespace

LibertySet load_liberty(const std::vector<std::string>& paths, const LibertyChoice& choice) {
  LibertySet set;
  std::vector<CornerFile> files = list_files(paths, choice, set.passed_over);
  const bool are_listed = std::ranges::none_of(files, &CornerFile::in_folder);
  const std::string corner =
      choice.corner || choice.temperature_c || !are_listed ? keep_one_corner(files, choice, set) : "";
  std::set<double> gate_supplies_v;
  std::vector<std::optional<LibertyLibrary>> libraries =
      parallel_map(size_of(files), [&](int i) { return std::optional(read_library(files[i].path)); });
  for (const std::optional<LibertyLibrary>& library : libraries) {
    if (library.value().has_gates()) gate_supplies_v.insert(library.value().supply_v());
  }
  if (gate_supplies_v.empty())
    reject("{} has no usable xor2 cell, nor any other gate of an adder",
           files.size() == 1 ? one_line(files[0].path.string()) : "this set of files");
  for (std::size_t i = 0; i < files.size(); ++i) {
    const std::string name = one_line(files[i].path.filename().string());
    const std::string why(why_unusable(libraries[i].value(), gate_supplies_v));
    if (why.empty()) set.libraries.push_back(std::move(libraries[i].value()));
    if (!why.empty()) set.passed_over.add(PassedOver::Kind::files, why, name);
    if (!why.empty() && !files[i].in_folder)
      set.warnings.push_back(fmt::format("{} is passed over, as a file {}", name, why));
  }
  std::ranges::sort(set.warnings);
  std::ranges::stable_partition(set.libraries, &LibertyLibrary::has_gates);
  check_rivals(choice, are_listed, set);
  if (!corner.empty())
    set.notes.push_back(fmt::format("taking {} {}", counted(set.libraries.size(), "file"), corner));
  return set;
}

std::string liberty_text(const LibertyLibrary& library) {
  return decode_text(
      unpacked(read_bytes(library.file(), max_liberty_bytes), library.file(), max_liberty_bytes));
}

}  // namespace voltadd
