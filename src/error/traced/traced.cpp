#include "error/traced/traced.hpp"

#include <algorithm>
#include <numeric>
#include "error/traced/lane_values.hpp"
#include "error/traced/lanes.hpp"
#include "error/witness.hpp"
#include "support/size.hpp"
#include "support/vectorized.hpp"

namespace voltadd::traced {
namespace {

struct PlaneBits {
  const Lanes& p;
  const Lanes& g;
  const Lanes& a;
};

/// What a scan counts, beside the rows in error.
struct Wanted {
  bool sizes = false;
  bool squares = false;
  bool largest = false;
  bool signs = false;
  bool wrong_bits = false;
  bool ratios = false;
  bool octaves = false;
};

/// Counts over the bits of |error|, from which every metric is a sum with no rounding until the end.
class Scan {
 public:
  Scan(const Readout& readout, const Inputs& inputs, Wanted wanted, Blocks blocks = {})
      : blocks_(blocks),
        readout_(readout),
        trace_(*inputs.trace),
        is_signed_(inputs.is_signed),
        wanted_(wanted),
        bits_(trace_.width() + (is_signed_ ? 0 : 1)),
        sum_(bits_),
        wrong_(bits_),
        size_(bits_),
        set_(bits_),
        set_negative_(bits_),
        wrong_count_(trace_.width() + 1),
        pairs_(wanted.squares ? bits_ * bits_ : 0),
        octaves_(wanted.octaves ? 2 * bits_ : 0) {
    run_vectorized([this] {
      for (std::size_t block = blocks_.first; block < std::min(blocks_.end, trace_.blocks()); ++block)
        scan_block(block);
    });
  }

  [[nodiscard]] double rows() const { return static_cast<double>(blocks_.rows(trace_)); }
  [[nodiscard]] double error_rate() const { return erring_.total() / rows(); }
  [[nodiscard]] double wrong_bit_chance(int k) const { return wrong_count_[k].total() / rows(); }
  [[nodiscard]] std::size_t worst_row() const { return worst_row_; }
  [[nodiscard]] BigInt worst_error() const {
    return (worst_negative_ ? -1 : 1) * to_integer(largest_, bits_, false);
  }

  [[nodiscard]] double mean_size() const {
    double sum = 0;
    for (int k = 0; k < bits_; ++k) sum += std::ldexp(set_[k].total(), k);
    return sum / rows();
  }
  [[nodiscard]] double mean_square() const {
    double sum = 0;
    for (int k = 0; k < bits_; ++k) {
      for (int j = 0; j <= k; ++j) sum += std::ldexp(pairs_[k * bits_ + j].total(), j + k + (j < k ? 1 : 0));
    }
    return sum / rows();
  }
  [[nodiscard]] double mean() const {
    BigInt sum;
    for (int k = 0; k < bits_; ++k)
      sum += BigInt(set_[k].total() - 2 * set_negative_[k].total()) * power_of_two(k);
    return sum.convert_to<double>() / rows();
  }

  [[nodiscard]] double mean_ratio() const {
    return std::accumulate(ratios_.begin(), ratios_.end(), 0.0) / rows();
  }
  [[nodiscard]] double largest_ratio() const { return std::ranges::max(largest_ratios_); }
  [[nodiscard]] ErrorHistogram histogram() const {
    ErrorHistogram histogram;
    for (int k = 0; k < bits_; ++k) {
      histogram.positive.push_back(octaves_[k].total() / rows());
      histogram.negative.push_back(octaves_[bits_ + k].total() / rows());
    }
    return histogram;
  }

 private:
  void scan_block(std::size_t block) {
    const Lanes* p = as_lanes(trace_.propagates(block));
    const Lanes* g = as_lanes(trace_.generates(block));
    const int width = trace_.width();
    const Lanes* a = as_lanes(trace_.first_operands(block));
    const Lanes none{};
    const auto at = [&](int k) {
      return k >= 0 && k < width ? PlaneBits{p[k], g[k], a[k]} : PlaneBits{none, none, none};
    };
    const int bits = bits_;
    LaneCell* sum = sum_.data();
    LaneCell* wrong = wrong_.data();
    Lanes filled = ~Lanes{};  // Rows past the end add 0 and 0, which a constant output would get wrong.
    const std::size_t left = trace_.rows() - block * Trace::block_rows;
    for (std::size_t word = left / 64; word < Trace::block_words; ++word)
      filled[word] = word == left / 64 ? (std::uint64_t{1} << (left % 64)) - 1 : 0;
    Lanes carry{};
    Lanes through = ~Lanes{};  // The whole window propagates, so any carry comes from below it.
    Lanes erring{};
    Lanes negative{};
    for (int k = 0; k < bits; ++k) {
      const int lowest = readout_[k].lowest;
      if (k > 0 && lowest == readout_[k - 1].lowest) {
        through &= p[k - 1];
      } else {
        through = ~Lanes{};
        for (int m = lowest; m < k; ++m) through &= p[m];
      }
      Lanes bad = carry;
      read_output(bad, readout_[k], through, at(lowest - 1), at(k));
      if (const int source = readout_[k].copy_of; source >= 0) bad = sum[source].bits ^ wrong[source].bits;
      Lanes bit = carry ^ at(k).p;
      bad = (bad ^ bit) & filled;
      carry = at(k).g | (at(k).p & carry);
      if (is_signed_ && k == width - 1) bit = ~bit;
      negative = (negative & ~bad) | (bad & ~bit);  // The highest wrong bit decides the sign.
      erring |= bad;
      sum[k].bits = bit;
      wrong[k].bits = bad;
    }
    if (!any(erring)) return;
    erring_.add(erring);
    for (int k = 0; k < bits && wanted_.wrong_bits; ++k) wrong_count_[k].add(wrong[k].bits);
    if (wanted_.sizes || wanted_.squares || wanted_.largest || wanted_.ratios || wanted_.octaves)
      count_sizes(block, negative);
  }

  void count_sizes(std::size_t block, const Lanes& negative) {
    const int bits = bits_;
    LaneCell* size = size_.data();
    Lanes borrow{};
    for (int k = 0; k < bits; ++k) {
      const Lanes bad = wrong_[k].bits;
      size[k].bits = bad ^ borrow;
      borrow = (bad & ~(sum_[k].bits ^ negative)) | (~bad & borrow);
      if (wanted_.sizes) set_[k].add(size[k].bits);
      if (wanted_.signs) set_negative_[k].add(size[k].bits & negative);
    }
    if (wanted_.squares) count_pairs();
    if (wanted_.largest) find_largest(block, negative);
    if (wanted_.ratios) sum_ratios();
    if (wanted_.octaves) count_octaves(negative);
  }

  void sum_ratios() {
    for (int word = 0; word < Trace::block_words; ++word) {
      // The top bit of a signed sum is stored inverted. A negative sum's size is its complement plus 1.
      const std::uint64_t negative = is_signed_ ? ~sum_[bits_ - 1].bits[word] : 0;
      LaneValues sums =
          lane_values(bits_ - (is_signed_ ? 1 : 0), [&](int k) { return sum_[k].bits[word] ^ negative; });
      const LaneValues ones = lane_values(1, [&](int) { return negative; });
      for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += ones[lane];
      add_ratios(lane_values(bits_, [&](int k) { return size_[k].bits[word]; }), sums, ratios_,
                 largest_ratios_);
    }
  }

  void count_octaves(const Lanes& negative) {
    Lanes above{};
    for (int k = bits_ - 1; k >= 0; --k) {
      const Lanes leading = size_[k].bits & ~above;
      octaves_[k].add(leading & ~negative);
      octaves_[bits_ + k].add(leading & negative);
      above |= leading;
    }
  }

  void count_pairs() {
    std::array<int, max_width + 1> used;  // NOLINT(*-member-init): filled as it is read
    int count = 0;
    for (int k = 0; k < bits_; ++k) {
      const Lanes bit = size_[k].bits;
      if (!any(bit)) continue;
      used[count++] = k;
      BitCount* row = &pairs_[static_cast<std::size_t>(k) * bits_];
      for (int i = 0; i < count; ++i) row[used[i]].add(bit & size_[used[i]].bits);
    }
  }

  void find_largest(std::size_t block, const Lanes& negative) {
    Lanes level = ~Lanes{};
    Lanes above{};
    for (int k = bits_ - 1; k >= 0; --k) {
      if (largest_[k]) {
        level &= size_[k].bits;
      } else {
        above |= level & size_[k].bits;
      }
    }
    if (!any(above)) return;
    for (int k = bits_ - 1; k >= 0; --k) {
      largest_[k] = any(above & size_[k].bits);
      if (largest_[k]) above &= size_[k].bits;
    }
    int word = 0;
    while (above[word] == 0) ++word;
    const int bit = std::countr_zero(above[word]);
    worst_row_ = block * Trace::block_rows + static_cast<std::size_t>(64 * word + bit);
    worst_negative_ = ((negative[word] >> bit) & 1U) != 0;
  }

  BitCount erring_;
  Blocks blocks_;
  const Readout& readout_;
  const Trace& trace_;
  bool is_signed_;
  Wanted wanted_;
  bool worst_negative_ = false;
  int bits_;
  std::vector<LaneCell> sum_, wrong_, size_;
  std::vector<BitCount> set_, set_negative_, wrong_count_, pairs_, octaves_;
  LaneValues ratios_{};
  LaneValues largest_ratios_{};
  Word largest_;
  std::size_t worst_row_ = 0;
};

}  // namespace

ErrorMetrics error_metrics(const Readout& readout, const Inputs& inputs, Blocks blocks) {
  const Scan scan(
      readout, inputs,
      {.sizes = true, .squares = true, .largest = true, .signs = true, .ratios = inputs.with_mred}, blocks);
  ErrorMetrics metrics;
  metrics.mae = scan.mean_size();
  metrics.mse = scan.mean_square();
  metrics.er = scan.error_rate();
  metrics.bias = scan.mean();
  if (inputs.with_mred) metrics.mred = scan.mean_ratio();
  set_worst_case(metrics, scan.worst_error(), inputs.trace->row(scan.worst_row()), inputs,
                 inputs.trace->width());
  return metrics;
}

double mean_absolute_error(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {.sizes = true}).mean_size();
}

double mean_squared_error(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {.squares = true}).mean_square();
}

double worst_case_error(const Readout& readout, const Inputs& inputs) {
  return abs(Scan(readout, inputs, {.largest = true}).worst_error()).convert_to<double>();
}

double error_rate(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {}).error_rate();
}

double mean_relative_error(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {.ratios = true}).mean_ratio();
}

double worst_relative_error(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {.ratios = true}).largest_ratio();
}

ErrorHistogram error_histogram(const Readout& readout, const Inputs& inputs) {
  return Scan(readout, inputs, {.octaves = true}).histogram();
}

std::vector<double> wrong_bit_chances(const Readout& readout, const Inputs& inputs) {
  const Scan scan(readout, inputs, {.wrong_bits = true});
  std::vector<double> chances(readout.size());
  for (int k = 0; k < size_of(readout); ++k) chances[k] = scan.wrong_bit_chance(k);
  return chances;
}

SignalChances signal_chances(const Trace& trace) {
  const int width = trace.width();
  std::vector<BitCount> generated(static_cast<std::size_t>(width) * width);
  std::vector<BitCount> propagated(generated.size());
  std::vector<BitCount> only_a(generated.size());
  run_vectorized([&] {
    for (std::size_t block = 0; block < trace.blocks(); ++block) {
      const Lanes* p = as_lanes(trace.propagates(block));
      const Lanes* g = as_lanes(trace.generates(block));
      const Lanes* a = as_lanes(trace.first_operands(block));
      for (int hi = 0; hi < width; ++hi) {
        Lanes above = ~Lanes{};
        for (int lo = hi; lo >= 0 && any(above); --lo) {
          generated[hi * width + lo].add(above & g[lo]);
          above &= p[lo];
          propagated[hi * width + lo].add(above);
          only_a[hi * width + lo].add(above & a[lo]);
        }
      }
    }
  });
  SignalChances chances(width);
  const auto rows = static_cast<double>(trace.rows());
  for (int hi = 0; hi < width; ++hi) {
    for (int lo = hi; lo >= 0; --lo) {
      chances.set(hi, lo, generated[hi * width + lo].total() / rows,
                  propagated[hi * width + lo].total() / rows, only_a[hi * width + lo].total() / rows);
    }
  }
  return chances;
}

double overflow_share(const Trace& trace) {
  BitCount overflows;
  for (std::size_t block = 0; block < trace.blocks(); ++block) {
    Lanes carry_in{};
    Lanes carry_out{};
    for (int k = 0; k < trace.width(); ++k) {
      carry_in = carry_out;
      carry_out = as_lanes(trace.generates(block))[k] | (as_lanes(trace.propagates(block))[k] & carry_in);
    }
    overflows.add(carry_in ^ carry_out);
  }
  return overflows.total() / static_cast<double>(trace.rows());
}

}  // namespace voltadd::traced
