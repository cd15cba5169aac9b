inkrail_module(firmware_server DEPENDS base crypto delivery proto storage lib::uv)
