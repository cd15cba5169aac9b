inkrail_module(storage DEPENDS base crypto proto lib::sqlite lib::uv)

file(GLOB migrations CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/db/*/*.sql)
inkrail_embed(storage migration_files ${PROJECT_SOURCE_DIR}/db ${migrations})
