# Builds flowrestore with its Makefile, and installs it as a package that can be moved.
cmake_minimum_required(VERSION 3.16)

if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
  message(FATAL_ERROR "Building here would overwrite the Makefile. Delete CMakeCache.txt; use cmake -B build/cmake")
endif()

file(STRINGS plugin/plugin.go version REGEX "^const Version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(flowrestore VERSION ${version} LANGUAGES NONE
  DESCRIPTION "Denoise, deblur, upscale, inpaint, remove JPEG artifacts and colourise photos")

# The folders are always bin and lib, because the command finds the runtime and its codecs in ../lib/flowrestore.
set(built "${PROJECT_SOURCE_DIR}/build")
if(WIN32)
  set(make_target windows)
  set(library flowrestore.dll)
  set(library_folder bin)
  set(library_path "${built}/windows/${library}")
  set(codecs "${built}/windows/flowrestore/codecs")
  set(link_property "IMPORTED_IMPLIB \"\${_flowrestore_prefix}/lib/flowrestore.lib\"")
  install(PROGRAMS "${built}/windows/flowrestore.exe" DESTINATION bin)
  install(DIRECTORY "${built}/windows/flowrestore" DESTINATION bin)
  install(FILES "${built}/windows/flowrestore.lib" DESTINATION lib)
else()
  if(APPLE)
    set(library libflowrestore.1.dylib)
    set(soname "@rpath/${library}")
    set(link libflowrestore.dylib)
    set(runtime libflowruntime.1.dylib)
  else()
    set(library libflowrestore.so.1)
    set(soname "${library}")
    set(link libflowrestore.so)
    set(runtime libflowruntime.so.1)
  endif()
  set(make_target core)
  if(CMAKE_CROSSCOMPILING AND CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
    set(make_target arm64)
    set(built "${built}/arm64")
  endif()
  set(library_folder lib)
  set(library_path "${built}/lib/${library}")
  set(codecs "${built}/lib/flowrestore/codecs")
  set(link_property "IMPORTED_SONAME \"${soname}\"")
  install(PROGRAMS "${built}/bin/flowrestore" DESTINATION bin)
  install(FILES "${built}/lib/${link}" DESTINATION lib)
  install(PROGRAMS "${built}/lib/${runtime}" DESTINATION lib/flowrestore)
  install(DIRECTORY "${codecs}" DESTINATION lib/flowrestore)
endif()

find_program(FLOWRESTORE_MAKE NAMES gmake make mingw32-make NO_CMAKE_FIND_ROOT_PATH DOC "GNU make")
if(NOT FLOWRESTORE_MAKE)
  message(FATAL_ERROR "Building flowrestore needs GNU make")
endif()
add_custom_target(flowrestore_build ALL
  COMMAND "${FLOWRESTORE_MAKE}" ${make_target} licences
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS "${library_path}"
  VERBATIM USES_TERMINAL)

# The same target as the package's, for a project that uses add_subdirectory or FetchContent.
add_library(flowrestore::flowrestore SHARED IMPORTED GLOBAL)
set_target_properties(flowrestore::flowrestore PROPERTIES
  IMPORTED_LOCATION "${library_path}"
  IMPORTED_SONAME "${soname}"
  IMPORTED_IMPLIB "${built}/windows/flowrestore.lib"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(flowrestore::flowrestore flowrestore_build)

include(CMakePackageConfigHelpers)
configure_file(packaging/flowrestore-config.cmake.in flowrestore-config.cmake @ONLY)
configure_file(packaging/flowrestore.pc.in flowrestore.pc @ONLY)
# No language is enabled, so CMake does not know the size of a pointer.
write_basic_package_version_file(flowrestore-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(PROGRAMS "${library_path}" DESTINATION ${library_folder})
install(FILES include/flowrestore.h include/flowrestore.hpp DESTINATION include)
install(FILES "${PROJECT_BINARY_DIR}/flowrestore-config.cmake" "${PROJECT_BINARY_DIR}/flowrestore-config-version.cmake"
  DESTINATION lib/cmake/flowrestore)
install(FILES "${PROJECT_BINARY_DIR}/flowrestore.pc" DESTINATION lib/pkgconfig)
install(DIRECTORY examples build/licences DESTINATION share/doc/flowrestore)
install(DIRECTORY "${codecs}/" packaging/codec-licences/ DESTINATION share/doc/flowrestore/licences/codecs
  FILES_MATCHING REGEX "\\.(txt|md|json)$")
