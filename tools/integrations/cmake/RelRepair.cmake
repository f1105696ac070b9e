# relrepair_add_target(FILES <file>... [GTEST <target>] [NAME <name>]
#                      [OPTIONS <option>...])
#
# Adds a target, `relrepair` by default, that builds what it needs and then
# looks for a patch to the FILES. The GoogleTest target judges; without one, and
# without an oracle among the OPTIONS, all CTest tests do. Call it after the
# project's targets have been added.
include_guard()

function(_relrepair_list_targets folder result)
  get_property(targets DIRECTORY ${folder} PROPERTY BUILDSYSTEM_TARGETS)
  get_property(children DIRECTORY ${folder} PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    _relrepair_list_targets(${child} inner)
    list(APPEND targets ${inner})
  endforeach()
  set(${result} ${targets} PARENT_SCOPE)
endfunction()

function(relrepair_add_target)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "GTEST;NAME" "FILES;OPTIONS")
  if(NOT arg_FILES OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "relrepair_add_target: name the files after FILES")
  endif()
  if(NOT arg_NAME)
    set(arg_NAME relrepair)
  endif()
  find_program(RELREPAIR_PROGRAM clang-relrepair)
  if(NOT RELREPAIR_PROGRAM)
    message(STATUS "No ${arg_NAME} target: clang-relrepair was not found")
    return()
  endif()

  _relrepair_list_targets(${CMAKE_SOURCE_DIR} targets)
  set(built)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    get_target_property(excluded ${target} EXCLUDE_FROM_ALL)
    if(NOT type MATCHES "UTILITY|INTERFACE")
      set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS ON)
      if(NOT excluded)
        list(APPEND built ${target})
      endif()
    endif()
  endforeach()
  if(arg_GTEST)
    set(oracle --gtest=$<TARGET_FILE:${arg_GTEST}>)
    set(built ${arg_GTEST})
  elseif(NOT arg_OPTIONS MATCHES "--(spec|tests|test-command|ctest)(=|;|$)")
    set(oracle --ctest)
  endif()

  add_custom_target(${arg_NAME}
    COMMAND ${RELREPAIR_PROGRAM} ${arg_FILES} -p ${CMAKE_BINARY_DIR} ${oracle}
      ${arg_OPTIONS}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} USES_TERMINAL VERBATIM)
  if(built)
    add_dependencies(${arg_NAME} ${built})
  endif()
endfunction()
