inkrail_module(gateway DEPENDS api_plumbing api_routes attention auth backup base catalog chain delivery firmware_server
                               http import storage webhooks lib::uv)
