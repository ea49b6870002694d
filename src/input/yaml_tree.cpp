#include "input/yaml_tree.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

#include "support/text.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

using Kind = YamlNode::Kind;

/// Stands for the colon of a formula's `c ? a : b`, which YAML would take for the start of a map.
constexpr char hidden_colon = '\x1f';

/// Only on lines such as `name: c ? a : b`, with no quotes or braces. None of those is valid YAML.
std::string with_colons_hidden(std::string text) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line(&text[start], end - start);
    const std::string_view code = line.substr(0, line.find('#'));
    const std::size_t key_end = code.find(": ");
    const std::size_t question = code.find('?');
    if (question == std::string_view::npos || key_end > question ||
        !is_identifier(trimmed(code.substr(0, key_end))) ||
        code.find_first_of("\"'{") != std::string_view::npos ||
        trimmed(code.substr(key_end + 1)).starts_with('['))
      continue;
    const auto first = text.begin() + static_cast<std::ptrdiff_t>(start);
    std::replace(first + static_cast<std::ptrdiff_t>(question), first + std::ssize(code), ':', hidden_colon);
  }
  return text;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(const std::string& text, const std::string& file) : text_(text), file_(file) {}

  [[nodiscard]] YamlNode::Ptr root() const { return root_; }
  [[noreturn]] void fail(int line, const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", file_, line, message));
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    finish({Kind::null, mark.line + 1}, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    check_tag(mark, tag);
    const auto at = static_cast<std::size_t>(mark.pos);
    if (at < text_.size()) {
      check_quote(at, mark.line + 1);
      note_comma(at, mark.line + 1);
    }
    const bool is_quoted = at < text_.size() && (text_[at] == '"' || text_[at] == '\'');
    finish({.kind = Kind::scalar,
            .line = mark.line + 1,
            .text = replace_all(value, std::string(1, hidden_colon), ":"),
            .column = mark.column + (is_quoted ? 2 : 1)},
           anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (++aliases_ > max_yaml_aliases)
      fail(mark.line + 1, fmt::format("more than {} aliases", max_yaml_aliases));
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) fail(mark.line + 1, "an alias refers to the node that holds it");
    attach(found->second);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    YamlNode node;
    YAML::anchor_t anchor;
    YamlNode::Ptr key = {};
    std::map<std::string, int> key_lines = {};
    std::vector<YamlNode::Ptr> merges = {};
    int tight_comma_line = 0;  ///< Where digits meet across a comma.
    bool spaced_comma = false;
  };

  /// YAML would drop the first word of a formula such as `!a + b` without a sign.
  void check_tag(const YAML::Mark& mark, const std::string& tag) const {
    const auto at = static_cast<std::size_t>(mark.pos);
    const bool is_formula =
        std::ranges::any_of(open_, [](const Open& own) { return own.key && own.key->text == "signals"; });
    if (is_formula && !tag.starts_with("tag:") && at < text_.size() && text_[at] == '!')
      fail(mark.line + 1, "YAML takes a leading '!' for a tag; put the formula in quotes");
  }

  void check_quote(std::size_t at, int line) const {
    const char quote = text_[at];
    if (quote != '"' && quote != '\'') return;
    for (std::size_t i = at + 1; i < text_.size() && text_[i] != '\n'; ++i) {
      if (text_[i] == quote) return;
      if (quote == '"' && text_[i] == '\\') ++i;
    }
    fail(line, "a quote is not closed on this line");
  }

  /// In [0,6, 0,8] and {default: 0,8}, YAML takes a decimal comma for a separator.
  void note_comma(std::size_t at, int line) {
    if (open_.empty() || at < 2) return;
    Open& parent = open_.back();
    if (text_[at - 2] == ',' && text_[at - 1] == ' ') parent.spaced_comma = true;
    if (text_[at - 1] != ',' || !is_digit(text_[at - 2]) || !is_digit(text_[at])) return;
    // 0.6,0.8 can only be two numbers.
    const auto before = text_.find_last_not_of("0123456789", at - 2);
    const auto after = text_.find_first_not_of("0123456789", at);
    if ((before != std::string::npos && text_[before] == '.') ||
        (after != std::string::npos && std::string_view(".:-").find(text_[after]) != std::string::npos))
      return;
    parent.tight_comma_line = line;
  }

  void open(Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (std::ssize(open_) >= max_yaml_depth)
      fail(mark.line + 1, fmt::format("nested more than {} deep", max_yaml_depth));
    open_.push_back({{kind, mark.line + 1}, anchor});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    if (done.tight_comma_line > 0 && (done.spaced_comma || done.node.kind == Kind::map)) {
      const std::string key =
          !open_.empty() && open_.back().key ? fmt::format("{}: ", one_line(open_.back().key->text)) : "";
      fail(done.tight_comma_line, key +
                                      "this looks like a decimal comma; write a decimal point, or a space "
                                      "after a comma that separates");
    }
    for (const YamlNode::Ptr& merge : done.merges) {
      if (merge->kind != Kind::map) fail(merge->line, "'<<' merges a map or a list of maps");
      for (const YamlNode::Entry& entry : merge->entries) {
        if (done.key_lines.emplace(folded_name(entry.key), entry.line).second)
          done.node.entries.push_back(entry);
      }
    }
    finish(std::move(done.node), done.anchor);
  }

  void finish(YamlNode node, YAML::anchor_t anchor) {
    const auto shared = std::make_shared<const YamlNode>(std::move(node));
    if (anchor != YAML::NullAnchor) anchors_[anchor] = shared;
    attach(shared);
  }

  void attach(const YamlNode::Ptr& node) {
    if (open_.empty()) {
      if (root_ && node->kind != Kind::null) fail(node->line, "a second document begins here; expected one");
      if (node->kind != Kind::null) root_ = node;
      return;
    }
    Open& parent = open_.back();
    parent.node.size += node->size;
    if (parent.node.size > max_yaml_nodes)
      fail(parent.node.line, fmt::format("more than {} values once aliases are expanded", max_yaml_nodes));
    if (parent.node.kind == Kind::list) return parent.node.entries.push_back({"", node->line, node});
    if (parent.key) return add_entry(parent, *std::exchange(parent.key, nullptr), node);
    if (node->kind != Kind::scalar) fail(node->line, "a key must be plain text");
    parent.key = node;
  }

  void add_entry(Open& map, const YamlNode& key, const YamlNode::Ptr& value) const {
    if (key.text == "<<") {
      if (value->kind != Kind::list) return map.merges.push_back(value);
      for (const YamlNode::Entry& item : value->entries) map.merges.push_back(item.value);
      return;
    }
    const auto [first, added] = map.key_lines.emplace(folded_name(key.text), key.line);
    if (!added)
      fail(key.line,
           fmt::format("duplicate key {}, first given on line {}", in_quotes(key.text), first->second));
    map.node.entries.push_back({key.text, key.line, value});
  }

  const std::string& text_;
  const std::string& file_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, YamlNode::Ptr> anchors_;
  YamlNode::Ptr root_;
  int aliases_ = 0;
};

}  // namespace

YamlNode::Ptr parse_yaml(const std::string& text, const std::string& file) {
  TreeBuilder builder(text, file);
  const auto line_at = [&](std::size_t at) {
    return 1 +
           static_cast<int>(std::count(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(at), '\n'));
  };
  if (const auto at = text.find('\0'); at != std::string::npos)
    builder.fail(line_at(at), "this is not a text file");
  try {
    std::istringstream stream(with_colons_hidden(text));
    YAML::Parser parser(stream);
    // Empty documents around the real one are harmless, but on a stray comma yaml-cpp makes them without end.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents == 8)
        builder.fail(line_at(std::min(text.rfind(','), text.size())),
                     "not valid YAML: a stray comma, or many documents");
    }
  } catch (const YAML::Exception& error) {
    const int line = std::max(1, error.mark.line + 1);
    const auto lines = split(text, '\n');
    const bool tab = line <= std::ssize(lines) && lines[line - 1].starts_with('\t');
    const bool formula =
        line <= std::ssize(lines) && lines[line - 1].find_first_of("?!&") != std::string_view::npos;
    builder.fail(line, fmt::format("not valid YAML: {}{}", one_line(error.msg),
                                   tab       ? "; indent with spaces, not tabs"
                                   : formula ? "; if this is a formula, put it in quotes"
                                             : ""));
  }
  if (!builder.root()) builder.fail(1, "the file is empty");
  return builder.root();
}

}  // namespace voltadd
