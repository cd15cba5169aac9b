inkrail_module(auth DEPENDS base crypto storage lib::uv)
