inkrail_module(webhooks DEPENDS base crypto http storage lib::curl lib::uv)
