#pragma once

#include "datapath/product.hpp"
#include "support/random.hpp"

namespace voltadd {

/// Changes which of a product's bits are added, ORed or dropped.
void move_partial_products(const Datapath& datapath, int term, Precision& precision, Random& random);

}  // namespace voltadd
