inkrail_module(sim_app DEPENDS sim_store sim_chip base crypto link lib::curl lib::microhttpd lib::png)

file(GLOB shelf_files CONFIGURE_DEPENDS shelf/*)
inkrail_embed(sim_app shelf_files ${CMAKE_CURRENT_SOURCE_DIR}/shelf ${shelf_files})

add_executable(inkrail-sim main.c)
target_link_libraries(inkrail-sim PRIVATE sim_app)
