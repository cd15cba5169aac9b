inkrail_module(backup DEPENDS base storage lib::uv)
