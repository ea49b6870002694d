#include "search/precision/sum_shapes.hpp"

namespace voltadd {

std::vector<SumShape> shapes_to_try(const Datapath& datapath, const QuickCells& cells) {
  if (!datapath.has_products() || datapath.gates)
    return {{false, false, true}, {true, true, true},   {false, false, false}, {true, false, true},
            {false, true, true},  {true, false, false}, {false, true, false},  {true, true, false}};
  // A product's columns are tall, so the order of their adders matters most.
  using enum AdderTiming;
  std::vector<SumShape> shapes{{true, false, false, gates},
                               {true, true, true, gates},
                               {true, false, true, gates},
                               {true, true, false, gates}};
  if (cells.cuts().adder(3) == nullptr) return shapes;
  shapes[2] = {true, false, true, cells.has_quick_carry_rise() ? quick_rise : cell, SumShape::Cells::plain};
  shapes[3] = shapes[0];
  shapes[0] = turned(shapes[2]);
  shapes[0].extends_signs = false;
  return shapes;
}

std::vector<SumShape> hurried_shapes(const Datapath& datapath, const QuickCells& cells) {
  using enum AdderTiming;
  SumShape lean{.tree = true, .order = gates};
  if (cells.cuts().adder(3) != nullptr && !datapath.gates)
    std::tie(lean.order, lean.cells) =
        std::pair(cells.has_quick_carry_rise() ? quick_rise : cell, SumShape::Cells::plain);
  std::vector shapes(2, lean);
  shapes[1].prefix = true;
  if (datapath.has_feedback()) shapes.push_back(quickest_shapes[0]);
  return shapes;
}

SumShape turned(SumShape shape) {
  if (shape.cells == SumShape::Cells::none) return shape;
  shape.cells = shape.cells == SumShape::Cells::plain ? SumShape::Cells::inverted : SumShape::Cells::plain;
  if (shape.order != AdderTiming::cell)
    shape.order = shape.order == AdderTiming::quick_rise ? AdderTiming::quick_fall : AdderTiming::quick_rise;
  return shape;
}

}  // namespace voltadd
