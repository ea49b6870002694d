# cmake -DROOT=... -DVERSION=... -DFILES=a;b -DOUTPUT=x.cpp -P embed.cmake
# Writes the definitions that src/support/resources.hpp declares.
set(entries "")
foreach(file IN LISTS FILES)
  file(READ "${ROOT}/${file}" content)
  string(APPEND entries "      {\"${file}\", R\"embedded(${content})embedded\"sv},\n")
endforeach()

file(GLOB_RECURSE sources "${ROOT}/src/*pp" "${ROOT}/include/*pp")
set(hashes "")
foreach(source IN LISTS sources)
  file(MD5 "${source}" hash)
  string(APPEND hashes "${hash}")
endforeach()
string(MD5 fingerprint "${hashes}")

file(WRITE "${OUTPUT}" "#include \"support/resources.hpp\"

namespace voltadd {

std::span<const Resource> resources() {
  using namespace std::string_view_literals;
  static constexpr Resource all[] = {
${entries}  };
  return all;
}

std::string_view version() { return \"${VERSION}\"; }
std::string_view source_fingerprint() { return \"${fingerprint}\"; }

}  // namespace voltadd
")
