#include "search/mapping/time_budget.hpp"

#include <doctest/doctest.h>

namespace voltadd {
namespace {

// The times here are hours, so that the tests' own run time does not count.
constexpr double hour_s = 3600;

}  // namespace

TEST_CASE("a time budget keeps the time free that its designs still need") {
  TimeBudget time({.time_limit_s = 100 * hour_s}, std::chrono::steady_clock::now());
  time.open_part(0.5);
  time.open_stage(0.2);
  CHECK(time.stage_left_s() == doctest::Approx(10 * hour_s).epsilon(0.01));
  CHECK_FALSE(time.is_stage_over());

  time.note_anneal(1000, 100 * hour_s, 1000, 2000);
  CHECK(time.moves_per_s() == doctest::Approx(0.5));
  CHECK_THROWS_AS(time.require_design(), TooLittleTime);
  CHECK_FALSE(time.was_cut());

  time.note_closing(1000, 30 * hour_s, true);
  CHECK_NOTHROW(time.require_design());
  time.open_part(1);
  CHECK(time.part_left_s() < 100 * hour_s - 1);
  CHECK(time.is_stage_over());
  CHECK(time.was_cut());
}

TEST_CASE("a stage that makes no design leaves time for the first") {
  TimeBudget time({.time_limit_s = 100 * hour_s}, std::chrono::steady_clock::now());
  time.open_part(1);
  time.open_preparation(0.5);
  CHECK(time.stage_left_s() == doctest::Approx(50 * hour_s).epsilon(0.01));

  time.note_anneal(1000, 3 * hour_s, 0, 0);
  REQUIRE(time.design_s() > 50 * hour_s);
  time.open_preparation(0.5);
  CHECK(time.stage_left_s() > hour_s);
  CHECK(time.stage_left_s() + time.design_s() < 100 * hour_s);
}

TEST_CASE("without a limit, only the interrupt ends a stage") {
  std::atomic<bool> interrupt = false;
  TimeBudget time({.interrupt = &interrupt}, std::chrono::steady_clock::now());
  time.note_anneal(1e6, 1e9, 0, 0);
  time.open_part(0.1);
  time.open_stage(0);
  CHECK_FALSE(time.is_stage_over());
  CHECK(std::isinf(time.anneal_left_s()));
  interrupt = true;
  CHECK(time.is_stage_over());
  CHECK(time.anneal_left_s() <= 0);
}

}  // namespace voltadd
