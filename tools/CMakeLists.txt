file(GLOB sources CONFIGURE_DEPENDS clang-relrepair/*.cpp)
add_executable(clang-relrepair ${sources})
target_link_libraries(clang-relrepair PRIVATE relrepairBatch)
target_compile_definitions(clang-relrepair PRIVATE
  RELREPAIR_VERSION="${PROJECT_VERSION}")
