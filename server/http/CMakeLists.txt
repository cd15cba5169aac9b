inkrail_module(http DEPENDS base lib::uv lib::microhttpd lib::gnutls lib::curl)
