# One static library for each part, made of every source in its folder.
function(relrepair_part name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(relrepair${name} STATIC ${sources})
  target_link_libraries(relrepair${name} PUBLIC LLVM)
  foreach(dependency ${ARGN})
    if(TARGET relrepair${dependency})
      set(dependency relrepair${dependency})
    endif()
    target_link_libraries(relrepair${name} PUBLIC ${dependency})
  endforeach()
endfunction()

# The runtime is linked into users' programs, not into the tool, so it takes
# neither the C++ library nor the flags that the tool is built with.
set(common Runtime/Channel.cpp Runtime/Hooks.cpp Runtime/Supervisor.cpp
  Runtime/Loopback.cpp Runtime/Signals.cpp Runtime/Snapshot.cpp
  Runtime/TemporaryFiles.cpp Runtime/Trap.cpp Runtime/Clock.cpp
  Runtime/Rename.cpp)
add_library(relrepairRuntime STATIC ${common} Runtime/Buffers.cpp
  Runtime/Draws.cpp Runtime/Run.cpp Runtime/Sampler.cpp Runtime/Streams.cpp
  Runtime/Worker.cpp)
add_library(relrepairHeap STATIC Runtime/Heap.cpp)
add_library(relrepairPreload SHARED ${common} Runtime/Preload/Attach.cpp
  Runtime/Preload/Commands.cpp Runtime/Preload/EarlyExits.cpp
  Runtime/Preload/BuildCommands.cpp Runtime/Preload/Fields.cpp
  Runtime/Preload/RunLog.cpp Runtime/Preload/Trace.cpp
  Runtime/Preload/InPlaceServer.cpp Runtime/Preload/Substitutes.cpp)
target_link_options(relrepairPreload PRIVATE -fno-sanitize=all -s -static-libgcc
  -Wl,-z,initfirst,-z,defs,--as-needed,-Bsymbolic-functions)
# These two serve the programs that the user's compiler builds.
add_library(relrepairNative STATIC Runtime/Native/Tables.cpp
  Runtime/TemporaryFiles.cpp)
add_executable(relrepairLauncher Runtime/Native/Launcher.cpp
  Runtime/Native/Tables.cpp)
target_link_libraries(relrepairLauncher PRIVATE
  -Wl,--whole-archive relrepairRuntime -Wl,--no-whole-archive)
target_link_options(relrepairLauncher PRIVATE -fno-sanitize=all -s
  -Wl,--wrap=__libc_start_main,--as-needed)
set_target_properties(relrepairLauncher PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(embedded relrepairRuntime relrepairHeap relrepairPreload relrepairNative
  relrepairLauncher)
foreach(target ${embedded})
  target_compile_options(${target} PRIVATE -O2 -g0 -fPIC -fno-exceptions
    -fno-rtti -fno-sanitize=all -fno-lto -U_FORTIFY_SOURCE)
endforeach()
# Else the compiler may turn calloc's body into a call of calloc.
target_compile_options(relrepairHeap PRIVATE -fno-builtin)

relrepair_part(Support)
relrepair_part(Correctness)
relrepair_part(Ranking)
relrepair_part(Patch Ranking)
relrepair_part(Frontend Patch Support ${CLANG_CPP_LIBRARY})
# GCC 12 sees a null pointer in Clang's own code for the bases of a class.
target_compile_options(relrepairFrontend PRIVATE -Wno-nonnull)
set_property(SOURCE Frontend/ClangSession.cpp PROPERTY COMPILE_DEFINITIONS
  RELREPAIR_CLANG_PATH="${LLVM_TOOLS_BINARY_DIR}/clang")
relrepair_part(Edits Frontend)
relrepair_part(Build Edits)
relrepair_part(Prove Build ${Z3_LIBRARY})
relrepair_part(Runner Support)
relrepair_part(Project Build Runner)
relrepair_part(Oracles Runner Correctness)
relrepair_part(Search Correctness Edits spdlog::spdlog)
relrepair_part(Engine Project Oracles Search)
relrepair_part(Report Search Oracles Support ${CLANG_CPP_LIBRARY})
relrepair_part(Workspace Edits)
relrepair_part(Driver Engine Prove Report Workspace)
relrepair_part(Batch Driver)

# The tool carries the runtime and spec.h, so it needs no files beside it.
set(spec_header ${PROJECT_SOURCE_DIR}/include/relrepair/spec.h)
set(runtime_archive ${CMAKE_CURRENT_BINARY_DIR}/librelrepairRuntime.a)
set(heap_archive ${CMAKE_CURRENT_BINARY_DIR}/librelrepairHeap.a)
set(preload_library ${CMAKE_CURRENT_BINARY_DIR}/librelrepairPreload.so)
set(native_archive ${CMAKE_CURRENT_BINARY_DIR}/librelrepairNative.a)
set(launcher ${CMAKE_CURRENT_BINARY_DIR}/relrepairLauncher)
set_source_files_properties(Build/Embedded.cpp PROPERTIES
  COMPILE_DEFINITIONS "SPEC_HEADER=\"${spec_header}\";RUNTIME_ARCHIVE=\"${runtime_archive}\";HEAP_ARCHIVE=\"${heap_archive}\";PRELOAD_LIBRARY=\"${preload_library}\";NATIVE_ARCHIVE=\"${native_archive}\";LAUNCHER=\"${launcher}\""
  OBJECT_DEPENDS "${spec_header};${runtime_archive};${heap_archive};${preload_library};${native_archive};${launcher}")
add_dependencies(relrepairBuild ${embedded})

set_property(SOURCE Batch/Digest.cpp Report/Sarif.cpp PROPERTY
  COMPILE_DEFINITIONS RELREPAIR_VERSION="${PROJECT_VERSION}")

# The linter reads each part as one unit, but these clash with their neighbours.
set_property(SOURCE Report/Snippet.cpp Runtime/Preload/Substitutes.cpp
  PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
