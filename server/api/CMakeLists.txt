# The API stands above every other module of the gateway, and below the commands.
file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/server ../*/CMakeLists.txt)
list(TRANSFORM lists REPLACE "/.*" "" OUTPUT_VARIABLE modules)
list(REMOVE_ITEM modules api cli)
list(TRANSFORM modules REPLACE "^firmware$" "firmware_server")
inkrail_module(api DEPENDS ${modules} web_bundle lib::curl)

include(registry.cmake)
inkrail_registry(api api_route_tables routes server/api/api.h "struct api_route" [])
inkrail_registry(api gateway_parts part server/api/gateway.h "struct gateway_part" "")

file(GLOB fragments CONFIGURE_DEPENDS openapi/*.json)
inkrail_embed(api openapi_fragments ${CMAKE_CURRENT_SOURCE_DIR}/openapi ${fragments})
