cmake_minimum_required(VERSION 3.20)
project(clang-relrepair VERSION 0.2.0 LANGUAGES C CXX)

option(RELREPAIR_WERROR "Treat compiler warnings as errors" OFF)
option(RELREPAIR_TESTS "Build the tests" ON)
option(RELREPAIR_SANITIZE "Build under AddressSanitizer and UBSan" OFF)
# Most of the compile time goes into LLVM's headers, so each part is one unit.
# Private names must therefore be unique within a part.
option(CMAKE_UNITY_BUILD "Compile each part as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(RELREPAIR_LLVM 19 CACHE STRING "The major version of LLVM: 19 or 22")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(LLVM ${RELREPAIR_LLVM}.1 REQUIRED CONFIG
  HINTS /usr/lib/llvm-${RELREPAIR_LLVM})
find_library(CLANG_CPP_LIBRARY clang-cpp REQUIRED
  HINTS ${LLVM_LIBRARY_DIR} NO_DEFAULT_PATH)
find_package(spdlog REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
if(RELREPAIR_WERROR)
  add_compile_options(-Werror)
endif()
if(RELREPAIR_SANITIZE)
  add_compile_options(-Og -fsanitize=address,undefined -fno-sanitize=vptr
    -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
include_directories(include)
include_directories(SYSTEM ${LLVM_INCLUDE_DIRS})

add_subdirectory(lib)
add_subdirectory(tools)
if(RELREPAIR_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
