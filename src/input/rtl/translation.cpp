// Verilog computes on bits, and wraps at every operator. Formulas compute on whole numbers. So n bits become
// a residue: any formula that equals them modulo 2 to the n. Sums and products of residues are residues, and
// so merge into one heap. Only where the very value counts, as in a comparison or a wider sum, and its range
// does not show that it fits, is it wrapped by a typed signal, which costs no gate.

#include "input/rtl/translation.hpp"

#include <utility>

#include "input/rtl/formula_writer.hpp"
#include "input/rtl/word_flow.hpp"

namespace voltadd {
namespace {

constexpr int deepest_logic = 1500;  ///< In cells. It keeps the recursion on the stack.

class Translator {
 public:
  Translator(const RtlModule& module, DatapathText& text)
      : module_(module), text_(text), flow_(module), writer_(text) {
    for (const RtlWire& wire : module.wires) {
      if (!wire.bits.empty()) wires_.emplace(wire.bits[0].cell, &wire);
    }
  }

  Translation run(const std::vector<const RtlWire*>& wanted) {
    const std::vector<int> live = module_.live_cells();
    for (const int id : live) {
      for (const auto& [pin, bits] : module_.cells[id].pins)
        count_readings(bits, module_.cells[id].flag(pin + "_SIGNED"));
    }
    for (const RtlWire& wire : module_.wires) {
      if (wire.is_output || std::ranges::count(wanted, &wire) > 0) count_readings(wire.bits, wire.is_signed);
    }
    spread_signs();
    for (const int id : live) {
      if (!module_.cells[id].is_register()) continue;
      for (const Chunk& part : chunks_of(module_.bits_of(id))) add_register(part);
    }
    for (const RtlWire& wire : module_.wires) {
      if (wire.is_output) add_output(wire);
      if (wire.is_input && !wire.is_signed && wire.bits.size() > 1 && signs_.contains(wire.bits.back()))
        found_.used_as_signed.push_back(wire.name);
    }
    for (const RtlWire* wire : wanted) {
      writer_.place = wire->place;
      found_.signals[wire->name] = wire->is_output || wire->is_input
                                       ? wire->name
                                       : writer_.named(word(wire->bits, wire->is_signed)).text;
    }
    found_.places = std::move(writer_.places);
    found_.reciprocals = std::move(writer_.reciprocals);
    return std::move(found_);
  }

 private:
  /// Neighbouring bits of one word, `offset` places up in another.
  struct Chunk {
    RtlBit first;
    int width = 0;
    int offset = 0;
  };
  /// What a register takes, in the clocks in which it does.
  struct Load {
    Expression value;
    Expression enable;
  };

  static Expression number(WideInt value) { return FormulaWriter::number(value); }
  static bool is_fixed(const RtlBits& bits) { return std::ranges::all_of(bits, &RtlBit::is_constant); }

  [[nodiscard]] std::vector<Chunk> chunks_of(const RtlBits& bits) const {
    std::vector<Chunk> chunks;
    for (int place = 0; place < size_of(bits); ++place) {
      const RtlBit bit = bits[place];
      if (bit.is_constant()) continue;
      const bool goes_on =
          place > 0 && bits[place - 1] == RtlBit{bit.cell, bit.place - 1} && !flow_.cuts.contains(bit);
      goes_on ? void(++chunks.back().width) : chunks.push_back({bit, 1, place});
    }
    return chunks;
  }
  [[nodiscard]] RtlBits bits_of(const Chunk& chunk) const {
    return part_of(module_.bits_of(chunk.first.cell), chunk.first.place, chunk.width);
  }

  void count_readings(const RtlBits& bits, bool is_signed) {
    const RtlBits core = core_of(bits);
    for (const Chunk& chunk : chunks_of(core)) ++readings_[chunk.first.cell];
    if (core.size() > 1 && bits.back() == core.back() && (is_signed || core.size() < bits.size()))
      signs_.insert(core.back());
  }

  /// What a register or a multiplexer passes on as a sign was one before.
  void spread_signs() {
    for (RtlBits open(signs_.begin(), signs_.end()); !open.empty();) {
      const RtlBit bit = open.back();
      open.pop_back();
      if (bit.is_constant() || !module_.cells[bit.cell].is_any({"mux", "dff", "adff"})) continue;
      for (const auto& [pin, bits] : module_.cells[bit.cell].pins) {
        if (pin != "S" && signs_.insert(bits[bit.place]).second) open.push_back(bits[bit.place]);
      }
    }
  }

  /// The outermost wire that is just these bits. An output's name is for the output alone, unless
  /// `is_stored`.
  [[nodiscard]] const RtlWire* wire_of(const RtlBits& bits, bool is_stored = false) const {
    const RtlWire* best = nullptr;
    const auto rank = [&](const RtlWire* own) {
      return std::tuple(own->bits.size() != bits.size(), std::ranges::count(own->name, '.'), own->is_output,
                        own->name.size(), own->name);
    };
    for (auto [entry, end] = wires_.equal_range(bits[0].cell); entry != end; ++entry) {
      const RtlWire* wire = entry->second;
      if (core_of(wire->bits) == core_of(bits) && !wire->is_input &&
          (!wire->is_output || (is_stored && wire->bits == bits)) &&
          (best == nullptr || rank(wire) < rank(best)))
        best = wire;
    }
    return best;
  }
  [[nodiscard]] std::string label_of(const RtlBits& bits) const {
    const RtlWire* wire = wire_of(bits);
    return wire == nullptr ? "" : wire->name;
  }

  /// The very value of some bits.
  Expression word(const RtlBits& bits, bool is_signed) {
    if (bits.empty()) return number(0);
    const RtlBits core = core_of(bits);
    if (core.size() < bits.size() && (is_signed || bits.back() == low_bit))
      return word(core, is_signed && bits.back() != low_bit);
    if (is_signed && bits.size() == 1) return writer_.negated(word(bits, false));
    return writer_.wrapped(residue(bits, is_signed), {size_of(bits), is_signed});
  }
  /// The same, signed or not as needs no wrap.
  Expression any_word(const RtlBits& bits, bool likely_signed) {
    return word(bits, fitting_sign({residue(bits, likely_signed)}, size_of(bits), likely_signed));
  }

  static bool fitting_sign(const std::vector<Expression>& values, int width, bool likely_signed) {
    for (const Expression& value : values) {
      const auto fits = [&](bool is_signed) {
        return WordType{width, is_signed}.range().contains(value.range);
      };
      if (!value.is_constant() && width > 1 && width <= max_signal_bits && fits(true) != fits(false))
        return fits(true);
    }
    return likely_signed && width > 1;
  }

  Expression residue(const RtlBits& bits, bool likely_signed) {
    if (const RtlBits core = core_of(bits); core.size() < bits.size())
      return word(core, bits.back() != low_bit);
    if (size_of(bits) > max_signal_bits) return writer_.wrapped({}, {size_of(bits)});
    const std::vector<Chunk> chunks = chunks_of(bits);
    Expression total = number(0);
    for (auto chunk = chunks.rbegin(); chunk != chunks.rend(); ++chunk) {
      const Expression own = chunk->offset + chunk->width == size_of(bits) ? residue(*chunk, likely_signed)
                                                                           : word(bits_of(*chunk), false);
      total = FormulaWriter::sum(total, writer_.product(number(WideInt{1} << chunk->offset), own));
    }
    std::uint64_t ones = 0;
    for (int place = 0; place < size_of(bits); ++place)
      ones |= bits[place] == high_bit ? std::uint64_t{1} << place : 0;
    const WordType type{size_of(bits), likely_signed};
    total = FormulaWriter::sum(total, number(type.value(type.wrap(ones))));
    if (total.label.empty() && total.level != Expression::Level::name) total.label = label_of(bits);
    return total;
  }

  Expression residue(const Chunk& chunk, bool likely_signed) {
    const std::pair key(chunk.first, chunk.width);
    if (known_.contains(key)) return known_.at(key);
    const RtlCell& cell = module_.cells[chunk.first.cell];
    if (++depth_ > deepest_logic)
      cell.fail(fmt::format("its logic is more than {} operators deep", deepest_logic));
    const std::string outer = std::exchange(
        writer_.place,
        cell.place.empty() || cell.is_register() || cell.type == "input" ? writer_.place : cell.place);
    Expression value = cell.is_register()  ? stored_part(chunk)
                       : cell.is_bitwise() ? bitwise(cell, chunk, likely_signed)
                                           : whole_part(cell, chunk);
    writer_.place = outer;
    --depth_;
    return known_[key] = std::move(value);
  }

  /// A sum that is read once, and whole, goes into its reader's formula. Any other gets a signal.
  Expression whole_part(const RtlCell& cell, const Chunk& chunk) {
    const int id = chunk.first.cell;
    if (cell.type == "input")
      return writer_.shifted_right(
          {cell.name,
           parse_type(std::ranges::find(text_.inputs, cell.name, &DatapathText::Entry::name)->text).range()},
          chunk.first.place);
    if (!cell.is_arithmetic()) return truth_of(cell, label_of({chunk.first}));
    const RtlWire* wire = wire_of(module_.bits_of(id));
    const bool is_whole = chunk.width == cell.width;
    Expression value = is_whole ? arithmetic(cell) : residue(Chunk{{id, 0}, cell.width}, false);
    if (is_whole && wire != nullptr) value.label = wire->name;
    if (!is_whole || readings_[id] > 1 || WordType::of(value.range).width > max_signal_bits) {
      const bool is_signed = cell.flag("A_SIGNED") || signs_.contains({id, cell.width - 1}) ||
                             (wire != nullptr && wire->is_signed);
      const bool fits = WordType::of(value.range).width <= cell.width;
      value = writer_.named(fits ? value : writer_.wrapped(value, {cell.width, is_signed && cell.width > 1}));
    }
    return writer_.shifted_right(value, chunk.first.place);
  }

  Expression arithmetic(const RtlCell& cell) {
    const bool is_signed = cell.flag("A_SIGNED");
    if (cell.is_any({"div", "mod"})) {
      const Expression x = writer_.named(word(cell.pins.at("A"), is_signed));
      const Expression y = writer_.named(word(cell.pins.at("B"), is_signed));
      return cell.type == "div" ? writer_.quotient(x, y) : writer_.remainder(x, y);
    }
    const RtlBits a = cell.operand("A");
    Expression x = residue(a, is_signed || is_fixed(a));
    if (cell.type == "neg") return writer_.negated(x);
    const RtlBits b = cell.operand("B");
    Expression y = residue(b, is_signed || is_fixed(b));
    if (cell.type != "mul") return FormulaWriter::sum(x, cell.type == "sub" ? writer_.negated(y) : y);
    if ((!x.is_constant() && !y.is_constant()) ||
        WordType::of(x.range).width + WordType::of(y.range).width > max_signal_bits) {
      x = any_word(a, is_signed || is_fixed(a));
      y = any_word(b, is_signed || is_fixed(b));
    }
    return writer_.product(x, y);
  }

  /// Whether any of the parts has a 1, or with `all` whether all have only ones.
  Expression reduced(std::span<const Chunk> parts, bool all, const std::string& label) {
    if (parts.size() == 1) {
      const Expression value = any_word(bits_of(parts[0]), false);
      const WideInt ones = value.range.low < 0 ? -1 : (WideInt{1} << parts[0].width) - 1;
      return writer_.compared(value, all ? "==" : "!=", number(all ? ones : 0), label);
    }
    const Expression lower = reduced(parts.first(parts.size() / 2), all, "");
    const Expression upper = reduced(parts.subspan(parts.size() / 2), all, "");
    return all ? writer_.select(lower, upper, number(0), label)
               : writer_.select(lower, number(1), upper, label);
  }
  Expression reduced(const RtlBits& bits, bool all, const std::string& label = "") {
    const bool is_decided = std::ranges::count(bits, all ? low_bit : high_bit) > 0;
    return is_decided || is_fixed(bits) ? number(is_decided != all ? 1 : 0)
                                        : reduced(chunks_of(bits), all, label);
  }

  Expression truth_of(const RtlCell& cell, const std::string& label) {
    const RtlBits& a = cell.pins.at("A");
    if (cell.is_any({"reduce_and", "reduce_or", "reduce_bool"}))
      return reduced(a, cell.type == "reduce_and", label);
    if (cell.type == "logic_not") {
      const bool is_word = chunks_of(a).size() == 1 && size_of(a) <= max_signal_bits;
      return writer_.compared(is_word ? any_word(a, false) : reduced(a, false), "==", number(0), label);
    }
    if (cell.is_any({"reduce_xor", "reduce_xnor"})) return parity(a, cell.type == "reduce_xnor", label);
    const bool is_logic = cell.is_any({"logic_and", "logic_or"});
    const Expression x = is_logic ? reduced(a, false) : word(a, cell.flag("A_SIGNED"));
    const Expression y =
        is_logic ? reduced(cell.pins.at("B"), false) : word(cell.pins.at("B"), cell.flag("B_SIGNED"));
    if (is_logic)
      return cell.type == "logic_and" ? writer_.select(x, y, number(0), label)
                                      : writer_.select(x, number(1), y, label);
    static const std::map<std::string, std::string_view> relations{{"lt", "<"},  {"le", "<="}, {"gt", ">"},
                                                                   {"ge", ">="}, {"eq", "=="}, {"eqx", "=="},
                                                                   {"ne", "!="}, {"nex", "!="}};
    if (!relations.contains(cell.type))
      cell.fail(
          fmt::format("Yosys makes a cell ${} of this, which cannot be taken; write it with plain operators",
                      one_line(cell.type)));
    return writer_.compared(x, relations.at(cell.type), y, label);
  }

  Expression parity(const RtlBits& bits, bool is_even, const std::string& label) {
    const int half = size_of(bits) / 2;
    const Expression upper =
        half == 0 ? word(bits, false) : parity(part_of(bits, half, size_of(bits) - half), false, "");
    return writer_.compared(upper, is_even ? "==" : "!=",
                            half == 0 ? number(0) : parity(part_of(bits, 0, half), false, ""), label);
  }

  /// Only the bits that are asked for are built, so one multiplexer may pass several words.
  Expression bitwise(const RtlCell& cell, const Chunk& chunk, bool likely_signed) {
    const std::string label = label_of(bits_of(chunk));
    const auto inverse_of = [&](const Expression& x) {
      return chunk.width == 1 ? writer_.compared(x, "==", number(0), label)
                              : FormulaWriter::sum(writer_.negated(x), number(-1));
    };
    RtlBits a = part_of(cell.pins.at("A"), chunk.first.place, chunk.width);
    if (cell.type == "not") return inverse_of(chunk.width == 1 ? word(a, false) : residue(a, likely_signed));
    RtlBits b = part_of(cell.pins.at("B"), chunk.first.place, chunk.width);
    if (cell.type == "mux") {
      const bool is_signed =
          fitting_sign({residue(a, likely_signed), residue(b, likely_signed)}, chunk.width, likely_signed);
      const std::array parts{word(cell.pins.at("S"), false), word(b, is_signed), word(a, is_signed)};
      return writer_.select(parts[0], parts[1], parts[2], label);
    }
    const auto is_one_bit = [](const RtlBits& bits) {
      return std::ranges::count(bits, bits[0]) == std::ssize(bits);
    };
    if (!is_one_bit(a)) std::swap(a, b);
    if (!is_one_bit(a)) {
      Expression total = number(0);
      for (int place = chunk.width - 1; place >= 0; --place)
        total = FormulaWriter::sum(
            total, writer_.product(number(WideInt{1} << place),
                                   word({{chunk.first.cell, chunk.first.place + place}}, false)));
      return total;
    }
    // One bit decides for the whole word, as in x & {8{keep}}.
    const Expression condition = word({a[0]}, false);
    const Expression x = any_word(b, likely_signed);
    const WordType type{chunk.width, x.range.low < 0};
    if (cell.type == "and") return writer_.select(condition, x, number(0), label);
    if (cell.type == "or") return writer_.select(condition, writer_.wrapped(number(-1), type), x, label);
    if (chunk.width == 1) return writer_.compared(condition, cell.type == "xor" ? "!=" : "==", x, label);
    const Expression other = writer_.wrapped(inverse_of(x), type);
    return writer_.select(condition, cell.type == "xor" ? other : x, cell.type == "xor" ? x : other, label);
  }

  /// The word of a register that has this bit.
  [[nodiscard]] Chunk part_with(RtlBit bit) const {
    const std::vector<Chunk> parts = chunks_of(module_.bits_of(bit.cell));
    return *std::ranges::find_if(parts, [&](const Chunk& own) { return bit.place < own.offset + own.width; });
  }
  Expression stored_part(const Chunk& chunk) {
    const Chunk part = part_with(chunk.first);
    return writer_.shifted_right(stored(part, likely_sign(part)), chunk.first.place - part.offset);
  }

  [[nodiscard]] bool likely_sign(const Chunk& part) const {
    const RtlWire* wire = wire_of(bits_of(part), true);
    if (wire != nullptr && wire->is_output) return wire->is_signed;
    return part.width > 1 && ((wire != nullptr && wire->is_signed) || signs_.contains(bits_of(part).back()));
  }

  /// A register counts as having every value of its type, so that the proof needs nothing but one clock.
  const Expression& stored(const Chunk& part, bool is_signed) {
    const auto [place, is_new] = registers_.try_emplace(part.first);
    if (!is_new) return place->second;
    const RtlWire* wire = wire_of(bits_of(part), true);
    const RtlWire* around = wire_of(module_.bits_of(part.first.cell), true);
    if (wire != nullptr && around != nullptr &&
        std::ranges::count(wire->name, '.') > std::ranges::count(around->name, '.'))
      wire = nullptr;
    const std::string label =
        wire != nullptr     ? wire->name
        : around == nullptr ? ""
        : part.width == 1   ? fmt::format("{}[{}]", around->name, part.offset)
                          : fmt::format("{}[{}:{}]", around->name, part.offset + part.width - 1, part.offset);
    const bool is_output = wire != nullptr && wire->is_output;
    if (is_output) stored_outputs_.insert(wire);
    return place->second = {.text = is_output ? label : writer_.new_name(label),
                            .range = WordType{part.width, is_output ? wire->is_signed : is_signed}.range(),
                            .label = label};
  }

  /// A multiplexer that passes the register's own word gives it an enable, unless data decides: an enable
  /// would keep that data exact. Unset if no path does that.
  std::optional<Load> load_of(const RtlBits& bits, const Chunk& part) {
    if (bits == bits_of(part)) return Load{number(0), number(0)};
    const std::vector<Chunk> chunks = chunks_of(bits);
    if (chunks.empty() || chunks[0].width != part.width) return std::nullopt;
    const RtlCell& cell = module_.cells[bits[0].cell];
    if (cell.type != "mux" || flow_.swayed.contains(cell.pins.at("S")[0])) return std::nullopt;
    const std::pair key(bits[0], part.first);
    if (loads_.contains(key)) return loads_.at(key);
    if (++depth_ > deepest_logic)
      cell.fail(fmt::format("its logic is more than {} operators deep", deepest_logic));
    const std::array sides{part_of(cell.pins.at("A"), bits[0].place, part.width),
                           part_of(cell.pins.at("B"), bits[0].place, part.width)};
    const std::array found{load_of(sides[0], part), load_of(sides[1], part)};
    --depth_;
    if (!found[0] && !found[1]) return loads_[key] = std::nullopt;
    if (!cell.place.empty()) writer_.place = cell.place;
    const auto side = [&](int i) {
      return found.at(i) ? found.at(i).value() : Load{residue(sides.at(i), likely_sign(part)), number(1)};
    };
    const auto [a, b] = std::array{side(0), side(1)};
    const Expression condition = word(cell.pins.at("S"), false);
    Load load{a.enable.is(0) ? b.value : a.value, writer_.select(condition, b.enable, a.enable)};
    if (!a.enable.is(0) && !b.enable.is(0)) {
      const WordType type{part.width, fitting_sign({a.value, b.value}, part.width, likely_sign(part))};
      const Expression if_true = writer_.wrapped(b.value, type);
      load.value = writer_.select(condition, if_true, writer_.wrapped(a.value, type));
    }
    return loads_[key] = load;
  }

  void add_register(const Chunk& part) {
    const RtlCell& cell = module_.cells[part.first.cell];
    const RtlBits next = part_of(cell.pins.at("D"), part.offset, part.width);
    writer_.place = cell.place;
    const std::optional<Load> found = load_of(next, part);
    const Load load = found ? *found : Load{residue(next, likely_sign(part)), number(1)};
    writer_.place = cell.place;
    const Expression own = stored(part, fitting_sign({load.value}, part.width, likely_sign(part)));
    const WordType type{part.width, own.range.low < 0};
    if (load.value.range.low < 0 && !type.is_signed && fitting_sign({load.value}, part.width, false))
      signs_.insert(bits_of(part).back());
    std::uint64_t start = 0;
    for (int place = 0; place < part.width; ++place)
      start |= cell.start[part.offset + place].value_or(false) ? std::uint64_t{1} << place : 0;
    const Expression first = number(type.value(type.wrap(start)));
    const std::string enable = load.enable.is_constant() ? "" : ", " + writer_.named(load.enable).text;
    writer_.define(
        own.text,
        fmt::format("reg({}{})",
                    (load.enable.is(0) ? first : FormulaWriter::brought_near(load.value, type)).text, enable),
        type, own.label);
    if (start != 0) text_.starts.push_back({own.text, first.text});
    if (text_.reset && cell.type == "dff") text_.unreset.push_back({own.text});
    if (std::ranges::none_of(bits_of(part), [&](RtlBit bit) { return flow_.fed.contains(bit); }))
      found_.counters.push_back(own.text);
  }

  void add_output(const RtlWire& port) {
    writer_.place = port.place;
    const WordType type{size_of(port.bits), port.is_signed};
    const Expression value = residue(port.bits, port.is_signed);
    if (!stored_outputs_.contains(&port))
      writer_.define(port.name, FormulaWriter::brought_near(value, type).text, type, port.name);
    const RtlBits core = core_of(port.bits);
    const std::vector<Chunk> fields = chunks_of(core);
    const bool is_one_word = fields.size() == 1 || (fields.size() == 2 && fields[1].width == 1 &&
                                                    fields[1].first.cell == fields[0].first.cell);
    if (type.width == 1 || !is_one_word ||
        std::ranges::none_of(core, [&](RtlBit bit) { return flow_.worked.contains(bit); }))
      return;
    found_.data_outputs.push_back(port.name);
    if (!port.is_signed && port.bits.back() != low_bit &&
        (value.range.low < 0 || signs_.contains(core.back())))
      found_.used_as_signed.push_back(port.name);
  }

  const RtlModule& module_;
  DatapathText& text_;
  WordFlow flow_;
  FormulaWriter writer_;
  Translation found_;
  std::multimap<int, const RtlWire*> wires_;            ///< By the cell of their lowest bit.
  std::map<int, int> readings_;                         ///< By cell.
  std::set<RtlBit> signs_;                              ///< The bits that something takes as a word's sign.
  std::map<std::pair<RtlBit, int>, Expression> known_;  ///< By a chunk's first bit and width.
  std::map<RtlBit, Expression> registers_;
  std::map<std::pair<RtlBit, RtlBit>, std::optional<Load>> loads_;  ///< By multiplexer and register.
  std::set<const RtlWire*> stored_outputs_;
  int depth_ = 0;
};

}  // namespace

Translation translate(const RtlModule& module, const std::vector<const RtlWire*>& wanted,
                      DatapathText& text) {
  return Translator(module, text).run(wanted);
}

}  // namespace voltadd
