#pragma once

#include <span>
#include <string_view>

namespace voltadd {

/// A file of the source tree that is built into the library, under its path from the project's root.
struct Resource {
  std::string_view path;
  std::string_view content;
};

/// Defined in a file that the build generates.
std::span<const Resource> resources();
std::string_view version();
/// Changes with the source code, so that a rebuilt program never takes an older one's finished jobs for its
/// own.
std::string_view source_fingerprint();

inline std::string_view resource(std::string_view path) {
  for (const Resource& entry : resources()) {
    if (entry.path == path) return entry.content;
  }
  return {};
}

}  // namespace voltadd
