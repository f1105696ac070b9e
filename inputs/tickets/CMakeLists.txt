cmake_minimum_required(VERSION 3.16)
project(tickets CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(GTest REQUIRED)
enable_testing()

add_library(fare src/fare.cpp src/zones.cpp)
target_include_directories(fare PUBLIC include)
target_compile_options(fare PRIVATE -Wall -Werror)

add_executable(unit test/fare_test.cpp)
target_link_libraries(unit fare GTest::gtest_main)
add_test(NAME unit COMMAND unit)
