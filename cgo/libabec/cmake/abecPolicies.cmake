# abec_add_policies(<name>
#   SOURCES <file.abe>[:<policy>]...
#   [TARGET <target>]            # default: openabe
#   [ENCODING bits|prefix]
#   [OUTPUT_DIRECTORY <dir>]     # default: the current binary directory
#   [LINT_OPTIONS <flag>...]
#   [COMPILE_OPTIONS <flag>...])
#
# Adds the build target <name>, which lints each source and compiles it to
# <file>[.<policy>].<target>. A finding fails the build. <name>_OUTPUTS is set to
# the list of outputs.
function(abec_add_policies name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TARGET;ENCODING;OUTPUT_DIRECTORY" "SOURCES;LINT_OPTIONS;COMPILE_OPTIONS")
  if(arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES OR NOT arg_SOURCES)
    message(FATAL_ERROR "abec_add_policies(${name}) needs SOURCES, and a value after each keyword. "
      "Not understood: ${arg_UNPARSED_ARGUMENTS} ${arg_KEYWORDS_MISSING_VALUES}")
  endif()
  if(NOT arg_TARGET)
    set(arg_TARGET openabe)
  endif()
  set(common "--target=${arg_TARGET}")
  if(arg_ENCODING)
    list(APPEND common "--encoding=${arg_ENCODING}")
  endif()
  get_filename_component(directory "${arg_OUTPUT_DIRECTORY}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/abecBuildPolicy.cmake")

  set(outputs "")
  foreach(source IN LISTS arg_SOURCES)
    set(lint ${common} ${arg_LINT_OPTIONS})
    set(compile ${common} ${arg_COMPILE_OPTIONS})
    set(suffix "${arg_TARGET}")
    if(source MATCHES "^(.+):([^:/.]+)$")
      set(source "${CMAKE_MATCH_1}")
      set(suffix "${CMAKE_MATCH_2}.${suffix}")
      list(APPEND compile "--policy=${CMAKE_MATCH_2}")
    endif()
    get_filename_component(source "${source}" ABSOLUTE)
    get_filename_component(stem "${source}" NAME_WLE)
    set(output "${directory}/${stem}.${suffix}")

    # CMake would keep one of two rules for an output, and so ship the wrong policy.
    get_property(taken GLOBAL PROPERTY abec_outputs)
    if(output IN_LIST taken)
      message(FATAL_ERROR "abec_add_policies(${name}): two policies would be written to ${output}; "
        "give one another OUTPUT_DIRECTORY")
    endif()
    set_property(GLOBAL APPEND PROPERTY abec_outputs "${output}")
    list(APPEND outputs "${output}")

    add_custom_command(OUTPUT "${output}"
      COMMAND "${CMAKE_COMMAND}" "-DABEC=$<TARGET_FILE:abec::command>" "-DSOURCE=${source}" "-DOUTPUT=${output}"
        "-DLINT=${lint}" "-DCOMPILE=${compile}" -P "${script}"
      DEPENDS "${source}" "$<TARGET_FILE:abec::command>" "${script}"
      COMMENT "Compiling policy ${stem}.${suffix}"
      VERBATIM)
  endforeach()

  add_custom_target(${name} ALL DEPENDS ${outputs})
  set(${name}_OUTPUTS "${outputs}" PARENT_SCOPE)
endfunction()
