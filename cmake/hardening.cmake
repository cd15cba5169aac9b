# Debian's hardening flags, for the programs that get installed. Not for Debug builds, where _FORTIFY_SOURCE
# lacks the optimiser that it needs, nor under a sanitizer, from which it would hide calls to memcpy and the like.
if(CMAKE_BUILD_TYPE STREQUAL Debug OR INKRAIL_SANITIZE OR INKRAIL_SANITIZE_THREADS)
  return()
endif()

include(CheckCCompilerFlag)
include(CheckPIESupported)
check_pie_supported()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-fstack-protector-strong)
add_link_options(LINKER:-z,relro,-z,now,-z,noexecstack)

# A packager's own level stands. Ubuntu's compiler predefines one, which must be removed before it is set.
if(NOT CMAKE_C_FLAGS MATCHES _FORTIFY_SOURCE)
  add_compile_options(-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3)
endif()

# These exist only for some processors: the second for x86, the third for 64-bit ARM.
foreach(flag -fstack-clash-protection -fcf-protection -mbranch-protection=standard)
  string(MAKE_C_IDENTIFIER HAS${flag} is_supported)
  check_c_compiler_flag(${flag} ${is_supported})
  if(${is_supported})
    add_compile_options(${flag})
  endif()
endforeach()
