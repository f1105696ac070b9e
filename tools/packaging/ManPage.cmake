# Writes the man page, with the options as the tool's own --help gives them.
execute_process(COMMAND ${TOOL} --help OUTPUT_VARIABLE OPTIONS
  COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE ".*OPTIONS:\n+" "" OPTIONS "${OPTIONS}")
string(REGEX REPLACE "  +- " "\n        " OPTIONS "${OPTIONS}")
string(REPLACE "-" "\\-" OPTIONS "${OPTIONS}")
configure_file(${CMAKE_CURRENT_LIST_DIR}/clang-relrepair.1.in ${PAGE} @ONLY)
