inkrail_module(catalog DEPENDS base zones storage render lib::icu lib::uv)
