#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "voltadd/technology/technology.hpp"

namespace voltadd {

/// A fault in a user's file. The message names the file, and where they are known the line and the key.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

std::vector<std::string> builtin_technologies();

/// A built-in technology by name, or else a technology file.
Technology load_technology(const std::string& name_or_path);

}  // namespace voltadd
