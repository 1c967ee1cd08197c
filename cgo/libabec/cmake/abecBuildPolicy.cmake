# The script that abec_add_policies runs for one policy.

# A failed build must not leave the previous policy to be shipped.
file(REMOVE "${OUTPUT}")
get_filename_component(directory "${OUTPUT}" DIRECTORY)
file(MAKE_DIRECTORY "${directory}")

execute_process(COMMAND "${ABEC}" lint ${LINT} "${SOURCE}" RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "abec lint failed on ${SOURCE}: ${status}")
endif()

execute_process(COMMAND "${ABEC}" compile ${COMPILE} --test "--output=${OUTPUT}" "--depfile=${DEPFILE}" "${SOURCE}"
  RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "abec compile --test failed on ${SOURCE}: ${status}")
endif()
