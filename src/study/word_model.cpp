#include "study/word_model.hpp"

#include "evaluate/row_planes.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {
namespace {

Planes planes_from(std::span<const std::uint64_t> words, int width) {
  BitMatrix bits{};
  std::ranges::copy(words, bits.begin());
  transpose(bits);
  return {bits.begin(), bits.begin() + width};
}

/// Only a netlist of library cells with no flip-flop is read at its clock, if that is too soon.
bool reads_late(const Design& design) {
  return design.is_mapped() && !design.spec.is_clocked() &&
         critical_path_ps(design.delays) > deadline_ps(design.spec.clock_period_ps);
}

}  // namespace

void for_each_word(const Design& design, Clocking clocking, const Trace& rows, const OnWord& on_word) {
  const SettingSpec& spec = design.spec;
  if (design.is_mapped())
    return for_each_word(
        design.delays,
        std::max(spec.clock_period_ps, spec.registers ? 2 * critical_path_ps(design.delays) : 0), rows,
        on_word);
  if (spec.block.verilog) return for_each_word(spec.block.verilog->logic, rows, on_word);
  const ArcDelays delays = design.evaluator && clocking != spec.clocking
                               ? pipeline_delays(design.evaluator->setting(), design.voltages)
                               : design.delays;
  for_each_word(
      {*spec.block.circuit, delays, spec.clock_period_ps, design.workload.inputs.is_signed, clocking}, rows,
      on_word);
}

std::optional<std::string> caution_about_words(const Design& design) {
  if (!design.model || design.voltages.empty() || (design.is_mapped() && !design.spec.is_clocked()) ||
      design.model->closes(design.voltages))
    return std::nullopt;
  return "this design misses its clock; these are the words that it gives on a slower one";
}

WordModel::WordModel(Design design)
    : design_(std::move(design)),
      logic_(design_.spec.block.verilog && !reads_late(design_) ? &design_.spec.block.verilog->logic
                                                                : nullptr),
      result_bits_(design_.spec.block.format(is_signed()).bits) {
  design_.require(Feature::add, "add");
  if (width() > WordProgram::widest)
    reject("{}: add takes designs of up to {} bits, and this has {}", design_.file, WordProgram::widest,
           width());
  const Circuit* circuit = design_.spec.block.circuit.get();
  if (circuit == nullptr || reads_late(design_)) return;
  const ArcDelays delays = design_.circuit_delays();
  const Windows windows = windows_at(*circuit, delays, design_.spec.clock_period_ps);
  if (design_.spec.clocking == Clocking::reset || windows == powered_windows(*circuit, delays))
    program_.emplace(readout_of(*circuit, windows));
}

bool WordModel::add(const Rows& rows, const std::atomic<bool>& interrupt) const {
  std::optional<WaveSimulator> simulator;
  if (!program_ && logic_ == nullptr)
    simulator.emplace(
        design_.delays.graph ? design_.delays : design_.delays.with_graph(*design_.spec.block.circuit),
        design_.spec.clock_period_ps);
  const std::uint64_t operand_mask = (std::uint64_t{1} << width()) - 1;
  const int spare_bits = 64 - result_bits_;
  for (std::size_t first = 0; first < rows.words.size() && !interrupt; first += plane_rows) {
    const std::size_t count = std::min<std::size_t>(plane_rows, rows.words.size() - first);
    BitMatrix words{};
    if (program_) {
      for (std::size_t i = 0; i < count; ++i)
        words[i] = (*program_)(rows.a[first + i] & operand_mask, rows.b[first + i] & operand_mask);
    } else {
      const OperandPlanes planes{planes_from(rows.a.subspan(first, count), width()),
                                 planes_from(rows.b.subspan(first, count), width())};
      std::ranges::copy(logic_ != nullptr ? outputs_of(*logic_, planes.a, planes.b, UINT64_MAX)
                                          : simulator.value().add(planes),
                        words.begin());
      transpose(words);
    }
    for (std::size_t i = 0; i < count; ++i)
      rows.words[first + i] =
          is_signed()
              ? static_cast<std::uint64_t>(static_cast<std::int64_t>(words[i] << spare_bits) >> spare_bits)
              : words[i];
  }
  return !interrupt;
}

}  // namespace voltadd
