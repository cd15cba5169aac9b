# The request plumbing: this folder without routes/. inkrail_module() would take in the subfolder too, so the
# headers are exposed one by one, and the plumbing cannot include a route.
file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.h)
set(view ${CMAKE_BINARY_DIR}/modules/api_plumbing)
file(MAKE_DIRECTORY ${view}/server/api)
foreach(header ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${view}/server/api/${header} SYMBOLIC)
endforeach()

add_library(api_plumbing STATIC ${sources})
target_include_directories(api_plumbing PUBLIC ${view})
target_link_libraries(api_plumbing PUBLIC auth base http storage)

add_subdirectory(routes)
