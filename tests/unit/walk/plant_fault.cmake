# Copies the file INPUT to OUTPUT with the text RIGHT replaced by WRONG.
file(READ ${INPUT} text)
string(FIND "${text}" "${RIGHT}" position)
if(position EQUAL -1)
  message(FATAL_ERROR "${INPUT} no longer has `${RIGHT}`: bring planted_fault() in tests/unit/walk up to date")
endif()
string(REPLACE "${RIGHT}" "${WRONG}" text "${text}")
file(WRITE ${OUTPUT} "${text}")
