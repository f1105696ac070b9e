add_executable(clang-relrepair clang-relrepair/Flags.cpp clang-relrepair/Main.cpp)
target_compile_definitions(clang-relrepair PRIVATE
  RELREPAIR_VERSION="${PROJECT_VERSION}")
target_link_libraries(clang-relrepair PRIVATE relrepairDriver)
