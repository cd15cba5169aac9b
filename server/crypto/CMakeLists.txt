inkrail_module(crypto DEPENDS base proto lib::mbedtls)
