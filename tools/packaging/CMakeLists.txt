include(GNUInstallDirs)

set(page ${CMAKE_CURRENT_BINARY_DIR}/clang-relrepair.1)
add_custom_command(OUTPUT ${page}
  COMMAND ${CMAKE_COMMAND} -DTOOL=$<TARGET_FILE:clang-relrepair> -DPAGE=${page}
    -DVERSION=${PROJECT_VERSION} -DDOCS=${CMAKE_INSTALL_DOCDIR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/ManPage.cmake
  DEPENDS clang-relrepair ManPage.cmake clang-relrepair.1.in VERBATIM)
add_custom_target(man-page ALL DEPENDS ${page})

set(root ${PROJECT_SOURCE_DIR})
set(data ${CMAKE_INSTALL_DATADIR}/clang-relrepair)
install(TARGETS clang-relrepair)
install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME clang-relrepair
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# Only for editors: the tool carries its own copy.
install(FILES ${root}/include/relrepair/spec.h
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/relrepair)
install(DIRECTORY ${root}/tools/integrations ${root}/inputs DESTINATION ${data}
  USE_SOURCE_PERMISSIONS)
install(FILES ${root}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${root}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The clang-relrepair project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY
  "Repairs C and C++ programs from a spec or tests, one fault at a time")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What candidates are compiled and linked with: Clang's own headers, its
# sanitizer, and the system's libraries and linker.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "binutils, g++, clang-${LLVM_VERSION_MAJOR}, \
libclang-rt-${LLVM_VERSION_MAJOR}-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, git")
include(CPack)
