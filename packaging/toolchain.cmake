# Hands CMake's toolchain to Cargo and to the scripts beside this file.

# Rust's name for the machine that the C compiler builds for.
function(_remap_guess_rust_target result)
  set(machine "${CMAKE_C_COMPILER_TARGET}")
  if(NOT machine)
    execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine
      OUTPUT_VARIABLE machine OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
  if(NOT machine MATCHES "^(x86_64|aarch64|powerpc64le|riscv64|s390x)-(.*-)?linux(-gnu|-musl)?$")
    message(FATAL_ERROR "remap: the C compiler builds for '${machine}'. Set REMAP_RUST_TARGET to Rust's name for it.")
  endif()
  string(REPLACE riscv64 riscv64gc processor "${CMAKE_MATCH_1}")
  if(machine MATCHES "musl$")
    set(${result} "${processor}-unknown-linux-musl" PARENT_SCOPE)
  else()
    set(${result} "${processor}-unknown-linux-gnu" PARENT_SCOPE)
  endif()
endfunction()

# The flags that CMake adds of itself to make a language's compiler build for the target.
function(_remap_target_flags language result)
  set(flags "${CMAKE_${language}_COMPILER_ARG1}")
  if(CMAKE_${language}_COMPILER_TARGET AND CMAKE_${language}_COMPILE_OPTIONS_TARGET)
    string(APPEND flags " ${CMAKE_${language}_COMPILE_OPTIONS_TARGET}${CMAKE_${language}_COMPILER_TARGET}")
  endif()
  if(CMAKE_SYSROOT AND CMAKE_${language}_COMPILE_OPTIONS_SYSROOT)
    string(APPEND flags " ${CMAKE_${language}_COMPILE_OPTIONS_SYSROOT}${CMAKE_SYSROOT}")
  endif()
  string(STRIP "${flags}" flags)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

set(REMAP_RUST_TARGET "" CACHE STRING "Rust's name for the target; in a cross build, by default the C compiler's")
set(rust_target "${REMAP_RUST_TARGET}")
if(CMAKE_CROSSCOMPILING AND NOT rust_target)
  _remap_guess_rust_target(rust_target)
endif()

_remap_target_flags(C c_target_flags)
string(STRIP "${CMAKE_C_COMPILER} ${c_target_flags}" c_compiler)
set(script_environment "CC=${c_compiler}" "AR=${CMAKE_AR}")
if(CMAKE_OBJCOPY)
  list(APPEND script_environment "OBJCOPY=${CMAKE_OBJCOPY}")
endif()

set(cargo_environment "")
set(cargo_command build)
if(rust_target)
  # Named for the target, since Cargo also compiles build scripts, which run here.
  string(REGEX REPLACE "[-.]" "_" suffix "${rust_target}")
  set(cargo_environment "CC_${suffix}=${c_compiler}" "AR_${suffix}=${CMAKE_AR}" "CFLAGS_${suffix}=${CMAKE_C_FLAGS}")
  # Only the archive is used, and making that needs no linker for the target.
  set(cargo_command rustc --crate-type staticlib --target "${rust_target}")
  # With Clang this may be lld. The scripts need GNU's, which the compiler then knows.
  set(linker "${CMAKE_LINKER}")
  if(linker MATCHES "lld$")
    separate_arguments(command UNIX_COMMAND "${c_compiler} -print-prog-name=ld.bfd")
    execute_process(COMMAND ${command} OUTPUT_VARIABLE linker OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  list(APPEND script_environment "LD=${linker}" "CFLAGS=${CMAKE_C_FLAGS}"
    "LDFLAGS=${CMAKE_C_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}")
endif()
