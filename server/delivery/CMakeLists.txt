inkrail_module(delivery DEPENDS base catalog crypto encode link proto render storage tags lib::uv)
