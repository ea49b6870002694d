# The package is put together in python/voltadd of the build folder.
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/voltadd)
Python3_add_library(voltadd_python MODULE WITH_SOABI bindings.cpp)
set_target_properties(voltadd_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_compile_options(voltadd_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(voltadd_python PRIVATE voltadd_commands pybind11::headers)
target_link_options(voltadd_python PRIVATE LINKER:--exclude-libs,ALL)
foreach(name __init__.py _core.pyi py.typed)
  configure_file(voltadd/${name} ${package}/${name} COPYONLY)
endforeach()
