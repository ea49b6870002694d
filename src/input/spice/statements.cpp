#include "input/spice/statements.hpp"

#include <algorithm>
#include <map>

#include "input/text_file.hpp"
#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

constexpr std::size_t max_spice_bytes =
    512 * mebibyte;  ///< With every file counted each time that it is included.
constexpr int deepest_include = 32;

bool is_reference(std::string_view keyword) {
  return keyword == ".include" || keyword == ".inc" || keyword == ".lib";
}

/// The words after the keyword, without their quotes.
std::vector<std::string> reference_words(const SpiceStatement& statement) {
  std::vector<std::string> words;
  for (std::string_view rest = trimmed(std::string_view(statement.text).substr(statement.keyword().size()));
       !rest.empty();) {
    const bool quoted = rest[0] == '"' || rest[0] == '\'';
    const std::size_t end = std::min(rest.find(quoted ? rest[0] : ' ', 1), rest.size());
    words.emplace_back(quoted ? rest.substr(1, end - 1) : rest.substr(0, end));
    rest = trimmed(rest.substr(std::min(rest.size(), end + 1)));
  }
  return words;
}

class SpiceLoader {
 public:
  SpiceFiles result;

  /// The names of a file's `.lib` sections.
  std::vector<std::string> sections(const std::filesystem::path& path) {
    std::vector<std::string> names;
    for (const SpiceStatement& statement : statements_of(path)) {
      if (const auto name = section_name(statement)) names.push_back(*name);
    }
    return names;
  }

  /// With no section, what stands outside all of them.
  void add(const std::filesystem::path& path, const std::string& section, int depth) {
    std::string present;
    for (const SpiceStatement& statement : statements_of(path)) {
      if (const auto name = section_name(statement)) {
        present = *name;
        result.has_references = true;
      } else if (statement.keyword() == ".endl") {
        present.clear();
      } else if (present == section) {
        add_statement(statement, path.parent_path(), depth);
      }
    }
  }

 private:
  static std::optional<std::string> section_name(const SpiceStatement& statement) {
    if (statement.keyword() != ".lib" || reference_words(statement).size() != 1) return std::nullopt;
    return lower_case(reference_words(statement)[0]);
  }

  const std::vector<SpiceStatement>& statements_of(const std::filesystem::path& path) {
    const auto [place, is_new] = files_.try_emplace(path.lexically_normal());
    if (is_new)
      place->second = parse_spice(read_text(path, max_spice_bytes), one_line(place->first.string()));
    return place->second;
  }

  void add_statement(const SpiceStatement& statement, const std::filesystem::path& folder, int depth) {
    const auto fail = [&](const std::string& message) {
      throw InputError(fmt::format("{}: {}", statement.place, message));
    };
    if (bytes_ += statement.text.size() + sizeof(statement); bytes_ > max_spice_bytes)
      fail(fmt::format("the models are larger than the limit of {} MiB", max_spice_bytes / mebibyte));
    if (!is_reference(statement.keyword())) return result.statements.push_back(statement);
    result.has_references = true;
    const std::vector<std::string> words = reference_words(statement);
    if (words.empty()) fail("expected a file's name");
    if (depth > deepest_include)
      fail(fmt::format("files are included more than {} deep; does one include itself?", deepest_include));
    const std::filesystem::path path = folder / words[0];
    if (std::error_code error; !std::filesystem::is_regular_file(path, error))
      fail(fmt::format("there is no file {}", one_line(path.string())));
    const std::string section = statement.keyword() == ".lib" ? lower_case(words.back()) : "";
    if (const auto known = section.empty() ? std::vector<std::string>{""} : sections(path);
        std::ranges::find(known, section) == known.end())
      fail(fmt::format("{} has no section {}; {}", one_line(path.string()), in_quotes(section),
                       suggestion(section, known)));
    const auto size = std::ssize(statements_of(path));
    bytes_ += size;
    if (bytes_ <= max_spice_bytes) add(path, section, depth + 1);
  }

  std::map<std::filesystem::path, std::vector<SpiceStatement>> files_;
  std::size_t bytes_ = 0;
};

}  // namespace

SpiceStatement::Parts SpiceStatement::parts() const {
  // Tokens end at blanks outside brackets and quotes. A model's list may stand in brackets of its own.
  std::vector<std::string> tokens(1);
  int depth = 0;
  bool quoted = false;
  bool has_value = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool outside = depth == 0 && !quoted;
    const bool assigns = c == '=' && text[i + 1] != '=' && i > 0 &&
                         std::string_view("=<>!").find(text[i - 1]) == std::string_view::npos;
    const bool wraps = keyword() == ".model" && (c == ')' || (c == '(' && !has_value));
    if (outside && (c == ' ' || c == ',' || assigns || wraps)) {
      if (!tokens.back().empty()) tokens.emplace_back();
      if (assigns) tokens.insert(tokens.end() - 1, "=");
      has_value = has_value || assigns;
      continue;
    }
    quoted = quoted != (c == '\'' || c == '"');
    depth = std::max(0, depth + (c == '(' || c == '{' ? 1 : c == ')' || c == '}' ? -1 : 0));
    tokens.back() += c;
  }
  if (tokens.back().empty()) tokens.pop_back();
  Parts result;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (i + 1 < tokens.size() && tokens[i + 1] == "=") {
      result.settings.emplace_back(tokens[i++], "");
    } else if (!result.settings.empty()) {
      result.settings.back().second += tokens[i] + " ";
    } else if (tokens[i] != "params:") {
      result.words.push_back(tokens[i]);
    }
  }
  return result;
}

std::vector<SpiceStatement> parse_spice(std::string_view text, const std::string& file) {
  std::vector<SpiceStatement> statements;
  std::size_t number = 0;
  for (const std::string_view given : split(text, '\n')) {
    ++number;
    const std::string spaced = one_line(given);
    std::string_view line = trimmed(spaced);
    line = trimmed(line.substr(0, std::min({line.find(" $"), line.find(';'), line.find(" //")})));
    if (line.empty() || line[0] == '*' || line[0] == '$' || line.starts_with("//")) continue;
    if (line[0] == '+') {
      if (!statements.empty()) statements.back().text += " " + lower_case(line.substr(1));
      continue;
    }
    SpiceStatement& statement =
        statements.emplace_back(SpiceStatement{lower_case(line), fmt::format("{}:{}", file, number)});
    // A path keeps its letter case.
    if (const std::size_t length = statement.keyword().size(); is_reference(statement.keyword()))
      statement.text.replace(length, std::string::npos, line.substr(length));
  }
  // A card's own test script is no part of its devices.
  bool in_script = false;
  std::erase_if(statements, [&](const SpiceStatement& statement) {
    const bool was_in_script = in_script;
    in_script = statement.keyword() == ".control" || (in_script && statement.keyword() != ".endc");
    return in_script || was_in_script;
  });
  return statements;
}

SpiceFiles read_spice_files(const std::vector<std::filesystem::path>& paths,
                            const std::vector<std::string>& corners) {
  SpiceLoader loader;
  std::vector<std::string> all;
  for (const std::filesystem::path& path : paths)
    std::ranges::copy(loader.sections(path), std::back_inserter(all));
  std::vector<std::string>& taken = loader.result.corners;
  for (const std::string& corner : corners) {
    if (std::ranges::find(all, taken.emplace_back(lower_case(corner))) == all.end())
      throw InputError(fmt::format("there is no corner {} in these files; {}", in_quotes(corner),
                                   all.empty() ? "they have no .lib sections" : suggestion(corner, all)));
  }
  for (const std::string typical : {"tt", "typical", "typ", "mos_tt", "nom"}) {
    if (taken.empty() && std::ranges::find(all, typical) != all.end()) taken.push_back(typical);
  }
  if (taken.empty() && all.size() == 1) taken = all;
  if (taken.empty() && !all.empty())
    throw InputError(fmt::format("choose a corner with --corner: {}", suggestion("", all)));
  for (const std::filesystem::path& path : paths) {
    loader.add(path, "", 0);
    for (const std::string& corner : taken) loader.add(path, corner, 0);
  }
  return std::move(loader.result);
}

}  // namespace voltadd
