# The script that abec_add_policies runs for one policy.

# A failed build must not leave the previous policy to be shipped.
file(REMOVE "${OUTPUT}")

execute_process(COMMAND "${ABEC}" lint ${LINT} "${SOURCE}" RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "abec lint failed on ${SOURCE}: ${status}")
endif()

# OpenABE refuses a policy that ends in a newline.
execute_process(COMMAND "${ABEC}" compile ${COMPILE} "${SOURCE}"
  RESULT_VARIABLE status OUTPUT_VARIABLE policy OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "abec compile failed on ${SOURCE}: ${status}")
endif()

# Half a policy can grant more than the whole.
file(WRITE "${OUTPUT}.tmp" "${policy}")
file(RENAME "${OUTPUT}.tmp" "${OUTPUT}")
