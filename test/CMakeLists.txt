find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(relrepair-tests ${sources})
target_include_directories(relrepair-tests PRIVATE .)
# Tests spend their time in the tool, and optimising them only slows the build.
target_compile_options(relrepair-tests PRIVATE -O0)
target_compile_definitions(relrepair-tests PRIVATE
  RELREPAIR_INPUTS="${PROJECT_SOURCE_DIR}/inputs"
  RELREPAIR_DOCS="${PROJECT_SOURCE_DIR}/docs"
  RELREPAIR_INTEGRATIONS="${PROJECT_SOURCE_DIR}/tools/integrations"
  RELREPAIR_TOOL="$<TARGET_FILE:clang-relrepair>"
  RELREPAIR_TRAINER="$<TARGET_FILE:relrepair-train>")
set_property(SOURCE Compatibility/SavedFilesTest.cpp PROPERTY COMPILE_DEFINITIONS
  RELREPAIR_COMPATIBILITY="${CMAKE_CURRENT_SOURCE_DIR}/Compatibility")
set_source_files_properties(Claims/Harness.cpp PROPERTIES COMPILE_DEFINITIONS
  RELREPAIR_CLAIMS_HARNESS="${CMAKE_CURRENT_SOURCE_DIR}/Claims/Harness")
target_link_libraries(relrepair-tests PRIVATE relrepairBatch GTest::gtest_main)
add_dependencies(relrepair-tests clang-relrepair relrepair-train)
gtest_discover_tests(relrepair-tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60
  PROPERTIES TIMEOUT 600
  ENVIRONMENT XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)
