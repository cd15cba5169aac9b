inkrail_module(render DEPENDS base zones proto lib::jansson lib::text lib::icu lib::zint lib::png lib::jpeg
                              lib::math Threads::Threads)
file(GLOB_RECURSE documents CONFIGURE_DEPENDS builtin/*.json)
inkrail_embed(render render_builtin_files ${CMAKE_CURRENT_SOURCE_DIR}/builtin ${documents})
