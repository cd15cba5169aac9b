# Modules and the compiler settings that the host and firmware builds share.
get_filename_component(INKRAIL_ROOT ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
# Format truncation is not reported, because we use snprintf to cut text to a buffer on purpose.
# The prefix map keeps the checkout's path out of the programs.
add_compile_options(-Wall -Wextra $<$<BOOL:${INKRAIL_WERROR}>:-Werror> -Wshadow -Wstrict-prototypes
                    -Wmissing-prototypes -Wvla -Wformat-security
                    $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>
                    -ffile-prefix-map=${INKRAIL_ROOT}/=)

# Adds each folder that matches a pattern and has a CMakeLists.txt.
function(inkrail_add_folders)
  foreach(pattern ${ARGN})
    file(GLOB lists CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${pattern}/CMakeLists.txt)
    foreach(list ${lists})
      get_filename_component(folder ${list} DIRECTORY)
      add_subdirectory(${folder})
    endforeach()
  endforeach()
endfunction()

# Lets a target include the current folder's headers by their path from the repository's root.
# The root itself is on no include path, so including a module that is not a dependency fails.
# Each target instead gets a folder of its own, with only a link to its sources in it.
function(inkrail_expose_headers target scope)
  file(RELATIVE_PATH path ${INKRAIL_ROOT} ${CMAKE_CURRENT_SOURCE_DIR})
  set(include_root ${CMAKE_BINARY_DIR}/modules/${target})
  get_filename_component(parent ${include_root}/${path} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${path} SYMBOLIC)
  target_include_directories(${target} ${scope} ${include_root})
endfunction()

# inkrail_module(NAME [DEPENDS target...]): a static library of every .c file below the current
# folder but main.c.
function(inkrail_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "" "" "DEPENDS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  set(scope PUBLIC)
  if(sources)
    add_library(${name} STATIC ${sources})
  else()
    add_library(${name} INTERFACE)
    set(scope INTERFACE)
  endif()
  inkrail_expose_headers(${name} ${scope})
  target_link_libraries(${name} ${scope} ${module_DEPENDS})
endfunction()
