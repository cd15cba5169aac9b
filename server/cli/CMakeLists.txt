inkrail_module(cli DEPENDS gateway lib::curl)

add_executable(inkrail main.c)
target_link_libraries(inkrail PRIVATE cli)
