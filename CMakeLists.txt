# For add_subdirectory, FetchContent, and package managers that expect CMake. Cargo does the compiling.
cmake_minimum_required(VERSION 3.18...3.31)
project(remap LANGUAGES C)

find_program(REMAP_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)
set(REMAP_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

set(scripts "${CMAKE_CURRENT_SOURCE_DIR}/packaging")
set(built "${CMAKE_CURRENT_BINARY_DIR}/lib")
foreach(name soname system_libraries)
  file(STRINGS "${scripts}/names.sh" line REGEX "^${name}=")
  string(REGEX REPLACE "^${name}=|\"" "" ${name} "${line}")
endforeach()

include("${scripts}/toolchain.cmake")

# Built alone, it compiles the Fortran module if there is a compiler. A cross build must name its own.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  if(NOT CMAKE_CROSSCOMPILING OR DEFINED ENV{FC})
    include(CheckLanguage)
    check_language(Fortran)
  endif()
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
endif()

# It always runs, because only Cargo knows what is out of date. It builds optimised code whatever the build type.
add_custom_target(remap_libraries ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${cargo_environment}
          "${REMAP_CARGO}" ${cargo_command} --release --locked --lib --target-dir "${REMAP_CARGO_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E env ${script_environment}
          sh "${scripts}/libraries.sh" "${REMAP_CARGO_TARGET_DIR}/${rust_target}/release/libremap.a" "${built}"
  # Cargo looks for the offline archive's configuration from here.
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${built}/libremap.a" "${built}/${soname}"
  USES_TERMINAL VERBATIM)

include("${scripts}/remap-targets.cmake")
_remap_add_targets("${built}" "${CMAKE_CURRENT_SOURCE_DIR}/include"
  "${CMAKE_CURRENT_SOURCE_DIR}/fortran/ale_remap.f90" "${soname}" "${system_libraries}")
add_dependencies(remap::remap remap_libraries)

# A host that links the static library has no use for an installed copy.
get_target_property(type remap::remap TYPE)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR OR type STREQUAL "SHARED_LIBRARY")
  include(GNUInstallDirs)
  set(fortran_compiler "${CMAKE_Fortran_COMPILER}")
  _remap_target_flags(Fortran fortran_flags)
  string(APPEND fortran_flags " ${CMAKE_Fortran_FLAGS}")
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
  configure_file("${scripts}/install.cmake.in" remap_install.cmake @ONLY)
  install(SCRIPT "${CMAKE_CURRENT_BINARY_DIR}/remap_install.cmake")
endif()
