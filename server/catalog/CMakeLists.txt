inkrail_module(catalog DEPENDS base storage render lib::icu lib::uv)
