#pragma once

#include <array>
#include <deque>
#include <vector>

#include "search/mapping/key_hash.hpp"

namespace voltadd {

/// A map that only grows, and whose values stay where they are. An anneal looks up millions of keys, and with
/// open addressing each takes one visit to memory where std::unordered_map takes three.
template <class Value>
class Memo {
 public:
  using Key = std::array<int, 5>;

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] const Value* find(const Key& key) const {
    const Slot& slot = slots_[place_of(key)];
    return slot.value < 0 ? nullptr : &values_[slot.value];
  }
  /// The key must be new.
  Value& add(const Key& key, Value value) {
    if (2 * size() >= slots_.size()) {
      std::vector<Slot> old(2 * slots_.size());
      old.swap(slots_);
      for (const Slot& slot : old) {
        if (slot.value >= 0) slots_[place_of(slot.key)] = slot;
      }
    }
    slots_[place_of(key)] = {key, static_cast<int>(size())};
    return values_.emplace_back(std::move(value));
  }

 private:
  struct Slot {
    Key key = {};
    int value = -1;
  };

  [[nodiscard]] std::size_t place_of(const Key& key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t place = KeyHash()(key) & mask;
    while (slots_[place].value >= 0 && slots_[place].key != key) place = (place + 1) & mask;
    return place;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(256);
  std::deque<Value> values_;
};

}  // namespace voltadd
