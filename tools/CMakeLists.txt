file(GLOB sources CONFIGURE_DEPENDS clang-relrepair/*.cpp)
add_executable(clang-relrepair ${sources})
target_link_libraries(clang-relrepair PRIVATE relrepairBatch)
target_compile_definitions(clang-relrepair PRIVATE
  RELREPAIR_VERSION="${PROJECT_VERSION}")

file(GLOB sources CONFIGURE_DEPENDS benchmark/*.cpp)
add_executable(relrepair-benchmark ${sources})
target_link_libraries(relrepair-benchmark PRIVATE relrepairDriver)
target_compile_definitions(relrepair-benchmark PRIVATE
  RELREPAIR_INPUTS="${PROJECT_SOURCE_DIR}/inputs"
  RELREPAIR_TOOL="$<TARGET_FILE:clang-relrepair>")
add_dependencies(relrepair-benchmark clang-relrepair)

file(GLOB sources CONFIGURE_DEPENDS ranking/*.cpp)
add_executable(relrepair-train ${sources})
target_link_libraries(relrepair-train PRIVATE relrepairEdits)

add_subdirectory(packaging)
