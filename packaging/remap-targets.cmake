# Defines remap::remap and remap::fortran, alike for an installed package and for a subproject.
function(_remap_add_targets library_dir include_dir fortran_source soname system_libraries)
  if(NOT DEFINED REMAP_SHARED)
    set(REMAP_SHARED "${BUILD_SHARED_LIBS}")
  endif()

  if(NOT TARGET remap::remap)
    if(REMAP_SHARED)
      add_library(remap::remap SHARED IMPORTED GLOBAL)
      set_target_properties(remap::remap PROPERTIES
        IMPORTED_LOCATION "${library_dir}/${soname}" IMPORTED_SONAME "${soname}")
    else()
      separate_arguments(system_libraries)
      add_library(remap::remap STATIC IMPORTED GLOBAL)
      set_target_properties(remap::remap PROPERTIES
        IMPORTED_LOCATION "${library_dir}/libremap.a" INTERFACE_LINK_LIBRARIES "${system_libraries}")
    endif()
    set_target_properties(remap::remap PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")
  endif()

  # A compiled module suits one compiler only, so the host's compiler builds it from source.
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET remap::fortran)
    set(modules "${CMAKE_CURRENT_BINARY_DIR}/remap_modules")
    file(MAKE_DIRECTORY "${modules}")
    add_library(remap_fortran STATIC EXCLUDE_FROM_ALL "${fortran_source}")
    set_target_properties(remap_fortran PROPERTIES
      Fortran_MODULE_DIRECTORY "${modules}" Fortran_FORMAT FREE POSITION_INDEPENDENT_CODE ON)
    # Not a system directory, so that it is searched before the prefix, which may hold another compiler's module.
    target_include_directories(remap_fortran INTERFACE "${modules}")
    target_link_libraries(remap_fortran INTERFACE remap::remap)

    # Imported rather than an alias, so that a host can export targets of its own that link it.
    add_library(remap::fortran INTERFACE IMPORTED GLOBAL)
    target_link_libraries(remap::fortran INTERFACE remap_fortran)
  endif()
endfunction()
