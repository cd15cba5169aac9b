cmake_minimum_required(VERSION 3.25)
project(inkrail_firmware LANGUAGES C)

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Warnings are errors here if they are in the host's build, whose folder holds this one's.
load_cache(${CMAKE_BINARY_DIR}/.. READ_WITH_PREFIX host_ INKRAIL_WERROR)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_BINARY_DIR}/../CMakeCache.txt)
set(INKRAIL_WERROR ${host_INKRAIL_WERROR})

include(../../../cmake/modules.cmake)
find_program(NODE node REQUIRED)

# Link-time optimisation is what turns a board's configuration into constants.
add_compile_options(-Os -g -flto -ffunction-sections -fdata-sections)
add_link_options(-Os -flto -flto-partition=one -Wl,--gc-sections
                 $<$<BOOL:${INKRAIL_WERROR}>:-Wl,--fatal-warnings>)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${INKRAIL_ROOT} ${INKRAIL_ROOT}/tagfw/*/CMakeLists.txt)
list(TRANSFORM modules REPLACE "/CMakeLists.txt" "")
list(REMOVE_ITEM modules tagfw/boards)
foreach(module proto ${modules})
  add_subdirectory(${INKRAIL_ROOT}/${module} ${module})
endforeach()

# Where each role starts in flash, then its limits in KiB: flash, RAM with the stack, and the stack.
set(boot_memory 0x0 8 4 2)
set(tag_memory 0x2000 48 16 3)
set(wired-tag_memory 0x2000 48 16 3)
set(ap_memory 0x0 64 256 8)

set(boot_sources boot.c)
set(tag_sources tag.c tag_board.c)
set(wired-tag_sources wired_tag.c tag_board.c)
set(ap_sources ap.c)

set(boot_core boot)
set(tag_core tag)
set(wired-tag_core tag)
set(ap_core ap)

function(as_macro result name)
  string(MAKE_C_IDENTIFIER ${name} name)
  string(TOUPPER ${name} name)
  set(${result} ${name} PARENT_SCOPE)
endfunction()

# add_image(ROLE BOARD[+REFIT...]) builds ROLE-BOARD.elf, .hex and .bin. The images for a refitted
# board go in a folder of their own.
function(add_image role build)
  string(REPLACE "+" ";" refits ${build})
  list(JOIN refits " " description)
  list(POP_FRONT refits board)
  set(folder ${IMAGE_FOLDER})
  if(refits)
    set(folder ${IMAGE_FOLDER}/${build})
  endif()
  set(target ${role}-${build})
  set(image ${folder}/${role}-${board})
  set(script ${INKRAIL_ROOT}/tagfw/nrf52/sections.ld)

  list(TRANSFORM ${role}_sources PREPEND ../roles/)
  add_executable(${target} ${${role}_sources} ../config/${board}.c ../description.c)
  target_link_libraries(${target} PRIVATE nrf52 ${${role}_core})
  as_macro(code BOARD_${board})
  target_compile_definitions(${target} PRIVATE
    BOARD_CODE=${code} IMAGE_VERSION=${IMAGE_VERSION} IMAGE_DESCRIPTION="${role} ${description}")
  foreach(refit ${refits})
    if(NOT refit MATCHES "^(three-wire|crystal|dcdc)$")
      message(FATAL_ERROR "${build}: a refit is three-wire, crystal or dcdc, not ${refit}")
    endif()
    as_macro(option REFIT_${refit})
    target_compile_definitions(${target} PRIVATE ${option}=true)
  endforeach()

  list(POP_FRONT ${role}_memory start flash ram stack)
  target_link_options(${target} PRIVATE
    LINKER:--defsym=FLASH_START=${start},--defsym=FLASH_LIMIT=${flash}K,--defsym=RAM_LIMIT=${ram}K
    LINKER:--defsym=STACK_BYTES=${stack}K,-T,${script})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${role}-${board}.elf
                        RUNTIME_OUTPUT_DIRECTORY ${folder} LINK_DEPENDS ${script})
  add_custom_command(TARGET ${target} POST_BUILD
    COMMAND ${CMAKE_OBJCOPY} -O ihex ${image}.elf ${image}.hex
    COMMAND ${CMAKE_OBJCOPY} -O binary ${image}.elf ${image}.bin)
  set(images ${images} ${image}.elf PARENT_SCOPE)
  set(targets ${targets} ${target} PARENT_SCOPE)
endfunction()

string(REPLACE "," ";" refitted "${REFITS}")
foreach(build nrf52dk nrf52840dk solum-m3 ${refitted})
  add_image(boot ${build})
  add_image(tag ${build})
  if(build MATCHES "^nrf52(840)?dk")
    add_image(wired-tag ${build})
  endif()
endforeach()
add_image(ap nrf52840dk)

add_custom_command(OUTPUT ${IMAGE_FOLDER}/sizes.txt
  COMMAND ${NODE} --import tsx ${CMAKE_CURRENT_SOURCE_DIR}/sizes.ts ${IMAGE_FOLDER}/sizes.txt ${images}
  DEPENDS ${targets} sizes.ts stack.ts
  WORKING_DIRECTORY ${INKRAIL_ROOT}
  COMMENT "Checking the images' sizes and stacks")
add_custom_target(sizes ALL DEPENDS ${IMAGE_FOLDER}/sizes.txt)
