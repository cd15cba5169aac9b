set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
find_program(NODE node REQUIRED)

# The labels by which scripts/test chooses:
#   unit     run by --unit
#   full     too slow for every run
#   threads  also run under ThreadSanitizer. Every test has it but those below: they start none of our threads,
#            or, in the browser, none that the end-to-end tests do not.
set(without_threads
  "^(air|boot|chip|codec|epd|flash|radio|release)_"
  "^picture_(damage|flash|power_cut|property|version_1|wear)_"
  "^e2e/(compose|docker|package|run-test|stack-bound|warnings)"
  "^browser/")
list(JOIN without_threads "|" without_threads)

# Tests run from the repository's root, so that they find their fixtures by relative paths.
# The time limit only ends a test that hangs; the slowest exhaustive ones must fit in it on a busy machine.
function(inkrail_test name)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tests/run-test.sh ${ARGN}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "INKRAIL_BUILD=${PROJECT_BINARY_DIR}" SKIP_RETURN_CODE 77 TIMEOUT 3000)
  if(NOT name MATCHES "${without_threads}")
    set_property(TEST ${name} APPEND PROPERTY LABELS threads)
  endif()
endfunction()

# inkrail_tests([DEPENDS target...]): in the current folder, each NAME_test.c is a cmocka program,
# each NAME_bench.c a benchmark and each NAME_fuzz.c a libFuzzer target. Other .c files are their helpers.
function(inkrail_tests)
  cmake_parse_arguments(PARSE_ARGV 0 tests "" "" "DEPENDS")
  get_filename_component(area ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB helpers CONFIGURE_DEPENDS *.c)
  file(GLOB programs CONFIGURE_DEPENDS *_test.c *_bench.c *_fuzz.c)
  list(REMOVE_ITEM helpers ${programs})
  set(libraries test_support ${tests_DEPENDS})
  if(helpers)
    add_library(${area}_test_helpers STATIC ${helpers})
    inkrail_expose_headers(${area}_test_helpers PUBLIC)
    target_link_libraries(${area}_test_helpers PUBLIC ${libraries})
    set(libraries ${area}_test_helpers)
  endif()
  foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    set(target ${area}_${name})
    if(name MATCHES "_fuzz$" AND NOT INKRAIL_FUZZ)
      add_library(${target} OBJECT ${source}) # Still compiled, so that it is linted.
    else()
      add_executable(${target} ${source})
    endif()
    target_link_libraries(${target} PRIVATE ${libraries})
    if(name MATCHES "_test$")
      inkrail_test(${target} $<TARGET_FILE:${target}>)
      set_property(TEST ${target} APPEND PROPERTY LABELS unit)
      add_dependencies(unit_tests ${target})
    elseif(name MATCHES "_bench$")
      add_dependencies(benchmarks ${target})
    elseif(INKRAIL_FUZZ)
      target_link_options(${target} PRIVATE -fsanitize=fuzzer)
      add_dependencies(fuzzers ${target})
    endif()
  endforeach()
endfunction()

add_custom_target(unit_tests)
add_custom_target(benchmarks)
add_custom_target(fuzzers)
inkrail_add_folders(unit/*)

file(GLOB scenarios CONFIGURE_DEPENDS e2e/*.test.ts browser/*.test.ts)
foreach(scenario ${scenarios})
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${scenario})
  string(REGEX REPLACE "\\.test\\.ts$" "" name ${name})
  inkrail_test(${name} ${NODE} --import tsx --test --test-reporter=tap ${scenario})
  if(name MATCHES "^browser/")
    # One browser runs at a time, so together these take longest. A cost above any test's seconds starts them first.
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK chromium COST 10000)
  endif()
  if(name MATCHES "\\.full$")
    set_property(TEST ${name} APPEND PROPERTY LABELS full)
  endif()
endforeach()
