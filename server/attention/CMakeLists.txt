inkrail_module(attention DEPENDS backup base catalog chain delivery firmware_server import storage webhooks lib::uv)
