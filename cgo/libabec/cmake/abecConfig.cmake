# find_package(abec) gives:
#   abec::abec         the shared library
#   abec::static       the static library
#   abec::command      the abec command
#   abec_add_policies  a function that lints, tests and compiles .abe files in a build
# The components are the three targets: abec (or shared), static and command.

if(CMAKE_VERSION VERSION_LESS 3.17)
  set(abec_FOUND FALSE)
  set(abec_NOT_FOUND_MESSAGE "abec needs CMake 3.17 or later")
  return()
endif()

foreach(_abec_component IN LISTS abec_FIND_COMPONENTS)
  if(_abec_component MATCHES "^(abec|shared|static|command)$")
    set(abec_${_abec_component}_FOUND TRUE)
  else()
    set(abec_${_abec_component}_FOUND FALSE)
    if(abec_FIND_REQUIRED_${_abec_component})
      set(abec_FOUND FALSE)
      set(abec_NOT_FOUND_MESSAGE "abec has no component ${_abec_component}: choose from shared, static and command")
      return()
    endif()
  endif()
endforeach()

cmake_policy(PUSH)
cmake_policy(VERSION 3.17...3.25)

if(NOT TARGET abec::abec)
  get_filename_component(_abec_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

  add_library(abec::abec SHARED IMPORTED)
  set_target_properties(abec::abec PROPERTIES
    IMPORTED_LOCATION "${_abec_prefix}/lib/libabec.so.${abec_VERSION}"
    IMPORTED_SONAME "libabec.so.${abec_VERSION_MAJOR}"
    INTERFACE_INCLUDE_DIRECTORIES "${_abec_prefix}/include")

  add_library(abec::static STATIC IMPORTED)
  set_target_properties(abec::static PROPERTIES
    IMPORTED_LOCATION "${_abec_prefix}/lib/libabec.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_abec_prefix}/include"
    INTERFACE_LINK_LIBRARIES -pthread)

  add_executable(abec::command IMPORTED)
  set_target_properties(abec::command PROPERTIES IMPORTED_LOCATION "${_abec_prefix}/bin/abec")

  unset(_abec_prefix)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/abecPolicies.cmake")
cmake_policy(POP)
