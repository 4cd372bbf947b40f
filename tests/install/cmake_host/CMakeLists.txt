# Hosts in three languages, which get the library in the way that FROM names.
cmake_minimum_required(VERSION 3.18)
project(hosts LANGUAGES C CXX Fortran)

if(FROM STREQUAL "package")
  find_package(remap 0.1 REQUIRED)
  # A large project looks for its packages in many places.
  find_package(remap REQUIRED)
elseif(FROM STREQUAL "git")
  include(FetchContent)
  FetchContent_Declare(remap GIT_REPOSITORY ${REMAP_URL} GIT_TAG main)
  FetchContent_MakeAvailable(remap)
endif()

add_executable(c_host main.c)
target_link_libraries(c_host PRIVATE remap::remap m)
add_executable(cpp_host main.cpp)
target_link_libraries(cpp_host PRIVATE remap::remap)
add_executable(fortran_host main.f90)
target_link_libraries(fortran_host PRIVATE remap::fortran)

# A host that is itself a library can export what it links.
add_library(physics INTERFACE)
target_link_libraries(physics INTERFACE remap::remap remap::fortran)
install(TARGETS physics EXPORT physics)
install(EXPORT physics DESTINATION share/physics)
