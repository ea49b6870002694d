cmake_minimum_required(VERSION 3.22)
project(voltadd VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Supply voltages of least error for overclocked adders")

option(VOLTADD_TESTS "Build the tests" OFF)
option(VOLTADD_BENCHMARKS "Build the benchmarks" OFF)
option(VOLTADD_PYTHON "Build the Python package" OFF)
option(VOLTADD_STRICT "Treat warnings as errors" OFF)
option(VOLTADD_SANITIZE "Build with ASan and UBSan; with Clang, also the fuzzers" OFF)
set(VOLTADD_DATA_DIR "" CACHE PATH "A folder with spice/ and liberty/, for the tests that need them")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # A library need not wait for those that it links to, so no core idles.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)  # A layer at a time compiles about three times as fast as a file at a time.
endif()
include(GNUInstallDirs)
include(scripts/dependencies.cmake)

# Without fused multiply-adds, results are the same on processors that have them and on those that do not.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-semantic-interposition)
if(VOLTADD_STRICT)
  add_compile_options(-Wall -Wextra -Wconversion -Werror)
  # GCC 12 reports these falsely, inside std::string and Boost.Multiprecision.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict$<SEMICOLON>-Wno-maybe-uninitialized>)
endif()
if(VOLTADD_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  # A trap takes far less code than a report, so that small functions can still be inlined. ASan gives its stack.
  add_compile_options($<$<CXX_COMPILER_ID:Clang>:-fsanitize-trap=undefined>)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE all_code CONFIGURE_DEPENDS src/*pp include/*pp)
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     models/*.yaml src/report/html/*.html src/report/html/*.css src/report/html/*.js src/cli/*.yaml)
add_custom_command(
  OUTPUT resources.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} "-DFILES=${embedded}"
          -DOUTPUT=resources.cpp -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
  DEPENDS ${embedded} ${all_code} scripts/embed.cmake
  VERBATIM)
# A target of its own, since others would wait for any library that has a generated source.
add_library(voltadd_resources OBJECT resources.cpp)
target_include_directories(voltadd_resources PRIVATE src)

# The sources of some layers, subfolders included.
function(voltadd_sources variable)
  set(sources "")
  foreach(layer IN LISTS ARGN)
    file(GLOB_RECURSE own CONFIGURE_DEPENDS src/${layer}/*.cpp)
    set_source_files_properties(${own} PROPERTIES UNITY_GROUP ${layer})
    list(APPEND sources ${own})
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The installed library.
voltadd_sources(sources support library netlist circuit technology timing error datapath graph evaluate physical search)
voltadd_sources(mapping search/mapping)
set_source_files_properties(${mapping} PROPERTIES UNITY_GROUP mapping)
voltadd_sources(precision search/precision)
set_source_files_properties(${precision} PROPERTIES UNITY_GROUP precision)
voltadd_sources(retiming search/retiming)
set_source_files_properties(${retiming} PROPERTIES UNITY_GROUP retiming)
# Only the program counts the errors of users' logic, so that the library's users need no decision diagrams.
voltadd_sources(logic_errors evaluate/logic)
set_source_files_properties(${logic_errors} PROPERTIES UNITY_GROUP logic)
list(REMOVE_ITEM sources ${logic_errors})
# Of the input layer it has only what load_technology() needs, so that its users need no audio or zip library.
voltadd_sources(readers input)
set(technology_readers ${readers})
list(FILTER technology_readers INCLUDE REGEX "/input/(arcs_field|field|liberty/passed_over|quantity|technology_file|text_file|yaml_tree).cpp$")
list(REMOVE_ITEM readers ${technology_readers})
list(APPEND sources ${technology_readers})
add_library(voltadd STATIC ${sources} $<TARGET_OBJECTS:voltadd_resources>)
set_target_properties(voltadd PROPERTIES UNITY_BUILD_MODE GROUP)
add_library(voltadd::voltadd ALIAS voltadd)
target_compile_features(voltadd PUBLIC cxx_std_20)
target_include_directories(voltadd PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}> PRIVATE src)
target_link_libraries(voltadd PUBLIC Boost::headers PRIVATE fmt::fmt NLopt::nlopt_cxx TBB::tbb yaml-cpp)
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

# The program, but for its command line. It is installed as the optional voltadd::experiments.
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_library(SNDFILE sndfile REQUIRED)
find_library(BUDDY bdd REQUIRED)
find_library(CADICAL cadical REQUIRED)
voltadd_sources(sources proof study report export silicon)
add_library(voltadd_tools STATIC ${readers} ${logic_errors} ${sources})
set_target_properties(voltadd_tools PROPERTIES UNITY_BUILD_MODE GROUP EXPORT_NAME experiments)
target_include_directories(voltadd_tools PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(voltadd_tools PUBLIC voltadd fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> TBB::tbb
                                    PRIVATE yaml-cpp ZLIB::ZLIB ${SNDFILE} ${BUDDY} ${CADICAL})

find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
voltadd_sources(sources cli)
list(FILTER sources EXCLUDE REGEX /main.cpp$)  # Python runs the commands too.
add_library(voltadd_commands STATIC ${sources})
set_target_properties(voltadd_commands PROPERTIES UNITY_BUILD_MODE GROUP)
target_link_libraries(voltadd_commands PUBLIC voltadd_tools CLI11::CLI11 spdlog::spdlog)
add_executable(voltadd_cli src/cli/main.cpp)
set_target_properties(voltadd_cli PROPERTIES OUTPUT_NAME voltadd)
target_link_libraries(voltadd_cli PRIVATE voltadd_commands)

# These mostly format text, so they are built for a short compile.
target_compile_options(voltadd_tools PRIVATE $<$<CONFIG:Release>:-O1>)
# Traces are long, and every netlist is proven. Under the sanitizers, unoptimized readers take 30 times as long.
foreach(layer input logic proof)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/voltadd_tools.dir/Unity/unity_${layer}_cxx.cxx PROPERTIES
                              COMPILE_OPTIONS $<$<OR:$<CONFIG:Release>,$<BOOL:${VOLTADD_SANITIZE}>>:-O2>)
endforeach()
foreach(target voltadd_commands voltadd_cli)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

include(scripts/packaging.cmake)
# The tests need Debian's Python packages, and so Debian's interpreter, which may not be the first on PATH.
if(VOLTADD_TESTS AND NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
if(VOLTADD_PYTHON)
  add_subdirectory(src/python)
endif()
if(VOLTADD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(VOLTADD_BENCHMARKS)
  add_subdirectory(tests/bench)
endif()
