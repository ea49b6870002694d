# cmake --install, find_package(voltadd) and the Debian package.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/voltadd)

install(TARGETS voltadd_cli)
install(TARGETS voltadd EXPORT voltadd_targets)
install(TARGETS voltadd_tools EXPORT voltadd_experiments)
install(DIRECTORY include/voltadd TYPE INCLUDE)
install(DIRECTORY models experiments DESTINATION ${CMAKE_INSTALL_DATADIR}/voltadd)
install(FILES scripts/sweep.sbatch DESTINATION ${CMAKE_INSTALL_DATADIR}/voltadd)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)

install(EXPORT voltadd_targets NAMESPACE voltadd:: FILE targets.cmake DESTINATION ${config_folder})
install(EXPORT voltadd_experiments NAMESPACE voltadd:: FILE experiments.cmake DESTINATION ${config_folder})
# Unlike find_package(... REQUIRED), find_dependency() follows the user's own QUIET and REQUIRED.
file(READ ${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake dependencies)
string(REPLACE "find_package(" "find_dependency(" dependencies "${dependencies}")
string(REPLACE " REQUIRED" "" dependencies "${dependencies}")
file(WRITE ${PROJECT_BINARY_DIR}/voltaddConfig.cmake "include(CMakeFindDependencyMacro)\n${dependencies}" [[
include("${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
if("experiments" IN_LIST voltadd_FIND_COMPONENTS)
  find_dependency(ZLIB)
  include("${CMAKE_CURRENT_LIST_DIR}/experiments.cmake")
  set(voltadd_experiments_FOUND TRUE)
endif()
]])
write_basic_package_version_file(${PROJECT_BINARY_DIR}/voltaddConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/voltaddConfig.cmake ${PROJECT_BINARY_DIR}/voltaddConfigVersion.cmake
        DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The voltadd project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS yosys)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ngspice, opensta, iverilog, graphviz, libboost-graph-dev, libfmt-dev, libnlopt-cxx-dev, \
libtbb-dev, libyaml-cpp-dev, libsndfile1-dev, zlib1g-dev, libbdd-dev, libcadical-dev")
include(CPack)
