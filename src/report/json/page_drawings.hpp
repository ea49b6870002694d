#pragma once

#include <map>

#include "report/json/document.hpp"
#include "study/results.hpp"

namespace voltadd {

/// The circuits as report.html draws them. Each is kept once, for all the points that have it.
class PageDrawings {
 public:
  /// The place of the point's drawing.
  std::size_t of(const FrontResult& front, const PointResult& point);
  Json take() { return std::move(all_); }

 private:
  std::map<const Datapath*, FilterResponse> responses_;
  std::map<std::string, std::size_t> places_;
  Json all_ = Json::array();
};

}  // namespace voltadd
