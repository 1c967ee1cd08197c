# abec_add_policies(<name>
#   SOURCES <file.abe>[:<policy>]...
#   [TARGET <target>]            # default: openabe
#   [ENCODING <encoding>]
#   [SCHEMA <file.abe>]
#   [OUTPUT_DIRECTORY <dir>]     # default: the current binary directory
#   [LINT_OPTIONS <flag>...]
#   [COMPILE_OPTIONS <flag>...])
#
# Adds the build target <name>, which lints each policy, runs its test lines, and
# compiles it to <file>[.<policy>].<target>. A finding or a failed test fails the
# build. <name>_OUTPUTS is set to the list of outputs.
function(abec_add_policies name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TARGET;ENCODING;SCHEMA;OUTPUT_DIRECTORY" "SOURCES;LINT_OPTIONS;COMPILE_OPTIONS")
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
  if(arg_SCHEMA)
    get_filename_component(arg_SCHEMA "${arg_SCHEMA}" ABSOLUTE)
    list(APPEND common "--schema=${arg_SCHEMA}")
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
      list(APPEND lint "--policy=${CMAKE_MATCH_2}")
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

    # Only abec knows what a source imports. A CMake that cannot read its depfile
    # gets an output that never exists, and so runs the rule in every build.
    string(MD5 key "${output}")
    set(depfile "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/abec-${key}.d")
    if(CMAKE_VERSION VERSION_LESS 3.20)
      set(when "${depfile}.never")
      set_source_files_properties("${when}" PROPERTIES SYMBOLIC TRUE)
    else()
      set(when DEPFILE "${depfile}")
    endif()

    add_custom_command(OUTPUT "${output}" ${when}
      COMMAND "${CMAKE_COMMAND}" "-DABEC=$<TARGET_FILE:abec::command>" "-DSOURCE=${source}" "-DOUTPUT=${output}"
        "-DDEPFILE=${depfile}" "-DLINT=${lint}" "-DCOMPILE=${compile}" -P "${script}"
      DEPENDS "${source}" "$<TARGET_FILE:abec::command>" "${script}"
      COMMENT "Compiling policy ${stem}.${suffix}"
      VERBATIM)
  endforeach()

  add_custom_target(${name} ALL DEPENDS ${outputs})
  set(${name}_OUTPUTS "${outputs}" PARENT_SCOPE)
endfunction()
