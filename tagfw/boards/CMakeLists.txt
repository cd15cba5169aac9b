# The images need another compiler, so they are a project of their own: cross/.
if(NOT INKRAIL_FIRMWARE)
  return()
endif()

set(INKRAIL_FIRMWARE_VERSION 1 CACHE STRING "The counter in each image's header; an upgrade needs a higher one")
set(INKRAIL_FIRMWARE_REFITS "" CACHE STRING
    "Further builds for changed boards, such as solum-m3+three-wire;solum-m3+crystal+dcdc")
set(refits ${INKRAIL_FIRMWARE_REFITS})
if(INKRAIL_TESTS)
  list(APPEND refits solum-m3+three-wire solum-m3+crystal+dcdc)
  list(REMOVE_DUPLICATES refits)
endif()
list(JOIN refits "," refits)

include(ExternalProject)
ExternalProject_Add(firmware
  SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/cross
  BINARY_DIR ${PROJECT_BINARY_DIR}/cross
  CMAKE_ARGS --log-level=WARNING --toolchain ${CMAKE_CURRENT_SOURCE_DIR}/cross/toolchain.cmake
             -DIMAGE_FOLDER=${PROJECT_BINARY_DIR}/firmware -DIMAGE_VERSION=${INKRAIL_FIRMWARE_VERSION}
             -DREFITS=${refits}
  BUILD_ALWAYS ON
  INSTALL_COMMAND "")
