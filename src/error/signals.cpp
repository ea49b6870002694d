#include "error/bit_chances.hpp"
#include "error/independent.hpp"
#include "support/size.hpp"

namespace voltadd::independent {

SignalChances signal_chances(const Inputs& inputs, int width) {
  SignalChances chances(width);
  for (int hi = 0; hi < width; ++hi) {
    double above = 1;
    for (int lo = hi; lo >= 0; --lo) {
      const double generated = above * role_chance(inputs, lo, Role::generate);
      above *= role_chance(inputs, lo, Role::propagate);
      chances.set(hi, lo, generated, above);
    }
  }
  return chances;
}

std::vector<double> wrong_bit_chances(const Windows& windows, const Inputs& inputs) {
  const int width = size_of(windows) - 1;
  std::vector<double> carry{0};
  std::vector<double> wrong;
  for (int k = 0; k <= width; ++k) {
    double late = carry[windows[k].lowest];
    for (int m = windows[k].lowest; m < k; ++m) late *= role_chance(inputs, m, Role::propagate);
    const double p = k < width ? role_chance(inputs, k, Role::propagate) : 0;
    if (weight_sign(k, width, inputs.is_signed) == 0) late = 0;
    wrong.push_back(windows[k].propagate ? late : p * (1 - late) + (1 - p) * late);
    if (k < width) carry.push_back(role_chance(inputs, k, Role::generate) + p * carry.back());
  }
  return wrong;
}

}  // namespace voltadd::independent
