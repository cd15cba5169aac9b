inkrail_module(chain DEPENDS base crypto import storage lib::nats lib::uv)
